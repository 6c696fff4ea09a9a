/* Making and freeing the VM's parts, and putting a new program in the old one's place. */
#include "vm/interpreter/guards.h"
#include "vm/snapshot.h"

#include <string.h>

const rio_program *rio_program_of(const rio_vm *vm) { return &vm->program; }

/* ---- A program and what goes with it --------------------------------------------------------- */

bool rio_fit_program(rio_heap *heap, rio_fittings *fittings, uint32_t arrays) {
  uint32_t lines = fittings->program.lines.count;
  fittings->arrays = rio_alloc(heap, arrays * sizeof *fittings->arrays);
  fittings->breakpoints = rio_alloc(heap, lines * sizeof *fittings->breakpoints);
  fittings->overflowed = rio_alloc(heap, lines * sizeof *fittings->overflowed);
  return fittings->arrays && fittings->breakpoints && fittings->overflowed;
}

void rio_release_fittings(rio_heap *heap, rio_fittings *fittings) {
  rio_program_free(heap, &fittings->program);
  rio_release(heap, fittings->arrays);
  rio_release(heap, fittings->breakpoints);
  rio_release(heap, fittings->overflowed);
}

void rio_adopt_program(rio_vm *vm, const rio_fittings *fittings) {
  rio_fittings old = {vm->program, vm->cache.arrays, vm->host.breakpoints, vm->machine.overflowed};
  rio_release_fittings(rio_heap_of(vm), &old);
  rio_release_saved_program(vm->cache.saved_program);
  vm->program = fittings->program;
  vm->machine.overflowed = fittings->overflowed;
  vm->host.breakpoints = fittings->breakpoints;
  vm->host.breakpoint_count = 0;
  vm->cache = (rio_cache){.arrays = fittings->arrays};
}

void rio_drop_cache(rio_vm *vm) {
  vm->cache.next_timer = rio_first_timer(vm);
  rio_rearm_guards(vm);
  rio_forget_arrays(vm);
  rio_idle_restart(vm);
}

/* ---- Loading --------------------------------------------------------------------------------- */

typedef struct installation {
  rio_vm *vm;
  rio_listing listing;
  rio_fittings fittings;
  rio_symbols symbols;
  bool has_error;
} installation;

/* The first error is kept, for rio_last_error and TC. */
static void report(void *self, const rio_finding *finding) {
  installation *job = self;
  rio_place place = rio_files_place(&job->listing.files, finding->span);
  rio_diagnostic diagnostic = rio_diagnostic_of(finding, place);
  if (diagnostic.severity == RIO_ERROR && !job->has_error) {
    job->has_error = true;
    rio_keep_error(job->vm, finding, place);
    rio_errors(job->vm)->code = finding->code ? (int32_t)finding->code : RIO_E_DOWNLOAD;
  }
  rio_tell(job->vm, &diagnostic);
}

/* Does all that can fail, and leaves the old program as it is. */
static rio_status prepare(installation *job, const rio_source *source, bool verbatim) {
  rio_vm *vm = job->vm;
  rio_heap *heap = rio_heap_of(vm);
  rio_download download = {heap, rio_model_of(vm), {report, job}, 0, verbatim};
  rio_status status = rio_program_make(&job->fittings.program, &job->listing, &job->symbols, source,
                                       &download, rio_language_of(vm), vm->host.optimize);
  rio_listing_free(heap, &job->listing);
  if (status != RIO_OK) return status;
  bool is_ready = rio_fit_program(heap, &job->fittings, job->symbols.program_arrays) &&
                  rio_symbols_inherit(heap, &job->symbols, &vm->machine.symbols);
  return is_ready && !heap->failed ? RIO_OK : RIO_NO_MEMORY;
}

/* Clears all of the machine that refers to the program's code or slots. */
static void forget_program(rio_vm *vm) {
  rio_machine *machine = &vm->machine;
  rio_stop_all(vm);
  for (int i = 0; i < rio_model_of(vm)->threads; i++) machine->threads[i].has_reference = false;
  if (machine->locals)
    memset(machine->locals, 0, rio_locals_count(rio_model_of(vm)) * sizeof *machine->locals);
  rio_lower_routines(vm);
  machine->control.hold = (rio_hold){.line = -1};
  rio_forget_error(vm);
}

static void commit(installation *job) {
  rio_vm *vm = job->vm;
  forget_program(vm);
  rio_symbols_release(rio_heap_of(vm), &vm->machine.symbols);
  vm->machine.symbols = job->symbols;
  rio_adopt_program(vm, &job->fittings);
  rio_drop_cache(vm);
}

rio_status rio_install(rio_vm *vm, const rio_source *source, bool verbatim) {
  RIO_ASSERT(!vm->running.progress);
  /* The variables are copied on the way, so no callback may write to them. */
  rio_access access = vm->host.access;
  vm->host.access = RIO_MAY_READ;
  installation job = {.vm = vm};
  rio_status status = prepare(&job, source, verbatim);
  if (status == RIO_OK) {
    commit(&job);
  } else {
    rio_release_fittings(rio_heap_of(vm), &job.fittings);
    rio_symbols_release(rio_heap_of(vm), &job.symbols);
  }
  vm->host.access = access;
  return status;
}

/* ---- The machine ----------------------------------------------------------------------------- */

void rio_clear_machine(rio_vm *vm) {
  rio_machine *machine = &vm->machine;
  rio_free_variables(vm);
  rio_free_arrays(vm);
  machine->elements.words.count = 0;
  memset(rio_slots(vm) + RIO_SLOT_AXIS, 0, RIO_LOCALS * sizeof(rio_word));
  machine->control.error = (rio_error_state){.thread = -1};
  machine->control.traced = 0;
  machine->control.raised = 0;
}

rio_status rio_furnish_vm(rio_vm *vm, const rio_library *library, uint32_t jitter_seed) {
  const rio_model *model = rio_model_of(vm);
  rio_heap *heap = rio_heap_of(vm);
  rio_machine *machine = &vm->machine;
  RIO_ASSERT(library->timer_count <= RIO_MOST_TIMERS && model->threads <= RIO_MAX_THREADS);
  vm->library = library;
  machine->threads = rio_alloc(heap, (size_t)model->threads * sizeof *machine->threads);
  machine->elements.words.items =
      rio_resize(heap, NULL, (size_t)model->elements * sizeof(rio_word));
  machine->elements.words.capacity = (uint32_t)model->elements;
  if (rio_locals_count(model) > 0)
    machine->locals = rio_alloc(heap, rio_locals_count(model) * sizeof *machine->locals);
  if (heap->failed) return RIO_NO_MEMORY;
  for (int i = 0; i < model->threads; i++) machine->threads[i].index = (uint8_t)i;
  for (int i = 0; i < RIO_MOST_TIMERS; i++) machine->control.timers[i] = RIO_FOREVER;
  /* Small seeds would give small first numbers. An odd factor leaves none of them at 0. */
  machine->control.jitter = jitter_seed * UINT32_C(0x9E3779B1);
  return rio_install(vm, &(rio_source)RIO_SOURCE_INIT("", "", 0), true);
}

void rio_release_vm(rio_vm *vm) {
  rio_heap *heap = rio_heap_of(vm);
  rio_machine *machine = &vm->machine;
  rio_adopt_program(vm, &(rio_fittings){0});
  rio_symbols_release(heap, &machine->symbols);
  rio_code_free(heap, &vm->terminal);
  RIO_CLEAR(heap, &machine->elements.words);
  for (int i = 0; i < RIO_MAX_THREADS; i++) RIO_CLEAR(heap, &machine->held[i]);
  rio_release(heap, machine->locals);
  rio_release(heap, machine->threads);
}
