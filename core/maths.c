#include "core/maths.h"

#include <math.h>
#include <string.h>

static const double RADIANS_PER_DEGREE = 3.14159265358979323846 / 180;

/* The vendor documents @ACOS[1] as 0.0001, so that is the least that it gives. */
static const rio_num LEAST_ARC_COSINE = 7;

static rio_result exactly(rio_num value) { return (rio_result){value, false, RIO_E_NONE}; }

static double radians(rio_num degrees) { return rioC_to_double(degrees) * RADIANS_PER_DEGREE; }

/* The sine of an angle and so many quarter turns. The angle is first brought within 45 degrees of
 * 0, where the C library has the least to do. That is exact, so every turn gives the same answers.
 */
static rio_num sine(rio_num degrees, uint64_t quarters) {
  const uint64_t quarter = RIO_NUM(90);
  uint64_t shifted = (uint64_t)(degrees % RIO_NUM(360) + RIO_NUM(360 + 45));
  double rest = radians((rio_num)(shifted % quarter) - RIO_NUM(45));
  quarters += shifted / quarter;
  rio_num value = rioC_nearest(quarters & 1 ? cos(rest) : sin(rest));
  return quarters & 2 ? -value : value;
}

static rio_num to_degrees(double angle) { return rioC_nearest(angle / RADIANS_PER_DEGREE); }

static rio_num square_root(rio_num x) {
  uint64_t square = rioC_magnitude(x) << 16;
  uint64_t root = (uint64_t)sqrt((double)square);
  while (root * root > square) root--;
  while (square > root * (root + 1)) root++; /* until square < (root + 1/2)^2 */
  return (rio_num)root;
}

uint32_t rioC_to_float_bits(rio_num number) {
  float single = (float)rioC_to_double(number);
  uint32_t bits;
  memcpy(&bits, &single, sizeof bits);
  return bits;
}

rio_result rioC_from_float_bits(uint32_t bits) {
  float single;
  memcpy(&single, &bits, sizeof single);
  if (isnan(single) || fabsf(single) > 0x1p31F) return (rio_result){.error = RIO_E_RANGE};
  return exactly(rioC_nearest(single));
}

static rio_num arc_cosine(rio_num x) {
  rio_num angle = to_degrees(acos(rioC_to_double(x)));
  return angle < LEAST_ARC_COSINE ? LEAST_ARC_COSINE : angle;
}

rio_result rioC_maths(rio_function_id function, rio_num x) {
  switch (function) {
  case RIO_FN_ABS: return rioC_wrapped(x < 0 ? -x : x);
  case RIO_FN_INT: return exactly(x - x % RIO_NUM_ONE);
  case RIO_FN_FRAC: return exactly(x % RIO_NUM_ONE);
  case RIO_FN_RND: return rioC_wrapped((x + RIO_NUM_ONE / 2) & ~RIO_FRACTION);
  case RIO_FN_COM: return exactly(x ^ ~RIO_FRACTION);
  case RIO_FN_SQR: return exactly(square_root(x));
  case RIO_FN_SIN: return exactly(sine(x, 0));
  case RIO_FN_COS: return exactly(sine(x, 1));
  case RIO_FN_TAN: return exactly(rio_num_from_double(tan(radians(x % RIO_NUM(180)))));
  case RIO_FN_ASIN: return exactly(to_degrees(asin(rioC_to_double(x))));
  case RIO_FN_ACOS: return exactly(arc_cosine(x));
  case RIO_FN_ATAN: return exactly(to_degrees(atan(rioC_to_double(x))));
  case RIO_FN_FLOT: return exactly(rioC_from_bits(rioC_to_float_bits(x)));
  case RIO_FN_REAL: return rioC_from_float_bits(rioC_to_bits(x));
  default: return (rio_result){.error = RIO_E_FUNCTION};
  }
}
