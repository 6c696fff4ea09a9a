/* The inside of the language server, and what each of its files does for the others. */
#ifndef EDITOR_LSP_STATE_H
#define EDITOR_LSP_STATE_H

#include "editor/language/edits.h"
#include "editor/lsp/server.h"
#include "editor/protocol/messages.h"

typedef enum column_unit { IN_UTF16, IN_UTF8, IN_UTF32 } column_unit;

typedef enum error_code {
  PARSE_ERROR = -32700,
  INVALID_REQUEST = -32600,
  METHOD_NOT_FOUND = -32601,
  INVALID_PARAMS = -32602,
  SERVER_NOT_INITIALIZED = -32002,
  REQUEST_FAILED = -32803
} error_code;

/* What the protocol adds to a document. */
typedef struct open_file {
  document *text;
  char *uri; /* as the client spells it */
  int version;
  bool is_stale;  /* its findings are */
  path_list read; /* the files that they depend on */
} open_file;

struct language_server {
  rio_writer *write;
  void *user;
  message_reader reader;
  bool is_initialized, is_shut_down, has_exited;
  json_t *client; /* its capabilities */
  column_unit unit;
  workspace files;
  LIST_OF(open_file) open;
  bool has_stale_mains;
  /* One keystroke brings several requests, which share this until a document changes. */
  file_view view;
  const document *viewed;
  /* Why the message that is being answered has failed. */
  error_code error;
  text_buffer problem;
};

/* What a request is about. `at` is its position, or the start of its range. */
typedef struct request {
  language_server *server;
  const json_t *params;
  document *text; /* NULL unless its row says that it needs one */
  text_position at;
  file_view view; /* likewise, and only for a program */
} request;

/* Gives the result, for which NULL is null. It fails by calling `fail`. */
typedef json_t *method_fn(const request *asked);

/* server.c */
json_t *fail(language_server *self, error_code code, const char *format, ...) HOST_PRINTF(3, 4);
void notify(language_server *self, const char *method, json_t *params);

/* capabilities.c */
method_fn lsp_initialize, lsp_change_configuration, lsp_change_folders;

/* places.c. `file` may be any copy of a file. Columns are counted in the client's, if it has one.
 */
bool is_position(const json_t *position);
text_position position_from_json(const language_server *self, const source_text *file,
                                 const json_t *position);
size_t offset_from_json(const language_server *self, const source_text *file,
                        const json_t *position);
int column_for_client(const language_server *self, const source_text *file, text_position at);
json_t *range_as_json(const language_server *self, const source_text *file, text_range range);
json_t *location_as_json(const language_server *self, const source_text *file, text_range range);
json_t *text_edit_as_json(const language_server *self, const source_text *file,
                          const rio_edit *edit);

/* Adds an edit to a WorkspaceEdit. */
void add_change(const language_server *self, json_t *changes, const source_text *file,
                const rio_edit *edit);

/* documents.c */
open_file *find_open_file(const language_server *self, const char *uri);
void close_every_file(language_server *self);
void mark_all_stale(language_server *self);
void refresh_mains(language_server *self);
method_fn lsp_open, lsp_change, lsp_close, lsp_notice_disk;

/* diagnostics.c */
void publish_findings(language_server *self, open_file *file);
method_fn lsp_code_action;

/* assists.c */
method_fn lsp_hover, lsp_completion, lsp_signature_help, lsp_formatting;

/* navigation.c */
method_fn lsp_definition, lsp_references, lsp_highlight, lsp_prepare_rename, lsp_rename;

/* structure.c */
json_t *token_legend(void);
method_fn lsp_symbols, lsp_folding, lsp_semantic_tokens;

#endif
