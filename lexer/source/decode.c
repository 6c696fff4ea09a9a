/* Files as people save them become UTF-8 with LF line ends. Nothing here allocates. */
#include <utf8proc.h>

#include "core/compiler.h"
#include "core/sized.h"
#include "lexer/source/decode.h"

enum { REPLACEMENT = 0xFFFD, SNIFFED_BYTES = 64 };

/* UTF-16 writes a character from U+10000 up as a high surrogate and then a low one. Each holds ten
 * of its bits. */
enum { FIRST_HIGH = 0xD800, FIRST_LOW = 0xDC00, LAST_LOW = 0xDFFF, FIRST_SUPPLEMENTARY = 0x10000 };

/* Windows-1252 differs from Unicode only from 0x80 to 0x9F. */
static const uint16_t windows_1252[32] = {
    0x20AC, 0x0081, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
    0x2039, 0x0152, 0x008D, 0x017D, 0x008F, 0x0090, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
    0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0x009D, 0x017E, 0x0178};

/* Without a mark, UTF-16 shows by its zeroes: programs are mostly ASCII. */
static rio_encoding sniff(const uint8_t *bytes, size_t length) {
  if (length < 2) return RIO_UTF8;
  if (bytes[0] == 0xFF && bytes[1] == 0xFE) return RIO_UTF16_LITTLE;
  if (bytes[0] == 0xFE && bytes[1] == 0xFF) return RIO_UTF16_BIG;
  size_t units = (length < SNIFFED_BYTES ? length : SNIFFED_BYTES) / 2;
  size_t little = 0, big = 0;
  for (size_t i = 0; i < units; i++) {
    if (bytes[2 * i] && !bytes[2 * i + 1]) little++;
    if (!bytes[2 * i] && bytes[2 * i + 1]) big++;
  }
  if (little > units / 2) return RIO_UTF16_LITTLE;
  return big > units / 2 ? RIO_UTF16_BIG : RIO_UTF8;
}

/* A byte that is no part of a UTF-8 sequence is Windows-1252, so files that mix them read well. */
static int32_t take_bytes(rio_decoder *d) {
  int32_t character;
  utf8proc_ssize_t length = utf8proc_iterate(d->next, d->end - d->next, &character);
  if (length > 0) {
    d->next += length;
    return character;
  }
  uint8_t byte = *d->next++;
  return byte >= 0x80 && byte < 0xA0 ? windows_1252[byte - 0x80] : byte;
}

static int32_t peek_unit(const rio_decoder *d) {
  RIO_ASSERT(d->encoding != RIO_UTF8 && d->next < d->end);
  if (d->end - d->next < 2) return *d->next; /* such as a Ctrl-Z that was added as one byte */
  return d->encoding == RIO_UTF16_BIG ? d->next[0] << 8 | d->next[1] : d->next[1] << 8 | d->next[0];
}

static int32_t take_unit(rio_decoder *d) {
  int32_t unit = peek_unit(d);
  d->next += d->end - d->next < 2 ? 1 : 2;
  return unit;
}

/* A surrogate that lacks its other half becomes U+FFFD, which is then refused like any other. */
static int32_t take_utf16(rio_decoder *d) {
  int32_t high = take_unit(d);
  if (high < FIRST_HIGH || high > LAST_LOW) return high;
  if (high >= FIRST_LOW || d->next == d->end) return REPLACEMENT;
  int32_t low = peek_unit(d);
  if (low < FIRST_LOW || low > LAST_LOW) return REPLACEMENT;
  take_unit(d);
  return FIRST_SUPPLEMENTARY + ((high - FIRST_HIGH) << 10) + (low - FIRST_LOW);
}

rio_decoder rioL_decoder_of(const rio_source *source) {
  const uint8_t *bytes = source->bytes;
  return (rio_decoder){bytes, bytes + source->length, sniff(bytes, source->length)};
}

int32_t rioL_decode(rio_decoder *d) {
  RIO_ASSERT(d->next < d->end);
  return d->encoding == RIO_UTF8 ? take_bytes(d) : take_utf16(d);
}

static size_t put_unit(rio_encoding encoding, int32_t unit, uint8_t *bytes) {
  bytes[encoding == RIO_UTF16_BIG ? 0 : 1] = (uint8_t)(unit >> 8);
  bytes[encoding == RIO_UTF16_BIG ? 1 : 0] = (uint8_t)unit;
  return 2;
}

/* The Windows-1252 byte for a character, or -1. */
static int windows_byte(int32_t character) {
  for (int i = 0; i < (int)RIO_COUNT(windows_1252); i++)
    if (windows_1252[i] == character) return 0x80 + i;
  return character >= 0xA0 && character <= 0xFF ? (int)character : -1;
}

size_t rioL_encode(rio_encoding encoding, int32_t character, uint8_t bytes[4]) {
  if (encoding == RIO_WINDOWS_1252 && windows_byte(character) >= 0) {
    bytes[0] = (uint8_t)windows_byte(character);
    return 1;
  }
  if (encoding == RIO_UTF8 || encoding == RIO_WINDOWS_1252)
    return (size_t)utf8proc_encode_char(character, bytes);
  if (character < FIRST_SUPPLEMENTARY) return put_unit(encoding, character, bytes);
  int32_t bits = character - FIRST_SUPPLEMENTARY;
  put_unit(encoding, FIRST_HIGH + (bits >> 10), bytes);
  return 2 + put_unit(encoding, FIRST_LOW + (bits & 0x3FF), bytes + 2);
}

/* Passes on a run of bytes that need no change, and says whether there was one. */
static bool pass_plain_run(rio_decoder *d, rio_writer *write, void *user) {
  const uint8_t *start = d->next, *at = start;
  while (at < d->end && *at < 0x80 && *at != '\r') at++;
  if (at > start) write(user, (const char *)start, (size_t)(at - start));
  d->next = at;
  return at > start;
}

void rio_source_decode(const rio_source *source, rio_writer *write, void *user) {
  rio_source own;
  if (!write || !rioC_adopt_source(&own, source)) return;
  rio_decoder d = rioL_decoder_of(&own);
  bool after_return = false; /* A CR is written as LF at once, so an LF after it is dropped. */
  while (d.next < d.end) {
    if (d.encoding == RIO_UTF8 && !after_return && pass_plain_run(&d, write, user)) continue;
    int32_t character = rioL_decode(&d);
    /* A mark may stand anywhere in files that were joined. */
    bool dropped = character == RIO_BYTE_ORDER_MARK || (character == '\n' && after_return);
    after_return = character == '\r';
    if (dropped) continue;
    uint8_t encoded[4];
    utf8proc_ssize_t length = utf8proc_encode_char(after_return ? '\n' : character, encoded);
    write(user, (const char *)encoded, (size_t)length);
  }
}
