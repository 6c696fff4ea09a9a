/* What differs between the families of motion controller, other than the ranges of commands. */
#ifndef RIO_CORE_TABLES_FAMILIES_H
#define RIO_CORE_TABLES_FAMILIES_H

#include "core/number.h"
#include "core/tables/model.h"

/* Where a data record's fields are. */
typedef enum rio_record_layout {
  RIO_LAYOUT_40X0,
  RIO_LAYOUT_30010,
  RIO_LAYOUT_21X3
} rio_record_layout;

typedef struct rio_family {
  uint32_t feature;
  const char *revision;         /* of the firmware */
  rio_num least_sample_time[4]; /* TM, for up to 2, 4, 6 and 8 axes */
  rio_num sample_time_step;
  rio_num other_motor; /* an MT that only this family takes, or 0 */
  uint32_t path_slots, contour_slots, pvt_slots;
  int least_record_period; /* DR, in samples */
  rio_record_layout layout;
} rio_family;

/* The model must be a motion controller. */
const rio_family *rioC_family_of(const rio_model *model);

/* The oldest family differs in many small ways, which docs/motion.md lists. */
static inline bool rioC_is_21x3(const rio_model *model) {
  return rioC_has(model, RIO_HAS_MOTION_21X3);
}

/* A built-in amplifier. */
typedef struct rio_amplifier {
  const char *option; /* in a part number */
  int number;         /* as ID tells it */
  int cut_volts;      /* what AG 2 lowers TL to, or 0 */
  bool is_sinusoidal; /* a servo must be commutated before SH */
} rio_amplifier;

/* Lists the table: count `index` up from 0 until the result is NULL. */
const rio_amplifier *rioC_amplifier_at(size_t index);

/* NULL if the model has none. */
const rio_amplifier *rioC_amplifier_of(const rio_model *model);

#endif
