/* What a motion command's letters name: the real axes A to H, the planes S and T, and the virtual
 * axes N and M. All are called axes here, and are numbered as an axis variable numbers them. */
#ifndef RIO_CORE_TABLES_AXES_H
#define RIO_CORE_TABLES_AXES_H

#include "core/tables/model.h"

enum {
  RIO_MAX_AXES = 8,
  RIO_AXIS_S = RIO_MAX_AXES,
  RIO_AXIS_T,
  RIO_AXIS_N,
  RIO_AXIS_M,
  RIO_ALL_AXES
};
enum { RIO_PLANE_COUNT = 2, RIO_NO_AXIS = -1 };

/* A set of them, with bit n for the axis n. */
typedef uint32_t rio_axis_set;

#define RIO_AXIS_BIT(axis) ((rio_axis_set)1 << (axis))
#define RIO_PLANE_AXES (RIO_AXIS_BIT(RIO_AXIS_S) | RIO_AXIS_BIT(RIO_AXIS_T))

/* X, Y, Z and W are other names for A to D. RIO_NO_AXIS if the letter names none. */
int rioC_axis_named(char letter);
char rioC_axis_letter(int axis);

static inline bool rioC_is_real_axis(int axis) { return axis >= 0 && axis < RIO_MAX_AXES; }
static inline bool rioC_is_plane(int axis) { return axis == RIO_AXIS_S || axis == RIO_AXIS_T; }

static inline rio_axis_set rioC_real_axes(const rio_model *model) {
  return RIO_AXIS_BIT(model->axes) - 1;
}

/* All that the model has, of every kind. */
rio_axis_set rioC_model_axes(const rio_model *model);

/* Those that a command or an operand takes on this model: with `real`, the real ones; and those
 * that `letters` names, which may be NULL. */
rio_axis_set rioC_axes_taken(const rio_model *model, bool real, const char *letters);

/* What a geared axis or a cam follows. */
typedef enum rio_master_kind {
  RIO_MASTER_NONE,
  RIO_MASTER_ENCODER,
  RIO_MASTER_COMMAND, /* of any axis; that of a plane is the distance along its path */
  RIO_MASTER_AUXILIARY,
  RIO_MASTER_KINDS
} rio_master_kind;

typedef struct rio_master {
  rio_master_kind kind;
  int axis;
} rio_master;

/* What one of GA's fields holds. */
typedef enum rio_master_word {
  RIO_MASTER_LEFT_OUT,
  RIO_MASTER_ASKED,   /* ? */
  RIO_MASTER_CLEARED, /* 0 */
  RIO_MASTER_LETTERS
} rio_master_word;

rio_master_word rioC_read_master_word(const char *text, size_t length);

/* Reads a master's letters, such as `B`, `CB`, `DB` or `S`, which fill the text but for blanks. An
 * axis variable stands for the axis in `variables`, or if that is NULL for A. */
bool rioC_read_master(const rio_model *model, const char *text, size_t length, const int *variables,
                      rio_master *master);

#endif
