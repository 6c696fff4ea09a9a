#include "core/format.h"

#include "core/compiler.h"

#include <string.h>

static const uint64_t POWERS_OF_TEN[RIO_MOST_DIGITS + 1] = {
    1, 10, 100, 1000, 10000, 100000, 1000000, 10000000, 100000000, 1000000000, 10000000000};

/* What may follow each formatter's letter. A negative `most` means nothing may. */
static const struct {
  rio_style style;
  int least, most;
  bool has_decimals;
} FORMATTERS[] = {
    {RIO_STYLE_PADDED, 0, RIO_MOST_DIGITS, true},
    {RIO_STYLE_PLAIN, 0, RIO_MOST_DIGITS, true},
    {RIO_STYLE_HEX, 0, RIO_MOST_DIGITS, true},
    {RIO_STYLE_STRING, 1, RIO_STRING_LENGTH, true},
    {RIO_STYLE_BYTE, 0, UINT8_MAX, false},
    {RIO_STYLE_SERIAL, 1, 2, false},
    {RIO_STYLE_DISPLAY, 1, 2, false},
    {RIO_STYLE_NO_NEWLINE, -1, -1, false},
    {RIO_STYLE_MAIL, -1, -1, false},
};

/* Reads up to four digits, or gives -1 if there are none. */
static int read_count(const char **cursor, const char *end) {
  int count = -1;
  for (; *cursor < end && **cursor >= '0' && **cursor <= '9' && count < 1000; ++*cursor)
    count = (count < 0 ? 0 : count * 10) + (**cursor - '0');
  return count;
}

bool rio_read_format(const char *text, size_t length, rio_format *format) {
  const char *end = text + length;
  while (text < end && *text == ' ') text++;
  while (text < end && end[-1] == ' ') end--;
  if (text == end) return false;
  char letter = *text++;
  if (letter == RIO_STYLE_HANDLE && end - text == 1 && *text >= 'A' && *text <= 'H') {
    *format = (rio_format){RIO_STYLE_HANDLE, (uint8_t)(*text - 'A'), 0};
    return true;
  }
  for (size_t i = 0; i < RIO_COUNT(FORMATTERS); i++) {
    if ((char)FORMATTERS[i].style != letter) continue;
    int width = read_count(&text, end);
    int decimals = 0;
    if (FORMATTERS[i].has_decimals && text < end && *text == '.') {
      text++;
      decimals = read_count(&text, end);
    }
    *format = (rio_format){(uint8_t)letter, (uint8_t)(width < 0 ? 0 : width), (uint8_t)decimals};
    return text == end && width >= FORMATTERS[i].least && width <= FORMATTERS[i].most &&
           decimals >= 0 && decimals <= RIO_MOST_DECIMALS;
  }
  return false;
}

/* Digits come out last first, so they are written backwards from the end of a buffer. */
static char *put_digits(char *end, uint32_t value, int least) {
  char *start = end;
  for (; value >= 10; value /= 100) {
    *--start = (char)('0' + value % 100 % 10);
    *--start = (char)('0' + value % 100 / 10);
  }
  if (value > 0) *--start = (char)('0' + value);
  while (end - start < least) *--start = '0';
  return start;
}

/* A magnitude, rounded to so many decimals. */
typedef struct decimal {
  uint32_t whole, fraction;
} decimal;

static decimal round_to(rio_num number, int decimals) {
  uint64_t magnitude = rio_magnitude(number), scale = POWERS_OF_TEN[decimals];
  uint64_t fraction = ((magnitude & RIO_FRACTION) * scale + RIO_NUM_ONE / 2) >> 16;
  bool carries = fraction == scale;
  return (decimal){(uint32_t)(magnitude >> 16) + carries, carries ? 0 : (uint32_t)fraction};
}

static char *put_decimal(char *start, decimal value, int least_digits, int decimals) {
  if (decimals > 0) {
    start = put_digits(start, value.fraction, decimals);
    *--start = '.';
  }
  return put_digits(start, value.whole, least_digits);
}

static char *print_decimal(char *start, rio_num number, rio_format format) {
  decimal value = round_to(number, format.decimals);
  if (value.whole >= POWERS_OF_TEN[format.width])
    value = (decimal){(uint32_t)POWERS_OF_TEN[format.width] - 1,
                      (uint32_t)POWERS_OF_TEN[format.decimals] - 1};
  bool padded = format.style == RIO_STYLE_PADDED;
  bool negative = number < 0 && (value.whole > 0 || value.fraction > 0);
  start = put_decimal(start, value, padded ? format.width : format.width > 0, format.decimals);
  if (negative) *--start = '-';
  if (!negative || !padded) *--start = ' ';
  return start;
}

static char *print_hex(char *start, rio_num number, rio_format format) {
  int digits = format.width + format.decimals;
  int64_t scaled = rio_divide_nearest(number, RIO_NUM_ONE >> (4 * format.decimals));
  int64_t limit = digits > 0 ? INT64_C(1) << (4 * digits - 1) : 1;
  uint64_t bits = (uint64_t)rio_clamp(scaled, -limit, limit - 1);
  for (int i = 1; i <= digits; i++, bits >>= 4) {
    *--start = "0123456789ABCDEF"[bits & 15];
    if (i == format.decimals) *--start = '.';
  }
  *--start = '$';
  return start;
}

size_t rio_print_number(rio_num number, rio_format format, char text[RIO_NUM_TEXT_SIZE]) {
  if (format.style == RIO_STYLE_STRING) {
    for (int i = 0; i < format.width; i++) text[i] = (char)((uint64_t)number >> (40 - 8 * i));
    return format.width;
  }
  char buffer[RIO_NUM_TEXT_SIZE];
  char *end = buffer + sizeof buffer;
  char *start = format.style == RIO_STYLE_HEX ? print_hex(end, number, format)
                                              : print_decimal(end, number, format);
  memcpy(text, start, (size_t)(end - start));
  return (size_t)(end - start);
}

rio_num_text rio_shown(rio_num number) {
  char buffer[RIO_NUM_TEXT_SIZE];
  char *end = buffer + sizeof buffer, *start = end;
  /* Five decimals always tell two numbers apart. */
  for (int decimals = 0; decimals <= 5; decimals++) {
    start = put_decimal(end, round_to(number, decimals), 1, decimals);
    if (number < 0) *--start = '-';
    rio_result read = rio_read_number(start, (size_t)(end - start));
    if (read.value == number && !read.overflowed) break;
  }
  rio_num_text shown = {{0}};
  memcpy(shown.text, start, (size_t)(end - start));
  return shown;
}

size_t rio_num_format(rio_num number, const char *formatter, char text[RIO_NUM_TEXT_SIZE]) {
  number = rio_wrap((uint64_t)number);
  if (!formatter) {
    memcpy(text, rio_shown(number).text, RIO_NUM_TEXT_SIZE);
    return strlen(text);
  }
  rio_format format;
  bool valid =
      rio_read_format(formatter, strlen(formatter), &format) && rio_formats_numbers(format);
  size_t length = valid ? rio_print_number(number, format, text) : 0;
  text[length] = '\0';
  return length;
}
