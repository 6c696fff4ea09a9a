/* Recording into arrays at a steady rate: RA, RD and RC. */
#include "stdlib/board.h"

static rio_error require_stopped(rio_vm *vm) {
  if (!rioS_state_of(vm)->recorder.period) return RIO_E_NONE;
  return rioV_fail(vm, RIO_E_RECORDING, "a recording is under way; RC 0 stops it");
}

rio_error rioS_do_record_arrays(rio_call *call) {
  rio_recorder chosen = rioS_state_of(call->vm)->recorder;
  rio_error error = require_stopped(call->vm);
  if (error) return error;
  chosen.array_count = 0;
  RIO_EACH_ARGUMENT (call, argument) {
    uint32_t length;
    RIO_ASSERT(chosen.array_count < RIO_MOST_RECORDINGS);
    error = rioS_find_named_array(call, argument, &chosen.arrays[chosen.array_count], &length);
    if (error) return error;
    chosen.array_count++;
  }
  rioS_state_of(call->vm)->recorder = chosen;
  return RIO_E_NONE;
}

rio_error rioS_do_record_data(rio_call *call) {
  rio_recorder chosen = rioS_state_of(call->vm)->recorder;
  rio_error error = require_stopped(call->vm);
  if (error) return error;
  chosen.source_count = 0;
  RIO_EACH_ARGUMENT (call, argument) {
    RIO_ASSERT(chosen.source_count < RIO_MOST_RECORDINGS);
    rio_operand *source = &chosen.sources[chosen.source_count];
    *source = rioK_operand_of(argument);
    error = rioV_resolve_operand(call->vm, source);
    if (error) return error;
    chosen.source_count++;
  }
  rioS_state_of(call->vm)->recorder = chosen;
  return RIO_E_NONE;
}

/* With no bank, a RIO records every point that fits in an element's whole part. */
static rio_num read_banks(rio_vm *vm, rio_operand source) {
  const rio_model *model = rioV_model_of(vm);
  bool takes_all = source.digit < 0 && !rioC_is_dmc(model);
  if (source.id == RIO_OP_OP)
    return takes_all ? rioC_from_bits((uint32_t)rioS_output_bits(vm, 0, model->digital_outputs))
                     : rioS_read_output_bank(vm, source);
  uint64_t inputs = rioS_input_bits(vm) & ((UINT64_C(1) << model->digital_inputs) - 1);
  return takes_all ? rioC_from_bits((uint32_t)inputs)
                   : RIO_NUM((uint8_t)(inputs >> rioS_digit(source) * RIO_BANK));
}

/* The upper half of a unipolar range comes out negative. */
static rio_num read_feedback(rio_vm *vm, rio_operand source) {
  int input = source.letter < 0 ? rioS_digit(source) : rioS_setting(vm, RIO_CMD_AF, source.letter);
  int32_t counts = input < 0 ? 0 : rioS_input_register(vm, input);
  return RIO_NUM(counts > INT16_MAX ? counts - RIO_FULL_SCALE : counts);
}

/* A sample cannot wait, so a stale input is recorded with its last value. */
static rio_num read_source(rio_vm *vm, rio_operand source, rio_time at) {
  if (rioC_is_motion_operand(source)) return rioM_sample_operand(vm, source, at);
  switch (source.id) {
  case RIO_OP_TI:
  case RIO_OP_OP: return read_banks(vm, source);
  case RIO_OP_AO:
    return RIO_NUM(rioS_output_counts(vm, rioS_digit(source) - rioV_model_of(vm)->first_point));
  case RIO_OP_AF: return read_feedback(vm, source);
  default: return rioC_from_bits(rioS_ticks(vm, at));
  }
}

/* An array that has been freed or shortened since is left out. */
void rioS_record(rio_vm *vm, rio_time due) {
  rio_recorder *recorder = &rioS_state_of(vm)->recorder;
  for (int i = 0; i < recorder->array_count; i++) {
    rio_array array = rioV_array_named(vm, recorder->arrays[i]);
    if (recorder->next < array.length)
      array.items[recorder->next] = rioV_word_of(read_source(vm, recorder->sources[i], due));
  }
  recorder->next++;
  if (recorder->next == recorder->count && recorder->is_circular) recorder->next = 0;
  if (recorder->next == recorder->count) recorder->period = 0;
  if (recorder->period) rioV_set_timer(vm, RIO_TIMER_RECORDING, due + recorder->period);
}

static rio_time period_of(const rio_vm *vm, int rate) {
  if (!rioC_is_dmc(rioV_model_of(vm))) return RIO_MILLISECOND << (rate - 1);
  return rioM_span_of(vm, rioC_has(rioV_model_of(vm), RIO_HAS_MOTION_30010) ? rate : 1 << rate);
}

static rio_error start(rio_call *call, rio_recorder *recorder) {
  rio_vm *vm = call->vm;
  if (recorder->array_count == 0 || recorder->source_count < recorder->array_count)
    return rioV_fail(vm, RIO_E_NO_SOURCE, "RC needs arrays from RA, and a source for each from RD");
  uint32_t shortest = UINT32_MAX, count = (uint32_t)rioC_magnitude(rioV_integer(call, 1));
  for (int i = 0; i < recorder->array_count; i++) {
    uint32_t length = rioV_array_named(vm, recorder->arrays[i]).length;
    if (length < shortest) shortest = length;
  }
  if (shortest == 0) return rioV_fail(vm, RIO_E_NO_ARRAY, "an array that RA named has been freed");
  if (count > shortest)
    return rioV_fail(vm, RIO_E_RANGE, "the shortest array holds only %u samples",
                     (unsigned)shortest);
  recorder->period = period_of(vm, rioV_integer(call, 0));
  recorder->count = count ? count : shortest;
  recorder->is_circular = call->values[1] < 0;
  recorder->next = 0;
  rioV_set_timer(vm, RIO_TIMER_RECORDING, rioV_clock_now(vm));
  return RIO_E_NONE;
}

rio_error rioS_do_record(rio_call *call) {
  rio_recorder *recorder = &rioS_state_of(call->vm)->recorder;
  if (call->asked) {
    rioS_answer(call->vm, RIO_NUM(recorder->period != 0), 0);
  } else if (call->values[0] == 0) {
    recorder->period = 0;
    rioV_set_timer(call->vm, RIO_TIMER_RECORDING, RIO_FOREVER);
  } else {
    return recorder->period ? require_stopped(call->vm) : start(call, recorder);
  }
  return RIO_E_NONE;
}

rio_num rioS_read_recorder(rio_vm *vm, rio_operand operand) {
  const rio_recorder *recorder = &rioS_state_of(vm)->recorder;
  return RIO_NUM(operand.id == RIO_OP_RC ? recorder->period != 0 : recorder->next);
}
