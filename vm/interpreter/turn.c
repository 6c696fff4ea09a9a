/* A turn in the reference interpreter, a statement at a time. This is how every statement runs the
 * first time, after it has been suspended, and always while it is traced, watched or stepped. */
#include "vm/interpreter/fast/guards.h"
#include "vm/interpreter/reference.h"

/* ---- BK, SL and TR --------------------------------------------------------------------------- */

rio_hold rioV_hold_of(const rio_vm *vm) { return vm->machine.control.hold; }

/* The held thread's line has been announced, so it is not held there again. */
void rioV_set_hold(rio_vm *vm, rio_hold hold) {
  rio_thread *thread = &vm->machine.threads[vm->machine.control.hold.thread];
  vm->machine.control.hold = hold;
  rioV_rearm_guards(vm);
  if (thread->state == RIO_THREAD_HELD) rioV_set_state(vm, thread, RIO_THREAD_RUNNING);
  rioV_disturb(vm);
}

unsigned rioV_traced_threads(const rio_vm *vm) { return vm->machine.control.traced; }

void rioV_trace_threads(rio_vm *vm, unsigned threads) {
  vm->machine.control.traced = threads;
  rioV_disturb(vm);
}

/* Counts a step, or holds the thread before this line. */
static bool is_held(rio_vm *vm, rio_thread *thread, uint32_t line) {
  rio_hold *hold = &vm->machine.control.hold;
  if (hold->thread != thread->index) return false;
  if (hold->stepping && hold->steps > 0) {
    hold->steps--;
    return false;
  }
  if (!hold->stepping && hold->line != (int32_t)line) return false;
  *hold = (rio_hold){.line = (int32_t)line, .thread = thread->index, .reached = true};
  rioV_rearm_guards(vm);
  rioV_set_state(vm, thread, RIO_THREAD_HELD);
  return true;
}

/* ---- Telling the host ------------------------------------------------------------------------ */

/* False if the run must stop before the line. */
static bool announce(rio_vm *vm, rio_thread *thread, uint32_t line) {
  thread->announced = true;
  if (is_held(vm, thread, line)) return false;
  if (vm->host.watch & RIO_WATCH_LINES)
    rioV_emit_event(vm, &(rio_event){.kind = RIO_EVENT_LINE, .line = (int)line});
  if (vm->host.breakpoints[line]) vm->host.stop = RIO_PAUSED;
  if (vm->host.stop == RIO_OK) return true;
  rioV_note_effect(vm);
  return false;
}

/* Shows a line that is about to run to all who observe. False if it must not run yet. */
static bool observe_line(rio_vm *vm, rio_thread *thread) {
  uint32_t line = rioV_line_holding(&vm->program, thread->pc);
  rioV_idle_widen(vm);
  if (!thread->announced && !announce(vm, thread, line)) return false;
  if (vm->machine.control.traced >> thread->index & 1)
    vm->library->print_line(vm, RIO_EVENT_TRACE, line);
  return true;
}

static void tell_branch(rio_vm *vm, uint32_t site, bool truth) {
  const rio_program *program = &vm->program;
  uint32_t line = rioV_line_holding(program, rioV_site_address(program, site));
  int index = 0;
  for (uint32_t i = program->lines.items[line].site; i < site; i++)
    if (rioV_has_condition(&program->sites.items[i])) index++;
  rioV_emit_event(vm, &(rio_event){.kind = RIO_EVENT_BRANCH,
                                   .line = (int)line,
                                   .index = index,
                                   .value = RIO_NUM(truth)});
}

/* A statement with a condition is left by a test, or by the jump or call that ends it. */
void rioV_observe_branch(rio_vm *vm, rio_address address) {
  const rio_program *program = &vm->program;
  const rio_instruction *instruction = rioV_instruction_at(program, address);
  uint32_t site = rioV_site_holding(program, address);
  rio_address pc = vm->running.thread->pc, end = rioV_site_end(program, site);
  bool is_test = rioK_is_test(instruction);
  bool has_left =
      is_test ? pc <= address || pc >= end : address + rioK_length_of(instruction) == end;
  if (!has_left || !rioV_has_condition(&program->sites.items[site])) return;
  bool truth = (is_test && pc == end) == (program->sites.items[site].role == RIO_ROLE_IF);
  if (vm->host.counts.tallies) rioV_count_outcome(vm, rioV_site_address(program, site), truth);
  if (vm->host.watch & RIO_WATCH_BRANCHES) tell_branch(vm, site, truth);
}

/* ---- Statements ------------------------------------------------------------------------------ */

static void charge(rio_vm *vm, rio_address first) {
  const rio_instruction *instruction = rioV_instruction_at(&vm->program, first);
  int32_t cost = instruction[1].tick - instruction->tick;
  vm->machine.commands += (uint64_t)cost;
  vm->machine.now += cost * vm->host.command_time;
}

/* A statement takes its time once, however long it then waits. False if it cannot begin. */
static bool begin_statement(rio_vm *vm, rio_thread *thread, rio_address end) {
  if (thread->progress.stage == RIO_STAGE_NONE) charge(vm, thread->pc);
  thread->progress.stage = RIO_STAGE_NONE;
  rio_error error = rioV_admit(vm, thread->pc, end);
  if (error == RIO_E_WAIT)
    rioV_suspend_thread(vm);
  else if (error)
    rioV_raise(vm, thread->pc, error);
  return !error;
}

/* Runs until the thread leaves the statement. False if that failed or was suspended. */
static bool run_instructions(rio_vm *vm, const rio_thread *thread, rio_address first,
                             rio_address end) {
  do {
    if (!rioV_advance(vm)) return false;
  } while (!vm->running.turn_is_over && thread->pc > first && thread->pc < end);
  return true;
}

static bool resume_statement(rio_vm *vm, rio_thread *thread, rio_address first, rio_address end) {
  int depth = thread->depth;
  vm->running.held = &vm->machine.held[thread->index];
  vm->running.held_depth = depth;
  bool has_finished = run_instructions(vm, thread, first, end);
  vm->running.held = NULL;
  if (has_finished) rioV_abandon_statements(vm, thread, depth);
  return has_finished;
}

/* Its guard can go if it was admitted, and nothing has taken a value away since. */
static bool run_whole_statement(rio_vm *vm, rio_thread *thread, rio_address end) {
  rio_address first = thread->pc;
  uint32_t rearmings = vm->cache.rearmings;
  if (!begin_statement(vm, thread, end) || !run_instructions(vm, thread, first, end)) return false;
  if (rearmings == vm->cache.rearmings) rioV_lift_guard(vm, first, end);
  return true;
}

static void run_statement(rio_vm *vm, rio_thread *thread) {
  uint32_t site = rioV_site_holding(&vm->program, thread->pc);
  rio_address first = rioV_site_address(&vm->program, site),
              end = rioV_site_end(&vm->program, site);
  rio_stage stage = thread->progress.stage;
  bool has_finished;
  thread->announced = false;
  if (stage != RIO_STAGE_NONE && stage != RIO_STAGE_UNBEGUN)
    has_finished = resume_statement(vm, thread, first, end);
  else if (thread->pc == first)
    has_finished = run_whole_statement(vm, thread, end);
  else /* the fast path has left it part-way */
    has_finished = run_instructions(vm, thread, first, end);
  if (has_finished && (vm->host.watch & RIO_WATCH_CHANGES) &&
      vm->program.sites.items[site].role == RIO_ROLE_COMMAND)
    rioV_emit_event(vm, &(rio_event){.kind = RIO_EVENT_CHANGE});
}

static bool is_at_line(const rio_vm *vm, const rio_thread *thread) {
  return rioK_starts_line(rioV_instruction_at(&vm->program, thread->pc));
}

static bool must_split(const rio_vm *vm) {
  return vm->host.splits_lines && vm->machine.now >= vm->cache.split_at;
}

void rioV_run_turn(rio_vm *vm, rio_thread *thread) {
  RIO_ASSERT(thread->state == RIO_THREAD_RUNNING);
  rioV_begin_execution(vm, thread);
  vm->machine.turn = thread->index;
  bool begins_line = thread->progress.stage == RIO_STAGE_NONE && is_at_line(vm, thread);
  if (!begins_line || !rioV_observes_lines(vm) || observe_line(vm, thread)) {
    if (begins_line && vm->host.counts.tallies) rioV_count_start(vm, thread->pc);
    bool goes_on;
    do {
      run_statement(vm, thread);
      goes_on = !vm->running.turn_is_over && !is_at_line(vm, thread);
    } while (goes_on && !must_split(vm));
    vm->machine.control.is_mid_line = goes_on;
    if (!goes_on) vm->machine.turn = thread->index + 1;
  }
  rioV_end_execution(vm);
}
