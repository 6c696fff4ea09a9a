/* How a scenario may be written, and what is said of its mistakes. */
#include "tests/scenario/play.h"

Test(comments, any_step_may_end_with_one) {
  passes("case one  # the first\nmodel RIO-47142 # big\nprogram << # inline\n#A;MG \"a # b\"\n>> # "
         "end\n"
         "start #A # there\nset DI0 0 #low\nsend \"x=1\" # it's \"x\" now\nwait 1s # long\n"
         "expect x=1 # yes\nexpect x=1 #yes\nexpect x = #A+1 # a label\nexpect #A=0\n"
         "expect \"a #\"<>x\nexpect message \"a # b\" # as printed\n"
         "after DI0=0 within 1s x=1 # within reason\nwait 1s");
  fails("send \"x=1\"\nexpect x=2 # no", "found x = 1");
  is_refused("start # nothing", "expected a label");
  is_refused("expect # nothing", "expect COND");
}

Test(comments, a_name_or_a_path_may_hold_the_mark) {
  const char *text = "case pump #2  # note\ncase pump # 3\ncase runs #AUTO";
  scenario_script *script = script_parse("s", text, strlen(text), &(text_buffer){0});
  cr_expect_str_eq(script->cases.items[0].name, "pump #2");
  cr_expect_str_eq(script->cases.items[1].name, "pump # 3");
  cr_expect_str_eq(script->cases.items[2].name, "runs #AUTO");
  script_free(script);
  is_refused("program pump # 2.dmc # note", "cannot read pump # 2.dmc:");
  is_refused("program \"pump\" # note", "cannot read pump:");
}

Test(times, the_unit_may_stand_apart_or_be_spelt_out) {
  passes("wait 1 s\nwait 2 seconds\nwait 0.5 min\nwait 1000 \xC2\xB5s\nexpect TIME=33001");
  passes("send \"s=1\"\nexpect within 0 s = 1\nexpect within 1 s s=1");
  is_refused("wait 4000d", "a time of at most 3650d");
  is_refused("wait 99999999999999999999999 s", "a time of at most 3650d");
}

Test(mistakes, the_caret_marks_the_word) {
  is_refused("  set DI2 2", "    1 |   set DI2 2\n      |           ^\n");
  is_refused("ramp AI0 1 two 5s", "s:1:12:");
  is_refused("wiat 1s", "      | ^~~~\nDid you mean `wait`?");
  is_refused("model RIO-1", "s:1:7:");
  is_refused("peer 10.0.0.256", "s:1:6:");
  fails("wire DO0 to DI16 after 0", "s:1:13: error: the RIO-47142 has no DI16");
}

static void count_finding(void *user, const rio_diagnostic *finding) {
  const rio_place *place = &finding->place;
  text_printf(user, "%d:%d+%d ", place->line, place->column, place->length);
}

Test(mistakes, all_are_reported_up_to_a_limit) {
  text_buffer text = {0}, places = {0};
  const script_options options = {.report = count_finding, .user = &places};
  text_printf(&text,
              "wiat 1s\nwait 1s\ncase \xC3\xA9\n\tset DI0 \xC3\xA9t\xC3\xA9\nnever @NO[1]\n");
  cr_expect_null(
      script_from_source(&(rio_source)RIO_SOURCE_INIT("s", text.bytes, text.length), &options));
  cr_expect_str_eq(text_of(&places), "1:1+4 4:10+3 5:7+3 ");
  text_clear(&places);
  for (int i = 0; i < 500; i++) text_printf(&text, "x\n");
  script_from_source(&(rio_source)RIO_SOURCE_INIT("s", text.bytes, text.length), &options);
  cr_expect(ends_with(text_of(&places), " 103:1+1 "), "%s", text_of(&places));
  text_free(&text);
  text_free(&places);
}
