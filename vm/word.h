/* A number as the VM holds it: moved up 16 bits, so that the machine's own 64-bit arithmetic wraps
 * and overflows exactly where the device's 48-bit arithmetic does. */
#ifndef RIO_VM_WORD_H
#define RIO_VM_WORD_H

#include "core/compiler.h"
#include "core/number.h"

typedef int64_t rio_word;

#define RIO_WORD_ONE (INT64_C(1) << 32)
#define RIO_WORD_FRACTION (RIO_WORD_ONE - 1)

/* No number has any of the low 16 bits, so these can say why a slot holds none. */
enum { RIO_WORD_UNSET = 1, RIO_WORD_STALE, RIO_WORD_MISSING };

RIO_INLINE bool rioV_is_number(rio_word word) { return (word & RIO_FRACTION) == 0; }
RIO_INLINE rio_word rioV_word_of(rio_num number) { return (rio_word)((uint64_t)number << 16); }
RIO_INLINE rio_num rioV_number_of(rio_word word) { return word >> 16; }

/* A negative index comes out too large for any array. An index has often just been stored, and a
 * processor hands that on sooner to a load of the whole word than to one of its top half. */
RIO_INLINE uint32_t rioV_index_of(rio_word word) {
#if RIO_GNU
  __asm__("" : "+r"(word));
#endif
  return (uint32_t)((uint64_t)word >> 32);
}

/* These three leave the wrapped result, and say whether it overflowed. A product's low 16 bits are
 * still to be cleared. */
#if RIO_GNU

RIO_INLINE bool rioV_word_add(rio_word a, rio_word b, rio_word *result) {
  return __builtin_add_overflow(a, b, result);
}

RIO_INLINE bool rioV_word_subtract(rio_word a, rio_word b, rio_word *result) {
  return __builtin_sub_overflow(a, b, result);
}

RIO_INLINE bool rioV_word_multiply(rio_word a, rio_word b, rio_word *result) {
  return __builtin_mul_overflow(a >> 16, b >> 16, result);
}

#else

RIO_INLINE bool rioV_word_apply(rio_operator op, rio_word a, rio_word b, rio_word *result) {
  rio_result plain = rioC_apply(op, rioV_number_of(a), rioV_number_of(b));
  *result = rioV_word_of(plain.value);
  return plain.overflowed;
}

#define rioV_word_add(a, b, result) rioV_word_apply(RIO_ADD, a, b, result)
#define rioV_word_subtract(a, b, result) rioV_word_apply(RIO_SUB, a, b, result)
#define rioV_word_multiply(a, b, result) rioV_word_apply(RIO_MUL, a, b, result)

#endif

/* Division by a constant from 2 up is a multiplication by this. Its low six bits hold the shift
 * that follows; a number's 48 bits leave that much precision to spare. */
static inline int64_t rioV_reciprocal(int64_t divisor) {
  int bits = 0;
  while (divisor >> (bits + 1)) bits++;
  int64_t quotient = 0, remainder = 1;
  for (int i = 0; i < 62 + bits; i++) {
    remainder *= 2;
    quotient = quotient * 2 + (remainder >= divisor);
    if (remainder >= divisor) remainder -= divisor;
  }
  return (quotient | 63) + 1 + 14 + bits;
}

/* The word's number, as a count of 1/65536ths, over the divisor and toward zero. */
RIO_INLINE int64_t rioV_quotient(rio_word word, int64_t divisor, int64_t reciprocal) {
#if RIO_GNU && defined(__SIZEOF_INT128__)
  (void)divisor;
  int64_t high = (int64_t)(__extension__((__int128)word * reciprocal) >> 64);
  return (high >> (reciprocal & 63)) + (word < 0);
#else
  (void)reciprocal;
  return rioV_number_of(word) / divisor;
#endif
}

#endif
