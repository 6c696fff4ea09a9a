/* Waiting for times and inputs, and arming input interrupts. */
#include "stdlib/board.h"

/* ---- WT and AT ------------------------------------------------------------------------------- */

/* A second field counts in servo samples, and not in milliseconds. The sign is kept. */
static rio_time span_of(const rio_call *call) {
  int64_t count = rioV_integer(call, 0);
  if (!call->values[1]) return count * RIO_MILLISECOND;
  return count < 0 ? -rioM_span_of(call->vm, -count) : rioM_span_of(call->vm, count);
}

rio_error rioS_do_wait(rio_call *call) {
  rioV_wait_until(call->vm, rioV_clock_now(call->vm) + span_of(call));
  return RIO_E_NONE;
}

bool rioS_try_wait(rio_vm *vm, const rio_num *values, int count) {
  const rio_field *range = rioC_command_row_of(RIO_CMD_WT)->fields;
  if (count != 1 || values[0] < range->least || values[0] > range->most) return false;
  rioV_wait_until(vm, rioV_clock_now(vm) + rioC_whole(values[0]) * RIO_MILLISECOND);
  return true;
}

/* AT 0 sets the thread's reference, and AT -n moves it on to the end of the wait. */
static void wait_from_reference(rio_vm *vm, rio_time span) {
  if (span == 0) {
    rioV_set_reference(vm, rioV_clock_now(vm));
    return;
  }
  /* An interrupt can cut AT -n short again and again, and so push the reference far ahead. */
  rio_time wakes = rioV_running_thread(vm)->reference + rioC_abs(span);
  if (span < 0 && wakes < RIO_END_OF_TIME) rioV_set_reference(vm, wakes);
  rioV_wait_until(vm, wakes);
}

rio_error rioS_do_at_time(rio_call *call) {
  wait_from_reference(call->vm, span_of(call));
  return RIO_E_NONE;
}

/* Every number is within AT's range. */
bool rioS_try_at_time(rio_vm *vm, const rio_num *values, int count) {
  if (count == 1) wait_from_reference(vm, rioC_whole(values[0]) * RIO_MILLISECOND);
  return count == 1;
}

/* ---- AI -------------------------------------------------------------------------------------- */

/* The terms of its trippoint: the inputs that must be so. */
enum { HIGH, LOW };

/* Those of the inputs that are known to be as they are wanted. */
static uint64_t matching_inputs(const rio_vm *vm, uint64_t high, uint64_t low) {
  uint64_t bits = rioS_input_bits(vm);
  return ((bits & high) | (~bits & low)) & rioS_known_inputs(vm);
}

static bool all_match(const rio_vm *vm, uint64_t high, uint64_t low) {
  return matching_inputs(vm, high, low) == (high | low) && !(high & low);
}

bool rioS_inputs_have_come(const rio_vm *vm, const rio_trippoint *trippoint) {
  return all_match(vm, trippoint->terms[HIGH], trippoint->terms[LOW]);
}

uint64_t rioS_awaited_inputs(const rio_trippoint *trippoint) {
  return trippoint->terms[HIGH] | trippoint->terms[LOW];
}

void rioS_describe_inputs(const rio_vm *vm, const rio_trippoint *trippoint, rio_thread_info *info) {
  uint64_t high = trippoint->terms[HIGH], low = trippoint->terms[LOW];
  int first = rioV_model_of(vm)->first_point;
  info->need_high = (high & ~matching_inputs(vm, high, 0)) << first;
  info->need_low = (low & ~matching_inputs(vm, 0, low)) << first;
}

/* Reads a field such as 1&-2&3. The minus of -0 is known only from how it was written. */
static rio_error read_inputs(const rio_call *call, int position, uint64_t *high, uint64_t *low) {
  const rio_model *model = rioV_model_of(call->vm);
  rio_field field = *rioC_command_field(call->row, position);
  field.most = rioC_clamp(field.most, 0, RIO_NUM(model->first_point + model->digital_inputs - 1));
  RIO_EACH_ARGUMENT (call, argument) {
    if (rioK_position_of(argument) != position) continue;
    rio_num value = rioV_value_of(call, argument), number = rioC_abs(value);
    if (!rioC_field_accepts(model, &field, &number))
      return rioV_fail_field(call->vm, &field, number);
    int index = rioC_whole(number) - model->first_point;
    if (rioS_is_missing(call->vm, RIO_DI, index)) return rioV_fail_missing(call->vm, RIO_DI, index);
    uint64_t *wanted = value < 0 || argument->b ? low : high;
    *wanted |= UINT64_C(1) << index;
  }
  return RIO_E_NONE;
}

rio_error rioS_do_after_input(rio_call *call) {
  rio_trippoint trippoint = {.kind = RIO_WAIT_DIGITAL, .wakes = RIO_FOREVER};
  rio_error error = read_inputs(call, 0, &trippoint.terms[HIGH], &trippoint.terms[LOW]);
  if (!error) rioV_wait_for(call->vm, trippoint);
  return error;
}

/* ---- AA -------------------------------------------------------------------------------------- */

/* The terms of its trippoint. The second is the input's index, with BELOW if that is the side. */
enum { VOLTS, INPUT };
enum { BELOW = 1 << 8 };

void rioS_describe_voltage(const rio_vm *vm, const rio_trippoint *trippoint,
                           rio_thread_info *info) {
  info->channel = (uint8_t)trippoint->terms[INPUT] + rioV_model_of(vm)->first_point;
  info->volts = rioC_wrap(trippoint->terms[VOLTS]);
  info->below = trippoint->terms[INPUT] & BELOW;
}

bool rioS_voltage_has_come(const rio_vm *vm, const rio_trippoint *trippoint) {
  unsigned slot = rioV_point_slot(RIO_AI, (uint8_t)trippoint->terms[INPUT]);
  rio_word input = rioV_symbols_of(vm)->slots.items[slot];
  if (!rioV_is_number(input)) return false;
  rio_num volts = rioV_number_of(input), threshold = rioC_wrap(trippoint->terms[VOLTS]);
  return trippoint->terms[INPUT] & BELOW ? volts < threshold : volts > threshold;
}

rio_error rioS_do_after_analog(rio_call *call) {
  int index = rioV_integer(call, 0);
  rio_error error = rioS_require_point(call->vm, RIO_AI, index);
  if (!error) error = rioS_require_within(call->vm, RIO_AI, index, call->values[1]);
  if (error) return error;
  rio_trippoint trippoint = {.kind = RIO_WAIT_ANALOG, .wakes = RIO_FOREVER};
  trippoint.terms[VOLTS] = (uint64_t)call->values[1];
  trippoint.terms[INPUT] = (uint64_t)index | (call->values[2] ? BELOW : 0);
  rioV_wait_for(call->vm, trippoint);
  return RIO_E_NONE;
}

/* ---- II -------------------------------------------------------------------------------------- */

_Static_assert(RIO_ROUTINE_ININT3 - RIO_ROUTINE_ININT0 == RIO_INPUT_INTERRUPTS - 1,
               "the numbered input interrupts are in order");

rio_routine_id rioS_interrupt_routine(const rio_model *model, int number) {
  return rioC_is_dmc(model) ? RIO_ROUTINE_ININT : (rio_routine_id)(RIO_ROUTINE_ININT0 + number);
}

int rioS_find_interrupted_thread(const rio_vm *vm, rio_routine_id id) {
  int number = id == RIO_ROUTINE_ININT ? 0 : (int)id - RIO_ROUTINE_ININT0;
  const rio_interrupt *interrupt = &rioS_state_of(vm)->interrupts[number];
  bool is_due = interrupt->needs_all ? all_match(vm, interrupt->high, interrupt->low)
                                     : matching_inputs(vm, interrupt->high, interrupt->low) != 0;
  return is_due ? interrupt->thread : -1;
}

uint64_t rioS_interrupting_inputs(const rio_vm *vm) {
  uint64_t inputs = 0;
  for (int i = 0; i < RIO_INPUT_INTERRUPTS; i++) {
    const rio_interrupt *interrupt = &rioS_state_of(vm)->interrupts[i];
    if (rioV_raised_routines(vm) & RIO_ROUTINE_BIT(rioS_interrupt_routine(rioV_model_of(vm), i)))
      inputs |= interrupt->high | interrupt->low;
  }
  return inputs;
}

static void set_interrupt(rio_vm *vm, int number, rio_interrupt interrupt, bool is_armed) {
  rioS_state_of(vm)->interrupts[number] = interrupt;
  rioV_raise_routine(vm, rioS_interrupt_routine(rioV_model_of(vm), number), is_armed);
}

/* A thread of -1 disarms it. */
rio_error rioS_do_interrupt(rio_call *call) {
  rio_interrupt interrupt = {.thread = rioV_integer(call, 1), .needs_all = call->values[3] == 0};
  bool is_armed = interrupt.thread >= 0;
  if (is_armed && !rioV_given(call, 2))
    return rioV_fail(call->vm, RIO_E_FIELDS, "II needs its inputs: %s", call->row->help.syntax);
  rio_error error = read_inputs(call, 2, &interrupt.high, &interrupt.low);
  if (!error) set_interrupt(call->vm, rioV_integer(call, 0), interrupt, is_armed);
  return error;
}

/* The inputs are a run from the first field to the second, or else the mask in the third. The
 * fourth says which of them interrupt when high. */
rio_error rioS_do_dmc_interrupt(rio_call *call) {
  int first = rioV_integer(call, 0), last = rioV_given(call, 1) ? rioV_integer(call, 1) : first;
  uint64_t mask = rioV_given(call, 0) ? 0 : (uint64_t)rioV_integer(call, 2);
  for (int input = first; input > 0 && input <= last; input++) mask |= UINT64_C(1) << (input - 1);
  uint64_t high = mask & (uint64_t)rioV_integer(call, 3);
  set_interrupt(call->vm, 0, (rio_interrupt){.high = high, .low = mask & ~high}, mask != 0);
  return RIO_E_NONE;
}
