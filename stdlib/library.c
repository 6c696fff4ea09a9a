/* The rows through which the VM reaches every command, operand, timer, wait and automatic
 * subroutine of the board. */
#include "stdlib/board.h"

/* ---- Commands and operands ------------------------------------------------------------------- */

static rio_command_handler *const HANDLERS[RIO_BOARD_COMMANDS] = {
#define HANDLER(id, function) [RIO_CMD_##id] = (function),
#define READER(id, function)
#include "stdlib/handlers.def"
};

static rio_reader *const READERS[RIO_BOARD_OPERANDS] = {
#define HANDLER(id, function)
#define READER(id, function) [RIO_OP_##id] = (function),
#include "stdlib/handlers.def"
};

static const rio_shortcut_row SHORTCUTS[RIO_BOARD_COMMANDS] = {
    [RIO_CMD_AO] = {.take = rioS_try_analog_output},
    [RIO_CMD_OP] = {.take = rioS_try_output_port},
    [RIO_CMD_WT] = {rioS_try_wait, .is_trippoint = true},
    [RIO_CMD_DMC_WT] = {rioS_try_wait, .is_trippoint = true},
    [RIO_CMD_AT] = {rioS_try_at_time, .is_trippoint = true},
    [RIO_CMD_DMC_AT] = {rioS_try_at_time, .is_trippoint = true}};

bool rioS_only_keeps_setting(rio_command_id id) { return !HANDLERS[id]; }

static rio_error run_board_command(rio_call *call) {
  if (call->row->shape == RIO_SHAPE_AXES) rioS_spread_letters(call);
  return HANDLERS[call->id] ? HANDLERS[call->id](call) : rioS_do_setting(call);
}

static rio_error run_command(rio_call *call) {
  rioS_begin_output(call->vm);
  rio_error error =
      call->id < RIO_BOARD_COMMANDS ? run_board_command(call) : rioM_run_command(call);
  rioS_end_output(call->vm);
  return error;
}

/* Some operands tell of a point that a back end may lack, or may have no fresh value for. Where it
 * lacks a pulse counter or an encoder's status, the board's own will do. */
static rio_error require_source(rio_vm *vm, rio_operand operand) {
  int digit = rioS_digit(operand);
  switch (operand.id) {
  case RIO_OP_QE: return rioS_require_point(vm, RIO_ENCODER, digit);
  case RIO_OP_TE: return rioS_require_feedback(vm, operand.letter);
  case RIO_OP_SE:
    if (rioS_is_missing(vm, RIO_ENCODER_FAULT, digit)) return RIO_E_NONE;
    return rioS_require_point(vm, RIO_ENCODER_FAULT, digit);
  case RIO_OP_PC:
    return rioS_is_missing(vm, RIO_PULSES, 0) ? RIO_E_NONE : rioS_require_point(vm, RIO_PULSES, 0);
  default: return RIO_E_NONE;
  }
}

static rio_num read_setting(rio_vm *vm, rio_operand operand) {
  int field = operand.letter >= 0 ? operand.letter : rioS_digit(operand);
  return rioS_settings(vm, rioC_operand_row_of(operand.id)->setting)[field];
}

static rio_error read_point(rio_vm *vm, rio_io kind, int32_t number, rio_num *value) {
  if (number >= RIO_MODBUS_HANDLE) return rioS_read_modbus_point(vm, kind, number);
  return rioV_read_slot(vm, rioV_point_slot(kind, number - rioV_model_of(vm)->first_point), value);
}

static rio_error read_operand(rio_vm *vm, rio_operand operand, rio_num *value) {
  if (rioC_is_motion_operand(operand)) {
    *value = rioM_read_operand(vm, operand);
    return RIO_E_NONE;
  }
  if (operand.id == RIO_OP_TI)
    return rioV_read_slot(vm, RIO_SLOT_INPUT_BANK + (unsigned)rioS_digit(operand), value);
  if (operand.id == RIO_OP_AO) return read_point(vm, RIO_AO, rioS_digit(operand), value);
  rio_error error = require_source(vm, operand);
  if (error) return error;
  rio_reader *reader = READERS[operand.id] ? READERS[operand.id] : read_setting;
  *value = reader(vm, operand);
  return RIO_E_NONE;
}

/* ---- Timers, waits and automatic subroutines ------------------------------------------------- */

static void look_at_encoders(rio_vm *vm, rio_time due) {
  (void)due;
  rioS_read_encoders(vm);
}

static const rio_timer_row TIMERS[RIO_TIMER_COUNT] = {
    [RIO_TIMER_MOTION] = {.fire = rioM_fire_timer,
                          .run_on = rioM_run_on,
                          .may_wake = true,
                          .is_attached = true},
    [RIO_TIMER_LOOPS] = {rioS_run_loops, .is_settled = rioS_loops_have_settled,
                         .pass = rioS_pass_samples},
    [RIO_TIMER_RECORDING] = {.fire = rioS_record},
    [RIO_TIMER_ENCODERS] = {.fire = look_at_encoders, .may_wake = true},
    [RIO_TIMER_DATA_RECORD] = {.fire = rioS_stream_record, .is_attached = true},
    [RIO_TIMER_MODBUS_SILENCE] = {.fire = rioS_note_modbus_silence, .may_wake = true},
    [RIO_TIMER_PEERS] = {.fire = rioS_attend_peers, .may_wake = true, .is_attached = true},
    [RIO_TIMER_BACKEND] = {.fire = rioS_retry_writes, .may_wake = true, .is_attached = true}};

static const rio_wait_row WAITS[RIO_WAIT_MOTION + 1] = {
    [RIO_WAIT_DIGITAL] = {rioS_inputs_have_come, rioS_describe_inputs},
    [RIO_WAIT_ANALOG] = {rioS_voltage_has_come, rioS_describe_voltage},
    [RIO_WAIT_MOTION] = {rioM_has_come, NULL}};

/* II raises one, and it stays so until it is left by anything but RI. They never nest. */
#define INPUT_INTERRUPT(name)                                                                      \
  {                                                                                                \
    .id = RIO_ROUTINE_##name, .find_thread = rioS_find_interrupted_thread,                         \
    .excluded_by = RIO_INPUT_ROUTINES, .stays_raised = true, .needs_rearming = true                \
  }

/* It runs in thread 0, and does not break in on itself. */
#define HANDLES_FAULT(name)                                                                        \
  .id = RIO_ROUTINE_##name, .excluded_by = RIO_ROUTINE_BIT(RIO_ROUTINE_##name),                    \
  .starts_thread = true

#define MOTION_ROUTINES                                                                            \
  (RIO_ROUTINE_BIT(RIO_ROUTINE_AMPERR) | RIO_ROUTINE_BIT(RIO_ROUTINE_POSERR) |                     \
   RIO_ROUTINE_BIT(RIO_ROUTINE_LIMSWI) | RIO_ROUTINE_BIT(RIO_ROUTINE_MCTIME))

/* It runs for as long as its cause lasts. None of motion's breaks in on another. */
#define MOTION_ALARM(name)                                                                         \
  {                                                                                                \
    .id = RIO_ROUTINE_##name, .find_thread = rioM_find_thread, .note_entry = rioM_note_entry,      \
    .excluded_by = MOTION_ROUTINES, .starts_thread = true, .stays_raised = true                    \
  }

static const rio_routine_row ROUTINES[] = {
    MOTION_ALARM(AMPERR),
    MOTION_ALARM(POSERR),
    MOTION_ALARM(LIMSWI),
    {.id = RIO_ROUTINE_MCTIME, .excluded_by = MOTION_ROUTINES, .starts_thread = true},
    INPUT_INTERRUPT(ININT0),
    INPUT_INTERRUPT(ININT1),
    INPUT_INTERRUPT(ININT2),
    INPUT_INTERRUPT(ININT3),
    INPUT_INTERRUPT(ININT),
    {HANDLES_FAULT(TCPERR), .catches = RIO_E_LOST_SYNC},
    {HANDLES_FAULT(MODERR)},
    {HANDLES_FAULT(SERERR), .stays_raised = true, .outlasts_load = true},
    {.id = RIO_ROUTINE_COMINT, .excluded_by = RIO_ROUTINE_BIT(RIO_ROUTINE_COMINT)}};

const rio_library *rioS_standard_library(void) {
  static const rio_library LIBRARY = {.command = run_command,
                                      .shortcuts = SHORTCUTS,
                                      .operand = read_operand,
                                      .ticks = rioS_ticks,
                                      .tick_time = rioS_tick_time,
                                      .read_point = read_point,
                                      .write_output = rioS_write_output,
                                      .print_line = rioS_print_line,
                                      .explain = rioS_explain_failure,
                                      .note_halt = rioM_note_halt,
                                      .fingerprint = rioS_fingerprint_board,
                                      .timers = TIMERS,
                                      .waits = WAITS,
                                      .routines = ROUTINES,
                                      .timer_count = RIO_TIMER_COUNT,
                                      .routine_count = RIO_COUNT(ROUTINES)};
  return &LIBRARY;
}
