#include "vm/interpreter/fast/callouts.h"

#include "core/maths.h"
#include "vm/interpreter/fast/handlers.h"

#include <string.h>

rio_word rioV_calculate(unsigned function, rio_word argument) {
  if (!rioC_function_is_maths(function)) return RIO_WORD_UNSET;
  const rio_field *range = &rioC_function_row(function)->argument;
  rio_num x = rioV_number_of(argument);
  RIO_ASSERT(range->kind == RIO_FIELD_REAL);
  if (x < range->least || x > range->most) return RIO_WORD_UNSET;
  rio_result result = rioC_maths(function, x);
  return result.error || result.overflowed ? RIO_WORD_UNSET : rioV_word_of(result.value);
}

rio_word rioV_peek_operand(rio_vm *vm, rio_thread *thread, const rio_instruction *instruction,
                           int32_t fuel) {
  rio_num value = 0;
  rioV_charge_fuel(vm, fuel);
  vm->running.thread = thread;
  rio_error error = vm->library->operand(vm, rioK_operand_of(instruction), &value);
  return error ? RIO_WORD_UNSET : rioV_word_of(value);
}

rio_word rioV_peek_operand_of(rio_vm *vm, rio_thread *thread, const rio_instruction *instruction,
                              int32_t fuel) {
  rio_operand operand = rioK_unindexed_operand(instruction);
  int32_t index = rioC_whole(rioV_number_of(rioV_slots(vm)[instruction->a]));
  if (!rioC_index_operand(rioV_model_of(vm), &operand, index)) return RIO_WORD_UNSET;
  uint32_t packed = rioK_packed_operand(operand);
  const rio_instruction plain = {.a = (uint16_t)packed, .b = (uint16_t)(packed >> 16)};
  if (rioC_is_motion_operand(operand)) return rioV_peek_reading(vm, thread, &plain, fuel);
  return rioV_peek_operand(vm, thread, &plain, fuel);
}

void rioV_find_ticks(rio_vm *vm) {
  vm->cache.ticks_seen++;
  if (vm->cache.ticks_seen == 0) memset(vm->cache.readings, 0, sizeof vm->cache.readings);
  vm->cache.ticks = rioV_word_of(rioV_ticks(vm));
  vm->cache.ticks_change = vm->library->tick_time(vm, vm->machine.now, 1);
}

bool rioV_take_shortcut(rio_vm *vm, const rio_instruction *command) {
  rio_num values[RIO_MOST_FIELDS];
  const rio_word *slots = rioV_slots(vm);
  RIO_ASSERT(command->b > 0 && command->b <= RIO_MOST_FIELDS);
  for (int i = 0; i < command->b; i++) values[i] = rioV_number_of(slots[command[1 + i].a]);
  return vm->library->shortcuts[command->a].take(vm, values, command->b);
}

/* The opcodes whose handlers need only the slots and the arrays. */
/* clang-format off */
#define SELF_CONTAINED(X) \
  X(MOVE) X(ADD) X(SUB) X(MUL) X(DIV) X(MOD) X(AND) X(OR) X(LT) X(LE) X(EQ) X(NE) X(RSUB) \
  X(DIVK) X(MODK) X(IDIVK) X(XOR) X(INT) X(FRAC) X(RND) X(ABS) X(COM) X(GET) X(LENGTH) X(PUT) \
  X(FUNCTION)
/* clang-format on */

bool rioV_may_write_monitored(rio_opcode op) {
#define BIT(name) | UINT64_C(1) << RIO_DO_##name
  return (0 SELF_CONTAINED(BIT)) >> op & 1;
}

// NOLINTNEXTLINE(readability-function-*): a handler for each opcode
rio_writing rioV_write_monitored(rio_vm *vm, const rio_instruction *ip) {
  rio_word *const slots = rioV_slots(vm);
  const rio_array *const arrays = vm->cache.arrays;
  size_t index;
  bool is_element = rioK_opcode_of(ip) == RIO_DO_PUT;
  rio_word before = is_element ? RIO_WORD_UNSET : slots[ip->c], accumulator = 0;
  switch (rioK_opcode_of(ip)) {
#define CASE(name)                                                                                 \
  case RIO_DO_##name: DO_##name(FROM_S); break;
    SELF_CONTAINED(CASE)
  default: goto reference;
  }
  return accumulator == before ? RIO_WRITTEN_SAME : RIO_WRITTEN_NEW;

reference:
  return RIO_NOT_WRITTEN;
}
