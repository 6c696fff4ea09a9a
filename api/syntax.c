/* A program's statements and their parts, for tools. The loaded program is not touched. */
#include "api/api.h"
#include "parser/parts.h"

rio_status rio_parse(rio_vm *vm, const rio_source *source,
                     void (*tell)(void *user, const rio_parsed *statement), void *user) {
  rio_source own;
  rio_visit visit;
  bool is_valid = rioC_adopt_source(&own, source) && tell;
  rio_status status = is_valid ? rioI_enter(vm, &visit, RIO_TO_EXAMINE) : RIO_INVALID;
  if (status != RIO_OK) return status;
  rio_parts_job job = {rioV_heap_of(vm), rioV_language_of(vm), tell, user};
  return rioI_leave(&visit, rioP_tell_parts(&job, &own));
}
