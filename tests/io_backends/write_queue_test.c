#include <criterion/criterion.h>
#include <stdio.h>
#include <string.h>

#include "io_backends/write_queue.h"

static write_queue queue;

static void start_online(void) {
  rio_queue_init(&queue);
  rio_queue_hold_up(&queue, false);
}

TestSuite(write_queue, .init = start_online);

/* In "+1-2", output 1 is turned on and then output 2 is turned off. */
static void say(const char *words) {
  for (; *words; words += 2) rio_queue_add(&queue, RIO_DO, words[1] - '0', RIO_NUM(*words == '+'));
}

static const char *drain(void) {
  static char sent[64];
  *sent = 0;
  for (queued_write *next; (next = rio_queue_next(&queue, 0)); rio_queue_remove(&queue, next))
    sprintf(sent + strlen(sent), "%c%d", next->value ? '+' : '-', next->point);
  return sent;
}

Test(write_queue, a_device_that_keeps_up_gets_every_write_in_order) {
  say("+1+2-1+1-2");
  cr_expect_str_eq(drain(), "+1+2-1+1-2");
}

Test(write_queue, one_that_is_held_up_gets_each_off_and_then_the_ons_that_stand) {
  say("+3+1+2-1");
  rio_queue_hold_up(&queue, true);
  say("+0+1-2+2-2");
  cr_expect_str_eq(drain(), "-1-2+3+0+1");
}

Test(write_queue, outputs_are_put_back_in_the_order_that_they_were_written) {
  say("+5+2-4+0");
  drain();
  rio_queue_hold_up(&queue, true);
  say("-2+1");
  rio_queue_restore(&queue);
  cr_expect_str_eq(drain(), "-4-2+5+0+1");
}

Test(write_queue, only_an_off_passes_a_write_that_must_wait_and_only_when_held_up) {
  say("-1+2-3");
  queue.items[0].not_before = 1;
  cr_expect_str_eq(drain(), "");
  rio_queue_hold_up(&queue, true);
  cr_expect_str_eq(drain(), "-3");
}

Test(write_queue, a_word_that_was_set_aside_yields_to_a_later_one) {
  say("+1+2");
  rio_queue_set_aside(&queue, &queue.items[0]);
  rio_queue_set_aside(&queue, &queue.items[0]);
  rio_queue_repeat(&queue);
  say("-1");
  cr_expect_str_eq(drain(), "+2-1");
}

Test(write_queue, it_holds_all_that_can_be_owed_at_once) {
  rio_queue_hold_up(&queue, true);
  for (int round = 0; round < 6; round++) {
    EACH_POINT(kind, point) {
      if (!rio_point_kinds[kind].output) continue;
      cr_assert_not(queue_is_full(&queue));
      rio_queue_add(&queue, kind, point,
                    round % 2 || kind == RIO_PWM_FREQUENCY ? RIO_NUM(round + 1) : off_value(kind));
    }
  }
  cr_expect_eq(queue.count, 2 * MOST_OUTPUTS - 2); /* a frequency has no "off" */
  cr_expect_leq(queue.count + 2 * MOST_OUTPUTS, QUEUE_CAPACITY);
}
