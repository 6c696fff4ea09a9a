/* A saved file, a character at a time. */
#ifndef RIO_LEXER_DECODE_H
#define RIO_LEXER_DECODE_H

#include <riovm.h>

enum { RIO_BYTE_ORDER_MARK = 0xFEFF };

/* A decoder never has RIO_WINDOWS_1252, since it tells that from UTF-8 a character at a time. */
typedef enum rio_encoding {
  RIO_UTF8,
  RIO_WINDOWS_1252,
  RIO_UTF16_LITTLE,
  RIO_UTF16_BIG
} rio_encoding;

typedef struct rio_decoder {
  const uint8_t *next, *end;
  rio_encoding encoding;
} rio_decoder;

rio_decoder rioL_decoder_of(const rio_source *source);

/* Takes the next character, of which there must be one. Marks and line ends come as they are. */
int32_t rioL_decode(rio_decoder *decoder);

/* Gives the number of bytes. A character that Windows-1252 lacks is written there as UTF-8. */
size_t rioL_encode(rio_encoding encoding, int32_t character, uint8_t bytes[4]);

#endif
