/* rio_prove and the calls that time a counterexample, as a host uses them. */
#include "tests/support/rig.h"

static const char INTERLOCK[] =
    "#A;v=@AN[0];n=1\nIF @IN[0]=0;CB 1;SB 0;ELSE;CB 0;OB 1,v>2;ENDIF\nWT 10;JP #A\n";

static int allocations_left = -1; /* before one fails, or -1 */

static void *allocate(void *user, void *block, size_t old_size, size_t new_size) {
  (void)user, (void)old_size;
  if (new_size == 0) free(block);
  if (new_size == 0 || (allocations_left >= 0 && allocations_left-- == 0)) return NULL;
  return realloc(block, new_size);
}

static rio_vm *started(const char *program) {
  rio_config config = RIO_CONFIG_INIT;
  config.allocate = allocate;
  rio_vm *vm;
  cr_assert_eq(rio_new(&config, &vm), RIO_OK);
  cr_assert_eq(rio_load(vm, &(rio_source)RIO_SOURCE_INIT("p.dmc", program, strlen(program))),
               RIO_OK);
  cr_assert_eq(rio_start(vm, NULL, 0), RIO_OK);
  return vm;
}

/* Its user is the controller, which it may not run. */
static bool believe(void *user, const rio_counterexample *story) {
  cr_assert_eq(rio_run_for(user, 1), RIO_IN_CALLBACK);
  cr_assert_eq(story->claim, 0);
  cr_assert_gt(story->action_count, 0);
  return true;
}

static rio_question question_of(rio_vm *vm, const rio_claim *claim) {
  static const rio_freedom FREEDOMS[] = {{.kind = RIO_DI}, {.kind = RIO_AI}};
  return (rio_question){
      sizeof(rio_question), FREEDOMS,           2,         claim, 1, 20 * RIO_MICROSECOND,
      80 * RIO_MICROSECOND, .confirm = believe, .user = vm};
}

static const rio_claim SOUND = {.kind = RIO_NEVER, .condition = "(@OUT[0]=1)&(@OUT[1]=1)"};
static const rio_claim UNSOUND = {.kind = RIO_NEVER, .condition = "@OUT[1]=1"};

static uint64_t hash_of(rio_vm *vm) {
  uint64_t hash;
  cr_assert_eq(rio_hash(vm, &hash), RIO_OK);
  return hash;
}

Test(prove, leaves_the_controller_to_run_on_as_if_it_had_not_been_asked) {
  rio_vm *vm = started(INTERLOCK), *twin = started(INTERLOCK);
  rio_run_for(vm, 15 * RIO_MILLISECOND);
  rio_run_for(twin, 15 * RIO_MILLISECOND);
  const rio_proof *proof;
  rio_question question = question_of(vm, &SOUND);
  cr_assert_eq(rio_prove(vm, &question, &proof), RIO_OK);
  cr_assert_eq(proof->verdict, RIO_PROVED);
  question.claims = &UNSOUND;
  cr_assert_eq(rio_prove(vm, &question, &proof), RIO_OK);
  cr_assert_eq(proof->verdict, RIO_VIOLATED);
  rio_run_for(vm, RIO_SECOND);
  rio_run_for(twin, RIO_SECOND);
  cr_assert_eq(rio_now(vm), rio_now(twin));
  cr_assert_eq(hash_of(vm), hash_of(twin));
  rio_free(vm);
  rio_free(twin);
}

Test(prove, never_proves_a_false_claim_wherever_memory_runs_out) {
  bool has_failed = true;
  for (int allowed = 0; has_failed; allowed++) {
    rio_vm *vm = started(INTERLOCK);
    const rio_question question = question_of(vm, &UNSOUND);
    const rio_proof *proof;
    allocations_left = allowed;
    const rio_status status = rio_prove(vm, &question, &proof);
    has_failed = allocations_left < 0;
    allocations_left = -1;
    cr_assert(status == RIO_OK || (has_failed && status == RIO_NO_MEMORY), "after %d", allowed);
    if (status == RIO_OK && proof->verdict != RIO_VIOLATED)
      cr_assert(has_failed && proof->verdict == RIO_OUT_OF_MEMORY, "%d after %d", proof->verdict,
                allowed);
    rio_free(vm);
  }
}

Test(prove, refuses_a_question_that_leaves_out_the_controllers_own_timing) {
  rio_vm *vm = started(INTERLOCK);
  rio_question question = question_of(vm, &SOUND);
  question.slowest = 30 * RIO_MICROSECOND;
  cr_assert_eq(rio_prove(vm, &question, &(const rio_proof *){NULL}), RIO_INVALID);
  rio_free(vm);
}

Test(prove, a_snapshot_keeps_the_timing_of_a_counterexample) {
  rio_vm *vm = started("SB 0;SB 1;SB 2\nWT 1\nSB 3\n"), *other = started("EN");
  rio_snapshot *snapshot;
  cr_assert_eq(rio_set_command_time(vm, 100 * RIO_MICROSECOND), RIO_OK);
  cr_assert_eq(rio_split_lines(vm, true), RIO_OK);
  cr_assert_eq(rio_delay_thread(vm, 0, 5 * RIO_MILLISECOND), RIO_OK);
  cr_assert_eq(rio_save(vm, &snapshot), RIO_OK);
  cr_assert_eq(rio_restore(other, snapshot), RIO_OK);
  /* Four commands, the wait and its delay, and then one more command. */
  static const struct { int us, outputs; } SEEN[] = {{100, 1}, {200, 3}, {6400, 7}, {6500, 15}};
  for (size_t i = 0; i < sizeof SEEN / sizeof *SEEN; i++) {
    rio_num outputs;
    rio_run_until(other, SEEN[i].us * RIO_MICROSECOND, 0);
    cr_assert_eq(rio_evaluate(other, "_OP0", &outputs), RIO_OK);
    cr_assert_eq(outputs, RIO_NUM(SEEN[i].outputs), "at %d us", SEEN[i].us);
  }
  rio_snapshot_free(snapshot);
  rio_free(vm);
  rio_free(other);
}
