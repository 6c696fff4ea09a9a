/* A terminal command is compiled and run by the same code as a program's.
 *
 * One that is suspended is compiled afresh when it goes on, because a load meanwhile gives every
 * name a new slot. It has the same instructions as before, and none of them runs twice. */
#include "vm/compiler/compiler.h"
#include "vm/interpreter/fast/guards.h"
#include "vm/interpreter/reference.h"

static rio_error compile(rio_vm *vm, const char *text) {
  uint64_t nodes[256];
  rio_arena arena = {rioV_heap_of(vm), (char *)nodes, sizeof nodes, NULL};
  rio_parser parser = {.language = rioV_language_of(vm),
                       .labels = &vm->program.labels,
                       .arena = &arena,
                       .text = text};
  rio_compiler compiler = {.heap = rioV_heap_of(vm),
                           .language = rioV_language_of(vm),
                           .symbols = &vm->machine.symbols,
                           .code = &vm->terminal,
                           .optimize = vm->host.optimize};
  const rio_word *slots_before = rioV_slots(vm);
  rio_statement statement;
  vm->terminal.instructions.count = 0;
  vm->terminal.texts.count = 0;
  rioV_forget_unused_names(&vm->machine.symbols);
  if (rioP_parse_statement(&parser, &statement)) rioK_compile_statement(&compiler, &statement);
  rioC_arena_free(&arena);
  if (rioV_slots(vm) != slots_before) rioV_forget_arrays(vm);
  if (rioV_heap_of(vm)->failed) return rioV_fail_memory(vm);
  if (compiler.out_of_names)
    return rioV_fail(vm, RIO_E_NAMES, "there is no space for another name");
  return RIO_E_NONE;
}

static rio_error begin(rio_vm *vm, rio_task *task) {
  task->progress = (rio_progress){0};
  task->pc = 0;
  task->length = vm->terminal.instructions.count;
  return rioV_admit(vm, 0, task->length);
}

/* Only its labels can make a text compile otherwise, by going or by moving to or from line 0 or 1.
 */
static rio_error resume(rio_vm *vm, rio_task *task) {
  vm->running.held = &task->held;
  vm->running.held_depth = 0;
  bool is_fault = rioK_opcode_of(vm->terminal.instructions.items) == RIO_DO_RAISE;
  if (!is_fault && task->length == vm->terminal.instructions.count) return RIO_E_NONE;
  return rioV_fail(vm, RIO_E_NO_LABEL, "the program's labels changed while this command waited");
}

static rio_error run(rio_vm *vm, rio_task *task) {
  rio_stage stage = task->progress.stage;
  bool has_begun = stage != RIO_STAGE_NONE && stage != RIO_STAGE_UNBEGUN;
  rio_error error = has_begun ? resume(vm, task) : begin(vm, task);
  while (!error && task->pc < task->length) error = rioV_perform(vm, &task->pc);
  if (error != RIO_E_WAIT) return error;
  stage = task->progress.stage;
  if (stage != RIO_STAGE_UNBEGUN && !rioV_hold_operands(vm, &task->held, 0, task->pc, task->length))
    return rioV_fail_memory(vm);
  if (stage == RIO_STAGE_UNBEGUN || stage == RIO_STAGE_BLOCKED)
    task->retries = vm->running.failure->retries;
  return RIO_E_WAIT;
}

static rio_error compile_and_run(rio_vm *vm, const char *text, rio_task *task) {
  rio_error error = compile(vm, text);
  if (error) return error;
  vm->terminal_text = text;
  vm->running.progress = &task->progress;
  vm->running.code = &vm->terminal;
  error = run(vm, task);
  rioV_end_execution(vm);
  vm->terminal_text = NULL;
  return error;
}

rio_error rioV_run_terminal(rio_vm *vm, const char *text, rio_task *task) {
  RIO_ASSERT(!vm->running.progress && !vm->terminal_text);
  const rio_progress *progress = &task->progress;
  rio_error error = RIO_E_NONE;
  task->retries = RIO_FOREVER;
  if (progress->stage == RIO_STAGE_AWAITING) return RIO_E_WAIT;
  if (task->pc != RIO_NO_ADDRESS)
    error = compile_and_run(vm, text, task);
  else if (progress->failure)
    error = vm->library->explain(vm, progress->failure, progress->answer);
  if (error != RIO_E_WAIT) rioV_end_task(vm, task);
  if (!error && rioV_is_watched(vm)) rioV_emit_event(vm, &(rio_event){.kind = RIO_EVENT_CHANGE});
  if (rioV_has_monitors(vm)) rioV_review_monitors(vm, RIO_REVIEW_ALL);
  return error;
}

void rioV_end_task(rio_vm *vm, rio_task *task) {
  RIO_CLEAR(rioV_heap_of(vm), &task->held);
  *task = (rio_task){0};
}
