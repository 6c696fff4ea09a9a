#include "vm/interpreter/reference.h"

#include "vm/call.h"
#include "vm/fault.h"

#include <string.h>

static rio_error produce(rio_vm *vm, const rio_cell *cell, rio_result result) {
  rio_error error = RIO_E_NONE;
  if (cell->c < RIO_FIXED_SLOTS)
    vm->symbols.slots.items[cell->c] = rio_word_of(result.value);
  else
    error = rio_write_variable(vm, cell->c, result.value);
  vm->accumulator = rio_word_of(result.value);
  if (result.overflowed) rio_warn_overflow(vm, cell);
  return error;
}

static rio_error produce_value(rio_vm *vm, const rio_cell *cell, rio_num value) {
  return produce(vm, cell, (rio_result){.value = value});
}

static rio_error operate(rio_vm *vm, const rio_cell *cell) {
  static const uint8_t OPERATORS[] = {
      [RIO_DO_ADD] = RIO_ADD,  [RIO_DO_SUB] = RIO_SUB, [RIO_DO_MUL] = RIO_MUL,
      [RIO_DO_DIV] = RIO_DIV,  [RIO_DO_MOD] = RIO_MOD, [RIO_DO_AND] = RIO_AND,
      [RIO_DO_OR] = RIO_OR,    [RIO_DO_LT] = RIO_LT,   [RIO_DO_LE] = RIO_LE,
      [RIO_DO_EQ] = RIO_EQ,    [RIO_DO_NE] = RIO_NE,   [RIO_DO_RSUB] = RIO_SUB,
      [RIO_DO_DIVK] = RIO_DIV, [RIO_DO_MODK] = RIO_MOD};
  rio_operator op = OPERATORS[rio_opcode_of(cell)];
  rio_num a = rio_slot_value(vm, cell->a), b = rio_slot_value(vm, cell->b);
  rio_result result =
      rio_opcode_of(cell) == RIO_DO_RSUB ? rio_apply(op, b, a) : rio_apply(op, a, b);
  return result.error ? rio_fail_operator(vm, op) : produce(vm, cell, result);
}

static rio_error operate_in_one(rio_vm *vm, const rio_cell *cell) {
  rio_num a = rio_slot_value(vm, cell->a), b = rio_slot_value(vm, cell->b);
  return produce_value(vm, cell, rio_opcode_of(cell) == RIO_DO_XOR ? a ^ b : RIO_NUM(a / b));
}

static rio_error call_function(rio_vm *vm, const rio_cell *cell, unsigned id) {
  rio_result result;
  rio_error error = rio_call_function(vm, id, rio_slot_value(vm, cell->a), &result);
  return error ? error : produce(vm, cell, result);
}

static rio_error read_operand(rio_vm *vm, const rio_cell *cell) {
  rio_num value = 0;
  rio_error error = vm->library->operand(vm, rio_operand_of(cell), &value);
  return error ? error : produce_value(vm, cell, value);
}

static rio_error get(rio_vm *vm, const rio_cell *cell, uint32_t array) {
  rio_num value = 0;
  rio_error error = rio_read_element(vm, array, rio_slot_value(vm, cell->a), &value);
  return error ? error : produce_value(vm, cell, value);
}

static rio_error put(rio_vm *vm, const rio_cell *cell, uint32_t array) {
  rio_word *element = NULL, value = rio_word_of(rio_slot_value(vm, cell->a));
  rio_error error = rio_find_element(vm, array, rio_slot_value(vm, cell->b), &element);
  if (!element) return error;
  vm->polling.effects += *element != value;
  *element = value;
  return RIO_E_NONE;
}

static rio_error output(rio_vm *vm, const rio_cell *cell) {
  const rio_field *field = rio_command_row_of(RIO_CMD_SB)->fields;
  rio_num number = rio_slot_value(vm, cell->b);
  if (!rio_field_accepts(rio_model_of(vm), field, &number))
    return rio_fail_field(vm, field, number);
  return vm->library->write_output(vm, rio_whole(number), rio_slot_value(vm, cell->a) != 0);
}

static rio_error choose_axis(rio_vm *vm, const rio_cell *cell) {
  static const char AXES[] = "ABCDEFGHSTNMXYZW";
  enum { NUMBERED = 12 };
  rio_num value = rio_slot_value(vm, cell->a);
  for (int i = 0; AXES[i]; i++)
    if (value == rio_from_string(&AXES[i], 1) || (i < NUMBERED && rio_whole(value) == i))
      return produce_value(vm, cell, RIO_NUM(i % NUMBERED));
  return rio_fail(vm, RIO_E_RANGE, "an axis variable takes an axis's letter, or 0 to 11");
}

/* The terminal has no level of its own, and sees that of thread 0. */
static rio_local *find_local(const rio_vm *vm, unsigned index) {
  const rio_thread *thread = vm->thread ? vm->thread : &vm->threads[0];
  rio_local *local = &rio_locals(vm, thread, thread->depth)[index];
  return local->local ? &vm->locals[local->local - 1] : local;
}

static rio_error get_local(rio_vm *vm, const rio_cell *cell) {
  const rio_local *local = find_local(vm, cell->b);
  rio_num value = rio_number_of(local->value);
  rio_error error = local->variable ? rio_read_slot(vm, local->variable, &value) : RIO_E_NONE;
  return error ? error : produce_value(vm, cell, value);
}

static rio_error put_local(rio_vm *vm, const rio_cell *cell) {
  rio_local *local = find_local(vm, cell->c);
  rio_num value = rio_slot_value(vm, cell->a);
  vm->polling.effects++;
  if (local->variable) return rio_write_variable(vm, local->variable, value);
  local->value = rio_word_of(value);
  return RIO_E_NONE;
}

static rio_error use_passed(rio_vm *vm, const rio_cell *cell) {
  bool is_get = rio_opcode_of(cell) == RIO_DO_GET_PASSED;
  unsigned index = is_get ? cell->b : cell->c;
  uint32_t array = rio_find_array(&vm->symbols, find_local(vm, index)->array);
  if (array == RIO_ABSENT)
    return rio_fail(vm, RIO_E_FUNCTION, "`^%c` was not passed the name of an array", 'a' + index);
  return is_get ? get(vm, cell, array) : put(vm, cell, array);
}

static rio_error raise_stored(rio_vm *vm, const char *text) {
  rio_stored_fault stored;
  memcpy(&stored, text, sizeof stored);
  return rio_fail_finding(
      vm, &(rio_finding){stored.rule, stored.code, stored.span, text + sizeof stored, NULL});
}

static rio_error jump_if(rio_vm *vm, const rio_cell *cell, const rio_cell **ip) {
  rio_operator op = RIO_LT + rio_opcode_of(cell) - RIO_DO_JLT;
  if (rio_apply(op, rio_slot_value(vm, cell->a), rio_slot_value(vm, cell->b)).value)
    *ip = rio_landing(cell, rio_near_target(cell));
  return RIO_E_NONE;
}

static rio_error go_to_line(rio_vm *vm, const rio_cell *cell, const rio_cell **ip) {
  const rio_field *field = rio_command_row_of(RIO_CMD_JP)->fields;
  rio_num line = rio_slot_value(vm, cell->a);
  const rio_cell *target = NULL;
  if (!rio_field_accepts(rio_model_of(vm), field, &line)) return rio_fail_field(vm, field, line);
  rio_error error = rio_find_line(vm, rio_whole(line), &target);
  if (error) return error;
  if (rio_opcode_of(cell) == RIO_DO_GOSUB) return rio_push_call(vm, vm->thread, target);
  *ip = target;
  return RIO_E_NONE;
}

rio_error rio_perform(rio_vm *vm, const rio_cell **ip, const char *texts) {
  const rio_cell *cell = (*ip)++;
  switch (rio_opcode_of(cell)) {
  case RIO_DO_NOP: return RIO_E_NONE;
  case RIO_DO_MOVE: return produce_value(vm, cell, rio_slot_value(vm, cell->a));
  case RIO_DO_LITERAL: ++*ip; return produce_value(vm, cell, rio_literal(cell));
  case RIO_DO_IDIVK:
  case RIO_DO_XOR: return operate_in_one(vm, cell);
  case RIO_DO_INT: return call_function(vm, cell, RIO_FN_INT);
  case RIO_DO_FRAC: return call_function(vm, cell, RIO_FN_FRAC);
  case RIO_DO_RND: return call_function(vm, cell, RIO_FN_RND);
  case RIO_DO_ABS: return call_function(vm, cell, RIO_FN_ABS);
  case RIO_DO_COM: return call_function(vm, cell, RIO_FN_COM);
  case RIO_DO_FUNCTION: return call_function(vm, cell, cell->b);
  case RIO_DO_OPERAND: return read_operand(vm, cell);
  case RIO_DO_GET: return get(vm, cell, cell->b);
  case RIO_DO_PUT: return put(vm, cell, cell->c);
  case RIO_DO_OUTPUT: return output(vm, cell);
  case RIO_DO_AXIS: return choose_axis(vm, cell);
  case RIO_DO_GET_LOCAL: return get_local(vm, cell);
  case RIO_DO_PUT_LOCAL: return put_local(vm, cell);
  case RIO_DO_GET_PASSED:
  case RIO_DO_PUT_PASSED: return use_passed(vm, cell);
  case RIO_DO_JLT:
  case RIO_DO_JGT:
  case RIO_DO_JLE:
  case RIO_DO_JGE:
  case RIO_DO_JEQ:
  case RIO_DO_JNE: return jump_if(vm, cell, ip);
  case RIO_DO_JUMP: *ip = rio_landing(cell, rio_far_target(cell)); return RIO_E_NONE;
  case RIO_DO_CALL: return rio_push_call(vm, vm->thread, rio_landing(cell, rio_far_target(cell)));
  case RIO_DO_GOTO:
  case RIO_DO_GOSUB: return go_to_line(vm, cell, ip);
  case RIO_DO_RETURN: rio_return(vm, vm->thread, false, false); return RIO_E_NONE;
  case RIO_DO_END: rio_stop_thread(vm, vm->thread); return RIO_E_NONE;
  case RIO_DO_COMMAND: *ip += cell->b; return rio_run_command(vm, cell, texts);
  case RIO_DO_RAISE: return raise_stored(vm, texts + rio_wide(cell));
  default: return operate(vm, cell);
  }
}

bool rio_advance(rio_vm *vm) {
  const rio_cell *cell = vm->cell = vm->thread->ip;
  rio_error error = rio_perform(vm, &vm->thread->ip, vm->program.code.texts.items);
  if (error) rio_raise(vm, cell, error);
  return !error;
}
