/* `.explain`: an expression, a step at a time. */
#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "repl/state.h"

enum { FRACTION_BITS = 16, ALL_BITS = 48, WIDEST_COLUMN = 36 };

typedef struct row {
  char *part, *working;
  rio_num result;
} row;

typedef struct table {
  LIST_OF(row) rows;
  int part_width, working_width;
  bool reads_controller;
} table;

/* All the digits: a number has at most 16 after its point, and a double holds it exactly. */
static number_text exactly(rio_num number) {
  number_text shown;
  int end = snprintf(shown.text, sizeof shown.text, "%.16f", rio_num_to_double(number));
  while (shown.text[end - 1] == '0') end--;
  shown.text[shown.text[end - 1] == '.' ? end - 1 : end] = '\0';
  return shown;
}

static char *describe_working(const rio_step *step) {
  number_text first = number_show(step->operands[0]), result = number_show(step->result);
  const char *note = step->overflowed ? ", wrapped" : "";
  if (step->operand_count == 2)
    return host_format("%s %s %s = %s%s", first.text, step->operation,
                       number_show(step->operands[1]).text, result.text, note);
  if (step->operand_count == 1 && step->operation[0] == '@')
    return host_format("%s[%s] = %s%s", step->operation, first.text, result.text, note);
  return host_format("%s%s", exactly(step->result).text, note);
}

static void widen(int *width, const char *text) {
  int length = (int)strnlen(text, WIDEST_COLUMN);
  if (length > *width) *width = length;
}

static void add_row(void *user, const rio_step *step) {
  static const char *const readers[] = {"@IN", "@OUT", "@AN", "@AO"};
  table *self = user;
  row added = {host_copy(step->text, step->length), describe_working(step), step->result};
  *LIST_ADD(&self->rows) = added;
  widen(&self->part_width, added.part);
  widen(&self->working_width, added.working);
  self->reads_controller |= isalpha((unsigned char)added.part[0]) || added.part[0] == '_';
  for (size_t i = 0; i < COUNT_OF(readers); i++)
    self->reads_controller |= strcmp(step->operation, readers[i]) == 0;
}

static void say_bits(repl *self, rio_num number) {
  text_buffer bits = {0};
  for (int bit = ALL_BITS - 1; bit >= 0; bit--)
    text_printf(&bits, "%d%s", (int)((uint64_t)number >> bit & 1),
                bit == FRACTION_BITS  ? " . "
                : bit % 8 == 0 && bit ? " "
                                      : "");
  say(self, "%s is kept as %" PRId64 "/65536, in 32 bits and 16 for the fraction:\n  %s\n",
      exactly(number).text, number, text_of(&bits));
  text_free(&bits);
}

void dot_explain(repl *self, char *argument) {
  table steps = {0};
  rio_status status = rio_explain(self->vm, argument, add_row, &steps);
  bool is_elsewhere = self->options.remote && steps.reads_controller;
  for (size_t i = 0; i < steps.rows.count; i++) {
    const row *each = &steps.rows.items[i];
    uint64_t bits = (uint64_t)each->result;
    if (!is_elsewhere)
      say(self, "  %-*s   %-*s   $%08" PRIX32 ".%04X\n", steps.part_width, each->part,
          steps.working_width, each->working, (uint32_t)(bits >> FRACTION_BITS),
          (unsigned)(uint16_t)bits);
    free(each->part);
    free(each->working);
  }
  if (status != RIO_OK && !is_elsewhere)
    say_last_error(self);
  else if (steps.rows.count > 0 && !is_elsewhere)
    say_bits(self, steps.rows.items[steps.rows.count - 1].result);
  if (self->options.remote && (is_elsewhere || status != RIO_OK))
    say(self, "For a remote controller, .explain works only on numbers that are written out.\n");
  free(steps.rows.items);
}
