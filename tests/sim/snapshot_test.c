/* Saving a world and putting it back. */
#include <criterion/criterion.h>
#include <riovm_sim.h>
#include <string.h>

#include "tests/support/dice.h"

#define MS RIO_MILLISECOND
#define END (400 * MS)

static const rio_sim_pin DI0 = {RIO_DI, 0}, DI1 = {RIO_DI, 1}, DI2 = {RIO_DI, 2}, DO0 = {RIO_DO, 0},
                         AI0 = {RIO_AI, 0}, AI1 = {RIO_AI, 1}, AO0 = {RIO_AO, 0};

/* A controller in its world, with each change that the world has made. */
typedef struct rig {
  rio_vm *vm;
  rio_sim *sim;
  rio_sim_change told[8192];
  size_t told_count;
} rig;

static void on_event(void *user, rio_vm *vm, const rio_event *event) {
  (void)vm;
  const rig *self = user;
  if (self->sim) rio_sim_notice(self->sim, event);
}

static void keep(void *user, const rio_sim_change *change) {
  rig *self = user;
  if (self->told_count == sizeof self->told / sizeof *self->told) cr_assert_fail("too many");
  self->told[self->told_count++] = *change;
}

static void renew_world(rig *self) {
  rio_sim_free(self->sim);
  cr_assert_eq(rio_sim_new(self->vm, &self->sim), RIO_OK);
  rio_sim_listen(self->sim, keep, self);
}

static rig *rig_new(const char *model, const char *program) {
  rig *self = calloc(1, sizeof *self);
  rio_config config = RIO_CONFIG_INIT;
  config.model = model;
  config.on_event = on_event;
  config.user = self;
  cr_assert_eq(rio_new(&config, &self->vm), RIO_OK);
  renew_world(self);
  const rio_source source = RIO_SOURCE_INIT("p", program, strlen(program));
  cr_assert_eq(rio_load(self->vm, &source), RIO_OK);
  rio_start(self->vm, NULL, 0);
  return self;
}

static void rig_free(rig *self) {
  rio_free(self->vm);
  rio_sim_free(self->sim);
  free(self);
}

static void run_until(const rig *self, rio_time end) {
  while (rio_sim_failure(self->sim, NULL) == RIO_OK) {
    while (rio_sim_step(self->sim)) continue;
    if (rio_now(self->vm) >= end) break;
    const rio_time next = rio_sim_next(self->sim);
    rio_run_until(self->vm, next < end ? next : end, 0);
  }
}

static rio_sim_snapshot *saved(const rig *self) {
  rio_sim_snapshot *snapshot;
  cr_assert_eq(rio_sim_save(self->sim, &snapshot), RIO_OK);
  return snapshot;
}

/* Flips DI2 every `period`, starting with a 0. */
static void play_log(const rig *self, size_t count, rio_time period) {
  rio_sim_change *log = calloc(count, sizeof *log);
  for (size_t i = 0; i < count; i++)
    log[i] = (rio_sim_change){(rio_time)(i + 1) * period, DI2, RIO_NUM(i % 2)};
  cr_assert_eq(rio_sim_replay(self->sim, 0, log, count), RIO_OK);
  free(log);
}

/* One driver of each kind. The outputs follow the inputs, so any slip spreads to them all. */
static rig *busy_rig(uint64_t dice) {
  rig *self = rig_new("RIO-47142", "#A;OB 0,@IN[1]=@IN[2]\nAO 0,@AN[1]+@IN[0]\nWT 1;JP #A");
  rio_sim *sim = self->sim;
  cr_assert_eq(rio_sim_wire(sim, 0, DO0, DI0, true, below(&dice, 90) * MS), RIO_OK);
  cr_assert_eq(rio_sim_pulse(sim, 0, DI1, 1 + below(&dice, 60), 7 * MS), RIO_OK);
  cr_assert_eq(rio_sim_plant(sim, 0, AO0, AI0, 0.8, (300 + below(&dice, 200)) * MS), RIO_OK);
  cr_assert_eq(rio_sim_ramp(sim, 0, AI1, 0, 3, below(&dice, 500) * MS), RIO_OK);
  play_log(self, 1 + (size_t)below(&dice, 50), 11 * MS);
  const rio_sim_pin tank = {RIO_AI, 2}, high = {RIO_DI, 3};
  cr_assert_eq(rio_sim_tank(sim, 0, tank, 0, 5), RIO_OK);
  cr_assert_eq(rio_sim_steady_flow(sim, 0, tank, true, 0.5), RIO_OK);
  cr_assert_eq(rio_sim_driven_flow(sim, 0, tank, false, 2, DO0, 0, 1), RIO_OK);
  cr_assert_eq(rio_sim_switch(sim, 0, tank, high, true, false, 0.05, 0.04), RIO_OK);
  return self;
}

static bool same_changes(const rig *a, const rig *b) {
  if (a->told_count != b->told_count) return false;
  for (size_t i = 0; i < a->told_count; i++) {
    const rio_sim_change *x = &a->told[i], *y = &b->told[i];
    if (x->time != y->time || x->value != y->value) return false;
    if (x->pin.kind != y->pin.kind || x->pin.index != y->pin.index) return false;
  }
  return true;
}

/* Three controllers come to one state. The first runs on after it is saved, and is freed. The other
 * two lose their worlds, are given the snapshot, and must each have its future. */
Test(snapshot, a_restored_world_has_the_future_of_the_saved_one) {
  for (uint64_t seed = 0; seed < 40; seed++) {
    uint64_t dice = ~seed;
    const rio_time when = below(&dice, 300000) * RIO_MICROSECOND;
    rig *first = busy_rig(seed);
    run_until(first, when);
    rio_sim_snapshot *snapshot = saved(first);
    const size_t before = first->told_count;
    run_until(first, END);
    cr_assert_gt(first->told_count, before + 100);
    renew_world(first);
    for (int again = 0; again < 2; again++) {
      rig *other = busy_rig(seed);
      run_until(other, when);
      renew_world(other);
      cr_assert_eq(rio_sim_pulse(other->sim, when, (rio_sim_pin){RIO_DI, 5}, 9, MS), RIO_OK);
      cr_assert_eq(rio_sim_restore(other->sim, snapshot), RIO_OK);
      if (again) rio_sim_snapshot_free(snapshot);
      run_until(other, END);
      cr_assert(same_changes(first, other), "seed %d", (int)seed);
      rig_free(other);
    }
    rig_free(first);
  }
}

Test(snapshot, it_holds_what_is_on_a_wire_and_shares_a_log) {
  rig *self = rig_new("RIO-47142", "n=0\n#A;SB 0;CB 0;n=n+1;JP #A,n<500");
  play_log(self, 100000, RIO_SECOND);
  cr_assert_eq(rio_sim_wire(self->sim, 0, DO0, DI0, false, RIO_SECOND), RIO_OK);
  run_until(self, 500 * MS);
  rio_sim_snapshot *full = saved(self);
  run_until(self, 2 * RIO_SECOND);
  rio_sim_snapshot *empty = saved(self);
  cr_expect_lt(rio_sim_snapshot_size(empty), 1000);
  cr_expect_eq(rio_sim_snapshot_size(full) - rio_sim_snapshot_size(empty),
               1000 * sizeof(rio_sim_change));
  rig_free(self);
  rio_sim_snapshot_free(full);
  rio_sim_snapshot_free(empty);
}

Test(snapshot, a_failure_goes_with_it) {
  rig *self = rig_new("host", "#A;SB 0;CB 0;JP #A");
  rio_sim_snapshot *bare = saved(self);
  cr_assert_eq(rio_sim_wire(self->sim, 0, DO0, DI0, false, RIO_SIM_LONGEST), RIO_OK);
  run_until(self, 1000 * RIO_SECOND);
  rio_sim_snapshot *failed = saved(self);

  cr_assert_eq(rio_sim_restore(self->sim, bare), RIO_OK);
  cr_expect_eq(rio_sim_failure(self->sim, NULL), RIO_OK);
  cr_expect_eq(rio_sim_next(self->sim), RIO_FOREVER);
  cr_expect_eq(rio_sim_pulse(self->sim, 0, DI1, 1, MS), RIO_OK);

  rio_sim_pin input = DI1;
  cr_assert_eq(rio_sim_restore(self->sim, failed), RIO_OK);
  cr_expect_eq(rio_sim_failure(self->sim, &input), RIO_BUSY);
  cr_expect_eq(input.index, DI0.index);
  rig_free(self);
  rio_sim_snapshot_free(bare);
  rio_sim_snapshot_free(failed);
}

Test(snapshot, another_model_refuses_it_and_keeps_its_drivers) {
  rig *self = busy_rig(1), *other = rig_new("RIO-47200", "EN");
  rio_sim_snapshot *snapshot = saved(self);
  cr_assert_eq(rio_sim_pulse(other->sim, 77 * MS, DI0, 1, MS), RIO_OK);
  cr_expect_eq(rio_sim_restore(other->sim, snapshot), RIO_INVALID);
  cr_expect_eq(rio_sim_restore(other->sim, NULL), RIO_INVALID);
  cr_expect_eq(rio_sim_next(other->sim), 77 * MS);
  cr_expect_eq(rio_sim_snapshot_size(NULL), 0);
  rio_sim_snapshot_free(NULL);
  rio_sim_snapshot_free(snapshot);
  rig_free(self);
  rig_free(other);
}
