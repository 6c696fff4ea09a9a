/* What a command refuses although each argument is within its own range. A test holds these rules
 * to what the interpreter does. */
#include <string.h>

#include "check/checker.h"

enum { ADDRESS_BYTES = 4, PROTOCOL_FIELD = 5, SSI = 1, BISS = 2 };

static const rio_node *field(const rio_checker *c, int position) {
  return rio_field_at(c->statement, position);
}

static bool is_known(const rio_checker *c, int position, int32_t *value) {
  return field(c, position) && rio_known_field(c, c->statement, position, 0, value);
}

static bool asks(const rio_checker *c) {
  for (const rio_node *node = c->statement->fields; node; node = node->next)
    if (node->kind == RIO_NODE_QUERY) return true;
  return false;
}

/* Points at a field, or at the statement if there is no such field. */
static void refuse(rio_checker *c, rio_error code, int position, const char *message) {
  rio_rule_id rule = code == RIO_E_RANGE || code == RIO_E_ADDRESS ? RIO_RULE_RANGE
                     : code == RIO_E_INDEX                        ? RIO_RULE_INDEX
                     : code == RIO_E_TERMINAL_ONLY                ? RIO_RULE_TERMINAL_ONLY
                                                                  : RIO_RULE_ARGUMENTS;
  rio_span span = field(c, position) ? field(c, position)->span : c->statement->span;
  rio_flag(c, rule, code, span, NULL, "%s", message);
}

static void refuse_for_model(rio_checker *c, rio_error code, int position, const char *lack,
                             const char *other) {
  rio_flag(c, RIO_RULE_MODEL, code, field(c, position)->span,
           rio_say("the %s takes this: --model %s", other, other).text, "the %s has no %s",
           c->model->name, lack);
}

static bool judge_address(rio_checker *c, bool is_needed) {
  int given = 0;
  int32_t first;
  for (int i = 0; i < ADDRESS_BYTES; i++) given += field(c, i) != NULL;
  if (asks(c) || (given == 0 && !is_needed)) return false;
  if (given != ADDRESS_BYTES && (given != 1 || !field(c, 0)))
    refuse(c, RIO_E_FIELDS, -1, "an address is four bytes, or one integer");
  else if (given == ADDRESS_BYTES && is_known(c, 0, &first) && (uint32_t)first > UINT8_MAX)
    refuse(c, RIO_E_RANGE, 0, "an address byte is from 0 to 255");
  else
    return true;
  return false;
}

static void judge_handle(rio_checker *c) {
  bool only_closes = c->statement->letters & (RIO_LETTER('S') | RIO_LETTER('T'));
  int32_t protocol, byte;
  int position = only_closes && !field(c, PROTOCOL_FIELD) ? 0 : PROTOCOL_FIELD;
  if (!rio_known_field(c, c->statement, position, RIO_TCP, &protocol) || protocol < 0) return;
  if (only_closes) {
    refuse(c, RIO_E_OPERAND, -1, "S and T are only for closing, as in IHT=>-3");
    return;
  }
  if (!judge_address(c, true)) return;
  bool is_zero = true;
  for (int i = 0; i < ADDRESS_BYTES; i++)
    is_zero = is_zero && rio_known_field(c, c->statement, i, 0, &byte) && byte == 0;
  if (protocol == 0)
    refuse(c, RIO_E_RANGE, PROTOCOL_FIELD, "the protocol is 1 for UDP or 2 for TCP");
  else if (is_zero)
    refuse(c, RIO_E_ADDRESS, 0, "0,0,0,0 is no peer's address");
}

static void judge_swap(rio_checker *c) {
  const rio_node *other = c->statement->fields;
  bool takes_s = !c->listing; /* the asker's handle */
  char letter = other->length == 1 ? other->text[0] : '\0';
  bool is_handle =
      (letter >= 'A' && letter < 'A' + c->model->handles) || (letter == 'S' && takes_s);
  if (!is_handle || (!takes_s && c->statement->letters == RIO_LETTER('S')))
    refuse(c, RIO_E_OPERAND, -1, "HS takes the letters of two of this model's handles");
}

static void judge_message_port(rio_checker *c) {
  uint32_t letters = c->statement->letters;
  if (letters == 0 || (letters & (letters - 1)))
    refuse(c, letters ? RIO_E_OPERAND : RIO_E_FIELDS, -1, "CF takes one letter");
  else if (letters == RIO_LETTER('I') && c->listing)
    refuse(c, RIO_E_TERMINAL_ONLY, -1, "CF I means the port that asks, and a program has none");
}

/* What follows MB's function: `n` is a number and `a` an array. */
static const char *modbus_fields(int32_t function) {
  if (function == -1) return "na";
  if (function == 5 || function == 6) return "nn";
  if (function == 7 || function == 17) return "a";
  return (function >= 1 && function <= 4) || function == 15 || function == 16 ? "nna" : NULL;
}

static void judge_modbus(rio_checker *c) {
  int32_t function;
  if (!is_known(c, 1, &function)) return;
  const char *wanted = modbus_fields(function);
  if (!wanted) refuse(c, RIO_E_MODBUS_FUNCTION, 1, "MB has functions 1 to 7, 15 to 17, and -1");
  for (int position = 2; wanted && *wanted; position++, wanted++) {
    const rio_node *node = field(c, position);
    if (node && rio_is_expression(node) == (*wanted == 'n')) continue;
    refuse(c, node ? RIO_E_OPERAND : RIO_E_FIELDS, position,
           rio_say("function %d needs %s as field %d", (int)function,
                   *wanted == 'n' ? "a number" : "an array", position + 1)
               .text);
    return;
  }
}

static void judge_range_choice(rio_checker *c) {
  int32_t input, mode;
  bool has_ranges = rio_has(c->model, RIO_HAS_AQ_RANGES);
  if (field(c, 0)->kind == RIO_NODE_QUERY)
    refuse(c, RIO_E_QUERY, 0, "the channel comes before the `?`, as in AQ 1,?");
  else if (c->statement->command != RIO_CMD_AQ || !is_known(c, 1, &mode))
    return;
  else if (has_ranges && mode == 0)
    refuse(c, RIO_E_RANGE, 1, "the modes of this model are 1 to 4, and -1 to -4");
  else if ((has_ranges ? mode < 0 : mode == 1) && is_known(c, 0, &input) &&
           (input - c->model->first_point) % 2 == 1)
    refuse(c, RIO_E_RANGE, 0, "only the first input of a pair can be differential");
}

static void judge_fixed_output(rio_checker *c) {
  int32_t point;
  rio_result volts;
  if (!rio_is_dmc(c->model) && !rio_has(c->model, RIO_HAS_DQ_RANGES) && is_known(c, 0, &point) &&
      point < RIO_MODBUS_HANDLE && rio_constant(c->model, field(c, 1), &volts) &&
      (volts.value < 0 || volts.value > RIO_NUM(5)))
    refuse_for_model(c, RIO_E_RANGE, 1, "analog output outside 0 to 5 V", RIO_DEFAULT_MODEL);
}

static void judge_loop_outputs(rio_checker *c) {
  int32_t point;
  for (int loop = 0; loop < c->model->loops && c->model->analog_outputs == 0; loop++)
    if (is_known(c, loop, &point) && point >= 0)
      refuse_for_model(c, RIO_E_RANGE, loop, "analog output", RIO_DEFAULT_MODEL);
}

static void judge_encoder(rio_checker *c) {
  int32_t type;
  if (!is_known(c, 1, &type)) return;
  if (type == SSI && !rio_has(c->model, RIO_HAS_SSI))
    refuse_for_model(c, RIO_E_NO_ENCODER, 1, "SSI option", RIO_DEFAULT_MODEL "-SSI");
  if (type == BISS && !rio_has(c->model, RIO_HAS_BISS))
    refuse_for_model(c, RIO_E_NO_ENCODER, 1, "BiSS option", RIO_DEFAULT_MODEL "-BISS");
}

static void judge_default_format(rio_checker *c) {
  rio_result format;
  if (!field(c, 0) || field(c, 1) || !rio_constant(c->model, field(c, 0), &format)) return;
  rio_num fraction = (rio_num)rio_magnitude(format.value) & RIO_FRACTION;
  if (rio_divide_nearest(fraction * 10, RIO_NUM_ONE) > RIO_MOST_DECIMALS)
    refuse(c, RIO_E_RANGE, 0, "VF takes up to 4 decimals");
}

static void judge_stretch(rio_checker *c) {
  int32_t first = 0, last;
  const rio_symbol *array = rio_symbol_find(&c->arrays, field(c, 0)->name);
  uint32_t length = array && array->length ? array->length : RIO_ABSENT;
  bool has_first = is_known(c, 1, &first), has_last = is_known(c, 2, &last);
  if ((has_first && (uint32_t)first >= length) || (has_last && (uint32_t)last >= length))
    refuse(c, RIO_E_INDEX, has_last ? 2 : 1, "this stretch goes past the end of the array");
  else if (has_last && first > last)
    refuse(c, RIO_E_INDEX, 2, "this stretch ends before it starts");
}

void rio_judge_combination(rio_checker *c) {
  int32_t value;
  switch (c->statement->command) {
  case RIO_CMD_IA:
  case RIO_CMD_SM:
  case RIO_CMD_MA: judge_address(c, false); break;
  case RIO_CMD_IH: judge_handle(c); break;
  case RIO_CMD_HS: judge_swap(c); break;
  case RIO_CMD_CF: judge_message_port(c); break;
  case RIO_CMD_MB: judge_modbus(c); break;
  case RIO_CMD_AQ:
  case RIO_CMD_DQ: judge_range_choice(c); break;
  case RIO_CMD_AO: judge_fixed_output(c); break;
  case RIO_CMD_AZ: judge_loop_outputs(c); break;
  case RIO_CMD_SE: judge_encoder(c); break;
  case RIO_CMD_VF: judge_default_format(c); break;
  case RIO_CMD_QU:
  case RIO_CMD_QD: judge_stretch(c); break;
  case RIO_CMD_DR:
    if (is_known(c, 0, &value) && value == 1)
      refuse(c, RIO_E_RANGE, 0, "the shortest period is 2 ms");
    break;
  case RIO_CMD_II:
    if (is_known(c, 1, &value) && value >= 0 && !field(c, 2))
      refuse(c, RIO_E_FIELDS, -1, "II needs its inputs after its thread");
    break;
  default: break;
  }
}
