/* Digital inputs and outputs. */
#include "stdlib/board.h"

uint64_t rioS_output_bits(const rio_vm *vm, int first, int count) {
  const rio_symbols *symbols = rioV_symbols_of(vm);
  uint64_t bits = 0;
  for (int i = 0; i < count && first + i < RIO_MAX_DIGITAL; i++)
    bits |= (uint64_t)rioC_whole(rioV_slot_value(symbols, rioV_point_slot(RIO_DO, first + i))) << i;
  return bits;
}

/* An output that is not there cannot be set, but clearing it with its neighbours asks nothing. One
 * that fails does not hold up the rest, which may be on their way off. */
rio_error rioS_set_outputs(rio_vm *vm, int first, int count, uint64_t bits) {
  int available = rioV_model_of(vm)->digital_outputs - first;
  if (count > available) count = available;
  if (rioV_put_unheard_outputs(vm, first, count, bits)) return RIO_E_NONE;
  rio_error last = RIO_E_NONE;
  for (int i = 0; i < count; i++) {
    bool on = rioS_has_bit(bits, i);
    if (!on && rioS_is_missing(vm, RIO_DO, first + i)) continue;
    rio_error error = rioS_set_output(vm, RIO_DO, first + i, RIO_NUM(on));
    if (error) last = error;
  }
  return last;
}

rio_error rioS_write_output(rio_vm *vm, int32_t number, bool on) {
  if (number >= RIO_MODBUS_HANDLE) return rioS_write_modbus_point(vm, RIO_DO, number, RIO_NUM(on));
  return rioS_set_output(vm, RIO_DO, number - rioV_model_of(vm)->first_point, RIO_NUM(on));
}

rio_num rioS_read_output_bank(rio_vm *vm, rio_operand operand) {
  int width = rioC_output_bank(rioV_model_of(vm));
  return RIO_NUM((int64_t)rioS_output_bits(vm, rioS_digit(operand) * width, width));
}

rio_error rioS_do_output_port(rio_call *call) {
  rio_vm *vm = call->vm;
  int width = rioC_output_bank(rioV_model_of(vm));
  rio_error error = RIO_E_NONE;
  for (int bank = 0; call->given >> bank; bank++) {
    if (!rioV_given(call, bank)) continue;
    rio_error failure =
        rioS_set_outputs(vm, bank * width, width, (uint64_t)rioV_integer(call, bank));
    if (failure) error = failure;
  }
  for (int bank = 0; call->asked >> bank && !error; bank++)
    if (rioV_asked(call, bank))
      rioS_answer_byte(vm, (unsigned)rioS_output_bits(vm, bank * width, width));
  return error;
}

bool rioS_try_output_port(rio_vm *vm, const rio_num *values, int count) {
  int width = rioC_output_bank(rioV_model_of(vm)), outputs = rioV_model_of(vm)->digital_outputs;
  uint64_t bits = 0;
  if ((count - 1) * width >= outputs) return false;
  for (int bank = 0; bank < count; bank++) {
    if (values[bank] < 0 || values[bank] >= RIO_NUM(1 << width)) return false;
    bits |= (uint64_t)rioC_whole(values[bank]) << bank * width;
  }
  return rioV_put_unheard_outputs(vm, 0, count * width < outputs ? count * width : outputs, bits);
}

rio_error rioS_do_tell_inputs(rio_call *call) {
  rio_num bank;
  rio_error error =
      rioV_read_slot(call->vm, RIO_SLOT_INPUT_BANK + (unsigned)rioV_integer(call, 0), &bank);
  if (!error) rioS_answer_byte(call->vm, (unsigned)rioC_whole(bank));
  return error;
}

rio_error rioS_do_polarity(rio_call *call) {
  rio_error error = rioS_do_setting(call);
  rioS_refresh_image(call->vm);
  return error;
}
