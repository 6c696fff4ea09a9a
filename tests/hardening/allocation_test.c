/* Fails each allocation in turn, once and then for good. Every call must either succeed or say so,
 * leave the old program whole, work when tried again, and leak nothing. */
#include <criterion/criterion.h>
#include <riovm.h>
#include <stdio.h>
#include <string.h>

#include "core/compiler.h"

typedef struct allocator {
  long countdown; /* the allocation that takes it to 0 fails; negative is never */
  bool lasting, failed;
  size_t held;
} allocator;

static void *allocate(void *user, void *block, size_t old_size, size_t new_size) {
  allocator *a = user;
  if (new_size > 0 && a->countdown >= 0 && (a->failed ? a->lasting : a->countdown-- == 0)) {
    a->failed = true;
    a->countdown = 0;
    return NULL;
  }
  a->held += new_size - old_size;
  if (new_size > 0) return realloc(block, new_size);
  free(block);
  return NULL;
}

static void discard(void *user, const char *bytes, size_t length) {
  (void)user, (void)bytes, (void)length;
}

static void discard_finding(void *user, const rio_diagnostic *finding) {
  rio_diagnostic_write(finding, false, discard, user);
}

static void discard_step(void *user, const rio_step *step) { (void)user, (void)step; }

static bool read_include(void *user, const char *path, const void **bytes, size_t *length) {
  (void)user, (void)path;
  *bytes = "#sub;k=k+1;EN\n";
  *length = strlen(*bytes);
  return true;
}

static rio_source source_of(const char *text) {
  return (rio_source){sizeof(rio_source), "a.dmc", text, strlen(text), read_include, NULL};
}

static const char OLD[] = "#old;answer=kept*t[1];EN\n"
                          "#work;DM u[300];fresh=1;MG \"n\",fresh;BV;EN\n";
static const char NEW[] =
    "##\n##option \"-I lib -D \\n\\:3\"\n#AUTO;DM w[\\n\\];k=0;XQ #two,1\n"
    "#L;JS #sub;'a remark that makes this line too wide\n"
    "IF k<3;MG \"k\",k;JP #L;ENDIF\nEN\n#two;SB 1;EN\n##include \"sub.dmc\"\n";
static const char MISTAKEN[] = "REM riovm: host h\n#AUTO;DM t[2];x=1+h*3\n"
                               "REM riovm: allow range\nSB 99\nsb1;MG _TPA,y;JS #gone\n"
                               "SB ${N};WT 1 'x\n#a;JS #b;JP #a\n#b;JP #a\n#CMDERR;IF x;RE\n";

static allocator *in_use;

static rio_vm *prepared(allocator *a) {
  in_use = a;
  rio_config config = RIO_CONFIG_INIT;
  config.allocate = allocate;
  config.allocator_user = a;
  rio_vm *vm;
  rio_source source = source_of(OLD);
  cr_assert_eq(rio_new(&config, &vm), RIO_OK);
  cr_assert_eq(rio_load(vm, &source), RIO_OK);
  cr_assert_eq(rio_command(vm, "kept=6;DM t[2];t[1]=7;BP;BV"), RIO_OK);
  return vm;
}

static void expect_the_old_program(rio_vm *vm, const char *task) {
  rio_num answer = 0;
  rio_halt(vm, -1);
  cr_assert_eq(rio_start(vm, "old", 0), RIO_OK, "%s", task);
  cr_assert_eq(rio_run_for(vm, RIO_SECOND), RIO_ENDED, "%s", task);
  cr_assert_eq(rio_get_variable(vm, "answer", &answer), RIO_OK, "%s", task);
  cr_assert_eq(answer, RIO_NUM(42), "%s", task);
}

typedef rio_status task_fn(rio_vm *vm, const char *text);

/* A program or a terminal learns of it as the device's own error, so the call is refused. */
static bool tells_of_failure(rio_status status) {
  return status == RIO_NO_MEMORY || status == RIO_REFUSED || status == RIO_FAILED;
}

/* When the old program must be there. A reset loses it, and brings it back from flash. */
enum { AFTER_FAILURE = 1, AFTER_SUCCESS = 2, ALWAYS = AFTER_FAILURE | AFTER_SUCCESS };

/* Returns how many times the task came back with a failure. */
static int sweep(task_fn *task, const char *text, rio_status success, unsigned kept) {
  int failures = 0;
  for (long turn = 0;; turn++) {
    allocator a = {.countdown = -1, .lasting = turn % 2};
    rio_vm *vm = prepared(&a);
    a.countdown = turn / 2;
    rio_status status = task(vm, text);
    a.countdown = -1;
    if (status != success) {
      failures++;
      cr_assert(a.failed && tells_of_failure(status), "%s gave %d in turn %ld", text, status, turn);
      if (kept & AFTER_FAILURE) expect_the_old_program(vm, text);
      cr_assert_eq(task(vm, text), success, "%s failed again after turn %ld", text, turn);
    }
    if (kept & AFTER_SUCCESS) expect_the_old_program(vm, text);
    rio_free(vm);
    cr_assert_eq(a.held, 0, "%s leaked in turn %ld", text, turn);
    if (!a.failed) return failures;
  }
}

static rio_status load(rio_vm *vm, const char *text) {
  rio_source source = source_of(text);
  rio_status status = rio_load(vm, &source);
  if (status != RIO_OK) return status;
  rio_num k;
  cr_assert(rio_line_at(vm, 0) && strncmp(rio_line_at(vm, 0)->text, "#AUTO", 5) == 0);
  cr_assert_eq(rio_get_variable(vm, "kept", &k), RIO_OK);
  return status;
}

static rio_status check(rio_vm *vm, const char *text) {
  rio_source source = source_of(text);
  return rio_check_file(vm, &source, NULL, discard_finding, NULL, NULL);
}

static void discard_statement(void *user, const rio_parsed *parsed) { (void)user, (void)parsed; }

static rio_status parse(rio_vm *vm, const char *text) {
  rio_source source = source_of(text);
  return rio_parse(vm, &source, discard_statement, NULL);
}

static rio_status check_command(rio_vm *vm, const char *text) {
  return rio_check_command(vm, text, discard_finding, NULL);
}

static rio_status pack(rio_vm *vm, const char *text) {
  rio_source source = source_of(text);
  return rio_pack(vm, &source, 4, discard, NULL);
}

static rio_status run(rio_vm *vm, const char *label) {
  rio_status status = rio_start(vm, label, 0);
  return status == RIO_OK ? rio_run_for(vm, 60 * RIO_SECOND) : status;
}

/* Nothing may be missed in silence: either it all works, or the host is told. */
static rio_status observe(rio_vm *vm, const char *expression) {
  int id;
  rio_status status = rio_monitor_add(vm, expression, &id);
  if (status != RIO_OK) return status;
  rio_watch(vm, RIO_WATCH_COUNTS);
  status = rio_run_for(vm, RIO_MILLISECOND);
  cr_assert(status == RIO_NO_MEMORY || rio_monitor_value(vm, id) == RIO_NUM(13));
  rio_monitor_remove(vm, id);
  return status == RIO_NO_MEMORY ? status : RIO_OK;
}

static rio_status explain(rio_vm *vm, const char *text) {
  return rio_explain(vm, text, discard_step, NULL);
}

static rio_status power_cycle(rio_vm *vm, const char *text) {
  (void)text;
  return rio_power_cycle(vm);
}

static int do_nothing(void *user, rio_vm *vm, const rio_num *arguments, int count,
                      rio_num *result) {
  (void)user, (void)vm, (void)arguments, (void)count, (void)result;
  return 0;
}

static rio_status define(rio_vm *vm, const char *name) {
  return rio_define_command(vm, name, 0, 1, do_nothing, NULL);
}

/* Types each line, and gives the first failure. */
static rio_status type(rio_vm *vm, const char *lines) {
  rio_status first = RIO_OK;
  for (char line[100]; *lines; lines += strlen(line) + 1) {
    snprintf(line, sizeof line, "%.*s", (int)strcspn(lines, "\n"), lines);
    rio_status status = rio_command(vm, line);
    if (first == RIO_OK) first = status;
  }
  return first;
}

/* Saves, moves on to another program with more names, and goes back. */
static rio_status go_back(rio_vm *vm, const char *program) {
  rio_snapshot *snapshot;
  rio_status status = rio_save(vm, &snapshot);
  if (status != RIO_OK) return status;
  rio_source source = source_of(program);
  rio_load(vm, &source);
  status = rio_restore(vm, snapshot);
  if (status != RIO_OK) {
    /* It has changed nothing, so it can still be done. */
    in_use->countdown = -1;
    cr_assert_eq(rio_restore(vm, snapshot), RIO_OK);
  }
  rio_snapshot_free(snapshot);
  return status;
}

/* A statement that waits needs memory for the values that it holds. */
static rio_status suspend(rio_vm *vm, const char *line) {
  rio_set_io(vm, RIO_DI, 6, RIO_STALE);
  rio_status status = rio_command(vm, line);
  rio_set_io(vm, RIO_DI, 6, 0);
  rio_run_for(vm, RIO_MILLISECOND);
  if (status != RIO_BUSY) return status;
  return strcmp(rio_reply(vm, NULL), " 18.0000\r\n:") == 0 ? RIO_OK : RIO_REFUSED;
}

Test(allocation, snapshots) { cr_expect_gt(sweep(go_back, NEW, RIO_OK, ALWAYS), 0); }

Test(allocation, suspending) {
  cr_expect_gt(sweep(suspend, "MG kept*2+@IN[kept]+kept", RIO_OK, ALWAYS), 0);
}

Test(allocation, making_a_controller) {
  for (long turn = 0;; turn++) {
    allocator a = {.countdown = turn};
    rio_config config = RIO_CONFIG_INIT;
    config.allocate = allocate;
    config.allocator_user = &a;
    rio_vm *vm = NULL;
    cr_assert_eq(rio_new(&config, &vm), a.failed ? RIO_NO_MEMORY : RIO_OK);
    if (!a.failed) rio_free(vm);
    cr_assert_eq(a.held, 0);
    if (!a.failed) break;
  }
}

Test(allocation, loading) { cr_expect_gt(sweep(load, NEW, RIO_OK, AFTER_FAILURE), 0); }
Test(allocation, parsing) { cr_expect_gt(sweep(parse, MISTAKEN, RIO_OK, ALWAYS), 0); }
Test(allocation, packing) { cr_expect_gt(sweep(pack, NEW, RIO_OK, ALWAYS), 0); }

Test(allocation, checking) {
  cr_expect_gt(sweep(check, NEW, RIO_OK, ALWAYS), 0);
  cr_expect_gt(sweep(check, MISTAKEN, RIO_REFUSED, ALWAYS), 0);
  cr_expect_gt(sweep(check_command, "MG kpet,t[5];sb1", RIO_REFUSED, ALWAYS), 0);
}

Test(allocation, running) { cr_expect_gt(sweep(run, "work", RIO_ENDED, ALWAYS), 0); }

Test(allocation, terminal_commands) {
  static const char *const sessions[] = {"n=1;DM more[500];MG \"n\",n+more[3];LV;LA;LL\n",
                                         "LS;UL;TH;TZ;QR;QU t[]\n", "BN;BP;BV\n", "QD t[]\n0,7\\\n",
                                         "DL #\n#more;EN\n\\\n"};
  int failures = 0;
  for (size_t i = 0; i < RIO_COUNT(sessions); i++)
    failures += sweep(type, sessions[i], RIO_OK, ALWAYS);
  cr_expect_gt(failures, 0);
}

Test(allocation, resets) {
  cr_expect_gt(sweep(power_cycle, "a power cycle", RIO_OK, AFTER_SUCCESS), 0);
  cr_expect_gt(sweep(type, "RS\n", RIO_OK, AFTER_SUCCESS), 0);
}

Test(allocation, the_rest_of_the_api) {
  cr_expect_gt(sweep(define, "ZZ", RIO_OK, ALWAYS), 0);
  sweep(explain, "kept+@ABS[t[1]]", RIO_OK, ALWAYS);
}

Test(allocation, the_cap_is_never_passed) {
  rio_status status = RIO_NO_MEMORY;
  for (size_t limit = 1; status == RIO_NO_MEMORY; limit += 997) {
    allocator a = {.countdown = -1};
    rio_config config = RIO_CONFIG_INIT;
    config.allocate = allocate;
    config.allocator_user = &a;
    config.memory_limit = limit;
    rio_vm *vm;
    if (rio_new(&config, &vm) != RIO_OK) continue;
    rio_source source = source_of(NEW);
    status = rio_load(vm, &source);
    cr_assert_leq(a.held, limit);
    cr_assert_eq(rio_inspect(vm)->memory, a.held);
    rio_free(vm);
  }
  cr_expect_eq(status, RIO_OK);
}

Test(allocation, monitors_and_counts) {
  cr_expect_gt(sweep(observe, "1+1+1+1+1+1+1+1+1+1+1+1+1", RIO_OK, AFTER_FAILURE), 4);
}
