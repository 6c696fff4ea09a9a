/* Waiting for times and inputs, and arming input interrupts. */
#include "stdlib/board.h"

static rio_error wait_for(rio_call *call, rio_trippoint trippoint) {
  trippoint.cell = call->cell;
  rio_wait_for(call->vm, call->thread, trippoint);
  return RIO_E_NONE;
}

static rio_error wait_until(rio_call *call, rio_time wakes) {
  return wait_for(call, (rio_trippoint){.kind = RIO_WAIT_TIME, .wakes = wakes});
}

static rio_time span_of(const rio_call *call) {
  int64_t count = (int64_t)rio_magnitude(rio_integer(call, 0));
  return call->values[1] ? rio_samples(count) : count * RIO_MILLISECOND;
}

rio_error rio_do_wait(rio_call *call) { return wait_until(call, call->vm->now + span_of(call)); }

rio_error rio_do_at_time(rio_call *call) {
  rio_time *reference = &call->thread->reference;
  if (call->values[0] == 0) {
    *reference = call->vm->now;
    return RIO_E_NONE;
  }
  /* An interrupt can cut AT -n short again and again, and so push the reference far ahead. */
  rio_time wakes = *reference + span_of(call);
  if (call->values[0] < 0 && wakes < RIO_END_OF_TIME) *reference = wakes;
  return wait_until(call, wakes);
}

/* Reads a field such as 1&-2&3. */
static rio_error read_inputs(rio_call *call, int position, uint64_t *high, uint64_t *low) {
  const rio_model *model = rio_model_of(call->vm);
  rio_field field = *rio_command_field(call->row, position);
  field.most = rio_clamp(field.most, 0, RIO_NUM(model->first_point + model->digital_inputs - 1));
  RIO_EACH_ARGUMENT(call, argument) {
    if (rio_position_of(argument) != position) continue;
    rio_num value = rio_slot_value(call->vm, argument->a), number = (rio_num)rio_magnitude(value);
    if (!rio_field_accepts(model, &field, &number)) return rio_fail_field(call->vm, &field, number);
    int index = rio_whole(number) - model->first_point;
    if (call->vm->board->pins.missing[RIO_DI] >> index & 1)
      return rio_require_point(call->vm, RIO_DI, index);
    *(value < 0 || argument->b ? low : high) |= UINT64_C(1) << index;
  }
  return RIO_E_NONE;
}

rio_error rio_do_after_input(rio_call *call) {
  rio_trippoint trippoint = {.kind = RIO_WAIT_DIGITAL, .wakes = RIO_FOREVER};
  rio_error error = read_inputs(call, 0, &trippoint.high, &trippoint.low);
  call->is_pure = true;
  return error ? error : wait_for(call, trippoint);
}

rio_error rio_do_after_analog(rio_call *call) {
  int channel = rio_integer(call, 0);
  rio_error error = rio_require_point(call->vm, RIO_AI, channel);
  if (!error)
    error = rio_require_within(call->vm, rio_input_scale(call->vm, channel), call->values[1], "AQ");
  call->is_pure = true;
  if (error) return error;
  return wait_for(call, (rio_trippoint){.kind = RIO_WAIT_ANALOG,
                                        .below = call->values[2] != 0,
                                        .channel = (uint8_t)channel,
                                        .wakes = RIO_FOREVER,
                                        .volts = call->values[1]});
}

static rio_error arm(rio_vm *vm, int routine, rio_interrupt interrupt) {
  vm->interrupts[routine] = interrupt;
  rio_disturb(vm);
  return RIO_E_NONE;
}

rio_error rio_do_interrupt(rio_call *call) {
  int thread = rio_integer(call, 1);
  rio_interrupt interrupt = {thread >= 0, call->values[3] != 0, (uint8_t)(thread < 0 ? 0 : thread),
                             0, 0};
  if (interrupt.armed && !rio_given(call, 2))
    return rio_fail(call->vm, RIO_E_FIELDS, "II needs its inputs: %s", call->row->help.syntax);
  rio_error error = read_inputs(call, 2, &interrupt.high, &interrupt.low);
  return error ? error : arm(call->vm, rio_integer(call, 0), interrupt);
}

rio_error rio_do_dmc_interrupt(rio_call *call) {
  int first = rio_integer(call, 0), last = rio_given(call, 1) ? rio_integer(call, 1) : first;
  uint64_t mask = rio_given(call, 0) ? 0 : (uint64_t)rio_integer(call, 2);
  for (int input = first; input > 0 && input <= last; input++) mask |= UINT64_C(1) << (input - 1);
  uint64_t high = mask & (uint64_t)rio_integer(call, 3);
  return arm(call->vm, 0, (rio_interrupt){mask != 0, true, 0, high, mask & ~high});
}
