#include <criterion/criterion.h>
#include <string.h>

#include "host/duration.h"
#include "host/threads.h"
#include "scenario/steps/csv_log.h"

/* The changes as `TIME POINT=VALUE`, or the problem. */
static void reads(const char *text, const char *wanted) {
  csv_log log = {0};
  text_buffer found = {0};
  bool sound = csv_log_parse(&log, "log", text, strlen(text), &found);
  for (size_t i = 0; sound && i < log.count; i++)
    text_printf(&found, "%s %s=%s;", duration_show(log.items[i].time).text,
                point_show(log.items[i].pin).text, number_show(log.items[i].value).text);
  cr_expect(sound ? strcmp(text_of(&found), wanted) == 0 : starts_with(text_of(&found), wanted),
            "%s\ngave %s", text, text_of(&found));
  text_free(&found);
  free(log.items);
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
