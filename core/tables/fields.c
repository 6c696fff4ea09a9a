#include "core/tables/fields.h"

#include "core/format.h"
#include "core/tables/families.h"
#include "core/tables/ranges.h"

#include <stdio.h>

enum { LAST_MODBUS_UNIT = 255 };

static rio_range count_from(int first, int count) {
  return (rio_range){RIO_NUM(first), RIO_NUM(first + count - 1)};
}

static rio_range input_volts(const rio_model *model) {
  rio_scale widest = rioC_widest_scale(model, RIO_AI);
  return (rio_range){widest.least, widest.least + widest.span};
}

/* A limit may be the whole span of a fixed range, and a bias half of it to either side. */
static rio_range loop_volts(const rio_model *model, const rio_field *field) {
  if (rioC_has_ranges(model, RIO_AO)) return (rio_range){field->least, field->most};
  rio_num span = rioC_widest_scale(model, RIO_AO).span;
  return field->least < 0 ? (rio_range){-span / 2, span / 2} : (rio_range){0, span};
}

/* A fixed range has the modes 0 and 1, which is differential. */
static rio_range input_modes(const rio_model *model) {
  if (!rioC_has_ranges(model, RIO_AI)) return count_from(0, 2);
  return (rio_range){RIO_NUM(-RIO_ANALOG_MODES), RIO_NUM(RIO_ANALOG_MODES)};
}

static rio_range points(const rio_model *model, rio_io kind) {
  return count_from(model->first_point, rioC_model_points(model, kind));
}

static rio_range input_mask(const rio_model *model, int first) {
  int64_t inputs = rioC_clamp(model->digital_inputs - first, 0, RIO_INPUTS_IN_A_MASK);
  return count_from(0, inputs > 0 ? 1 << inputs : 0);
}

static rio_range bank_value(const rio_model *model, int bank) {
  int outputs = rioC_output_bank(model);
  return count_from(0, bank * outputs < model->digital_outputs ? 1 << outputs : 0);
}

static const rio_variant *find_variant(const rio_model *model, const rio_field *field) {
  for (const rio_variant *variant = field->variants; variant && variant->families; variant++)
    if (rioC_has(model, variant->families)) return variant;
  return NULL;
}

rio_field rioC_field_on(const rio_model *model, const rio_field *field) {
  const rio_variant *variant = find_variant(model, field);
  rio_field own = *field;
  own.variants = NULL;
  if (!variant) return own;
  own.least = variant->least;
  own.most = variant->most;
  own.initial = variant->initial;
  own.decimals = variant->decimals;
  if (variant->step) own.step = variant->step;
  return own;
}

static rio_range stated_range(const rio_model *model, const rio_field *field) {
  const rio_variant *variant = find_variant(model, field);
  return variant ? (rio_range){variant->least, variant->most}
                 : (rio_range){field->least, field->most};
}

static rio_range sample_times(const rio_model *model, const rio_field *field) {
  if (model->axes == 0) return stated_range(model, field);
  rio_num least = rioC_family_of(model)->least_sample_time[(model->axes - 1) / 2];
  return (rio_range){least, stated_range(model, field).most};
}

rio_range rioC_field_range(const rio_model *model, const rio_field *field) {
  switch (field->kind) {
  case RIO_FIELD_THREAD: return (rio_range){field->least, RIO_NUM(model->threads - 1)};
  case RIO_FIELD_THREAD_MASK: return count_from(0, 1 << model->threads);
  case RIO_FIELD_HANDLE: return count_from(0, model->handles);
  case RIO_FIELD_LINE: return count_from(0, model->lines);
  case RIO_FIELD_DI: return points(model, RIO_DI);
  case RIO_FIELD_DO: return points(model, RIO_DO);
  case RIO_FIELD_AI: return points(model, RIO_AI);
  case RIO_FIELD_AO: return points(model, RIO_AO);
  case RIO_FIELD_INPUT_BANK: return count_from(0, model->digital_inputs / RIO_BANK);
  case RIO_FIELD_BANK_VALUE: return bank_value(model, (int)field->most);
  case RIO_FIELD_INPUT_MASK: return input_mask(model, (int)field->most);
  case RIO_FIELD_AQ_MODE: return input_modes(model);
  case RIO_FIELD_INPUT_VOLTS: return input_volts(model);
  case RIO_FIELD_LOOP_VOLTS: return loop_volts(model, field);
  case RIO_FIELD_DIMENSION:
  case RIO_FIELD_ELEMENTS: return (rio_range){field->least, RIO_NUM(model->elements)};
  case RIO_FIELD_SAMPLE_TIME: return sample_times(model, field);
  default: return stated_range(model, field);
  }
}

rio_num rioC_field_initial(const rio_model *model, const rio_field *field) {
  if (field->kind != RIO_FIELD_LOOP_VOLTS) return field->initial;
  return rioC_clamp(field->initial, RIO_NUM_MIN, loop_volts(model, field).most);
}

bool rioC_field_is_bounded(const rio_model *model, const rio_field *field) {
  rio_range range = rioC_field_range(model, field);
  bool is_numeric = rioC_field_is_expression(field) || field->kind == RIO_FIELD_INPUTS ||
                    field->kind == RIO_FIELD_DIMENSION;
  return is_numeric && range.least <= range.most &&
         (range.least > RIO_NUM_MIN || range.most < RIO_NUM_MAX);
}

static bool is_modbus_point(const rio_model *model, int32_t number) {
  int handle = number % RIO_MODBUS_UNIT / RIO_MODBUS_HANDLE;
  return handle >= 1 && handle <= model->handles && number / RIO_MODBUS_UNIT <= LAST_MODBUS_UNIT;
}

static bool keeps_fraction(const rio_field *field) {
  const unsigned kinds = 1U << RIO_FIELD_REAL | 1U << RIO_FIELD_INPUT_VOLTS |
                         1U << RIO_FIELD_LOOP_VOLTS | 1U << RIO_FIELD_SAMPLE_TIME |
                         1U << RIO_FIELD_MOTOR;
  return kinds >> field->kind & 1;
}

static bool is_motor_type(const rio_model *model, rio_num value) {
  rio_num type = (rio_num)rioC_magnitude(value), other = rioC_family_of(model)->other_motor;
  return type == RIO_NUM(1) || type == RIO_NUM(2) || type == RIO_NUM(5) / 2 ||
         (other && type == other);
}

bool rioC_field_accepts(const rio_model *model, const rio_field *field, rio_num *value) {
  if (!keeps_fraction(field)) *value = RIO_NUM(rioC_whole(*value));
  if (field->kind == RIO_FIELD_MOTOR) return is_motor_type(model, *value);
  bool is_plain = field->kind <= RIO_FIELD_WHOLE && !field->variants;
  rio_range range = is_plain ? stated_range(model, field) : rioC_field_range(model, field);
  rio_num judged = (field->flags & RIO_EITHER_SIGN) && *value < 0 ? -*value : *value;
  if (judged >= range.least && judged <= range.most) return true;
  return (field->flags & RIO_OR_MODBUS) && is_modbus_point(model, rioC_whole(*value));
}

void rioC_field_explain(const rio_model *model, const rio_field *field, rio_num value, char *text,
                        size_t size) {
  rio_range range = rioC_field_range(model, field);
  if (field->kind == RIO_FIELD_MOTOR)
    snprintf(text, size, "the %s has no %s %s; a servo is 1, and a stepper 2 or 2.5", model->name,
             field->name, rioC_shown(value).text);
  else if (range.least > range.most)
    snprintf(text, size, "the %s has no %s", model->name, field->name);
  else
    snprintf(text, size, "%s %s is outside %s to %s%s", field->name, rioC_shown(value).text,
             rioC_shown(range.least).text, rioC_shown(range.most).text,
             field->flags & RIO_EITHER_SIGN ? ", with either sign" : "");
}
