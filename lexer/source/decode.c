/* Files as people save them become UTF-8 with LF line ends. Nothing here allocates. */
#include <string.h>
#include <utf8proc.h>

#include "lexer/source/files.h"

enum { BYTE_ORDER_MARK = 0xFEFF, REPLACEMENT = 0xFFFD, SNIFFED_BYTES = 64 };

typedef enum encoding { BYTES, UTF16_LITTLE, UTF16_BIG } encoding;

typedef struct decoder {
  const uint8_t *next, *end;
  encoding encoding;
} decoder;

/* Windows-1252 differs from Unicode only from 0x80 to 0x9F. */
static const uint16_t windows_1252[32] = {
    0x20AC, 0x0081, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
    0x2039, 0x0152, 0x008D, 0x017D, 0x008F, 0x0090, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
    0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0x009D, 0x017E, 0x0178};

/* Without a mark, UTF-16 shows by its zeroes: programs are mostly ASCII. */
static encoding sniff(const uint8_t *bytes, size_t length) {
  if (length < 2) return BYTES;
  if (bytes[0] == 0xFF && bytes[1] == 0xFE) return UTF16_LITTLE;
  if (bytes[0] == 0xFE && bytes[1] == 0xFF) return UTF16_BIG;
  size_t pairs = (length < SNIFFED_BYTES ? length : SNIFFED_BYTES) / 2, little = 0, big = 0;
  for (size_t i = 0; i < pairs; i++) {
    little += bytes[2 * i] && !bytes[2 * i + 1];
    big += !bytes[2 * i] && bytes[2 * i + 1];
  }
  if (little > pairs / 2) return UTF16_LITTLE;
  return big > pairs / 2 ? UTF16_BIG : BYTES;
}

/* A byte that is no part of a UTF-8 sequence is Windows-1252, so files that mix them read well. */
static int32_t take_bytes(decoder *d) {
  int32_t character;
  utf8proc_ssize_t length = utf8proc_iterate(d->next, d->end - d->next, &character);
  if (length > 0) {
    d->next += length;
    return character;
  }
  uint8_t byte = *d->next++;
  return byte >= 0x80 && byte < 0xA0 ? windows_1252[byte - 0x80] : byte;
}

static int32_t peek_unit(const decoder *d) {
  if (d->end - d->next < 2) return *d->next; /* such as a Ctrl-Z that was added as one byte */
  return d->encoding == UTF16_BIG ? d->next[0] << 8 | d->next[1] : d->next[1] << 8 | d->next[0];
}

static int32_t take_unit(decoder *d) {
  int32_t unit = peek_unit(d);
  d->next += d->end - d->next < 2 ? 1 : 2;
  return unit;
}

static int32_t take_utf16(decoder *d) {
  int32_t high = take_unit(d);
  if (high < 0xD800 || high > 0xDFFF) return high;
  if (high > 0xDBFF || d->next == d->end || (peek_unit(d) & 0xFC00) != 0xDC00) return REPLACEMENT;
  return 0x10000 + ((high - 0xD800) << 10) + (take_unit(d) - 0xDC00);
}

/* Passes on a run of bytes that need no change, and says whether there was one. */
static bool pass_plain_run(decoder *d, rio_writer *write, void *user) {
  const uint8_t *start = d->next, *at = start;
  while (at < d->end && *at < 0x80 && *at != '\r') at++;
  if (at > start) write(user, (const char *)start, (size_t)(at - start));
  d->next = at;
  return at > start;
}

void rio_source_decode(const rio_source *source, rio_writer *write, void *user) {
  if (!source || !source->bytes || !write) return;
  const uint8_t *bytes = source->bytes;
  decoder d = {bytes, bytes + source->length, sniff(bytes, source->length)};
  bool after_return = false;
  while (d.next < d.end) {
    if (d.encoding == BYTES && !after_return && pass_plain_run(&d, write, user)) continue;
    int32_t character = d.encoding == BYTES ? take_bytes(&d) : take_utf16(&d);
    /* A mark may stand anywhere in files that were joined. */
    bool dropped = character == BYTE_ORDER_MARK || (character == '\n' && after_return);
    after_return = character == '\r';
    if (dropped) continue;
    uint8_t encoded[4];
    utf8proc_ssize_t length = utf8proc_encode_char(after_return ? '\n' : character, encoded);
    write(user, (const char *)encoded, (size_t)length);
  }
}

static const char *skip_blanks(const char *text) { return text + strspn(text, " \t"); }

static const char *after_word(const char *text, const char *word) {
  if (!text) return NULL;
  text = skip_blanks(text);
  return strncmp(text, word, strlen(word)) == 0 ? text + strlen(word) : NULL;
}

const char *rio_directive(const char *line) {
  const char *rest = after_word(after_word(line, "REM"), "riovm:");
  if (!rest) return NULL;
  rio_input input = {line, (uint32_t)(rest - line), RIO_LEX_FILE};
  return rio_dropped_line(&input, 0) == RIO_TOKEN_REMARK ? skip_blanks(rest) : NULL;
}

typedef struct model_search {
  char line[128];
  size_t length;
  const char *name; /* in `line`, once found */
} model_search;

static void look_for_model(void *user, const char *bytes, size_t length) {
  model_search *search = user;
  for (const char *end = bytes + length; bytes < end && !search->name;) {
    const char *line_end = memchr(bytes, '\n', (size_t)(end - bytes));
    size_t taken = (size_t)((line_end ? line_end : end) - bytes);
    size_t room = sizeof search->line - 1 - search->length;
    memcpy(search->line + search->length, bytes, taken < room ? taken : room);
    search->length += taken < room ? taken : room;
    if (!line_end) return;
    search->line[search->length] = '\0';
    search->length = 0;
    const char *rest = after_word(rio_directive(search->line), "model");
    if (rest && skip_blanks(rest) > rest && *skip_blanks(rest)) search->name = skip_blanks(rest);
    bytes = line_end + 1;
  }
}

bool rio_source_model(const rio_source *source, char *name, size_t size) {
  if (!name || size == 0) return false;
  model_search search = {0};
  rio_source_decode(source, look_for_model, &search);
  look_for_model(&search, "\n", 1);
  if (!search.name) return false;
  size_t length = strcspn(search.name, " \t;");
  if (length >= size) length = size - 1;
  memcpy(name, search.name, length);
  name[length] = '\0';
  return true;
}
