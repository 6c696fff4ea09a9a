/* Virtual time. The long runs here could not finish at all if waiting were not free. */
#include "tests/support/rig.h"

#define YEAR (RIO_SECOND * 3600 * 24 * 365)

Test(clock, a_century_of_polling_is_skipped_and_still_counted) {
  const char *const loops[] = {
      "#L;JP#L", "#W;JP#W,@IN[1]=1", "#L\nx=@AN[0]*2\nOB 1,x>1\nJS #S\nJP #L\n#S;EN",
      "XQ #B,1;XQ #C,2\n#A;JP #A\n#B\nx=_TI0\nJP #B\n#C\nx=_TI0\nOP x\nNO\nJP #C"};
  for (size_t i = 0; i < sizeof loops / sizeof *loops; i++) {
    rig *r = rig_new(NULL, loops[i]);
    cr_expect_eq(rio_run_until(r->vm, 100 * YEAR, 0), RIO_STUCK, "%s", loops[i]);
    cr_expect_eq(rio_now(r->vm), 100 * YEAR);
    cr_expect_eq(rio_inspect(r->vm)->commands, 100 * YEAR / (40 * RIO_MICROSECOND));
    cr_expect_eq(rio_next_event(r->vm), RIO_FOREVER);
    rig_free(r);
  }
}

Test(clock, a_polling_thread_does_not_slow_one_that_waits) {
  rig *r = rig_new(NULL, "n=0;XQ #B,1\n#A;JP #A\n#B;AT -86400000;n=n+1;JP #B");
  cr_expect_eq(rio_run_for(r->vm, 10 * YEAR + RIO_SECOND), RIO_OK);
  cr_expect_eq(rig_value(r, "n"), 3650);
  rig_free(r);
}

Test(clock, a_poll_ends_when_its_input_changes) {
  rig *r = rig_new(NULL, "#W;JP#W,@IN[1]=1\nt=TIME\nEN");
  cr_expect_eq(rio_run_until(r->vm, RIO_FOREVER, 0), RIO_STUCK);
  rio_run_until(r->vm, 3600 * RIO_SECOND, 0);
  rio_set_io(r->vm, RIO_DI, 1, 0);
  cr_expect_eq(rio_next_event(r->vm), rio_now(r->vm));
  cr_expect_eq(rio_run_until(r->vm, RIO_FOREVER, 0), RIO_ENDED);
  cr_expect_eq(rig_value(r, "t"), 3600000);
  rig_free(r);
}

Test(clock, the_next_event_is_the_end_of_the_wait) {
  rig *r = rig_new(NULL, "WT 250\nEN");
  rio_run_for(r->vm, RIO_MILLISECOND);
  cr_expect_eq(rio_next_event(r->vm), 250 * RIO_MILLISECOND + 40 * RIO_MICROSECOND);
  cr_expect_eq(rio_thread_at(r->vm, 0)->wakes, rio_next_event(r->vm));
  rig_free(r);
}

Test(clock, a_budget_ends_any_run_at_the_end_of_a_line) {
  rig *r = rig_new(NULL, "n=0\n#A;n=n+1;n=n+1;JP #A");
  cr_expect_eq(rio_run_until(r->vm, RIO_FOREVER, 999), RIO_OK);
  cr_expect_eq(rio_inspect(r->vm)->commands, 1 + 333 * 3);
  cr_expect_eq(rig_value(r, "n"), 666);
  rig_free(r);
}

Test(clock, a_control_loop_spends_the_budget_too) {
  rig *r = rig_new(NULL, "AF 0;AZ 0;EN");
  cr_expect_eq(rio_run_until(r->vm, 100 * YEAR, 1000), RIO_OK);
  cr_expect_lt(rio_now(r->vm), 2 * RIO_SECOND);
  rig_free(r);
}

Test(clock, endless_waits_cannot_overflow_it) {
  rig *r = rig_new(NULL, "#A;WT 2147483646;AT -2147483648;JP #A");
  cr_expect_eq(rio_run_until(r->vm, RIO_FOREVER, 0), RIO_OK);
  cr_expect_gt(rio_now(r->vm), 290 * YEAR);
  rig_free(r);
}
