/* The table through which the VM reaches every command, operand and point. */
#include "stdlib/board.h"
#include "vm/interpreter/reference.h"

static rio_handler *const HANDLERS[RIO_SIMULATED_COMMANDS] = {
#define HANDLER(id, function) [RIO_CMD_##id] = (function),
#define READER(id, function)
#include "stdlib/handlers.def"
};

static rio_reader *const READERS[RIO_OPERAND_COUNT] = {
#define HANDLER(id, function)
#define READER(id, function) [RIO_OP_##id] = (function),
#include "stdlib/handlers.def"
};

static rio_error run_command(rio_call *call) {
  rio_handler *handler = HANDLERS[call->id];
  if (call->row->shape == RIO_SHAPE_AXES) rio_spread_letters(call);
  rio_begin_output(call->vm);
  rio_error error = handler ? handler(call) : rio_do_setting(call);
  rio_end_output(call->vm);
  return error;
}

/* Some operands tell of a point that a back end may lack, or may have no fresh value for. */
static rio_error require_source(rio_vm *vm, rio_operand operand) {
  if (operand.id == RIO_OP_QE) return rio_require_point(vm, RIO_ENCODER, rio_digit(operand));
  if (operand.id == RIO_OP_PC && !(vm->board->pins.missing[RIO_PULSES] & 1))
    return rio_require_point(vm, RIO_PULSES, 0);
  return RIO_E_NONE;
}

static rio_error read_operand(rio_vm *vm, rio_operand operand, rio_num *value) {
  int digit = rio_digit(operand);
  if (operand.id == RIO_OP_MOTION)
    return rio_fail(vm, RIO_E_NOT_SIMULATED,
                    "this operand tells of motion, which is not simulated");
  if (operand.id == RIO_OP_TI)
    return rio_read_slot(vm, RIO_SLOT_INPUT_BANK + (unsigned)digit, value);
  if (operand.id == RIO_OP_AO)
    return rio_read_slot(vm, rio_point_slot(RIO_AO, digit - rio_model_of(vm)->first_point), value);
  rio_reader *reader = READERS[operand.id];
  if (reader)
    *value = reader(vm, operand);
  else
    *value = rio_settings(
        vm, rio_operand_row_of(operand.id)->setting)[operand.letter >= 0 ? operand.letter : digit];
  return require_source(vm, operand);
}

static rio_error read_point(rio_vm *vm, rio_io kind, int32_t number, rio_num *value) {
  if (number >= RIO_MODBUS_HANDLE) return rio_read_modbus_point(vm, kind, number, value);
  return rio_read_slot(vm, rio_point_slot(kind, number - rio_model_of(vm)->first_point), value);
}

static void ring(rio_vm *vm, rio_timer timer, rio_time due) {
  switch (timer) {
  case RIO_TIMER_LOOPS: rio_run_loops(vm, due); break;
  case RIO_TIMER_RECORDING: rio_record(vm, due); break;
  case RIO_TIMER_ENCODERS: rio_read_encoders(vm); break;
  case RIO_TIMER_DATA_RECORD: rio_stream_record(vm, due); break;
  case RIO_TIMER_MODBUS_SILENCE:
    vm->pending |= 1U << RIO_MODERR;
    rio_restart_heartbeat(vm);
    break;
  default: rio_attend_peers(vm); break;
  }
}

const rio_library *rio_standard_library(void) {
  static const rio_library LIBRARY = {run_command,      read_operand,   read_point,
                                      rio_write_output, rio_print_line, ring};
  return &LIBRARY;
}
