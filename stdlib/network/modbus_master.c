/* The controller as a Modbus/TCP master: MB, and Modbus I/O numbers. A handle has one request out
 * at a time. Others who want the handle are blocked until it has been answered. */
#include "core/maths.h"
#include "stdlib/board.h"

#include <string.h>

enum { RAW = RIO_MODBUS_RAW };
enum { FIRST_DATA_FIELD = 2, FUNCTION_AT = RIO_MODBUS_HEADER };

typedef struct message {
  rio_port *port;
  rio_request request;
  uint8_t frame[RIO_MODBUS_FRAME];
  size_t length;
} message;

static void add_byte(message *m, uint32_t byte) {
  RIO_ASSERT(m->length < sizeof m->frame);
  m->frame[m->length] = (uint8_t)byte;
  m->length++;
}

static void add_word(message *m, uint32_t word) {
  add_byte(m, word >> 8);
  add_byte(m, word);
}

/* The unit is the handle's number unless one is given. */
static message begin_message(rio_port *port, int unit, int function) {
  message m = {port, {.function = function}, .length = function == RAW ? 0 : FUNCTION_AT + 1};
  m.frame[FUNCTION_AT - 1] = (uint8_t)(unit < 0 ? port->number + 1 : unit);
  m.frame[FUNCTION_AT] = (uint8_t)function;
  return m;
}

/* Raw bytes carry a transaction number of the program's own. */
static void send_message(rio_vm *vm, message *m) {
  rio_board *board = rioV_board_of(vm);
  board->last_transaction++;
  if (m->request.function != RAW) {
    rioS_put_word(m->frame, board->last_transaction);
    rioS_put_word(m->frame + 4, (uint32_t)m->length - (FUNCTION_AT - 1));
  }
  m->port->request = m->request;
  m->port->request.ticket = rioS_new_ticket(vm);
  m->port->request.transaction = (uint16_t)rioS_get_word(m->frame);
  rioS_await_answer(vm, m->port);
  rioS_send(vm, m->port, m->frame, m->length);
}

/* Sends a request once the handle is free. Unless its answer is a value, MW says whether to wait.
 */
static rio_error transact(rio_vm *vm, message *m, bool gives_value) {
  if (rioV_is_evaluating(vm))
    return rioV_fail(vm, RIO_E_REMOTE_IO, "a Modbus point cannot be read in no time");
  rio_error error = rioS_require_open(vm, m->port);
  if (error) return error;
  if (!m->port->peer.outgoing || m->port->carries_mail)
    return rioV_fail(vm, RIO_E_HANDLE_IN_USE, "handle %c was not opened by IH",
                     'A' + m->port->number);
  if (m->port->request.ticket) return rioV_block(vm, RIO_FOREVER);
  send_message(vm, m);
  if (!gives_value && !rioS_setting(vm, RIO_CMD_MW, 0)) return RIO_E_NONE;
  return rioV_await(vm, m->port->request.ticket, true);
}

static void finish_request(rio_vm *vm, rio_port *port, rio_num answer, rio_error failure) {
  rio_ticket ticket = port->request.ticket;
  port->request = (rio_request){0};
  port->deadline = 0;
  if (failure)
    rioS_fail_request(vm, ticket, failure, port->number, rioS_state_of(vm)->modbus_exception);
  else
    rioS_answer_request(vm, ticket, answer);
}

void rioS_abandon_request(rio_vm *vm, rio_port *port, rio_error failure) {
  if (port->request.ticket) finish_request(vm, port, 0, failure);
}

/* Registers fill an element each, and everything else a byte to an element. */
static void store_answer(rio_vm *vm, const rio_request *request, const uint8_t *data,
                         size_t length) {
  rio_array array = rioV_array_named(vm, request->array);
  size_t width = request->function == 3 || request->function == 4 ? 2 : 1;
  for (size_t i = 0; i < array.length && (i + 1) * width <= length; i++)
    array.items[i] = RIO_WORD_ONE * (width == 2 ? rioS_get_word(data + 2 * i) : data[i]);
}

/* What an answer holds after its function code, and its byte count if it has one. */
static bool find_data(const rio_request *request, const uint8_t **data, size_t *length) {
  bool is_counted = request->function <= 4 || request->function == 17;
  size_t skipped = request->function == RAW ? (size_t)request->skip : FUNCTION_AT + 1U + is_counted;
  if (request->function != RAW && (skipped > *length || (*data)[FUNCTION_AT] != request->function))
    return false;
  if (skipped > *length) skipped = *length;
  *data += skipped;
  *length -= skipped;
  if (request->function == RAW && *length > (size_t)request->count)
    *length = (size_t)request->count;
  return request->function == RAW || !is_counted ||
         ((*data)[-1] == *length && *length >= (size_t)request->count);
}

/* An answer to some other transaction is dropped. An exception fails only a statement that needs a
 */
/* value: otherwise the program learns of it from _MW1. */
void rioS_take_modbus_answer(rio_vm *vm, rio_port *port, const uint8_t *frame, size_t length) {
  const rio_request *request = &port->request;
  rio_state *state = rioS_state_of(vm);
  if (!request->ticket || rioS_get_word(frame) != request->transaction) return;
  bool is_exception = frame[FUNCTION_AT] & RIO_MODBUS_EXCEPTION;
  bool reads_point = request->count && !request->array;
  state->modbus_function = frame[FUNCTION_AT];
  state->modbus_exception = is_exception && length > FUNCTION_AT + 1 ? frame[FUNCTION_AT + 1] : 0;
  rio_result answer = {0};
  if (is_exception && request->function != RAW)
    answer.error = reads_point ? RIO_E_REMOTE_IO : RIO_E_NONE;
  else if (!find_data(request, &frame, &length))
    answer.error = RIO_E_PACKET;
  else if (request->array)
    store_answer(vm, request, frame, length);
  else if (reads_point && request->function <= 2)
    answer.value = RIO_NUM(frame[0] & 1);
  else if (reads_point)
    answer = rioC_from_float_bits((uint32_t)rioS_get_word(frame) << 16 | rioS_get_word(frame + 2));
  finish_request(vm, port, answer.value, answer.error);
}

/* An analog point is a float in two registers, where a RIO with factory settings has it. */
static message begin_point(const rio_vm *vm, int32_t number, int function, bool is_analog) {
  int unit = number / RIO_MODBUS_UNIT, point = number % RIO_MODBUS_HANDLE;
  message m =
      begin_message(rioV_board_of(vm)->handles[number % RIO_MODBUS_UNIT / RIO_MODBUS_HANDLE - 1],
                    unit ? unit : -1, function);
  add_word(&m, (uint32_t)(is_analog ? 2 * point : point));
  return m;
}

rio_error rioS_read_modbus_point(rio_vm *vm, rio_io kind, int32_t number) {
  static const int FUNCTIONS[] = {[RIO_DO] = 1, [RIO_DI] = 2, [RIO_AI] = 3, [RIO_AO] = 4};
  message m = begin_point(vm, number, FUNCTIONS[kind], kind >= RIO_AI);
  add_word(&m, kind >= RIO_AI ? 2 : 1);
  m.request.count = kind >= RIO_AI ? 4 : 1;
  return transact(vm, &m, true);
}

rio_error rioS_write_modbus_point(rio_vm *vm, rio_io kind, int32_t number, rio_num value) {
  message m = begin_point(vm, number, kind == RIO_DO ? 5 : 16, kind == RIO_AO);
  add_word(&m, kind == RIO_AO ? 2 : value ? RIO_COIL_ON : 0);
  if (kind == RIO_AO) {
    add_byte(&m, 4);
    add_word(&m, rioC_to_float_bits(value) >> 16);
    add_word(&m, rioC_to_float_bits(value));
  }
  return transact(vm, &m, false);
}

/* MB's fields after the function, read in turn. The first failure sticks. */
typedef struct reader {
  rio_call *call;
  int position;
  rio_error error;
} reader;

static const rio_instruction *next_field(reader *r, rio_argument_kind kind, const char *name) {
  const rio_instruction *argument = rioV_argument_at(r->call, r->position);
  r->position++;
  if (!r->error && (!argument || rioK_kind_of(argument) != kind))
    r->error = rioV_fail(r->call->vm, argument ? RIO_E_OPERAND : RIO_E_FIELDS,
                         "this function needs its %s as field %d", name, r->position);
  return r->error ? NULL : argument;
}

static int next_number(reader *r, rio_field field) {
  const rio_instruction *argument = next_field(r, RIO_ARG_VALUE, field.name);
  rio_num value = argument ? rioV_value_of(r->call, argument) : 0;
  if (argument && !rioC_field_accepts(rioV_model_of(r->call->vm), &field, &value))
    r->error = rioV_fail_field(r->call->vm, &field, value);
  return r->error ? 0 : rioC_whole(value);
}

static rio_name next_array(reader *r, int needed) {
  const rio_instruction *argument = next_field(r, RIO_ARG_ARRAY, "array");
  rio_name name = 0;
  uint32_t length = 0;
  if (argument) r->error = rioS_find_named_array(r->call, argument, &name, &length);
  if (!r->error && length < (uint32_t)needed)
    r->error = rioV_fail(r->call->vm, RIO_E_INDEX, "this needs %d elements, and `%s` has %u",
                         needed, rioC_spelled(name).text, (unsigned)length);
  return name;
}

static void add_elements(reader *r, message *m, int count, bool as_words) {
  rio_array array = rioV_array_named(r->call->vm, next_array(r, count));
  for (int i = 0; i < count && !r->error; i++) {
    uint32_t bits = rioC_to_bits(rioV_number_of(array.items[i]));
    if (as_words)
      add_word(m, bits);
    else
      add_byte(m, bits);
  }
}

static void read_raw_fields(reader *r, message *m) {
  add_elements(r, m, next_number(r, rioC_modbus_first_field(rioV_model_of(r->call->vm), RAW)),
               false);
  if (!rioV_given(r->call, r->position)) return;
  m->request.skip =
      next_number(r, (rio_field)FIELD("count to skip", WHOLE, BETWEEN(0, RIO_MODBUS_FRAME)));
  m->request.count =
      next_number(r, (rio_field)FIELD("count to keep", WHOLE, BETWEEN(0, RIO_MODBUS_FRAME)));
  m->request.array = next_array(r, m->request.count);
}

/* The manual gives function 15 a byte in each element, and the Command Reference 16 bits. An array
 * that is too short for the one, or whose first element is too large, is taken as the other. */
static void add_coils(reader *r, message *m, int count) {
  int bytes = (count + 7) / 8;
  rio_array array = rioV_array_named(r->call->vm, next_array(r, (bytes + 1) / 2));
  if (r->error) return;
  bool holds_words =
      array.length < (uint32_t)bytes || rioC_to_bits(rioV_number_of(array.items[0])) > UINT8_MAX;
  for (int i = 0; i < bytes; i++) {
    uint32_t element = rioC_to_bits(rioV_number_of(array.items[holds_words ? i / 2 : i]));
    add_byte(m, holds_words && i % 2 == 1 ? element >> 8 : element);
  }
}

static void read_counted_fields(reader *r, message *m, int function, int count) {
  int bytes = function <= 2 || function == 15 ? (count + 7) / 8 : 2 * count;
  add_word(m, (uint32_t)count);
  if (function >= 15) add_byte(m, (uint32_t)bytes);
  if (function == 15) add_coils(r, m, count);
  if (function == 16) add_elements(r, m, count, true);
  if (function >= 15) return;
  m->request.count = bytes;
  m->request.array = next_array(r, function <= 2 ? bytes : count);
}

static void read_addressed_fields(reader *r, message *m, int function) {
  const rio_model *model = rioV_model_of(r->call->vm);
  add_word(m, (uint32_t)next_number(r, rioC_modbus_first_field(model, function)));
  int second = next_number(r, rioC_modbus_second_field(model, function));
  if (function == 5)
    add_word(m, second ? RIO_COIL_ON : 0);
  else if (function == 6)
    add_word(m, (uint32_t)second);
  else
    read_counted_fields(r, m, function, second);
}

/* Manual 1.0i writes a raw request with no field for the unit. */
rio_error rioS_do_modbus(rio_call *call) {
  bool lacks_unit = rioV_integer(call, 0) == RAW;
  int function = lacks_unit ? RAW : rioV_integer(call, 1);
  reader r = {call, lacks_unit ? FIRST_DATA_FIELD - 1 : FIRST_DATA_FIELD, RIO_E_NONE};
  message m = begin_message(rioS_port_at(call->vm, rioV_first_letter(call)),
                            rioV_given(call, 0) ? rioV_integer(call, 0) : -1, function);
  if (function == RAW)
    read_raw_fields(&r, &m);
  else if (function == 7 || function == 17)
    m.request.array = next_array(&r, 1);
  else if ((function >= 1 && function <= 6) || function == 15 || function == 16)
    read_addressed_fields(&r, &m, function);
  else
    return rioV_fail(call->vm, RIO_E_MODBUS_FUNCTION, "MB has functions 1 to 7, 15 to 17, and -1");
  return r.error ? r.error : transact(call->vm, &m, false);
}

rio_num rioS_read_modbus_result(rio_vm *vm, rio_operand operand) {
  const rio_state *state = rioS_state_of(vm);
  return RIO_NUM(operand.digit > 0 ? state->modbus_exception : state->modbus_function);
}
