/* <riovm_sim.h> as an embedder uses it. The steps' own tests are in tests/scenario. */
#include <criterion/criterion.h>
#include <math.h>
#include <riovm_sim.h>
#include <string.h>

#define MS RIO_MILLISECOND

static const rio_sim_pin DI0 = {RIO_DI, 0}, DI1 = {RIO_DI, 1}, DO0 = {RIO_DO, 0}, AI0 = {RIO_AI, 0},
                         AO0 = {RIO_AO, 0};

static rio_vm *vm;
static rio_sim *sim;
static rio_sim_change told[8192];
static size_t told_count;

static void on_event(void *user, rio_vm *from, const rio_event *event) {
  (void)user, (void)from;
  if (sim) rio_sim_notice(sim, event);
}

static void keep(void *user, const rio_sim_change *change) {
  (void)user;
  cr_assert_lt(told_count, sizeof told / sizeof *told);
  told[told_count++] = *change;
}

static void set_up(void) {
  rio_config config = RIO_CONFIG_INIT;
  config.model = "RIO-47142-PWM";
  config.on_event = on_event;
  told_count = 0;
  cr_assert_eq(rio_new(&config, &vm), RIO_OK);
  cr_assert_eq(rio_sim_new(vm, &sim), RIO_OK);
  rio_sim_listen(sim, keep, NULL);
}

static void tear_down(void) {
  rio_free(vm);
  rio_sim_free(sim);
  sim = NULL;
}

static void start(const char *program) {
  cr_assert_eq(rio_load(vm, &(rio_source)RIO_SOURCE_INIT("p", program, strlen(program))), RIO_OK);
  rio_start(vm, NULL, 0);
}

/* The loop that the header shows. */
static void run_until(rio_time end) {
  for (;;) {
    while (rio_sim_step(sim)) continue;
    if (rio_now(vm) >= end) break;
    rio_run_until(vm, rio_sim_next(sim) < end ? rio_sim_next(sim) : end, 0);
  }
}

static double level(rio_sim_pin pin) {
  rio_num value;
  cr_assert_eq(rio_get_io(vm, pin.kind, pin.index, &value), RIO_OK);
  return rio_num_to_double(value);
}

TestSuite(world, .init = set_up, .fini = tear_down);

Test(world, a_wire_interrupts_the_run_to_deliver_on_time) {
  cr_assert_eq(rio_sim_wire(sim, 0, DO0, DI0, true, 20 * MS), RIO_OK);
  start("WT 100;SB 0;AI -0;t=TIME");
  run_until(RIO_SECOND);
  rio_num arrival;
  cr_assert_eq(rio_get_variable(vm, "t", &arrival), RIO_OK);
  cr_expect_eq(arrival, RIO_NUM(120));
  cr_expect(told_count == 1 && told[0].time / MS == 120 && told[0].value == 0);
}

Test(world, a_long_wire_keeps_every_change_in_order) {
  rio_sim_wire(sim, 0, DO0, DI0, true, 50 * MS);
  start("n=0\n#A;SB 0;WT 1;CB 0;WT 1;n=n+1;JP #A,n<500");
  run_until(5 * RIO_SECOND);
  cr_assert_eq(told_count, 1000);
  for (size_t i = 0; i < told_count; i++) cr_assert_eq(told[i].value, RIO_NUM(i % 2));
}

Test(world, a_plant_under_pwm_approaches_the_mean_and_then_sleeps) {
  rio_sim_plant(sim, 0, (rio_sim_pin){RIO_DO, 14}, AI0, 8, RIO_SECOND);
  cr_assert_eq(rio_command(vm, "DY 25;PM 1"), RIO_OK);
  run_until(2 * RIO_SECOND);
  cr_expect_float_eq(level(AI0), 2 * (1 - exp(-2)), 1e-4);
  rio_sim_listen(sim, NULL, NULL);
  run_until(60 * RIO_SECOND);
  cr_expect(level(AI0) == 2 && rio_sim_next(sim) == RIO_FOREVER);
}

static size_t record_a_loop(rio_time slice) {
  rio_sim_plant(sim, 0, DO0, AI0, 5, 200 * MS);
  rio_sim_pulse(sim, 3 * MS, DI1, 7, 33 * MS);
  start("#A;SB 0;AA 0,3;CB 0;AA 0,-2;JP #A");
  for (rio_time end = 0; end < RIO_SECOND; end += slice) run_until(end);
  run_until(RIO_SECOND);
  return told_count;
}

Test(world, how_time_is_cut_into_runs_makes_no_difference) {
  static rio_sim_change whole[sizeof told / sizeof *told];
  const size_t count = record_a_loop(RIO_SECOND);
  memcpy(whole, told, sizeof told);
  tear_down();
  set_up();
  cr_assert_gt(count, 1000);
  cr_assert_eq(record_a_loop(777 * RIO_MICROSECOND), count);
  for (size_t i = 0; i < count; i++)
    cr_assert(whole[i].value == told[i].value && whole[i].pin.kind == told[i].pin.kind);
}

Test(world, each_input_of_a_log_can_be_replaced_alone) {
  const rio_sim_change log[] = {
      {MS, DI0, 0}, {MS, AI0, RIO_NUM(1)}, {3 * MS, DI0, RIO_NUM(1)}, {3 * MS, AI0, RIO_NUM(2)}};
  cr_assert_eq(rio_sim_replay(sim, 10 * MS, log, 4), RIO_OK);
  cr_expect_eq(rio_sim_next(sim), 11 * MS);
  run_until(12 * MS);
  cr_expect(level(DI0) == 0 && level(AI0) == 1);
  rio_sim_set(sim, rio_now(vm), AI0, 4);
  run_until(20 * MS);
  cr_expect(level(DI0) == 1 && level(AI0) == 4);
}

Test(world, a_refused_driver_leaves_the_old_one) {
  const rio_sim_change backwards[] = {{2, AI0, 0}, {1, AI0, 0}};
  const rio_sim_change absent[] = {{1, AI0, 0}, {2, {RIO_AI, 8}, 0}};
  const rio_sim_change stale[] = {{1, AI0, RIO_STALE}};
  cr_assert_eq(rio_sim_ramp(sim, 0, AI0, 0, 4, 8 * MS), RIO_OK);
  cr_expect_eq(rio_sim_replay(sim, 0, backwards, 2), RIO_INVALID);
  cr_expect_eq(rio_sim_replay(sim, 0, absent, 2), RIO_NOT_FOUND);
  cr_expect_eq(rio_sim_replay(sim, 0, stale, 1), RIO_INVALID);
  cr_expect_eq(rio_sim_set(sim, 0, AI0, NAN), RIO_INVALID);
  cr_expect_eq(rio_sim_set(sim, 0, DI0, 2), RIO_INVALID);
  cr_expect_eq(rio_sim_set(sim, 0, DO0, 1), RIO_INVALID);
  cr_expect_eq(rio_sim_set(sim, 0, (rio_sim_pin){(rio_io)99, 0}, 1), RIO_INVALID);
  cr_expect_eq(rio_sim_ramp(sim, -1, AI0, 0, 1, MS), RIO_INVALID);
  cr_expect_eq(rio_sim_ramp(sim, 0, AI0, 0, INFINITY, MS), RIO_INVALID);
  cr_expect_eq(rio_sim_ramp(sim, 0, AI0, 0, 1, RIO_FOREVER), RIO_INVALID);
  cr_expect_eq(rio_sim_ramp(sim, 0, (rio_sim_pin){RIO_ENCODER, 0}, 0, 1, MS), RIO_NOT_FOUND);
  cr_expect_eq(rio_sim_pulse(sim, 0, AI0, 1, MS), RIO_INVALID);
  cr_expect_eq(rio_sim_pulse(sim, 0, DI0, 0, MS), RIO_INVALID);
  cr_expect_eq(rio_sim_pulse(sim, 0, DI0, 1, 1), RIO_INVALID);
  cr_expect_eq(rio_sim_plant(sim, 0, DI0, AI0, 1, MS), RIO_INVALID);
  cr_expect_eq(rio_sim_wire(sim, 0, DO0, AI0, false, 0), RIO_INVALID);
  cr_expect_eq(rio_sim_wire(sim, 0, AO0, AI0, true, 0), RIO_INVALID);
  run_until(2 * MS);
  cr_expect_eq(level(AI0), 1);
}

static void meddle(void *user, const rio_sim_change *change) {
  cr_expect_eq(rio_sim_set(sim, 0, change->pin, 0), RIO_IN_CALLBACK);
  cr_expect_eq(rio_sim_pulse(sim, 0, DI1, 1, MS), RIO_IN_CALLBACK);
  cr_expect_eq(rio_sim_wire(sim, 0, DO0, DI1, false, 0), RIO_IN_CALLBACK);
  cr_expect_eq(rio_sim_replay(sim, 0, change, 1), RIO_IN_CALLBACK);
  cr_expect(!rio_sim_step(sim));
  rio_sim_snapshot *snapshot;
  cr_expect_eq(rio_sim_save(sim, &snapshot), RIO_IN_CALLBACK);
  cr_expect_eq(rio_sim_restore(sim, snapshot), RIO_IN_CALLBACK);
  ++*(int *)user;
}

Test(world, a_listener_cannot_change_the_drivers_under_a_step) {
  int calls = 0;
  rio_sim_listen(sim, meddle, &calls);
  rio_sim_pulse(sim, 0, DI0, 2, MS);
  run_until(RIO_SECOND);
  cr_expect_eq(calls, 4);
}
