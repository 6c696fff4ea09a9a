/* The binary data record: QR, QZ and DR. */
#include "stdlib/board.h"

enum {
  HEADER_SIZE = 4,
  GENERAL_SIZE = 4,
  LARGEST_RECORD = 96,
  RECORDED_ENCODERS = 4,
  BASE_POINTS = 24
};
enum { ECHOING = 1, TRACING = 2, AWAITING_ENTRY = 4, RUNNING = 128 };

typedef struct record {
  uint8_t bytes[LARGEST_RECORD];
  size_t length;
} record;

static void put(record *r, uint64_t value, int size) {
  for (int i = 0; i < size; i++, value >>= 8) r->bytes[r->length++] = (uint8_t)value;
}

static unsigned general_status(const rio_vm *vm) {
  return (rio_live_threads(vm) ? RUNNING : 0) |
         (vm->threads[0].trippoint.kind == RIO_WAIT_ENTRY ? AWAITING_ENTRY : 0) |
         (vm->traced_threads ? TRACING : 0) | (rio_setting(vm, RIO_CMD_EO, 0) ? ECHOING : 0);
}

/* The RIO-47300 pads its 24 points of each kind to four bytes, and puts any more at the end. */
static bool has_padded_points(const rio_model *model) {
  return model->digital_outputs >= BASE_POINTS && model->digital_inputs % BASE_POINTS == 0;
}

static void put_points(record *r, const rio_vm *vm, int first) {
  const rio_model *model = rio_model_of(vm);
  uint64_t outputs = rio_output_bits(vm, 0, model->digital_outputs);
  uint64_t inputs = vm->inputs & ((UINT64_C(1) << model->digital_inputs) - 1);
  if (has_padded_points(model)) {
    put(r, outputs >> first & 0xFFFFFF, 4);
    put(r, inputs >> first & 0xFFFFFF, 4);
  } else {
    put(r, outputs, model->digital_outputs / RIO_BANK);
    put(r, inputs, model->digital_inputs / RIO_BANK);
  }
}

static record make_record(const rio_vm *vm, rio_time at) {
  const rio_model *model = rio_model_of(vm);
  const rio_state *state = &vm->board->state;
  record r = {{0x80}, HEADER_SIZE};
  put(&r, rio_ticks(vm, at), 2);
  put(&r, (uint64_t)vm->error.code, 1);
  put(&r, general_status(vm), 1);
  for (int i = 0; i < RIO_MAX_ANALOG; i++) put(&r, (uint64_t)rio_output_counts(vm, i), 2);
  for (int i = 0; i < RIO_MAX_ANALOG; i++) put(&r, (uint64_t)rio_input_counts(vm, i), 2);
  put_points(&r, vm, 0);
  put(&r, state->pulses, 4);
  put(&r, rio_to_bits(rio_settings(vm, RIO_CMD_ZC)[0]), 4);
  put(&r, rio_to_bits(rio_settings(vm, RIO_CMD_ZD)[0]), 4);
  if (model->digital_inputs == RIO_MAX_DIGITAL || model->digital_outputs == RIO_MAX_DIGITAL)
    put_points(&r, vm, BASE_POINTS);
  for (int i = 0; i < RECORDED_ENCODERS && rio_has(model, RIO_HAS_ENCODERS); i++)
    put(&r, i < RIO_ENCODERS ? state->positions[i] : 0, 4);
  r.bytes[2] = (uint8_t)r.length;
  return r;
}

rio_error rio_do_data_record(rio_call *call) {
  if (rio_has_stale_input(call->vm)) return rio_retry(call->vm, RIO_FOREVER);
  record r = make_record(call->vm, call->vm->now);
  rio_say_text(call->vm, (const char *)r.bytes, r.length);
  return RIO_E_NONE;
}

rio_num rio_read_data_record(rio_vm *vm, rio_operand operand) {
  const rio_state *state = &vm->board->state;
  if (operand.id == RIO_OP_DR)
    return RIO_NUM(operand.digit > 0 ? state->record_handle : state->record_period);
  const int sizes[] = {rio_model_of(vm)->loops, GENERAL_SIZE,
                       (int)make_record(vm, vm->now).length - HEADER_SIZE - GENERAL_SIZE, 0};
  return RIO_NUM(sizes[rio_digit(operand)]);
}

rio_error rio_do_record_sizes(rio_call *call) {
  for (int8_t i = 0; i < 4; i++)
    rio_answer(call->vm, rio_read_data_record(call->vm, (rio_operand){RIO_OP_QZ, -1, i}), 0);
  return RIO_E_NONE;
}

void rio_stream_record(rio_vm *vm, rio_time due) {
  const rio_state *state = &vm->board->state;
  if (state->record_period == 0) return;
  record r = make_record(vm, due);
  if (!rio_has_stale_input(vm))
    rio_send(vm, vm->board->handles[state->record_handle], r.bytes, r.length);
  rio_set_timer(vm, RIO_TIMER_DATA_RECORD, due + state->record_period * RIO_MILLISECOND);
}

rio_error rio_do_stream_records(rio_call *call) {
  rio_vm *vm = call->vm;
  rio_state *state = &vm->board->state;
  int period = rio_given(call, 0) ? rio_integer(call, 0) : state->record_period;
  int handle = rio_given(call, 1)       ? rio_integer(call, 1)
               : state->record_is_aimed ? state->record_handle
                                        : state->message_port;
  if (rio_asked(call, 0)) rio_answer(vm, RIO_NUM(state->record_period), 0);
  if (rio_asked(call, 1)) rio_answer(vm, RIO_NUM(state->record_handle), 0);
  if (call->asked && !call->given) return RIO_E_NONE;
  if (period == 1) return rio_fail(vm, RIO_E_RANGE, "the shortest period is 2 ms");
  if (period > 0 && (handle < 0 || vm->board->handles[handle]->peer.protocol != RIO_UDP))
    return rio_fail(vm, RIO_E_NOT_UDP,
                    "the data record can be streamed only to an open UDP handle");
  state->record_period = period;
  state->record_is_aimed |= rio_given(call, 1);
  if (handle >= 0) state->record_handle = handle;
  rio_set_timer(vm, RIO_TIMER_DATA_RECORD,
                period ? vm->now + period * RIO_MILLISECOND : RIO_FOREVER);
  return RIO_E_NONE;
}
