/* Checking and packing a program, neither of which touches the one that is loaded. */
#include "check/check.h"
#include "api/api.h"

static const char *const NO_DEFINITIONS[] = {NULL};

/* The job needs no heap or language, since those are the controller's. */
static rio_status check(rio_vm *vm, const rio_source *source, rio_check_job job,
                        const rio_usage **usage) {
  rio_source own;
  rio_visit visit;
  rio_status status =
      rioC_adopt_source(&own, source) ? rioI_enter(vm, &visit, RIO_TO_EXAMINE) : RIO_INVALID;
  if (status != RIO_OK) return status;
  job.heap = rioV_heap_of(vm);
  job.language = rioV_language_of(vm);
  vm->host.answers->checked = (rio_usage){0};
  if (usage) *usage = &vm->host.answers->checked;
  return rioI_leave(&visit, rioA_check_program(&job, &own, &vm->host.answers->checked));
}

rio_status rio_check(rio_vm *vm, const rio_source *source, rio_diagnostic_fn *report, void *user,
                     const rio_usage **usage) {
  return check(vm, source, (rio_check_job){.report = report, .user = user}, usage);
}

rio_status rio_check_file(rio_vm *vm, const rio_source *source, const char *const *definitions,
                          rio_diagnostic_fn *report, void *user, const rio_usage **usage) {
  if (!definitions) definitions = NO_DEFINITIONS;
  for (const char *const *next = definitions; *next; next++)
    if (!rioA_is_definition(*next)) return RIO_INVALID;
  rio_check_job job = {.report = report, .user = user, .definitions = definitions};
  return check(vm, source, job, usage);
}

rio_status rio_check_quickly(rio_vm *vm, const rio_source *source, rio_diagnostic_fn *report,
                             void *user, const rio_usage **usage) {
  rio_check_job job = {
      .report = report, .user = user, .definitions = NO_DEFINITIONS, .skips_trials = true};
  return check(vm, source, job, usage);
}

static void each_name(const void *self, void (*tell)(void *user, rio_name name, uint32_t length),
                      void *user) {
  const rio_symbols *symbols = self;
  for (uint32_t i = 0; i < symbols->variable_slots.count; i++)
    if (rioV_is_number(symbols->slots.items[symbols->variable_slots.items[i]]))
      tell(user, symbols->variable_names.list.items[i], 0);
  for (uint32_t i = RIO_FIXED_ARRAYS; i < symbols->arrays.count; i++)
    if (symbols->arrays.items[i].length > 0)
      tell(user, symbols->array_names.list.items[i], symbols->arrays.items[i].length);
}

static rio_surroundings surroundings_of(rio_vm *vm) {
  return (rio_surroundings){&vm->program.labels, each_name, rioV_symbols_of(vm)};
}

static void advise(rio_vm *vm, const rio_files *files, rio_span statement, rio_finding *error,
                   rio_advice *advice) {
  rio_check_job job = {.heap = rioV_heap_of(vm), .language = rioV_language_of(vm)};
  rioA_advise(&job, files, statement, error, advice);
}

static void advise_command(rio_vm *vm, const char *command, rio_finding *error,
                           rio_advice *advice) {
  rio_check_job job = {.heap = rioV_heap_of(vm), .language = rioV_language_of(vm)};
  rio_surroundings surroundings = surroundings_of(vm);
  rioA_advise_line(&job, command, &surroundings, error, advice);
}

rio_status rio_advise(rio_vm *vm, bool is_on) {
  rio_visit visit;
  rio_status status = rioI_enter(vm, &visit, RIO_TO_EXAMINE);
  if (status != RIO_OK) return status;
  vm->host.advise = is_on ? advise : NULL;
  vm->host.advise_command = is_on ? advise_command : NULL;
  return rioI_leave(&visit, RIO_OK);
}

rio_status rio_check_command(rio_vm *vm, const char *line, rio_diagnostic_fn *report, void *user) {
  rio_visit visit;
  rio_status status = line ? rioI_enter(vm, &visit, RIO_TO_EXAMINE) : RIO_INVALID;
  if (status != RIO_OK) return status;
  rio_check_job job = {
      .heap = rioV_heap_of(vm), .language = rioV_language_of(vm), .report = report, .user = user};
  rio_surroundings surroundings = surroundings_of(vm);
  return rioI_leave(&visit, rioA_check_line(&job, line, &surroundings));
}

typedef struct packing {
  rio_vm *vm;
  rio_listing listing;
} packing;

static void report_packing(void *self, const rio_finding *finding) {
  packing *job = self;
  rio_diagnostic diagnostic =
      rioC_diagnostic_of(finding, rioL_files_place(&job->listing.files, finding->span));
  rioV_tell(job->vm, &diagnostic);
}

rio_status rio_pack(rio_vm *vm, const rio_source *source, int level, rio_writer *write,
                    void *user) {
  rio_source own;
  bool is_valid =
      rioC_adopt_source(&own, source) && write && level >= 0 && level <= RIO_MOST_COMPRESSION;
  rio_visit visit;
  rio_status status = is_valid ? rioI_enter(vm, &visit, RIO_TO_EXAMINE) : RIO_INVALID;
  if (status != RIO_OK) return status;
  packing job = {.vm = vm};
  rio_download download = {
      rioV_heap_of(vm), rioV_model_of(vm), {report_packing, &job}, .least_compression = level};
  status = rioL_listing_make(&job.listing, &own, &download);
  if (status == RIO_OK && job.listing.text.count > 0)
    write(user, job.listing.text.items, job.listing.text.count);
  rioL_listing_free(rioV_heap_of(vm), &job.listing);
  return rioI_leave(&visit, status);
}
