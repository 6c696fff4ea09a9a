/* The ranges of the analog converters, by the modes that AQ and DQ choose. Wherever a kind is
 * asked for here, it is RIO_AI or RIO_AO. */
#ifndef RIO_CORE_TABLES_RANGES_H
#define RIO_CORE_TABLES_RANGES_H

#include "core/tables/model.h"

/* A converter's counts are sixteen bits wide, whatever its resolution. */
enum { RIO_FULL_SCALE = 65536 };

/* AQ and DQ number their ranges from 1 to this. */
enum { RIO_ANALOG_MODES = 4 };

typedef struct rio_scale {
  rio_num least, span; /* in volts */
  int64_t full;        /* the counts that the span stands for */
} rio_scale;

/* Whether a program can choose the range of such points. */
bool rioC_has_ranges(const rio_model *model, rio_io kind);

int rioC_factory_mode(const rio_model *model, rio_io kind);

/* The mode must be one that the model takes. */
rio_scale rioC_scale_of(const rio_model *model, rio_io kind, int mode);

/* A scale that holds every other that the model has for such points. */
rio_scale rioC_widest_scale(const rio_model *model, rio_io kind);

/* Whether AQ's mode measures an input against the next. */
bool rioC_is_differential_mode(const rio_model *model, int mode);

/* Why AQ refuses a mode that is within its field's range, or NULL. `index` counts from 0. */
const char *rioC_mode_refusal(const rio_model *model, int mode);
const char *rioC_pairing_refusal(const rio_model *model, int mode, int index);

static inline bool rioC_scale_holds(rio_scale scale, rio_num volts) {
  return volts >= scale.least && volts <= scale.least + scale.span;
}

#endif
