/* Short texts that are passed by value, so that a message or a guess can be built without
 * allocating, and so without a way to fail. */
#ifndef RIO_CHECK_TEXT_H
#define RIO_CHECK_TEXT_H

#include "core/compiler.h"
#include "parser/parse.h"

/* It ends in a NUL, and what does not fit is cut. It holds one byte more than the longest
 * statement, so a statement that was cut is still too long to parse. */
typedef struct rio_text {
  char text[RIO_LONGEST_STATEMENT + 2];
} rio_text;

rio_text rioA_text_of(const char *string);

/* These are printf into a new text, and onto the end of one. */
rio_text rioA_say(const char *format, ...) RIO_PRINTF(1, 2);
void rioA_add(rio_text *text, const char *format, ...) RIO_PRINTF(2, 3);

/* The C library's toupper follows the host's locale, and the language does not. */
static inline char rioA_upper(char c) { return rioL_is_lower(c) ? (char)(c - 'a' + 'A') : c; }
static inline char rioA_lower(char c) { return rioL_is_upper(c) ? (char)(c - 'A' + 'a') : c; }

/* The whole text, with its first `length` characters in capitals. */
rio_text rioA_in_capitals(const char *text, size_t length);

/* The length of the letters, digits and underscores that a text starts with. */
size_t rioA_word_length(const char *text);

/* A statement with its strings and comments masked, as by rioL_mask, so that a search finds only
 * its code. An offset in the one is the same in the other. */
rio_text rioA_code_of(const char *statement);

/* The kind of token that a text would start with, were it a statement. */
rio_token_kind rioA_first_kind(const char *text);

#endif
