/* Virtual time. The long runs here could not finish at all if waiting were not free. */
#include "tests/support/rig.h"

#define YEAR (RIO_SECOND * 3600 * 24 * 365)

Test(clock, a_century_of_polling_is_skipped_and_still_counted) {
  const char *const loops[] = {
      "#L;JP#L", "#W;JP#W,@IN[1]=1", "#L;i=0\n#I;OB i,@IN[i];i=i+1\nJP #I,i<8\nJP #L",
      "#L\nx=@AN[0]*2\nOB 1,x>1\nJS #S\nJP #L\n#S;EN",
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
  rig *r = rig_new(NULL, "AF 0;AZ 0;PS 1;KI 0.001;EN");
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

/* Each is set going at TIME 0, and must end at the tick that is given. */
Test(clock, a_wait_for_TIME_jumps_to_the_tick_that_ends_it) {
  static const struct {
    const char *loop;
    int32_t ends;
  } WAITS[] = {
      {"#W;JP#W,TIME<2000000000", 2000000000},
      {"#W;JP#W,TIME-t<=86400000", 86400001},
      {"#W\nIF (TIME>=(t+70000000))|(@IN[1]=0);JP #out;ENDIF\nJP #W\n#out", 70000000},
      {"#W;JP#W,(TIME-t<50000000)&(@IN[1]=1)", 50000000},
      {"#W\nnow=TIME\nspent=now-t/1000\nJP #W,spent<86400", 86400000},
      {"#W;JP#W,@INT[TIME/3600000]<>24", 86400000},
      {"#W;JP#W,@ABS[t-TIME]<90000000", 90000000},
      {"#W;JP#W,TIME%100000000<80000000", 80000000},
      {"#W;JP#W,TIME&$4000000=0", 0x4000000},
      {"now=0;XQ #C,1\n#W;JP#W,now<60000000\nHX 1;JP #out\n#C;now=TIME;JP #C\n#out", 60000000}};
  for (size_t i = 0; i < sizeof WAITS / sizeof *WAITS; i++) {
    char program[200];
    snprintf(program, sizeof program, "t=TIME\n%s\nend=TIME\nEN", WAITS[i].loop);
    rig *r = rig_new(NULL, program);
    cr_expect_eq(rio_run_for(r->vm, RIO_SECOND), RIO_OK);
    cr_expect_eq(rio_next_event(r->vm), WAITS[i].ends * RIO_MILLISECOND, "%s", program);
    cr_expect_eq(rio_run_until(r->vm, RIO_FOREVER, 0), RIO_ENDED);
    cr_expect_eq(rig_value(r, "end"), WAITS[i].ends, "%s", program);
    rig_free(r);
  }
}

/* TIME turns negative after 2^31 ms. */
Test(clock, a_wait_for_TIME_sees_it_wrap) {
  rig *r = rig_new(NULL, "#W;JP#W,TIME>=0\nend=TIME\nEN");
  cr_expect_eq(rio_run_until(r->vm, RIO_FOREVER, 0), RIO_ENDED);
  cr_expect_eq(rig_value(r, "end"), -2147483648.0);
  rig_free(r);
}

/* The error stays at 1 V, so the integral stops at IL, and the output at KP * 1 V + IL. */
Test(clock, a_century_of_a_settled_control_loop_is_skipped) {
  const char *const endings[] = {"EN", "#L;JP#L", "#L;OB 1,@IN[1];JP#L", "#L;WT 2000000000;JP#L"};
  for (size_t i = 0; i < sizeof endings / sizeof *endings; i++) {
    char program[100];
    snprintf(program, sizeof program, "AF 0;AZ 0;PS 1;KP 2;KD 0;KI 0.25;IL 3;CL 1\n%s", endings[i]);
    rig *r = rig_new(NULL, program);
    rio_run_until(r->vm, 100 * YEAR, 0);
    cr_expect_float_eq(rig_value(r, "@AO[0]"), 5, 0.001, "%s", program);
    rio_set_io(r->vm, RIO_AI, 0, RIO_NUM(1));
    rio_run_for(r->vm, 2 * RIO_MILLISECOND);
    cr_expect_float_eq(rig_value(r, "@AO[0]"), 3, 0.02, "%s", program);
    rig_free(r);
  }
}

/* The loop ends each round as it began, but a sample may fall where the set point is moved. */
Test(clock, no_sample_is_skipped_beside_a_loop_that_has_commands) {
  const char *program =
      "AF 0;AZ 0;KP 0;KD 0;KI 0.01;CL 7\n#L\nPS 0.5\nPS 0\nNO;NO;NO;NO;NO;NO;NO;NO\nJP #L";
  rig *full = rig_new(NULL, program), *skipped = rig_new(NULL, program);
  rio_watch(full->vm, RIO_WATCH_POLLING);
  rio_run_for(full->vm, 5 * RIO_SECOND);
  rio_run_for(skipped->vm, 5 * RIO_SECOND);
  cr_expect_gt(rig_value(full, "@AO[0]"), 0.1);
  expect_same_log(rig_log(full), rig_log(skipped), 0, program);
  rig_free(full);
  rig_free(skipped);
}

/* A minute is what `riovm run` allows by default. */
Test(clock, a_poll_around_a_loop_that_counts_is_found_stuck_within_a_minute) {
  rig *r = rig_for(NULL, "#poll;i=0\n#count;i=i+1;JP #count,i<100\nJP #poll,@IN[1]=1");
  cr_expect_eq(rio_run_for(r->vm, 60 * RIO_SECOND), RIO_STUCK);
  rig_free(r);
}
