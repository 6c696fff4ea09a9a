#include "core/tables/axes.h"

#include "core/compiler.h"

#include <string.h>

/* By number, and then the other names of the first four. */
static const char LETTERS[] = "ABCDEFGHSTNMXYZW";

int rioC_axis_named(char letter) {
  const char *found = letter ? strchr(LETTERS, letter) : NULL;
  return found ? (int)(found - LETTERS) % RIO_ALL_AXES : RIO_NO_AXIS;
}

char rioC_axis_letter(int axis) {
  RIO_ASSERT(axis >= 0 && axis < RIO_ALL_AXES);
  return LETTERS[axis];
}

rio_axis_set rioC_model_axes(const rio_model *model) {
  if (!rioC_is_dmc(model)) return 0;
  rio_axis_set axes = rioC_real_axes(model) | RIO_AXIS_BIT(RIO_AXIS_S) | RIO_AXIS_BIT(RIO_AXIS_N);
  if (!rioC_has(model, RIO_HAS_MOTION_30010)) axes |= RIO_AXIS_BIT(RIO_AXIS_T);
  if (rioC_has(model, RIO_HAS_MOTION_40X0 | RIO_HAS_MOTION_41X3)) axes |= RIO_AXIS_BIT(RIO_AXIS_M);
  return axes;
}

rio_axis_set rioC_axes_taken(const rio_model *model, bool real, const char *letters) {
  rio_axis_set axes = real ? rioC_real_axes(model) : 0;
  for (; letters && *letters; letters++) {
    int axis = rioC_axis_named(*letters);
    if (axis != RIO_NO_AXIS) axes |= RIO_AXIS_BIT(axis);
  }
  return axes & rioC_model_axes(model);
}

static int read_axis(const char *text, size_t length, const int *variables) {
  if (length == 1) return rioC_axis_named(*text);
  if (length != 2 || text[0] != '~' || text[1] < 'a' || text[1] >= 'a' + RIO_LOCALS)
    return RIO_NO_AXIS;
  return variables ? variables[text[1] - 'a'] : 0;
}

enum { LONGEST_MASTER = 4 };

/* Drops the blanks, and gives how many characters are left, or more than fit. */
static size_t pack(const char *text, size_t length, char packed[LONGEST_MASTER]) {
  size_t count = 0;
  for (size_t i = 0; i < length; i++) {
    if (text[i] == ' ' || text[i] == '\t') continue;
    if (count < LONGEST_MASTER) packed[count] = text[i];
    count++;
  }
  return count;
}

rio_master_word rioC_read_master_word(const char *text, size_t length) {
  char packed[LONGEST_MASTER] = "";
  size_t count = pack(text, length, packed);
  if (count == 0) return RIO_MASTER_LEFT_OUT;
  if (count == 1 && *packed == '?') return RIO_MASTER_ASKED;
  return count == 1 && *packed == '0' ? RIO_MASTER_CLEARED : RIO_MASTER_LETTERS;
}

bool rioC_read_master(const rio_model *model, const char *text, size_t length, const int *variables,
                      rio_master *master) {
  char packed[LONGEST_MASTER] = "";
  size_t count = pack(text, length, packed);
  bool has_prefix = count > 1 && (*packed == 'C' || *packed == 'D');
  int axis = read_axis(packed + has_prefix, count - has_prefix, variables);
  if (axis == RIO_NO_AXIS || !(rioC_model_axes(model) & RIO_AXIS_BIT(axis))) return false;
  *master = (rio_master){RIO_MASTER_COMMAND, axis};
  if (!rioC_is_real_axis(axis)) return !has_prefix || *packed == 'C';
  if (!has_prefix) master->kind = RIO_MASTER_ENCODER;
  if (has_prefix && *packed == 'D') master->kind = RIO_MASTER_AUXILIARY;
  return true;
}
