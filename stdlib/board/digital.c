/* Digital inputs and outputs. */
#include "stdlib/board.h"
#include "vm/interpreter/reference.h"

uint64_t rio_output_bits(const rio_vm *vm, int first, int count) {
  uint64_t bits = 0;
  for (int i = 0; i < count && first + i < RIO_MAX_DIGITAL; i++)
    bits |= (uint64_t)(vm->symbols.slots.items[RIO_SLOT_DO + first + i] >> 32) << i;
  return bits;
}

static void set_unheard(rio_vm *vm, int first, int count, uint64_t bits) {
  rio_word *outputs = &vm->symbols.slots.items[RIO_SLOT_DO + first], changes = 0;
  for (int i = 0; i < count; i++) {
    rio_word value = (rio_word)(bits >> i & 1) * RIO_WORD_ONE;
    changes |= outputs[i] ^ value;
    outputs[i] = value;
  }
  vm->polling.effects += changes != 0;
}

/* An output that is not there cannot be set, but clearing it with its neighbours asks nothing. */
rio_error rio_set_outputs(rio_vm *vm, int first, int count, uint64_t bits) {
  rio_error error = RIO_E_NONE;
  if (!vm->outputs_are_heard && (uint32_t)(first + count) <= vm->quick_outputs) {
    set_unheard(vm, first, count, bits);
    return error;
  }
  for (int i = first; i < first + count && i < rio_model_of(vm)->digital_outputs && !error;
       i++, bits >>= 1)
    if ((bits & 1) || !(vm->board->pins.missing[RIO_DO] >> i & 1))
      error = rio_set_output(vm, RIO_DO, i, bits & 1 ? RIO_NUM_ONE : 0);
  return error;
}

rio_error rio_write_output(rio_vm *vm, int32_t number, bool on) {
  if (number >= RIO_MODBUS_HANDLE) return rio_write_modbus_point(vm, RIO_DO, number, RIO_NUM(on));
  return rio_set_output(vm, RIO_DO, number - rio_model_of(vm)->first_point, RIO_NUM(on));
}

rio_num rio_read_output_bank(rio_vm *vm, rio_operand operand) {
  int width = rio_output_bank(rio_model_of(vm));
  return RIO_NUM((int64_t)rio_output_bits(vm, rio_digit(operand) * width, width));
}

rio_error rio_do_output_port(rio_call *call) {
  rio_vm *vm = call->vm;
  int width = rio_output_bank(rio_model_of(vm));
  rio_error error = RIO_E_NONE;
  call->is_pure = !call->asked;
  for (int bank = 0; call->given >> bank && !error; bank++)
    if (rio_given(call, bank))
      error = rio_set_outputs(vm, bank * width, width, (uint64_t)rio_integer(call, bank));
  for (int bank = 0; call->asked >> bank && !error; bank++)
    if (rio_asked(call, bank))
      rio_answer_byte(vm, (unsigned)rio_output_bits(vm, bank * width, width));
  return error;
}

rio_error rio_do_tell_inputs(rio_call *call) {
  rio_num bank;
  rio_error error =
      rio_read_slot(call->vm, RIO_SLOT_INPUT_BANK + (unsigned)rio_integer(call, 0), &bank);
  if (!error) rio_answer_byte(call->vm, (unsigned)rio_whole(bank));
  return error;
}

rio_error rio_do_polarity(rio_call *call) {
  rio_error error = rio_do_setting(call);
  rio_refresh_image(call->vm);
  return error;
}
