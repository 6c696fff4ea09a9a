/* The prover against a search with no reduction, which shares none of its code, and against random
 * runs. The plain search takes every value of every freedom before each command, steps through
 * waits, and tells states apart by rio_hash. It has one command time, and so sees fewer runs than a
 * proof. */
#include "tests/support/rig.h"

#include "scenario/prove/proof.h"
#include "scenario/trial.h"
#include "tests/prove/programs.h"

enum { MOST_STATES = 1000, COMMAND_US = 40 };

typedef struct plain_state {
  rio_snapshot *snapshot;
  uint64_t hash;
  bool cause_holds;
  rio_time left; /* to an owed effect's deadline, or RIO_FOREVER */
} plain_state;

typedef struct plain_search {
  const puzzle *given;
  rio_vm *vm;
  plain_state states[MOST_STATES];
  int count;
  bool is_broken, is_cut_short;
} plain_search;

static void notice(void *user, rio_vm *vm, const rio_event *event) {
  (void)vm;
  const rio_diagnostic *error = event->diagnostic;
  if (error && error->severity == RIO_ERROR && !error->handled)
    ((plain_search *)user)->is_broken = true;
}

static bool holds(rio_vm *vm, const text_buffer *condition) {
  rio_num value;
  return rio_evaluate(vm, text_of(condition), &value) == RIO_OK && value != 0;
}

static void judge(plain_search *self, plain_state *state) {
  const bool cause = holds(self->vm, &self->given->condition);
  if (!self->given->limit_us) self->is_broken |= cause;
  if (!self->given->limit_us) return;
  self->is_broken |= state->left < 0;
  if (cause && !state->cause_holds && state->left == RIO_FOREVER)
    state->left = self->given->limit_us * RIO_MICROSECOND;
  if (holds(self->vm, &self->given->effect)) state->left = RIO_FOREVER;
  state->cause_holds = cause;
}

static void keep(plain_search *self, plain_state state) {
  cr_assert_eq(rio_hash(self->vm, &state.hash), RIO_OK);
  for (const plain_state *old = self->states; old < self->states + self->count; old++)
    if (old->hash == state.hash && old->cause_holds == state.cause_holds && old->left == state.left)
      return;
  self->is_cut_short |= self->count == MOST_STATES;
  if (self->is_cut_short) return;
  cr_assert_eq(rio_save(self->vm, &state.snapshot), RIO_OK);
  self->states[self->count++] = state;
}

/* These lie on each side of every threshold in programs.h. */
static const double VOLTS[] = {0, 0.5, 1.2, 1.8, 2.005, 2.3, 2.8, 4};

/* A variable's fourth choice is to leave it alone. */
static void set_freedoms(const plain_search *self, int choice) {
  const second_freedom second = self->given->second;
  const int value = choice / 2;
  rio_set_io(self->vm, RIO_DI, 1, RIO_NUM(choice % 2));
  if (second == FREES_DI2) rio_set_io(self->vm, RIO_DI, 2, RIO_NUM(value));
  if (second == FREES_AI1) rio_set_io(self->vm, RIO_AI, 1, rio_num_from_double(VOLTS[value]));
  if (second == FREES_VARIABLE && value < 3) rio_set_variable(self->vm, "cmd", RIO_NUM(value));
}

/* The inputs are put back before a state is kept, since the next step sets them anyway. */
static void take_step(plain_search *self, plain_state state, int choice) {
  cr_assert_eq(rio_restore(self->vm, state.snapshot), RIO_OK);
  set_freedoms(self, choice);
  judge(self, &state);
  const rio_time before = rio_now(self->vm);
  rio_run_until(self->vm, before + COMMAND_US * RIO_MICROSECOND, 0);
  if (state.left != RIO_FOREVER) state.left -= rio_now(self->vm) - before;
  judge(self, &state);
  set_freedoms(self, self->given->second == FREES_VARIABLE ? 7 : 3);
  keep(self, state);
}

/* Gives PROOF_PROVED if it has seen all of its states. */
static proof_verdict search_plainly(const puzzle *given) {
  static const int CHOICES[] = {2 * 2, 2 * COUNT_OF(VOLTS), 2 * 4};
  plain_search self = {given};
  rio_config config = RIO_CONFIG_INIT;
  config.model = puzzle_model(given);
  config.on_event = notice;
  config.user = &self;
  cr_assert_eq(rio_new(&config, &self.vm), RIO_OK);
  const rio_source source = RIO_SOURCE_INIT("p.dmc", given->program.bytes, given->program.length);
  cr_assert_eq(rio_load(self.vm, &source), RIO_OK, "%s", given->program.bytes);
  rio_split_lines(self.vm, true);
  rio_set_variable(self.vm, "cmd", 0);
  rio_start(self.vm, NULL, 0);
  keep(&self, (plain_state){.left = RIO_FOREVER});
  for (int i = 0; i < self.count && !self.is_broken; i++)
    for (int choice = 0; choice < CHOICES[given->second]; choice++)
      take_step(&self, self.states[i], choice);
  for (int i = 0; i < self.count; i++) rio_snapshot_free(self.states[i].snapshot);
  rio_free(self.vm);
  return self.is_broken ? PROOF_VIOLATED : self.is_cut_short ? PROOF_UNDECIDED : PROOF_PROVED;
}

/* Work stands for time, so that the verdicts are the same on every machine. */
static rio_time work_done(void *user, const proof_progress *progress) {
  enum { STATES_IN_A_UNIT = 20, UNITS_IN_A_RUN = 40 };
  rio_time *calls = user;
  return ++*calls +
         (rio_time)(progress->states / STATES_IN_A_UNIT + progress->random_runs * UNITS_IN_A_RUN);
}

static proof_verdict verdict_of(const scenario_script *script, bool is_exact,
                                uint32_t random_runs) {
  rio_time calls = 0;
  const proof_options options = {
      .time_limit = 6000, .is_exact = is_exact, .spent = work_done, .user = &calls};
  proof_result result =
      random_runs ? proof_run_at_random(script, script->cases.items, &options, random_runs)
                  : proof_run(script, script->cases.items, &options);
  cr_assert_neq(result.verdict, PROOF_REFUSED, "%s", text_of(&result.report));
  proof_free(&result);
  return result.verdict;
}

/* Under --shake, with the inputs flipping. It may only fail for having had no value to check. */
static void expect_shaking_to_pass(const puzzle *given, const char *text) {
  enum { SEEDS = 6 };
  text_buffer played = {0}, problem = {0};
  for (const char *line = text; *line; line = strchr(line, '\n') + 1)
    if (!starts_with(line, "free")) text_append(&played, line, strcspn(line, "\n") + 1);
  text_printf(&played, "assign cmd 0\nwait 1ms\npulse DI1 40 1370us\n%s\nwait 60ms\n",
              given->second == FREES_DI2   ? "pulse DI2 90 590us"
              : given->second == FREES_AI1 ? "ramp AI1 0 4 50ms"
                                           : "wait 3ms\nassign cmd 2\nwait 3ms\nassign cmd 1");
  scenario_script *script = script_parse("shaken", played.bytes, played.length, &problem);
  cr_assert_not_null(script, "%s", problem.bytes);
  for (uint32_t seed = 0; seed < SEEDS; seed++) {
    player_breach breach;
    trial_run(script, script->cases.items, &(trial_options){.seed = seed, .breach = &breach},
              &problem);
    cr_assert(!breach.has_happened, "proved, but fails under seed %u:\n%s%s", seed, played.bytes,
              problem.bytes);
  }
  script_free(script);
  text_free(&played);
  text_free(&problem);
}

static bool contradict(proof_verdict a, proof_verdict b) {
  return a != b && a != PROOF_UNDECIDED && b != PROOF_UNDECIDED;
}

typedef int tally[PROOF_REFUSED]
                 [PROOF_REFUSED]; /* by the prover's verdict, and the plain search's */

static void check_seed(int seed, tally counts) {
  puzzle given = puzzle_new((uint64_t)seed);
  text_buffer text = puzzle_as_scenario(&given), problem = {0};
  scenario_script *script = script_parse("puzzle", text.bytes, text.length, &problem);
  cr_assert_not_null(script, "%s", problem.bytes);
  const proof_verdict verdict = verdict_of(script, false, 0), plain = search_plainly(&given);
  counts[verdict][plain]++;
  cr_assert(!contradict(verdict, verdict_of(script, true, 0)), "seed %d, against --exact:\n%s",
            seed, text.bytes);
  if (verdict == PROOF_PROVED) {
    cr_assert_neq(plain, PROOF_VIOLATED, "seed %d is wrongly proved:\n%s", seed, text.bytes);
    cr_assert_eq(verdict_of(script, false, 4), PROOF_UNDECIDED, "seed %d fails at random:\n%s",
                 seed, text.bytes);
    expect_shaking_to_pass(&given, text.bytes);
  }
  script_free(script);
  text_free(&text);
  puzzle_free(&given);
}

Test(agreement, no_other_search_finds_a_fault_in_what_is_proved) {
  static const char *const WORDS[] = {"proved", "undecided", "violated"};
  const int seeds = (int)seed_count(100);
  tally counts = {{0}};
  for (int seed = 1; seed <= seeds; seed++) check_seed(seed, counts);
  for (size_t i = 0; i < COUNT_OF(WORDS); i++)
    cr_log_info("%s: the plain search proved %d, left %d undecided, and broke %d", WORDS[i],
                counts[i][PROOF_PROVED], counts[i][PROOF_UNDECIDED], counts[i][PROOF_VIOLATED]);
  cr_assert_gt(counts[PROOF_PROVED][PROOF_PROVED], seeds / 10);
  cr_assert_gt(counts[PROOF_VIOLATED][PROOF_VIOLATED], seeds / 10);
  cr_assert_lt(counts[PROOF_UNDECIDED][PROOF_VIOLATED], seeds / 50 + 1);
}
