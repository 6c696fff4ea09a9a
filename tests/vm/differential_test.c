/* Random programs must give the same events, values and clock however they are run, and however
 * they are observed. */
#include "tests/support/rig.h"
#include "tests/vm/random_program.h"
#include "vm/interpreter/fast/guards.h"

/* What the host asks to be told. */
typedef enum interest {
  IN_NOTHING,
  IN_VALUES,
  IN_TIMED_VALUES,
  IN_COUNTS,
  IN_BREAKPOINTS
} interest;

typedef struct manner {
  bool optimize, is_cut; /* into runs of random lengths and budgets */
  unsigned watch;
  interest interest;
} manner;

enum { MOST_LINES = 512, MOST_OUTCOMES = 16, VALUES = 3 };

/* One run of a program. Its rig's log holds the events that every manner sends. */
typedef struct trial {
  rig *rig;
  manner how;
  const char *expressions[VALUES];
  rio_num values[VALUES];
  uint64_t counts[MOST_LINES][1 + MOST_OUTCOMES]; /* a line's runs, and then its outcomes */
} trial;

static bool chosen[RIO_HANDLER_COUNT];
static trial *playing;

/* ---- Observing ------------------------------------------------------------------------------- */

static void note_value(int index, rio_num value) {
  if (value == playing->values[index]) return;
  playing->values[index] = value;
  fprintf(playing->rig->log, "%s is %" PRId64 " at %" PRId64 "\n", playing->expressions[index],
          value, rio_now(playing->rig->vm));
}

/* What a host would do that had no monitors. */
static void evaluate_all(void) {
  for (int i = 0; i < VALUES && (playing->how.watch & RIO_WATCH_CHANGES); i++) {
    rio_num value;
    bool is_known = rio_evaluate(playing->rig->vm, playing->expressions[i], &value) == RIO_OK;
    note_value(i, is_known ? value : RIO_STALE);
  }
}

static void add_count(const rio_event *event, int index, uint64_t count) {
  int column = index < 0 ? 0 : 1 + 2 * index + (event->value != 0);
  cr_assert(event->line < MOST_LINES && column <= MOST_OUTCOMES);
  playing->counts[event->line][column] += count;
}

static void observe(void *user, rio_vm *vm, const rio_event *event) {
  switch (event->kind) {
  case RIO_EVENT_CHANGE: evaluate_all(); break;
  case RIO_EVENT_MONITOR: note_value(event->index, event->value); break;
  case RIO_EVENT_LINE: add_count(event, -1, rio_line_at(vm, event->line)->commands > 0); break;
  case RIO_EVENT_BRANCH: add_count(event, event->index, 1); break;
  case RIO_EVENT_COUNT: add_count(event, event->index, event->count); break;
  default: rig_notice(user, vm, event); break;
  }
}

static void choose_expressions(trial *t, uint64_t *dice) {
  for (int i = 0; i < VALUES; i++) {
    t->values[i] = RIO_STALE;
    t->expressions[i] = ONE_OF(dice, "a", "(a>b)&(@OUT[3]=1)", "t[i]", "t[2]+c", "u", "e/d", "_OP0",
                               "@AO[1]", "@ABS[c]>2|(@IN[1]=0)", "-i", "w[0]", "never", "1+");
  }
  if (t->how.interest == IN_TIMED_VALUES)
    t->expressions[0] = ONE_OF(dice, "TIME/7&3=(i&3)", "_TPA+i", "(TIME>50)&(a=1)", "_ZS0", "_XQ1");
}

static void begin_observing(trial *t, uint64_t *dice) {
  rio_vm *vm = t->rig->vm;
  vm->host.on_event = observe;
  rio_watch(vm, t->how.watch);
  if (t->how.interest == IN_BREAKPOINTS) rio_set_breakpoint(vm, 1 + below(dice, 30), true);
  if (t->how.interest != IN_VALUES && t->how.interest != IN_TIMED_VALUES) return;
  choose_expressions(t, dice);
  for (int i = 0; i < VALUES && !(t->how.watch & RIO_WATCH_CHANGES); i++)
    cr_assert_eq(rio_monitor_add(vm, t->expressions[i], &(int){0}), RIO_OK);
  evaluate_all();
}

static void log_counts(trial *t) {
  rio_watch(t->rig->vm, t->how.watch);
  for (int line = 0; line < MOST_LINES; line++)
    for (int i = 0; i <= MOST_OUTCOMES; i++)
      if (t->counts[line][i])
        fprintf(t->rig->log, "%d.%d: %" PRIu64 "\n", line, i, t->counts[line][i]);
}

/* ---- Playing --------------------------------------------------------------------------------- */

static void log_symbol(void *user, const char *name, rio_num value) {
  fprintf(user, "%s=%" PRId64 " ", name, value);
}

static void log_state(rig *r) {
  rio_num elements[8] = {0};
  rio_get_array(r->vm, "t", 0, 8, elements);
  for (int i = 0; i < 8; i++) log_symbol(r->log, "t", elements[i]);
  rio_each_symbol(r->vm, RIO_VARIABLE, log_symbol, r->log);
  for (int i = 0; i < 4; i++) {
    const rio_thread_info *thread = rio_thread_at(r->vm, i);
    fprintf(r->log, "%d at %d:%d under %d; ", thread->state, thread->place.line,
            thread->place.column, thread->caller_count);
  }
  rio_num volts = 0;
  rio_get_io(r->vm, RIO_AO, 1, &volts);
  log_symbol(r->log, "AO1", volts);
  fprintf(r->log, "outputs %g, %" PRIu64 " commands by %" PRId64 "\n", rig_value(r, "_OP0"),
          rio_inspect(r->vm)->commands, rio_now(r->vm));
  if (r->vm->machine.locals) rio_command(r->vm, "MG ^a,^b,^f,_JS");
  if (r->vm->machine.locals) fputs(rio_reply(r->vm, NULL), r->log);
}

static rio_status run_once(rig *r, rio_time until, uint64_t budget) {
  rio_status status = rio_run_until(r->vm, until, budget);
  if (status == RIO_PAUSED)
    fprintf(r->log, "thread %d paused at %" PRId64 "\n", rio_inspect(r->vm)->next_thread,
            rio_now(r->vm));
  return status;
}

static void run_to(rig *r, rio_time until, bool is_cut, uint64_t *dice) {
  while (rio_now(r->vm) < until) {
    rio_time next = rio_now(r->vm) + below(dice, 30000) * RIO_MICROSECOND;
    run_once(r, is_cut && next < until ? next : until, is_cut ? (uint64_t)below(dice, 600) : 0);
  }
  while (run_once(r, until, 0) == RIO_FAILED) continue;
}

static void meddle(trial *t, uint64_t *world) {
  rio_vm *vm = t->rig->vm;
  int input = 1 + below(world, 2);
  rio_set_io(vm, RIO_DI, input, RIO_NUM(below(world, 3) > 0));
  evaluate_all();
  rio_set_io(vm, RIO_AI, 0, below(world, 5 * RIO_NUM_ONE));
  if (below(world, 3) == 0) rio_set_variable(vm, "b", any_number(world));
  evaluate_all();
  if (below(world, 3) == 0) rio_command(vm, "a=5;XQ #t00");
  if (t->how.interest != IN_BREAKPOINTS) return;
  rio_set_breakpoint(vm, below(world, 40), below(world, 3) > 0);
  rio_command(vm, ONE_OF(world, "BK", "BK", "BK 2", "BK 7,1", "SL 5"));
}

/* Gives the log, or NULL if the program is too wide for its model. */
static char *play(const char *program, program_kind kind, uint64_t seed, manner how) {
  bool is_timed = kind == PROGRAM_TIMED || kind == PROGRAM_TIMED_LOCALS;
  rio_time scale = is_timed ? 6 : 1;
  rio_config config = RIO_CONFIG_INIT;
  config.model = kind >= PROGRAM_LOCALS ? "DMC-4080" : "host";
  config.optimize = how.optimize;
  config.jitter_seed = seed % 5 == 0 ? (uint32_t)seed : 0;
  trial t = {rig_new(&config, NULL), how};
  playing = &t;
  bool is_loaded = rig_load(t.rig, program) == RIO_OK;
  uint64_t world = seed, cuts = ~seed;
  rio_start(t.rig->vm, NULL, 0);
  begin_observing(&t, &world);
  for (rio_time until = 0; is_loaded && until < 150 * RIO_MILLISECOND * scale;) {
    until += below(&world, 60000) * RIO_MICROSECOND * scale;
    run_to(t.rig, until, how.is_cut, &cuts);
    log_state(t.rig);
    meddle(&t, &world);
    for (uint32_t i = 0; i < t.rig->vm->program.code.instructions.count; i++)
      chosen[t.rig->vm->program.code.instructions.items[i].handler] = true;
  }
  log_counts(&t);
  char *log = is_loaded ? strdup(rig_log(t.rig)) : NULL;
  rig_free(t.rig);
  playing = NULL;
  return log;
}

/* False if the program could not be tried. */
static bool compare(uint64_t seed, program_kind kind, manner slow, manner fast) {
  char *program = random_program(seed, kind);
  char *wanted = play(program, kind, seed, slow), *found = play(program, kind, seed, fast);
  bool is_tried = wanted != NULL;
  if (is_tried) expect_same_log(wanted, found, seed, program);
  free(wanted);
  free(found);
  free(program);
  return is_tried;
}

/* ---- The properties -------------------------------------------------------------------------- */

static int first_unused_handler(void) {
  for (int handler = RIO_HANDLER_CALL_WITH_LOCALS; handler < RIO_HANDLER_COUNT; handler++)
    if (!chosen[handler] && handler != RIO_HANDLER_MONITORED) return handler;
  return 0;
}

/* It goes on until every row of specials.def and superinstructions.def has been used. */
Test(differential, optimisations_change_nothing_but_speed) {
  for (uint64_t seed = 1; seed <= seed_count(700) || first_unused_handler(); seed++) {
    unsigned watch = seed % 2 ? RIO_WATCH_NO_OUTPUTS : 0;
    program_kind kind = seed % 7 < 4 ? PROGRAM_BUSY : PROGRAM_LOCALS + seed % 7 - 4;
    compare(seed, kind, (manner){false, false, watch}, (manner){true, seed % 3 == 0, watch});
    cr_assert(seed < 3000 || !first_unused_handler(), "no program uses handler %d",
              first_unused_handler());
  }
}

Test(differential, skipping_polls_changes_neither_output_nor_clock) {
  for (uint64_t seed = 1; seed <= seed_count(250); seed++)
    compare(seed, PROGRAM_POLLS, (manner){seed % 2, false, RIO_WATCH_POLLING},
            (manner){true, seed % 3 == 0, 0});
}

Test(differential, skipping_to_a_tick_or_past_settled_samples_changes_nothing) {
  uint64_t tried = 0, seeds = seed_count(250);
  for (uint64_t seed = 1; seed <= seeds; seed++)
    tried +=
        compare(seed, seed % 4 ? PROGRAM_TIMED : PROGRAM_TIMED_LOCALS,
                (manner){seed % 5 > 0, false, RIO_WATCH_POLLING}, (manner){true, seed % 7 == 0, 0});
  cr_expect_gt(tried, seeds * 9 / 10);
}

/* Tries every kind of program. The slow manner runs each command in the reference interpreter. */
static void compare_observers(interest what, unsigned slow_watch, unsigned fast_watch) {
  uint64_t tried = 0, seeds = seed_count(105);
  for (uint64_t seed = 1; seed <= seeds; seed++) {
    unsigned unheard = seed % 2 ? RIO_WATCH_NO_OUTPUTS : 0;
    tried += compare(
        seed, seed % (PROGRAM_TIMED_LOCALS + 1),
        (manner){false, false, slow_watch | unheard | RIO_WATCH_POLLING, what},
        (manner){true, seed % 3 == 0 && what != IN_BREAKPOINTS, fast_watch | unheard, what});
  }
  cr_expect_gt(tried, seeds * 3 / 4);
}

Test(differential, monitors_tell_what_evaluating_after_every_command_would) {
  compare_observers(IN_VALUES, RIO_WATCH_CHANGES, 0);
  cr_expect(chosen[RIO_HANDLER_MONITORED]);
}

Test(differential, monitors_of_the_clock_tell_the_same_at_any_speed) {
  compare_observers(IN_TIMED_VALUES, 0, 0);
}

Test(differential, counts_are_those_of_the_events_for_each_line_and_branch) {
  compare_observers(IN_COUNTS, RIO_WATCH_LINES | RIO_WATCH_BRANCHES, RIO_WATCH_COUNTS);
}

Test(differential, breakpoints_stop_the_fast_path_where_they_stop_the_reference) {
  compare_observers(IN_BREAKPOINTS, 0, 0);
}
