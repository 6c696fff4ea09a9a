/* Tanks, floats, plants in engineering units, and the HMI. */
#include "tests/scenario/play.h"

#define WELL FINE "name level AI0 4-20mA as 0 to 5 m\nset level 1m\ntank level from 0 to 5\n"
#define IS(metres) "expect level = " #metres " +/- 0.002\n"

/* 1 m, and 0.2 in for 10 min, is 3 m. One pump then takes 0.1 a minute, and two take 0.4. */
Test(tank, its_level_is_the_sum_of_its_flows) {
  passes(WELL "fill level 0.2m per min\ndrain level 0.3 per min by DO0\n"
              "drain level 18 m per h by DO1\nwait 10min\n" IS(3) "send \"SB0\"\nwait 5min\n" IS(
                  2.5) "send \"SB1\"\nwait 5min\n" IS(0.5));
  passes(WELL "fill level 1 per 10min\ndrain level 1 per 20 min\nwait 20min\n" IS(
      2) "fill level 0 per s\nwait 10min\n" IS(1.5));
}

Test(tank, it_stops_at_its_ends_and_leaves_them_at_once) {
  passes(WELL "fill level 1 per s\nwait 1000d\n" IS(5) "drain level 2 per s\nwait 1s\n" IS(
      4) "wait 1000d\n" IS(0) "drain level 0 per s\nwait 1s\n" IS(1));
  passes(WELL "fill level 1 per min\nset level 9\n" IS(5) "set level 2\nwait 1min\n" IS(3));
}

Test(tank, short_runs_of_a_pump_add_up) {
  passes(WELL "fill level 1 per s by DO0\n" PROGRAM(
      "n=0\n#A;SB0;CB0;WT 2;n=n+1;JP #A,n<2500") "wait 10s\n" IS(1.1));
}

/* 12 mA is half of the drive's range, and 0 mA is below it. */
Test(tank, an_analog_output_drives_in_proportion) {
  passes(WELL "fill level 0.1 per min by AO0\nsend \"AO 0,2\"\nwait 5min\n" IS(2));
  passes(WELL "name vfd AO0 4-20mA across 250 ohm as 0 to 50 Hz\nfill level 0.4 per min by vfd\n"
              "wait 1min\n" IS(1) "send \"AO 0,3\"\nwait 5min\n" IS(2));
}

Test(tank, mistakes) {
  fails("fill AI0 1 per s", "AI0 is not a tank");
  fails(WELL "ramp level 0 1 1s\ndrain level 1 per s", "level is not a tank");
  fails("tank AI0 from 1 to 1", "same level");
  is_refused("fill AI0 -1 per s", "from 0 up");
  is_refused("fill AI0 1 per 0", "a time such as s, min");
  passes(WELL "fill level 1 per s\ntank level from 0 to 5\nwait 1s\n" IS(1));
}

Test(floats, one_trips_and_resets_with_the_level) {
  passes(WELL "float DI0 on level is 0 above 4m until 3.5m\nfill level 1 per min\n"
              "never (level>4.001)&(DI0=1)\nwait 179s\nexpect DI0=1\nwait 2s\nexpect DI0=0\n"
              "set level 3.6\nexpect DI0=0\nset level 3.4\nexpect DI0=1\nset level 3.9\n"
              "expect DI0=1");
  passes("float DI1 on AI2 is 1 below 2V\nexpect DI1=1\nramp AI2 0 4 4s\nwait 1.9s\nexpect DI1=1\n"
         "wait 200ms\nexpect DI1=0");
  passes("set AI2 2.5\nfloat DI1 on AI2 is 0 below 2 until 3\nexpect DI1=1");
  fails("float DI0 on AI0 is 0 above 2 until 3", "resets at a lower one");
}

Test(floats, a_sensor_may_give_less_signal_for_more_level) {
  passes(FINE "name level AI0 0-10V as 5 to 0 m\nset level 1\ntank level from 0 to 5\n"
              "float DI0 on level is 0 above 2 until 1.5\nfill level 1 per s\nwait 900ms\n"
              "expect DI0=1\nwait 200ms\nexpect DI0=0\n" IS(2.1));
}

/* It starts at 0 C and heads for 100 C, so after one lag it is at 63.2 C. */
Test(plants, a_gain_is_in_the_units_of_the_names) {
  passes(FINE "name temp AI0 4-20mA as -50 to 150 C\nname heat AO0 0-10V as 0 to 100 %\n"
              "set temp 0\nplant temp from heat gain 2 lag 1s\nsend \"AO 0,5\"\nwait 1s\n"
              "expect temp = 63.2 +/- 0.1");
}

#define TAGS PROGRAM("DM tag[4];ME 1;tag[0]=-2;tag[1]=2.7;WT 50;tag[2]=9;SB3")

Test(hmi, it_reads_each_table) {
  passes(FINE TAGS "set DI5 0\nset AI1 2.5\nexpect hmi holding 1000 -2\n"
                   "expect hmi holding 1000 65534\nexpect hmi holding 2001 float 2.7\n"
                   "expect hmi coil 3 1\nexpect hmi discrete 5 0\nexpect hmi discrete 4 1\n"
                   "expect hmi holding 2 float 2.5 +/- 0.001\nexpect hmi input 0 float 0 +- 0.001\n"
                   "expect hmi holding 1002 11 +/- 2\nexpect hmi holding 1003 -1 +/- 1");
  fails(TAGS "expect hmi holding 2001 float 2.71", "after 10s, holding 2001 is 2.69999");
  fails(TAGS "expect hmi holding 1002 12 +/- 2", "holding 1002 is 9");
  fails(TAGS "expect within 40ms hmi coil 3 1", "after 40ms, coil 3 is 0");
  passes(TAGS "expect within 70ms hmi coil 3 1\nexpect TIME<=62");
  fails(TAGS "expect hmi coil 99 0", "exception 2 (illegal data address)");
}

Test(hmi, it_writes_and_guards_see_that) {
  passes(TAGS "wait 1ms\nhmi write holding 1003 77\nhmi write holding 2001 float -1.5\n"
              "hmi write coil 7 1\nexpect (tag[3]=77)&(tag[1]=-1.5)&(DO7=1)");
  fails("never DO7=1\nhmi write coil 7 1\nhmi write coil 7 0\nwait 1s", "should never be true");
  is_refused("hmi write discrete 0 1", "only a `coil` or a `holding`");
  is_refused("hmi write coil 0 2", "a coil is 0 or 1");
}

Test(hmi, a_refusal_fails_the_case_unless_it_is_expected) {
  fails("send \"DM a[1]\"\nhmi write holding 1000 1", "A write needs `ME 1`");
  passes("send \"DM a[1]\"\nhmi write holding 1000 1\nexpect hmi exception 2");
  fails("hmi write holding 1000 1\nexpect hmi exception 3", "found exception 2");
  fails("hmi write coil 0 1\nexpect hmi exception 2", "took the write");
  fails("expect hmi exception 2", "no `hmi write`");
}

Test(hmi, it_takes_a_handle_and_connects_again) {
  passes("hmi write coil 0 1\ndrop handle A\nhmi write coil 1 1\npower cycle\nhmi write coil 2 1\n"
         "send \"IHA=>-3\"\nwait 10ms\nhmi write coil 3 1\nexpect _OP0=12");
  passes("send \"SM 255,255,255,0\"\nhmi write coil 0 1");
  fails(
      "model RIO-47100\npeer 10.0.0.1\n" PROGRAM(
          "IHA=10,0,0,1<502>2;IHB=10,0,0,1<502>2;IHC=10,0,0,1<502>2") "wait 1s\nhmi write coil 0 1",
      "no free handle");
}

Test(hmi, it_may_still_be_the_name_of_a_variable) {
  passes("send \"hmi=1\"\nexpect hmi\nexpect hmi = 1\nexpect hmi & 1\nexpect within 1s hmi");
}

Test(messages, one_may_be_matched_in_part) {
  passes(
      PROGRAM("MG \"level\",2.5,\" high\"") "expect message contains \"2.5\"\nexpect no message\n"
                                            "send \"MG 1,2\"\nexpect reply contains \"2.0\"");
  fails(PROGRAM("MG \"a\";MG \"b\"") "expect within 1s message contains \"b\"",
        "expected one with \"b\"");
  is_refused("expect message contains \"\"", "some text");
}
