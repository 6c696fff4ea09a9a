/* The checker and the interpreter must agree. Every command is tried with many constant arguments:
 * an error must be raised when the statement runs, and what is raised must have been found. */
#include "tests/check/findings.h"

static const char *const ARGUMENTS[] = {"",
                                        " 0",
                                        " 1",
                                        " -1",
                                        " 2",
                                        " 8",
                                        " 99",
                                        " 1.5",
                                        " 70000",
                                        " ?",
                                        " 0,0",
                                        " 1,1",
                                        " 1,-1",
                                        " 0,9",
                                        " 0,2",
                                        " ,1",
                                        " 1,?",
                                        " 1,1,1",
                                        " 256,2,3,4",
                                        " \"a\"",
                                        " a[]",
                                        " a[],1,0",
                                        " a[],0,4",
                                        " I",
                                        " AB",
                                        "A=1",
                                        "A=?",
                                        "A=B",
                                        "G=1",
                                        "A=1,9",
                                        "A=1,3",
                                        "A=1,5,0,a[]",
                                        "A=1,3,0,1,a[]",
                                        "A=1,3,10000,1,a[]",
                                        "A=1,15,0,25,a[]",
                                        "A=1,5,0,2",
                                        "A=-1,4,a[]",
                                        "A=-1,261,a[]",
                                        "A=-1,4",
                                        " a@b.c",
                                        "A=>-3",
                                        "S=1",
                                        "A=0",
                                        " 1,2,3,4,5,6,7",
                                        "A=1>0"};

/* These depend on what has run before, or on a peer. */
static bool depends_on_state(int code) {
  static const int codes[] = {RIO_E_VARIABLE,      RIO_E_THREAD_BUSY, RIO_E_STACK, RIO_E_NO_SOURCE,
                              RIO_E_HANDLE_CLOSED, RIO_E_NOT_UDP,     RIO_E_DHCP,  RIO_E_NO_ARP};
  for (size_t i = 0; i < RIO_COUNT(codes); i++)
    if (code == codes[i]) return true;
  return false;
}

static void keep_code(void *user, const rio_diagnostic *finding) {
  int *code = user;
  if (finding->severity == RIO_ERROR && !*code) *code = finding->code;
}

static int compare(const char *model, const char *statement) {
  char program[100];
  snprintf(program, sizeof program, "DM a[4];JP #t\nEN\nEN\n#t;%s\nENDIF", statement);
  rio_source source = RIO_SOURCE_INIT("a.dmc", program, strlen(program));
  rio_config config = RIO_CONFIG_INIT;
  config.model = model;
  rio_vm *vm;
  int found = 0, raised = 0;
  cr_assert_eq(rio_new(&config, &vm), RIO_OK);
  rio_check(vm, &source, keep_code, &found, NULL);
  cr_assert_eq(rio_load(vm, &source), RIO_OK, "%s", program);
  rio_start(vm, NULL, 0);
  if (rio_run_until(vm, RIO_MILLISECOND, 20) == RIO_FAILED) raised = rio_last_error(vm)->code;
  cr_expect(found == raised || (!found && depends_on_state(raised)),
            "%s: `%s` was found as %d and raised as %d", model, statement, found, raised);
  rio_free(vm);
  return found != 0;
}

static void compare_all(const char *model) {
  const rio_help *help;
  int errors = 0;
  for (size_t i = 0; (help = rio_help_at(i)); i++) {
    if (help->topic != RIO_TOPIC_COMMAND || strlen(help->name) != 2 || !help->example) continue;
    for (size_t k = 0; k < RIO_COUNT(ARGUMENTS); k++) {
      char statement[32];
      snprintf(statement, sizeof statement, "%s%s", help->name, ARGUMENTS[k]);
      errors += compare(model, statement);
    }
  }
  cr_expect_gt(errors, 1000);
}

Test(agreement, on_the_smallest_models) {
  compare_all("RIO-47100");
  compare_all("RIO-47200");
}
Test(agreement, on_a_model_with_every_option) {
  compare_all("RIO-47300-24EX-RTC-PWM-HS-QUAD-BISS");
}
