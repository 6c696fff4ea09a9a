/* What the handlers call for functions, operands and commands. These are out of line, to leave the
 * loop its registers. One that gives a word gives RIO_WORD_UNSET if the reference interpreter must
 * be asked instead. `fuel` is what is left once the present statement has been charged for. */
#ifndef RIO_VM_INTERPRETER_FAST_CALLOUTS_H
#define RIO_VM_INTERPRETER_FAST_CALLOUTS_H

#include "vm/vm.h"

/* Brings the clock up to date. */
RIO_INLINE void rioV_charge_fuel(rio_vm *vm, int32_t fuel) {
  int32_t spent = vm->cache.fuel - fuel;
  vm->machine.commands += (uint64_t)spent;
  vm->machine.now += spent * vm->host.command_time;
  vm->cache.fuel = fuel;
}

rio_word rioV_calculate(unsigned function, rio_word argument);

rio_word rioV_peek_operand(rio_vm *vm, rio_thread *thread, const rio_instruction *instruction,
                           int32_t fuel);
rio_word rioV_peek_operand_of(rio_vm *vm, rio_thread *thread, const rio_instruction *instruction,
                              int32_t fuel);

/* Works out what TIME reads, and until when, for the cache. */
void rioV_find_ticks(rio_vm *vm);

RIO_INLINE rio_word rioV_peek_ticks(rio_vm *vm, int32_t fuel) {
  rioV_charge_fuel(vm, fuel);
  if (RIO_UNLIKELY(vm->machine.now >= vm->cache.ticks_change)) rioV_find_ticks(vm);
  return vm->cache.ticks;
}

RIO_INLINE rio_word rioV_peek_reading(rio_vm *vm, rio_thread *thread,
                                      const rio_instruction *instruction, int32_t fuel) {
  rioV_peek_ticks(vm, fuel);
  uint64_t key = (uint64_t)vm->cache.ticks_seen << 32 | rioK_wide(instruction);
  rio_reading *reading = &vm->cache.readings[(instruction->a * 3U + instruction->b) % RIO_READINGS];
  if (RIO_UNLIKELY(reading->key != key))
    *reading = (rio_reading){key, rioV_peek_operand(vm, thread, instruction, fuel)};
  return reading->value;
}

/* False if the command's rio_shortcut declines it. */
bool rioV_take_shortcut(rio_vm *vm, const rio_instruction *command);

/* What has come of an instruction that writes what a monitor reads. */
typedef enum rio_writing { RIO_NOT_WRITTEN, RIO_WRITTEN_SAME, RIO_WRITTEN_NEW } rio_writing;

/* Runs it as its own handler would, if its opcode is one of those that this can. */
rio_writing rioV_write_monitored(rio_vm *vm, const rio_instruction *ip);
bool rioV_may_write_monitored(rio_opcode op);

#endif
