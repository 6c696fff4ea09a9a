/* The number type against 128-bit arithmetic and the C library. */
#include <criterion/criterion.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#include "core/format.h"
#include "core/maths.h"
#include "tests/support/dice.h"
#include "vm/word.h"

enum { ROUNDS = 200000 };

typedef __int128 wide;

static wide floor_divide(wide a, wide b) { return a / b - (a % b < 0); }

static wide exactly(rio_operator op, wide a, wide b) {
  switch (op) {
  case RIO_ADD: return a + b;
  case RIO_SUB: return a - b;
  case RIO_MUL: return floor_divide(a * b, 65536);
  case RIO_DIV: return a * 65536 / b;
  case RIO_MOD: return a - a / b * b;
  case RIO_AND: return a & b;
  case RIO_OR: return a | b;
  case RIO_LT: return 65536 * (a < b);
  case RIO_GT: return 65536 * (a > b);
  case RIO_LE: return 65536 * (a <= b);
  case RIO_GE: return 65536 * (a >= b);
  case RIO_EQ: return 65536 * (a == b);
  default: return 65536 * (a != b);
  }
}

static wide wrapped(wide exact) {
  const wide whole = (wide)1 << 48;
  return exact - floor_divide(exact + whole / 2, whole) * whole;
}

/* Criterion's assertions are too slow to make a million of. */
#define HOLDS(condition, ...)                                                                      \
  if (!(condition)) cr_assert_fail(__VA_ARGS__)

Test(number, every_operator_is_exact_then_wrapped) {
  uint64_t dice = 1;
  for (int i = 0; i < ROUNDS; i++) {
    rio_num a = any_number(&dice), b = any_number(&dice);
    for (rio_operator op = RIO_ADD; op <= RIO_NE; op++) {
      rio_result found = rioC_apply(op, a, b);
      bool fails = b == 0 && (op == RIO_DIV || op == RIO_MOD);
      wide exact = fails ? 0 : exactly(op, a, b);
      HOLDS(found.error == (fails ? RIO_E_RANGE : RIO_E_NONE) && found.value == wrapped(exact) &&
                found.overflowed == (exact != wrapped(exact)),
            "%lld %s %lld", (long long)a, rioC_operator_text(op), (long long)b);
    }
  }
}

Test(number, words_add_and_multiply_as_numbers_do) {
  uint64_t dice = 2;
  for (int i = 0; i < ROUNDS; i++) {
    rio_num a = any_number(&dice), b = any_number(&dice);
    rio_word x = rioV_word_of(a), y = rioV_word_of(b), found[3];
    bool overflowed[] = {rioV_word_add(x, y, &found[0]), rioV_word_subtract(x, y, &found[1]),
                         rioV_word_multiply(x, y, &found[2])};
    for (rio_operator op = RIO_ADD; op <= RIO_MUL; op++) {
      wide exact = exactly(op, a, b);
      HOLDS(rioV_number_of(found[op]) == wrapped(exact) &&
                overflowed[op] == (exact != wrapped(exact)),
            "%lld %s %lld", (long long)a, rioC_operator_text(op), (long long)b);
    }
  }
}

Test(number, a_reciprocal_divides_exactly_even_next_to_a_multiple) {
  uint64_t dice = 3;
  for (int i = 0; i < ROUNDS; i++) {
    int64_t divisor = (int64_t)rioC_magnitude(any_number(&dice));
    if (divisor < 2 || divisor > RIO_NUM_MAX) continue;
    rio_num any = any_number(&dice), multiple = any / divisor * divisor,
            top = RIO_NUM_MAX / divisor * divisor;
    const rio_num tried[] = {any,     multiple, multiple - 1, multiple + 1, top,
                             top - 1, 1 - top,  -top,         RIO_NUM_MIN};
    for (size_t k = 0; k < RIO_COUNT(tried); k++) {
      rio_num n = rioC_wrap((uint64_t)tried[k]);
      HOLDS(rioV_quotient(rioV_word_of(n), divisor, rioV_reciprocal(divisor)) == n / divisor,
            "%lld / %lld", (long long)n, (long long)divisor);
    }
  }
}

Test(number, what_is_printed_reads_back) {
  uint64_t dice = 4;
  for (int i = 0; i < ROUNDS; i++) {
    rio_num number = any_number(&dice), read = 0;
    char text[RIO_NUM_TEXT_SIZE];
    rio_num_format(number, NULL, text);
    HOLDS(rio_num_parse(text, &read) == RIO_OK && read == number, "%s", text);
    rio_num_format(number, "$8.4", text);
    HOLDS(rio_num_parse(text, &read) == RIO_OK && read == number, "%s", text);
    /* Four decimals are within 0.00005, which is 3.3 steps. */
    rio_num_format(number, "Z10.4", text);
    if (rioC_magnitude(number) < RIO_NUM_MAX - 4)
      HOLDS(rio_num_parse(text, &read) == RIO_OK && rioC_magnitude(read - number) <= 3, "%s", text);
    HOLDS(rio_num_from_double(rio_num_to_double(number)) == number, "%s", text);
  }
}

/* A nudge away from zero turns printf's ties to even into the device's ties away. */
Test(number, printing_rounds_as_printf_does) {
  uint64_t dice = 5;
  for (int i = 0; i < ROUNDS; i++) {
    rio_num number = any_number(&dice);
    int decimals = below(&dice, 5);
    char formatter[8], found[RIO_NUM_TEXT_SIZE], digits[RIO_NUM_TEXT_SIZE],
        wanted[2 * RIO_NUM_TEXT_SIZE];
    snprintf(formatter, sizeof formatter, "Z10.%d", decimals);
    rio_num_format(number, formatter, found);
    snprintf(digits, sizeof digits, "%.*Lf", decimals,
             (fabsl((long double)number) + 0x1p-15L) / 65536);
    char *comma = strchr(digits, ','); /* printf follows the locale, and the library must not */
    if (comma) *comma = '.';
    snprintf(wanted, sizeof wanted, " %s%s", number < 0 && strpbrk(digits, "123456789") ? "-" : "",
             digits);
    HOLDS(strcmp(found, wanted) == 0, "%s, not %s", found, wanted);
  }
}

Test(number, a_square_root_is_the_nearest_step) {
  uint64_t dice = 6;
  for (int i = 0; i < ROUNDS; i++) {
    rio_num number = any_number(&dice);
    wide root = rioC_maths(RIO_FN_SQR, number).value,
         square = (wide)rioC_magnitude(number) * 65536 * 4;
    HOLDS((root == 0 || (2 * root - 1) * (2 * root - 1) < square) &&
              square < (2 * root + 1) * (2 * root + 1),
          "%lld", (long long)number);
  }
}

/* The stride is odd, so it meets fractions of every kind, and the angles span five turns. */
Test(number, a_sine_and_a_cosine_are_the_nearest_step) {
  const long double radians_per_step = acosl(-1) / RIO_NUM(180);
  for (rio_num angle = -RIO_NUM(900); angle <= RIO_NUM(900); angle += 1201) {
    cr_assert(rioC_maths(RIO_FN_SIN, angle).value ==
              llroundl(sinl(angle * radians_per_step) * RIO_NUM_ONE));
    cr_assert(rioC_maths(RIO_FN_COS, angle).value ==
              llroundl(cosl(angle * radians_per_step) * RIO_NUM_ONE));
  }
}

Test(number, doubles_saturate_and_bad_texts_are_refused) {
  rio_num number;
  char text[RIO_NUM_TEXT_SIZE];
  cr_expect_eq(rio_num_from_double(1e300), (INT64_C(1) << 47) - 1);
  cr_expect_eq(rio_num_from_double(-INFINITY), -(INT64_C(1) << 47));
  cr_expect_eq(rio_num_from_double(NAN), 0);
  cr_expect_eq(rio_num_from_double(-0x1p-17), -1);
  const char *const bad[] = {"", "-", "1e3", "1.2.3", "$", "2147483648", "\"SEVEN77\"", NULL};
  for (size_t i = 0; i < RIO_COUNT(bad); i++)
    cr_expect_eq(rio_num_parse(bad[i], &number), RIO_INVALID);
  cr_expect(rio_num_parse("\"AB\"", &number) == RIO_OK && number == INT64_C(0x414200000000));
  cr_expect_eq(rio_num_format(1, "N", text), 0);
}
