/* A controller's backup in INI form. Its program is the value of one key, with the escapes of the
 * vendor's tool. The patches cut away all else, and undo the escapes. */
#include <string.h>

#include "check/review/review.h"

/* The span of the value of the first `Program` key, without its quotes. */
static bool find_program(const rio_files *files, rio_span *value) {
  static const char KEY[] = "PROGRAM";
  const char *text = files->text.items;
  for (uint32_t line = 0; line < files->line_starts.count; line++) {
    const char *at = text + files->line_starts.items[line];
    at += strspn(at, " \t");
    size_t length = 0;
    while (KEY[length] && rioA_upper(at[length]) == KEY[length]) length++;
    at += length + strspn(at + length, " \t");
    if (KEY[length] || *at != '=') continue;
    at += 1 + strspn(at + 1, " \t");
    const char *end = at + strcspn(at, "\n");
    while (end > at && rioL_is_blank(end[-1])) end--;
    bool is_quoted = end - at >= 2 && *at == '"' && end[-1] == '"';
    *value = (rio_span){(uint32_t)(at - text) + is_quoted, (uint32_t)(end - text) - is_quoted};
    return true;
  }
  return false;
}

/* An upload's closing Ctrl-Z may have been kept. */
static const struct {
  const char *escape, *meaning;
} ESCAPES[] = {{"\\r\\n", "\n"}, {"\\n", "\n"}, {"\\r", "\n"},  {"\\t", "\t"}, {"\\\"", "\""},
               {"\\'", "'"},     {"\\?", "?"},  {"\\\\", "\\"}, {"\\x1a", ""}, {"\\x1A", ""}};

/* Patches the escape that starts at an offset, if one does, and gives the offset after it. */
static uint32_t unescape(rio_draft *draft, uint32_t at, uint32_t end) {
  const char *text = draft->files->text.items + at;
  for (size_t i = 0; i < RIO_COUNT(ESCAPES) && *text == '\\'; i++) {
    uint32_t length = (uint32_t)strlen(ESCAPES[i].escape);
    if (length > end - at || memcmp(text, ESCAPES[i].escape, length) != 0) continue;
    rioA_draft_patch(draft, RIO_PATCH_FILLING, (rio_span){at, at + length}, ESCAPES[i].meaning);
    return at + length;
  }
  return at + 1;
}

bool rioA_open_backup(rio_review *review, rio_span first_section) {
  rio_draft *draft = &review->draft;
  const rio_files *files = draft->files;
  rio_span value;
  /* A NUL would cut the search short. */
  if (strlen(files->text.items) < files->text.count || !find_program(files, &value)) return false;
  /* Any REM lines above the first section stay, for their directives. */
  rioA_draft_patch(draft, RIO_PATCH_FILLING, (rio_span){first_section.begin, value.begin}, "");
  for (uint32_t at = value.begin; at < value.end && !review->heap->failed;)
    at = unescape(draft, at, value.end);
  rioA_draft_patch(draft, RIO_PATCH_FILLING, (rio_span){value.end, files->text.count - 1}, "");
  review->is_backup = true;
  review->lines_above = (int)rioL_files_line(files, first_section.begin);
  rioA_review_note(review, RIO_RULE_FILLED_IN, first_section,
                   "this is a controller's backup, and what is checked is its program", NULL);
  return true;
}
