/* What the controller tells of itself. */
#include "stdlib/board.h"

#include <stdio.h>
#include <string.h>

enum { ECHOING = 1, IN_INTERRUPT = 4, INTERRUPT_ARMED = 8, RUNNING = 128, GROUP = 4 };

/* Telling the code clears it, where reading _TC does not. */
rio_error rioS_do_tell_code(rio_call *call) {
  rio_vm *vm = call->vm;
  int code = rioV_errors(vm)->code, digits = rioS_setting(vm, RIO_CMD_LZ, 0) ? 1 : 3;
  const char *text = code && call->values[0] ? rioC_error_text((rio_error)code) : NULL;
  rioS_say_line(vm, "%0*d%s%s", digits, code, text ? " " : "", text ? text : "");
  rioV_errors(vm)->code = 0;
  return RIO_E_NONE;
}

static unsigned status_byte(rio_vm *vm) {
  unsigned status = rioC_is_dmc(rioV_model_of(vm)) ? rioM_status_bits(vm) : 0;
  if (rioV_live_threads(vm)) status |= RUNNING;
  if (rioS_setting(vm, RIO_CMD_EO, 0)) status |= ECHOING;
  if (rioV_raised_routines(vm) & RIO_INPUT_ROUTINES) status |= INTERRUPT_ARMED;
  for (int i = 0; i < rioV_model_of(vm)->threads; i++)
    if (rioV_is_in_routine(rioV_thread_of(vm, i), RIO_INPUT_ROUTINES)) status |= IN_INTERRUPT;
  return status;
}

rio_error rioS_do_tell_status(rio_call *call) {
  rioS_answer_byte(call->vm, status_byte(call->vm));
  return RIO_E_NONE;
}

static void tell_banks(rio_vm *vm, const char *title, int count, uint64_t bits) {
  int first = rioV_model_of(vm)->first_point;
  for (int bank = 0; bank * RIO_BANK < count; bank++, bits >>= RIO_BANK, first += RIO_BANK) {
    char digits[RIO_BANK];
    for (int i = 0; i < RIO_BANK; i++) digits[i] = bits >> (RIO_BANK - 1 - i) & 1 ? '1' : '0';
    rioS_say_line(vm, "Block %d (%d-%d) %s - value %u (%.4s_%.4s)", bank, first + RIO_BANK - 1,
                  first, title, (unsigned)(bits & UINT8_MAX), digits, digits + GROUP);
  }
}

/* The highest channel comes first, and a comma takes the place of each later value's sign space. */
static void tell_voltages(rio_vm *vm, const char *title, rio_io kind) {
  int count = rioC_model_points(rioV_model_of(vm), kind), first = rioV_model_of(vm)->first_point;
  char text[RIO_MESSAGE_SIZE] = "";
  size_t length = 0;
  for (int i = count - 1; i >= 0; i--) {
    size_t start = length;
    length += rioC_print_number(rioV_slot_value(rioV_symbols_of(vm), rioV_point_slot(kind, i)),
                                (rio_format){RIO_STYLE_PLAIN, 2, RIO_MOST_DECIMALS}, text + start);
    if (start > 0) text[start] = ',';
  }
  if (count > 0) rioS_say_line(vm, "Analog %s(%d-%d)%s", title, first + count - 1, first, text);
}

rio_error rioS_do_tell_io(rio_call *call) {
  rio_vm *vm = call->vm;
  const rio_model *model = rioV_model_of(vm);
  if (rioS_has_stale_input(vm)) return rioV_block(vm, RIO_FOREVER);
  tell_banks(vm, "Inputs", model->digital_inputs, rioS_input_bits(vm));
  tell_banks(vm, "Outputs", model->digital_outputs,
             rioS_output_bits(vm, 0, model->digital_outputs));
  tell_voltages(vm, "Inputs", RIO_AI);
  tell_voltages(vm, "Outputs", RIO_AO);
  return RIO_E_NONE;
}

static void tell_converters(rio_vm *vm, rio_io kind) {
  const rio_model *model = rioV_model_of(vm);
  bool is_input = kind == RIO_AI;
  rio_scale scale = rioC_widest_scale(model, kind);
  char range[RIO_MESSAGE_SIZE];
  if (rioC_has_ranges(model, kind))
    snprintf(range, sizeof range, "programmable range(%s)", is_input ? "AQ" : "DQ");
  else
    snprintf(range, sizeof range, "range of %d to %d", (int)rioC_whole(scale.least),
             (int)rioC_whole(scale.least + scale.span));
  int count = rioC_model_points(model, kind), first = model->first_point;
  for (int i = 0; i < count; i += GROUP)
    rioS_say_line(vm, "analog %s %d-%d = %d bits %s", is_input ? "inputs" : "outputs", first + i,
                  first + (i + GROUP < count ? i + GROUP : count) - 1,
                  is_input ? model->analog_input_bits : model->analog_output_bits, range);
}

static void identify_rio(rio_vm *vm) {
  const rio_model *model = rioV_model_of(vm);
  for (int i = 0; i < model->digital_outputs; i += GROUP) {
    int bank = 1 << (i / RIO_BANK), first = model->first_point + i;
    rioS_say_line(vm, "outputs %d-%d = %s%s outputs", first, first + GROUP - 1,
                  model->low_power_banks & bank ? "" : "power ",
                  model->sinking_banks & bank ? "sinking" : "sourcing");
  }
  tell_converters(vm, RIO_AI);
  tell_converters(vm, RIO_AO);
  if (rioC_has(model, RIO_HAS_CALENDAR)) rioS_say_line(vm, "real time clock");
  const char *encoder = rioC_has(model, RIO_HAS_QUAD)  ? "quad"
                        : rioC_has(model, RIO_HAS_SSI) ? "ssi"
                                                       : "biss";
  if (rioC_has(model, RIO_HAS_ENCODERS))
    rioS_say_line(vm, "encoder options= %s %s", encoder, encoder);
}

rio_error rioS_do_identify(rio_call *call) {
  if (rioC_is_dmc(rioV_model_of(call->vm)))
    rioM_identify(call->vm);
  else
    identify_rio(call->vm);
  return RIO_E_NONE;
}

rio_error rioS_do_revision(rio_call *call) {
  rioS_say_line(call->vm, "%s", rioV_model_of(call->vm)->firmware);
  return RIO_E_NONE;
}

/* _ED, and _ED1 to _ED4. */
static rio_num read_last_error(rio_vm *vm, int part) {
  const rio_error_state *error = rioV_errors(vm);
  const rio_thread *running = rioV_running_thread(vm);
  const rio_num parts[] = {RIO_NUM(error->line), RIO_NUM(error->thread), error->failed,
                           error->following, RIO_NUM(running ? running->index : -1)};
  return parts[part];
}

rio_num rioS_read_status(rio_vm *vm, rio_operand operand) {
  const rio_model *model = rioV_model_of(vm);
  switch (operand.id) {
  case RIO_OP_TC: return RIO_NUM(rioV_errors(vm)->code);
  case RIO_OP_TB: return RIO_NUM(status_byte(vm));
  case RIO_OP_ED: return read_last_error(vm, rioS_digit(operand));
  case RIO_OP_BN: return RIO_NUM(RIO_SERIAL_NUMBER);
  case RIO_OP_BV: return RIO_NUM(rioC_is_dmc(model) ? model->axes : model->loops);
  default: return RIO_NUM(rioS_state_of(vm)->damage);
  }
}
