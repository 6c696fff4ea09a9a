#include "lexer/source/files.h"

#include <string.h>

#include "core/compiler.h"

typedef struct appender {
  rio_heap *heap;
  rio_bytes *text;
  bool failed;
} appender;

/* A rio_writer, which has no way to fail, so the first failure is remembered. */
static void append(void *user, const char *bytes, size_t length) {
  appender *to = user;
  if (to->failed) return;
  to->failed = !rioC_bytes_append(to->heap, to->text, bytes, length);
}

/* CR and CR LF become LF, and every other byte stays as it is. */
static void append_raw(appender *to, const char *bytes, size_t length) {
  for (size_t i = 0; i < length; i++) {
    if (bytes[i] == '\n' && i > 0 && bytes[i - 1] == '\r') continue;
    append(to, bytes[i] == '\r' ? "\n" : &bytes[i], 1);
  }
}

static bool index_lines(rio_heap *heap, rio_files *files, rio_span span) {
  const char *text = files->text.items;
  for (uint32_t at = span.begin; at < span.end;) {
    if (!RIO_PUSH(heap, &files->line_starts, at)) return false;
    const char *line_end = memchr(text + at, '\n', span.end - at);
    RIO_ASSERT(line_end);
    at = (uint32_t)(line_end - text) + 1;
  }
  return true;
}

bool rioL_files_add(rio_heap *heap, rio_files *files, const rio_source *source, bool raw,
                    rio_span *added) {
  const char *name = source->name ? source->name : "program";
  rio_file file = {files->names.count, files->line_starts.count};
  rio_bytes *text = &files->text;
  if (!rioC_bytes_append(heap, &files->names, name, strlen(name) + 1)) return false;
  if (!RIO_PUSH(heap, &files->files, file)) return false;
  if (!RIO_RESERVE(heap, text, source->length + 2)) return false;

  uint32_t begin = text->count;
  appender to = {heap, text, false};
  if (raw)
    append_raw(&to, source->bytes, source->length);
  else
    rio_source_decode(source, append, &to);
  bool empty = text->count == begin;
  /* Even an empty file has a line, so that a finding can point at it. */
  if (empty || text->items[text->count - 1] != '\n') append(&to, "\n", 1);
  *added = (rio_span){begin, empty ? begin : text->count};
  return !to.failed && index_lines(heap, files, (rio_span){begin, text->count});
}

uint32_t rioL_files_line(const rio_files *files, uint32_t offset) {
  uint32_t low = 0, high = files->line_starts.count;
  while (high - low > 1) {
    uint32_t middle = low + (high - low) / 2;
    if (files->line_starts.items[middle] <= offset)
      low = middle;
    else
      high = middle;
  }
  return low;
}

uint32_t rioL_files_file(const rio_files *files, uint32_t line) {
  RIO_ASSERT(line < files->line_starts.count);
  uint32_t file = files->files.count - 1;
  while (file > 0 && files->files.items[file].first_line > line) file--;
  return file;
}

int rioL_characters(const char *text, size_t length) {
  int count = 0;
  for (size_t i = 0; i < length; i++)
    if (rioL_starts_character(text[i])) count++;
  return count;
}

rio_place rioL_text_place(const char *name, const char *text, size_t length, rio_span span) {
  size_t begin = span.begin < length ? span.begin : length;
  size_t end = span.end < length ? span.end : length;
  return (rio_place){.file = name,
                     .line = 1,
                     .column = 1 + rioL_characters(text, begin),
                     .length = end > begin ? rioL_characters(text + begin, end - begin) : 0,
                     .program_line = -1,
                     .text = text,
                     .text_length = length};
}

rio_place rioL_files_place(const rio_files *files, rio_span span) {
  if (files->line_starts.count == 0) return (rio_place){.file = "", .program_line = -1};
  uint32_t line = rioL_files_line(files, span.begin);
  const rio_file *file = &files->files.items[rioL_files_file(files, line)];
  uint32_t begin = files->line_starts.items[line];
  uint32_t next =
      line + 1 < files->line_starts.count ? files->line_starts.items[line + 1] : files->text.count;
  rio_span within = {span.begin - begin, span.end < span.begin ? 0 : span.end - begin};
  rio_place place = rioL_text_place(files->names.items + file->name, files->text.items + begin,
                                    next - 1 - begin, within);
  place.line = (int)(line - file->first_line) + 1;
  return place;
}

void rioL_files_free(rio_heap *heap, rio_files *files) {
  RIO_CLEAR(heap, &files->text);
  RIO_CLEAR(heap, &files->names);
  RIO_CLEAR(heap, &files->files);
  RIO_CLEAR(heap, &files->line_starts);
}
