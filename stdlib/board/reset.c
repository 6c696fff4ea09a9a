/* Making the board, and restarting it. */
#include "stdlib/board.h"

#include <string.h>

static rio_port *new_port(rio_vm *vm, int number) {
  rio_port *port = rio_alloc(&vm->heap, sizeof *port);
  if (port) port->number = number;
  return port;
}

static void free_port(rio_vm *vm, rio_port *port) {
  if (!port) return;
  RIO_CLEAR(&vm->heap, &port->reply);
  RIO_CLEAR(&vm->heap, &port->transfer.text);
  rio_release(&vm->heap, port);
}

static void set_factory_state(rio_vm *vm) {
  rio_state *state = &vm->board->state;
  memset(state, 0, sizeof *state);
  state->reset_at = vm->now;
  state->message_port = RIO_PORT_SERIAL;
  state->lost_handle = -1;
  rio_set_factory_settings(vm);
  rio_set_factory_ranges(vm);
  for (rio_timer timer = 0; timer < RIO_TIMER_PEERS; timer++) rio_set_timer(vm, timer, RIO_FOREVER);
  memset(&vm->symbols.slots.items[RIO_SLOT_AXIS], 0, RIO_LOCALS * sizeof(rio_word));
  vm->error = (rio_error_state){.thread = -1};
  vm->traced_threads = vm->pending = 0;
  vm->elements.touched = 0;
}

bool rio_board_new(rio_vm *vm) {
  rio_board *board = vm->board = rio_alloc(&vm->heap, sizeof *board);
  if (!board) return false;
  board->console = new_port(vm, RIO_PORT_CONSOLE);
  board->serial = new_port(vm, RIO_PORT_SERIAL);
  for (int i = 0; i < rio_model_of(vm)->handles; i++) board->handles[i] = new_port(vm, i);
  if (vm->heap.failed) return false;
  board->pins.levels = UINT64_MAX;
  board->pins.pwm[0][0] = board->pins.pwm[0][1] = RIO_NUM(-1);
  vm->timers[RIO_TIMER_PEERS] = RIO_FOREVER;
  set_factory_state(vm);
  rio_survey_backend(vm);
  rio_refresh_image(vm);
  return true;
}

void rio_board_free(rio_vm *vm) {
  rio_board *board = vm->board;
  if (!board) return;
  free_port(vm, board->console);
  free_port(vm, board->serial);
  for (int i = 0; i < RIO_MAX_HANDLES; i++) free_port(vm, board->handles[i]);
  RIO_CLEAR(&vm->heap, &board->flash);
  RIO_CLEAR(&vm->heap, &board->typed);
  rio_release(&vm->heap, board);
}

/* Only outputs that differ are written, so that starting up leaves a real device as it was. */
static void restore_outputs(rio_vm *vm, bool keeps_outputs) {
  const rio_model *model = rio_model_of(vm);
  uint64_t burned = (uint64_t)rio_settings(vm, RIO_CMD_OP)[0];
  for (int i = 0; i < model->digital_outputs && !keeps_outputs; i++)
    if (rio_get_output(vm, RIO_DO, i) != RIO_NUM((int)(burned >> i & 1)))
      rio_set_output(vm, RIO_DO, i, RIO_NUM((int)(burned >> i & 1)));
  for (int i = 0; i < model->analog_outputs && !keeps_outputs; i++)
    if (rio_get_output(vm, RIO_AO, i) != 0) rio_set_output(vm, RIO_AO, i, 0);
  if (!rio_is_dmc(model)) rio_refresh_pwm(vm);
}

const rio_cell *rio_power_up_cell(const rio_vm *vm) {
  const rio_labels *labels = &vm->program.labels;
  uint32_t line =
      vm->board->state.damage ? rio_label_line(labels, rio_name_of("AUTOERR")) : RIO_ABSENT;
  if (line == RIO_ABSENT) line = rio_label_line(labels, rio_name_of("AUTO"));
  return line == RIO_ABSENT ? NULL : rio_line_cell(&vm->program, line);
}

static rio_status reset(rio_vm *vm, bool from_flash, bool keeps_outputs) {
  rio_status status = from_flash ? rio_check_flash(vm) : RIO_OK;
  if (status == RIO_OK) status = rio_install(vm, &(rio_source)RIO_SOURCE_INIT("", "", 0), true);
  if (status != RIO_OK) return status;
  for (int i = 0; i < rio_model_of(vm)->handles; i++)
    if (vm->board->handles[i]->peer.outgoing) rio_close_handle(vm, vm->board->handles[i]);
  rio_free_variables(vm);
  rio_free_arrays(vm);
  set_factory_state(vm);
  for (int i = 0; i < RIO_ENCODERS && rio_has(rio_model_of(vm), RIO_HAS_QUAD); i++)
    vm->board->state.origins[i] = (uint32_t)vm->board->pins.counts[i];
  if (from_flash) status = rio_load_flash(vm);
  rio_refresh_image(vm);
  restore_outputs(vm, keeps_outputs);
  rio_schedule_loops(vm);
  rio_restart_heartbeat(vm);
  if (rio_has(rio_model_of(vm), RIO_HAS_ENCODERS)) rio_note_encoder_change(vm);
  rio_emit_event(vm, &(rio_event){.kind = RIO_EVENT_RESET});
  rio_emit_event(vm, &(rio_event){.kind = RIO_EVENT_PROGRAM});
  if (rio_power_up_cell(vm)) rio_start_thread(vm, &vm->threads[0], rio_power_up_cell(vm), false);
  return status;
}

rio_status rio_lose_power(rio_vm *vm) {
  rio_board *board = vm->board;
  bool is_first = vm->now == 0 && vm->commands == 0;
  rio_status status = reset(vm, true, is_first && vm->config.backend);
  if (status != RIO_OK && status != RIO_FLASH_DAMAGED) return status;
  for (int i = 0; i < rio_model_of(vm)->handles; i++) rio_close_handle(vm, board->handles[i]);
  for (int number = RIO_PORT_CONSOLE; number < 0; number++) {
    rio_end_transfer(vm, rio_port_at(vm, number));
    rio_port_at(vm, number)->is_waiting = false;
    rio_port_at(vm, number)->errand = (rio_errand){.count = 0};
  }
  if (!rio_has(rio_model_of(vm), RIO_HAS_CALENDAR)) board->clock = (rio_clock){.set_at = vm->now};
  return status;
}

rio_error rio_do_reset(rio_call *call) {
  rio_vm *vm = call->vm;
  rio_error error = call->id == RIO_CMD_MASTER_RESET ? rio_erase_flash(vm) : RIO_E_NONE;
  if (!error) vm->board->reset = call->values[0] < 0 ? RIO_RESET_TO_FACTORY : RIO_RESET_FROM_FLASH;
  return error;
}

rio_error rio_finish_reset(rio_vm *vm, rio_port *port) {
  rio_status status = reset(vm, vm->board->reset == RIO_RESET_FROM_FLASH, false);
  vm->board->reset = RIO_NO_RESET;
  if (status == RIO_NO_MEMORY) return rio_fail_memory(vm);
  if (status != RIO_OK && status != RIO_FLASH_DAMAGED)
    return rio_fail(vm, RIO_E_CHECKSUM, "%s", rio_status_text(status));
  /* The manual has every connection lost, yet a known client goes on with the one that it used. */
  for (int i = 0; i < rio_model_of(vm)->handles; i++)
    if (vm->board->handles[i] != port) rio_close_handle(vm, vm->board->handles[i]);
  rio_reply_with(vm, port, "\r\n", 2);
  return RIO_E_NONE;
}
