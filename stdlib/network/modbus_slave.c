/* The controller as a Modbus/TCP slave. */
#include "core/maths.h"
#include "stdlib/board.h"

#include <string.h>

typedef enum exception {
  FINE,
  BAD_FUNCTION,
  BAD_ADDRESS,
  BAD_VALUE,
  DEVICE_FAILURE,
  DEVICE_BUSY = 6
} exception;

enum { INTEGER_ELEMENTS = 1000, FLOAT_ELEMENTS = 2000, ELEMENTS_END = 3000 };
enum { MOST_REGISTERS = 125, REQUEST_SIZE = 5, TOP_COUNT = UINT16_MAX };

/* A request from its function code on, and the answer's data after that code. */
typedef struct exchange {
  rio_vm *vm;
  const uint8_t *request;
  size_t length;
  int address, count;
  uint8_t *answer;
  size_t answer_length;
} exchange;

void rioS_restart_heartbeat(rio_vm *vm) {
  rio_time limit = rioS_setting(vm, RIO_CMD_MH, 0) * RIO_MILLISECOND;
  rioV_set_timer(vm, RIO_TIMER_MODBUS_SILENCE, limit ? rioV_clock_now(vm) + limit : RIO_FOREVER);
}

void rioS_note_modbus_silence(rio_vm *vm, rio_time due) {
  (void)due;
  rioV_raise_routine(vm, RIO_ROUTINE_MODERR, true);
  rioS_restart_heartbeat(vm);
}

rio_error rioS_do_modbus_heartbeat(rio_call *call) {
  rio_error error = rioS_do_setting(call);
  if (call->given) {
    rioV_raise_routine(call->vm, RIO_ROUTINE_MODERR, false);
    rioS_restart_heartbeat(call->vm);
  }
  return error;
}

static exception from_error(rio_error error) {
  switch (error) {
  case RIO_E_NONE: return FINE;
  case RIO_E_WAIT: return DEVICE_BUSY;
  case RIO_E_RANGE: return BAD_ADDRESS;
  default: return DEVICE_FAILURE;
  }
}

static exception require_points(const exchange *x, rio_io kind, int first, int count) {
  if (first + count > rioC_model_points(rioV_model_of(x->vm), kind)) return BAD_ADDRESS;
  rio_error error = RIO_E_NONE;
  for (int i = first; i < first + count && !error; i++) error = rioS_require_point(x->vm, kind, i);
  return from_error(error);
}

static exception read_bits(exchange *x, rio_io kind) {
  exception problem = x->count == 0 ? BAD_ADDRESS : require_points(x, kind, x->address, x->count);
  if (problem) return problem;
  uint64_t bits =
      kind == RIO_DO ? rioS_output_bits(x->vm, 0, RIO_MAX_DIGITAL) : rioS_input_bits(x->vm);
  bits = bits >> x->address & ((UINT64_C(1) << x->count) - 1);
  x->answer[0] = (uint8_t)((x->count + 7) / 8);
  for (int i = 0; i < x->answer[0]; i++) x->answer[1 + i] = (uint8_t)(bits >> 8 * i);
  x->answer_length = 1U + x->answer[0];
  return FINE;
}

/* A master cannot be kept waiting, so it is turned away whole while the back end is behind. */
static exception set_coils(const exchange *x, int first, int count, uint64_t bits) {
  if (rioS_backend_is_behind(x->vm)) return DEVICE_BUSY;
  return from_error(rioS_set_outputs(x->vm, first, count, bits));
}

static exception write_bits(exchange *x, int first, int count, uint64_t bits) {
  if (count == 0 || first + count > rioV_model_of(x->vm)->digital_outputs) return BAD_ADDRESS;
  return set_coils(x, first, count, bits);
}

static exception write_coils(exchange *x) {
  uint64_t bits = 0;
  if (x->count > RIO_MAX_DIGITAL) return BAD_ADDRESS;
  for (size_t i = x->length; i-- > REQUEST_SIZE + 1;) bits = bits << 8 | x->request[i];
  return write_bits(x, x->address, x->count, bits);
}

/* Arrays lie end to end in the order of their names, and the spare elements come after them. */
static rio_word *find_element(rio_vm *vm, uint32_t index) {
  RIO_EACH_ARRAY (vm, each) {
    rio_array array = rioV_array_at(vm, each.index);
    if (index < array.length) return &array.items[index];
    index -= array.length;
  }
  return rioV_spare_element(vm, index);
}

/* A run of registers as values, each of which takes one register or as a float two. */
typedef struct run {
  bool is_elements, is_float;
  int first, count;
} run;

/* A float element has one address, though it fills two registers. */
static exception find_run(const exchange *x, rio_io kind, run *found) {
  const rio_model *model = rioV_model_of(x->vm);
  found->is_elements = x->address >= INTEGER_ELEMENTS;
  found->is_float =
      found->is_elements ? x->address >= FLOAT_ELEMENTS : !rioS_setting(x->vm, RIO_CMD_MI, 0);
  int width = found->is_float ? 2 : 1;
  found->first = found->is_elements ? x->address % INTEGER_ELEMENTS : x->address / width;
  found->count = x->count / width;
  if (x->count == 0 || x->count > MOST_REGISTERS || x->count % width != 0) return BAD_ADDRESS;
  if (!found->is_elements)
    return x->address % width != 0 ? BAD_ADDRESS
                                   : require_points(x, kind, found->first, found->count);
  int end = found->first + found->count;
  return x->address < ELEMENTS_END && end <= INTEGER_ELEMENTS && end <= model->elements
             ? FINE
             : BAD_ADDRESS;
}

/* An output reads back as it was asked for, as in the manual's packets. */
static uint32_t read_value(rio_vm *vm, rio_io kind, const run *values, int index) {
  if (values->is_elements) {
    rio_num value = rioV_number_of(*find_element(vm, (uint32_t)index));
    return values->is_float ? rioC_to_float_bits(value) : rioC_to_bits(value);
  }
  if (kind == RIO_AI)
    return values->is_float ? rioC_to_float_bits(rioS_convert_input(vm, index))
                            : (uint32_t)rioS_input_register(vm, index);
  rio_scale scale = rioS_output_scale(vm, index);
  rio_num volts = rioS_state_of(vm)->asked_volts[index];
  return values->is_float
             ? rioC_to_float_bits(volts)
             : (uint32_t)rioC_divide_nearest((volts - scale.least) * TOP_COUNT, scale.span);
}

/* MV says which of functions 3 and 4 reads the inputs, and which the outputs. */
static exception read_registers(exchange *x, int function) {
  int order = rioS_setting(x->vm, RIO_CMD_MV, 0);
  rio_io kind = (function == 3) == (order == 0) ? RIO_AI : RIO_AO;
  run values;
  exception problem = find_run(x, kind, &values);
  if (problem) return problem;
  if (values.is_elements && function != (order == 1 ? 4 : 3)) return BAD_ADDRESS;
  uint8_t *to = x->answer + 1;
  for (int i = 0; i < values.count; i++, to += 2) {
    uint32_t bits = read_value(x->vm, kind, &values, values.first + i);
    if (values.is_float) rioS_put_word(to, bits >> 16);
    if (values.is_float) to += 2;
    rioS_put_word(to, bits);
  }
  x->answer[0] = (uint8_t)(2 * x->count);
  x->answer_length = (size_t)(to - x->answer);
  return FINE;
}

static rio_result decode_value(const exchange *x, const run *values, int i) {
  const uint8_t *from = x->request + REQUEST_SIZE + 1 + (ptrdiff_t)i * (values->is_float ? 4 : 2);
  if (values->is_float)
    return rioC_from_float_bits((uint32_t)rioS_get_word(from) << 16 | rioS_get_word(from + 2));
  if (values->is_elements) return (rio_result){.value = RIO_NUM(rioS_get_word(from))};
  rio_scale scale = rioS_output_scale(x->vm, values->first + i);
  return (rio_result){.value = scale.least +
                               rioC_divide_nearest(rioS_get_word(from) * scale.span, TOP_COUNT)};
}

/* Every value is checked before any is stored. An integer leaves an element's fraction as it was.
 */
static exception write_registers(exchange *x) {
  run values;
  exception problem = find_run(x, RIO_AO, &values);
  if (problem) return problem;
  if (values.is_elements && !rioS_setting(x->vm, RIO_CMD_ME, 0)) return BAD_ADDRESS;
  if (!values.is_elements && rioS_backend_is_behind(x->vm)) return DEVICE_BUSY;
  for (int i = 0; i < values.count; i++)
    if (decode_value(x, &values, i).error || decode_value(x, &values, i).overflowed)
      return BAD_VALUE;
  for (int i = 0; i < values.count && !problem; i++) {
    rio_num value = decode_value(x, &values, i).value;
    rio_word *element =
        values.is_elements ? find_element(x->vm, (uint32_t)(values.first + i)) : NULL;
    if (element)
      *element = rioV_word_of(value) | (values.is_float ? 0 : *element & RIO_WORD_FRACTION);
    if (!values.is_elements)
      problem = from_error(rioS_drive_output(x->vm, values.first + i, value));
  }
  return problem;
}

static bool has_right_length(const exchange *x, int function) {
  if (function == 7) return x->length == 1;
  if (function < 15) return x->length == REQUEST_SIZE;
  size_t bytes = (size_t)(function == 15 ? (x->count + 7) / 8 : 2 * x->count);
  return x->length == REQUEST_SIZE + 1 + bytes && x->request[REQUEST_SIZE] == bytes;
}

static exception serve(exchange *x) {
  int function = x->request[0];
  if (function == 0 || (function > 7 && function != 15 && function != 16)) return BAD_FUNCTION;
  if (x->length >= REQUEST_SIZE) {
    x->address = (int)rioS_get_word(x->request + 1);
    x->count = (int)rioS_get_word(x->request + 3);
    /* A write is answered with its own address, and its count or value. */
    x->answer_length = REQUEST_SIZE - 1;
    memcpy(x->answer, x->request + 1, x->answer_length);
  }
  if (!has_right_length(x, function)) return BAD_VALUE;
  switch (function) {
  case 1: return read_bits(x, RIO_DO);
  case 2: return read_bits(x, RIO_DI);
  case 3:
  case 4: return read_registers(x, function);
  case 5:
    return x->count % RIO_COIL_ON != 0 ? BAD_VALUE : write_bits(x, x->address, 1, x->count != 0);
  case 6: return x->address != 0 ? BAD_ADDRESS : set_coils(x, 0, 16, (uint64_t)x->count);
  case 7:
    x->answer[0] = (uint8_t)rioS_output_bits(x->vm, 0, RIO_BANK);
    x->answer_length = 1;
    return FINE;
  case 15: return write_coils(x);
  default: return write_registers(x);
  }
}

void rioS_serve_modbus(rio_vm *vm, rio_port *port, const uint8_t *frame, size_t length) {
  enum { DATA = RIO_MODBUS_HEADER + 1 };
  uint8_t answer[RIO_MODBUS_FRAME];
  exchange x = {vm, frame + RIO_MODBUS_HEADER, length - RIO_MODBUS_HEADER, .answer = answer + DATA};
  memcpy(answer, frame, DATA);
  rioS_restart_heartbeat(vm);
  exception problem = serve(&x);
  if (problem) {
    answer[RIO_MODBUS_HEADER] |= RIO_MODBUS_EXCEPTION;
    answer[DATA] = (uint8_t)problem;
    x.answer_length = 1;
  }
  rioS_put_word(answer + 4, (uint32_t)x.answer_length + 2);
  rioS_send(vm, port, answer, DATA + x.answer_length);
}
