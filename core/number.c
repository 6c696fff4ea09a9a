#include "core/number.h"

#include <math.h>
#include <string.h>

const char *rioC_operator_text(rio_operator op) {
  static const char spellings[][3] = {
#define OPERATOR(id, spelling) spelling,
      RIO_OPERATORS(OPERATOR)
#undef OPERATOR
  };
  return spellings[op];
}

/* The 48 bits that are kept all lie in the low 64 of the product, so no wider type is needed. */
static rio_result multiply(rio_num left, rio_num right) {
  uint64_t product = (uint64_t)left * (uint64_t)right;
  uint64_t most = (uint64_t)INT64_MAX + ((left < 0) != (right < 0));
  bool overflowed = left != 0 && rioC_magnitude(right) > most / rioC_magnitude(left);
  return (rio_result){rioC_wrap(product >> 16), overflowed, RIO_E_NONE};
}

static rio_result divide(rio_num left, rio_num right) {
  uint64_t quotient = (rioC_magnitude(left) << 16) / rioC_magnitude(right);
  bool negative = (left < 0) != (right < 0);
  return (rio_result){rioC_wrap(negative ? 0 - quotient : quotient),
                      quotient > (uint64_t)RIO_NUM_MAX + negative, RIO_E_NONE};
}

rio_result rioC_apply(rio_operator op, rio_num left, rio_num right) {
  if ((op == RIO_DIV || op == RIO_MOD) && right == 0) return (rio_result){.error = RIO_E_RANGE};
  switch (op) {
  case RIO_ADD: return rioC_wrapped(left + right);
  case RIO_SUB: return rioC_wrapped(left - right);
  case RIO_MUL: return multiply(left, right);
  case RIO_DIV: return divide(left, right);
  case RIO_MOD: return rioC_wrapped(left % right);
  case RIO_AND: return rioC_wrapped(left & right);
  case RIO_OR: return rioC_wrapped(left | right);
  case RIO_LT: return rioC_wrapped(RIO_NUM(left < right));
  case RIO_GT: return rioC_wrapped(RIO_NUM(left > right));
  case RIO_LE: return rioC_wrapped(RIO_NUM(left <= right));
  case RIO_GE: return rioC_wrapped(RIO_NUM(left >= right));
  case RIO_EQ: return rioC_wrapped(RIO_NUM(left == right));
  case RIO_NE: return rioC_wrapped(RIO_NUM(left != right));
  }
  return (rio_result){.error = RIO_E_OPERAND};
}

/* The digit's value, or one that is too large for any base. */
static unsigned digit_value(char c) {
  if (c >= '0' && c <= '9') return (unsigned)(c - '0');
  if (c >= 'A' && c <= 'F') return (unsigned)(c - 'A') + 10;
  if (c >= 'a' && c <= 'f') return (unsigned)(c - 'a') + 10;
  return UINT8_MAX;
}

/* Long division from the last digit back is exact for any number of digits. It keeps one bit more
 * than is needed, to round by. */
static uint64_t read_fraction(const char *digits, size_t count, unsigned base) {
  uint64_t halves = 0;
  while (count-- > 0) halves = (halves + ((uint64_t)digit_value(digits[count]) << 17)) / base;
  return (halves + 1) / 2;
}

rio_result rioC_read_literal(const char *text, size_t length) {
  const char *end = text + length;
  unsigned base = length > 0 && *text == '$' ? 16 : 10;
  const char *first = base == 16 ? text + 1 : text;
  const char *cursor = first;
  uint64_t whole = 0;
  for (; cursor < end && digit_value(*cursor) < base; cursor++)
    if (whole <= UINT32_MAX) whole = whole * base + digit_value(*cursor);
  bool has_point = cursor < end && *cursor == '.';
  const char *fraction = cursor += has_point;
  while (cursor < end && digit_value(*cursor) < base) cursor++;

  if (cursor != end || cursor - first == has_point)
    return (rio_result){.error = RIO_E_NOT_A_NUMBER};
  if (whole > UINT32_MAX) return (rio_result){.error = RIO_E_RANGE};
  uint64_t bits = (whole << 16) + read_fraction(fraction, (size_t)(end - fraction), base);
  return (rio_result){rioC_wrap(bits), base == 10 && bits > RIO_NUM_MAX, RIO_E_NONE};
}

rio_result rioC_read_number(const char *text, size_t length) {
  while (length > 0 && (text[length - 1] == ' ' || text[length - 1] == '\t')) length--;
  for (; length > 0 && (*text == ' ' || *text == '\t'); text++) length--;
  bool negative = length > 0 && *text == '-';
  size_t sign = negative || (length > 0 && *text == '+');
  rio_result result = rioC_read_literal(text + sign, length - sign);
  if (!negative) return result;
  result.overflowed = result.overflowed && result.value != RIO_NUM_MIN;
  result.value = rioC_wrap(0 - (uint64_t)result.value);
  return result;
}

rio_num rioC_from_string(const char *text, size_t length) {
  uint64_t bits = 0;
  for (size_t i = 0; i < RIO_STRING_LENGTH; i++)
    bits = bits << 8 | (i < length ? (uint8_t)text[i] : 0U);
  return rioC_wrap(bits);
}

double rio_num_to_double(rio_num number) {
  return (double)rioC_wrap((uint64_t)number) / RIO_NUM_ONE;
}

rio_num rio_num_from_double(double value) {
  if (isunordered(value, 0.0)) return 0; /* MinGW's isnan warns of a conversion to float */
  if (value >= rioC_to_double(RIO_NUM_MAX)) return RIO_NUM_MAX;
  return value <= rioC_to_double(RIO_NUM_MIN) ? RIO_NUM_MIN : rioC_nearest(value);
}

rio_status rio_num_parse(const char *text, rio_num *number) {
  if (!text || !number) return RIO_INVALID;
  size_t length = strlen(text);
  if (length >= 2 && text[0] == '"' && strchr(text + 1, '"') == text + length - 1) {
    if (length - 2 > RIO_STRING_LENGTH) return RIO_INVALID;
    *number = rioC_from_string(text + 1, length - 2);
    return RIO_OK;
  }
  rio_result result = rioC_read_number(text, length);
  if (result.error || result.overflowed) return RIO_INVALID;
  *number = result.value;
  return RIO_OK;
}
