/* Places as the client counts them: lines from 0, and columns from 0 in the unit that was agreed.
 */
#include <stdlib.h>
#include <string.h>

#include "editor/lsp/state.h"
#include "editor/protocol/uri.h"

static const source_text *clients_copy(const language_server *self, const source_text *file) {
  const document *open = workspace_find(&self->files, file->path);
  return open ? open->text : file;
}

/* One place in a line, counted in each way. */
typedef struct cursor {
  size_t offset;
  int units, column;
} cursor;

/* Goes along a line until either count has come so far. The library does not count a byte-order
 * mark, and a client that keeps one does. */
static cursor walk(const language_server *self, text_span line, int units, int column) {
  cursor at = {.column = 1};
  while (at.offset < line.length && at.units < units) {
    const text_span rest = {line.start + at.offset, line.length - at.offset};
    const size_t size = span_offset(rest, 2);
    const bool is_mark = size == 3 && memcmp(rest.start, "\xEF\xBB\xBF", size) == 0;
    if (!is_mark && at.column >= column) break;
    at.offset += size;
    at.column += !is_mark;
    at.units += self->unit == IN_UTF8 ? (int)size : self->unit == IN_UTF16 && size == 4 ? 2 : 1;
  }
  return at;
}

bool is_position(const json_t *position) {
  return json_int_at(position, "line", -1) >= 0 && json_int_at(position, "character", -1) >= 0;
}

static cursor cursor_from_json(const language_server *self, const source_text *file,
                               const json_t *position) {
  const text_span line = source_line(file, json_int_at(position, "line", 0) + 1);
  return walk(self, line, json_int_at(position, "character", 0), INT32_MAX);
}

text_position position_from_json(const language_server *self, const source_text *file,
                                 const json_t *position) {
  return (text_position){json_int_at(position, "line", 0) + 1,
                         cursor_from_json(self, file, position).column};
}

size_t offset_from_json(const language_server *self, const source_text *file,
                        const json_t *position) {
  const int line = json_int_at(position, "line", 0);
  if (line >= source_line_count(file)) return file->text.length;
  return file->line_starts.items[line] + cursor_from_json(self, file, position).offset;
}

int column_for_client(const language_server *self, const source_text *file, text_position at) {
  return walk(self, source_line(clients_copy(self, file), at.line), INT32_MAX, at.column).units;
}

static json_t *position_as_json(const language_server *self, const source_text *file,
                                text_position at) {
  return json_pack("{si si}", "line", at.line - 1, "character", column_for_client(self, file, at));
}

json_t *range_as_json(const language_server *self, const source_text *file, text_range range) {
  return json_pack("{so so}", "start", position_as_json(self, file, range.start), "end",
                   position_as_json(self, file, range.end));
}

/* A file that is open keeps the client's own spelling. The caller frees the result. */
static char *uri_for_client(const language_server *self, const source_text *file) {
  for (size_t i = 0; i < self->open.count; i++)
    if (path_compare(self->open.items[i].text->text->path, file->path) == 0)
      return host_format("%s", self->open.items[i].uri);
  return uri_of_path(file->path);
}

json_t *location_as_json(const language_server *self, const source_text *file, text_range range) {
  char *uri = uri_for_client(self, file);
  json_t *location = json_pack("{ss so}", "uri", uri, "range", range_as_json(self, file, range));
  free(uri);
  return location;
}

/* A new line ends as the file's first does. */
json_t *text_edit_as_json(const language_server *self, const source_text *file,
                          const rio_edit *edit) {
  const text_span first = source_line(clients_copy(self, file), 1);
  const bool has_returns = starts_with(first.start + first.length, "\r\n");
  text_buffer text = {0};
  for (const char *at = edit->text; *at; at++)
    text_printf(&text, "%s%c", *at == '\n' && has_returns ? "\r" : "", *at);
  json_t *made = json_pack("{so so}", "range", range_as_json(self, file, edit_range(edit)),
                           "newText", json_text(text_of(&text)));
  text_free(&text);
  return made;
}

void add_change(const language_server *self, json_t *changes, const source_text *file,
                const rio_edit *edit) {
  char *uri = uri_for_client(self, file);
  if (!json_object_get(changes, uri)) json_object_set_new(changes, uri, json_array());
  json_array_append_new(json_object_get(changes, uri), text_edit_as_json(self, file, edit));
  free(uri);
}
