/* What the formatter promises of any text. A test and a fuzz target both hold it to these. */
#ifndef TESTS_EDITOR_FORMAT_PROMISES_H
#define TESTS_EDITOR_FORMAT_PROMISES_H

#include <string.h>

#include "editor/language/format.h"

static inline analysis *parsed(const text_buffer *text, const char *model) {
  analysis *program =
      analysis_new("a.dmc", text_of(text), text->length, &(analysis_options){.model = model});
  analysis_parse(program);
  return program;
}

static inline text_buffer formatted(const analysis *program, const text_buffer *text) {
  edit_list edits = {0};
  text_buffer result = {0};
  format_file(program, program->files.items[0], &edits);
  rio_source_edit(&(rio_source)RIO_SOURCE_INIT("a.dmc", text_of(text), text->length), edits.items,
                  edits.count, text_append, &result);
  edits_free(&edits);
  return result;
}

static inline bool is_same_text(const text_buffer *first, const text_buffer *second) {
  return first->length == second->length &&
         memcmp(text_of(first), text_of(second), first->length) == 0;
}

static inline bool packs_alike(const analysis *before, const analysis *after) {
  text_buffer first = {0}, second = {0};
  const bool is_alike = rio_pack(before->vm, &before->source, 1, text_append, &first) ==
                            rio_pack(after->vm, &after->source, 1, text_append, &second) &&
                        is_same_text(&first, &second);
  text_free(&first);
  text_free(&second);
  return is_alike;
}

static inline bool reads_alike(const analysis *before, const analysis *after) {
  if (before->parts.count != after->parts.count) return false;
  for (size_t i = 0; i < before->parts.count; i++) {
    const rio_part *first = &before->parts.items[i], *second = &after->parts.items[i];
    if (first->kind != second->kind || first->line != second->line ||
        strcmp(first->text, second->text) != 0)
      return false;
  }
  return true;
}

static inline int compression_needed(const analysis *program) {
  const rio_usage *usage;
  rio_check(program->vm, &program->source, NULL, NULL, &usage);
  return usage->compression;
}

/* The promise that is broken, or NULL. */
static inline const char *broken_promise(const text_buffer *text, const char *model) {
  analysis *before = parsed(text, model);
  text_buffer once = formatted(before, text);
  analysis *after = parsed(&once, model);
  text_buffer twice = formatted(after, &once);
  const char *broken = NULL;
  if (!is_same_text(&once, &twice)) broken = "formatting twice is formatting once";
  if (compression_needed(after) > compression_needed(before)) broken = "no line is made too wide";
  if (!packs_alike(before, after)) broken = "level 1 packs it to the same bytes";
  if (!reads_alike(before, after)) broken = "every part and comment stays, on its line";
  if (source_line_count(before->files.items[0]) != source_line_count(after->files.items[0]))
    broken = "every line stays";
  analysis_free(before);
  analysis_free(after);
  text_free(&once);
  text_free(&twice);
  return broken;
}

#endif
