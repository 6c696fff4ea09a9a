/* The board's inputs and outputs by name: DI2, DO0, AI0, AO7, ENC1. */
#ifndef HOST_POINT_H
#define HOST_POINT_H

#include <riovm_sim.h>

typedef rio_sim_pin point;

/* Reads a name in any letter case. Returns its length, or 0 if the text does not start with one. */
size_t point_parse(const char *text, point *found);

typedef struct point_text {
  char text[24];
} point_text;

point_text point_show(point at);

/* "DI" and so on, or NULL for a kind that has no name. */
const char *point_prefix(rio_io kind);

/* One whose device is away still exists. */
bool point_exists(const rio_vm *vm, point at);

/* Moves on to the next point of its kind that exists. Start with an index of -1. */
bool point_next(const rio_vm *vm, point *at);

/* The last known value, or 0 if the controller has no such point. */
rio_num point_read(const rio_vm *vm, point at);

static inline bool point_equals(point a, point b) { return a.kind == b.kind && a.index == b.index; }
static inline bool point_is_digital(point at) { return at.kind == RIO_DI || at.kind == RIO_DO; }

#endif
