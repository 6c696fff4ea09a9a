/* `REM riovm:` lines, which speak to riovm and which the download tool drops like any remark. Only
 * `model` is read here, since a host needs it before it can make a controller. */
#include <string.h>
#include <utf8proc.h>

#include "lexer/source/download.h"

/* The length of the space that a text starts with, or 0. A REM line may hold any character, so no
 * other rule would tell the user of a no-break space or an invisible one that came with a paste. */
static size_t space_length(const char *text) {
  if (rioL_is_blank(*text)) return 1;
  int32_t character;
  utf8proc_ssize_t length = utf8proc_iterate((const uint8_t *)text, -1, &character);
  const char *ascii = length > 1 ? rioL_ascii_for(character) : NULL;
  return ascii && (*ascii == ' ' || *ascii == '\0') ? (size_t)length : 0;
}

const char *rioL_directive_skip(const char *text) {
  while (space_length(text) > 0) text += space_length(text);
  return text;
}

size_t rioL_directive_word(const char *text, const char *stops) {
  size_t length = 0;
  while (!strchr(stops, text[length]) && space_length(text + length) == 0) length++;
  return length;
}

/* What follows `word`, or NULL if the text does not start with it. A NULL text gives NULL, so that
 * calls can be nested. */
static const char *after_word(const char *text, const char *word) {
  if (!text) return NULL;
  text = rioL_directive_skip(text);
  return strncmp(text, word, strlen(word)) == 0 ? text + strlen(word) : NULL;
}

const char *rioL_directive(const char *line) {
  const char *rest = after_word(after_word(line, "REM"), "riovm:");
  if (!rest) return NULL;
  rio_input input = {line, (uint32_t)(rest - line), RIO_LEX_FILE};
  return rioL_dropped_line(&input, 0) == RIO_TOKEN_REMARK ? rioL_directive_skip(rest) : NULL;
}

typedef struct model_search {
  char line[128]; /* the start of the present line, which is enough for any model's name */
  size_t length;
  bool is_backup;   /* a line has been an INI file's section */
  const char *name; /* in `line`, once found */
} model_search;

/* The name in a `REM riovm: model NAME` line, with all that follows it, or NULL. */
static const char *model_named(const char *line) {
  const char *rest = after_word(rioL_directive(line), "model");
  if (!rest || space_length(rest) == 0) return NULL;
  const char *name = rioL_directive_skip(rest);
  return *name ? name : NULL;
}

/* The name in a backup's `Device=NAME` line, with all that follows it, or NULL. */
static const char *device_named(const char *line) {
  const char *name = after_word(after_word(line, "Device"), "=");
  if (!name) return NULL;
  name = rioL_directive_skip(name);
  if (*name == '"') name++;
  return rioL_is_upper(*name) ? name : NULL;
}

/* A rio_writer. The decoded text comes in pieces that may end anywhere in a line. */
static void look_for_model(void *user, const char *bytes, size_t length) {
  model_search *search = user;
  for (const char *end = bytes + length; bytes < end && !search->name;) {
    const char *line_end = memchr(bytes, '\n', (size_t)(end - bytes));
    size_t taken = (size_t)((line_end ? line_end : end) - bytes);
    size_t spare = sizeof search->line - 1 - search->length;
    if (taken > spare) taken = spare;
    memcpy(search->line + search->length, bytes, taken);
    search->length += taken;
    if (!line_end) return;
    search->line[search->length] = '\0';
    search->length = 0;
    if (search->line[0] == '[') search->is_backup = true;
    search->name = search->is_backup ? device_named(search->line) : model_named(search->line);
    bytes = line_end + 1;
  }
}

bool rio_source_model(const rio_source *source, char *name, size_t size) {
  if (!name || size == 0) return false;
  model_search search = {0};
  rio_source_decode(source, look_for_model, &search);
  look_for_model(&search, "\n", 1); /* The last line may have no line end. */
  if (!search.name) return false;
  size_t length = rioL_directive_word(search.name, ";\"");
  if (length >= size) length = size - 1;
  memcpy(name, search.name, length);
  name[length] = '\0';
  return true;
}
