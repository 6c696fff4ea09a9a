/* Puts a new program in the old one's place, wholly or not at all. */
#include "vm/fault.h"

#include <string.h>

typedef struct installation {
  rio_vm *vm;
  rio_listing listing;
  rio_program program;
  bool has_error;
} installation;

/* The first error is kept, for rio_last_error and TC. */
static void report(void *self, const rio_finding *finding) {
  installation *job = self;
  rio_vm *vm = job->vm;
  const rio_files *files = &job->listing.files;
  rio_place place = rio_files_place(files, finding->span);
  rio_diagnostic diagnostic = rio_diagnostic_of(finding, place);
  if (diagnostic.severity == RIO_ERROR && !job->has_error) {
    job->has_error = true;
    rio_keep_error(vm, finding, place);
    vm->error.code = finding->code ? (int)finding->code : RIO_E_DOWNLOAD;
  }
  rio_access access = vm->access;
  vm->access = RIO_MAY_READ;
  rio_tell(vm, &diagnostic);
  vm->access = access;
}

static void forget_old_program(rio_vm *vm) {
  /* The variables have been copied already, so the host may not write to them from these events. */
  rio_access access = vm->access;
  vm->access = RIO_MAY_READ;
  rio_stop_all(vm);
  vm->access = access;
  memset(vm->interrupts, 0, sizeof vm->interrupts);
  if (vm->locals) memset(vm->locals, 0, rio_locals_size(rio_model_of(vm)));
  vm->pending &= 1U << RIO_SERERR;
  vm->hold = (rio_hold){.line = -1};
  vm->breakpoints = 0;
  vm->has_last_error = false;
  vm->has_lifted_guards = false;
  rio_polling_restart(vm);
  rio_program_free(&vm->heap, &vm->program);
  rio_symbols_release(&vm->heap, &vm->symbols);
}

rio_status rio_install(rio_vm *vm, const rio_source *source, bool verbatim) {
  installation job = {.vm = vm};
  rio_symbols symbols;
  rio_download download = {&vm->heap, rio_model_of(vm), {report, &job}, 0, verbatim};
  rio_status status = rio_program_make(&job.program, &job.listing, &symbols, source, &download,
                                       &vm->language, vm->config.optimize);
  rio_listing_free(&vm->heap, &job.listing);
  if (status == RIO_OK &&
      (!rio_symbols_inherit(&vm->heap, &symbols, &vm->symbols) || vm->heap.failed))
    status = RIO_NO_MEMORY;
  if (status != RIO_OK) {
    rio_program_free(&vm->heap, &job.program);
    rio_symbols_release(&vm->heap, &symbols);
    return status;
  }
  forget_old_program(vm);
  vm->program = job.program;
  vm->symbols = symbols;
  return RIO_OK;
}
