/* What <riovm.h> promises of snapshots and hashes. tests/vm/session_test.c has the properties. */
#include "tests/support/plant.h"

#include "core/compiler.h"

static rio_snapshot *save(const rig *r) {
  rio_snapshot *snapshot;
  cr_assert_eq(rio_save(r->vm, &snapshot), RIO_OK);
  return snapshot;
}

static uint64_t hash_of(const rig *r) {
  uint64_t hash;
  cr_assert_eq(rio_hash(r->vm, &hash), RIO_OK);
  return hash;
}

Test(snapshot, the_clock_the_program_and_flash_go_back) {
  rig *r = rig_new(NULL, "n=0;BV\n#A;WT 10;n=n+1;JP #A");
  rio_run_for(r->vm, 35 * RIO_MILLISECOND);
  rio_snapshot *snapshot = save(r);
  rio_run_for(r->vm, RIO_SECOND);
  rio_command(r->vm, "HX;BV;SB 1");
  rig_load(r, "EN");
  size_t told = strlen(rig_log(r));
  cr_assert_eq(rio_restore(r->vm, snapshot), RIO_OK);
  cr_expect_eq(strlen(rig_log(r)), told);
  cr_expect(rio_now(r->vm) == 35 * RIO_MILLISECOND && rig_value(r, "_OP0") == 0);
  rio_run_for(r->vm, 10 * RIO_MILLISECOND);
  cr_expect_eq(rig_value(r, "n"), 4);
  rio_command(r->vm, "RS");
  cr_expect_eq(rig_value(r, "n"), 0);
  cr_expect_gt(rio_snapshot_size(snapshot), 0);
  rio_snapshot_free(snapshot);
  rig_free(r);
}

Test(snapshot, it_suits_only_a_controller_of_the_same_kind) {
  rio_config slower = RIO_CONFIG_INIT;
  slower.command_time *= 2;
  rig *r = rig_new(NULL, "EN"), *others[] = {rig_for("RIO-47100", "EN"), rig_new(&slower, "EN")};
  rio_snapshot *snapshot = save(r);
  for (size_t i = 0; i < RIO_COUNT(others); i++) {
    cr_expect_eq(rio_restore(others[i]->vm, snapshot), RIO_INVALID);
    cr_expect_neq(hash_of(others[i]), hash_of(r));
    rig_free(others[i]);
  }
  cr_expect_eq(rio_restore(r->vm, NULL), RIO_INVALID);
  rio_snapshot_free(snapshot);
  rio_snapshot_free(NULL);
  rig_free(r);
}

Test(snapshot, breakpoints_are_kept_with_their_program) {
  rig *r = rig_new(NULL, "WT 5\nSB 1\nEN");
  rio_snapshot *snapshot = save(r);
  rio_set_breakpoint(r->vm, 1, true);
  rio_restore(r->vm, snapshot);
  cr_expect_eq(rio_run_for(r->vm, RIO_SECOND), RIO_PAUSED);
  rig_load(r, "NO\nNO\nEN");
  rio_set_breakpoint(r->vm, 1, true);
  rio_restore(r->vm, snapshot);
  cr_expect_eq(rio_run_for(r->vm, RIO_SECOND), RIO_ENDED);
  rio_snapshot_free(snapshot);
  rig_free(r);
}

Test(snapshot, a_statement_that_waits_for_an_input_is_saved_with_its_values) {
  rig *r = rig_new(NULL, "k=7;i=1\nMG k*2+@IN[i]+k;EN");
  rio_set_io(r->vm, RIO_DI, 1, RIO_STALE);
  rio_run_for(r->vm, RIO_MILLISECOND);
  rio_snapshot *snapshot = save(r);
  rio_halt(r->vm, -1);
  rio_restore(r->vm, snapshot);
  rio_set_variable(r->vm, "k", 0);
  rio_set_io(r->vm, RIO_DI, 1, RIO_NUM_ONE);
  rio_run_for(r->vm, RIO_MILLISECOND);
  cr_expect_str_eq(rig_printed(r), " 22.0000\r\n");
  rio_snapshot_free(snapshot);
  rig_free(r);
}

Test(snapshot, an_open_request_is_not_saved_and_its_late_answer_goes_nowhere) {
  plant world;
  rio_config config = RIO_CONFIG_INIT;
  plant_attach(&world, &config, PLANT_PEER);
  rig *r = rig_new(&config, "IHA=127,0,0,1<502>2;p=1001;WT 100\nMG @IN[p];EN");
  plant_run(&world, r->vm, 5);
  rio_snapshot *before = save(r), *during;
  world.is_silent = true;
  plant_run(&world, r->vm, 1000);
  cr_expect(rio_save(r->vm, &during) == RIO_BUSY && !during);
  cr_assert_eq(rio_restore(r->vm, before), RIO_OK);
  rio_set_variable(r->vm, "p", RIO_NUM(1002));
  plant_run(&world, r->vm, 200);
  world.is_silent = false;
  cr_expect_eq(plant_run(&world, r->vm, 5), RIO_ENDED);
  cr_expect_str_eq(rig_printed(r), " 0.0000\r\n");
  rio_snapshot_free(before);
  rig_free(r);
  plant_free(&world);
}

Test(snapshot, one_with_the_handles_has_the_open_request_and_its_deadline) {
  plant world;
  rio_config config = RIO_CONFIG_INIT;
  plant_attach(&world, &config, PLANT_PEER);
  world.is_silent = true;
  rig *r = rig_new(&config, "IHA=127,0,0,1<502>2;WT 2\nMG @IN[1001];EN\n#TCPERR;MG TIME;EN");
  plant_run(&world, r->vm, 50);
  rio_snapshot *during;
  cr_assert_eq(rio_save_with_handles(r->vm, &during), RIO_OK);
  rio_run_for(r->vm, RIO_SECOND * 10);
  cr_expect_null(rio_port_peer(r->vm, 0), "the silent peer has been given up");

  rig *other = rig_new(NULL, NULL);
  cr_assert_eq(rio_restore(other->vm, during), RIO_OK);
  cr_assert_not_null(rio_port_peer(other->vm, 0));
  cr_expect_eq(rio_port_peer(other->vm, 0)->port, 502);
  cr_expect_eq(rio_thread_at(other->vm, 0)->wait, RIO_WAIT_DEVICE);
  rio_run_for(other->vm, RIO_SECOND * 10);
  cr_expect_str_not_empty(rig_printed(r));
  cr_expect_str_eq(rig_printed(other), rig_printed(r));
  rio_snapshot_free(during);
  rig_free(other);
  rig_free(r);
  plant_free(&world);
}

Test(snapshot, a_back_end_keeps_its_inputs_and_gets_the_outputs_that_differ) {
  plant world;
  rio_config config = RIO_CONFIG_INIT;
  plant_attach(&world, &config, PLANT_BACKEND);
  rig *r = rig_new(&config, "SB 1;SB 2;WT 10;CB 1;SB 3;WT 1000");
  plant_run(&world, r->vm, 5);
  rio_snapshot *snapshot = save(r);
  plant_run(&world, r->vm, 10);
  rio_set_io(r->vm, RIO_DI, 9, 0);
  cr_assert_eq(rio_restore(r->vm, snapshot), RIO_OK);
  plant_run(&world, r->vm, 1);
  cr_expect_eq(rig_value(r, "@IN[9]"), 0);
  cr_expect_str_eq(plant_writes(&world), "DO1=1\nDO2=1\nDO1=0\nDO3=1\nDO1=1\nDO3=0\n");
  rio_snapshot_free(snapshot);
  rig_free(r);
  plant_free(&world);
}

Test(snapshot, each_thing_that_a_program_could_tell_changes_the_hash) {
  static const char *const CHANGES[] = {"a=2",    "b=1",  "t[1]=1", "DM u[1]", "SB 1",   "AO 1,1",
                                        "AQ 1,1", "IQ 1", "VF 3.1", "xx",      "HX",     "TR 1",
                                        "BK 1",   "BV",   "CI 1",   "KP 2",    "XQ 1,1", "DA a"};
  uint64_t hashes[RIO_COUNT(CHANGES) + 1];
  rig *r = rig_new(NULL, "a=1;DM t[2]\n#A;WT 10;JP #A");
  rio_run_for(r->vm, RIO_MILLISECOND);
  rio_snapshot *snapshot = save(r);
  hashes[0] = hash_of(r);
  for (size_t i = 0; i < RIO_COUNT(CHANGES); i++) {
    rio_command(r->vm, CHANGES[i]);
    hashes[i + 1] = hash_of(r);
    for (size_t j = 0; j <= i; j++) cr_expect_neq(hashes[j], hashes[i + 1], "%s", CHANGES[i]);
    rio_restore(r->vm, snapshot);
    cr_assert_eq(hash_of(r), hashes[0]);
  }
  rio_run_for(r->vm, RIO_MILLISECOND);
  cr_expect_neq(hash_of(r), hashes[0], "the wait has less to go");
  rio_snapshot_free(snapshot);
  rig_free(r);
}

/* A round is WT's 10 ms and two commands of 40 us. */
Test(snapshot, time_counts_in_a_hash_only_if_the_program_reads_it) {
  for (int reads = 0; reads < 2; reads++) {
    rig *r = rig_new(NULL, reads ? "#A;WT 10;JP #A,TIME<9999" : "#A;WT 10;JP #A");
    rio_run_for(r->vm, RIO_MILLISECOND);
    uint64_t first = hash_of(r);
    rio_run_for(r->vm, 10080 * RIO_MICROSECOND);
    cr_expect_eq(hash_of(r) != first, reads);
    rig_free(r);
  }
}
