#include "host/remote.h"

#include <stdlib.h>
#include <string.h>

#include "host/text.h"

char *exact_question(const char *expression) { return host_format("MG (%s){$8.4}", expression); }

bool exact_answer(const char *reply, rio_num *value) {
  const char *digits = strchr(reply, '$');
  if (!digits) return false;
  char *literal = host_copy(digits, strspn(digits, "$0123456789ABCDEF."));
  bool is_number = rio_num_parse(literal, value) == RIO_OK;
  free(literal);
  return is_number;
}
