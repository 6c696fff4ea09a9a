/* Conditions: what they may be written with, how they are watched, and what is said of them. */
#include "tests/scenario/play.h"

Test(guards, one_that_watched_no_time_fails) {
  fails(PROGRAM("SB 0") "never @OUT[0]=1", "watched no time");
  fails(PROGRAM("EN") "wait 1s\nalways @OUT[0]=0", "s:5:1: error: this watched no time");
  fails("never @OUT[0]=1\nwait 0", "watched no time");
  fails("never @OUT[0]=1\nexpect within 1s @OUT[1]=0", "watched no time");
  fails("after @IN[0]=1 within 1s @OUT[0]=1", "watched no time");
  passes("never @OUT[0]=1\nwait 1ns");
}

Test(guards, they_see_inside_a_line_that_is_sent) {
  fails("never @OUT[9]=1\nsend \"SB9;CB9\"\nwait 1s", "should never be true");
  fails("send \"x=0\"\nalways x<5\nsend \"x=9;x=0\"\nwait 1s", "found x = 9");
  fails("wait 1s\nnever @OUT[9]=1\nserial \"SB9;CB9\\r\"\nwait 1s", "should never be true");
}

#define FOLLOWER(delay) PROGRAM("#A;AI -0;WT " delay ";SB0;AI 0;CB0;JP #A")
#define RESPONSE "after @IN[0]=0 within 50ms @OUT[0]=1\n"

Test(after, each_cause_needs_its_effect_in_time) {
  passes(FOLLOWER("40") RESPONSE "pulse DI0 5 1s\nwait 5s");
  fails(FOLLOWER("60") RESPONSE "wait 1s\nset DI0 0\nwait 1s",
        "s:4:28: error: this did not come true within 50ms after `@IN[0]=0` did, at 1s");
  fails(FOLLOWER("60") RESPONSE "wait 1s\nset DI0 0\nwait 1s", "At 1.05s");
  fails(PROGRAM("AI -0;SB0;AI 0;CB0") RESPONSE "pulse DI0 2 1s\nwait 5s", "did, at 1s");
}

Test(after, a_cause_that_goes_away_or_comes_again_keeps_its_deadline) {
  fails(RESPONSE "wait 1s\npulse DI0 1 2us\nwait 1s", "At 1.05s");
  fails(RESPONSE "wait 1s\npulse DI0 100 10ms\nwait 1s", "At 1.05s");
  fails(PROGRAM("WT 10;SB1;CB1") "after DO1=1 within 5ms DO2=1\nwait 1s", "did not come true");
  passes(PROGRAM("SB1;WT 2;SB2;CB2") "after DO1=1 within 5ms DO2=1\nwait 1s");
}

Test(after, the_case_runs_on_until_the_last_cause_is_settled) {
  passes(FOLLOWER("40") RESPONSE "wait 1s\nset DI0 0");
  fails(FOLLOWER("60") RESPONSE "wait 1s\nset DI0 0\nwait 1ms", "At 1.05s");
  passes(FOLLOWER("40") RESPONSE "never TIME>1045\nwait 1s\nset DI0 0");
}

Test(after, a_cause_that_holds_when_time_starts_counts) {
  fails("set DI0 0\n" RESPONSE "wait 1s", "At 50ms");
  passes("set DI0 0\n" RESPONSE "set DI0 1\nwait 1s");
  fails(RESPONSE "set DI0 0\nset DI0 1\nwait 1s", "At 50ms");
}

Test(after, a_name_that_never_exists_fails) {
  fails("after alram=1 within 1s DO0=1\nwait 1s", "s:1:7: error: this was never checked");
}

Test(points, they_work_in_conditions) {
  passes(FINE "set DI3 0\nset AI1 2.5\nsend \"SB2;AO 4,1.5\"\n"
              "expect (DI3=0)&(DI4=1)&(DO2=1)&(DO0=0)&(AI1>2.49)&(AI1<2.51)&(AO4>1.49)");
  passes("model RIO-47142-QUAD\nset ENC1 77\nwait 26ms\nexpect ENC1=77");
  fails("expect DO2=1", "found DO2 = 0");
}

Test(points, a_variable_of_the_same_name_keeps_its_meaning) {
  passes("send \"DO0=7\"\nexpect DO0=7");
  passes(PROGRAM("WT 10;AI0=7") "always AI0=7\nwait 1s");
  passes("name level AI0\n" PROGRAM("level=7") "wait 1s\nexpect level=7");
  passes("name a DO0\nsend \"DM a[2];a[1]=7\"\nexpect a[1]=7");
}

Test(names, they_work_in_steps_conditions_and_reports) {
  passes("name high_level_float DI2\nname pump DO0\nwire pump to high_level_float after 0\n"
         "send \"SB0\"\nexpect (pump=1)&(high_level_float=1)");
  fails("name pump DO0\nsend \"SB0\"\nexpect pump=0", "found pump = 1");
  fails("name pump DO0\nsend \"SB0\"\nexpect pump=0", "pump (DO0) = 1");
  passes(PROGRAM("REM riovm: name stop DI1 ; the red button\nEN") "set stop 0\nexpect @IN[1]=0");
  passes("name stop DI2\n" PROGRAM("REM riovm: name stop DI1") "set stop 0\nexpect DI2+stop=0");
}

Test(names, a_case_keeps_its_own) {
  passes("case a\nname x DI0\nset x 0\ncase b\nname x DI1\nset x 0\nexpect (DI0=1)&(x=0)");
  is_refused("case a\nname stop DI0\ncase b\nset stop 0", "no `name` above this line");
}

Test(names, mistakes) {
  is_refused("name pump DO0\nname pump DO1", "s:2:6: error: `pump` is already the name of DO0");
  is_refused("name DO0 DO1", "The new name comes first");
  is_refused("name pump DO0\nset pump 1", "not `pump`, which is DO0");
  is_refused("name stop DI0\nset stpo 1", "Did you mean `stop`?");
  is_refused("\n" PROGRAM("EN\nREM riovm: name pump DOO"),
             "on line 4 of s is wrong: expected a point");
  is_refused("name high_float DI0\nexpect high_flaot=1", "did you mean `high_float`?");
  fails("name pump DO0\nnever pmup=1\nwait 1s", "did you mean `pump`?");
  is_refused("name 2pump DO0", "not `2pump`");
  is_refused("name level AI0 20-4mA as 0 to 5 m", "from low to high");
  is_refused("name level AI0 4-20 as 0 to 5 m", "such as 4-20mA");
  is_refused("name level AI0 0-5V as 5 to 5 m", "the same value");
  is_refused("name level AI0 0-5V across 250 ohm as 0 to 5 m", "only a current");
}

#define LEVEL FINE "name level AI0 4-20mA as 0 to 5 m\n"

/* 2.5 m is 12 mA, which is 5.7 V across 475 ohms, 2.844 V across 237, and 3 V across 250. */
Test(units, a_current_runs_through_the_models_resistor_or_the_users) {
  passes(LEVEL "set level 2.5\nexpect AI0 = 5.7 +/- 0.001\nexpect level = 2.5 +/- 0.001");
  passes("model RIO-47100\nset AI0 12 mA\nexpect AI0 = 2.844 +/- 0.002");
  passes(FINE "name level AI0 4-20mA across 250 ohm as 0 to 5 m\nset AI0 12mA\n"
              "expect AI0 = 3 +/- 0.001\nexpect (AI0>11.9mA)&(@AN[0] = 12mA +/- 1mV)\nset level "
              "0m\nexpect AI0 = 1 +/- 0.001");
}

Test(units, a_level_may_be_in_any_unit_of_its_point) {
  passes(LEVEL "set level 20mA\nexpect level = 5m +/- 0.001m\nexpect level>19.9mA\n"
               "set level 1900 mV\nexpect level = 4mA +/- 0.01mA\nexpect AI0 < 1.91V");
  passes(FINE "name t AI1 -10-10V as -50 to 150 C\nramp t -50 C 50C 1s\nwait 500ms\n"
              "expect AI1 = -5V +/- 1mV\nexpect t = -5V +/- 1mV\nexpect t = 0 +/- 0.01");
  passes(FINE "name open AI1 0-10V as 0 to 100 %\nset open 40%\nexpect open = 41% +/- 2%");
  fails(LEVEL "set level 2.5\nexpect level>3", "found level = 2.");
  fails(LEVEL "set level 2.5\nexpect level>3", "level (AI0) = 2.5 m");
  is_refused(LEVEL "expect level > 2 ft", "s:3:18: error: this is not a unit");
  is_refused(LEVEL "set AI0 2.5m", "not `2.5m`");
}

Test(tolerances, they_hold_on_both_sides) {
  passes("send \"x=10\"\nexpect x = 10.5 +/- 0.5\nexpect x=9.5+-0.5\nexpect x = 9 \xC2\xB1 1\n"
         "expect x = 9.9 +/- 2%\nexpect (x = 4+6 +/- 0)&(0-x = -11 +/- 10%)");
  fails("send \"x=10\"\nexpect x = 10.5 +/- 0.4", "found x = 10");
  fails("send \"x=10\"\nexpect x = 9.5 +- 0.4", "not true");
  fails("send \"x=10\"\nexpect x = 9.7 +/- 2%", "not true");
  passes("expect 5+-3=2");
  is_refused("expect x > 2 +/- 1", "s:1:14: error: a tolerance ends a comparison with `=`");
  is_refused("expect a=1 & b=2 +/- 1", "put brackets round it");
  is_refused("expect x = y +/- 1%", "a percentage needs a plain number");
}

Test(reading, a_condition_that_does_not_parse_is_refused) {
  is_refused("expect (x=1", "s:1:");
  is_refused("wait 1s\n  never @OTU[0]=1", "s:2:9: error:");
  is_refused("name pump DO0\nalways pump=1 and x=2", "s:2:15: error: the language has no `and`");
  is_refused("expect 1);BN;(1", "closes nothing");
  is_refused("expect x=", "error:");
  is_refused("expect x=1;SB1", "error:");
  is_refused("after x=1 within 1s y=(", "error:");
  text_buffer text = {0};
  text_printf(&text, LEVEL "expect 0");
  for (int i = 0; i < 30; i++) text_printf(&text, "+level");
  is_refused(text_of(&text), "510");
  text_free(&text);
  is_refused("expect much_too_long=1", "much_too_long");
}

static void warns(const char *text, const char *words) {
  text_buffer said = {0};
  scenario_script *script = script_parse("s", text, strlen(text), &said);
  cr_assert(script, "%s", text_of(&said));
  const script_options options = {.report = script_write_finding, .user = &said};
  script_review(script, script->cases.items, &options);
  const bool is_right = words ? strstr(text_of(&said), words) != NULL : said.length == 0;
  cr_expect(is_right, "%s\n%s", text, text_of(&said));
  script_free(script);
  text_free(&said);
}

Test(review, conditions_get_the_checkers_warnings) {
  warns("expect @OUT[0]=0 & @OUT[1]=0", "s:1:8: warning: operators run left to right");
  warns("name pump DO0\nnever pump=0 & DO1=0", "write `(pump=0)&(DO1=0)`");
  warns("after DI0=0 within 1s DO0=0 & DO1=0", "s:1:23: warning:");
  warns("name level AI0\n" PROGRAM("level=1") "expect level=1", "the program's variable");
  warns(LEVEL "name tiny AI1 4-20mA as 0.0001 to 0.0005 m\nexpect (level=2 +/- 1%)&(tiny>x)", NULL);
}

Test(review, so_does_the_program) {
  warns("\n" PROGRAM("a=1;b=2\nMG a+b*2") "expect DO0=0", "s:4:4: warning: operators run");
  warns(PROGRAM("JP #B,@IN[0]=0") "expect DO0=0", "s:2:4: error:");
  warns(PROGRAM("MG speed") "expect DO0=0", "[unset-variable]");
  warns(PROGRAM("MG speed") "send \"speed=1\"\nexpect DO0=0", NULL);
  warns(PROGRAM("SB 99") "expect error 6", NULL);
}

Test(review, a_case_should_expect_something) {
  warns("case idle\nwait 1s", "s:1:1: warning: this case expects nothing");
  warns(PROGRAM("SB0") "expect DO0=0", "never starts its program");
  warns("never DO0=1\nwait 1s\n" PROGRAM("SB0"), "never starts its program");
  warns("never DO0=1\ncase idle\nwait 1s", NULL);
}
