/* The {formatters} of MG, and numbers as the controller prints them. */
#ifndef RIO_CORE_FORMAT_H
#define RIO_CORE_FORMAT_H

#include "core/number.h"

/* Each is its formatter's letter. */
typedef enum rio_style {
  RIO_STYLE_PADDED = 'F',
  RIO_STYLE_PLAIN = 'Z',
  RIO_STYLE_HEX = '$',
  RIO_STYLE_STRING = 'S',
  RIO_STYLE_BYTE = '^',
  RIO_STYLE_NO_NEWLINE = 'N',
  RIO_STYLE_SERIAL = 'P',
  RIO_STYLE_HANDLE = 'E',
  RIO_STYLE_MAIL = 'M',
  RIO_STYLE_DISPLAY = 'L'
} rio_style;

/* It fills a word, so that a compiler passes it in a register without going through memory. */
typedef struct rio_format {
  _Alignas(uint32_t) uint8_t style; /* rio_style; 0 is none */
  uint8_t width;                    /* or the count, byte, port or handle that the style takes */
  uint8_t decimals;
} rio_format;

enum { RIO_MOST_DIGITS = 10, RIO_MOST_DECIMALS = 4 };

static inline bool rioC_formats_numbers(rio_format format) {
  return format.style == RIO_STYLE_PADDED || format.style == RIO_STYLE_PLAIN ||
         format.style == RIO_STYLE_HEX || format.style == RIO_STYLE_STRING;
}

/* Reads what stands between the braces. */
bool rioC_read_format(const char *text, size_t length, rio_format *format);

/* Prints under a format for numbers, with no NUL, and returns the length. It may write past that.
 */
size_t rioC_print_number(rio_num number, rio_format format, char text[RIO_NUM_TEXT_SIZE]);

/* The shortest decimal that reads back the same, for use in a message: rioC_shown(x).text. */
typedef struct rio_num_text {
  char text[RIO_NUM_TEXT_SIZE];
} rio_num_text;

rio_num_text rioC_shown(rio_num number);

#endif
