/* Axes are worked out ahead of the clock, and only as far as is needed. None of that may show. */
#include "tests/motion/axes.h"

#define SPAN (400 * RIO_MILLISECOND)

/* ---- Random programs ------------------------------------------------------------------------- */

static void put_statement(FILE *out, uint64_t *dice) {
  char m = "ABC"[below(dice, 3)], other = "ABC"[below(dice, 3)];
  int n = below(dice, 3000) - 1500, size = 1 + below(dice, 600);
  switch (below(dice, 26)) {
  case 0:
  case 1:
  case 2: fprintf(out, "PR%c=%d;BG%c", m, n, m); break;
  case 3: fprintf(out, "JG%c=%d;BG%c", m, n * 40, m); break;
  case 4: fprintf(out, "%s%c;BG%c", ONE_OF(dice, "HM", "FE", "FI"), m, m); break;
  case 5: fprintf(out, "%s%c", ONE_OF(dice, "ST", "ST", "SH", "MO", "AL", "ALT"), m); break;
  case 6:
    fprintf(out, "%s%c=%d", ONE_OF(dice, "IP", "DP", "DE", "PA", "FL", "BL", "YR"), m, n);
    break;
  case 7:
    fprintf(out, "%s%c=%d", ONE_OF(dice, "ER", "TW", "KP", "KD", "GD", "BW", "FV"), m, size);
    break;
  case 8:
    fprintf(out, "%s%c=%d", ONE_OF(dice, "OE", "PT", "GM", "YS", "OA", "LD", "MT"), m,
            below(dice, 3));
    break;
  case 9: fprintf(out, "%s%c", ONE_OF(dice, "AM", "AM", "MC", "AS"), m); break;
  case 10: fprintf(out, "%s%c=%d", ONE_OF(dice, "AD", "AR", "AP"), m, n); break;
  case 11: fprintf(out, "WT %d", below(dice, 30)); break;
  case 12:
  case 13: fprintf(out, "MG _RP%c,_TP%c,_SC%c,_TS%c,_TV%c,_TT%c", m, m, m, other, other, m); break;
  case 14:
    fprintf(out, "GA%c=%s%c;GR%c=%.2f", m, ONE_OF(dice, "", "C", "D"), other, m, n / 1000.0);
    break;
  case 15:
    fprintf(out, "VM AB;VP %d,%d<%d;CR %d,0,%d;VE;BG S", n, size, size * 80, size + 10, n / 9);
    break;
  case 16:
    fprintf(out, "LM BC;LI ,%d,%d>%d;BG S;%s", n, size, size, ONE_OF(dice, "LE", "AV 200", "ST S"));
    break;
  case 17:
    fprintf(out, "CM %c;CD%c=%d=4;CD 0=2;%s", m, m, n, ONE_OF(dice, "CD 0=0", "DT -1", "DT 2"));
    break;
  case 18:
    fprintf(out, "PV%c=%d,%d,32;PV%c=0,0,%d;BT%c", m, n, size, m, below(dice, 2) * 8, m);
    break;
  case 19:
    fprintf(out, "EB 0;EA A;EM 900,70;ET[1]=,%d,5;EB 1;%s%c=%d", n, ONE_OF(dice, "EG", "EQ"), m, n);
    break;
  case 20: fprintf(out, "IT%c=0.%d;OC%c=%d,%d", m, 1 + below(dice, 9), other, n, size); break;
  case 21:
    fprintf(out, "%s",
            ONE_OF(dice, "AB 1", "TM 500", "TM 1000", "ST", "SH", "CN 1", "CN -1,1,1,1"));
    break;
  case 22: fprintf(out, "MF %d,,%d", n, size); break;
  default: fprintf(out, "JS #%s%c", ONE_OF(dice, "P", "P", "Q"), m); break;
  }
}

/* Three threads of motion commands, most of which fail or wait, with loops that poll. */
static char *random_program(uint64_t *dice) {
  char *text;
  size_t size;
  FILE *out = open_memstream(&text, &size);
  fputs("#AUTO;AC*=4000000;DC*=4000000;HV*=9000;XQ #T1,1;XQ #T2,2\n", out);
  for (int thread = 0; thread < 3; thread++) {
    fprintf(out, "#T%d\n", thread);
    for (int i = 0; i < 8; i++) {
      put_statement(out, dice);
      fputc('\n', out);
    }
    fprintf(out, "WT 3;JP #T%d\n", thread);
  }
  for (const char *m = "ABC"; *m; m++)
    fprintf(out,
            "#P%c;JP #P%c,_BG%c=1\nMG TIME,_SC%c;EN\n#Q%c;JP #Q%c,(_TP%c<300)&_BG%c\nMG TIME;EN\n",
            *m, *m, *m, *m, *m, *m, *m, *m);
  fputs("#CMDERR;IF _ED1>0;XQ _ED3,_ED1,1;ENDIF;EN 1\n#LIMSWI;MG \"limit\";WT 9;RE 1\n"
        "#POSERR;MG \"error\";WT 9;RE\n#MCTIME;MG \"late\";EN\n",
        out);
  fclose(out);
  return text;
}

static rig *new_machine(const char *program, uint64_t seed, bool optimizes) {
  rio_config config = RIO_CONFIG_INIT;
  config.model = seed % 4 ? "DMC-4040" : "DMC-4143";
  config.optimize = optimizes;
  rig *r = rig_new(&config, program);
  for (int axis = 0; axis < 3 && seed % 3; axis++) {
    cr_assert_eq(rio_sim_axis(r->vm, axis, RIO_SIM_STAGE, 0, 0), RIO_OK);
    rio_sim_axis(r->vm, axis, RIO_SIM_LIMITS, -2500, 3000);
    rio_sim_axis(r->vm, axis, RIO_SIM_HOME, 400, 0);
  }
  if (seed % 3 == 1) rio_sim_axis(r->vm, 1, RIO_SIM_FRICTION, 0.002, 0);
  if (seed % 5 == 0) rio_sim_axis(r->vm, 2, RIO_SIM_JAM, 1, 0);
  return r;
}

static uint64_t hash_of(rig *r) {
  uint64_t hash;
  cr_assert_eq(rio_hash(r->vm, &hash), RIO_OK);
  return hash;
}

/* A host that looks in, changes what it watches, and goes back to the snapshot that it has just
 * made. */
static void meddle(rig *r, uint64_t *dice) {
  rio_snapshot *snapshot;
  switch (below(dice, 6)) {
  case 0: rio_axis_at(r->vm, below(dice, 3)); break;
  case 1: rig_value(r, "_TPA+_LMS+_BGB"); break;
  case 2: hash_of(r); break;
  case 3: rio_watch(r->vm, below(dice, 2) ? RIO_WATCH_POLLING : 0); break;
  case 4: rio_command(r->vm, "ZAD=0"); break;
  default:
    cr_assert_eq(rio_save(r->vm, &snapshot), RIO_OK);
    cr_assert_eq(rio_restore(r->vm, snapshot), RIO_OK);
    rio_snapshot_free(snapshot);
  }
}

Test(timeline, how_time_is_cut_into_runs_makes_no_difference) {
  for (uint64_t seed = 1; seed <= seed_count(40); seed++) {
    uint64_t dice = seed;
    char *program = random_program(&dice);
    rig *whole = new_machine(program, seed, true), *cut = new_machine(program, seed, seed % 2);
    rio_run_until(whole->vm, SPAN, 0);
    while (rio_now(cut->vm) < SPAN) {
      rio_time until = rio_now(cut->vm) + any_size(&dice, 25);
      rio_run_until(cut->vm, until < SPAN ? until : SPAN,
                    below(&dice, 3) ? 0 : (uint64_t)any_size(&dice, 8));
      meddle(cut, &dice);
    }
    rio_run_until(cut->vm, SPAN, 0);
    expect_same_log(rig_log(whole), rig_log(cut), seed, program);
    cr_assert_eq(hash_of(whole), hash_of(cut), "seed %" PRIu64 "\n%s", seed, program);
    rig_free(whole);
    rig_free(cut);
    free(program);
  }
}

static void count_changes(rig *r, const rio_event *event) {
  r->count += event->kind == RIO_EVENT_CHANGE;
}

/* A host that watches every change gets a timer at every sample, and so no looking ahead. */
Test(timeline, looking_ahead_gives_what_a_timer_at_every_sample_does) {
  for (uint64_t seed = 1000; seed < 1000 + seed_count(40); seed++) {
    uint64_t dice = seed;
    char *program = random_program(&dice);
    rig *ahead = new_machine(program, seed, true), *stepped = new_machine(program, seed, false);
    stepped->also = count_changes;
    rio_watch(stepped->vm, RIO_WATCH_CHANGES);
    rio_run_until(ahead->vm, SPAN, 0);
    rio_run_until(stepped->vm, SPAN, 0);
    cr_assert_gt(stepped->count, 0);
    expect_same_log(rig_printed(stepped), rig_printed(ahead), seed, program);
    cr_assert_eq(hash_of(ahead), hash_of(stepped), "seed %" PRIu64 "\n%s", seed, program);
    rig_free(ahead);
    rig_free(stepped);
    free(program);
  }
}

/* Thread 1 reads positions in the middle of a line, before the scheduler has seen the sample. The
 * axis is at rest long before the handler's wait is over, so one limit is one entry. */
Test(timeline, reading_a_position_does_not_bring_a_limit_twice) {
  rig *r = rig_for("DMC-4010", "FL 50;AC 9000000;JG 20000;BG A;XQ #W,1;WT 900;EN\n"
                               "#W;x=_TPA;x=_TPA;x=_TPA;x=_TPA;x=_TPA;x=_TPA;x=_TPA;JP #W\n"
                               "#LIMSWI;MG \"limit\";WT 200;RE");
  rio_watch(r->vm, RIO_WATCH_CHANGES);
  rio_run_for(r->vm, RIO_SECOND);
  cr_expect_str_eq(rig_printed(r), "limit\r\n");
  rig_free(r);
}

Test(timeline,
     a_snapshot_carries_the_axes_their_queues_and_their_mechanisms_to_another_controller) {
  for (uint64_t seed = 2000; seed < 2000 + seed_count(20); seed++) {
    uint64_t dice = seed;
    char *program = random_program(&dice);
    rig *first = new_machine(program, seed, true),
        *second = rig_for(rio_inspect(first->vm)->model->name, NULL);
    rio_snapshot *snapshot;
    rio_run_for(first->vm, below(&dice, 200) * RIO_MILLISECOND);
    cr_assert_eq(rio_save(first->vm, &snapshot), RIO_OK);
    cr_assert_eq(rio_restore(second->vm, snapshot), RIO_OK);
    size_t printed = strlen(rig_printed(first));
    rio_run_until(first->vm, SPAN, 0);
    rio_run_until(second->vm, SPAN, 0);
    expect_same_log(rig_printed(first) + printed, rig_printed(second), seed, program);
    cr_assert_eq(hash_of(first), hash_of(second), "seed %" PRIu64, seed);
    rio_snapshot_free(snapshot);
    rig_free(first);
    rig_free(second);
    free(program);
  }
}

/* 125 ms is 128 samples. */
Test(timeline, the_clocks_origin_is_no_part_of_a_hash_but_the_phase_of_a_sample_is) {
  uint64_t hashes[3];
  const rio_time waits[] = {0, 125 * RIO_MILLISECOND, 126 * RIO_MILLISECOND};
  for (int i = 0; i < 3; i++) {
    rig *r = rig_for("DMC-4020", NULL);
    rio_run_for(r->vm, waits[i]);
    type(r, "VP 900,900;VP 0,0;VE;BG S");
    rio_run_for(r->vm, 125 * RIO_MILLISECOND);
    hashes[i] = hash_of(r);
    rig_free(r);
  }
  cr_expect_eq(hashes[0], hashes[1]);
  cr_expect_neq(hashes[0], hashes[2]);
}

/* ---- What costs nothing ---------------------------------------------------------------------- */

static void count_lines(rig *r, const rio_event *event) {
  r->count += event->kind == RIO_EVENT_LINE;
}

Test(timeline, a_loop_that_polls_a_move_is_skipped) {
  rig *r = rig_for("DMC-4010", "PR 250000;BG A\n#W;JP #W,_BGA=1\nMG _TPA");
  r->also = count_lines;
  rio_watch(r->vm, RIO_WATCH_LINES);
  cr_assert_eq(rio_run_until(r->vm, RIO_FOREVER, 0), RIO_ENDED);
  cr_expect_str_eq(rig_printed(r), " 250000.0000\r\n");
  cr_expect_gt(rio_inspect(r->vm)->commands, 250000);
  cr_expect_lt(r->count, 2500);
  rig_free(r);
}

Test(timeline, a_wait_for_an_axis_that_will_never_stop_is_stuck_and_names_it) {
  rig *r = rig_for("DMC-4020", "JG 0,0;BG AB;AM AB");
  cr_expect_eq(rio_run_until(r->vm, RIO_FOREVER, 0), RIO_STUCK);
  cr_expect_eq(rio_thread_at(r->vm, 0)->wait, RIO_WAIT_MOTION);
  cr_expect_str_eq(rio_thread_at(r->vm, 0)->axes, "AB");
  cr_expect(rio_axis_at(r->vm, 0)->is_moving && !rio_axis_at(r->vm, 0)->is_active);
  rig_free(r);
}

Test(timeline, a_new_controller_has_no_work_and_a_rio_no_axes) {
  rig *dmc = rig_for("DMC-4080", NULL), *rio = rig_for(NULL, NULL);
  cr_expect_eq(rio_run_until(dmc->vm, RIO_FOREVER, 0), RIO_ENDED);
  cr_expect_eq(rio_next_event(dmc->vm), RIO_FOREVER);
  cr_expect_null(rio_axis_at(dmc->vm, 8));
  cr_expect_null(rio_axis_at(rio->vm, 0));
  cr_expect_eq(rio_sim_stages(rio->vm), RIO_NOT_FOUND);
  cr_expect_eq(rio_set_abort(rio->vm, true), RIO_NOT_FOUND);
  rig_free(dmc);
  rig_free(rio);
}
