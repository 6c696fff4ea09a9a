/* Random programs must give the same events, values and clock however they are run. */
#include "tests/support/rig.h"
#include "tests/vm/random_program.h"
#include "vm/interpreter/guards.h"

typedef struct manner {
  bool optimize, is_cut; /* into runs of random lengths and budgets */
  unsigned watch;
} manner;

static bool chosen[RIO_HANDLER_COUNT];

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
  fprintf(r->log, "outputs %g, %" PRIu64 " commands by %" PRId64 "\n", rig_value(r, "_OP0"),
          rio_inspect(r->vm)->commands, rio_now(r->vm));
}

static void run_to(rig *r, rio_time until, bool is_cut, uint64_t *dice) {
  while (rio_now(r->vm) < until) {
    rio_time next = rio_now(r->vm) + below(dice, 30000) * RIO_MICROSECOND;
    rio_run_until(r->vm, is_cut && next < until ? next : until,
                  is_cut ? (uint64_t)below(dice, 600) : 0);
  }
  while (rio_run_until(r->vm, until, 0) == RIO_FAILED) continue;
}

static rig *play(const char *program, uint64_t seed, manner how) {
  rio_config config = RIO_CONFIG_INIT;
  config.model = "host";
  config.optimize = how.optimize;
  config.jitter_seed = seed % 5 == 0 ? (uint32_t)seed : 0;
  rig *r = rig_new(&config, program);
  rio_watch(r->vm, how.watch);
  uint64_t world = seed, cuts = ~seed;
  for (rio_time until = 0; until < 150 * RIO_MILLISECOND;) {
    until += below(&world, 60000) * RIO_MICROSECOND;
    run_to(r, until, how.is_cut, &cuts);
    log_state(r);
    int input = 1 + below(&world, 2);
    rio_set_io(r->vm, RIO_DI, input, RIO_NUM(below(&world, 3) > 0));
    rio_set_io(r->vm, RIO_AI, 0, below(&world, 5 * RIO_NUM_ONE));
    if (below(&world, 3) == 0) rio_set_variable(r->vm, "b", any_number(&world));
    if (below(&world, 3) == 0) rio_command(r->vm, "a=5;XQ #t00");
    for (uint32_t i = 0; i < r->vm->program.code.instructions.count; i++)
      chosen[r->vm->program.code.instructions.items[i].handler] = true;
  }
  return r;
}

static void compare(uint64_t seed, bool polls, manner slow, manner fast) {
  char *program = random_program(seed, polls);
  rig *a = play(program, seed, slow), *b = play(program, seed, fast);
  expect_same_log(rig_log(a), rig_log(b), seed, program);
  rig_free(a);
  rig_free(b);
  free(program);
}

static int first_unused_superinstruction(void) {
  for (int handler = RIO_SINGLE_HANDLERS + 1; handler < RIO_HANDLER_COUNT; handler++)
    if (!chosen[handler]) return handler - RIO_SINGLE_HANDLERS;
  return 0;
}

/* It goes on until every row of vm/interpreter/superinstructions.def has been used. */
Test(differential, optimisations_change_nothing_but_speed) {
  for (uint64_t seed = 1; seed <= seed_count(600) || first_unused_superinstruction(); seed++) {
    unsigned watch = seed % 2 ? RIO_WATCH_NO_OUTPUTS : 0;
    compare(seed, false, (manner){false, false, watch}, (manner){true, seed % 3 == 0, watch});
    if (seed > 5000)
      cr_assert(!first_unused_superinstruction(), "no program uses superinstruction %d",
                first_unused_superinstruction());
  }
}

Test(differential, skipping_polls_changes_neither_output_nor_clock) {
  for (uint64_t seed = 1; seed <= seed_count(250); seed++)
    compare(seed, true, (manner){seed % 2, false, RIO_WATCH_POLLING},
            (manner){true, seed % 3 == 0, 0});
}
