#include "core/tables/operands.h"

#include <string.h>

static const rio_operand_row OPERANDS[] = {
#define OPERAND(id, name, syntax, summary, example, model, ...)                                    \
  {{RIO_TOPIC_OPERAND, name, syntax, summary, example, model, IS_MOTION}, __VA_ARGS__},
#define IS_MOTION false
#include "core/tables/operands.def"
#undef IS_MOTION
#define IS_MOTION true
#define COMMAND(...)
#include "core/tables/motion.def"
#undef OPERAND
#undef COMMAND
};

const rio_operand_row *rioC_operand_row_of(rio_operand_id id) { return &OPERANDS[id]; }

static bool has_digit(const rio_model *model, const rio_operand_row *row, int digit) {
  int point = digit - model->first_point;
  int output_bank = rioC_output_bank(model);
  switch (row->counts) {
  case RIO_COUNTS_THREADS: return digit < model->threads;
  case RIO_COUNTS_INPUT_BANKS: return digit * RIO_BANK < model->digital_inputs;
  case RIO_COUNTS_OUTPUT_BANKS: return digit * output_bank < model->digital_outputs;
  case RIO_COUNTS_ANALOG_INPUTS: return point >= 0 && point < model->analog_inputs;
  case RIO_COUNTS_ANALOG_OUTPUTS: return point >= 0 && point < model->analog_outputs;
  default: return digit == 0 || (row->digits && strchr(row->digits, '0' + digit));
  }
}

static bool has_letter(const rio_model *model, const rio_operand_row *row, rio_operand operand) {
  if (!row->lettered || operand.letter < 0) return !row->lettered && operand.letter < 0;
  if (rioC_has_variable_letter(operand)) return rioC_is_dmc(model);
  if (!(row->flags & RIO_MOTION))
    return operand.letter < (row->flags & RIO_HANDLES ? model->handles : model->loops);
  rio_axis_set taken = rioC_axes_taken(model, !(row->flags & RIO_PLANES), row->letters);
  return taken & RIO_AXIS_BIT(operand.letter);
}

bool rioC_operand_exists(const rio_model *model, rio_operand operand) {
  const rio_operand_row *row = &OPERANDS[operand.id];
  return rioC_is_offered(model, row->flags, row->needs) && has_letter(model, row, operand) &&
         has_digit(model, row, operand.digit < 0 ? 0 : operand.digit);
}

bool rioC_index_operand(const rio_model *model, rio_operand *operand, int32_t index) {
  bool is_lettered = OPERANDS[operand->id].lettered;
  if (index < 0 || index >= (is_lettered ? RIO_ALL_AXES : 10)) return false;
  if (is_lettered)
    operand->letter = (int8_t)index;
  else
    operand->digit = (int8_t)index;
  return rioC_operand_exists(model, *operand);
}
