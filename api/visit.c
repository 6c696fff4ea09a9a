/* Entering and leaving a controller. A callback may call back in while a statement is half done, so
 * each call sets that statement aside, and has a failure of its own. */
#include "api/api.h"

static const struct {
  rio_access needs;  /* the least that the caller must have */
  rio_access grants; /* to its callbacks */
  bool may_change;
} PURPOSES[] = {[RIO_TO_READ] = {RIO_MAY_READ, RIO_MAY_READ, false},
                [RIO_TO_WRITE] = {RIO_MAY_WRITE, RIO_MAY_WRITE, true},
                [RIO_TO_EXAMINE] = {RIO_MAY_CALL, RIO_MAY_READ, false},
                [RIO_TO_RESHAPE] = {RIO_MAY_CALL, RIO_MAY_READ, true},
                [RIO_TO_COMMAND] = {RIO_MAY_CALL, RIO_MAY_WRITE, true},
                [RIO_TO_RUN] = {RIO_MAY_CALL, RIO_MAY_WRITE, false}};

_Static_assert(RIO_MAY_CALL < RIO_MAY_WRITE && RIO_MAY_WRITE < RIO_MAY_READ,
               "each access allows less than the one before");

rio_status rioI_may_look(const rio_vm *vm) {
  if (!vm) return RIO_INVALID;
  return vm->common.heap.is_allocating ? RIO_IN_CALLBACK : RIO_OK;
}

/* No call has to say what it has changed: an idle loop is held against the state itself. A run
 * accounts for its own changes, but not for those of the scan that it begins with. */
static void warn_idle_loop(rio_vm *vm, rio_purpose purpose) {
  if (!PURPOSES[purpose].may_change && !(purpose == RIO_TO_RUN && rioV_has_backend(vm))) return;
  rioV_idle_suspect(vm);
  if (vm->host.access == RIO_MAY_CALL) rioV_idle_hurry(vm);
}

rio_status rioI_enter(const rio_vm *vm, rio_visit *visit, rio_purpose purpose) {
  rio_status status = rioI_may_look(vm);
  if (status != RIO_OK) return status;
  if (vm->host.access > PURPOSES[purpose].needs) return RIO_IN_CALLBACK;
  rio_vm *self = vm->host.self;
  warn_idle_loop(self, purpose);
  visit->vm = self;
  visit->interrupted = self->running;
  visit->access = self->host.access;
  /* What a callback changes is reviewed once the statement that called it is over. */
  visit->is_reviewed = PURPOSES[purpose].may_change && visit->access == RIO_MAY_CALL;
  visit->had_failed = self->common.heap.failed;
  self->running = (rio_execution){.failure = &visit->failure};
  self->host.access = PURPOSES[purpose].grants;
  self->common.heap.failed = false;
  return RIO_OK;
}

rio_status rioI_leave(rio_visit *visit, rio_status status) {
  rio_vm *vm = visit->vm;
  RIO_ASSERT(vm->running.failure == &visit->failure && !vm->running.thread);
  if (visit->is_reviewed && rioV_has_monitors(vm)) rioV_review_monitors(vm, RIO_REVIEW_ALL);
  vm->running = visit->interrupted;
  vm->host.access = visit->access;
  vm->common.heap.failed = visit->had_failed;
  return status;
}

rio_status rioI_status_for(const rio_visit *visit, rio_error error, const char *text) {
  if (visit->vm->common.heap.failed) return RIO_NO_MEMORY;
  if (error == RIO_E_NONE) return RIO_OK;
  if (error == RIO_E_WAIT) return RIO_BUSY;
  if (visit->access == RIO_MAY_CALL) rioV_keep_text_error(visit->vm, text);
  return RIO_REFUSED;
}
