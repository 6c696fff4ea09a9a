/* Making, restarting and ending a controller, and extending its language. */
#include "api/api.h"

const char *rio_version(void) { return RIO_VERSION; }

const char *rio_status_text(rio_status status) {
  switch (status) {
  case RIO_OK: return "all is well";
  case RIO_REFUSED: return "the controller refused it";
  case RIO_NO_MEMORY: return "out of memory";
  case RIO_INVALID: return "an argument is not valid";
  case RIO_NOT_FOUND: return "there is no such thing";
  case RIO_IN_CALLBACK: return "a callback may not make this call";
  case RIO_BUSY: return "busy";
  case RIO_DEVICE_LOST: return "a device was lost";
  case RIO_FLASH_FAILED: return "flash could not be read or written";
  case RIO_FLASH_DAMAGED: return "flash is damaged";
  case RIO_FLASH_TOO_NEW: return "flash was written by a newer version of riovm";
  case RIO_ENDED: return "no thread is running";
  case RIO_STUCK: return "every thread waits for something that only the host can change";
  case RIO_FAILED: return "a run-time error stopped the program";
  case RIO_PAUSED: return "paused";
  }
  return "an unknown status";
}

/* ---- Making and ending ----------------------------------------------------------------------- */

/* Copies the host's tables, so that they need not outlast rio_new. */
static bool adopt_services(rio_services *services, const rio_config *config) {
  *services = (rio_services){.backend_self = config->backend_self,
                             .storage_self = config->storage_self,
                             .network_self = config->network_self,
                             .address = config->address};
  if (config->backend && !rioC_adopt_backend(&services->backend, config->backend)) return false;
  if (config->network && !rioC_adopt_network(&services->network, config->network)) return false;
  return !config->storage || (rioC_adopt_storage(&services->storage, config->storage) &&
                              services->storage.load && services->storage.save);
}

static rio_status furnish(rio_vm *vm, uint32_t jitter_seed) {
  rio_failure failure;
  vm->running.failure = &failure;
  vm->host.access = RIO_MAY_READ;
  vm->host.answers = rioC_alloc(rioV_heap_of(vm), sizeof *vm->host.answers);
  rio_status status = rioV_furnish_vm(vm, rioS_standard_library(), jitter_seed);
  if (status == RIO_OK && !rioS_board_new(vm, &vm->common.board)) status = RIO_NO_MEMORY;
  vm->running.failure = NULL;
  vm->host.access = RIO_MAY_CALL;
  return status;
}

rio_status rio_new(const rio_config *config, rio_vm **vm) {
  rio_config own = RIO_CONFIG_INIT;
  rio_language language;
  rio_services services;
  if (!vm) return RIO_INVALID;
  *vm = NULL;
  if (config && !rioC_adopt_config(&own, config)) return RIO_INVALID;
  if (own.command_time < 1 || own.command_time > RIO_SECOND) return RIO_INVALID;
  if (!rioC_language_init(&language, own.model)) return RIO_NOT_FOUND;
  if (!adopt_services(&services, &own)) return RIO_INVALID;

  rio_heap heap = {own.allocate, own.allocator_user, .limit = own.memory_limit};
  rio_vm *made = rioC_alloc(&heap, sizeof *made);
  if (!made) return RIO_NO_MEMORY;
  made->common = (rio_common){.heap = heap, .language = language};
  made->host = (rio_attachment){.command_time = own.command_time,
                                .given_command_time = own.command_time,
                                .optimize = own.optimize,
                                .on_event = own.on_event,
                                .user = own.user,
                                .services = services,
                                .has_backend = own.backend != NULL,
                                .self = made};
  rio_status status = furnish(made, own.jitter_seed);
  if (status == RIO_OK)
    *vm = made;
  else
    rio_free(made);
  return status;
}

rio_status rio_free(rio_vm *vm) {
  if (!vm) return RIO_OK;
  if (vm->host.access != RIO_MAY_CALL || rioI_may_look(vm) != RIO_OK) return RIO_IN_CALLBACK;
  rio_heap *own = rioV_heap_of(vm);
  rioS_board_free(vm);
  rioV_release_vm(vm);
  rioC_language_free(own, &vm->common.language);
  rioC_release(own, vm->host.answers);
  /* The heap is inside the last block, where it goes on refusing the allocator's calls. */
  rio_heap heap = *own;
  own->is_allocating = true;
  rioC_release(&heap, vm);
  return RIO_OK;
}

rio_status rio_power_cycle(rio_vm *vm) {
  rio_visit visit;
  rio_status status = rioI_enter(vm, &visit, RIO_TO_COMMAND);
  return status != RIO_OK ? status : rioI_leave(&visit, rioS_lose_power(vm));
}

/* ---- Looking --------------------------------------------------------------------------------- */

static rio_usage usage_of(const rio_vm *vm) {
  const rio_program *program = &vm->program;
  return (rio_usage){.lines = (int)rioV_line_count(program),
                     .width = program->width,
                     .labels = (int)program->labels.lines.count,
                     .variables = rioV_symbols_of(vm)->variable_count,
                     .arrays = rioV_symbols_of(vm)->array_count,
                     .elements = (int)rioV_used_elements(vm),
                     .compression = program->compression};
}

const rio_info *rio_inspect(rio_vm *vm) {
  if (rioI_may_look(vm) != RIO_OK) return NULL;
  rio_info *info = &vm->host.answers->info;
  *info = (rio_info){.model = rioV_model_of(vm),
                     .usage = usage_of(vm),
                     .commands = vm->machine.commands,
                     .memory = rioV_heap_of(vm)->used,
                     .next_thread = rioV_next_thread(vm),
                     .collecting = rioV_board_of(vm)->console->mode != RIO_TAKES_COMMANDS};
  return info;
}

const rio_diagnostic *rio_last_error(const rio_vm *vm) {
  bool has_one = rioI_may_look(vm) == RIO_OK && vm->host.has_last_error;
  return has_one ? &vm->host.last_error.diagnostic : NULL;
}

/* ---- Extending the language ------------------------------------------------------------------ */

static rio_status extend(rio_vm *vm, const char *name, int least, int most, rio_host_fn *run,
                         void *user) {
  rio_visit visit;
  rio_status status = rioI_enter(vm, &visit, RIO_TO_RESHAPE);
  if (status != RIO_OK) return status;
  status =
      rioC_language_extend(rioV_heap_of(vm), &vm->common.language, name, least, most, run, user);
  return rioI_leave(&visit, status);
}

rio_status rio_define_command(rio_vm *vm, const char *mnemonic, int min_arguments,
                              int max_arguments, rio_host_fn *run, void *user) {
  if (min_arguments < 0 || min_arguments > max_arguments || max_arguments > RIO_MOST_HOST_FIELDS)
    return RIO_INVALID;
  return extend(vm, mnemonic, min_arguments, max_arguments, run, user);
}

rio_status rio_define_function(rio_vm *vm, const char *name, rio_host_fn *run, void *user) {
  return extend(vm, name, 1, -1, run, user);
}
