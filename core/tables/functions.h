/* The table of @functions. */
#ifndef RIO_CORE_FUNCTIONS_H
#define RIO_CORE_FUNCTIONS_H

#include "core/tables/fields.h"

typedef enum rio_function_id {
#define FUNCTION(id, ...) RIO_FN_##id,
#include "core/tables/functions.def"
#undef FUNCTION
  RIO_FN_COUNT /* a host's functions are numbered from here */
} rio_function_id;

typedef struct rio_function {
  rio_help help;
  rio_field argument;
} rio_function;

extern const rio_function rioC_function_rows[RIO_FN_COUNT];

static inline const rio_function *rioC_function_row(rio_function_id id) {
  return &rioC_function_rows[id];
}

/* Whether it depends on nothing but its argument. */
static inline bool rioC_function_is_maths(unsigned id) { return id < RIO_FN_IN; }

#endif
