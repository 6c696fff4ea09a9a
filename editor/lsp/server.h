/* The language server: the Language Server Protocol, 3.17, in front of editor/language/. */
#ifndef EDITOR_LSP_SERVER_H
#define EDITOR_LSP_SERVER_H

#include "editor/language/workspace.h"

typedef struct language_server language_server;

/* `write` takes whole messages. */
language_server *lsp_new(workspace_disk disk, rio_writer *write, void *user);
void lsp_free(language_server *self);

/* Takes the client's bytes, cut anywhere, and answers each message that is then whole. This is a
 * rio_writer, whose user is the server. */
void lsp_receive(void *server, const char *bytes, size_t length);

/* Whether findings are yet to be sent. */
bool lsp_has_work(const language_server *self);

/* Sends those of one document. Call it while no bytes wait, so that a burst of keystrokes is
 * checked once. */
void lsp_work(language_server *self);

/* Whether the client has said `exit`, and whether it said `shutdown` first, as it should. */
bool lsp_has_exited(const language_server *self);
bool lsp_was_shut_down(const language_server *self);

#endif
