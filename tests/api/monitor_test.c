/* rio_monitor_add and RIO_WATCH_COUNTS, where they meet loads, snapshots and callbacks. */
#include "tests/support/rig.h"

/* Prints each monitor's event as `id=value@microseconds`, and each count as
 * `line.index=value*count`. */
static void print_news(rig *r, const rio_event *event) {
  if (event->kind == RIO_EVENT_COUNT)
    fprintf(r->printed, "%d.%d=%d*%d ", event->line, event->index, event->value != 0,
            (int)event->count);
  if (event->kind != RIO_EVENT_MONITOR) return;
  if (event->value == RIO_STALE)
    fprintf(r->printed, "%d=none ", event->index);
  else
    fprintf(r->printed, "%d=%g@%d ", event->index, rio_num_to_double(event->value),
            (int)(event->time / RIO_MICROSECOND));
}

static rig *monitored(const char *program, const char *expression) {
  rig *r = rig_new(NULL, program);
  int id = -1;
  r->also = print_news;
  cr_assert_eq(rio_monitor_add(r->vm, expression, &id), RIO_OK);
  cr_assert_eq(id, 0);
  return r;
}

static void expect_news(rig *r, const char *news) {
  cr_expect_str_eq(rig_printed(r), news);
  rig_free(r);
}

Test(monitor, sees_a_pulse_within_a_line_of_a_program_or_a_terminal) {
  rig *r = monitored("#A;SB1;CB1;WT 1;JP #A", "@OUT[1]");
  rio_watch(r->vm, RIO_WATCH_NO_OUTPUTS);
  rio_run_for(r->vm, 2 * RIO_MILLISECOND);
  rio_command(r->vm, "SB1;CB1");
  expect_news(r, "0=0@0 0=1@40 0=0@80 0=1@1200 0=0@1240 0=1@2000 0=0@2000 ");
}

Test(monitor, has_no_value_while_its_variable_has_none) {
  rig *r = monitored("WT 1;x=2;DA x;EN", "x*2");
  cr_expect_eq(rio_monitor_value(r->vm, 0), RIO_STALE);
  rio_run_until(r->vm, RIO_FOREVER, 0);
  expect_news(r, "0=4@1080 0=none ");
}

static void count_news(rig *r, const rio_event *event) {
  r->count += event->kind == RIO_EVENT_MONITOR;
}

/* It is told once when it is added, and then twice in each of 500 rounds. */
Test(monitor, of_an_operand_sees_each_change_of_its_axis_variable) {
  rig *r = rig_for("DMC-4020", "n=0\n#L;~a=1;~a=0;n=n+1;JP #L,n<500");
  rio_command(r->vm, "SP 100,200");
  r->also = count_news;
  cr_assert_eq(rio_monitor_add(r->vm, "_SP~a", &(int){0}), RIO_OK);
  cr_expect_eq(rio_run_until(r->vm, RIO_FOREVER, 0), RIO_ENDED);
  cr_expect_eq(r->count, 1 + 2 * 500);
  rig_free(r);
}

Test(monitor, follows_the_clock_with_no_thread_running) {
  rig *r = monitored(NULL, "TIME>=3");
  cr_expect_eq(rio_next_event(r->vm), 0);
  rio_run_for(r->vm, 10 * RIO_MILLISECOND);
  cr_expect_eq(rio_next_event(r->vm), 11 * RIO_MILLISECOND);
  expect_news(r, "0=0@0 0=1@3000 ");
}

Test(monitor, outlasts_a_load_and_a_restore_that_move_its_variable) {
  rig *r = monitored("x=1;EN", "x");
  rio_snapshot *snapshot;
  rio_run_until(r->vm, RIO_FOREVER, 0);
  cr_assert_eq(rio_save(r->vm, &snapshot), RIO_OK);
  rig_load(r, "p=7;q=8\n#A;x=x+1;JP #A,x<4\nEN");
  rio_start(r->vm, NULL, 0);
  rio_run_until(r->vm, RIO_FOREVER, 0);
  cr_assert_eq(rio_restore(r->vm, snapshot), RIO_OK);
  rio_snapshot_free(snapshot);
  expect_news(r, "0=1@40 0=2@200 0=3@280 0=4@360 0=1@80 ");
}

static void expect_both_new(rig *r, const rio_event *event) {
  if (event->kind != RIO_EVENT_MONITOR) return;
  cr_expect_eq(rio_monitor_value(r->vm, 0), rio_monitor_value(r->vm, 1));
  r->count++;
}

Test(monitor, all_have_their_new_values_before_any_is_told) {
  rig *r = monitored("OP 3;OP 0;EN", "@OUT[0]");
  rio_monitor_add(r->vm, "@OUT[1]", &(int){0});
  r->also = expect_both_new;
  rio_run_until(r->vm, RIO_FOREVER, 0);
  cr_expect_eq(r->count, 4);
  rig_free(r);
}

static void reset_and_pause(rig *r, const rio_event *event) {
  print_news(r, event);
  if (event->kind != RIO_EVENT_MONITOR || event->value != RIO_NUM(1)) return;
  rio_set_variable(r->vm, "fresh", 0);
  rio_set_variable(r->vm, "n", 0);
  rio_pause(r->vm);
}

Test(monitor, its_callback_may_write_and_pause) {
  rig *r = monitored("n=0\n#A;n=n+1;m=n;JP #A", "n=100");
  r->also = reset_and_pause;
  cr_expect_eq(rio_run_for(r->vm, RIO_SECOND), RIO_PAUSED);
  cr_expect_eq(rig_value(r, "m"), 0);
  cr_expect_eq(rio_now(r->vm), (1 + 300) * 40 * RIO_MICROSECOND);
  expect_news(r, "0=0@40 0=1@11960 0=0@11960 ");
}

Test(monitor, a_removed_one_is_silent_and_its_id_is_used_again) {
  rig *r = monitored(NULL, "@OUT[0]");
  int id = -1;
  rio_monitor_add(r->vm, "@OUT[1]", &id);
  cr_expect_eq(rio_monitor_remove(r->vm, 0), RIO_OK);
  cr_expect_eq(rio_monitor_remove(r->vm, 0), RIO_NOT_FOUND);
  cr_expect_eq(rio_monitor_remove(r->vm, -1), RIO_NOT_FOUND);
  rio_command(r->vm, "OP 3");
  rio_monitor_add(r->vm, "7", &id);
  expect_news(r, "0=0@0 1=0@0 1=1@0 0=7@0 ");
}

/* In a second there are 25,000 commands, and the loop has two. */
Test(counts, take_in_skipped_rounds_and_come_before_a_load) {
  rig *r = rig_new(NULL, "#A\nx=@IN[1];JP #A,x=1\nEN");
  r->also = print_news;
  rio_watch(r->vm, RIO_WATCH_COUNTS);
  rio_run_for(r->vm, RIO_SECOND);
  rig_load(r, "EN");
  rio_watch(r->vm, 0);
  expect_news(r, "1.0=1*12500 1.-1=0*12500 ");
}

Test(counts, a_jump_to_the_next_line_is_a_true_condition) {
  rig *r = rig_new(NULL, "JP #B,1\n#B;EN");
  r->also = print_news;
  rio_watch(r->vm, RIO_WATCH_COUNTS);
  rio_run_for(r->vm, RIO_SECOND);
  rio_watch(r->vm, 0);
  expect_news(r, "0.0=1*1 0.-1=0*1 1.-1=0*1 ");
}
