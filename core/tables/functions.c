#include "core/tables/functions.h"

static const rio_function FUNCTIONS[] = {
#define FUNCTION(id, summary, example, ...)                                                        \
  {{RIO_TOPIC_FUNCTION, "@" #id, "@" #id "[n]", summary, example, RIO_DEFAULT_MODEL, false},       \
   __VA_ARGS__},
#include "core/tables/functions.def"
#undef FUNCTION
};

const rio_function *rioC_function_row(rio_function_id id) { return &FUNCTIONS[id]; }
