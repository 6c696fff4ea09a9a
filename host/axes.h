/* Builds a motion controller's machine, and says what its axes are doing. */
#ifndef HOST_AXES_H
#define HOST_AXES_H

#include <riovm.h>

#include "host/text.h"

enum { MOST_AXES = 8 };

typedef enum machine_kind { MACHINE_NONE, MACHINE_STAGE } machine_kind;

/* The kinds in their order, as an option's choices. */
#define MACHINE_NAMES "none|stage"

/* Complains and is false if the model has no axes to build it on. */
bool machine_build(rio_vm *vm, machine_kind kind);

static inline char axis_letter(int axis) { return (char)('A' + axis); }

/* Where its motor is: by TP for a servo, and by TD for a stepper, which may have no encoder. */
static inline int32_t axis_position(const rio_axis_info *axis) {
  return axis->is_stepper ? axis->auxiliary : axis->encoder;
}

bool any_axis_is_active(rio_vm *vm);

/* Appends an indented line for each axis that is active. */
void describe_active_axes(rio_vm *vm, text_buffer *out);

#endif
