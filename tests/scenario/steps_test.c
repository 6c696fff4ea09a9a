/* Each step, where it must pass and where it must fail. */
#include "tests/scenario/play.h"

Test(syntax, mistakes_are_named_with_their_line) {
  fails("\n# note\nwiat 1s", "s:3:1: error: `wiat` is not a step");
  fails("wait 5", "expected a time such as");
  fails("wait forever", "not `forever`");
  fails("wait 1s 2s", "expected the end of the line, not `2s`");
  fails("set DI2 2", "expected 0 or 1, not `2`");
  fails("set DO2 1", "not `DO2`");
  fails("set AI0 nan", "not `nan`");
  fails("pulse DI0 0 1ms", "a whole number from 1");
  fails("pulse DI0 5 0", "1us or more");
  fails("plant AI0 from AO0 gain 1", "expected `lag`");
  fails("expect message FULL", "text in double quotes");
  fails("expect within 5 x=1", "not `5`");
  fails("expect", "expect COND");
  fails("send \"\\q\"", "escapes");
  fails("send \"\\x00\"", "escapes");
  fails("send \"a\\\"", "escapes");
  fails("model RIO-1", "RIO-47200");
  fails("program <<\nEN", "no closing `>>`");
  fails("# nothing", "no steps");
}

Test(syntax, text_in_memory_opens_no_files) {
  fails("program " TESTS_DIR "/../examples/tank.dmc", "may not open files");
  fails("replay " TESTS_DIR "/../examples/rtd.csv", "may not open files");
}

Test(syntax, a_variable_may_be_named_like_a_word_of_a_step) {
  passes("send \"error=2\"\nexpect error = 2\nexpect error=2");
}

Test(cases, each_has_a_fresh_controller_and_the_shared_steps) {
  passes("send \"x=1\"\ncase a\nsend \"x=x+1;SB1\"\ncase b\nexpect (x=1)&(@OUT[1]=0)");
  passes("model RIO-47100\ncase a\nexpect _DM=400\ncase b\nmodel RIO-47142\nexpect _DM=1000");
  passes(PROGRAM("REM riovm: model RIO-47100") "expect _DM=400");
}

Test(start, the_program_starts_at_the_first_step_that_takes_time) {
  passes(PROGRAM("MG x") "send \"x=2\"\nexpect message \" 2.0000\"");
  fails(PROGRAM("SB1") "expect @OUT[1]=1", "has not started");
  fails(PROGRAM("EN") "start #gone\nwait 1s", "no label `#gone`");
  passes(PROGRAM("#A;JP #A\n#B;SB1") "wait 1s\nstart B\nwait 1s\nexpect @OUT[1]=1");
}

Test(wait, a_busy_program_does_not_make_waits_drift) {
  passes(PROGRAM("n=0\n#A;n=n+1;n=n+1;n=n+1;JP #A") "wait 999900us\nwait 50us\nwait 50us\n"
                                                    "expect TIME=1000");
}

Test(expect, within_ends_as_soon_as_it_is_true) {
  passes(PROGRAM("WT 30;SB1;CB1") "expect within 1s @OUT[1]=1\nexpect TIME=30");
  passes("expect within 1s TIME>=700\nexpect TIME=700");
  passes(PROGRAM("WT 30;x=1") "expect within 1s x=1");
  fails(PROGRAM("WT 30;SB1") "expect within 29ms @OUT[1]=1", "did not come true within 29ms");
  fails("expect within 1s levle=1", "cannot be worked out");
}

Test(guards, they_see_what_lasts_for_one_command) {
  fails(PROGRAM("SB1;CB1") "never @OUT[1]=1\nwait 1s", "should never be true");
  fails(PROGRAM("x=1;x=9;x=1") "always x<5\nwait 1s", "found x = 9");
  fails("never @IN[1]=0\npulse DI1 1 2us\nwait 1s", "should never be true");
  fails("never TIME=500\nwait 1s", "At 500ms");
  fails("send \"KD 0;PS 1;AF 0;AZ 0\"\nnever @AO[0]>5\nwait 1s", "found @AO[0]");
}

Test(guards, one_that_could_never_be_worked_out_fails) {
  fails(PROGRAM("level=1") "always levle<5\nwait 1s", "never checked");
}

Test(messages, they_are_matched_whole_and_in_order) {
  passes(PROGRAM("MG \"a\";MG \"b\"") "wait 1s\nexpect message \"a\"\nexpect message \"b\"");
  fails(PROGRAM("MG \"a\";MG \"b\"") "expect message \"b\"", "found    \"a\"");
  fails(PROGRAM("MG \"ab\"") "expect message \"a\"", "expected \"a\"");
  fails(PROGRAM("MG \"a\"{N}") "expect message \"a\"", "no whole line came within 10s");
  fails(PROGRAM("WT 20;MG \"a\"") "expect within 9ms message \"a\"", "found    nothing");
  fails(PROGRAM("MG \"a\"") "wait 1s\nexpect no message", "printed more");
  fails(PROGRAM("MG \"ab\"") "expect output \"ac\"", "other text");
  passes(PROGRAM("MG 1;WT 9;MG \"b\"") "wait 5ms\nforget messages\nexpect message \"b\"");
}

Test(replies, they_are_exact) {
  fails("send \"MG 1\"\nexpect reply \"1.0000\"", "found    \" 1.0000\"");
  fails("expect reply \"\"", "no `send`");
  fails("send \"SB 99\"\nexpect reply \"\"", "was refused");
  fails(PROGRAM("XX") "expect error 1\nexpect report \"?001 XX\"", "found    \"?000 XX\"");
}

Test(errors, one_that_is_not_expected_fails_the_case) {
  fails(PROGRAM("WT 5\nSB 99") "wait 1s", "s:3:1: error:");
  fails(PROGRAM("SB 99") "expect error 9", "found error 6 (Number out of range)");
  fails(PROGRAM("EN") "expect error 6", "found none within 10s");
  fails(PROGRAM("SB 99") "expect error 6\nsend \"XQ\"\nwait 1s", "neither expected nor handled");
  fails(PROGRAM("SB 99") "wait 1s\nsend \"XX\"\nexpect error 1", "neither expected nor handled");
  fails("send \"XX\"\nwait 1s", "the command was refused");
  fails(PROGRAM("#A\n#A") "wait 1s", "the program was refused");
  passes(PROGRAM("SB 99") "wait 1s\nexpect error 6");
  passes(PROGRAM("SB 99;EN\n#CMDERR;EN") "wait 1s");
}

Test(errors, only_a_step_that_reads_the_code_excuses_a_refusal) {
  passes("send \"XX\"\nsend \"NO \"x;TC1\"");
  passes("send \"XX\"\nsend \"x=_TC\"\nexpect x=1");
  passes("send \"XX\"\nexpect _TC=1");
  fails("send \"LATCH=0;XX\"\nexpect LATCH=0", "the command was refused");
  fails("send \"TCOUNT=0;XX\"\nexpect TCOUNT=0", "the command was refused");
  fails("send \"XX\"\nsend \"MG \"a;TC\"\"", "the command was refused");
  fails("send \"XX\"\nsend \"' a;TC\"", "the command was refused");
}

Test(guards, one_that_reads_the_clock_is_checked_at_each_tick) {
  fails("never TIME=50\nwait 100s", "At 50ms");
}

Test(stimuli, a_point_that_the_model_lacks_fails) {
  fails("set DI16 0", "the RIO-47142 has no DI16");
  fails("model RIO-47200\nplant AI0 from AO0 gain 1 lag 1s", "has no AO0");
  fails("set ENC0 5", "has no ENC0");
}

Test(stimuli, a_ramp_is_straight_and_set_ends_it) {
  passes(FINE "ramp AI0 1 -3 8s\nwait 2s\nexpect @ABS[@AN[0]]<0.001\nwait 1min\n"
              "expect @ABS[@AN[0]+3]<0.001");
  passes(FINE "ramp AI0 0 5 1s\nwait 500ms\nset AI0 1\nwait 1s\nexpect @ABS[@AN[0]-1]<0.001");
}

Test(stimuli, pulses_leave_the_input_as_they_found_it) {
  passes("pulse DI1 2 10ms\nexpect @IN[1]=0\nwait 5ms\nexpect @IN[1]=1\nwait 5ms\n"
         "expect @IN[1]=0\nwait 5ms\nalways @IN[1]=1\nwait 1s");
  passes("set DI1 0\npulse DI1 1 10ms\nexpect @IN[1]=1\nwait 1s\nexpect @IN[1]=0");
}

/* 4(1 - 1/e) is 2.5285, and that over e is 0.9302. */
Test(stimuli, a_plant_covers_63_percent_in_one_lag) {
  passes(FINE PROGRAM("WT 5000;SB0;WT 2000;CB0") "plant AI0 from DO0 gain 4 lag 2s\nwait 7s\n"
                                                 "expect @ABS[@AN[0]-2.5285]<0.001\nwait 2s\n"
                                                 "expect @ABS[@AN[0]-0.9302]<0.001");
  passes(FINE "plant AI0 from AO0 gain 1 lag 1s\nwait 1s\nset AI0 4\nwait 1s\n"
              "expect @ABS[@AN[0]-1.4715]<0.001");
}

Test(stimuli, a_wire_delays_every_change) {
  passes("wire DO0 to DI0 after 20ms\n" PROGRAM("SB0;WT 2;CB0;WT 2;SB0\nAI 0;a=TIME;AI -0;b=TIME\n"
                                                "AI 0;c=TIME") "wait 1s\n"
                                                               "expect (a=20)&(b=22)&(c=24)");
  passes("wire DO0 to DI0 inverted after 0\nexpect @IN[0]=1\nsend \"SB0\"\nexpect @IN[0]=0");
  passes("wire AO1 to AI2 after 1s\nsend \"AO 1,5\"\nwait 999ms\nexpect @AN[2]<1\nwait 1ms\n"
         "expect @AN[2]>4.99");
}

Test(stimuli, a_wire_that_overflows_is_blamed) {
  fails("wire DO1 to DI0 after 1s\nwire DO0 to DI0 after 1h\nwire DO2 to DI1 after 1s\n" PROGRAM(
            "#A;SB0;CB0;JP #A") "wait 2min",
        "s:2:1: error: a wire holds at most 1000000");
}

Test(trial, a_given_program_takes_the_place_of_the_scenarios) {
  program_file program;
  program_from_text(&program, "mine", "SB2", 3);
  text_buffer report =
      play(PROGRAM("SB1") "wait 1s\nexpect _OP0=4", (trial_options){.program = &program});
  cr_expect_str_empty(text_of(&report));
  text_free(&report);
  program_close(&program);
}

Test(trial, work_can_be_bounded) {
  text_buffer report =
      play(PROGRAM("n=0\n#A;n=1-n;JP #A") "wait 1000h", (trial_options){.most_work = 10000});
  cr_expect(strstr(text_of(&report), "more work than is allowed"));
  text_free(&report);
}

Test(trial, seeds_spread_from_half_to_twice_the_command_time) {
  int slower = 0;
  for (uint32_t seed = 1; seed <= 100; seed++) {
    rio_time time = trial_command_time(seed);
    cr_expect(time >= 20 * RIO_MICROSECOND && time <= 80 * RIO_MICROSECOND);
    slower += time > 40 * RIO_MICROSECOND;
  }
  cr_expect(slower >= 45 && slower <= 55);
}
