#include "host/point.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "host/text.h"

enum { MOST_DIGITS = 4, HIGHEST_INDEX = 64 };

static const char *const prefixes[] = {
    [RIO_DI] = "DI", [RIO_DO] = "DO", [RIO_AI] = "AI", [RIO_AO] = "AO", [RIO_ENCODER] = "ENC"};

const char *point_prefix(rio_io kind) { return kind < COUNT_OF(prefixes) ? prefixes[kind] : NULL; }

size_t point_parse(const char *text, point *found) {
  for (size_t kind = 0; kind < COUNT_OF(prefixes); kind++) {
    size_t letters = strlen(prefixes[kind]);
    if (!text_equals_in_any_case(prefixes[kind], text, letters)) continue;
    size_t digits = strspn(text + letters, "0123456789");
    if (digits == 0 || digits > MOST_DIGITS) return 0;
    *found = (point){(rio_io)kind, (int)strtol(text + letters, NULL, 10)};
    return letters + digits;
  }
  return 0;
}

point_text point_show(point at) {
  point_text shown;
  snprintf(shown.text, sizeof shown.text, "%s%d", prefixes[at.kind], at.index);
  return shown;
}

bool point_exists(const rio_vm *vm, point at) {
  rio_num value;
  rio_status status = rio_get_io(vm, at.kind, at.index, &value);
  return status == RIO_OK || status == RIO_BUSY;
}

bool point_next(const rio_vm *vm, point *at) {
  while (++at->index <= HIGHEST_INDEX)
    if (point_exists(vm, *at)) return true;
  return false;
}

rio_num point_read(const rio_vm *vm, point at) {
  rio_num value = 0;
  rio_get_io(vm, at.kind, at.index, &value);
  return value;
}
