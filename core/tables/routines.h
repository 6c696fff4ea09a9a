/* The table of automatic subroutines. Its rows are the public rio_subroutine. */
#ifndef RIO_CORE_TABLES_ROUTINES_H
#define RIO_CORE_TABLES_ROUTINES_H

#include "core/names.h"
#include "core/tables/model.h"

typedef enum rio_routine_id {
#define ROUTINE(id, ...) RIO_ROUTINE_##id,
#include "core/tables/routines.def"
  RIO_ROUTINE_COUNT,
  RIO_NO_ROUTINE = RIO_ROUTINE_COUNT
} rio_routine_id;

/* The automatic subroutine that a label names in this model's dialect, or RIO_NO_ROUTINE. */
rio_routine_id rioC_find_routine(const rio_model *model, rio_name label);

#endif
