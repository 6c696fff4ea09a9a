#include "check/text.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

rio_text rioA_text_of(const char *string) {
  rio_text copy;
  size_t length = strlen(string);
  if (length >= sizeof copy.text) length = sizeof copy.text - 1;
  memcpy(copy.text, string, length);
  copy.text[length] = '\0';
  return copy;
}

rio_text rioA_say(const char *format, ...) {
  rio_text said;
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(said.text, sizeof said.text, format, arguments);
  va_end(arguments);
  return said;
}

void rioA_add(rio_text *text, const char *format, ...) {
  size_t length = strlen(text->text);
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(text->text + length, sizeof text->text - length, format, arguments);
  va_end(arguments);
}

rio_text rioA_in_capitals(const char *text, size_t length) {
  rio_text changed = rioA_text_of(text);
  for (size_t i = 0; i < length && changed.text[i]; i++)
    changed.text[i] = rioA_upper(changed.text[i]);
  return changed;
}

size_t rioA_word_length(const char *text) {
  size_t length = 0;
  while (rioL_is_word(text[length])) length++;
  return length;
}

rio_text rioA_code_of(const char *statement) {
  rio_text code = rioA_text_of(statement);
  rioL_mask(code.text);
  return code;
}

rio_token_kind rioA_first_kind(const char *text) {
  rio_input input = rioL_line_input(text);
  return rioL_scan_first(&input, 0).kind;
}
