/* Properties that hold over random sessions on every model. */
#include "tests/vm/session.h"

enum { STEPS = 40 };

static void take_steps(session *s, int count) {
  for (int i = 0; i < count; i++) take_step(s);
}

static uint64_t hash_of(const session *s) {
  uint64_t hash = 0;
  cr_assert_eq(rio_hash(s->rig->vm, &hash), RIO_OK);
  return hash;
}

/* The one runs every command in the reference interpreter. The other has every optimisation. */
Test(session, the_fast_path_and_idle_skipping_change_nothing_but_speed) {
  for (uint64_t seed = 1; seed <= seed_count(900); seed++) {
    unsigned roles = (unsigned)(seed / 21 % 4), unheard = seed % 2 ? RIO_WATCH_NO_OUTPUTS : 0;
    session slow = {.roles = roles}, fast = {.roles = roles, .is_cut = seed % 3 == 0};
    open_session(&slow, seed, false);
    open_session(&fast, seed, true);
    rio_watch(slow.rig->vm, unheard | RIO_WATCH_POLLING);
    rio_watch(fast.rig->vm, unheard);
    rio_start(slow.rig->vm, NULL, 0);
    rio_start(fast.rig->vm, NULL, 0);
    take_steps(&slow, STEPS);
    take_steps(&fast, STEPS);
    expect_same_log(rig_log(slow.rig), rig_log(fast.rig), seed, slow.program);
    expect_same_log(plant_writes(&slow.plant), plant_writes(&fast.plant), seed, slow.program);
    close_session(&slow);
    close_session(&fast);
  }
}

/* What the log gains over the next steps, with the hash after each. The caller frees it. */
static char *future_of(session *s, uint64_t dice) {
  size_t past = strlen(rig_log(s->rig));
  s->dice = dice;
  for (int i = 0; i < STEPS / 2; i++) {
    take_step(s);
    fprintf(s->rig->log, "hash %" PRIx64 "\n", hash_of(s));
  }
  return strdup(rig_log(s->rig) + past);
}

static void expect_future(session *s, const rio_snapshot *snapshot, uint64_t seed,
                          const char *wanted) {
  /* A command that waits for a stale input is in the way. */
  if (rio_restore(s->rig->vm, snapshot) == RIO_BUSY) rio_power_cycle(s->rig->vm);
  cr_assert_eq(rio_restore(s->rig->vm, snapshot), RIO_OK);
  char *found = future_of(s, seed);
  expect_same_log(wanted, found, seed, s->program);
  free(found);
}

/* The other controller has had another program, and outlives the one that was saved. */
Test(session, a_restored_controller_has_the_same_future) {
  int saves = 0;
  for (uint64_t seed = 1; seed <= seed_count(400); seed++) {
    session own = {0}, other = {0};
    open_session(&own, seed, true);
    open_session(&other, seed, true);
    rig_load(other.rig, "z=1;y=2;DM q[9];#A;z=z+1;JP #A");
    rio_start(other.rig->vm, NULL, 0);
    rio_run_for(other.rig->vm, RIO_MILLISECOND);
    rio_start(own.rig->vm, NULL, 0);
    take_steps(&own, (int)(seed % STEPS));
    rio_run_until(own.rig->vm, RIO_FOREVER, 1 + seed % 50);
    rio_snapshot *snapshot;
    char *wanted = NULL;
    if (rio_save(own.rig->vm, &snapshot) == RIO_OK) {
      saves++;
      wanted = future_of(&own, seed);
      expect_future(&own, snapshot, seed, wanted);
    }
    close_session(&own);
    if (wanted) expect_future(&other, snapshot, seed, wanted);
    close_session(&other);
    rio_snapshot_free(snapshot);
    free(wanted);
  }
  cr_expect_gt(saves, 300);
}

/* The late one has waited for a whole number of the encoders' periods, has run another program, and
 * has made its names in another order. */
Test(session, the_clocks_origin_and_the_past_are_no_part_of_a_hash) {
  for (uint64_t seed = 1; seed <= seed_count(300); seed++) {
    if (seed % 7 == 0) continue; /* random delays are used up by the other program */
    session early = {.is_timeless = true}, late = {.is_timeless = true};
    open_session(&early, seed, true);
    open_session(&late, seed, true);
    rig_load(late.rig, "u=0;c=0;JS #S;DA c,u;EN\n#S;WT 3;EN");
    rio_start(late.rig->vm, NULL, 0);
    rio_run_for(late.rig->vm, (rio_time)seed * 25 * RIO_MILLISECOND);
    rig_load(late.rig, late.program);
    rio_start(early.rig->vm, NULL, 0);
    rio_start(late.rig->vm, NULL, 0);
    for (int i = 0; i < STEPS; i++) {
      cr_assert_eq(hash_of(&early), hash_of(&late), "seed %" PRIu64 ", step %d:\n%s", seed, i,
                   early.program);
      take_step(&early);
      take_step(&late);
    }
    close_session(&early);
    close_session(&late);
  }
}

static rio_time origin;

static void log_from_origin(rig *r, const rio_event *event) {
  fprintf(r->printed, "%" PRId64 " %d %d %d %" PRId64 "\n", event->time - origin, event->kind,
          event->thread, event->index, event->value);
}

/* The events of the next steps, timed from now. The caller frees it. */
static char *relative_future(session *s, const rio_snapshot *snapshot) {
  if (rio_restore(s->rig->vm, snapshot) == RIO_BUSY) rio_power_cycle(s->rig->vm);
  cr_assert_eq(rio_restore(s->rig->vm, snapshot), RIO_OK);
  size_t past = strlen(rig_printed(s->rig));
  origin = rio_now(s->rig->vm);
  s->rig->also = log_from_origin;
  s->dice = 1;
  take_steps(s, STEPS / 4);
  return strdup(rig_printed(s->rig) + past);
}

/* Steps a line at a time until a hash comes again. False if none does. */
static bool find_repeat(session *s, rio_snapshot **first, rio_snapshot **second) {
  if (rio_save(s->rig->vm, first) != RIO_OK) return false;
  uint64_t hash = hash_of(s);
  for (int i = 0; i < 300; i++) {
    rio_run_until(s->rig->vm, rio_now(s->rig->vm) + RIO_MILLISECOND, 1);
    if (hash_of(s) == hash) return rio_save(s->rig->vm, second) == RIO_OK;
  }
  return false;
}

Test(session, states_that_hash_alike_behave_alike) {
  int repeats = 0;
  for (uint64_t seed = 1; seed <= seed_count(300); seed++) {
    session s = {.is_timeless = true};
    rio_snapshot *first = NULL, *second = NULL;
    open_session(&s, seed, true);
    rio_start(s.rig->vm, NULL, 0);
    take_steps(&s, (int)(seed % 9));
    run_span(&s, 20 * RIO_MILLISECOND);
    if (find_repeat(&s, &first, &second)) {
      char *one = relative_future(&s, first), *other = relative_future(&s, second);
      expect_same_log(one, other, seed, s.program);
      repeats++;
      free(one);
      free(other);
    }
    rio_snapshot_free(first);
    rio_snapshot_free(second);
    close_session(&s);
  }
  cr_expect_gt(repeats, 100);
}
