#include "vm/snapshot.h"

#include "vm/digest.h"
#include "vm/interpreter/suspend.h"

#include <string.h>

/* It and the snapshots have heaps of their own, since they may outlive their controller. */
struct rio_saved_program {
  rio_heap heap;
  uint32_t shares;
  uint64_t identity;
  uint32_t arrays; /* that its code names */
  rio_program program;
};

struct rio_snapshot {
  rio_heap heap;
  rio_saved_program *saved;
  uint64_t configuration;
  unsigned extension_count;
  uint32_t variable_names, array_names;
  bool has_connections;
  uint32_t region_count;
  bool splits_lines;
  rio_time command_time;
  uint32_t counts[RIO_MOST_REGIONS]; /* of items, in each region */
  char bytes[];                      /* the regions, end to end */
};

static rio_heap uncapped_heap(const rio_vm *vm) {
  const rio_heap *own = &rioV_common_of(vm)->heap;
  return (rio_heap){.allocate = own->allocate, .user = own->user};
}

/* ---- Regions --------------------------------------------------------------------------------- */

void rioV_add_region(rio_regions *regions, rio_region region) {
  RIO_ASSERT(regions->count < RIO_MOST_REGIONS);
  regions->items[regions->count] = region;
  regions->count++;
}

/* Every RIO_LIST has this layout, whatever its items. */
typedef RIO_LIST(char) any_list;

static any_list read_list(const rio_region *region) {
  any_list list = {region->place, 1, 1};
  if (region->is_list) memcpy(&list, region->place, sizeof list);
  return list;
}

/* A list's count is changed last, when it is filled. */
static bool reserve(rio_heap *heap, const rio_region *region, uint32_t count) {
  any_list list = read_list(region);
  if (!region->is_list || count <= list.capacity) return true;
  /* One to spare keeps the NUL of a rio_bytes. */
  list.items = rioC_list_grow(heap, list.items, &list.capacity, (size_t)count + 1, region->size);
  memcpy(region->place, &list, sizeof list);
  return count <= list.capacity;
}

static void fill(const rio_region *region, const char *bytes, uint32_t count) {
  any_list list = read_list(region);
  if (count > 0) memcpy(list.items, bytes, count * region->size);
  list.count = count;
  if (region->is_list) memcpy(region->place, &list, sizeof list);
}

void *rioV_region_bytes(const rio_region *region, size_t *size) {
  any_list list = read_list(region);
  *size = list.count * region->size;
  return list.items;
}

void rioV_list_regions(rio_vm *vm, const rio_regions *library, rio_regions *all) {
  const rio_model *model = rioV_model_of(vm);
  rio_machine *machine = &vm->machine;
  rio_symbols *symbols = &machine->symbols;
  all->count = 0;
  RIO_ADD_OBJECT(all, machine->now);
  RIO_ADD_OBJECT(all, machine->commands);
  RIO_ADD_OBJECT(all, machine->turn);
  RIO_ADD_OBJECT(all, machine->live);
  RIO_ADD_OBJECT(all, machine->control);
  rioV_add_region(
      all, (rio_region){machine->threads, (size_t)model->threads * sizeof(rio_thread), false});
  if (machine->locals)
    rioV_add_region(
        all, (rio_region){machine->locals, rioV_locals_count(model) * sizeof(rio_local), false});
  for (int i = 0; i < model->threads; i++) RIO_ADD_LIST(all, machine->held[i]);
  RIO_ADD_LIST(all, symbols->slots);
  RIO_ADD_LIST(all, symbols->variable_names.list);
  RIO_ADD_LIST(all, symbols->array_names.list);
  RIO_ADD_LIST(all, symbols->variable_slots);
  RIO_ADD_LIST(all, symbols->arrays);
  RIO_ADD_OBJECT(all, symbols->program_variables);
  RIO_ADD_OBJECT(all, symbols->program_arrays);
  RIO_ADD_OBJECT(all, symbols->variable_count);
  RIO_ADD_OBJECT(all, symbols->array_count);
  RIO_ADD_LIST(all, machine->elements.words);
  RIO_ADD_OBJECT(all, machine->elements.used);
  for (uint32_t i = 0; i < library->count; i++) rioV_add_region(all, library->items[i]);
  rioV_add_region(all,
                  (rio_region){machine->overflowed, vm->program.lines.count * sizeof(bool), false});
}

/* ---- The program ----------------------------------------------------------------------------- */

void rioV_release_saved_program(rio_saved_program *saved) {
  if (!saved) return;
  RIO_ASSERT(saved->shares > 0);
  saved->shares--;
  if (saved->shares > 0) return;
  rio_heap heap = saved->heap;
  rioV_program_free(&heap, &saved->program);
  rioC_release(&heap, saved);
}

/* The cache keeps a share, so a program is copied once however many snapshots are made of it. */
static rio_saved_program *save_program(rio_vm *vm) {
  if (vm->cache.saved_program) return vm->cache.saved_program;
  rio_heap heap = uncapped_heap(vm);
  rio_saved_program *saved = rioC_alloc(&heap, sizeof *saved);
  if (!saved) return NULL;
  bool is_whole = rioV_program_copy(&heap, &saved->program, &vm->program);
  saved->heap = heap;
  saved->shares = 1;
  saved->identity = rioV_program_identity(vm);
  saved->arrays = vm->machine.symbols.program_arrays;
  if (is_whole)
    vm->cache.saved_program = saved;
  else
    rioV_release_saved_program(saved);
  return vm->cache.saved_program;
}

/* Code calls extensions by number, so those that it was compiled with must come first. */
static uint64_t hash_configuration(const rio_vm *vm, unsigned extension_count) {
  const rio_language *language = rioV_language_of(vm);
  rio_digest digest = {(uint64_t)vm->host.given_command_time};
  rioC_digest_bytes(&digest, language->model.name, strlen(language->model.name));
  for (unsigned i = 0; i < extension_count; i++) {
    const rio_extension *extension = language->extensions[i];
    rioC_digest_bytes(&digest, extension->name, strlen(extension->name));
    rioC_digest_word(&digest, (uint64_t)extension->row.field_count);
  }
  return digest.value;
}

/* ---- Saving ---------------------------------------------------------------------------------- */

static size_t size_of(const rio_regions *regions) {
  size_t size = 0;
  for (uint32_t i = 0; i < regions->count; i++)
    size += read_list(&regions->items[i]).count * regions->items[i].size;
  return size;
}

static void copy_out(const rio_regions *regions, rio_snapshot *snapshot) {
  char *next = snapshot->bytes;
  snapshot->region_count = regions->count;
  for (uint32_t i = 0; i < regions->count; i++) {
    any_list list = read_list(&regions->items[i]);
    size_t size = list.count * regions->items[i].size;
    snapshot->counts[i] = list.count;
    if (size > 0) memcpy(next, list.items, size);
    next += size;
  }
}

rio_status rioV_save_regions(rio_vm *vm, const rio_regions *library, rio_snapshot **snapshot) {
  RIO_ASSERT(library->has_connections || !rioV_has_open_request(vm));
  rio_regions regions;
  rioV_list_regions(vm, library, &regions);
  rio_heap heap = uncapped_heap(vm);
  rio_saved_program *saved = save_program(vm);
  rio_snapshot *made = saved ? rioC_resize(&heap, NULL, sizeof *made + size_of(&regions)) : NULL;
  if (!made) return RIO_NO_MEMORY;
  saved->shares++;
  made->heap = heap;
  made->saved = saved;
  made->extension_count = rioV_language_of(vm)->extension_count;
  made->configuration = hash_configuration(vm, made->extension_count);
  made->variable_names = vm->machine.symbols.variable_names.list.count;
  made->array_names = vm->machine.symbols.array_names.list.count;
  made->has_connections = library->has_connections;
  made->splits_lines = vm->host.splits_lines;
  made->command_time = vm->host.command_time;
  copy_out(&regions, made);
  *snapshot = made;
  return RIO_OK;
}

size_t rio_snapshot_size(const rio_snapshot *snapshot) {
  return snapshot ? snapshot->heap.used : 0;
}

void rio_snapshot_free(rio_snapshot *snapshot) {
  if (!snapshot) return;
  rio_heap heap = snapshot->heap;
  rioV_release_saved_program(snapshot->saved);
  rioC_release(&heap, snapshot);
}

/* ---- Restoring ------------------------------------------------------------------------------- */

bool rioV_snapshot_suits(const rio_vm *vm, const rio_snapshot *snapshot) {
  return snapshot->extension_count <= rioV_language_of(vm)->extension_count &&
         snapshot->configuration == hash_configuration(vm, snapshot->extension_count);
}

bool rioV_snapshot_has_connections(const rio_snapshot *snapshot) {
  return snapshot->has_connections;
}

/* Growing a list changes none of its items, so a failure here leaves the state as it was. */
static bool reserve_all(rio_vm *vm, const rio_regions *regions, const rio_snapshot *snapshot) {
  rio_heap *heap = rioV_heap_of(vm);
  rio_symbols *symbols = &vm->machine.symbols;
  RIO_ASSERT(regions->count == snapshot->region_count);
  for (uint32_t i = 0; i < regions->count; i++)
    if (!reserve(heap, &regions->items[i], snapshot->counts[i])) return false;
  return rioC_names_reserve(heap, &symbols->variable_names, snapshot->variable_names) &&
         rioC_names_reserve(heap, &symbols->array_names, snapshot->array_names);
}

static bool take_program(rio_vm *vm, const rio_saved_program *saved) {
  if (saved->identity == rioV_program_identity(vm)) return true;
  rio_heap *heap = rioV_heap_of(vm);
  rio_fittings fittings = {0};
  if (!rioV_program_copy(heap, &fittings.program, &saved->program) ||
      !rioV_fit_program(heap, &fittings, saved->arrays)) {
    rioV_release_fittings(heap, &fittings);
    return false;
  }
  rioV_adopt_program(vm, &fittings);
  return true;
}

static void copy_in(const rio_regions *regions, const rio_snapshot *snapshot) {
  const char *next = snapshot->bytes;
  for (uint32_t i = 0; i < regions->count; i++) {
    fill(&regions->items[i], next, snapshot->counts[i]);
    next += snapshot->counts[i] * regions->items[i].size;
  }
}

/* The timers of connections and the back end have as long to go as they had. */
static void keep_attached_timers(rio_vm *vm, const rio_control *before, rio_time was_now) {
  for (int i = 0; i < vm->library->timer_count; i++) {
    if (!vm->library->timers[i].is_attached) continue;
    rio_time due = before->timers[i], left = due > was_now ? due - was_now : 0;
    vm->machine.control.timers[i] = due == RIO_FOREVER ? due : vm->machine.now + left;
  }
}

rio_status rioV_restore_regions(rio_vm *vm, const rio_regions *library,
                                const rio_snapshot *snapshot) {
  RIO_ASSERT(rioV_snapshot_suits(vm, snapshot));
  rio_symbols *symbols = &vm->machine.symbols;
  rio_regions regions;
  rioV_list_regions(vm, library, &regions);
  bool is_ready = reserve_all(vm, &regions, snapshot) && take_program(vm, snapshot->saved);
  if (is_ready) {
    rio_control before = vm->machine.control;
    rio_time was_now = vm->machine.now;
    rioV_list_regions(vm, library, &regions); /* the program may have brought other lines */
    copy_in(&regions, snapshot);
    if (!snapshot->has_connections) keep_attached_timers(vm, &before, was_now);
    rioC_names_keep(&symbols->variable_names, snapshot->variable_names);
    rioC_names_keep(&symbols->array_names, snapshot->array_names);
    vm->host.splits_lines = snapshot->splits_lines;
    vm->host.command_time = snapshot->command_time;
    rioV_forget_error(vm);
  }
  rioV_drop_cache(vm); /* even a failure may have moved the slots */
  return is_ready ? RIO_OK : RIO_NO_MEMORY;
}
