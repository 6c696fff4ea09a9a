#include "core/tables/routines.h"

static const rio_subroutine ROUTINES[] = {
#define ROUTINE(id, label, dialects, ending, when) {label, dialects, ending, when},
#include "core/tables/routines.def"
};

const rio_subroutine *rio_subroutine_at(size_t index) {
  return index < RIO_ROUTINE_COUNT ? &ROUTINES[index] : NULL;
}

rio_routine_id rioC_find_routine(const rio_model *model, rio_name label) {
  for (rio_routine_id id = 0; id < RIO_ROUTINE_COUNT; id++)
    if (rioC_has(model, ROUTINES[id].dialects) && rioC_name_of(ROUTINES[id].label) == label)
      return id;
  return RIO_NO_ROUTINE;
}
