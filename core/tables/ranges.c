#include "core/tables/ranges.h"

#include "core/compiler.h"

#include <stdlib.h>

#define UNIPOLAR(volts)                                                                            \
  { 0, RIO_NUM(volts), RIO_FULL_SCALE }
#define BIPOLAR(volts)                                                                             \
  { RIO_NUM(-(volts)), RIO_NUM(2 * (int64_t)(volts)), RIO_FULL_SCALE }

enum { FIXED_MODE = 0, WIDEST_INPUT_MODE = 2, WIDEST_OUTPUT_MODE = 4 };

/* By AQ's and DQ's numbers, with the fixed range first. The vendor shows 9.9 V reading back as
 * 9.9001 on the 0-10 V output range, which makes its top count 10 V. */
static const rio_scale INPUT_SCALES[RIO_ANALOG_MODES + 1] = {UNIPOLAR(5), BIPOLAR(5), BIPOLAR(10),
                                                             UNIPOLAR(5), UNIPOLAR(10)};
static const rio_scale OUTPUT_SCALES[RIO_ANALOG_MODES + 1] = {
    UNIPOLAR(5), UNIPOLAR(5), {0, RIO_NUM(10), RIO_FULL_SCALE - 1}, BIPOLAR(5), BIPOLAR(10)};

bool rioC_has_ranges(const rio_model *model, rio_io kind) {
  RIO_ASSERT(kind == RIO_AI || kind == RIO_AO);
  return rioC_has(model, kind == RIO_AI ? RIO_HAS_AQ_RANGES : RIO_HAS_DQ_RANGES);
}

/* A motion controller has no DQ, and its outputs are bipolar. */
int rioC_factory_mode(const rio_model *model, rio_io kind) {
  if (kind == RIO_AI) return rioC_has_ranges(model, kind) ? WIDEST_INPUT_MODE : FIXED_MODE;
  return rioC_has_ranges(model, kind) || rioC_is_dmc(model) ? WIDEST_OUTPUT_MODE : FIXED_MODE;
}

rio_scale rioC_scale_of(const rio_model *model, rio_io kind, int mode) {
  RIO_ASSERT(abs(mode) <= RIO_ANALOG_MODES);
  if (kind == RIO_AO) return OUTPUT_SCALES[mode];
  return INPUT_SCALES[rioC_has_ranges(model, kind) ? abs(mode) : FIXED_MODE];
}

/* Every model leaves the factory on its widest range. */
rio_scale rioC_widest_scale(const rio_model *model, rio_io kind) {
  return rioC_scale_of(model, kind, rioC_factory_mode(model, kind));
}

bool rioC_is_differential_mode(const rio_model *model, int mode) {
  return rioC_has_ranges(model, RIO_AI) ? mode < 0 : mode == 1;
}

const char *rioC_mode_refusal(const rio_model *model, int mode) {
  bool is_refused = rioC_has_ranges(model, RIO_AI) && mode == FIXED_MODE;
  return is_refused ? "the modes of this model are 1 to 4, and -1 to -4" : NULL;
}

const char *rioC_pairing_refusal(const rio_model *model, int mode, int index) {
  bool is_refused = rioC_is_differential_mode(model, mode) && index % 2 == 1;
  return is_refused ? "only the first input of a pair can be differential" : NULL;
}
