/* A turn taken slowly, a statement at a time. This is how every statement runs the first time, and
 * always while it is traced, watched or has a breakpoint. */
#include "vm/fault.h"
#include "vm/interpreter/fast_path.h"
#include "vm/interpreter/reference.h"

static bool is_held(rio_vm *vm, rio_thread *thread, uint32_t line) {
  rio_hold *hold = &vm->hold;
  if (hold->thread != thread->index) return false;
  if (hold->stepping ? hold->steps-- > 0 : hold->line != (int)line) return false;
  *hold = (rio_hold){.line = (int)line, .thread = thread->index, .reached = true};
  rio_set_state(vm, thread, RIO_THREAD_HELD);
  return true;
}

/* Tells of a line that is about to run. False if it must not run yet. */
static bool announce(rio_vm *vm, rio_thread *thread) {
  if (!rio_is_observed(vm)) return true;
  uint32_t line = rio_cell_line(&vm->program, thread->ip);
  if (!thread->announced) {
    thread->announced = true;
    if (is_held(vm, thread, line)) return false;
    if (vm->watch & RIO_WATCH_LINES)
      rio_emit_event(vm, &(rio_event){.kind = RIO_EVENT_LINE, .line = (int)line});
    if (vm->program.lines.items[line].has_breakpoint) vm->stop = RIO_PAUSED;
    vm->polling.effects += vm->stop != RIO_OK;
    if (vm->stop) return false;
  }
  if ((vm->traced_threads >> thread->index & 1) && !thread->errand.is_open)
    vm->library->print_line(vm, RIO_EVENT_TRACE, line);
  return true;
}

static void tell_branch(rio_vm *vm, uint32_t site, int depth) {
  const rio_program *program = &vm->program;
  const rio_site *sites = program->sites.items;
  uint32_t line = rio_cell_line(program, rio_site_cell(program, site));
  int index = 0;
  for (uint32_t i = program->lines.items[line].site; i < site; i++)
    index += sites[i].role >= RIO_ROLE_IF;
  bool went_on = vm->thread->ip == rio_site_cell(program, site + 1) && vm->thread->depth == depth;
  bool held = went_on == (sites[site].role == RIO_ROLE_IF);
  rio_emit_event(
      vm, &(rio_event){
              .kind = RIO_EVENT_BRANCH, .line = (int)line, .index = index, .value = RIO_NUM(held)});
}

static void charge(rio_vm *vm, const rio_cell *cell) {
  int32_t cost = cell[1].tick - cell->tick;
  vm->commands += (uint64_t)cost;
  vm->now += cost * vm->config.command_time;
}

/* Runs to the end of the statement that the thread is in. False if it failed. */
static bool run_cells(rio_vm *vm, const rio_cell *first, const rio_cell *end) {
  rio_thread *thread = vm->thread;
  if (thread->ip == first) {
    charge(vm, first);
    thread->errand.next = 0;
    rio_error error = rio_admit(vm, first, end);
    if (error) rio_raise(vm, first, error);
    if (error) return false;
  }
  do {
    if (!rio_advance(vm)) return false;
  } while (!vm->turn_is_over && thread->ip > first && thread->ip < end);
  return true;
}

static void run_statement(rio_vm *vm, rio_thread *thread) {
  const rio_program *program = &vm->program;
  uint32_t site = rio_site_of(program, thread->ip);
  const rio_cell *first = rio_site_cell(program, site);
  const rio_cell *end =
      site + 1 < program->sites.count ? rio_site_cell(program, site + 1) : first + 1;
  rio_role role = program->sites.items[site].role;
  int depth = thread->depth;
  bool is_whole = thread->ip == first;
  uint32_t rearmings = vm->rearmings;
  thread->announced = false;
  rio_polling_note(vm, end - 1);
  if (!run_cells(vm, first, end)) return;
  if (thread->errand.is_open) thread->errand = (rio_errand){.count = 0};
  if (is_whole && rearmings == vm->rearmings) rio_lift_guard(vm, first, end);
  if ((vm->watch & RIO_WATCH_BRANCHES) && role >= RIO_ROLE_IF) tell_branch(vm, site, depth);
  if ((vm->watch & RIO_WATCH_CHANGES) && role == RIO_ROLE_COMMAND)
    rio_emit_event(vm, &(rio_event){.kind = RIO_EVENT_CHANGE});
}

void rio_run_turn(rio_vm *vm, rio_thread *thread) {
  vm->thread = thread;
  vm->errand = &thread->errand;
  vm->turn_is_over = false;
  vm->turn = thread->index;
  if (!rio_starts_line(thread->ip) || announce(vm, thread)) {
    do run_statement(vm, thread);
    while (!vm->turn_is_over && !rio_starts_line(thread->ip));
    vm->turn = thread->index + 1;
  }
  vm->thread = NULL;
}
