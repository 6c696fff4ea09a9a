#include "vm/digest.h"

#include "vm/locals.h"

#include <string.h>

#define DIGEST(digest, object) rioC_digest_bytes(digest, &(object), sizeof(object))

/* Locals above the top of a stack are dead, unless a call can find them as the last one left them.
 */
static void digest_locals(const rio_vm *vm, const rio_thread *thread, rio_digest *digest) {
  const rio_vocabulary *uses = &vm->program.uses;
  if (!vm->machine.locals) return;
  int top = uses->locals && !uses->passes_arguments ? RIO_STACK_DEPTH : thread->depth;
  rioC_digest_bytes(digest, rioV_locals(vm, thread, 0),
                    (size_t)(top + 1) * RIO_LOCALS * sizeof(rio_local));
}

/* The image and the axis variables. Temporaries are dead between turns. */
static void digest_fixed_slots(const rio_vm *vm, rio_digest *digest) {
  rioC_digest_bytes(digest, rioV_slots(vm), RIO_SLOT_TEMPORARY * sizeof(rio_word));
}

/* ---- The state as it lies -------------------------------------------------------------------- */

RIO_INLINE void digest_place(const rio_thread *thread, rio_digest *digest) {
  rioC_digest_word(digest, (uint64_t)(thread->depth << 8 | thread->index) << 32 | thread->pc);
  for (int depth = 1; depth <= thread->depth; depth++)
    rioC_digest_word(digest, thread->returns[depth]);
}

uint64_t rioV_hash_places(const rio_vm *vm) {
  rio_digest digest = {0};
  const rio_thread *thread = vm->machine.threads;
  for (unsigned live = vm->machine.live; live; live >>= 1, thread++)
    if (thread->state == RIO_THREAD_RUNNING) digest_place(thread, &digest);
  return digest.value;
}

uint64_t rioV_hash_variables(const rio_vm *vm) {
  const rio_symbols *symbols = &vm->machine.symbols;
  rio_digest digest = {0};
  for (uint32_t i = 0; i < symbols->variable_slots.count; i++)
    rioC_digest_word(&digest, (uint64_t)symbols->slots.items[symbols->variable_slots.items[i]]);
  return digest.value;
}

/* Every field that follows the stack of returns, so a new one is covered without a word here. */
static void digest_thread_bytes(const rio_vm *vm, const rio_thread *thread, rio_digest *digest) {
  size_t begin = offsetof(rio_thread, state), end = offsetof(rio_thread, frames);
  rioC_digest_bytes(digest, (const char *)thread + begin, end - begin);
  if (thread->state != RIO_THREAD_RUNNING) digest_place(thread, digest);
  for (int depth = 1; depth <= thread->depth; depth++)
    if (rioV_has_frame(thread, depth)) DIGEST(digest, thread->frames[depth]);
  RIO_DIGEST_LIST(digest, &vm->machine.held[thread->index]);
  digest_locals(vm, thread, digest);
}

uint64_t rioV_hash_rest(const rio_vm *vm) {
  const rio_machine *machine = &vm->machine;
  rio_digest digest = {0};
  rio_control control = machine->control;
  memset(control.timers, 0, sizeof control.timers);
  DIGEST(&digest, control);
  for (int i = 0; i < rioV_model_of(vm)->threads; i++)
    digest_thread_bytes(vm, &machine->threads[i], &digest);
  digest_fixed_slots(vm, &digest);
  RIO_DIGEST_LIST(&digest, &machine->symbols.array_names.list);
  RIO_DIGEST_LIST(&digest, &machine->symbols.arrays);
  RIO_DIGEST_LIST(&digest, &machine->elements.words);
  vm->library->fingerprint(vm, &digest);
  return digest.value;
}

uint64_t rioV_hash_everything(const rio_vm *vm) {
  rio_digest digest = {rioV_hash_rest(vm)};
  rioC_digest_word(&digest, rioV_hash_places(vm));
  rioC_digest_word(&digest, rioV_hash_variables(vm));
  return digest.value;
}

/* ---- The program ----------------------------------------------------------------------------- */

/* The lines as LS shows them: what the program means, wherever its file was. */
static uint64_t program_meaning(rio_vm *vm) {
  if (vm->cache.program_meaning) return vm->cache.program_meaning;
  rio_digest digest = {0};
  for (uint32_t line = 0; line < rioV_line_count(&vm->program); line++) {
    size_t length;
    const char *text = rioV_line_text(&vm->program, line, &length);
    rioC_digest_bytes(&digest, text, length);
  }
  vm->cache.program_meaning = digest.value | 1;
  return vm->cache.program_meaning;
}

uint64_t rioV_program_identity(rio_vm *vm) {
  const rio_program *program = &vm->program;
  if (vm->cache.program_identity) return vm->cache.program_identity;
  rio_digest digest = {program_meaning(vm)};
  RIO_DIGEST_LIST(&digest, &program->files.text);
  RIO_DIGEST_LIST(&digest, &program->files.names);
  RIO_DIGEST_LIST(&digest, &program->sites);
  for (uint32_t i = 0; i < program->code.instructions.count; i++) {
    const rio_instruction *instruction = &program->code.instructions.items[i];
    rioC_digest_word(&digest, (uint64_t)rioK_opcode_of(instruction) << 48 |
                                  (uint64_t)instruction->c << 32 | rioK_wide(instruction));
  }
  vm->cache.program_identity = digest.value | 1;
  return vm->cache.program_identity;
}

/* ---- What the program can tell --------------------------------------------------------------- */

rio_time rioV_time_left(const rio_vm *vm, rio_time due) {
  if (due == RIO_FOREVER) return due;
  return due > vm->machine.now ? due - vm->machine.now : 0;
}

/* Addresses differ with the optimisations, and statements do not. */
static void digest_address(const rio_vm *vm, rio_address address, rio_digest *digest) {
  rioC_digest_word(digest,
                   address == RIO_NO_ADDRESS ? address : rioV_site_holding(&vm->program, address));
}

static void digest_wait(const rio_vm *vm, const rio_frame *level, rio_digest *digest) {
  const rio_trippoint *trippoint = &level->trippoint;
  digest_address(vm, level->resume, digest);
  DIGEST(digest, level->progress);
  if (level->progress.stage != RIO_STAGE_NONE) rioC_digest_word(digest, level->resume);
  rioC_digest_word(digest, trippoint->kind);
  if (trippoint->kind == RIO_WAIT_NONE) return;
  digest_address(vm, trippoint->at, digest);
  rioC_digest_word(digest, (uint64_t)rioV_time_left(vm, trippoint->wakes));
  DIGEST(digest, trippoint->terms);
}

static bool has_interrupting_routine(const rio_program *program) {
  for (rio_routine_id id = 0; id < RIO_ROUTINE_COUNT; id++)
    if (id != RIO_ROUTINE_AUTO && id != RIO_ROUTINE_AUTOERR && rioV_has_routine(program, id))
      return true;
  return false;
}

/* A stopped thread gets a new reference from XQ, but keeps its old one if a routine restarts it. */
static bool reference_matters(const rio_program *program, const rio_thread *thread) {
  bool uses_at = program->uses.commands[RIO_CMD_AT] || program->uses.commands[RIO_CMD_DMC_AT];
  return uses_at && thread->has_reference &&
         (thread->state != RIO_THREAD_STOPPED || has_interrupting_routine(program));
}

static void digest_thread(const rio_vm *vm, const rio_thread *thread, rio_digest *digest) {
  rioC_digest_word(digest, thread->state);
  rioC_digest_word(digest, thread->announced && vm->machine.control.hold.line >= 0);
  rioC_digest_word(digest, (uint64_t)thread->result);
  bool has_reference = reference_matters(&vm->program, thread);
  rioC_digest_word(digest, has_reference ? (uint64_t)(vm->machine.now - thread->reference) : 0);
  digest_wait(vm, &(rio_frame){thread->trippoint, thread->progress, thread->pc, 0}, digest);
  rioC_digest_word(digest, (uint64_t)thread->depth);
  for (int depth = 1; depth <= thread->depth; depth++) {
    digest_address(vm, rioV_return_address(thread, depth), digest);
    if (!rioV_has_frame(thread, depth)) continue;
    rioC_digest_word(digest, thread->frames[depth].routine);
    digest_wait(vm, &thread->frames[depth], digest);
  }
  RIO_DIGEST_LIST(digest, &vm->machine.held[thread->index]);
  if (vm->program.uses.locals) digest_locals(vm, thread, digest);
}

static void digest_control(const rio_vm *vm, rio_digest *digest) {
  rio_control control = vm->machine.control;
  for (int i = 0; i < vm->library->timer_count; i++)
    control.timers[i] =
        vm->library->timers[i].is_attached ? 0 : rioV_time_left(vm, control.timers[i]);
  DIGEST(digest, control);
  rioC_digest_word(digest, (uint64_t)(vm->machine.turn % rioV_model_of(vm)->threads));
}

/* In the order of their names, and not of their making. */
static void digest_names(rio_vm *vm, rio_digest *digest) {
  RIO_EACH_VARIABLE (vm, each) {
    rioC_digest_word(digest, each.name);
    rioC_digest_word(digest, (uint64_t)rioV_slots(vm)[each.index]);
  }
  rioC_digest_word(digest, 0);
  RIO_EACH_ARRAY (vm, each) {
    rio_array array = rioV_array_at(vm, each.index);
    rioC_digest_word(digest, each.name);
    rioC_digest_bytes(digest, array.items, array.length * sizeof *array.items);
  }
}

/* A program that makes or frees arrays can see how they lie, and what old ones have left. */
static void digest_layout(rio_vm *vm, rio_digest *digest) {
  const rio_elements *elements = &vm->machine.elements;
  const bool *commands = vm->program.uses.commands;
  if (!commands[RIO_CMD_DM] && !commands[RIO_CMD_DA]) return;
  RIO_EACH_ARRAY (vm, each) {
    rioC_digest_word(digest, vm->machine.symbols.arrays.items[each.index].first);
  }
  uint32_t end = elements->words.count;
  while (end > elements->used && elements->words.items[end - 1] == 0) end--;
  rioC_digest_bytes(digest, elements->words.items + elements->used,
                    (end - elements->used) * sizeof(rio_word));
}

void rioV_digest_behaviour(rio_vm *vm, rio_digest *digest) {
  const rio_model *model = rioV_model_of(vm);
  rioC_digest_bytes(digest, model->name, strlen(model->name));
  rioC_digest_word(digest, (uint64_t)vm->host.command_time);
  rioC_digest_word(digest, program_meaning(vm));
  digest_control(vm, digest);
  for (int i = 0; i < model->threads; i++) digest_thread(vm, &vm->machine.threads[i], digest);
  digest_fixed_slots(vm, digest);
  digest_names(vm, digest);
  digest_layout(vm, digest);
}
