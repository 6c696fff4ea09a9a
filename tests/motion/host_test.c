/* What a host gets from a motion controller: records, events, warnings and mechanisms. The
 * offsets are those of the vendor's references. */
#include "tests/motion/axes.h"

/* ---- The data record ------------------------------------------------------------------------- */

static int64_t field(const char *record, size_t offset, int size) {
  uint64_t value = 0;
  for (int i = size; i-- > 0;) value = value << 8 | (uint8_t)record[offset + (size_t)i];
  return size == 4 ? (int32_t)value : (int64_t)value;
}

Test(record, each_family_has_its_own_layout) {
  static const struct {
    const char *model, *sizes, *revision;
    int64_t header;
    size_t length, first_axis, error_code, plane;
  } FAMILIES[] = {{"DMC-4080", " 8, 52, 26, 36\r\n:", "DMC4080 Rev ", 0xFF87, 370, 82, 50, 62},
                  {"DMC-4143", " 4, 52, 26, 36\r\n:", "DMC4143 Rev 1.3h", 0x0F87, 226, 82, 50, 62},
                  {"DMC-30010", " 1, 18, 16, 36\r\n:", "DMC30010 Rev ", 0x0185, 74, 38, 10, 28},
                  {"DMC-2143", " 4, 24, 16, 28\r\n:", "DMC2143 Rev ", 0x0F87, 156, 44, 26, 28}};
  for (size_t i = 0; i < sizeof FAMILIES / sizeof *FAMILIES; i++) {
    rig *r = rig_for(FAMILIES[i].model, NULL);
    size_t length, axis = FAMILIES[i].first_axis;
    type(r, "QZ");
    cr_expect_str_eq(rio_reply(r->vm, NULL), FAMILIES[i].sizes);
    type(r, "\x12\x16");
    cr_expect(strstr(rio_reply(r->vm, NULL), FAMILIES[i].revision));
    type(r, "DP 70000;DE -5;OF 1;LM A;LI -300;LE;BG S");
    rio_run_for(r->vm, RIO_SECOND);
    type(r, "JG -10240;BG A");
    rio_run_for(r->vm, RIO_SECOND);
    rio_command(r->vm, "BG A");
    type(r, "QR");
    const char *record = rio_reply(r->vm, &length);
    cr_assert_eq(length, FAMILIES[i].length + 1, "%s", FAMILIES[i].model);
    cr_expect_eq(field(record, 0, 2), FAMILIES[i].header);
    cr_expect_eq(field(record, 2, 2), (int64_t)FAMILIES[i].length);
    cr_expect_eq(field(record, 4, 2), 2048);
    cr_expect_eq(field(record, 6, 1), 0xFF);
    cr_expect_eq(field(record, FAMILIES[i].error_code, 1), 21);
    cr_expect_eq(field(record, FAMILIES[i].plane + 4, 4), 300);
    cr_expect_eq(field(record, axis, 2), 0x80A0, "moving, in reverse, and at speed");
    cr_expect_eq(field(record, axis + 2, 1), 0xCE);
    /* A second at 10240 counts/s, less 10240^2 / (2 * 256000) for the ramp. */
    cr_expect_eq(field(record, axis + 4, 4), 70000 - 300 - 10240 + 205);
    cr_expect_eq(field(record, axis + 8, 4), field(record, axis + 4, 4));
    cr_expect_eq(field(record, axis + 16, 4), -5);
    cr_expect_float_eq((double)field(record, axis + 20, 4), -64 * 10240, 8);
    cr_expect_eq(field(record, axis + 24, 2), 3255);
    rig_free(r);
  }
}

Test(record, letters_choose_its_blocks) {
  rig *r = rig_for("DMC-4143", NULL);
  size_t length;
  type(r, "ZAC=-7;MTC=2;MOC");
  type(r, "QR CS");
  const char *record = rio_reply(r->vm, &length);
  cr_expect_eq(length, 4 + 10 + 36 + 1);
  cr_expect_eq(field(record, 0, 4), 0x81 | 0x04 << 8 | 50 << 16);
  cr_expect_eq(field(record, 4 + 8, 2), 511);
  cr_expect_eq(field(record, 14, 2) & 1, 1);
  cr_expect_eq(field(record, 14 + 2, 1) & 1, 1);
  cr_expect_eq(field(record, 14 + 32, 4), -7);
  type(r, "QR I");
  rio_reply(r->vm, &length);
  cr_expect_eq(length, 62 + 1);
  rig_free(r);
}

/* ---- Over UDP -------------------------------------------------------------------------------- */

typedef struct inbox {
  char statuses[64];
  int records;
  int64_t last_sample, gap;
} inbox;

static void receive(void *self, int handle, const void *bytes, size_t length) {
  inbox *box = self;
  const char *packet = bytes;
  if (handle != 0) return;
  if (length == 3 && packet[0] == 1 && packet[2] == 3) strncat(box->statuses, packet + 1, 1);
  if (length != 226) return;
  box->records++;
  box->gap = field(packet, 4, 2) - box->last_sample;
  box->last_sample = field(packet, 4, 2);
}

static rig *with_udp(inbox *box, const char *program) {
  static const rio_network network = {sizeof network, .send = receive};
  rio_config config = RIO_CONFIG_INIT;
  config.model = "DMC-4143";
  config.network = &network;
  config.network_self = box;
  rig *r = rig_new(&config, program);
  int handle;
  cr_assert_eq(
      rio_port_accept(r->vm, &(rio_peer){sizeof(rio_peer), RIO_UDP, 0x7F000001, 5000, 60007, false},
                      &handle),
      RIO_OK);
  return r;
}

Test(udp, records_come_every_so_many_samples) {
  inbox box = {0};
  rig *r = with_udp(&box, NULL);
  cr_expect_eq(rio_command(r->vm, "DR 7,0"), RIO_REFUSED);
  type(r, "TM 500;DR 8,0");
  rio_run_for(r->vm, RIO_SECOND);
  cr_expect_eq(box.records, 256);
  cr_expect_eq(box.gap, 8);
  rig_free(r);
}

Test(udp, events_come_as_status_bytes_and_a_limit_comes_once) {
  inbox box = {0};
  rig *r = with_udp(&box, "WT 10;UI 3;PR 100;FL ,50;JG ,5000;BG AB;AM\nFL ,900;BG B;AM B;WT 100");
  type(r, "EI $A503,2,0");
  rio_run_for(r->vm, 500 * RIO_MILLISECOND);
  rio_set_io(r->vm, RIO_DI, 2, 0);
  rio_set_io(r->vm, RIO_DI, 1, 0);
  cr_expect_str_eq(box.statuses, "\xF3\xC0\xD0\xD1\xD8\xD1\xD8\xDB\xE2");
  cr_expect_eq(rig_value(r, "_EI"), 0xA103);
  rig_free(r);
}

/* ---- Advice ---------------------------------------------------------------------------------- */

static char advice[512];

static void keep_advice(rig *r, const rio_event *event) {
  if (event->kind != RIO_EVENT_DIAGNOSTIC) return;
  r->count++;
  snprintf(advice, sizeof advice, "%s:%d %s", event->diagnostic->rule,
           event->diagnostic->place.line, event->diagnostic->fix ? event->diagnostic->fix : "");
}

Test(advice, names_the_step_that_would_wire_what_is_missing) {
  static const char *const CASES[][2] = {
      {"MTB=2\nHM B;BG B;ST B;AM B;BG B",
       "unwired:2 wire it with `--machine stage`, or the scenario step `axis B home 5000`"},
      {"FI A;BG A", "unwired:1 wire it with `--machine stage`, or the scenario step `axis A index "
                    "every 4000 from 300`"},
      {"CN 1\nPR 5;BG A", "`axis A switches normally-closed`"},
      {"K1 5\nK1 6", "not-simulated:1"}};
  for (size_t i = 0; i < sizeof CASES / sizeof *CASES; i++) {
    for (int is_wired = 0; is_wired < 2; is_wired++) {
      rig *r = rig_for("DMC-4020", CASES[i][0]);
      r->also = keep_advice;
      if (is_wired) rio_sim_stages(r->vm);
      rio_run_for(r->vm, 100 * RIO_MILLISECOND);
      cr_expect_eq(r->count, !is_wired || i == 3, "%s", CASES[i][0]);
      cr_expect(strstr(advice, CASES[i][1]), "%s", advice);
      rig_free(r);
    }
  }
}

/* ---- A host's own mechanism ------------------------------------------------------------------ */

/* A leadscrew with backlash: the load, which has the auxiliary encoder, trails by up to `play`. */
typedef struct screw {
  int32_t play, motor, load;
} screw;

static void turn_screw(void *state, const rio_drive *drive, rio_sense *sense) {
  screw *s = state;
  int32_t before = s->load;
  if (drive->is_enabled) s->motor += drive->counts;
  if (s->load < s->motor - s->play) s->load = s->motor - s->play;
  if (s->load > s->motor) s->load = s->motor;
  sense->auxiliary = s->load - before;
}

Test(mechanism, a_host_may_give_its_own) {
  rig *r = rig_for("DMC-4010", "PR 1000;BG A;AM A;MG _TDA;PR -300;BG A;AM A;MG _TDA");
  cr_expect_eq(rio_set_mechanism(r->vm, 0, turn_screw, &(screw){0}, RIO_MECHANISM_SIZE + 1),
               RIO_INVALID);
  cr_expect_eq(rio_set_mechanism(r->vm, 1, turn_screw, NULL, 0), RIO_NOT_FOUND);
  cr_assert_eq(rio_set_mechanism(r->vm, 0, turn_screw, &(screw){.play = 25}, sizeof(screw)),
               RIO_OK);
  cr_expect_eq(rio_run_until(r->vm, RIO_FOREVER, 0), RIO_ENDED);
  cr_expect_str_eq(rig_printed(r), " 975.0000\r\n 700.0000\r\n");
  cr_expect_eq(((const screw *)rio_axis_at(r->vm, 0)->mechanism)->motor, 700);
  cr_expect_eq(rio_sim_layout_of(r->vm, 0, &(rio_sim_layout){0}), RIO_NOT_FOUND);
  cr_assert_eq(rio_set_mechanism(r->vm, 0, NULL, NULL, 0), RIO_OK);
  cr_expect_null(rio_axis_at(r->vm, 0)->mechanism);
  rig_free(r);
}

Test(mechanism, compare_pulses_are_counted_however_fast_the_axis_goes) {
  rig *r =
      rig_for("DMC-4010",
              "SP 2000000;AC 100000000;DC 100000000;OCA=500,100;PR 100000;BG A;AM A;PR -5000;BG A");
  rio_run_for(r->vm, RIO_SECOND);
  cr_expect_eq(rio_axis_at(r->vm, 0)->compare_pulses, (100000 - 500) / 100 + 1);
  rig_free(r);
}

/* ---- Where two things meet ------------------------------------------------------------------- */

static void pull_latch(rig *r, const rio_event *event) {
  if (event->kind != RIO_EVENT_OUTPUT || event->value != 0) return;
  cr_expect_eq(rio_set_abort(r->vm, true), RIO_IN_CALLBACK);
  cr_expect_eq(rio_sim_axis(r->vm, 0, RIO_SIM_JAM, 0, 0), RIO_IN_CALLBACK);
  cr_expect(!rio_axis_at(r->vm, 0)->is_enabled);
  cr_expect_eq(rio_set_io(r->vm, RIO_DI, 2, 0), RIO_OK);
}

Test(meeting, the_brake_of_a_tripped_motor_reaches_a_callback_that_fires_a_latch) {
  rig *r = rig_for("DMC-4020",
                   "BW 5;SH A;OE 1;ER 100;AL B;JG 9000,9000;BG AB;AM A\nMG _ALB,_RLB>100,_BGB");
  r->also = pull_latch;
  rio_sim_axis(r->vm, 0, RIO_SIM_JAM, 1, 0);
  rio_run_for(r->vm, RIO_SECOND);
  cr_expect_str_eq(rig_printed(r), " 0.0000 1.0000 1.0000\r\n");
  rig_free(r);
}

Test(meeting, a_move_outlasts_an_error_and_a_download_and_then_meets_the_new_handler) {
  rig *r = rig_for("DMC-4010", "FL 9000;JG 10000;BG A;MG nothing");
  cr_expect_eq(rio_run_for(r->vm, 100 * RIO_MILLISECOND), RIO_FAILED);
  cr_assert_eq(rig_load(r, "#LIMSWI;AM A;MG _SCA;RE"), RIO_OK);
  rio_run_for(r->vm, 2 * RIO_SECOND);
  cr_expect_str_eq(rig_printed(r), " 2.0000\r\n");
  rig_free(r);
}

Test(meeting, a_statement_that_waits_takes_one_value_of_an_axis_variable) {
  rig *r = rig_for("DMC-4020", "~a=0;DP 11,22;XQ #B,1\nPR~a=@IN[1]*_TP~a;EN\n#B;WT 1;~a=1;EN");
  rio_run_for(r->vm, 100 * RIO_MICROSECOND);
  rio_set_io(r->vm, RIO_DI, 1, RIO_STALE);
  rio_run_for(r->vm, 5 * RIO_MILLISECOND);
  rio_set_io(r->vm, RIO_DI, 1, RIO_NUM(1));
  rio_run_for(r->vm, 5 * RIO_MILLISECOND);
  /* None of it had begun, so it is all of axis B. Half of each would be wrong. */
  cr_expect_eq(rig_value(r, "(_PRA=0)&(_PRB=22)"), 1);
  rig_free(r);
}

static rio_status take_write(void *self, rio_io kind, int index, rio_num value) {
  (void)kind, (void)index, (void)value;
  return *(bool *)self ? RIO_BUSY : RIO_OK;
}

/* The motor trips in the middle of a long line, so its news reaches the AM that ends the line. */
Test(meeting, a_brake_that_waits_for_the_back_end_does_not_cut_a_trippoint_short) {
  static const rio_backend backend = {sizeof backend, .write = take_write};
  bool is_busy = false;
  rio_config config = RIO_CONFIG_INIT;
  config.model = "DMC-4020";
  config.backend = &backend;
  config.backend_self = &is_busy;
  config.command_time = 5 * RIO_MILLISECOND;
  rig *r = rig_new(
      &config, "BW 5;SH A;OE 1;ER 10;WT 100\nPR 900,9000;BG AB;x=1;x=2;x=3;AM B\nMG _RPB,@OUT[1]");
  rio_sim_axis(r->vm, 0, RIO_SIM_JAM, 1, 0);
  rio_run_for(r->vm, 100 * RIO_MILLISECOND);
  is_busy = true;
  rio_run_for(r->vm, 100 * RIO_MILLISECOND);
  is_busy = false;
  rio_run_for(r->vm, RIO_SECOND);
  cr_expect_str_eq(rig_printed(r), " 9000.0000 0.0000\r\n");
  rig_free(r);
}

/* Fails one allocation, counting down to it. */
static void *fail_in_turn(void *user, void *block, size_t old_size, size_t new_size) {
  int *left = user;
  (void)old_size;
  if (new_size == 0) {
    free(block);
    return NULL;
  }
  (*left)--;
  return *left == -1 ? NULL : realloc(block, new_size);
}

Test(meeting, a_queue_that_cannot_grow_refuses_its_command_and_the_axes_go_on) {
  static const char PROGRAM[] =
      "VP 100,200;VE;BG S;PVC=300,0,8;PVC=0,0,0;BT C;CM D;CD ,,,400=2;CD 0=0\n"
      "ET[1]=5;MF 50;AM;MG _RPA,_RPB,_RPC,_RPD";
  int refusals = 0;
  for (int turn = 0; turn < 8; turn++) {
    int left = -2;
    rio_config config = RIO_CONFIG_INIT;
    config.model = "DMC-4040";
    config.allocate = fail_in_turn;
    config.allocator_user = &left;
    rig *r = rig_new(&config, PROGRAM);
    left = turn;
    if (rio_run_for(r->vm, RIO_SECOND) == RIO_FAILED) {
      refusals++;
      cr_expect_eq(rio_last_error(r->vm)->code, 5);
      rio_run_for(r->vm, RIO_SECOND);
      type(r, "ST;PV*=0,0,-1;DP*=0;XQ");
      rio_run_for(r->vm, RIO_SECOND);
    }
    cr_expect_str_eq(rig_printed(r), " 100.0000 200.0000 300.0000 400.0000\r\n", "turn %d", turn);
    rig_free(r);
  }
  cr_expect_geq(refusals, 5);
}
