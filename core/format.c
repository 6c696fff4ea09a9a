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

bool rioC_read_format(const char *text, size_t length, rio_format *format) {
  const char *end = text + length;
  while (text < end && *text == ' ') text++;
  while (text < end && end[-1] == ' ') end--;
  if (text == end) return false;
  char letter = *text++;
  if (letter == RIO_STYLE_HANDLE && end - text == 1 && *text >= 'A' && *text <= 'H') {
    *format = (rio_format){RIO_STYLE_HANDLE, (uint8_t)(*text - 'A'), 0};
    return true;
  }
  if (letter == RIO_STYLE_STRING && text == end) {
    *format = (rio_format){RIO_STYLE_STRING, 0, 0};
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

#define TEN_WITH(tens)                                                                             \
  tens "0" tens "1" tens "2" tens "3" tens "4" tens "5" tens "6" tens "7" tens "8" tens "9"

RIO_INLINE void put_pair(char *at, uint32_t value) {
  static const char TWO_DIGITS[] = TEN_WITH("0") TEN_WITH("1") TEN_WITH("2") TEN_WITH("3")
      TEN_WITH("4") TEN_WITH("5") TEN_WITH("6") TEN_WITH("7") TEN_WITH("8") TEN_WITH("9");
  memcpy(at, &TWO_DIGITS[(size_t)value * 2], 2);
}

/* Digits come out last first, so they are written backwards from `end`, two at a time. Gives where
 * they begin. `count` must be enough for the value. */
RIO_INLINE char *put_digits(char *end, uint32_t value, int count) {
  for (; count >= 2; count -= 2) {
    end -= 2;
    put_pair(end, value % 100);
    value /= 100;
  }
  if (count > 0) end[-1] = (char)('0' + value);
  return end - count;
}

static int count_digits(uint32_t value, int least) {
  int count = least;
  while (value >= POWERS_OF_TEN[count]) count++;
  return count;
}

/* A magnitude, rounded to so many decimals. */
typedef struct decimal {
  uint32_t whole, fraction;
} decimal;

static decimal round_to(rio_num number, int decimals) {
  uint64_t magnitude = rioC_magnitude(number), scale = POWERS_OF_TEN[decimals];
  uint64_t fraction = ((magnitude & RIO_FRACTION) * scale + RIO_NUM_ONE / 2) >> 16;
  bool carries = fraction == scale;
  return (decimal){(uint32_t)(magnitude >> 16) + carries, carries ? 0 : (uint32_t)fraction};
}

/* Writes backwards, as put_digits does. */
static char *put_decimal(char *end, decimal value, int digits, int decimals) {
  if (decimals == 0) return put_digits(end, value.whole, digits);
  char *point = put_digits(end, value.fraction, decimals) - 1;
  *point = '.';
  return put_digits(point, value.whole, digits);
}

/* Writes the point and all the decimals that there can be, of which the caller keeps some. */
static void put_fraction(char *point, uint32_t fraction, int decimals) {
  _Static_assert(RIO_MOST_DECIMALS == 4, "they are two pairs");
  RIO_ASSERT(decimals <= RIO_MOST_DECIMALS);
  uint32_t filled = fraction * (uint32_t)POWERS_OF_TEN[RIO_MOST_DECIMALS - decimals];
  point[0] = '.';
  put_pair(point + 1, filled / 100);
  put_pair(point + 3, filled % 100);
}

/* A number that is too large for the width shows as all nines. */
static size_t print_decimal(char *text, rio_num number, rio_format format) {
  decimal value = round_to(number, format.decimals);
  if (value.whole >= POWERS_OF_TEN[format.width])
    value = (decimal){(uint32_t)POWERS_OF_TEN[format.width] - 1,
                      (uint32_t)POWERS_OF_TEN[format.decimals] - 1};
  bool padded = format.style == RIO_STYLE_PADDED;
  int digits = padded ? format.width : count_digits(value.whole, format.width > 0);
  char *start = text + 1;
  text[0] = ' ';
  /* A padded number has its minus in place of the leading space, and any other after it. */
  if (number < 0 && (value.whole > 0 || value.fraction > 0)) {
    if (!padded) start++;
    start[-1] = '-';
  }
  char *point = start + digits;
  put_digits(point, value.whole, digits);
  if (format.decimals == 0) return (size_t)(point - text);
  put_fraction(point, value.fraction, format.decimals);
  return (size_t)(point - text) + 1 + format.decimals;
}

static size_t print_hex(char *text, rio_num number, rio_format format) {
  int digits = format.width + format.decimals;
  int64_t scaled = rioC_divide_nearest(number, RIO_NUM_ONE >> (4 * format.decimals));
  int64_t limit = digits > 0 ? INT64_C(1) << (4 * digits - 1) : 1;
  uint64_t bits = (uint64_t)rioC_clamp(scaled, -limit, limit - 1);
  int length = 1 + digits + (format.decimals > 0);
  text[0] = '$';
  for (int i = length - 1; i > 0; i--) {
    bool is_point = format.decimals > 0 && i == 1 + format.width;
    text[i] = is_point ? '.' : "0123456789ABCDEF"[bits & 15];
    if (!is_point) bits >>= 4;
  }
  return (size_t)length;
}

size_t rioC_print_number(rio_num number, rio_format format, char text[RIO_NUM_TEXT_SIZE]) {
  if (format.style == RIO_STYLE_HEX) return print_hex(text, number, format);
  if (format.style != RIO_STYLE_STRING) return print_decimal(text, number, format);
  for (int i = 0; i < RIO_STRING_LENGTH; i++) text[i] = (char)((uint64_t)number >> (40 - 8 * i));
  if (format.width > 0) return format.width;
  /* A bare {S} prints as many characters as there are. */
  const char *end = memchr(text, '\0', RIO_STRING_LENGTH);
  return end ? (size_t)(end - text) : RIO_STRING_LENGTH;
}

rio_num_text rioC_shown(rio_num number) {
  char buffer[RIO_NUM_TEXT_SIZE];
  char *end = buffer + sizeof buffer, *start = end;
  /* Five decimals always tell two numbers apart. */
  for (int decimals = 0; decimals <= 5; decimals++) {
    decimal value = round_to(number, decimals);
    start = put_decimal(end, value, count_digits(value.whole, 1), decimals);
    if (number < 0) *--start = '-';
    rio_result read = rioC_read_number(start, (size_t)(end - start));
    if (read.value == number && !read.overflowed) break;
  }
  rio_num_text shown = {{0}};
  memcpy(shown.text, start, (size_t)(end - start));
  return shown;
}

size_t rio_num_format(rio_num number, const char *formatter, char text[RIO_NUM_TEXT_SIZE]) {
  number = rioC_wrap((uint64_t)number);
  if (!formatter) {
    memcpy(text, rioC_shown(number).text, RIO_NUM_TEXT_SIZE);
    return strlen(text);
  }
  rio_format format;
  bool valid =
      rioC_read_format(formatter, strlen(formatter), &format) && rioC_formats_numbers(format);
  size_t length = valid ? rioC_print_number(number, format, text) : 0;
  text[length] = '\0';
  return length;
}
