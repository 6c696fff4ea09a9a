/* A RIO's binary data record, and DR, which streams that or a motion controller's. */
#include "core/tables/families.h"
#include "stdlib/board.h"

enum {
  SHORTEST_MS = 2,
  HEADER_SIZE = 4,
  GENERAL_SIZE = 4,
  RECORDED_ENCODERS = 4,
  BASE_POINTS = 24
};
enum { ECHOING = 1, TRACING = 2, AWAITING_ENTRY = 4, RUNNING = 128 };

void rioS_put_field(rio_record *record, uint64_t value, int size) {
  RIO_ASSERT(record->length + (size_t)size <= sizeof record->bytes);
  for (int i = 0; i < size; i++)
    record->bytes[record->length + (size_t)i] = (uint8_t)(value >> 8 * i);
  record->length += (size_t)size;
}

unsigned rioS_general_status(const rio_vm *vm) {
  return (rioV_live_threads(vm) ? RUNNING : 0) |
         (rioV_thread_of(vm, 0)->trippoint.kind == RIO_WAIT_ENTRY ? AWAITING_ENTRY : 0) |
         (rioV_traced_threads(vm) ? TRACING : 0) | (rioS_setting(vm, RIO_CMD_EO, 0) ? ECHOING : 0);
}

/* The RIO-47300 pads its 24 points of each kind to four bytes, and puts any more at the end. */
static bool has_padded_points(const rio_model *model) {
  return model->digital_outputs >= BASE_POINTS && model->digital_inputs % BASE_POINTS == 0;
}

static void put_points(rio_record *r, const rio_vm *vm, int first) {
  const rio_model *model = rioV_model_of(vm);
  uint64_t outputs = rioS_output_bits(vm, 0, model->digital_outputs);
  uint64_t inputs = rioS_input_bits(vm) & ((UINT64_C(1) << model->digital_inputs) - 1);
  if (has_padded_points(model)) {
    rioS_put_field(r, outputs >> first & 0xFFFFFF, 4);
    rioS_put_field(r, inputs >> first & 0xFFFFFF, 4);
  } else {
    rioS_put_field(r, outputs, model->digital_outputs / RIO_BANK);
    rioS_put_field(r, inputs, model->digital_inputs / RIO_BANK);
  }
}

static rio_record make_record(rio_vm *vm, rio_time at) {
  const rio_model *model = rioV_model_of(vm);
  const rio_state *state = rioS_state_of(vm);
  rio_record r = {{0x80}, HEADER_SIZE};
  rioS_put_field(&r, rioS_ticks(vm, at), 2);
  rioS_put_field(&r, (uint64_t)rioV_errors(vm)->code, 1);
  rioS_put_field(&r, rioS_general_status(vm), 1);
  for (int i = 0; i < RIO_MAX_ANALOG; i++)
    rioS_put_field(&r, (uint64_t)rioS_output_counts(vm, i), 2);
  for (int i = 0; i < RIO_MAX_ANALOG; i++)
    rioS_put_field(&r, (uint64_t)rioS_input_counts(vm, i), 2);
  put_points(&r, vm, 0);
  rioS_put_field(&r, state->pulses, 4);
  rioS_put_field(&r, rioC_to_bits(rioS_settings(vm, RIO_CMD_ZC)[0]), 4);
  rioS_put_field(&r, rioC_to_bits(rioS_settings(vm, RIO_CMD_ZD)[0]), 4);
  if (model->digital_inputs == RIO_MAX_DIGITAL || model->digital_outputs == RIO_MAX_DIGITAL)
    put_points(&r, vm, BASE_POINTS);
  for (int i = 0; i < RECORDED_ENCODERS && rioC_has(model, RIO_HAS_ENCODERS); i++)
    rioS_put_field(&r, i < RIO_ENCODERS ? state->positions[i] : 0, 4);
  r.bytes[2] = (uint8_t)r.length;
  return r;
}

rio_error rioS_do_data_record(rio_call *call) {
  if (rioS_has_stale_input(call->vm)) return rioV_block(call->vm, RIO_FOREVER);
  rio_record r = make_record(call->vm, rioV_clock_now(call->vm));
  rioS_say_text(call->vm, (const char *)r.bytes, r.length);
  return RIO_E_NONE;
}

rio_num rioS_read_data_record(rio_vm *vm, rio_operand operand) {
  const rio_record_stream *stream = &rioV_board_of(vm)->stream;
  if (operand.id == RIO_OP_DR) return RIO_NUM(operand.digit > 0 ? stream->handle : stream->period);
  const int sizes[] = {rioV_model_of(vm)->loops, GENERAL_SIZE,
                       (int)make_record(vm, rioV_clock_now(vm)).length - HEADER_SIZE - GENERAL_SIZE,
                       0};
  return RIO_NUM(sizes[rioS_digit(operand)]);
}

rio_error rioS_do_record_sizes(rio_call *call) {
  for (int8_t i = 0; i < 4; i++)
    rioS_answer(call->vm, rioS_read_data_record(call->vm, (rio_operand){RIO_OP_QZ, -1, i}), 0);
  return RIO_E_NONE;
}

static rio_time span_of(const rio_vm *vm, int period) {
  return rioC_is_dmc(rioV_model_of(vm)) ? rioM_span_of(vm, period) : period * RIO_MILLISECOND;
}

/* A record that would hold a stale input is left out. */
void rioS_stream_record(rio_vm *vm, rio_time due) {
  const rio_record_stream *stream = &rioV_board_of(vm)->stream;
  if (stream->period == 0) return;
  rio_record r = rioC_is_dmc(rioV_model_of(vm)) ? rioM_make_record(vm, due) : make_record(vm, due);
  if (!rioS_has_stale_input(vm))
    rioS_send(vm, rioV_board_of(vm)->handles[stream->handle], r.bytes, r.length);
  rioV_set_timer(vm, RIO_TIMER_DATA_RECORD, due + span_of(vm, stream->period));
}

rio_error rioS_do_stream_records(rio_call *call) {
  rio_vm *vm = call->vm;
  rio_record_stream *stream = &rioV_board_of(vm)->stream;
  int period = rioV_given(call, 0) ? rioV_integer(call, 0) : stream->period;
  int handle = rioV_given(call, 1) ? rioV_integer(call, 1)
               : stream->is_aimed  ? stream->handle
                                   : rioS_state_of(vm)->message_port;
  if (rioV_asked(call, 0)) rioS_answer(vm, RIO_NUM(stream->period), 0);
  if (rioV_asked(call, 1)) rioS_answer(vm, RIO_NUM(stream->handle), 0);
  if (call->asked && !call->given) return RIO_E_NONE;
  int shortest = rioC_is_dmc(rioV_model_of(vm))
                     ? rioC_family_of(rioV_model_of(vm))->least_record_period
                     : SHORTEST_MS;
  if (period > 0 && period < shortest)
    return rioV_fail(vm, RIO_E_RANGE, "the shortest period is %d %s", shortest,
                     rioC_is_dmc(rioV_model_of(vm)) ? "samples" : "ms");
  if (period > 0 && (handle < 0 || rioV_board_of(vm)->handles[handle]->peer.protocol != RIO_UDP))
    return rioV_fail(vm, RIO_E_NOT_UDP,
                     "the data record can be streamed only to an open UDP handle");
  stream->period = period;
  if (rioV_given(call, 1)) stream->is_aimed = true;
  if (handle >= 0) stream->handle = handle;
  rioV_set_timer(vm, RIO_TIMER_DATA_RECORD,
                 period ? rioV_clock_now(vm) + span_of(vm, period) : RIO_FOREVER);
  return RIO_E_NONE;
}
