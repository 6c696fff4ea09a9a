/* Exact 32.16 arithmetic. This defines it, and vm/word.h does the same for the fast path. */
#ifndef RIO_CORE_NUMBER_H
#define RIO_CORE_NUMBER_H

#include "core/tables/errors.h"

#define RIO_NUM_MAX ((INT64_C(1) << 47) - 1)
#define RIO_NUM_MIN (-RIO_NUM_MAX - 1)
#define RIO_FRACTION (RIO_NUM_ONE - 1)

enum { RIO_STRING_LENGTH = 6 };

/* OPERATOR(id, spelling). The comparisons come last. */
#define RIO_OPERATORS(OPERATOR)                                                                    \
  OPERATOR(ADD, "+")                                                                               \
  OPERATOR(SUB, "-")                                                                               \
  OPERATOR(MUL, "*")                                                                               \
  OPERATOR(DIV, "/")                                                                               \
  OPERATOR(MOD, "%")                                                                               \
  OPERATOR(AND, "&")                                                                               \
  OPERATOR(OR, "|")                                                                                \
  OPERATOR(LT, "<")                                                                                \
  OPERATOR(GT, ">")                                                                                \
  OPERATOR(LE, "<=")                                                                               \
  OPERATOR(GE, ">=")                                                                               \
  OPERATOR(EQ, "=")                                                                                \
  OPERATOR(NE, "<>")

typedef enum rio_operator {
#define OPERATOR(id, spelling) RIO_##id,
  RIO_OPERATORS(OPERATOR)
#undef OPERATOR
} rio_operator;

static inline bool rioC_is_comparison(rio_operator op) { return op >= RIO_LT; }
const char *rioC_operator_text(rio_operator op);

typedef struct rio_result {
  rio_num value;
  bool overflowed; /* and so has wrapped */
  rio_error error;
} rio_result;

rio_result rioC_apply(rio_operator op, rio_num left, rio_num right);

/* The number that has the low 48 of these bits. */
static inline rio_num rioC_wrap(uint64_t bits) {
  const uint64_t sign = UINT64_C(1) << 47;
  return (rio_num)((bits & (2 * sign - 1)) ^ sign) - (rio_num)sign;
}

static inline rio_result rioC_wrapped(int64_t exact) {
  rio_num value = rioC_wrap((uint64_t)exact);
  return (rio_result){value, value != exact, RIO_E_NONE};
}

/* Where a whole number is wanted, the fraction is dropped. */
static inline int32_t rioC_whole(rio_num number) { return (int32_t)(number / RIO_NUM_ONE); }

/* A 32-bit pattern, such as an address, as the integer part of a number. */
static inline rio_num rioC_from_bits(uint32_t bits) { return rioC_wrap((uint64_t)bits << 16); }
static inline uint32_t rioC_to_bits(rio_num number) { return (uint32_t)((uint64_t)number >> 16); }

/* The first is for a value that cannot be INT64_MIN, and the second for any. */
static inline int64_t rioC_abs(int64_t value) { return value < 0 ? -value : value; }

static inline uint64_t rioC_magnitude(int64_t value) {
  return value < 0 ? 0 - (uint64_t)value : (uint64_t)value;
}

static inline int64_t rioC_clamp(int64_t value, int64_t low, int64_t high) {
  return value < low ? low : value > high ? high : value;
}

/* The nearest whole quotient, a half away from zero. The divisor is positive. */
static inline int64_t rioC_divide_nearest(int64_t value, int64_t divisor) {
  return (value + (value < 0 ? -divisor : divisor) / 2) / divisor;
}

static inline double rioC_to_double(rio_num number) { return (double)number / RIO_NUM_ONE; }

/* The nearest number, a half away from zero, to a value that is within range. Doubling is exact,
 * and keeps the half through the conversion, which spares a call of round. */
static inline rio_num rioC_nearest(double value) {
  int64_t halves = (int64_t)(value * (2 * RIO_NUM_ONE));
  return halves - halves / 2;
}

/* Reads an unsigned decimal or `$hex` literal that fills the text. Integer parts up to 2^32 - 1
 * are bit patterns, and come back as overflowed; larger ones are RIO_E_RANGE. */
rio_result rioC_read_literal(const char *text, size_t length);

/* The same with a sign and blanks around it, as a person or a peer would send it. */
rio_result rioC_read_number(const char *text, size_t length);

/* The first six characters, the first in the top byte. */
rio_num rioC_from_string(const char *text, size_t length);

#endif
