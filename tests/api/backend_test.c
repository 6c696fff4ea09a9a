/* What a back end can count on, and what a program sees of its troubles. */
#include "tests/support/rig.h"

typedef struct device {
  char writes[256];
  int room; /* in its queue */
  rio_num input;
  rio_status status;
} device;

static bool has(void *self, rio_io kind, int index) {
  (void)self;
  return kind <= RIO_DO && index < 4;
}

static rio_status scan(void *self, rio_vm *vm) {
  device *d = self;
  rio_status status = d->status;
  d->status = RIO_OK;
  rio_set_io(vm, RIO_DI, 0, d->input);
  return status;
}

static rio_status write_output(void *self, rio_io kind, int index, rio_num value) {
  device *d = self;
  (void)kind;
  if (d->room == 0) return RIO_BUSY;
  d->room--;
  sprintf(d->writes + strlen(d->writes), "%d%c", index, value ? '+' : '-');
  return RIO_OK;
}

static rig *attach(device *d, const char *program) {
  static const rio_backend backend = {sizeof backend, has, scan, write_output};
  rio_config config = RIO_CONFIG_INIT;
  config.backend = &backend;
  config.backend_self = d;
  return rig_new(&config, program);
}

Test(backend, a_full_queue_slows_the_program_and_loses_nothing) {
  device d = {.room = 0};
  rig *r = attach(&d, "CB 0;CB 0;n=0\n#A;SB 1;CB 1;n=n+1;JP #A,n<3\nOP 12;EN");
  while (rio_run_for(r->vm, 5 * RIO_MILLISECOND) != RIO_ENDED) d.room = 1;
  cr_expect_str_eq(d.writes, "0-1+1-1+1-1+1-2+3+");
  rig_free(r);
}

Test(backend, a_point_that_it_lacks_is_an_error) {
  const char *const uses[] = {"MG @IN[4]", "i=4;MG @IN[i]", "SB 4", "OP 16", "MG @AN[0]",
                              "AO 0,1",    "MG _TI0",       "AI 5", "AF 0",  "PM 1"};
  for (size_t i = 0; i < sizeof uses / sizeof *uses; i++) {
    device d = {.room = 9};
    rig *r = attach(&d, uses[i]);
    cr_assert_eq(rio_run_for(r->vm, RIO_SECOND), RIO_FAILED, "%s", uses[i]);
    cr_expect(rio_last_error(r->vm)->code == 6 &&
              strstr(rio_last_error(r->vm)->message, "back end"));
    rig_free(r);
  }
}

Test(backend, a_stale_input_makes_only_its_reader_wait) {
  device d = {.input = RIO_NUM_ONE};
  rig *r = attach(&d, "n=0;m=0;XQ #B,1\n#A;n=n+@IN[0];JP #A\n#B;m=m+@IN[1];JP #B");
  rio_run_for(r->vm, RIO_SECOND);
  d.input = RIO_STALE;
  double n = rig_value(r, "n"), m = rig_value(r, "m");
  rio_run_for(r->vm, RIO_SECOND);
  cr_expect(rig_value(r, "n") == n && rig_value(r, "m") > m);
  cr_expect_eq(rio_thread_at(r->vm, 0)->wait, RIO_WAIT_DEVICE);
  cr_expect_eq(rio_command(r->vm, "MG @IN[0];MG 2"), RIO_BUSY);
  d.input = RIO_NUM_ONE;
  rio_run_for(r->vm, RIO_SECOND);
  cr_expect_gt(rig_value(r, "n"), n);
  cr_expect_str_eq(rio_reply(r->vm, NULL), " 1.0000\r\n: 2.0000\r\n:");
  rig_free(r);
}

Test(backend, a_lost_device_runs_tcperr_or_else_ends_the_run) {
  device d = {.status = RIO_DEVICE_LOST}, other = d;
  rig *with = attach(&d, "#A;JP #A\n#TCPERR;MG _TC;RE"), *without = attach(&other, "#A;JP #A");
  cr_expect_eq(rio_run_for(with->vm, RIO_SECOND), RIO_STUCK);
  cr_expect_str_eq(rig_printed(with), " 123.0000\r\n");
  cr_expect_eq(rio_run_for(without->vm, RIO_SECOND), RIO_DEVICE_LOST);
  cr_expect_eq(rio_thread_at(without->vm, 0)->state, RIO_THREAD_STOPPED);
  rig_free(with);
  rig_free(without);
}
