/* One step of the controller, with the prover in the place of the world and of the clock. */
#include "prove/prover.h"
#include "vm/interpreter/reference.h"

/* ---- Choices and endings --------------------------------------------------------------------- */

uint32_t rioR_choose(rio_prover *p, uint32_t count) {
  rio_stepping *step = &p->step;
  if (count > 1 && step->choices_made == RIO_MOST_CHOICES) rioR_obstruct(p, RIO_OBSTACLE_SIZE);
  if (count <= 1 || rioR_is_over(p)) return 0;
  int next = step->choices_made++;
  if (next >= step->choices_known) step->choices[next].taken = 0;
  step->choices[next].count = count;
  return step->choices[next].taken < count ? step->choices[next].taken : 0;
}

void rioR_add_timing(rio_prover *p, rio_timing timing) {
  rio_label *label = &p->step.label;
  if (label->timing_count == RIO_MOST_TIMINGS) rioR_obstruct(p, RIO_OBSTACLE_SIZE);
  if (!rioR_is_over(p)) label->timings[label->timing_count++] = timing;
}

void rioR_break(rio_prover *p, int claim) {
  if (rioR_is_over(p)) return;
  p->step.label.ending = RIO_BREAKS;
  p->step.label.claim = (int8_t)claim;
}

void rioR_obstruct(rio_prover *p, rio_obstacle obstacle) {
  if (rioR_is_over(p)) return;
  p->step.label.ending = RIO_IS_OBSTRUCTED;
  p->step.label.claim = (int8_t)obstacle;
  if (p->vm->running.thread) p->step.label.address = rioV_running_address(p->vm);
}

/* ---- What the VM asks ------------------------------------------------------------------------ */

static void ask(rio_prover *p, rio_timing_kind kind, int instant, int owner) {
  rioR_add_timing(p, (rio_timing){0, (uint16_t)kind, (uint16_t)instant, RIO_NOW, (uint16_t)owner});
}

/* An instant for the thread's next wait, which no wait that was cut short is using. */
static int free_instant(rio_prover *p, const rio_thread *thread) {
  uint64_t used = rioR_saved_waits(thread);
  int instant = rioR_first_instant(thread->index), last = instant + RIO_WAITS_OF_A_THREAD - 1;
  RIO_ASSERT(instant > RIO_NOW);
  while (instant < last && (used >> instant & 1)) instant++;
  if (used >> instant & 1) rioR_obstruct(p, RIO_OBSTACLE_SIZE);
  return instant;
}

/* A time that the VM has worked out, as so much after an instant. */
static rio_timing timing_for(const rio_prover *p, const rio_thread *thread, rio_time time) {
  if (time >= RIO_WAIT_MARK) return (rio_timing){.base = (uint16_t)(time - RIO_WAIT_MARK)};
  if (time < RIO_REFERENCE_MARK) return (rio_timing){.amount = time - p->vm->machine.now};
  return (rio_timing){time - RIO_REFERENCE_MARK,
                      .base = (uint16_t)rioR_reference_instant(thread->index)};
}

static rio_time mark_wait(rio_prover *p, const rio_thread *thread, rio_time wakes,
                          rio_timing_kind kind) {
  rio_timing timing = timing_for(p, thread, wakes);
  timing.kind = (uint16_t)kind;
  timing.instant = (uint16_t)free_instant(p, thread);
  timing.owner = thread->index;
  rioR_add_timing(p, timing);
  p->step.ahead &= ~(UINT64_C(1) << timing.instant);
  if (timing.base == RIO_NOW && timing.amount > 0) p->step.ahead |= UINT64_C(1) << timing.instant;
  return RIO_WAIT_MARK + timing.instant;
}

static rio_time schedule(void *self, const rio_thread *thread, rio_time wakes) {
  return mark_wait(self, thread, wakes, RIO_TIMING_WAKE);
}

static bool is_due(void *self, const rio_trippoint *trippoint) {
  rio_prover *p = self;
  int instant = rioR_instant_of(trippoint);
  if (p->step.ahead >> instant & 1) return false;
  bool has_come = rioR_choose(p, 2);
  ask(p, has_come ? RIO_TIMING_HAS_COME : RIO_TIMING_IS_AHEAD, instant, 0);
  if (!has_come) p->step.ahead |= UINT64_C(1) << instant;
  return has_come;
}

static void prepare_wait(void *self, const rio_trippoint *trippoint) {
  rio_prover *p = self;
  rio_thread_info info = {0};
  if (trippoint->kind == RIO_WAIT_DIGITAL) {
    rioR_read_inputs(p, rioS_awaited_inputs(trippoint));
  } else if (trippoint->kind == RIO_WAIT_ANALOG) {
    rioS_describe_voltage(p->vm, trippoint, &info);
    unsigned slot = rioV_point_slot(RIO_AI, info.channel - rioV_model_of(p->vm)->first_point);
    rioR_learn_test(p, rioR_read(p, slot),
                    (rio_formula){info.volts, .operation = info.below ? RIO_LT : RIO_GT});
  } else {
    rioR_obstruct(p, RIO_OBSTACLE_OUTSIDE);
  }
}

static void notice(void *self, rio_vm *vm, const rio_event *event) {
  const rio_diagnostic *error = event->diagnostic;
  (void)vm;
  if (error && error->severity == RIO_ERROR && !error->handled && error->thread >= 0)
    rioR_break(self, -1);
}

void rioR_steer(rio_prover *p) {
  rio_attachment *host = &p->vm->host;
  p->steering = (rio_steering){p, rioR_follow, schedule, is_due, prepare_wait};
  host->steering = &p->steering;
  host->on_event = notice;
  host->user = p;
  host->optimize = false;
  host->watch = RIO_WATCH_NO_OUTPUTS;
  host->splits_lines = true;
  host->breakpoint_count = 0;
  host->monitors = (rio_monitors){.due = RIO_FOREVER};
  host->counts = (rio_counts){0};
  host->services = (rio_services){0};
  p->vm->machine.control.jitter = 0;
  p->vm->cache.split_at = 0;
  rioV_drop_cache(p->vm);
}

/* ---- A step ---------------------------------------------------------------------------------- */

static uint64_t awaited_instants(const rio_prover *p) {
  uint64_t instants = 0;
  const rio_thread *thread = p->vm->machine.threads;
  for (unsigned live = p->vm->machine.live; live; live >>= 1, thread++)
    if (thread->trippoint.kind == RIO_WAIT_TIME)
      instants |= UINT64_C(1) << rioR_instant_of(&thread->trippoint);
  return instants;
}

/* XQ, AT and a routine that starts a thread leave a time in its reference. */
static void mark_references(rio_prover *p) {
  for (int i = 0; i < rioV_model_of(p->vm)->threads; i++) {
    rio_thread *thread = &p->vm->machine.threads[i];
    if (thread->reference == RIO_REFERENCE_MARK) continue;
    rio_timing timing = timing_for(p, thread, thread->reference);
    timing.kind = RIO_TIMING_SET;
    timing.instant = (uint16_t)rioR_reference_instant(i);
    if (p->uses_references && thread->has_reference) rioR_add_timing(p, timing);
    thread->reference = RIO_REFERENCE_MARK;
  }
}

/* Between lines, threads wake and routines are entered. */
static void attend(rio_prover *p) {
  rio_vm *vm = p->vm;
  if (vm->machine.control.is_mid_line || rioR_is_over(p)) return;
  if (vm->machine.control.raised) rioR_read_inputs(p, rioS_interrupting_inputs(vm));
  bool is_done;
  do {
    is_done = rioV_attend(vm);
    if (p->claims_read_threads) rioR_judge(p, true);
  } while (!is_done);
  if (rioV_next_thread(vm) < 0) vm->machine.turn = 0;
  mark_references(p);
}

/* With no thread running, time stops at the end of the first wait. */
static void pass_time(rio_prover *p, rio_timing_kind kind, int32_t commands) {
  uint64_t awaited = kind == RIO_TIMING_IDLE ? awaited_instants(p) : 0;
  rioR_add_timing(p, (rio_timing){commands, (uint16_t)kind, RIO_NOW, RIO_NOW, 0});
  p->step.ahead = 0;
  for (int instant = 0; awaited >> instant; instant++)
    if (awaited >> instant & 1) ask(p, RIO_TIMING_NOT_PAST, instant, 0);
  for (int claim = 0; p->watching.is_owed >> claim; claim++)
    if (p->watching.is_owed >> claim & 1)
      ask(p, RIO_TIMING_DEADLINE, RIO_FIRST_DEADLINE + claim, claim);
}

/* Runs the next command, or with no thread running lets time pass. False if it took none, as a
 * label does. */
static bool act(rio_prover *p) {
  rio_vm *vm = p->vm;
  int next = vm->machine.control.is_mid_line ? vm->machine.turn : rioV_next_thread(vm);
  if (next < 0) {
    pass_time(p, RIO_TIMING_IDLE, 0);
    return true;
  }
  const rio_instruction *first = rioV_instruction_at(&vm->program, vm->machine.threads[next].pc);
  int32_t commands = first[1].tick - first->tick;
  if (commands > 0) pass_time(p, RIO_TIMING_RUN, commands);
  rioV_run_turn(vm, &vm->machine.threads[next]);
  mark_references(p);
  rioR_judge(p, p->claims_read_threads);
  return commands > 0;
}

/* The free inputs keep their values from the start of a step to its end. An invariant is worked out
 * only at the start, where they may be anything. */
static void take_step(rio_prover *p, uint32_t state) {
  rio_stepping *step = &p->step;
  rioR_unpack(p, state);
  memset(&step->label, 0, offsetof(rio_label, timings));
  step->label.address = RIO_NO_ADDRESS;
  step->choices_made = 0;
  step->chosen = 0;
  step->written = 0;
  step->ahead = p->watching.is_attended ? awaited_instants(p) : 0;
  rioR_judge(p, true);
  attend(p);
  for (bool has_taken_time = false; !has_taken_time && !rioR_is_over(p);) {
    has_taken_time = act(p);
    attend(p);
  }
  p->watching.is_attended = !p->vm->machine.control.is_mid_line;
  if (memcmp(p->vm->machine.control.timers, p->packer.timers, sizeof p->packer.timers) != 0)
    rioR_obstruct(p, RIO_OBSTACLE_OUTSIDE);
  p->proof->steps++;
}

void rioR_take_first_step(rio_prover *p, uint32_t state) {
  p->step.choices_known = 0;
  take_step(p, state);
}

bool rioR_take_next_step(rio_prover *p, uint32_t state) {
  rio_stepping *step = &p->step;
  int last = step->choices_made - 1;
  while (last >= 0 && step->choices[last].taken + 1 >= step->choices[last].count) last--;
  if (last < 0) return false;
  step->choices[last].taken++;
  step->choices_known = last + 1;
  take_step(p, state);
  return true;
}

/* ---- The first state ------------------------------------------------------------------------- */

/* A thread that has yet to run its first command may start late. */
static void abstract_thread(rio_prover *p, rio_thread *thread) {
  rio_trippoint saved[RIO_STACK_DEPTH + 1];
  for (int depth = 1; depth <= thread->depth; depth++) {
    saved[depth] = thread->frames[depth].trippoint;
    thread->frames[depth].trippoint.kind = RIO_WAIT_NONE;
  }
  for (int depth = 1; depth <= thread->depth; depth++) {
    if (rioV_has_frame(thread, depth) && saved[depth].kind == RIO_WAIT_TIME)
      saved[depth].wakes = mark_wait(p, thread, saved[depth].wakes, RIO_TIMING_SET);
    thread->frames[depth].trippoint = saved[depth];
  }
  if (thread->trippoint.kind == RIO_WAIT_TIME)
    thread->trippoint.wakes = mark_wait(p, thread, thread->trippoint.wakes, RIO_TIMING_SET);
  if (thread->state != RIO_THREAD_RUNNING || rioV_has_run(p->vm)) return;
  thread->trippoint = (rio_trippoint){.kind = RIO_WAIT_TIME, .at = thread->pc};
  thread->trippoint.wakes = schedule(p, thread, p->vm->machine.now);
  thread->state = RIO_THREAD_WAITING;
}

void rioR_abstract_time(rio_prover *p) {
  for (int i = 0; i < rioV_model_of(p->vm)->threads; i++)
    abstract_thread(p, &p->vm->machine.threads[i]);
  mark_references(p);
  for (int i = 0; i < (int)p->question->claim_count; i++) {
    const rio_claim *claim = &p->question->claims[i];
    if (claim->kind != RIO_AFTER) continue;
    p->watching.cause_holds |= (uint16_t)((unsigned)claim->cause_holds << i);
    if (claim->deadline == 0) continue;
    p->watching.is_owed |= (uint16_t)(1U << i);
    rioR_add_timing(p, (rio_timing){claim->deadline - p->vm->machine.now, RIO_TIMING_SET,
                                    (uint16_t)(RIO_FIRST_DEADLINE + i), RIO_NOW, 0});
  }
  p->start = p->step.label;
}
