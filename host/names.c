#include "host/names.h"

#include <assert.h>
#include <string.h>

#include "host/spelling.h"
#include "host/threads.h"

/* The resistors of the 4-20 mA option, for inputs of up to 10 V and of up to 5 V. */
enum { WIDE_RANGE_OHMS = 475, NARROW_RANGE_OHMS = 237 };

const point_name *names_find(const point_names *names, const char *text, size_t length) {
  for (size_t i = names ? names->count : 0; i-- > 0;)
    if (text_equals(names->items[i].text, text, length)) return &names->items[i];
  return NULL;
}

static bool is_replaced(const point_names *names, size_t index) {
  for (size_t later = index + 1; later < names->count; later++)
    if (strcmp(names->items[later].text, names->items[index].text) == 0) return true;
  return false;
}

const point_name *names_of(const point_names *names, point at) {
  for (size_t i = names ? names->count : 0; i-- > 0;) {
    assert(names->items);
    if (point_equals(names->items[i].at, at) && !is_replaced(names, i)) return &names->items[i];
  }
  return NULL;
}

bool names_resolve(const point_names *names, text_span word, point_name *found) {
  const point_name *name = names_find(names, word.start, word.length);
  *found = name ? *name : (point_name){0};
  if (name || word.length == 0 || word.length > LONGEST_NAME) return name;
  char alone[LONGEST_NAME + 1] = "";
  memcpy(alone, word.start, word.length);
  if (point_parse(alone, &found->at) != word.length) return false;
  const point_name *other = names_of(names, found->at);
  if (other) found->scale.ohms = other->scale.ohms;
  return true;
}

text_span names_guess(const point_names *names, text_span word) {
  spelling_guess guess = {.word = word};
  for (size_t i = 0; i < names->count; i++)
    spelling_consider(&guess, span_of(names->items[i].text));
  return guess.best;
}

void names_append(point_names *names, const point_names *more) {
  for (size_t i = 0; i < more->count; i++) *LIST_ADD(names) = more->items[i];
}

double volts_per_milliamp(const point_name *name, const rio_model *model) {
  if (name && name->scale.ohms > 0) return name->scale.ohms / 1000;
  return (model->features & RIO_HAS_AQ_RANGES ? WIDE_RANGE_OHMS : NARROW_RANGE_OHMS) / 1000.0;
}

static double volts_per_signal(const point_name *name, const rio_model *model) {
  return name->scale.is_current ? volts_per_milliamp(name, model) : 1;
}

static double map(double value, const double from[2], const double to[2]) {
  return to[0] + (value - from[0]) * (to[1] - to[0]) / (from[1] - from[0]);
}

double name_to_volts(const point_name *name, const rio_model *model, double quantity) {
  if (!name_is_scaled(name)) return quantity;
  return map(quantity, name->scale.range, name->scale.signal) * volts_per_signal(name, model);
}

double name_from_volts(const point_name *name, const rio_model *model, double volts) {
  if (!name_is_scaled(name)) return volts;
  return map(volts / volts_per_signal(name, model), name->scale.signal, name->scale.range);
}

bool level_unit_parse(const point_name *name, text_span word, level_unit *unit) {
  static const char *const spellings[] = {
      [UNIT_VOLTS] = "V", [UNIT_MILLIVOLTS] = "mV", [UNIT_MILLIAMPS] = "mA"};
  *unit = UNIT_OWN;
  if (name_is_scaled(name) && text_equals(name->scale.unit, word.start, word.length)) return true;
  for (level_unit each = UNIT_VOLTS; each < COUNT_OF(spellings); each++)
    if (text_equals_in_any_case(spellings[each], word.start, word.length)) *unit = each;
  return *unit != UNIT_OWN;
}

double level_to_volts(const point_name *name, const rio_model *model, double level,
                      level_unit unit) {
  switch (unit) {
  case UNIT_VOLTS: return level;
  case UNIT_MILLIVOLTS: return level / 1000;
  case UNIT_MILLIAMPS: return level * volts_per_milliamp(name, model);
  default: return name_to_volts(name, model, level);
  }
}

void name_describe_value(const point_name *name, const rio_model *model, rio_num value,
                         text_buffer *out) {
  const double quantity = name_from_volts(name, model, rio_num_to_double(value));
  text_printf(out, "%s", number_show(rio_num_from_double(quantity)).text);
  if (name_is_scaled(name)) text_printf(out, " %s", name->scale.unit);
}
