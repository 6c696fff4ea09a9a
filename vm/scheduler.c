/* The clock, the timers, and whose turn it is. Threads run on an allowance of commands that lasts
 * until the next event, so nothing is polled between their lines. */
#include "vm/interpreter/fast/fast_path.h"
#include "vm/interpreter/fast/guards.h"
#include "vm/interpreter/reference.h"

static rio_time earlier(rio_time a, rio_time b) { return a < b ? a : b; }
static uint64_t fewer(uint64_t a, uint64_t b) { return a < b ? a : b; }

/* ---- The clock and the timers ---------------------------------------------------------------- */

rio_time rioV_clock_now(rio_vm *vm) {
  rioV_note_effect(vm);
  vm->cache.has_read_clock = true;
  return vm->machine.now;
}

bool rioV_is_new(const rio_vm *vm) { return vm->machine.now == 0 && vm->machine.commands == 0; }

bool rioV_has_run(const rio_vm *vm) { return vm->machine.commands > 0; }

rio_time rioV_first_timer(const rio_vm *vm) {
  rio_time first = RIO_FOREVER;
  for (int timer = 0; timer < vm->library->timer_count; timer++)
    first = earlier(first, vm->machine.control.timers[timer]);
  return first;
}

static bool a_timer_may_wake(const rio_vm *vm) {
  for (int timer = 0; timer < vm->library->timer_count; timer++)
    if (vm->library->timers[timer].may_wake && vm->machine.control.timers[timer] != RIO_FOREVER)
      return true;
  return false;
}

void rioV_set_timer(rio_vm *vm, int timer, rio_time due) {
  RIO_ASSERT(timer >= 0 && timer < vm->library->timer_count);
  vm->machine.control.timers[timer] = due;
  if (due == RIO_FOREVER && vm->cache.settled == &vm->library->timers[timer])
    vm->cache.settled = NULL;
  vm->cache.next_timer = rioV_first_timer(vm);
  rioV_disturb(vm);
}

void rioV_hasten_timer(rio_vm *vm, int timer, rio_time due) {
  if (due < vm->machine.control.timers[timer]) rioV_set_timer(vm, timer, due);
}

/* Which timer fires first. One must be set. */
static int next_timer(const rio_vm *vm) {
  int timer = 0;
  while (vm->machine.control.timers[timer] != vm->cache.next_timer) timer++;
  return timer;
}

/* When the first timer but this one fires, or the horizon if that is sooner. */
static rio_time horizon_beside(const rio_vm *vm, const rio_timer_row *row, rio_time horizon) {
  for (int timer = 0; timer < vm->library->timer_count; timer++)
    if (&vm->library->timers[timer] != row)
      horizon = earlier(horizon, vm->machine.control.timers[timer]);
  return horizon;
}

static void fire_timer(rio_vm *vm) {
  rio_time due = vm->cache.next_timer;
  int timer = next_timer(vm);
  const rio_timer_row *row = &vm->library->timers[timer];
  bool is_settled = row->is_settled && row->is_settled(vm);
  if (!is_settled) rioV_idle_break(vm);
  rioV_set_timer(vm, timer, RIO_FOREVER);
  row->fire(vm, due);
  if (is_settled) vm->cache.settled = row;
  if (vm->host.watch & RIO_WATCH_CHANGES)
    rioV_emit_event(vm, &(rio_event){.kind = RIO_EVENT_CHANGE});
}

/* ---- The threads ----------------------------------------------------------------------------- */

/* The threads as the scheduler finds them. */
typedef struct survey {
  unsigned running;     /* a bit for each */
  rio_thread *next;     /* to take a turn, or NULL if none is running */
  bool needs_reference; /* some running thread is part-way into a line */
  rio_time wakes;       /* when the first wait for a time ends, or RIO_FOREVER */
} survey;

RIO_INLINE survey take_survey(const rio_vm *vm) {
  survey found = {.wakes = RIO_FOREVER};
  const rio_thread *thread = vm->machine.threads;
  for (unsigned bit = 1; bit <= vm->machine.live; bit <<= 1, thread++) {
    if (thread->state == RIO_THREAD_WAITING)
      found.wakes = earlier(found.wakes, thread->trippoint.wakes);
    if (thread->state != RIO_THREAD_RUNNING) continue;
    found.running |= bit;
    found.needs_reference |= thread->progress.stage != RIO_STAGE_NONE || thread->announced;
  }
  unsigned ahead = found.running & ~0U << vm->machine.turn;
  if (found.running)
    found.next = &vm->machine.threads[rioC_lowest_bit(ahead ? ahead : found.running)];
  return found;
}

int rioV_next_thread(const rio_vm *vm) {
  const rio_thread *next = take_survey(vm).next;
  return next ? next->index : -1;
}

static bool is_busy(const rio_vm *vm, const survey *threads) {
  return threads->next && !rioV_is_idle(vm);
}

/* When the first wait ends, be it a trippoint's or an idle loop's. */
static rio_time first_waking(const rio_vm *vm, const survey *threads) {
  const rio_idle *idle = &vm->cache.idle;
  bool is_idle = threads->next && idle->phase == RIO_IDLE_LOOP;
  return is_idle ? earlier(threads->wakes, idle->expiry) : threads->wakes;
}

/* What a run that ended now would return. An idle loop may be reading what any timer changes. */
static rio_status outcome(const rio_vm *vm, const survey *threads) {
  if (!vm->machine.live) return RIO_ENDED;
  if (first_waking(vm, threads) != RIO_FOREVER || is_busy(vm, threads)) return RIO_OK;
  bool has_future = threads->next ? vm->cache.next_timer != RIO_FOREVER : a_timer_may_wake(vm);
  return has_future ? RIO_OK : RIO_STUCK;
}

/* The next thing to attend to, leaving the timers aside. */
static rio_time first_appointment(const rio_vm *vm, const survey *threads) {
  return earlier(first_waking(vm, threads), vm->host.monitors.due);
}

rio_time rioV_next_work(const rio_vm *vm) {
  rio_time now = vm->machine.now;
  if (vm->cache.disturbed || vm->machine.control.is_mid_line) return now;
  survey threads = take_survey(vm);
  rio_time event = earlier(first_appointment(vm, &threads), vm->cache.next_timer);
  return is_busy(vm, &threads) || event < now ? now : event;
}

/* ---- Running --------------------------------------------------------------------------------- */

static bool may_skip(const rio_vm *vm) {
  return vm->host.optimize && !(vm->host.watch & RIO_WATCH_POLLING);
}

/* How many commands may begin before the clock reaches `horizon`, within the budget. */
static uint64_t allowance_until(const rio_vm *vm, rio_time horizon, uint64_t budget) {
  rio_time cost = vm->host.command_time;
  return fewer(budget, (uint64_t)((horizon - vm->machine.now + cost - 1) / cost));
}

/* Gives turns until the clock reaches `horizon` or the budget is spent, or sooner. */
static void run_threads(rio_vm *vm, const survey *threads, rio_time horizon, uint64_t budget) {
  const rio_idle *idle = &vm->cache.idle;
  if (idle->phase == RIO_PROBING || threads->needs_reference) {
    rioV_run_turn(vm, threads->next);
    return;
  }
  uint64_t allowance = allowance_until(vm, horizon, budget);
  if (idle->phase == RIO_BUSY_LOOP && idle->probe_at > vm->machine.commands)
    allowance = fewer(allowance, idle->probe_at - vm->machine.commands);
  if (idle->phase == RIO_IDLE_LOOP && may_skip(vm)) allowance -= rioV_idle_skip(vm, allowance);
  rio_thread *unfinished = threads->next;
  if (rioV_may_run_fast(vm))
    unfinished = rioV_run_fast(vm, threads->next, threads->running,
                               (int32_t)fewer(allowance, RIO_MOST_FUEL));
  if (unfinished) rioV_run_turn(vm, unfinished);
}

/* A timer that has settled stays so for as long as nothing else happens. So where no thread can
 * change the board, the clock goes past its firings to the next other event. False if it has not.
 */
static bool pass_settled_timer(rio_vm *vm, const survey *threads, rio_time horizon,
                               uint64_t budget) {
  const rio_timer_row *row = vm->cache.settled;
  const rio_idle *idle = &vm->cache.idle;
  bool is_still = !threads->next || (idle->phase == RIO_IDLE_LOOP && !idle->has_commands);
  if (!is_still || threads->needs_reference || !may_skip(vm)) return false;
  horizon = horizon_beside(vm, row, horizon);
  if (horizon <= vm->cache.next_timer || !row->is_settled(vm)) return false;
  if (!threads->next)
    vm->machine.now = horizon;
  else if (rioV_idle_skip(vm, allowance_until(vm, horizon, budget)) == 0)
    return false;
  row->pass(vm);
  return true;
}

/* With no thread running, the clock goes to the horizon or to the first timer. True if that has
 * been fired. */
static bool pass_time(rio_vm *vm, rio_time horizon) {
  const rio_timer_row *row =
      vm->cache.next_timer < horizon ? &vm->library->timers[next_timer(vm)] : NULL;
  bool runs_on = row && row->run_on && vm->host.optimize;
  if (runs_on) row->run_on(vm, horizon_beside(vm, row, horizon));
  vm->machine.now = earlier(horizon, vm->cache.next_timer);
  if (runs_on) fire_timer(vm);
  return runs_on;
}

/* A probe is worth making before a long gap between events, and in a run's last gap, since its
 * result and rio_next_event depend on it. A round that begins part-way into a line is like no
 * other. */
static bool may_probe(const rio_vm *vm, const survey *threads, rio_time until) {
  if (threads->needs_reference) return false;
  rio_time event = threads->wakes;
  if (!vm->cache.settled) event = earlier(event, vm->cache.next_timer);
  return event >= until || event - vm->machine.now > rioV_shortest_skip(vm) * vm->host.command_time;
}

/* Brings the observers up to date. False if that has ended the run. */
static bool observe(rio_vm *vm) {
  const rio_monitors *monitors = &vm->host.monitors;
  if (rioV_has_monitors(vm))
    rioV_review_monitors(vm, vm->machine.now >= monitors->due ? RIO_REVIEW_ALL : RIO_REVIEW_STATE);
  bool lacks_counts = (vm->host.watch & RIO_WATCH_COUNTS) && !vm->host.counts.tallies;
  if ((lacks_counts && !rioV_prepare_counts(vm)) ||
      (rioV_has_monitors(vm) && !monitors->are_compiled))
    vm->host.stop = RIO_NO_MEMORY;
  return vm->host.stop == RIO_OK;
}

bool rioV_attend(rio_vm *vm) {
  vm->cache.disturbed = false;
  rioV_attend_waits(vm);
  if (vm->machine.control.raised) rioV_attend_routines(vm);
  return !vm->cache.disturbed;
}

/* The last thread has stopped, though a fault that lasts will start its routine again. A run with
 * no end would otherwise never come back. */
static bool has_ended_for_now(const rio_vm *vm) {
  return vm->host.stop == RIO_OK && rioV_routine_will_restart(vm) && !rioV_live_threads(vm) &&
         !a_timer_may_wake(vm);
}

/* The thread whose line the last run ended in, unless the host has stopped or moved it since. */
static rio_thread *thread_in_mid_line(rio_vm *vm) {
  rio_thread *thread = &vm->machine.threads[vm->machine.turn];
  vm->machine.control.is_mid_line =
      thread->state == RIO_THREAD_RUNNING &&
      !rioK_starts_line(rioV_instruction_at(&vm->program, thread->pc));
  return vm->machine.control.is_mid_line ? thread : NULL;
}

/* `last` is the count of commands at which the budget is spent. A timer spends a command's worth of
 * it, and so does a monitor's tick, so that no run can be endless. */
static rio_status schedule(rio_vm *vm, rio_time until, uint64_t last, bool is_open_ended) {
  rio_machine *machine = &vm->machine;
  const bool is_observing = rioV_has_monitors(vm) || (vm->host.watch & RIO_WATCH_COUNTS);
  while (vm->host.stop == RIO_OK) {
    if (RIO_UNLIKELY(is_observing)) {
      if (vm->host.monitors.due <= machine->now && last > machine->commands) last--;
      if (!observe(vm)) break;
    }
    if (RIO_UNLIKELY(machine->control.is_mid_line) && thread_in_mid_line(vm)) {
      if (machine->now >= until) return RIO_OK;
      rioV_run_turn(vm, &machine->threads[machine->turn]);
      continue;
    }
    if (vm->cache.next_timer <= machine->now) {
      fire_timer(vm);
      if (last > machine->commands) last--;
      continue;
    }
    if (!rioV_attend(vm)) continue;
    survey threads = take_survey(vm);
    if (!threads.next)
      machine->turn = 0;
    else if (rioV_idle_needs_update(vm))
      rioV_idle_update(vm, threads.next, may_probe(vm, &threads, until));
    if (machine->now >= until) return outcome(vm, &threads);
    if (is_open_ended && outcome(vm, &threads) != RIO_OK) return outcome(vm, &threads);
    if (machine->commands >= last) return machine->live ? outcome(vm, &threads) : RIO_OK;
    rio_time horizon = earlier(until, first_appointment(vm, &threads));
    if (vm->cache.settled && pass_settled_timer(vm, &threads, horizon, last - machine->commands))
      continue;
    if (!threads.next) {
      if (pass_time(vm, horizon)) last--;
      continue;
    }
    run_threads(vm, &threads, earlier(horizon, vm->cache.next_timer), last - machine->commands);
    if (is_open_ended && has_ended_for_now(vm)) return RIO_ENDED;
  }
  rio_status stop = vm->host.stop;
  vm->host.stop = RIO_OK;
  return stop;
}

rio_status rioV_run(rio_vm *vm, rio_time until, uint64_t budget) {
  uint64_t commands = vm->machine.commands;
  uint64_t last = budget > 0 && budget < UINT64_MAX - commands ? commands + budget : UINT64_MAX;
  vm->cache.split_at = until;
  rioV_idle_enter(vm);
  rio_status status = schedule(vm, earlier(until, RIO_END_OF_TIME), last, until == RIO_FOREVER);
  rioV_idle_leave(vm);
  return status;
}
