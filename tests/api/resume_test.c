/* A statement that waits goes on where it stopped, with the values that it had. Each expected value
 * is what the same program gives when nothing makes it wait. */
#include "tests/support/plant.h"

#define OPEN "IHA=127,0,0,1<502>2\n"

static plant world;
static rig *r;

static void finish(void) {
  rig_free(r);
  plant_free(&world);
}

TestSuite(resume, .fini = finish);

static void begin_on(const char *model, const char *program) {
  rio_config config = RIO_CONFIG_INIT;
  config.model = model;
  plant_attach(&world, &config, PLANT_BACKEND | PLANT_PEER);
  r = rig_new(&config, program);
}

static void begin(const char *program) { begin_on("host", program); }
static rio_status run(int milliseconds) { return plant_run(&world, r->vm, milliseconds); }

static void start(const char *program) {
  cr_assert_eq(rig_load(r, program), RIO_OK);
  cr_assert_eq(rio_start(r->vm, NULL, 0), RIO_OK);
}

/* ---- A busy back end ------------------------------------------------------------------------- */

Test(resume, an_output_that_counts_itself_misses_no_step) {
  begin("n=0\n#A;OP _OP0+1;n=n+1;JP #A,n<200\nEN");
  for (int i = 0; i < 1000; i++) {
    world.capacity = 1;
    run(1);
  }
  cr_expect_eq(run(1), RIO_ENDED);
  cr_expect_eq(world.outputs, 200);
}

Test(resume, a_duty_that_adds_one_adds_one) {
  begin_on(NULL, "FQ 50;DY 10;PM 1;WT 10\nDY _DY0+1\nEN");
  run(5);
  world.capacity = 0;
  run(25);
  cr_expect_eq(rio_thread_at(r->vm, 0)->wait, RIO_WAIT_DEVICE);
  world.capacity = -1;
  cr_expect_eq(run(5), RIO_ENDED);
  cr_expect_eq(rig_value(r, "_DY0"), 11);
  cr_expect_str_eq(plant_writes(&world), "hertz0=50\nduty0=10\nduty0=11\n");
}

Test(resume, a_reset_answers_only_once_the_outputs_are_off) {
  begin("OP 255;EN");
  run(5);
  world.capacity = 3;
  cr_expect_eq(rio_command(r->vm, "RS"), RIO_BUSY);
  run(20);
  cr_expect(!strchr(rio_reply(r->vm, NULL), ':'));
  world.capacity = -1;
  run(2);
  cr_expect_eq(world.outputs, 0);
  cr_expect_str_eq(rio_reply(r->vm, NULL), "\r\n:");
}

Test(resume, a_reset_says_so_if_an_output_is_refused_and_clears_the_rest) {
  begin("OP 7;EN");
  run(5);
  world.refused = 1;
  cr_expect_eq(rio_command(r->vm, "RS"), RIO_REFUSED);
  cr_expect(world.outputs == 2 && rig_value(r, "_OP0") == 2 && rig_value(r, "_TC") == 130);
}

Test(resume, a_reset_that_waits_and_is_then_refused_says_so) {
  begin("OP 7;EN");
  run(5);
  world.capacity = 0;
  cr_expect_eq(rio_command(r->vm, "RS"), RIO_BUSY);
  world.refused = 0;
  world.capacity = -1;
  run(2);
  cr_expect_str_eq(rio_reply(r->vm, NULL), "?");
  cr_expect(world.outputs == 1 && rig_value(r, "_OP0") == 1);
}

Test(resume, a_reset_cancels_what_the_old_program_had_not_got_through) {
  begin("SB 1;EN");
  world.capacity = 0;
  run(5);
  rio_command(r->vm, "RS");
  world.capacity = -1;
  run(2);
  cr_expect_str_eq(plant_writes(&world), "DO1=0\n");
}

Test(resume, a_late_refusal_fails_its_own_statement_and_takes_the_output_back) {
  begin("x=1\nOP 7;x=2\nEN");
  world.capacity = 0;
  run(3);
  world.capacity = -1;
  world.refused = 1;
  cr_assert_eq(run(3), RIO_FAILED);
  cr_expect(rio_last_error(r->vm)->code == 130 && rio_last_error(r->vm)->place.line == 2);
  cr_expect(world.outputs == 5 && rig_value(r, "_OP0") == 5 && rig_value(r, "x") == 1);
}

Test(resume, a_refusal_whose_thread_has_gone_is_still_told) {
  begin("SB 1;EN");
  world.capacity = 0;
  run(3);
  rio_halt(r->vm, -1);
  world.capacity = -1;
  world.refused = 1;
  run(3);
  cr_expect(strstr(rig_log(r), "the back end refused"));
  cr_expect(rig_value(r, "_TC") == 130 && rig_value(r, "@OUT[1]") == 0);
}

Test(resume, tcperr_runs_while_a_write_waits_and_its_off_cancels_that_on) {
  begin("SB 1;MG \"after\";EN\n#TCPERR;MG \"lost\";CB 1;RE");
  world.capacity = 0;
  run(3);
  world.news = RIO_DEVICE_LOST;
  run(3);
  cr_expect_str_eq(rig_printed(r), "lost\r\n");
  world.capacity = -1;
  cr_expect_eq(run(3), RIO_ENDED);
  cr_expect_str_eq(rig_printed(r), "lost\r\nafter\r\n");
  cr_expect_str_eq(plant_writes(&world), "DO1=0\n");
}

Test(resume, the_host_is_declined_and_does_not_jump_the_queue) {
  begin("SB 1;EN");
  world.capacity = 0;
  run(2);
  world.capacity = -1;
  cr_expect_eq(rio_set_io(r->vm, RIO_DO, 2, RIO_NUM_ONE), RIO_BUSY);
  cr_expect_eq(rig_value(r, "@OUT[2]"), 0);
  run(1);
  cr_expect_eq(rio_set_io(r->vm, RIO_DO, 2, RIO_NUM_ONE), RIO_OK);
  cr_expect_str_eq(plant_writes(&world), "DO1=1\nDO2=1\n");
}

Test(resume, a_writer_that_is_restarted_for_ever_leaves_the_latest_word) {
  begin("n=0\n#A;n=n+1;XQ #W,1;WT 1;HX 1;JP #A,n<2001\nEN\n#W;OB 1,n&1;EN");
  world.capacity = 0;
  run(3000);
  world.capacity = -1;
  cr_expect_eq(run(2), RIO_ENDED);
  cr_expect_eq(world.outputs, 2);
}

/* ---- A slow peer ----------------------------------------------------------------------------- */

Test(resume, an_answer_lands_in_the_element_that_was_meant) {
  begin(OPEN "DM a[2];a[0]=9;a[1]=9;i=1;XQ #B,1\na[i]=@IN[1000+i]\nMG a[0],a[1];EN\n"
             "#B;WT 3;i=0;EN");
  world.is_silent = true;
  run(5);
  world.is_silent = false;
  run(5);
  cr_expect_str_eq(rig_printed(r), " 9.0000 1.0000\r\n");
}

Test(resume, each_point_gets_its_own_answer) {
  begin(OPEN "p=1001;XQ #B,1\nMG @IN[p],@IN[1002],p\nEN\n#B;WT 2;p=2;x=(p+5)*(p+7);EN");
  world.is_silent = true;
  run(5);
  world.is_silent = false;
  run(5);
  cr_expect_str_eq(rig_printed(r), " 1.0000 0.0000 1001.0000\r\n");
}

Test(resume, a_write_goes_out_once_though_cmderr_breaks_in) {
  begin(OPEN "XQ #B,1\nSB 1003\nMG \"done\";EN\n#B;WT 3;x=1/0;EN\n#CMDERR;MG \"error\";EN 1");
  world.is_silent = true;
  run(10);
  cr_expect_str_eq(rig_printed(r), "error\r\n");
  world.is_silent = false;
  run(5);
  cr_expect_str_eq(rig_printed(r), "error\r\ndone\r\n");
  cr_expect_str_eq(plant_writes(&world), "coil3=1\n");
}

Test(resume, cmderr_may_use_the_peer_that_the_statement_beneath_it_waits_for) {
  begin(OPEN "XQ #B,1;k=10\nMG k*2+@IN[1001]+k\nEN\n#B;WT 3;x=1/0;EN\n"
             "#CMDERR;k=0;MG k+5*@IN[1003];EN");
  world.is_silent = true;
  run(10);
  world.is_silent = false;
  run(10);
  cr_expect_str_eq(rig_printed(r), " 5.0000\r\n 31.0000\r\n");
}

static int count_calls(void *user, rio_vm *vm, const rio_num *arguments, int count,
                       rio_num *result) {
  (void)vm, (void)arguments, (void)count;
  *(int *)user += 1;
  *result = RIO_NUM(*(int *)user);
  return 0;
}

Test(resume, a_hosts_function_is_called_once) {
  int calls = 0;
  begin(NULL);
  rio_define_function(r->vm, "NEXT", count_calls, &calls);
  start(OPEN "MG @NEXT[0],@IN[1001],@IN[1002],@NEXT[0]\nEN");
  run(10);
  cr_expect_str_eq(rig_printed(r), " 1.0000 1.0000 0.0000 2.0000\r\n");
  cr_expect_eq(rio_command(r->vm, "MG @NEXT[0],@IN[1001],@IN[1003]"), RIO_BUSY);
  run(10);
  cr_expect_str_eq(rio_reply(r->vm, NULL), " 3.0000 1.0000 1.0000\r\n:");
  cr_expect_eq(calls, 3);
}

Test(resume, a_statement_is_charged_once) {
  begin(OPEN "x=@IN[1001]+@IN[1003]+@IN[1005]\nEN");
  run(20);
  cr_expect_eq(rig_value(r, "x"), 3);
  cr_expect_eq(rio_inspect(r->vm)->commands, 3);
}

Test(resume, a_terminal_command_outlasts_a_load_that_moves_every_name) {
  begin(OPEN "a=3;b=4;EN");
  run(3);
  world.is_silent = true;
  cr_expect_eq(rio_command(r->vm, "c=a*10+@IN[1001]+b"), RIO_BUSY);
  run(2);
  start("z=77;y=88;b=100;a=200;EN");
  run(2);
  world.is_silent = false;
  run(3);
  cr_expect_str_eq(rio_reply(r->vm, NULL), ":");
  cr_expect(rig_value(r, "c") == 35 && rig_value(r, "z") == 77 && rig_value(r, "y") == 88);
}

Test(resume, an_answer_for_a_halted_statement_goes_to_no_other) {
  begin(OPEN "x=@IN[1001];EN\n#B;y=@IN[1002];EN");
  world.is_silent = true;
  run(3);
  rio_halt(r->vm, 0);
  rio_start(r->vm, "B", 0);
  run(3);
  world.is_silent = false;
  run(5);
  rio_num x;
  cr_expect(rig_value(r, "y") == 0 && rio_get_variable(r->vm, "x", &x) == RIO_NOT_FOUND);
}

/* ---- Stale inputs ---------------------------------------------------------------------------- */

static int go_stale(void *user, rio_vm *vm, const rio_num *arguments, int count, rio_num *result) {
  (void)arguments, (void)count;
  *(int *)user += 1;
  world.stale = 1 << 1;
  *result = RIO_NUM(10);
  return rio_set_io(vm, RIO_DI, 1, RIO_STALE) == RIO_OK ? 0 : 1;
}

Test(resume, an_input_that_goes_stale_in_mid_statement_is_waited_for) {
  int calls = 0;
  begin(NULL);
  rio_define_function(r->vm, "F", go_stale, &calls);
  /* The loop's later rounds are in the fast path. */
  start("n=0\n#A;MG @F[0]+@IN[1];n=n+1;JP #A,n<3\nEN");
  for (int round = 1; round <= 3; round++) {
    run(5);
    cr_expect(calls == round && rio_thread_at(r->vm, 0)->wait == RIO_WAIT_DEVICE);
    world.stale = 0;
  }
  run(1);
  cr_expect_str_eq(rig_printed(r), " 11.0000\r\n 11.0000\r\n 11.0000\r\n");
}

Test(resume, a_loops_error_waits_for_stale_feedback) {
  begin_on(NULL, "AF 0;PS 2;AI -5\nMG _TEA;EN");
  run(1);
  rio_set_io(r->vm, RIO_AI, 0, RIO_STALE);
  rio_set_io(r->vm, RIO_DI, 5, 0);
  cr_expect_eq(rio_command(r->vm, "TE A"), RIO_BUSY);
  run(5);
  cr_expect_str_eq(rig_printed(r), "");
  rio_set_io(r->vm, RIO_AI, 0, RIO_NUM(5));
  run(1);
  cr_expect_str_eq(rig_printed(r), " -3.0000\r\n");
  cr_expect_str_eq(rio_reply(r->vm, NULL), " -3.0000\r\n:");
}
