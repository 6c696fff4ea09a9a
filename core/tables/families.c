#include "core/tables/families.h"

#include "core/compiler.h"

#define EXACTLY(value) ((rio_num)((value)*65536.0))
#define TIMES(a, b, c, d)                                                                          \
  { EXACTLY(a), EXACTLY(b), EXACTLY(c), EXACTLY(d) }

/* clang-format off */
static const rio_family FAMILIES[] = {
  {RIO_HAS_MOTION_40X0,  "1.3c", TIMES(62.5, 125, 156.25, 187.5), EXACTLY(31.25), EXACTLY(1.5), 511, 511, 255, 2, RIO_LAYOUT_40X0},
  {RIO_HAS_MOTION_41X3,  "1.3h", TIMES(125, 250, 375, 500),       EXACTLY(31.25), EXACTLY(4),   511, 511, 255, 8, RIO_LAYOUT_40X0},
  {RIO_HAS_MOTION_30010, "1.3c", TIMES(125, 125, 125, 125),       EXACTLY(31.25), 0,            31,  31,  128, 4, RIO_LAYOUT_30010},
  {RIO_HAS_MOTION_21X3,  "1.0q", TIMES(250, 375, 500, 625),       EXACTLY(125),   0,            511, 1,   0,   8, RIO_LAYOUT_21X3}};

static const rio_amplifier AMPLIFIERS[] = {
  {"D3040", 43040, 7, false}, {"D3240", 43240, 5, false},
  {"D3540", 43540, 5, true},  {"D3547", 43547, 5, true},
  {"D4040", 44040, 0, false}, {"D4140", 44140, 0, false}};
/* clang-format on */

const rio_family *rioC_family_of(const rio_model *model) {
  size_t i = 0;
  while (i + 1 < RIO_COUNT(FAMILIES) && !rioC_has(model, FAMILIES[i].feature)) i++;
  RIO_ASSERT(rioC_has(model, FAMILIES[i].feature));
  return &FAMILIES[i];
}

const rio_amplifier *rioC_amplifier_at(size_t index) {
  return index < RIO_COUNT(AMPLIFIERS) ? &AMPLIFIERS[index] : NULL;
}

const rio_amplifier *rioC_amplifier_of(const rio_model *model) {
  for (size_t i = 0; i < RIO_COUNT(AMPLIFIERS); i++)
    if (AMPLIFIERS[i].number == model->amplifier) return &AMPLIFIERS[i];
  return NULL;
}
