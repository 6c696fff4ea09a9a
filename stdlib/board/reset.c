/* Making the board, and restarting it. */
#include "stdlib/board.h"

#include <string.h>

/* ---- Making and freeing ---------------------------------------------------------------------- */

static rio_port *new_port(rio_vm *vm, int number) {
  rio_port *port = rioC_alloc(rioV_heap_of(vm), sizeof *port);
  if (port) port->number = number;
  return port;
}

static void free_port(rio_vm *vm, rio_port *port) {
  if (!port) return;
  rioV_end_task(vm, &port->task);
  RIO_CLEAR(rioV_heap_of(vm), &port->reply);
  RIO_CLEAR(rioV_heap_of(vm), &port->transfer.text);
  rioC_release(rioV_heap_of(vm), port);
}

static void set_factory_state(rio_vm *vm) {
  rio_state *state = rioS_state_of(vm);
  rioV_clear_machine(vm);
  memset(state, 0, sizeof *state);
  state->reset_at = rioV_clock_now(vm);
  state->message_port = RIO_PORT_SERIAL;
  state->lost_handle = -1;
  rioV_board_of(vm)->stream = (rio_record_stream){0};
  rioS_set_factory_settings(vm);
  rioS_set_factory_ranges(vm);
  for (int timer = 0; timer < RIO_TIMER_PEERS; timer++) rioV_set_timer(vm, timer, RIO_FOREVER);
  rioM_set_factory_state(vm);
}

bool rioS_board_new(rio_vm *vm, rio_board **made) {
  rio_heap *heap = rioV_heap_of(vm);
  rio_board *board = rioC_alloc(heap, sizeof *board);
  *made = board;
  if (!board) return false;
  board->console = new_port(vm, RIO_PORT_CONSOLE);
  board->serial = new_port(vm, RIO_PORT_SERIAL);
  for (int i = 0; i < rioV_model_of(vm)->handles; i++) board->handles[i] = new_port(vm, i);
  if (rioV_reach_host(vm)->backend.write)
    board->device.backlog = rioC_resize(heap, NULL, RIO_MOST_BACKLOG * sizeof(rio_write));
  if (heap->failed || !rioM_new(vm)) return false;
  board->pins.inputs.levels = UINT64_MAX;
  for (int i = 0; i < RIO_PWM_CHANNELS; i++) board->pins.duty[i] = RIO_NUM(-1);
  set_factory_state(vm);
  rioS_survey_backend(vm);
  rioS_refresh_image(vm);
  rioM_start_up(vm);
  return true;
}

void rioS_board_free(rio_vm *vm) {
  rio_heap *heap = rioV_heap_of(vm);
  rio_board *board = rioV_board_of(vm);
  if (!board) return;
  free_port(vm, board->console);
  free_port(vm, board->serial);
  for (int i = 0; i < RIO_MAX_HANDLES; i++) free_port(vm, board->handles[i]);
  rioM_free(vm);
  RIO_CLEAR(heap, &board->flash);
  RIO_CLEAR(heap, &board->typed);
  rioC_release(heap, board->device.backlog);
  rioC_release(heap, board);
}

/* ---- Restarting ------------------------------------------------------------------------------ */

/* Only an output that differs is written, so that a reset leaves the rest of a device as it was.
 * `*refusal` is left as it is unless this one fails. */
static void restore_output(rio_vm *vm, rio_io kind, int index, rio_num value, rio_error *refusal) {
  if (rioS_is_missing(vm, kind, index) || rioS_get_output(vm, kind, index) == value) return;
  rio_error error = rioS_set_output(vm, kind, index, value);
  if (error) *refusal = error;
}

static rio_error restore_outputs(rio_vm *vm, bool keeps_outputs) {
  const rio_model *model = rioV_model_of(vm);
  uint64_t burned = (uint64_t)rioS_settings(vm, RIO_CMD_OP)[0];
  rio_error refusal = RIO_E_NONE;
  for (int i = 0; i < model->digital_outputs && !keeps_outputs; i++)
    restore_output(vm, RIO_DO, i, RIO_NUM(rioS_has_bit(burned, i)), &refusal);
  for (int i = 0; i < model->analog_outputs && !keeps_outputs; i++)
    restore_output(vm, RIO_AO, i, 0, &refusal);
  rio_error error = rioC_is_dmc(model) ? RIO_E_NONE : rioS_refresh_pwm(vm);
  return error ? error : refusal;
}

rio_address rioS_power_up_address(const rio_vm *vm) {
  const rio_program *program = rioV_program_of(vm);
  bool is_damaged = rioS_state_of(vm)->damage && rioV_has_routine(program, RIO_ROUTINE_AUTOERR);
  return program->routines[is_damaged ? RIO_ROUTINE_AUTOERR : RIO_ROUTINE_AUTO];
}

/* Damaged flash is no failure of the reset, which loads what is sound. */
static bool has_happened(rio_status status) {
  return status == RIO_OK || status == RIO_FLASH_DAMAGED;
}

static void forget_everything(rio_vm *vm) {
  RIO_EACH_HANDLE (vm, port) {
    if (port->peer.outgoing) rioS_close_handle(vm, port);
  }
  set_factory_state(vm);
  /* A quadrature encoder counts from wherever it is. */
  for (int i = 0; i < RIO_ENCODERS && rioC_has(rioV_model_of(vm), RIO_HAS_QUAD); i++)
    rioS_state_of(vm)->origins[i] = (uint32_t)rioS_pins_of(vm)->inputs.counts[i];
}

static void start_up(rio_vm *vm) {
  rioM_start_up(vm);
  rioS_schedule_loops(vm);
  rioS_restart_heartbeat(vm);
  if (rioC_has(rioV_model_of(vm), RIO_HAS_ENCODERS)) rioS_note_encoder_change(vm);
  rioV_emit_event(vm, &(rio_event){.kind = RIO_EVENT_RESET});
  rioV_emit_event(vm, &(rio_event){.kind = RIO_EVENT_PROGRAM});
  rio_address start = rioS_power_up_address(vm);
  if (start != RIO_NO_ADDRESS) rioV_start_thread(vm, 0, start, false);
}

/* Flash is tried first, so that a controller whose flash cannot be read is left as it was. If the
 * back end refuses an output the reset is still done, and `*refusal` says so. */
static rio_status reset(rio_vm *vm, bool from_flash, bool keeps_outputs, rio_error *refusal) {
  rio_status status = from_flash ? rioS_check_flash(vm) : RIO_OK;
  if (status == RIO_OK) status = rioV_install(vm, &(rio_source)RIO_SOURCE_INIT("", "", 0), true);
  if (status != RIO_OK) return status;
  forget_everything(vm);
  if (from_flash) status = rioS_load_flash(vm);
  rioS_lease_address(vm);
  rioS_refresh_image(vm);
  *refusal = restore_outputs(vm, keeps_outputs);
  /* What the old program had asked for, and the reset has undone, need not reach the device. */
  rioS_drop_superseded_writes(vm);
  start_up(vm);
  return status;
}

/* The first power-up with a back end finds a device that is already at work, and leaves its outputs
 * as they are. */
rio_status rioS_lose_power(rio_vm *vm) {
  rio_board *board = rioV_board_of(vm);
  rio_error refusal = RIO_E_NONE;
  rio_status status = reset(vm, true, rioV_is_new(vm) && rioV_has_backend(vm), &refusal);
  if (!has_happened(status)) return status;
  RIO_EACH_HANDLE (vm, port) rioS_close_handle(vm, port);
  rioS_abandon_port(vm, board->console);
  rioS_abandon_port(vm, board->serial);
  if (!rioC_has(rioV_model_of(vm), RIO_HAS_CALENDAR))
    board->clock = (rio_clock){.set_at = rioV_clock_now(vm)};
  if (refusal)
    rioS_report_unowned(vm, refusal, "the back end did not take every output at power-up");
  return status;
}

/* A reset frees the slots that its own command runs on, and so waits until that has ended. */
rio_error rioS_do_reset(rio_call *call) {
  rio_vm *vm = call->vm;
  RIO_ASSERT(rioV_board_of(vm)->asker);
  rio_error error = call->id == RIO_CMD_MASTER_RESET ? rioS_erase_flash(vm) : RIO_E_NONE;
  if (error) return error;
  rioV_board_of(vm)->reset = call->values[0] < 0 ? RIO_RESET_TO_FACTORY : RIO_RESET_FROM_FLASH;
  if (call->id == RIO_CMD_MASTER_RESET) rioV_board_of(vm)->reset = RIO_RESET_AFTER_ERASING;
  return RIO_E_NONE;
}

/* The manual has every connection lost, yet a known client goes on with the one that it used. That
 * cannot be if the unit has lost its address. */
static void close_connections(rio_vm *vm, const rio_port *asker, bool has_lost_address) {
  RIO_EACH_HANDLE (vm, port) {
    if (port != asker)
      rioS_close_handle(vm, port);
    else if (has_lost_address || !rioS_admits(vm, &port->peer))
      rioS_cut_off_asker(port);
  }
}

rio_error rioS_finish_reset(rio_vm *vm, rio_port *asker) {
  rio_board *board = rioV_board_of(vm);
  rio_error refusal = RIO_E_NONE;
  uint32_t old_address = rioS_own_address(vm);
  bool is_master = board->reset == RIO_RESET_AFTER_ERASING;
  rio_status status = reset(vm, board->reset != RIO_RESET_TO_FACTORY, false, &refusal);
  board->reset = RIO_NO_RESET;
  if (status == RIO_NO_MEMORY) return rioV_fail_memory(vm);
  if (!has_happened(status)) return rioV_fail(vm, RIO_E_CHECKSUM, "%s", rio_status_text(status));
  close_connections(vm, asker, is_master || rioS_own_address(vm) != old_address);
  if (refusal) return refusal;
  rioS_reply_with(vm, asker, "\r\n", 2);
  return rioS_await_backlog(vm, &asker->task) ? RIO_E_WAIT : RIO_E_NONE;
}
