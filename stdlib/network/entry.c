/* Data entry on the serial port: IN, and CI with its P1 operands. */
#include "stdlib/board.h"
#include "vm/interpreter/reference.h"

#include <string.h>

enum { LONGEST_ENTRY = 80 };
enum { ON_LINE = 1, ON_CHARACTER };                   /* CI's first field */
enum { NOTHING, PART_OF_A_LINE, A_STRING, A_NUMBER }; /* P1CD */

static rio_error find_destination(rio_call *call, rio_trippoint *trippoint) {
  const rio_cell *place = rio_argument_at(call, 1), *formatter = rio_argument_at(call, 2);
  if (formatter && rio_format_of(formatter).style == RIO_STYLE_STRING)
    trippoint->characters = rio_format_of(formatter).width;
  trippoint->slot = place->a;
  if (rio_kind_of(place) == RIO_ARG_VARIABLE) return RIO_E_NONE;
  rio_word *element;
  trippoint->array = place->b;
  trippoint->index = (uint32_t)rio_whole(rio_slot_value(call->vm, place->a));
  return rio_find_element(call->vm, place->b, rio_slot_value(call->vm, place->a), &element);
}

rio_error rio_do_input(rio_call *call) {
  rio_vm *vm = call->vm;
  rio_trippoint trippoint = {.kind = RIO_WAIT_ENTRY, .cell = call->cell, .wakes = RIO_FOREVER};
  if (call->thread->index != 0)
    return rio_fail(vm, RIO_E_IN_THREAD, "this is thread %d", call->thread->index);
  rio_error error = find_destination(call, &trippoint);
  if (error) return error;
  const rio_cell *prompt = rio_argument_at(call, 0);
  rio_route(vm, RIO_PORT_SERIAL);
  if (prompt) rio_say_text(vm, rio_text_of(call, prompt), strlen(rio_text_of(call, prompt)));
  rio_end_output(vm);
  rio_wait_for(vm, call->thread, trippoint);
  return RIO_E_NONE;
}

static rio_error store_entry(rio_vm *vm, const rio_port *port, const rio_trippoint *trippoint) {
  rio_result read = rio_read_number(port->line, port->length);
  size_t length = port->length < trippoint->characters ? port->length : trippoint->characters;
  if (port->length == 0 || strcmp(port->line, "\\") == 0) return RIO_E_NONE;
  if (trippoint->characters) read = (rio_result){.value = rio_from_string(port->line, length)};
  if (read.error)
    return rio_fail(vm, RIO_E_NOT_A_NUMBER, "the entry `%s` is not a number", port->line);
  if (!trippoint->array) return rio_write_variable(vm, trippoint->slot, read.value);
  rio_word *element = NULL;
  rio_error error = rio_find_element(vm, trippoint->array, RIO_NUM(trippoint->index), &element);
  if (element) *element = rio_word_of(read.value);
  return error;
}

static void finish_input(rio_vm *vm, rio_port *port) {
  rio_thread *thread = &vm->threads[0];
  rio_trippoint trippoint = thread->trippoint;
  rio_error error = store_entry(vm, port, &trippoint);
  rio_clear_line(port);
  if (!error) {
    rio_wake(vm, thread);
    return;
  }
  thread->trippoint.kind = RIO_WAIT_NONE;
  vm->thread = thread;
  rio_raise(vm, trippoint.cell, error);
  vm->thread = NULL;
}

static void take_data(rio_vm *vm, rio_port *port, char byte) {
  rio_entry *entry = &vm->board->state.entry;
  entry->character = rio_from_string(&byte, 1);
  entry->status = PART_OF_A_LINE;
  if (byte == '\r') {
    rio_result read = rio_read_number(port->line, port->length);
    entry->string = rio_from_string(port->line, port->length);
    entry->status = read.error ? A_STRING : A_NUMBER;
    if (!read.error) entry->number = read.value;
    rio_clear_line(port);
  } else {
    rio_add_to_line(port, byte, LONGEST_ENTRY);
    if (port->is_too_long) vm->error.code = RIO_E_BUFFER_FULL;
  }
  bool is_due = entry->interrupt == ON_CHARACTER || (entry->interrupt == ON_LINE && byte == '\r');
  if (is_due && vm->comint_armed && vm->program.routines[RIO_COMINT] &&
      vm->threads[0].state != RIO_THREAD_STOPPED) {
    vm->comint_armed = false;
    vm->pending |= 1U << RIO_COMINT;
  }
  rio_disturb(vm);
}

bool rio_take_entry(rio_vm *vm, rio_port *port, char byte) {
  if (vm->threads[0].trippoint.kind != RIO_WAIT_ENTRY) {
    if (vm->board->state.entry.takes_data) take_data(vm, port, byte);
    return vm->board->state.entry.takes_data;
  }
  if (byte == '\r' || byte == '\n' || byte == ';')
    finish_input(vm, port);
  else
    rio_add_to_line(port, byte, LONGEST_ENTRY);
  return true;
}

/* An IN that an interrupt has cut short may yet be resumed, so its entry must not be taken for a
 * command. */
bool rio_entry_is_suspended(const rio_vm *vm) {
  const rio_thread *thread = &vm->threads[0];
  if (thread->state == RIO_THREAD_STOPPED || thread->trippoint.kind == RIO_WAIT_ENTRY) return false;
  for (int depth = 1; depth <= thread->depth; depth++)
    if (!thread->returns[depth] && thread->frames[depth].trippoint.kind == RIO_WAIT_ENTRY)
      return true;
  return false;
}

rio_error rio_do_communication_interrupt(rio_call *call) {
  rio_vm *vm = call->vm;
  rio_entry *entry = &vm->board->state.entry;
  if (rio_asked(call, 0)) rio_answer(vm, RIO_NUM(entry->interrupt), 0);
  if (rio_asked(call, 1)) rio_answer(vm, RIO_NUM(entry->takes_data), 0);
  if (rio_given(call, 1)) entry->takes_data = call->values[1] != 0;
  if (rio_given(call, 0) && call->values[0] >= 0) {
    entry->interrupt = rio_integer(call, 0);
    vm->comint_armed = true;
  } else if (rio_given(call, 0)) {
    entry->status = NOTHING;
    if (entry->takes_data && vm->board->asker != vm->board->serial)
      rio_clear_line(vm->board->serial);
  }
  return RIO_E_NONE;
}

rio_num rio_read_entry(rio_vm *vm, rio_operand operand) {
  rio_entry *entry = &vm->board->state.entry;
  if (operand.id == RIO_OP_P1CH) return entry->character;
  if (operand.id == RIO_OP_P1CD) return RIO_NUM(entry->takes_data ? entry->status : -1);
  if (entry->status >= A_STRING && !vm->is_evaluating) {
    entry->status = NOTHING;
    vm->polling.effects++;
  }
  return operand.id == RIO_OP_P1ST ? entry->string : entry->number;
}
