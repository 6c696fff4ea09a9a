/* Data entry on the serial port: IN, and CI with its P1 operands. */
#include "stdlib/board.h"

#include <string.h>

enum { LONGEST_ENTRY = 80 };
enum { ON_LINE = 1, ON_CHARACTER };                   /* CI's first field */
enum { NOTHING, PART_OF_A_LINE, A_STRING, A_NUMBER }; /* P1CD */

/* Where IN stores, as the two terms of its trippoint. */
typedef struct destination {
  rio_name name;
  uint32_t index;      /* of the element */
  uint16_t characters; /* of text, or 0 for a number */
  uint16_t is_element;
} destination;

_Static_assert(sizeof(destination) == sizeof((rio_trippoint){0}.terms), "it fills the terms");

static rio_error find_destination(const rio_call *call, destination *to) {
  const rio_symbols *symbols = rioV_symbols_of(call->vm);
  const rio_instruction *place = rioV_argument_at(call, 1), *formatter = rioV_argument_at(call, 2);
  if (formatter && rioK_format_of(formatter).style == RIO_STYLE_STRING)
    to->characters = rioK_format_of(formatter).width;
  if (rioK_kind_of(place) == RIO_ARG_VARIABLE) {
    to->name = rioV_slot_name(symbols, place->a);
    return RIO_E_NONE;
  }
  rio_word *element;
  to->name = rioV_array_name(symbols, place->b);
  to->index = (uint32_t)rioC_whole(rioV_value_of(call, place));
  to->is_element = true;
  return rioV_find_element(call->vm, place->b, rioV_value_of(call, place), &element);
}

rio_error rioS_do_input(rio_call *call) {
  rio_vm *vm = call->vm;
  if (call->thread->index != 0)
    return rioV_fail(vm, RIO_E_IN_THREAD, "this is thread %d", call->thread->index);
  destination to = {0};
  rio_error error = find_destination(call, &to);
  if (error) return error;
  const rio_instruction *prompt = rioV_argument_at(call, 0);
  rioS_route(vm, RIO_PORT_SERIAL);
  if (prompt) rioS_say_text(vm, rioV_text_of(call, prompt), strlen(rioV_text_of(call, prompt)));
  rioS_end_output(vm);
  rio_trippoint trippoint = {.kind = RIO_WAIT_ENTRY, .wakes = RIO_FOREVER};
  memcpy(trippoint.terms, &to, sizeof to);
  rioV_wait_for(vm, trippoint);
  return RIO_E_NONE;
}

/* The program names the destination, so it is known even if it has since been freed. */
static rio_error store(rio_vm *vm, const destination *to, rio_num value) {
  const rio_symbols *symbols = rioV_symbols_of(vm);
  if (!to->is_element) return rioV_write_variable(vm, rioV_find_variable(symbols, to->name), value);
  rio_word *element = NULL;
  rio_error error =
      rioV_find_element(vm, rioV_find_array(symbols, to->name), RIO_NUM(to->index), &element);
  if (element) *element = rioV_word_of(value);
  return error;
}

/* An empty entry leaves the destination as it was. */
static rio_error store_entry(rio_vm *vm, const rio_port *port, const destination *to) {
  if (port->length == 0) return RIO_E_NONE;
  if (to->characters) {
    size_t length = port->length < to->characters ? port->length : to->characters;
    return store(vm, to, rioC_from_string(port->line, length));
  }
  rio_result read = rioC_read_number(port->line, port->length);
  if (!read.error) return store(vm, to, read.value);
  return rioV_fail(vm, RIO_E_NOT_A_NUMBER, "the entry `%s` is not a number", port->line);
}

static void finish_input(rio_vm *vm, rio_port *port) {
  destination to;
  memcpy(&to, rioV_thread_of(vm, 0)->trippoint.terms, sizeof to);
  rio_error error = store_entry(vm, port, &to);
  rioS_clear_line(port);
  rioV_wake(vm, 0, error);
}

/* What had been typed is dropped, and so is a line end that comes next. */
static void cancel_input(rio_vm *vm, rio_port *port) {
  rioS_clear_line(port);
  port->previous = '\\';
  finish_input(vm, port);
}

/* Under CI, each byte is the program's to read through the P1 operands. */
static void take_data(rio_vm *vm, rio_port *port, char byte) {
  rio_data_entry *entry = &rioS_state_of(vm)->entry;
  entry->character = rioC_from_string(&byte, 1);
  entry->status = PART_OF_A_LINE;
  if (byte == '\r') {
    rio_result read = rioC_read_number(port->line, port->length);
    entry->string = rioC_from_string(port->line, port->length);
    entry->status = read.error ? A_STRING : A_NUMBER;
    if (!read.error) entry->number = read.value;
    rioS_clear_line(port);
  } else {
    rioS_add_to_line(port, byte, LONGEST_ENTRY);
    if (port->is_too_long) rioV_errors(vm)->code = RIO_E_BUFFER_FULL;
  }
  bool is_due = entry->interrupt == ON_CHARACTER || (entry->interrupt == ON_LINE && byte == '\r');
  if (is_due && entry->is_armed && rioV_has_routine(rioV_program_of(vm), RIO_ROUTINE_COMINT) &&
      rioV_thread_of(vm, 0)->state != RIO_THREAD_STOPPED) {
    entry->is_armed = false;
    rioV_raise_routine(vm, RIO_ROUTINE_COMINT, true);
  }
}

bool rioS_take_entry(rio_vm *vm, rio_port *port, char byte) {
  if (rioV_thread_of(vm, 0)->trippoint.kind != RIO_WAIT_ENTRY) {
    if (rioS_state_of(vm)->entry.takes_data) take_data(vm, port, byte);
    return rioS_state_of(vm)->entry.takes_data;
  }
  if (byte == '\\')
    cancel_input(vm, port);
  else if (byte == '\r' || byte == '\n' || byte == ';')
    finish_input(vm, port);
  else
    rioS_add_to_line(port, byte, LONGEST_ENTRY);
  return true;
}

/* An IN that an interrupt has cut short may yet be resumed, so its entry must not be taken for a
 * command. */
bool rioS_entry_is_suspended(const rio_vm *vm) {
  const rio_thread *thread = rioV_thread_of(vm, 0);
  if (thread->state == RIO_THREAD_STOPPED || thread->trippoint.kind == RIO_WAIT_ENTRY) return false;
  for (int depth = 1; depth <= thread->depth; depth++)
    if (rioV_has_frame(thread, depth) && thread->frames[depth].trippoint.kind == RIO_WAIT_ENTRY)
      return true;
  return false;
}

rio_error rioS_do_communication_interrupt(rio_call *call) {
  rio_vm *vm = call->vm;
  rio_data_entry *entry = &rioS_state_of(vm)->entry;
  if (rioV_asked(call, 0)) rioS_answer(vm, RIO_NUM(entry->interrupt), 0);
  if (rioV_asked(call, 1)) rioS_answer(vm, RIO_NUM(entry->takes_data), 0);
  if (rioV_given(call, 1)) entry->takes_data = call->values[1] != 0;
  if (rioV_given(call, 0) && call->values[0] >= 0) {
    entry->interrupt = (int16_t)rioV_integer(call, 0);
    entry->is_armed = true;
  } else if (rioV_given(call, 0)) {
    entry->status = NOTHING;
    if (entry->takes_data && rioV_board_of(vm)->asker != rioV_board_of(vm)->serial)
      rioS_clear_line(rioV_board_of(vm)->serial);
  }
  return RIO_E_NONE;
}

rio_num rioS_read_entry(rio_vm *vm, rio_operand operand) {
  rio_data_entry *entry = &rioS_state_of(vm)->entry;
  if (operand.id == RIO_OP_P1CH) return entry->character;
  if (operand.id == RIO_OP_P1CD) return RIO_NUM(entry->takes_data ? entry->status : -1);
  /* Reading a whole line's value uses it up. */
  if (entry->status >= A_STRING && !rioV_is_evaluating(vm)) entry->status = NOTHING;
  return operand.id == RIO_OP_P1ST ? entry->string : entry->number;
}
