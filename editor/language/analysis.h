/* One program as its model reads it: its files, its statements and their parts. An analysis is
 * never brought up to date: after a change, a new one is made. */
#ifndef EDITOR_ANALYSIS_H
#define EDITOR_ANALYSIS_H

#include "editor/language/source.h"
#include "host/program.h"

typedef struct analysis_options {
  file_reader *read; /* for ##include; may be NULL */
  void *user;
  const char *model;       /* overrides the program's own; may be NULL */
  const char *usual_model; /* for a program that names none; may be NULL */
} analysis_options;

typedef struct statement {
  const source_text *file;
  const rio_part *parts; /* Their texts are NUL-terminated. */
  int part_count;
  const char *fault;
  int depth;
  bool is_joined;
} statement;

typedef struct analysis {
  analysis_options options;
  rio_vm *vm;
  const rio_model *model;
  text_buffer model_problem;    /* if the model that was asked for is unknown, and so is not used */
  rio_source source;            /* of the main file; it reads the others */
  LIST_OF(source_text *) files; /* the main one, and then those that have been included so far */
  /* These are empty until analysis_parse. */
  LIST_OF(statement) statements;
  LIST_OF(rio_part) parts;
  text_buffer spellings;
} analysis;

analysis *analysis_new(const char *path, const char *bytes, size_t length,
                       const analysis_options *options);
void analysis_free(analysis *self);

/* Reads the statements, and so the included files too. Call it once. */
void analysis_parse(analysis *self);

/* The file with this path, however it is spelled, or NULL. */
const source_text *analysis_file(const analysis *self, const char *path);

static inline text_range part_range(const rio_part *part) {
  return (text_range){{part->line, part->column}, {part->end_line, part->end_column}};
}

static inline text_range statement_range(const statement *each) {
  return (text_range){part_range(each->parts).start,
                      part_range(each->parts + each->part_count - 1).end};
}

bool part_is(const rio_part *part, rio_part_kind kind, const char *text);

static inline bool statement_is(const statement *each, const char *command) {
  return part_is(each->parts, RIO_PART_COMMAND, command);
}

static inline bool statement_is_label(const statement *each) {
  return each->parts->kind == RIO_PART_LABEL && each->parts->is_set;
}

static inline bool statement_is_comment(const statement *each) {
  return each->parts->kind == RIO_PART_COMMENT;
}

/* The part that a cursor is on, or NULL. Between two, a word is taken before a mark. */
const rio_part *analysis_part_at(const analysis *self, const source_text *file, text_position at,
                                 const statement **holder);

/* Starts a lexer on one of the files, as the download would read it. */
rio_lexer analysis_lexer(const analysis *self, const source_text *file);

#endif
