/* A model is data: a part number and its options become a rio_model. */
#ifndef RIO_CORE_MODEL_H
#define RIO_CORE_MODEL_H

#include <riovm.h>

#define RIO_DEFAULT_MODEL "RIO-47142"

/* The motion controller that has the most. */
#define RIO_MOTION_MODEL "DMC-40x0"

/* What the largest model has. */
enum {
  RIO_MAX_THREADS = 8,
  RIO_MAX_DIGITAL = 48,
  RIO_MAX_ANALOG = 8,
  RIO_MAX_LOOPS = 6,
  RIO_MAX_HANDLES = 8,
  RIO_MAX_WIDTH = 255
};

/* What every model has. */
enum { RIO_STACK_DEPTH = 16, RIO_IF_DEPTH = 255, RIO_LOCALS = 8, RIO_BANK = 8 };

#define RIO_HAS_ENCODERS (RIO_HAS_QUAD | RIO_HAS_SSI | RIO_HAS_BISS)

bool rioC_model_find(const char *name, rio_model *model);

/* Whether the model has any of these rio_feature bits. */
static inline bool rioC_has(const rio_model *model, uint32_t features) {
  return (model->features & features) != 0;
}

static inline bool rioC_is_dmc(const rio_model *model) {
  return rioC_has(model, RIO_HAS_DMC_DIALECT);
}

/* How many outputs one field of OP covers. */
static inline int rioC_output_bank(const rio_model *model) {
  return rioC_is_dmc(model) ? 2 * RIO_BANK : RIO_BANK;
}

/* How many points of a kind the model has. */
int rioC_model_points(const rio_model *model, rio_io kind);

#endif
