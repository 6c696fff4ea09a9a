/* What a command refuses although each argument is within its own range. A test holds these rules
 * to what the interpreter does. */
#include <string.h>

#include "check/rules/rules.h"
#include "core/tables/modbus.h"

enum { ADDRESS_BYTES = 4, PADDING_FIELD = 4, PROTOCOL_FIELD = 5 };
enum { SSI = 1, BISS = 2 };    /* SE's types of encoder */
enum { WHOLE_STATEMENT = -1 }; /* in place of a field's position */

static const rio_node *field(const rio_checker *c, int position) {
  return rioP_field_at(c->statement, position);
}

/* Whether the field is there, and is a constant. */
static bool is_known(const rio_checker *c, int position, int32_t *value) {
  return field(c, position) && rioA_known_field(c, c->statement, position, 0, value);
}

static bool asks(const rio_checker *c) {
  for (const rio_node *node = c->statement->fields; node; node = node->next)
    if (node->kind == RIO_NODE_QUERY) return true;
  return false;
}

static rio_rule_id rule_for(rio_error code) {
  switch (code) {
  case RIO_E_RANGE:
  case RIO_E_ADDRESS: return RIO_RULE_RANGE;
  case RIO_E_INDEX: return RIO_RULE_INDEX;
  case RIO_E_TERMINAL_ONLY: return RIO_RULE_TERMINAL_ONLY;
  default: return RIO_RULE_ARGUMENTS;
  }
}

/* Points at a field, or at the statement if there is no such field. */
static void refuse(rio_checker *c, rio_error code, int position, const char *message) {
  rio_span span = field(c, position) ? field(c, position)->span : c->statement->span;
  rioA_flag(c, rule_for(code), code, span, NULL, "%s", message);
}

/* Says what this model lacks, and names another that has it. The field must be there. */
static void refuse_for_model(rio_checker *c, rio_error code, int position, const char *lack,
                             const char *other) {
  rioA_flag(c, RIO_RULE_MODEL, code, field(c, position)->span,
            rioA_say("the %s takes this: --model %s", other, other).text, "the %s has no %s",
            c->model->name, lack);
}

/* IA, SM, MA and IH. Returns whether the statement has an address with nothing wrong in it. */
static bool judge_address(rio_checker *c, bool is_needed) {
  int given = 0;
  int32_t first;
  for (int i = 0; i < ADDRESS_BYTES; i++)
    if (field(c, i)) given++;
  if (asks(c) || (given == 0 && !is_needed)) return false;
  if (given != ADDRESS_BYTES && (given != 1 || !field(c, 0)))
    refuse(c, RIO_E_FIELDS, WHOLE_STATEMENT, "an address is four bytes, or one integer");
  else if (given == ADDRESS_BYTES && is_known(c, 0, &first) && (uint32_t)first > UINT8_MAX)
    refuse(c, RIO_E_RANGE, 0, "an address byte is from 0 to 255");
  else
    return true;
  return false;
}

/* IH opens a handle, or closes one if its protocol is negative. */
static void judge_handle(rio_checker *c) {
  bool only_closes = c->statement->letters & (RIO_LETTER('S') | RIO_LETTER('T'));
  int32_t protocol, byte;
  int position = only_closes && !field(c, PROTOCOL_FIELD) ? 0 : PROTOCOL_FIELD;
  if (!rioA_known_field(c, c->statement, position, RIO_TCP, &protocol) || protocol < 0) return;
  if (only_closes) {
    refuse(c, RIO_E_OPERAND, WHOLE_STATEMENT, "S and T are only for closing, as in IHT=>-3");
    return;
  }
  if (!judge_address(c, true)) return;
  bool is_zero = true;
  for (int i = 0; i < ADDRESS_BYTES; i++)
    is_zero = is_zero && rioA_known_field(c, c->statement, i, 0, &byte) && byte == 0;
  if (protocol == 0)
    refuse(c, RIO_E_RANGE, PROTOCOL_FIELD, "the protocol is 1 for UDP or 2 for TCP");
  else if (is_zero)
    refuse(c, RIO_E_ADDRESS, 0, "0,0,0,0 is no peer's address");
}

/* HS, whose second letter is raw text. */
static void judge_swap(rio_checker *c) {
  const rio_node *other = c->statement->fields;
  bool takes_s = !c->listing; /* the asker's handle */
  char letter = other->length == 1 ? other->text[0] : '\0';
  bool is_handle =
      (letter >= 'A' && letter < 'A' + c->model->handles) || (letter == 'S' && takes_s);
  if (!is_handle || (!takes_s && c->statement->letters == RIO_LETTER('S')))
    refuse(c, RIO_E_OPERAND, WHOLE_STATEMENT,
           "HS takes the letters of two of this model's handles");
}

/* CF. */
static void judge_message_port(rio_checker *c) {
  uint32_t letters = c->statement->letters;
  if (letters == 0 || (letters & (letters - 1)))
    refuse(c, letters ? RIO_E_OPERAND : RIO_E_FIELDS, WHOLE_STATEMENT, "CF takes one letter");
  else if (letters == RIO_LETTER('I') && c->listing)
    refuse(c, RIO_E_TERMINAL_ONLY, WHOLE_STATEMENT,
           "CF I means the port that asks, and a program has none");
}

/* What follows MB's function: `n` is a number and `a` an array. */
static const char *modbus_fields(int32_t function) {
  if (function == RIO_MODBUS_RAW) return "na";
  if (function == 5 || function == 6) return "nn";
  if (function == 7 || function == 17) return "a";
  return (function >= 1 && function <= 4) || function == 15 || function == 16 ? "nna" : NULL;
}

/* False if the field is a constant that is out of range. */
static bool judge_modbus_number(rio_checker *c, int position, rio_field wanted) {
  int32_t value;
  return !is_known(c, position, &value) ||
         rioA_judge_value(c, &wanted, field(c, position), RIO_NUM(value));
}

/* MB. Its row cannot say what its later fields are, since the function decides that. A raw request
 * may have no field for the unit. */
static void judge_modbus(rio_checker *c) {
  int32_t function;
  int first = is_known(c, 0, &function) && function == RIO_MODBUS_RAW ? 1 : 2;
  if (!is_known(c, first - 1, &function)) return;
  const char *wanted = modbus_fields(function);
  if (!wanted) refuse(c, RIO_E_MODBUS_FUNCTION, 1, "MB has functions 1 to 7, 15 to 17, and -1");
  for (int position = first; wanted && *wanted; position++, wanted++) {
    const rio_node *node = field(c, position);
    if (node && *wanted == 'a' && !rioP_is_expression(node)) continue;
    if (node && *wanted == 'n' && rioP_is_expression(node)) {
      rio_field number = position == first ? rioC_modbus_first_field(c->model, function)
                                           : rioC_modbus_second_field(c->model, function);
      if (judge_modbus_number(c, position, number)) continue;
      return;
    }
    rio_text message = rioA_say("function %d needs %s as field %d", (int)function,
                                *wanted == 'n' ? "a number" : "an array", position + 1);
    refuse(c, node ? RIO_E_OPERAND : RIO_E_FIELDS, position, message.text);
    return;
  }
}

/* AQ and DQ. */
static void judge_range_choice(rio_checker *c) {
  RIO_ASSERT(field(c, 0));
  if (field(c, 0)->kind == RIO_NODE_QUERY) {
    refuse(c, RIO_E_QUERY, 0, "the channel comes before the `?`, as in AQ 1,?");
    return;
  }
  int32_t input, mode;
  if (c->statement->command != RIO_CMD_AQ || !is_known(c, 1, &mode)) return;
  bool has_ranges = rioC_has(c->model, RIO_HAS_AQ_RANGES);
  bool is_differential = has_ranges ? mode < 0 : mode == 1;
  if (has_ranges && mode == 0)
    refuse(c, RIO_E_RANGE, 1, "the modes of this model are 1 to 4, and -1 to -4");
  else if (is_differential && is_known(c, 0, &input) && (input - c->model->first_point) % 2 == 1)
    refuse(c, RIO_E_RANGE, 0, "only the first input of a pair can be differential");
}

/* AO, on a RIO whose outputs have one range. A point on a Modbus device may have any. */
static void judge_fixed_output(rio_checker *c) {
  int32_t point;
  rio_result volts;
  if (rioC_is_dmc(c->model) || rioC_has(c->model, RIO_HAS_DQ_RANGES)) return;
  if (!is_known(c, 0, &point) || point >= RIO_MODBUS_HANDLE) return;
  if (!rioP_constant(c->model, field(c, 1), &volts)) return;
  if (volts.value < 0 || volts.value > RIO_NUM(5))
    refuse_for_model(c, RIO_E_RANGE, 1, "analog output outside 0 to 5 V", RIO_DEFAULT_MODEL);
}

/* AZ. A negative point turns a loop's output off, which any model can do. */
static void judge_loop_outputs(rio_checker *c) {
  int32_t point;
  for (int loop = 0; loop < c->model->loops && c->model->analog_outputs == 0; loop++)
    if (is_known(c, loop, &point) && point >= 0)
      refuse_for_model(c, RIO_E_RANGE, loop, "analog output", RIO_DEFAULT_MODEL);
}

static void judge_encoder(rio_checker *c) {
  int32_t type, padding;
  if (!is_known(c, 1, &type)) return;
  if (type == SSI && !rioC_has(c->model, RIO_HAS_SSI))
    refuse_for_model(c, RIO_E_NO_ENCODER, 1, "SSI option", RIO_DEFAULT_MODEL "-SSI");
  if (type == BISS && !rioC_has(c->model, RIO_HAS_BISS))
    refuse_for_model(c, RIO_E_NO_ENCODER, 1, "BiSS option", RIO_DEFAULT_MODEL "-BISS");
  else if (type == BISS && is_known(c, PADDING_FIELD, &padding) && padding < 0)
    refuse(c, RIO_E_RANGE, PADDING_FIELD, "BiSS has 0 to 8 padding bits");
}

/* `VF 10.4` is one number, whose first decimal is the count of decimals. */
static void judge_default_format(rio_checker *c) {
  rio_result format;
  if (!field(c, 0) || field(c, 1) || !rioP_constant(c->model, field(c, 0), &format)) return;
  rio_num fraction = (rio_num)rioC_magnitude(format.value) & RIO_FRACTION;
  if (rioC_divide_nearest(fraction * 10, RIO_NUM_ONE) > RIO_MOST_DECIMALS)
    refuse(c, RIO_E_RANGE, 0, "VF takes up to 4 decimals");
}

/* QU and QD, which take an array and the first and last of its elements. */
static void judge_stretch(rio_checker *c) {
  RIO_ASSERT(field(c, 0) && field(c, 0)->kind == RIO_NODE_ARRAY);
  int32_t first = 0, last;
  uint32_t length = rioA_known_length(c, field(c, 0)->name);
  bool has_first = is_known(c, 1, &first), has_last = is_known(c, 2, &last);
  if ((has_first && (uint32_t)first >= length) || (has_last && (uint32_t)last >= length))
    refuse(c, RIO_E_INDEX, has_last ? 2 : 1, "this stretch goes past the end of the array");
  else if (has_last && first > last)
    refuse(c, RIO_E_INDEX, 2, "this stretch ends before it starts");
}

void rioA_judge_combination(rio_checker *c) {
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
      refuse(c, RIO_E_FIELDS, WHOLE_STATEMENT, "II needs its inputs after its thread");
    break;
  default: break;
  }
}
