#include <criterion/criterion.h>
#include <string.h>

#include "host/duration.h"
#include "host/threads.h"
#include "scenario/log/log.h"

static point_name known[] = {
    {"oil_temp", {RIO_AI, 5}, {{4, 20}, {-50, 150}, .is_current = true, .ohms = 250, .unit = "C"}},
    {.text = "door", .at = {RIO_DI, 7}},
    {.text = "pump", .at = {RIO_DO, 0}},
};

/* The changes as `TIME POINT=VALUE` and then the notes, or the start of the problem. */
static void reads(const char *text, const char *wanted) {
  csv_log log = {0};
  text_buffer found = {0};
  const point_names names = {known, COUNT_OF(known), 0};
  const rio_model model = {.features = RIO_HAS_AQ_RANGES};
  const rio_source source = RIO_SOURCE_INIT("log", text, strlen(text));
  bool sound = csv_log_parse(&log, &source, &names, &found);
  for (size_t i = 0; sound && i < log.entries.count; i++) {
    const rio_sim_change change = csv_log_change(&log, i, &model);
    text_printf(&found, "%s %s=%s;", duration_show(change.time).text, point_show(change.pin).text,
                number_show(change.value).text);
  }
  if (sound && strchr(wanted, '\n')) text_printf(&found, "%s", text_of(&log.notes));
  cr_expect(sound ? strcmp(text_of(&found), wanted) == 0 : starts_with(text_of(&found), wanted),
            "%s\ngave %s", text, text_of(&found));
  text_free(&found);
  csv_log_free(&log);
}

Test(csv_log, every_way_of_saving_one_log_gives_the_same_changes) {
  static const char *const ways[] = {
      "time,DI2,AI0\n0,1,0.5\n1.5,0,-2.25\n",
      "time;DI2;AI0\r\n0;1;0,5\r\n1,5;0;-2,25",
      "time\tDI2\tAI0\r0\t1\t0,5\r1,5\t0\t-2,25\r",
      ("\xEF\xBB\xBFsep=,\nTank 3, \"as logged\",,\n,,\n Time (s) , di2 , AI0 "
       "[V],\n0,1,.5,\n\n1.5,0,-2.25\n,,\n"),
      "\"time\",\"DI2\",\"AI0\"\n\"0\",\"TRUE\",\"0,5\"\n\"1,5\",\"false\",\"-2,25\"\n",
      "note,time_ms,DI2,DO1,AI0\n\"a, \"\"b\"\"\nc\",0,1,1,5E-1\n2\" valve,1500,0,1,-2.25\n",
      "Timestamp;DI2;AI0\n23:59:57,25;1;0,5\n23:59:58,75;0;-2,25\n",
      "time,DI2,AI0\n2024-02-29 23:59:59,1,0.5\n2024-03-01T00:00:00.5,0,-2.25\n",
      "time,DI2,AI0\n29.02.2024 23:59:59,1,0.5\n1.3.2024 00:00:00.5,0,-2.25\n",
      "time,DI2,AI0\n2/29/2024 11:59:59 PM,1,0.5\n3/1/2024 12:00:00.5 AM,0,-2.25\n",
      "time,DI2,AI0\n01/03/2024 14:05,1,0.5\n01/03/2024 14:05:01.5,0,-2.25\n",
      "time,DI2,AI0\n2024/03/01 14:05:09,1,0.5\n1 Mar 2024 14:05:10.5,0,-2.25\n",
      "time,DI2,AI0\nms,-,mV\n0,1,500\n1500,0,\u22122250\n",
      "time (seconds),DI2,AI0 (mV)\n0,1,500\n1.5,0,-2250\n",
      "Date,Time,DI2,AI0\n2024-02-29,23:59:59,1,0.5\n2024-03-01,00:00:00.5,0,-2.25\n",
      "Time;Date;DI2;AI0\n23:59:59;31.12.23;1;0,5\n0:00:00,5;01.01.24;0;-2,25\n",
      "Date,Time,Millitm,DI2,AI0\n3/1/2024,14:05:09,750,1,0.5\n,14:05:11,250,0,-2.25\n",
      "Date,Time (s),DI2,AI0\n3/1/2024,0,1,0.5\n3/1/2024,1.5,0,-2.25\n",
      "Date/Time,DI2,AI0\n01-Mar-24 14:05:09,1,0.5\n\"Fri, Mar 1, 2024 14:05:10.5\",0,-2.25\n",
      "Date,DI2,AI0\n2024-03-01,1,0.5\n2024-03-01 00:00:01.5,0,-2.25\n",
      "time,DI2,AI0\n2024-03-31T01:59:59+01:00,1,0.5\n2024-03-31T03:00:00.5+0200,0,-2.25\n",
      "time,DI2,AI0\n2024-03-01 14:05:09 UTC,1,0.5\n2024-03-01 08:35:10.5 GMT-05:30,0,-2.25\n",
      "time,DI2,AI0\n2:05:09\u202FPM CET,1,0.5\n2:05:10.5 p.m. CET,0,-2.25\n",
      "timestamp,DI2,AI0\n1709301909.1,1,0.5\n1709301910.6,0,-2.25\n",
      "epoch,DI2,AI0\n1709301909123,1,0.5\n1709301910623,0,-2.25\n",
      "unix time (ns),DI2,AI0\n1709301909000000000,1,0.5\n1709301910500000000,0,-2.25\n",
      "time,DI2,AI0\n00:00.0,1,0.5\n00:01.5,0,-2.25\n",
      "time,DI2,AI0\n99:59:59,1,0.5\n100:00:00.5,0,-2.25\n",
      "Elapsed (minutes),DI2,AI0\n0,1,0.5\n0.025,0,-2.25\n",
      "Seconds,DI2,AI0\n-0.5,On,0.5\n1,OFF,-2.25\n",
      "T (\u00B0C),TimeMs,DI2,AI0\n20,0,high,0.5\n21,1500,low,-2.25\n",
      "time,DI2,AI0\n0 s,1,500 mV\n1500ms,0,-2.25V\n",
      "time\uFF08s\uFF09,DI2,AI0\u3000\uFF08mV\uFF09\n0,1,\uFF15\uFF10\uFF10\n1.5,0,-2250\n",
      "time,DI2,AI0 (in mV DC)\n0,1,500\n1.5,0,-2250\n",
      "time;DI2;AI0\n0;1;0,5\n1.5E+00;0;-2,25\n",
      "time,DI 2,AIN0\n0,1,0.5\n1.5,0,-2.25\n",
      "time,@IN[2],@AN[0]\n0,1,0.5\n1.5,0,-2.25\n",
      "time,Digital Input 2,Analog_In_0 / uV\n0,1,500000\n1.5,0,-2250000\n",
      "time,Gate (DI2),Level (AI0) [\u00B5V]\n0,1,500000\n1.5,0,-2250000\n",
      "time,DI2 status,DI2,AI0 status,AI0,AI0 (bar)\n0,0,1,192,0.5,7\n1.5,1,0,192,-2.25,8\n",
      "Start time,AI0 range\ntime,DI2,AI0,flow\ns,,V,m3/h\n,Smp,Avg,Avg\n0,1,0.5\n1.5,0,-2.25\n",
  };
  for (size_t i = 0; i < COUNT_OF(ways); i++)
    reads(ways[i], "0s DI2=1;0s AI0=0.5;1.5s DI2=0;1.5s AI0=-2.25;");
}

Test(csv_log, an_empty_cell_changes_nothing) {
  reads("t (min),DI0,ENC1\n1,,7\n2,0\n", "1min ENC1=7;2min DI0=0;");
}

Test(csv_log, mistakes_name_their_line) {
  reads("0,1\n1,0\n", "log:1: no row has titles");
  reads("time,DI0\n", "log:1: there are no values");
  reads("title\ntime,DI0\n2,1\n1,0\n", "log:4: `1` is earlier");
  reads("time,DI0\n0,5\n", "log:2: `5` is not 0 or 1");
  reads("time,AI0\n0,high\n", "log:2: `high` is not a number");
  reads("time,AI0\n,1\n", "log:2: `time` is empty");
  reads("time (ticks),AI0\n1,1\n", "log:2: `1` has no known unit");
  reads("time,AI0\n0,\"1\n", "log:3: a quote is never closed");
}

Test(csv_log, a_number_that_could_be_read_two_ways_is_refused) {
  reads("time,AI0\n01/03/2024 23:00,1\n02/03/2024 01:00,2\n", "log:3: `02/03/2024 01:00` may have");
  reads("time,AI0\n45352.58,1\n", "log:2: `45352.58` may be a date");
  reads("time,AI0\n0,2,5\n", "log:2: `5` is past the last title");
  reads("time (ms),AI0\n\"1,500\",2\n", "log:2: `1,500` is ambiguous");
  reads("time (ms);AI0\n0;2,5\n1.500;2\n", "log:3: `1.500` has another decimal mark");
}

Test(csv_log, a_separate_date_counts) {
  reads("Date,Time,DI0\n2024-03-01,08:00,0\n2024-03-03,09:00,1\n", "0s DI0=0;49h DI0=1;");
  reads("Date,Time,DI0\n01/03/2024,08:00,0\n02/03/2024,08:00,1\n", "log:3: `02/03/2024` may have");
  reads("Date,Time,DI0\n01/03/2024,08:00,0\n02/03/2024,08:00,1\n13/03/2024,08:00,0\n",
        "0s DI0=0;24h DI0=1;288h DI0=0;");
  reads("Date,Time,DI0\n2023-02-29,08:00,0\n", "log:2: `2023-02-29` is not a date");
  reads("Date,Time,DI0\n2024-03-01,0.58,0\n", "log:2: `0.58` may be a date");
}

Test(csv_log, a_time_that_could_be_read_two_ways_is_refused) {
  reads("time,DI0\n14:05,0\n14:06,1\n", "log:2: `14:05` may be hours and minutes");
  reads("time (hh:mm),DI0\n14:05,0\n14:06,1\n", "0s DI0=0;1min DI0=1;");
  reads("time (mm:ss),DI0\n14:05,0\n14:06,1\n", "0s DI0=0;1s DI0=1;");
  reads("time,DI0\n01:59:00 CET,0\n03:00:00 CEST,1\n", "log:3: `03:00:00 CEST` is in another zone");
  reads("time,DI0\n14:05:00,0\n90000,1\n", "log:3: `90000` is not a time");
}

/* 10 mA across 475 ohms is 4.75 V. 50 C is 12 mA, and so 3 V across 250 ohms. */
Test(csv_log, a_unit_is_converted_or_refused) {
  reads("time,AI0 (mA),AI1_mA,AI2 (4-20 mA)\n0,10,10,10\n", "0s AI0=4.75;0s AI1=4.75;0s AI2=4.75;");
  reads("time,AI0\ns,mA\n0,10\n", "0s AI0=4.75;");
  reads("time,AI5 (mA)\n0,12\n", "0s AI5=3;");
  reads("time,AI5 [\u00B0C]\n0,50\n", "0s AI5=3;");
  reads("time,AI5 \u2103\n0,50\n", "0s AI5=3;");
  reads("time,AI5\n0,2\n", "0s AI5=2;");
  reads("time,Oil temp,Door,pump\n0,50,0,1\n", "0s AI5=3;0s DI7=0;");
  static const char *const titles[] = {
      "AI0 (\u00B0C)", "AI0 degC",   "AI0 (M V)",  "AI0 [m A]", "AI0 (in)", "AI0_m",
      "AI0 %",         "AI0 [m3/h]", "AI0 (mV/V)", "AI0 raw",   "AI0 (A)",  "Level (AI0) in bar"};
  for (size_t i = 0; i < COUNT_OF(titles); i++) {
    char *text = host_format("time,%s\n0,1\n", titles[i]);
    char *wanted = host_format("log:1: `%s` is in a unit that the input has no scale", titles[i]);
    reads(text, wanted);
    free(text);
    free(wanted);
  }
  reads("time,AI0\ns,psi\n0,1\n", "log:1: `AI0` is in a unit");
  reads("time,AI0 (V)\ns,mV\n0,1\n", "log:1: `AI0 (V)` is in a unit");
  reads("time,AI0\n0,1 bar\n", "log:2: `1 bar` is not a number in a unit");
  reads("time,ENC0 (mm)\n0,1\n", "log:1: `ENC0 (mm)` is not in counts");
}

Test(csv_log, two_columns_for_one_input_are_refused) {
  reads("time,AI0,AI 0\n0,1,2\n", "log:1: `AI0` and `AI 0` could both be AI0");
  reads("time,AI0 min,AI0 max\n0,1,2\n", "log:1: `AI0 min` and `AI0 max` could both be AI0");
  reads("time,AI0 status\n0,1\n", "log:1: `AI0 status` tells of an input");
}

Test(csv_log, what_was_ignored_or_guessed_is_named) {
  reads("time,AI0,AI0 status,DO1,AI-101,AI0-AI1,door lock,,\n0,1,192,1,5,5,1,,\n",
        "0s AI0=1;ignored the columns `AI0 status`, `DO1`, `AI-101`, `AI0-AI1`, `door lock`\n");
  reads("time,Level (AI0),AI1\n0,1,55\n", "0s AI0=1;0s AI1=55;took `Level (AI0)` for AI0 in volts\n"
                                          "took `AI1` for AI1 in volts, though it holds 55\n");
}
