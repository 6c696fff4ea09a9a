/* What the REPL keeps for `.back`: enough to go back quickly, and no more than its bounds. */
#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>

#include "debugger/history.h"
#include "repl/state.h"

static repl *self;
static char *printed;
static size_t printed_length;
static size_t held, most_held; /* bytes of controllers and snapshots */

static void *count_bytes(void *user, void *block, size_t old_size, size_t new_size) {
  (void)user;
  held = held - old_size + new_size;
  if (held > most_held) most_held = held;
  if (new_size > 0) return realloc(block, new_size);
  free(block);
  return NULL;
}

static void type(const char *lines) {
  char *script = host_format("%s", lines);
  for (char *rest = script; rest;) repl_take(self, strsep(&rest, "\n"));
  free(script);
  fflush(self->options.out);
}

static void start(const char *model, const char *program) {
  repl_options options = {RIO_CONFIG_INIT, .out = open_memstream(&printed, &printed_length)};
  options.config.model = model;
  options.config.allocate = count_bytes;
  self = repl_new(&options);
  type(program);
  type("\\\nXQ");
}

static void finish(void) {
  FILE *out = self->options.out;
  repl_free(self);
  fclose(out);
  cr_expect(!strstr(printed, "did not repeat"), "%s", printed);
  cr_expect_eq(held, 0);
  free(printed);
}

static int value_of(const char *expression) {
  rio_num value;
  cr_assert_eq(rio_evaluate(self->vm, expression, &value), RIO_OK, "%s\n%s", expression, printed);
  return (int)(value / RIO_NUM_ONE);
}

/* Two commands a turn, at 40 us each, make 12,500 turns a second. */
#define COUNTER "#A;n=0\n#L;n=n+1\nJP #L"

Test(history, checkpoints_are_few_and_thin_out_with_age) {
  start(NULL, COUNTER);
  type(".wait 1h");
  const checkpoint *all = self->debugger.history.checkpoints.items;
  const size_t count = self->debugger.history.checkpoints.count;
  const uint64_t now = rio_inspect(self->vm)->commands;
  cr_assert_eq(count, MOST_CHECKPOINTS);
  cr_expect_eq(all[0].at.when.time, 0);
  cr_expect_lt(now - all[count - 1].commands, 500000);
  for (size_t i = 1; i < count; i++)
    cr_expect_lt(all[i].commands - all[i - 1].commands, now - all[i].commands + 500000, "%zu", i);
  finish();
}

Test(history, going_back_and_on_again_crosses_many_checkpoints) {
  start(NULL, COUNTER);
  type(".wait 2min\n.step");
  const int count = value_of("n");
  cr_assert_leq(abs(count - 120 * 12500), 1);
  for (int i = 1; i <= 12; i++) {
    type(".back 100000");
    cr_assert_eq(value_of("n"), count - i * 50000);
  }
  type("n=n+7\n.wait 1min\n.back 2");
  cr_expect_leq(abs(value_of("n") - (count - 12 * 50000 + 7 + 60 * 12500 - 1)), 1);
  finish();
}

Test(history, an_error_is_found_again_after_a_long_silence) {
  start(NULL, "#A;n=0\n#L;n=n+1\nx=1/(n-2000000)\nJP #L");
  type(".wait 10h\n.back");
  cr_expect_eq(value_of("n"), 2000000);
  cr_expect_eq(self->debugger.stop.line, 2);
  finish();
}

/* The line is so long that the first search for it is too short. */
Test(history, a_line_where_something_was_typed_is_not_taken_for_the_last) {
  start("host", "#A;n=0\n#L;n=n+1;x=1;x=2;x=3;x=4;x=5;x=6;x=7;x=8;x=9;x=1;x=2;WT 1000;JP #L");
  type(".step 2\nx=1\n.wait 10500ms\n.back");
  cr_expect_eq(value_of("n"), 10);
  finish();
}

Test(history, what_a_program_read_of_a_failed_connection_is_as_it_was) {
  start(NULL, "#A;IHA=127,0,0,1<502>2;WT 10\n#L;failed=_IHA3\nJP #L");
  type(".wait 1min\n.step");
  cr_assert_eq(value_of("failed"), 1);
  type("failed=5\n.back 10");
  cr_expect_eq(value_of("failed"), 1);
  finish();
}

/* Going back is instant if a checkpoint is near the present. */
Test(history, checkpoints_go_on_after_a_connection_has_failed) {
  start(NULL, "#A;n=0;IHA=127,0,0,1<502>2;opening=_IHA2\n#L;n=n+1;failed=_IHA3\nJP #L");
  type(".wait 1h\n.step");
  const run_history *past = &self->debugger.history;
  const checkpoint *last = &past->checkpoints.items[past->checkpoints.count - 1];
  cr_expect_lt(rio_inspect(self->vm)->commands - last->commands, 500000);
  const int count = value_of("n");
  type("failed=5;opening=5\n.back 10");
  cr_expect_eq(value_of("n"), count - 5);
  cr_expect_eq(value_of("failed"), 1);
  cr_expect_eq(value_of("_IHA3"), 1);
  cr_expect_eq(value_of("opening"), -6, "the refusal comes at the end of the line");
  finish();
}

Test(history, a_large_controller_keeps_fewer_snapshots) {
  enum { ARRAY_BYTES = 1000000 * sizeof(rio_num) };
  start("host", "#A;n=0;DM a[1000000]\n#L;n=n+1;JP #L");
  type(".wait 1h\n.back");
  cr_expect_gt(self->debugger.history.checkpoints.count, 4);
  /* Beside the snapshots are the controller and either the spare one or the snapshot being made. */
  cr_expect_lt(most_held, MOST_CHECKPOINT_BYTES + 3 * (size_t)ARRAY_BYTES);
  finish();
}

Test(history, the_oldest_typed_lines_are_forgotten) {
  start(NULL, "#A;n=0\n#L;WT 1\nJP #L");
  for (int i = 0; i < MOST_ENTRIES + 20000; i++) type(i % 100 ? "n=n+1" : ".wait 5ms\nn=n+1");
  cr_expect_leq(self->debugger.history.journal.count, MOST_ENTRIES);
  cr_expect_gt(self->debugger.history.journal.count, MOST_ENTRIES / 2);
  type(".back");
  cr_expect_eq(value_of("n"), MOST_ENTRIES + 20000 - 100);
  type(".back 100000");
  cr_expect_gt(value_of("n"), 0);
  cr_expect_lt(value_of("n"), MOST_ENTRIES);
  finish();
}

Test(history, a_new_program_drops_the_old_past) {
  start(NULL, COUNTER);
  type(".wait 1min\nHX\n#B;m=1\nm=2\nm=3\n\\\nXQ\n.wait 1s");
  cr_expect_eq(self->debugger.history.checkpoints.count, 1);
  type(".back 1000");
  cr_expect_eq(self->debugger.stop.line, 0);
  cr_expect_geq(rio_now(self->vm), 60 * RIO_SECOND);
  type(".back");
  cr_expect(strstr(printed, "No line of this program"), "%s", printed);
  finish();
}
