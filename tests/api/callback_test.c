/* Every function of <riovm.h> that takes a controller, called from every callback. The header says
 * which may be: [reads] from all but the allocator, [writes] from some, and the rest from none. */
#include "tests/support/rig.h"

#include "core/compiler.h"

typedef enum right { NOTHING, READS, WRITES, EVERYTHING } right;

static rio_vm *vm;
static rio_snapshot *kept;
static right granted;
static int visits;
static const char *callback_name; /* the one under test, which alone makes the calls */
static bool is_inside;

/* ---- The functions --------------------------------------------------------------------------- */

static void count_piece(void *user, const char *bytes, size_t length) {
  (void)bytes, (void)length;
  *(int *)user += 1;
}

static void count_symbol(void *user, const char *name, rio_num value) {
  (void)name, (void)value;
  *(int *)user += 1;
}

static void ignore_step(void *user, const rio_step *step) { (void)user, (void)step; }

static int ignore_call(void *user, rio_vm *from, const rio_num *arguments, int count,
                       rio_num *result) {
  (void)user, (void)from, (void)arguments, (void)count, (void)result;
  return 0;
}

static void expect_status(const char *function, rio_status status, right needed) {
  cr_assert_eq(status == RIO_IN_CALLBACK, granted < needed, "%s from %s gave: %s", function,
               callback_name, rio_status_text(status));
}

#define NEEDS(needed, call) expect_status(#call, call, needed)

/* One with no status gives nothing, or does nothing. */
#define ANSWERS(call) expect_status(#call, (call) ? RIO_OK : RIO_IN_CALLBACK, READS)

static void call_the_readers(void) {
  rio_num value;
  int count = 0;
  NEEDS(READS, rio_help_write(vm, "SB", count_piece, &count));
  NEEDS(READS, rio_evaluate(vm, "nothere", &value));
  NEEDS(READS, rio_explain(vm, "1+t[0]", ignore_step, NULL));
  NEEDS(READS, rio_get_variable(vm, "n", &value));
  NEEDS(READS, rio_get_array(vm, "t", 0, 1, &value));
  NEEDS(READS, rio_get_io(vm, RIO_DO, 1, &value));
  ANSWERS(rio_inspect(vm));
  ANSWERS(rio_thread_at(vm, 0));
  bool has_program = rio_line_at(vm, 0) != NULL;
  count = 0;
  rio_disassemble(vm, 0, 1, count_piece, &count);
  cr_assert_eq(count > 0, has_program);
  count = 0;
  rio_each_symbol(vm, RIO_LABEL, count_symbol, &count);
  cr_assert_eq(count > 0, has_program);
  rio_monitor_value(vm, 0);
  rio_last_error(vm);
  rio_reply(vm, NULL);
  rio_port_peer(vm, 0);
  rio_axis_at(vm, 0);
  rio_mechanism_of(vm, 0);
  cr_assert_geq(rio_next_event(vm), rio_now(vm));
}

static void call_the_writers(void) {
  char name[16];
  /* A new name each time, so that the slots move. */
  snprintf(name, sizeof name, "v%d", visits % 150);
  NEEDS(WRITES, rio_set_variable(vm, name, 0));
  NEEDS(WRITES, rio_set_array(vm, "t", 1, 1, &(rio_num){0}));
  NEEDS(WRITES, rio_set_io(vm, RIO_DI, 7, RIO_NUM(visits % 2)));
  NEEDS(WRITES, rio_set_io(vm, RIO_DO, 7, RIO_NUM(visits % 2)));
  if (visits < 50) rio_pause(vm);
}

static void ignore_statement(void *user, const rio_parsed *parsed) { (void)user, (void)parsed; }

static bool confirm_nothing(void *user, const rio_counterexample *story) {
  (void)user, (void)story;
  return false;
}

static void call_the_rest(void) {
  const rio_question question = {sizeof question, .fastest = 1, .slowest = RIO_SECOND,
                                 .confirm = confirm_nothing};
  rio_source source = RIO_SOURCE_INIT("b.dmc", "EN", 2);
  rio_peer peer = {sizeof peer, RIO_TCP, 0x7F000001, 5000, 23, false};
  rio_snapshot *snapshot;
  int count = 0;
  NEEDS(EVERYTHING, rio_free(vm));
  NEEDS(EVERYTHING, rio_power_cycle(vm));
  NEEDS(EVERYTHING, rio_load(vm, &source));
  NEEDS(EVERYTHING, rio_check(vm, &source, NULL, NULL, NULL));
  NEEDS(EVERYTHING, rio_check_command(vm, "SB 1", NULL, NULL));
  NEEDS(EVERYTHING, rio_pack(vm, &source, 0, count_piece, &count));
  NEEDS(EVERYTHING, rio_parse(vm, &source, ignore_statement, NULL));
  NEEDS(EVERYTHING, rio_start(vm, NULL, 1));
  NEEDS(EVERYTHING, rio_halt(vm, -1));
  NEEDS(EVERYTHING, rio_run_until(vm, 0, 1));
  NEEDS(EVERYTHING, rio_run_for(vm, 1));
  NEEDS(EVERYTHING, rio_command(vm, "RS"));
  NEEDS(EVERYTHING, rio_set_breakpoint(vm, 0, true));
  NEEDS(EVERYTHING, rio_watch(vm, 0));
  NEEDS(EVERYTHING, rio_monitor_add(vm, "n", &count));
  NEEDS(EVERYTHING, rio_monitor_remove(vm, 0));
  NEEDS(EVERYTHING, rio_define_command(vm, "ZY", 0, 0, ignore_call, NULL));
  NEEDS(EVERYTHING, rio_define_function(vm, "ZY", ignore_call, NULL));
  NEEDS(EVERYTHING, rio_port_accept(vm, &peer, &count));
  NEEDS(EVERYTHING, rio_port_receive(vm, RIO_PORT_SERIAL, "RS\r", 3, NULL));
  NEEDS(EVERYTHING, rio_port_notify(vm, 0, RIO_PORT_LOST));
  NEEDS(EVERYTHING, rio_save(vm, &snapshot));
  NEEDS(EVERYTHING, rio_save_with_handles(vm, &snapshot));
  NEEDS(EVERYTHING, rio_restore(vm, kept));
  NEEDS(EVERYTHING, rio_hash(vm, &(uint64_t){0}));
  NEEDS(EVERYTHING, rio_set_command_time(vm, RIO_MILLISECOND));
  NEEDS(EVERYTHING, rio_split_lines(vm, true));
  NEEDS(EVERYTHING, rio_delay_thread(vm, 0, 1));
  NEEDS(EVERYTHING, rio_prove(vm, &question, &(const rio_proof *){NULL}));
  NEEDS(EVERYTHING, rio_set_abort(vm, false));
  NEEDS(EVERYTHING, rio_set_mechanism(vm, 0, NULL, NULL, 0));
}

static void visit(const char *name) {
  if (!callback_name || strcmp(name, callback_name) != 0 || is_inside) return;
  is_inside = true;
  visits++;
  call_the_readers();
  call_the_writers();
  call_the_rest();
  is_inside = false;
}

/* ---- The callbacks --------------------------------------------------------------------------- */

static void *allocate(void *user, void *block, size_t old_size, size_t new_size) {
  (void)user;
  bool is_the_controller = (uintptr_t)vm - (uintptr_t)block < old_size;
  void *moved = new_size > 0 ? realloc(block, new_size) : NULL;
  if (new_size == 0) free(block);
  if (!is_the_controller) visit("allocate");
  return moved;
}

static const char *event_name = "event";

static void on_event(void *user, rio_vm *from, const rio_event *event) {
  (void)user, (void)from, (void)event;
  visit(event_name);
}

static bool has(void *self, rio_io kind, int index) {
  (void)self, (void)kind;
  if (index == 0) visit("has");
  return true;
}

static rio_status scan(void *self, rio_vm *from) {
  (void)self, (void)from;
  visit("scan");
  return RIO_OK;
}

/* It is busy every other time, so that the backlog calls it too. */
static rio_status write_output(void *self, rio_io kind, int index, rio_num value) {
  static int count;
  (void)self, (void)kind, (void)index, (void)value;
  visit("write");
  if (!is_inside) count++;
  return count % 2 ? RIO_BUSY : RIO_OK;
}

static rio_status load_flash(void *self, const void **bytes, size_t *length) {
  (void)self;
  visit("load");
  *bytes = NULL;
  *length = 0;
  return RIO_OK;
}

static rio_status save_flash(void *self, const void *bytes, size_t length) {
  (void)self, (void)bytes, (void)length;
  visit("save");
  return RIO_OK;
}

static void send_bytes(void *self, int handle, const void *bytes, size_t length) {
  (void)self, (void)handle, (void)bytes, (void)length;
  visit("send");
}

static void connect_to(void *self, int handle, const rio_peer *peer) {
  (void)self, (void)handle, (void)peer;
  visit("connect");
}

static void close_handle(void *self, int handle) {
  (void)self, (void)handle;
  visit("close");
}

static void swap_handles(void *self, int first, int second) {
  (void)self, (void)first, (void)second;
  visit("swap");
}

static int host_function(void *user, rio_vm *from, const rio_num *arguments, int count,
                         rio_num *result) {
  (void)from, (void)count;
  visit(*(const char **)user);
  *result = arguments[0];
  return 0;
}

static void write_text(void *user, const char *bytes, size_t length) {
  (void)bytes, (void)length;
  visit(user);
}

static void report(void *user, const rio_diagnostic *finding) {
  (void)finding;
  visit(user);
}

static void tell_symbol(void *user, const char *name, rio_num value) {
  (void)name, (void)value;
  visit(user);
}

static void tell_step(void *user, const rio_step *step) {
  (void)step;
  visit(user);
}

static bool read_include(void *user, const char *path, const void **bytes, size_t *length) {
  (void)user, (void)path;
  visit("read");
  *bytes = "#sub;EN\n";
  *length = strlen(*bytes);
  return true;
}

/* ---- A session that reaches them all --------------------------------------------------------- */

static const char PROGRAM[] = "##\n##\n#AUTO;DM t[2];n=0;IHA=127,0,0,1<502>2\n"
                              "#A;n=n+@F[1];ZZ n;OP n;MG n;BV\nJP #A,n<5\n"
                              "HSA=B;IHB=>-3;t[0]=n;x=1/0\n#CMDERR;done=_TC;ZS;EN\n"
                              "##include \"sub.dmc\"\n";

static const char *function_name = "function";

static void make(void) {
  static const rio_backend BACKEND = {sizeof BACKEND, has, scan, write_output};
  static const rio_storage STORAGE = {sizeof STORAGE, load_flash, save_flash};
  static const rio_network NETWORK = {sizeof NETWORK, send_bytes, connect_to, close_handle,
                                      swap_handles};
  static const char *command_name = "command";
  rio_config config = RIO_CONFIG_INIT;
  config.allocate = allocate;
  config.on_event = on_event;
  config.backend = &BACKEND;
  config.storage = &STORAGE;
  config.network = &NETWORK;
  cr_assert_eq(rio_new(&config, &vm), RIO_OK);
  cr_assert_eq(rio_define_function(vm, "F", host_function, &function_name), RIO_OK);
  cr_assert_eq(rio_define_command(vm, "ZZ", 1, 1, host_function, &command_name), RIO_OK);
  cr_assert_eq(rio_save(vm, &kept), RIO_OK);
}

static void load_and_run(void) {
  rio_source source = {sizeof source, "a.dmc", PROGRAM, strlen(PROGRAM), read_include, NULL};
  event_name = "load's event";
  cr_assert_eq(rio_load(vm, &source), RIO_OK);
  event_name = "event";
  cr_assert_eq(rio_watch(vm, RIO_WATCH_LINES | RIO_WATCH_BRANCHES | RIO_WATCH_CHANGES), RIO_OK);
  cr_assert_eq(rio_start(vm, NULL, 0), RIO_OK);
  cr_assert_eq(rio_monitor_add(vm, "t[0]+v1", &(int){0}), RIO_OK);
  rio_status status = RIO_OK;
  for (int i = 0; i < 1000 && status != RIO_ENDED; i++) status = rio_run_for(vm, RIO_MILLISECOND);
  cr_assert_eq(status, RIO_ENDED, "under %s", callback_name);
  rio_num done = 0, rounds = 0;
  rio_get_variable(vm, "done", &done);
  rio_get_array(vm, "t", 0, 1, &rounds);
  cr_assert(done == RIO_NUM(6) && rounds == RIO_NUM(5), "under %s", callback_name);
}

#define NAMED(name) ((char[]){name})

static void examine(void) {
  rio_source mistaken = RIO_SOURCE_INIT("b.dmc", "SB 99\nEN", 8);
  rio_check(vm, &mistaken, report, NAMED("check"), NULL);
  rio_check_command(vm, "SB 99", report, NAMED("check_command"));
  rio_pack(vm, &mistaken, 1, write_text, NAMED("pack"));
  rio_disassemble(vm, 0, -1, write_text, NAMED("disassemble"));
  rio_help_write(vm, "SB", write_text, NAMED("help_write"));
  for (rio_symbol_kind kind = RIO_VARIABLE; kind <= RIO_LABEL; kind++)
    rio_each_symbol(vm, kind, tell_symbol, NAMED("each_symbol"));
  function_name = "evaluate's function";
  cr_assert_eq(rio_explain(vm, "@F[n]+1", tell_step, NAMED("explain")), RIO_OK);
  function_name = "function";
}

Test(callback, each_may_call_what_the_header_says_and_the_program_is_none_the_worse) {
  static const struct {
    const char *name;
    right granted;
  } CALLBACKS[] = {{"allocate", NOTHING},
                   {"event", WRITES},
                   {"has", WRITES},
                   {"scan", WRITES},
                   {"write", WRITES},
                   {"load", WRITES},
                   {"save", WRITES},
                   {"send", WRITES},
                   {"connect", WRITES},
                   {"close", WRITES},
                   {"swap", WRITES},
                   {"function", WRITES},
                   {"command", WRITES},
                   {"read", READS},
                   {"load's event", READS},
                   {"check", READS},
                   {"check_command", READS},
                   {"pack", READS},
                   {"disassemble", READS},
                   {"help_write", READS},
                   {"each_symbol", READS},
                   {"explain", READS},
                   {"evaluate's function", READS}};
  for (size_t i = 0; i < RIO_COUNT(CALLBACKS); i++) {
    make();
    callback_name = CALLBACKS[i].name;
    granted = CALLBACKS[i].granted;
    visits = 0;
    load_and_run();
    examine();
    cr_expect_gt(visits, 0, "%s was never called", callback_name);
    cr_assert_eq(rio_free(vm), RIO_OK);
    callback_name = NULL;
    rio_snapshot_free(kept);
  }
}

static void fail_to_evaluate(rig *r, const rio_event *event) {
  (void)event;
  cr_expect_eq(rio_evaluate(r->vm, "nothere", &(rio_num){0}), RIO_REFUSED);
  cr_expect_eq(rio_set_io(r->vm, RIO_AO, 0, RIO_NUM(99)), RIO_REFUSED);
}

/* DM prints its answer after the second array has failed, and before that error is raised. */
Test(callback, its_own_failure_leaves_the_pending_error_alone) {
  rig *r = rig_new(NULL, "DM ?,a[900],b[900]\nEN");
  r->also = fail_to_evaluate;
  cr_expect_eq(rio_run_for(r->vm, RIO_SECOND), RIO_FAILED);
  cr_expect(rio_last_error(r->vm)->code == 66 && strstr(rio_last_error(r->vm)->message, "`b`"));
  cr_expect_eq(rig_value(r, "_TC"), 66);
  rig_free(r);
}

static int recurse(void *user, rio_vm *from, const rio_num *arguments, int count, rio_num *result) {
  (void)arguments, (void)count;
  *(int *)user += 1;
  return rio_evaluate(from, "@R[0]", result) == RIO_OK ? 0 : 6;
}

Test(callback, a_function_that_evaluates_itself_is_stopped) {
  rig *r = rig_new(NULL, NULL);
  int depth = 0;
  rio_define_function(r->vm, "R", recurse, &depth);
  cr_expect_eq(rio_evaluate(r->vm, "@R[0]", &(rio_num){0}), RIO_REFUSED);
  cr_expect_eq(depth, 8);
  rig_free(r);
}
