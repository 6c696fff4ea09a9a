/* Files as people save them become UTF-8 with LF line ends. Nothing here allocates. */
#include <utf8proc.h>

#include "core/compiler.h"
#include "core/sized.h"
#include "lexer/source/files.h"

enum { BYTE_ORDER_MARK = 0xFEFF, REPLACEMENT = 0xFFFD, SNIFFED_BYTES = 64 };

/* UTF-16 writes a character from U+10000 up as a high surrogate and then a low one. Each holds ten
 * of its bits. */
enum { FIRST_HIGH = 0xD800, FIRST_LOW = 0xDC00, LAST_LOW = 0xDFFF, FIRST_SUPPLEMENTARY = 0x10000 };

/* BYTES covers ASCII, UTF-8 and Windows-1252, which are told apart a character at a time. */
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
  size_t units = (length < SNIFFED_BYTES ? length : SNIFFED_BYTES) / 2;
  size_t little = 0, big = 0;
  for (size_t i = 0; i < units; i++) {
    if (bytes[2 * i] && !bytes[2 * i + 1]) little++;
    if (!bytes[2 * i] && bytes[2 * i + 1]) big++;
  }
  if (little > units / 2) return UTF16_LITTLE;
  return big > units / 2 ? UTF16_BIG : BYTES;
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
  RIO_ASSERT(d->encoding != BYTES && d->next < d->end);
  if (d->end - d->next < 2) return *d->next; /* such as a Ctrl-Z that was added as one byte */
  return d->encoding == UTF16_BIG ? d->next[0] << 8 | d->next[1] : d->next[1] << 8 | d->next[0];
}

static int32_t take_unit(decoder *d) {
  int32_t unit = peek_unit(d);
  d->next += d->end - d->next < 2 ? 1 : 2;
  return unit;
}

/* A surrogate that lacks its other half becomes U+FFFD, which is then refused like any other. */
static int32_t take_utf16(decoder *d) {
  int32_t high = take_unit(d);
  if (high < FIRST_HIGH || high > LAST_LOW) return high;
  if (high >= FIRST_LOW || d->next == d->end) return REPLACEMENT;
  int32_t low = peek_unit(d);
  if (low < FIRST_LOW || low > LAST_LOW) return REPLACEMENT;
  take_unit(d);
  return FIRST_SUPPLEMENTARY + ((high - FIRST_HIGH) << 10) + (low - FIRST_LOW);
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
  rio_source own;
  if (!write || !rioC_adopt_source(&own, source)) return;
  const uint8_t *bytes = own.bytes;
  decoder d = {bytes, bytes + own.length, sniff(bytes, own.length)};
  bool after_return = false; /* A CR is written as LF at once, so an LF after it is dropped. */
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
