#include "core/tables/operands.h"

#include <string.h>

static const rio_operand_row OPERANDS[] = {
#define OPERAND(id, name, syntax, summary, example, model, ...)                                    \
  {{RIO_TOPIC_OPERAND, name, syntax, summary, example, model}, __VA_ARGS__},
#include "core/tables/operands.def"
#undef OPERAND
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

bool rioC_operand_exists(const rio_model *model, rio_operand operand) {
  const rio_operand_row *row = &OPERANDS[operand.id];
  int letters = row->flags & RIO_HANDLES ? model->handles : model->loops;
  if (!rioC_suits(model, row->flags) || (row->needs && !rioC_has(model, row->needs))) return false;
  if (row->lettered != (operand.letter >= 0) || operand.letter >= letters) return false;
  return has_digit(model, row, operand.digit < 0 ? 0 : operand.digit);
}
