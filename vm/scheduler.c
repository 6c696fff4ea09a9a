/* The clock, and whose turn it is. Threads run on a budget of commands until the next event. */
#include "vm/interpreter/fast_path.h"
#include "vm/interpreter/reference.h"

enum { MOST_FUEL = 1 << 30 };

static rio_time earlier(rio_time a, rio_time b) { return a < b ? a : b; }
static uint64_t fewer(uint64_t a, uint64_t b) { return a < b ? a : b; }

static rio_time first_timer(const rio_vm *vm, rio_timer from) {
  rio_time first = RIO_FOREVER;
  for (rio_timer timer = from; timer < RIO_TIMER_COUNT; timer++)
    first = earlier(first, vm->timers[timer]);
  return first;
}

void rio_set_timer(rio_vm *vm, rio_timer timer, rio_time due) {
  vm->timers[timer] = due;
  vm->next_timer = first_timer(vm, 0);
  vm->disturbed = true;
}

static void ring_timer(rio_vm *vm) {
  rio_timer timer = 0;
  while (vm->timers[timer] != vm->next_timer) timer++;
  rio_time due = vm->next_timer;
  rio_set_timer(vm, timer, RIO_FOREVER);
  vm->library->ring(vm, timer, due);
  if (vm->watch & RIO_WATCH_CHANGES) rio_emit_event(vm, &(rio_event){.kind = RIO_EVENT_CHANGE});
}

/* The threads as the scheduler finds them. */
typedef struct survey {
  rio_thread *next; /* to take a turn, or NULL if none is running */
  int running;
  bool is_live;    /* some thread has not stopped */
  bool has_errand; /* some running thread must start a statement again */
  rio_time wakes;  /* the first that waits for a time */
} survey;

/* Also joins the running threads into a ring. */
static survey take_survey(const rio_vm *vm) {
  survey found = {.wakes = RIO_FOREVER};
  rio_thread *first = NULL, *last = NULL;
  for (int i = 0; i < rio_model_of(vm)->threads; i++) {
    rio_thread *thread = &vm->threads[i];
    found.is_live |= thread->state != RIO_THREAD_STOPPED;
    if (thread->state == RIO_THREAD_WAITING)
      found.wakes = earlier(found.wakes, thread->trippoint.wakes);
    if (thread->state != RIO_THREAD_RUNNING) continue;
    found.running++;
    found.has_errand |= thread->errand.is_open || thread->announced;
    if (!found.next && i >= vm->turn) found.next = thread;
    last = *(last ? &last->next : &first) = thread;
  }
  if (last) last->next = first;
  if (!found.next) found.next = first;
  return found;
}

static bool is_busy(const rio_vm *vm, const survey *threads) {
  return threads->next && !rio_is_polling(&vm->polling);
}

static rio_status outcome(const rio_vm *vm, const survey *threads) {
  if (!threads->is_live) return RIO_ENDED;
  /* A loop that polls may be reading what a control loop or a recording changes. */
  rio_time timer = first_timer(vm, threads->next ? RIO_TIMER_LOOPS : RIO_TIMER_MODBUS_SILENCE);
  bool has_future = is_busy(vm, threads) || earlier(timer, threads->wakes) != RIO_FOREVER;
  return has_future ? RIO_OK : RIO_STUCK;
}

rio_time rio_next_work(const rio_vm *vm) {
  if (vm->disturbed) return vm->now;
  survey threads = take_survey(vm);
  if (is_busy(vm, &threads)) return vm->now;
  rio_time next = earlier(threads.wakes, vm->next_timer);
  return next > vm->now ? next : vm->now;
}

int rio_next_thread(const rio_vm *vm) {
  int count = rio_model_of(vm)->threads;
  for (int i = vm->turn; i < vm->turn + count; i++)
    if (vm->threads[i % count].state == RIO_THREAD_RUNNING) return i % count;
  return -1;
}

/* Leaves some of the allowance, so that the turn at which it runs out is really taken. */
static uint64_t skip_cycles(rio_vm *vm, uint64_t allowance) {
  uint64_t skipped = (allowance - 1) / vm->polling.period * vm->polling.period;
  vm->commands += skipped;
  vm->now += (rio_time)skipped * vm->config.command_time;
  return allowance - skipped;
}

static void run_threads(rio_vm *vm, const survey *threads, rio_time horizon, uint64_t budget) {
  rio_polling *polling = &vm->polling;
  rio_time cost = vm->config.command_time;
  uint64_t allowance = fewer(budget, (uint64_t)((horizon - vm->now + cost - 1) / cost));
  if (rio_is_polling(polling)) {
    if (vm->config.optimize && !(vm->watch & RIO_WATCH_POLLING))
      allowance = skip_cycles(vm, allowance);
  } else {
    allowance = fewer(allowance, polling->probe_at - vm->commands);
  }
  rio_thread *unfinished = threads->next;
  if (!polling->is_probing && !threads->has_errand && !rio_is_observed(vm))
    unfinished = rio_run_quickly(vm, threads->next, (int32_t)fewer(allowance, MOST_FUEL));
  if (unfinished) rio_run_turn(vm, unfinished);
}

rio_status rio_run(rio_vm *vm, rio_time until, uint64_t budget) {
  bool is_open_ended = until == RIO_FOREVER;
  until = earlier(until, RIO_END_OF_TIME);
  /* A timer spends a command's worth of the budget, so that no run can be endless. */
  uint64_t last = budget && budget < UINT64_MAX - vm->commands ? vm->commands + budget : UINT64_MAX;
  while (!vm->stop) {
    if (vm->next_timer <= vm->now) {
      ring_timer(vm);
      last -= last > vm->commands;
      continue;
    }
    vm->disturbed = false;
    rio_attend_threads(vm);
    if (vm->disturbed) continue;
    survey threads = take_survey(vm);
    if (threads.next) rio_polling_update(vm, threads.next->index);
    if (!threads.next) vm->turn = 0;
    if (vm->now >= until) return outcome(vm, &threads);
    if (is_open_ended && outcome(vm, &threads) != RIO_OK) return outcome(vm, &threads);
    if (vm->commands >= last) return threads.is_live ? outcome(vm, &threads) : RIO_OK;
    rio_time horizon = earlier(until, earlier(threads.wakes, vm->next_timer));
    if (threads.next)
      run_threads(vm, &threads, horizon, last - vm->commands);
    else
      vm->now = horizon;
  }
  rio_status stop = vm->stop;
  vm->stop = RIO_OK;
  return stop;
}
