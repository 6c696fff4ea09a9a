/* Making and freeing the VM's parts, and putting a new program in the old one's place. */
#include "vm/interpreter/fast/guards.h"
#include "vm/snapshot.h"

#include <string.h>

const rio_program *rioV_program_of(const rio_vm *vm) { return &vm->program; }

/* ---- A program and what goes with it --------------------------------------------------------- */

bool rioV_fit_program(rio_heap *heap, rio_fittings *fittings, uint32_t arrays) {
  uint32_t lines = fittings->program.lines.count;
  fittings->arrays = rioC_alloc(heap, arrays * sizeof *fittings->arrays);
  fittings->breakpoints = rioC_alloc(heap, lines * sizeof *fittings->breakpoints);
  fittings->overflowed = rioC_alloc(heap, lines * sizeof *fittings->overflowed);
  return fittings->arrays && fittings->breakpoints && fittings->overflowed;
}

void rioV_release_fittings(rio_heap *heap, rio_fittings *fittings) {
  rioV_program_free(heap, &fittings->program);
  rioC_release(heap, fittings->arrays);
  rioC_release(heap, fittings->breakpoints);
  rioC_release(heap, fittings->overflowed);
}

void rioV_adopt_program(rio_vm *vm, const rio_fittings *fittings) {
  rio_fittings old = {vm->program, vm->cache.arrays, vm->host.breakpoints, vm->machine.overflowed};
  rioV_release_fittings(rioV_heap_of(vm), &old);
  rioV_release_saved_program(vm->cache.saved_program);
  rioV_drop_counts(vm);
  vm->host.monitors.are_compiled = false;
  vm->program = fittings->program;
  vm->machine.overflowed = fittings->overflowed;
  vm->host.breakpoints = fittings->breakpoints;
  vm->host.breakpoint_count = 0;
  vm->cache = (rio_cache){.arrays = fittings->arrays};
}

void rioV_drop_cache(rio_vm *vm) {
  vm->cache.next_timer = rioV_first_timer(vm);
  rioV_rearm_guards(vm);
  rioV_forget_arrays(vm);
  rioV_idle_restart(vm);
}

/* ---- Loading --------------------------------------------------------------------------------- */

typedef struct installation {
  rio_vm *vm;
  rio_listing listing;
  rio_fittings fittings;
  rio_symbols symbols;
  bool has_error;
  int advised; /* errors so far that were worth a check */
} installation;

/* The first error is kept, for rio_last_error and TC. */
static void report(void *self, const rio_finding *found) {
  enum { MOST_ADVISED = 20 };
  installation *job = self;
  rio_finding advised = *found;
  const rio_finding *finding = &advised;
  rio_advice advice;
  /* The download's own findings come with their fixes. A bad label is the parser's. */
  if (job->vm->host.advise && found->rule == RIO_RULE_LABEL && job->advised < MOST_ADVISED) {
    job->advised++;
    job->vm->host.advise(job->vm, &job->listing.files, found->span, &advised, &advice);
  }
  rio_place place = rioL_files_place(&job->listing.files, finding->span);
  rio_diagnostic diagnostic = rioC_diagnostic_of(finding, place);
  if (diagnostic.severity == RIO_ERROR && !job->has_error) {
    job->has_error = true;
    rioV_keep_error(job->vm, finding, place);
    rioV_errors(job->vm)->code = finding->code ? (int32_t)finding->code : RIO_E_DOWNLOAD;
  }
  rioV_tell(job->vm, &diagnostic);
}

/* Does all that can fail, and leaves the old program as it is. */
static rio_status prepare(installation *job, const rio_source *source, bool verbatim) {
  rio_vm *vm = job->vm;
  rio_heap *heap = rioV_heap_of(vm);
  rio_download download = {heap, rioV_model_of(vm), {report, job}, .verbatim = verbatim};
  rio_status status = rioV_program_make(&job->fittings.program, &job->listing, &job->symbols,
                                        source, &download, rioV_language_of(vm), vm->host.optimize);
  rioL_listing_free(heap, &job->listing);
  if (status != RIO_OK) return status;
  bool is_ready = rioV_fit_program(heap, &job->fittings, job->symbols.program_arrays) &&
                  rioV_symbols_inherit(heap, &job->symbols, &vm->machine.symbols);
  return is_ready && !heap->failed ? RIO_OK : RIO_NO_MEMORY;
}

/* Clears all of the machine that refers to the program's code or slots. */
static void forget_program(rio_vm *vm) {
  rio_machine *machine = &vm->machine;
  rioV_stop_all(vm);
  for (int i = 0; i < rioV_model_of(vm)->threads; i++) machine->threads[i].has_reference = false;
  if (machine->locals)
    memset(machine->locals, 0, rioV_locals_count(rioV_model_of(vm)) * sizeof *machine->locals);
  rioV_lower_routines(vm);
  machine->control.hold = (rio_hold){.line = -1};
  rioV_forget_error(vm);
}

static void commit(installation *job) {
  rio_vm *vm = job->vm;
  rioV_tell_counts(vm);
  forget_program(vm);
  rioV_symbols_release(rioV_heap_of(vm), &vm->machine.symbols);
  vm->machine.symbols = job->symbols;
  rioV_adopt_program(vm, &job->fittings);
  rioV_drop_cache(vm);
}

rio_status rioV_install(rio_vm *vm, const rio_source *source, bool verbatim) {
  RIO_ASSERT(!vm->running.progress);
  /* The variables are copied on the way, so no callback may write to them. */
  rio_access access = vm->host.access;
  vm->host.access = RIO_MAY_READ;
  installation job = {.vm = vm};
  rio_status status = prepare(&job, source, verbatim);
  if (status == RIO_OK) {
    commit(&job);
  } else {
    rioV_release_fittings(rioV_heap_of(vm), &job.fittings);
    rioV_symbols_release(rioV_heap_of(vm), &job.symbols);
  }
  vm->host.access = access;
  return status;
}

/* ---- The machine ----------------------------------------------------------------------------- */

void rioV_clear_machine(rio_vm *vm) {
  rio_machine *machine = &vm->machine;
  rioV_free_variables(vm);
  rioV_free_arrays(vm);
  machine->elements.words.count = 0;
  memset(rioV_slots(vm) + RIO_SLOT_AXIS, 0, RIO_LOCALS * sizeof(rio_word));
  machine->control.error = (rio_error_state){.thread = -1};
  machine->control.traced = 0;
  machine->control.raised = 0;
}

rio_status rioV_furnish_vm(rio_vm *vm, const rio_library *library, uint32_t jitter_seed) {
  const rio_model *model = rioV_model_of(vm);
  rio_heap *heap = rioV_heap_of(vm);
  rio_machine *machine = &vm->machine;
  RIO_ASSERT(library->timer_count <= RIO_MOST_TIMERS && model->threads <= RIO_MAX_THREADS);
  vm->library = library;
  vm->host.monitors.due = RIO_FOREVER;
  machine->threads = rioC_alloc(heap, (size_t)model->threads * sizeof *machine->threads);
  machine->elements.words.items =
      rioC_resize(heap, NULL, (size_t)model->elements * sizeof(rio_word));
  machine->elements.words.capacity = (uint32_t)model->elements;
  if (rioV_locals_count(model) > 0)
    machine->locals = rioC_alloc(heap, rioV_locals_count(model) * sizeof *machine->locals);
  if (heap->failed) return RIO_NO_MEMORY;
  for (int i = 0; i < model->threads; i++) machine->threads[i].index = (uint8_t)i;
  for (int i = 0; i < RIO_MOST_TIMERS; i++) machine->control.timers[i] = RIO_FOREVER;
  /* Small seeds would give small first numbers. An odd factor leaves none of them at 0. */
  machine->control.jitter = jitter_seed * UINT32_C(0x9E3779B1);
  return rioV_install(vm, &(rio_source)RIO_SOURCE_INIT("", "", 0), true);
}

void rioV_release_vm(rio_vm *vm) {
  rio_heap *heap = rioV_heap_of(vm);
  rio_machine *machine = &vm->machine;
  rioV_adopt_program(vm, &(rio_fittings){0});
  rioV_symbols_release(heap, &machine->symbols);
  rioV_release_monitors(vm);
  rioK_code_free(heap, &vm->terminal);
  RIO_CLEAR(heap, &machine->elements.words);
  for (int i = 0; i < RIO_MAX_THREADS; i++) RIO_CLEAR(heap, &machine->held[i]);
  rioC_release(heap, machine->locals);
  rioC_release(heap, machine->threads);
}
