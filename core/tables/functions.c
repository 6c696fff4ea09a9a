#include "core/tables/functions.h"

const rio_function rioC_function_rows[RIO_FN_COUNT] = {
#define FUNCTION(id, summary, example, ...)                                                        \
  {{RIO_TOPIC_FUNCTION, "@" #id, "@" #id "[n]", summary, example, RIO_DEFAULT_MODEL, false},       \
   __VA_ARGS__},
#include "core/tables/functions.def"
#undef FUNCTION
};
