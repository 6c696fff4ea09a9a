/* Making, restarting and ending a controller, and extending its language. */
#include "api/api.h"

#include <string.h>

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

rio_status rio_enter(rio_vm *vm, rio_access access) {
  if (!vm) return RIO_INVALID;
  if (vm->access != RIO_MAY_CALL) return RIO_IN_CALLBACK;
  vm->access = access;
  vm->heap.failed = false;
  return RIO_OK;
}

rio_status rio_leave(rio_vm *vm, rio_status status) {
  vm->access = RIO_MAY_CALL;
  return status;
}

bool rio_adopt(void *own, size_t own_size, const void *hosts) {
  size_t size;
  if (!hosts) return false;
  memcpy(&size, hosts, sizeof size);
  if (size <= sizeof size) return false;
  memcpy(own, hosts, size < own_size ? size : own_size);
  return true;
}

bool rio_adopt_source(rio_source *own, const rio_source *hosts) {
  *own = (rio_source){0};
  if (!rio_adopt(own, sizeof *own, hosts) || (!own->bytes && own->length > 0)) return false;
  own->size = sizeof *own;
  if (!own->name) own->name = "<program>";
  if (!own->bytes) own->bytes = "";
  return true;
}

#define ADOPT_TABLE(vm, table)                                                                     \
  (!(vm)->config.table ||                                                                          \
   (rio_adopt(&(vm)->answers->table, sizeof(vm)->answers->table, (vm)->config.table) &&            \
    ((vm)->config.table = &(vm)->answers->table)))

static rio_status furnish(rio_vm *vm) {
  const rio_model *model = rio_model_of(vm);
  vm->answers = rio_alloc(&vm->heap, sizeof *vm->answers);
  vm->threads = rio_alloc(&vm->heap, (size_t)model->threads * sizeof *vm->threads);
  vm->elements.items = rio_resize(&vm->heap, NULL, (size_t)model->elements * sizeof(rio_word));
  if (rio_has(model, RIO_HAS_ARGUMENTS)) vm->locals = rio_alloc(&vm->heap, rio_locals_size(model));
  if (vm->heap.failed) return RIO_NO_MEMORY;
  if (!ADOPT_TABLE(vm, backend) || !ADOPT_TABLE(vm, storage) || !ADOPT_TABLE(vm, network))
    return RIO_INVALID;
  if (vm->config.storage && (!vm->config.storage->load || !vm->config.storage->save))
    return RIO_INVALID;
  for (int i = 0; i < model->threads; i++) vm->threads[i].index = i;
  vm->library = rio_standard_library();
  /* Small seeds would give small first numbers. An odd factor leaves none of them at 0. */
  vm->jitter = vm->config.jitter_seed * UINT32_C(0x9E3779B1);
  rio_status status = rio_install(vm, &(rio_source)RIO_SOURCE_INIT("", "", 0), true);
  return status != RIO_OK ? status : rio_board_new(vm) ? RIO_OK : RIO_NO_MEMORY;
}

rio_status rio_new(const rio_config *config, rio_vm **vm) {
  rio_config own = RIO_CONFIG_INIT;
  rio_language language;
  if (!vm) return RIO_INVALID;
  *vm = NULL;
  if (config && !rio_adopt(&own, sizeof own, config)) return RIO_INVALID;
  if (own.command_time < 1 || own.command_time > RIO_SECOND) return RIO_INVALID;
  if (!rio_language_init(&language, own.model)) return RIO_NOT_FOUND;

  rio_heap heap = {own.allocate, own.allocator_user, .limit = own.memory_limit};
  rio_vm *made = rio_alloc(&heap, sizeof *made);
  if (!made) return RIO_NO_MEMORY;
  made->heap = heap;
  made->config = own;
  made->language = language;
  rio_status status = furnish(made);
  if (status == RIO_OK)
    *vm = made;
  else
    rio_free(made);
  return status;
}

rio_status rio_free(rio_vm *vm) {
  if (!vm) return RIO_OK;
  if (vm->access != RIO_MAY_CALL) return RIO_IN_CALLBACK;
  rio_board_free(vm);
  rio_program_free(&vm->heap, &vm->program);
  rio_symbols_release(&vm->heap, &vm->symbols);
  rio_code_free(&vm->heap, &vm->terminal);
  rio_language_free(&vm->heap, &vm->language);
  rio_release(&vm->heap, vm->elements.items);
  rio_release(&vm->heap, vm->locals);
  rio_release(&vm->heap, vm->threads);
  rio_release(&vm->heap, vm->answers);
  rio_heap heap = vm->heap;
  rio_release(&heap, vm);
  return RIO_OK;
}

rio_status rio_power_cycle(rio_vm *vm) {
  rio_status status = rio_enter(vm, RIO_MAY_WRITE);
  return status != RIO_OK ? status : rio_leave(vm, rio_lose_power(vm));
}

const rio_info *rio_inspect(rio_vm *vm) {
  const rio_program *program = &vm->program;
  vm->answers->info = (rio_info){.model = rio_model_of(vm),
                                 .usage = {.lines = (int)rio_line_count(program),
                                           .width = program->width,
                                           .labels = (int)program->labels.lines.count,
                                           .variables = vm->symbols.variable_count,
                                           .arrays = vm->symbols.array_count,
                                           .elements = (int)vm->elements.used,
                                           .compression = program->compression},
                                 .commands = vm->commands,
                                 .memory = vm->heap.used,
                                 .next_thread = rio_next_thread(vm),
                                 .collecting = vm->board->console->mode != RIO_TAKES_COMMANDS};
  return &vm->answers->info;
}

const rio_diagnostic *rio_last_error(const rio_vm *vm) {
  return vm->has_last_error ? &vm->last_error.diagnostic : NULL;
}

static rio_status extend(rio_vm *vm, const char *name, int least, int most, rio_host_fn *run,
                         void *user) {
  rio_status status = rio_enter(vm, RIO_MAY_READ);
  if (status != RIO_OK) return status;
  return rio_leave(vm, rio_language_extend(&vm->heap, &vm->language, name, least, most, run, user));
}

rio_status rio_define_command(rio_vm *vm, const char *mnemonic, int min_arguments,
                              int max_arguments, rio_host_fn *run, void *user) {
  if (min_arguments < 0 || min_arguments > max_arguments || max_arguments > RIO_MOST_FIELDS)
    return RIO_INVALID;
  return extend(vm, mnemonic, min_arguments, max_arguments, run, user);
}

rio_status rio_define_function(rio_vm *vm, const char *name, rio_host_fn *run, void *user) {
  return extend(vm, name, 1, -1, run, user);
}
