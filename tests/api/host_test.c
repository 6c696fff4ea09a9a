/* What <riovm.h> promises a host. */
#include "tests/support/rig.h"

static void write_to(void *user, const char *bytes, size_t length) {
  fwrite(bytes, 1, length, user);
}

Test(host, bad_configurations_are_refused) {
  rio_vm *vm = (rio_vm *)&vm;
  rio_config config = RIO_CONFIG_INIT;
  config.model = "RIO-99999";
  cr_expect(rio_new(&config, &vm) == RIO_NOT_FOUND && !vm);
  config = (rio_config)RIO_CONFIG_INIT;
  config.command_time = 0;
  cr_expect_eq(rio_new(&config, &vm), RIO_INVALID);
  cr_expect_eq(rio_new(&(rio_config){0}, &vm), RIO_INVALID);
  config = (rio_config)RIO_CONFIG_INIT;
  config.memory_limit = 20000;
  cr_expect_eq(rio_new(&config, &vm), RIO_NO_MEMORY);
  cr_expect_eq(rio_free(NULL), RIO_OK);
}

Test(host, a_shorter_struct_from_an_older_header_gets_the_defaults) {
  rio_config config;
  rio_vm *vm;
  memset(&config, 0xFF, sizeof config);
  config.size = offsetof(rio_config, command_time);
  config.model = "rio-47100";
  cr_assert_eq(rio_new(&config, &vm), RIO_OK);
  cr_expect_str_eq(rio_inspect(vm)->model->name, "RIO-47100");
  rio_free(vm);
}

Test(host, a_size_that_cuts_a_field_in_two_is_refused) {
  rio_config config = RIO_CONFIG_INIT;
  rio_vm *vm;
  config.model = "RIO-47100";
  for (size_t cut = 1; cut < sizeof config.model; cut++) {
    config.size = offsetof(rio_config, model) + cut;
    cr_expect_eq(rio_new(&config, &vm), RIO_INVALID);
  }
  rio_backend backend = {.size = offsetof(rio_backend, write) + 1};
  config = (rio_config)RIO_CONFIG_INIT;
  config.backend = &backend;
  cr_expect_eq(rio_new(&config, &vm), RIO_INVALID);

  rig *r = rig_new(NULL, NULL);
  rio_source source = RIO_SOURCE_INIT("a.dmc", "EN", 2);
  source.size = offsetof(rio_source, bytes) + 1;
  cr_expect_eq(rio_load(r->vm, &source), RIO_INVALID);
  rio_source_decode(&source, write_to, r->printed);
  cr_expect_str_eq(rig_printed(r), "");
  rio_peer peer = {.size = offsetof(rio_peer, port) + 1, .protocol = RIO_TCP};
  cr_expect_eq(rio_port_accept(r->vm, &peer, &(int){0}), RIO_INVALID);
  rig_free(r);
}

Test(host, a_newer_struct_is_refused_only_if_it_asks_for_something_new) {
  struct {
    rio_config config;
    int64_t later;
  } newer = {RIO_CONFIG_INIT, 1};
  rio_vm *vm;
  newer.config.size = sizeof newer;
  cr_expect_eq(rio_new(&newer.config, &vm), RIO_INVALID);
  newer.later = 0;
  cr_expect_eq(rio_new(&newer.config, &vm), RIO_OK);
  rio_free(vm);
}

static rio_status count_write(void *self, rio_io kind, int index, rio_num value) {
  (void)kind, (void)index, (void)value;
  *(int *)self += 1;
  return RIO_OK;
}

Test(host, its_tables_need_not_outlast_the_call) {
  int writes = 0;
  rio_backend *backend = malloc(sizeof *backend);
  *backend = (rio_backend){.size = sizeof *backend, .write = count_write};
  rio_config config = RIO_CONFIG_INIT;
  config.backend = backend;
  config.backend_self = &writes;
  rig *r = rig_new(&config, "SB 1;EN");
  free(backend);
  rio_run_for(r->vm, RIO_SECOND);
  cr_expect_eq(writes, 1);
  rig_free(r);
}

static void note_name(void *user, const char *name, rio_num value) {
  (void)value;
  char *last = user;
  cr_assert_lt(strcmp(last, name), 0, "%s came after %s", name, last);
  strcpy(last, name); // NOLINT(*strcpy): a name has eight characters at most
}

Test(host, many_names_are_told_in_order) {
  rig *r = rig_for("host", NULL);
  char name[16];
  for (int i = 0; i < 16000; i++) {
    snprintf(name, sizeof name, "v%d", i * 7919 % 16000);
    cr_assert_eq(rio_set_variable(r->vm, name, 0), RIO_OK);
  }
  name[0] = '\0';
  rio_each_symbol(r->vm, RIO_VARIABLE, note_name, name);
  cr_expect_str_eq(name, "v9999");
  rig_free(r);
}

Test(host, a_bad_entry_fails_its_own_program_and_no_later_one) {
  rig *r = rig_new(NULL, "IN x\nEN");
  rio_run_for(r->vm, RIO_MILLISECOND);
  rio_port_receive(r->vm, RIO_PORT_SERIAL, "abc\r", 4, NULL);
  cr_expect_eq(rio_run_for(r->vm, RIO_MILLISECOND), RIO_FAILED);
  cr_expect_eq(rio_last_error(r->vm)->code, 83);

  rio_start(r->vm, NULL, 0);
  rio_run_for(r->vm, RIO_MILLISECOND);
  rio_port_receive(r->vm, RIO_PORT_SERIAL, "abc\r", 4, NULL);
  rig_load(r, "MG 1\nEN");
  rio_start(r->vm, NULL, 0);
  cr_expect_eq(rio_run_for(r->vm, RIO_MILLISECOND), RIO_ENDED);
  cr_expect_str_eq(rig_printed(r), " 1.0000\r\n");
  rig_free(r);
}

Test(host, a_run_with_no_end_waits_for_an_encoders_fault_to_be_seen) {
  rig *r = rig_for("RIO-47142-SSI", "SE 0,1,25,13,2<13>1\nAI -1\nEN\n#SERERR;MG \"fault\";HX");
  rio_run_for(r->vm, 100 * RIO_MILLISECOND);
  rio_set_io(r->vm, RIO_ENCODER_FAULT, 0, RIO_NUM_ONE);
  cr_expect_eq(rio_run_until(r->vm, RIO_FOREVER, 100000), RIO_ENDED);
  cr_expect_str_eq(rig_printed(r), "fault\r\n");
  rig_free(r);
}

Test(host, a_semicolon_inside_an_overlong_string_runs_nothing) {
  rig *r = rig_new(NULL, NULL);
  char line[400];
  for (int width = 80; width <= 300; width += 220) {
    snprintf(line, sizeof line, "MG %0*d,\"a;SB 1;b\"", width, 1);
    cr_expect_eq(rio_command(r->vm, line), RIO_REFUSED);
    cr_expect_str_eq(rio_reply(r->vm, NULL), "?");
  }
  cr_expect_eq(rig_value(r, "_OP0"), 0);
  rig_free(r);
}

Test(host, variables_and_arrays_go_both_ways) {
  rig *r = rig_new(NULL, "DM a[3];AI -1;a[2]=a[0]+a[1]*gain;EN");
  rio_num values[3] = {RIO_NUM(1), RIO_NUM(2)}, value;
  cr_expect_eq(rio_get_variable(r->vm, "gain", &value), RIO_NOT_FOUND);
  cr_expect_eq(rio_set_array(r->vm, "a", 0, 2, values), RIO_NOT_FOUND);
  cr_expect_eq(rio_run_until(r->vm, RIO_FOREVER, 0), RIO_STUCK);
  cr_expect_eq(rio_thread_at(r->vm, 0)->need_low, 2);
  cr_expect_eq(rio_set_variable(r->vm, "gain", RIO_NUM_ONE / 2), RIO_OK);
  cr_expect_eq(rio_set_variable(r->vm, "TIME", 0), RIO_INVALID);
  cr_expect_eq(rio_set_variable(r->vm, "9lives", 0), RIO_INVALID);
  cr_expect_eq(rio_set_array(r->vm, "a", 2, 2, values), RIO_INVALID);
  cr_expect_eq(rio_set_array(r->vm, "a", 0, 2, values), RIO_OK);
  cr_expect_eq(rio_set_io(r->vm, RIO_DI, 16, 0), RIO_NOT_FOUND);
  cr_expect_eq(rio_set_io(r->vm, RIO_AO, 0, RIO_NUM(11)), RIO_REFUSED);
  cr_expect_eq(rio_set_io(r->vm, RIO_DI, 1, 0), RIO_OK);
  cr_expect_eq(rio_run_until(r->vm, RIO_FOREVER, 0), RIO_ENDED);
  cr_expect_eq(rio_get_array(r->vm, "a", 0, 3, values), RIO_OK);
  cr_expect_eq(values[2], RIO_NUM(3) / 2);
  rig_free(r);
}

Test(host, a_refused_load_leaves_the_old_program_running) {
  rig *r = rig_new(NULL, "WT 10;MG \"old\";EN");
  rio_run_for(r->vm, RIO_MILLISECOND);
  cr_expect_eq(rig_load(r, "#A\n#A\n"), RIO_REFUSED);
  const rio_diagnostic *error = rio_last_error(r->vm);
  cr_expect(error->code == 61 && error->place.line == 2);
  cr_expect_str_eq(error->place.file, "test.dmc");
  rio_run_for(r->vm, RIO_SECOND);
  cr_expect_str_eq(rig_printed(r), "old\r\n");
  rig_free(r);
}

Test(host, a_run_time_error_has_its_name_its_thread_and_its_callers) {
  rig *r = rig_new(NULL, "XQ #B,2;EN\nREM dropped\n#B;JS #C;EN\n#C\n  x=1;y=x+nope*2\nEN");
  cr_expect_eq(rio_run_until(r->vm, RIO_FOREVER, 0), RIO_FAILED);
  const rio_diagnostic *error = rio_last_error(r->vm);
  cr_expect(error->code == 9 && error->thread == 2 && !error->handled);
  cr_expect(error->place.line == 5 && error->place.program_line == 3);
  cr_expect(error->place.column == 11 && error->place.length == 4);
  cr_expect(error->caller_count == 1 && error->callers[0].line == 3 &&
            error->callers[0].column == 4);
  rig_free(r);
}

Test(host, an_overflow_is_told_once_a_line) {
  rig *r = rig_new(NULL, "x=2147483647;n=0\n#A;y=x+1;z=x*x;n=n+1;JP #A,n<9\ny=x+x\nEN");
  rio_run_for(r->vm, RIO_SECOND);
  int count = 0;
  for (const char *at = rig_log(r); (at = strstr(at, "wrapped")); at++) count++;
  cr_expect_eq(count, 2);
  cr_expect_eq(rig_value(r, "y"), -2);
  rig_free(r);
}

static void try_everything(rig *r, const rio_event *event) {
  if (event->kind != RIO_EVENT_MESSAGE) return;
  cr_expect_eq(rio_command(r->vm, "HX"), RIO_IN_CALLBACK);
  cr_expect_eq(rio_run_for(r->vm, 1), RIO_IN_CALLBACK);
  cr_expect_eq(rig_load(r, "EN"), RIO_IN_CALLBACK);
  cr_expect_eq(rio_halt(r->vm, 0), RIO_IN_CALLBACK);
  cr_expect_eq(rio_free(r->vm), RIO_IN_CALLBACK);
  cr_expect_eq(rio_power_cycle(r->vm), RIO_IN_CALLBACK);
  cr_expect_eq(rig_value(r, "n"), r->count);
  /* So many new names move the slots from under the running program. */
  for (int i = 0; i < 20; i++) {
    char name[16];
    snprintf(name, sizeof name, "v%d_%d", r->count, i);
    cr_expect_eq(rio_set_variable(r->vm, name, 0), RIO_OK);
  }
  if (++r->count == 9) rio_set_io(r->vm, RIO_DI, 0, 0);
}

Test(host, a_callback_may_read_and_write_and_nothing_else) {
  rig *r = rig_new(NULL, "n=0;i=0\n#A;MG;n=n+1;JP #A,@IN[i]\nEN");
  r->also = try_everything;
  cr_expect_eq(rio_run_for(r->vm, RIO_SECOND), RIO_ENDED);
  cr_expect_eq(rig_value(r, "n"), 9);
  rig_free(r);
}

static int add_up(void *user, rio_vm *vm, const rio_num *arguments, int count, rio_num *result) {
  (void)vm;
  for (int i = 0; i < count; i++) *result = *(rio_num *)user += arguments[i];
  return arguments[0] < 0 ? 6 : 0;
}

static void count_finding(void *user, const rio_diagnostic *finding) {
  *(int *)user += finding->severity == RIO_ERROR;
}

Test(host, its_own_st_takes_the_place_of_a_rios) {
  rig *r = rig_new(NULL, NULL);
  rio_num total = 0;
  cr_expect_eq(rio_define_command(r->vm, "ST", 1, 1, add_up, &total), RIO_OK);
  cr_expect_eq(rio_define_command(r->vm, "ST", 1, 1, add_up, &total), RIO_INVALID);
  cr_expect_eq(rio_command(r->vm, "ST 3"), RIO_OK);
  cr_expect_eq(total, RIO_NUM(3));
  rig_free(r);
}

Test(host, ik_ends_a_connection_to_a_port_that_it_shuts) {
  rig *r = rig_new(NULL, NULL);
  rio_peer peer = {.size = sizeof peer, .protocol = RIO_TCP, .address = 0x7F000001, .port = 5000};
  int handle;
  rio_command(r->vm, "IK 0");
  for (peer.local_port = 999; peer.local_port <= 1000; peer.local_port++)
    cr_assert_eq(rio_port_accept(r->vm, &peer, &handle), RIO_OK);
  rio_command(r->vm, "IK 1");
  cr_expect_eq(rig_value(r, "(_IHA2=0)&(_IHB2=2)"), 1);
  rig_free(r);
}

Test(host, its_commands_and_functions_are_run_and_checked) {
  const char *program = "ZZ 1,2;x=@SUM[4]*2;ZZ -1;EN";
  rio_source source = RIO_SOURCE_INIT("test.dmc", program, strlen(program));
  rig *r = rig_new(NULL, NULL);
  rio_num total = 0;
  int errors = 0;
  cr_expect_eq(rio_check(r->vm, &source, count_finding, &errors, NULL), RIO_REFUSED);
  cr_expect_eq(errors, 3);
  cr_expect_eq(rio_define_command(r->vm, "SB", 0, 1, add_up, &total), RIO_INVALID);
  cr_expect_eq(rio_define_command(r->vm, "ZZ", 1, 9, add_up, &total), RIO_INVALID);
  cr_expect_eq(rio_define_function(r->vm, "SIN", add_up, &total), RIO_INVALID);
  cr_expect_eq(rio_define_command(r->vm, "ZZ", 1, 2, add_up, &total), RIO_OK);
  cr_expect_eq(rio_define_function(r->vm, "SUM", add_up, &total), RIO_OK);
  cr_expect_eq(rio_check(r->vm, &source, NULL, NULL, NULL), RIO_OK);
  cr_expect_eq(rio_check_command(r->vm, "ZZ 1,2,3", NULL, NULL), RIO_REFUSED);
  rio_load(r->vm, &source);
  rio_start(r->vm, NULL, 0);
  cr_expect_eq(rio_run_for(r->vm, RIO_SECOND), RIO_FAILED);
  cr_expect_eq(rio_last_error(r->vm)->code, 6);
  cr_expect_eq(rig_value(r, "x"), 14);
  rig_free(r);
}

Test(host, a_breakpoint_stops_the_clock_before_its_line_each_time) {
  rig *r = rig_new(NULL, "n=0\n#A\nn=n+1\nJP #A,n<3\nEN");
  cr_expect_eq(rio_set_breakpoint(r->vm, 5, true), RIO_NOT_FOUND);
  rio_set_breakpoint(r->vm, 2, true);
  for (int n = 0; n < 2; n++) {
    cr_expect_eq(rio_run_for(r->vm, RIO_SECOND), RIO_PAUSED);
    cr_expect_eq(rig_value(r, "n"), n);
    cr_expect_eq(rio_now(r->vm), (1 + 2 * n) * 40 * RIO_MICROSECOND);
    cr_expect(rio_inspect(r->vm)->next_thread == 0 && rio_thread_at(r->vm, 0)->place.line == 3);
  }
  rio_set_breakpoint(r->vm, 2, false);
  cr_expect_eq(rio_run_for(r->vm, RIO_SECOND), RIO_ENDED);
  rig_free(r);
}

static void show_step(void *user, const rio_step *step) {
  if (*step->operation)
    fprintf(user, "%.*s=%g ", (int)step->length, step->text, rio_num_to_double(step->result));
}

Test(host, an_expression_is_explained_from_the_left_and_changes_nothing) {
  rig *r = rig_new(NULL, NULL);
  rio_num value;
  cr_expect_eq(rio_explain(r->vm, "1+2*@ABS[-3]", show_step, r->printed), RIO_OK);
  cr_expect_str_eq(rig_printed(r), "1+2=3 @ABS[-3]=3 1+2*@ABS[-3]=9 ");
  cr_expect_eq(rio_evaluate(r->vm, "1+(2/0)", &value), RIO_REFUSED);
  cr_expect(rio_last_error(r->vm)->code == 6 && rio_last_error(r->vm)->place.column == 3);
  cr_expect_eq(rig_value(r, "_TC"), 0);
  rig_free(r);
}

Test(host, bytecode_is_shown_under_its_line) {
  rig *r = rig_new(NULL, "#A\ny=x-y*0.5+y;JP #A,y<@AN[1]\nMG \"y\",y{F2.1};sb1");
  rio_disassemble(r->vm, 1, -1, write_to, r->printed);
  cr_expect_str_eq(rig_printed(r), "001 y=x-y*0.5+y;JP #A,y<@AN[1]\n"
                                   "    0001  SUB        x, y -> %0\n"
                                   "    0002  MUL        %0, 0.5 -> %0\n"
                                   "    0003  ADD        %0, y -> y\n"
                                   "    0004  JLT        y, @AN[1] -> 0001\n"
                                   "002 MG \"y\",y{F2.1};sb1\n"
                                   "    0005  COMMAND    MG\n"
                                   "    0006  ARGUMENT   0: \"y\"\n"
                                   "    0007  ARGUMENT   1: y\n"
                                   "    0008  ARGUMENT   2: {F2.1}\n"
                                   "    0009  RAISE      1: `sb1` is not a command\n");
  rig_free(r);
}

Test(host, help_has_a_page_for_every_topic_with_the_models_ranges) {
  rig *r = rig_for("RIO-47300", NULL);
  for (size_t i = 0; rio_help_at(i); i++)
    cr_expect_eq(rio_help_write(r->vm, rio_help_at(i)->name, write_to, r->log), RIO_OK, "%s",
                 rio_help_at(i)->name);
  cr_expect_eq(rio_help_write(r->vm, "Q9", write_to, r->log), RIO_NOT_FOUND);
  rio_help_write(r->vm, "SB", write_to, r->printed);
  cr_expect(strstr(rig_printed(r), "0 to 23"));
  rig_free(r);
}
