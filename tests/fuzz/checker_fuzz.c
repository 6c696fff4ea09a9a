/* The input is checked as a program and as a template or a backup, and its first line as a terminal
 * command. */
#include "tests/fuzz/target.h"

static void discard(void *user, const char *bytes, size_t length) {
  (void)user, (void)bytes, (void)length;
}

/* Each fix must be one that can be made. */
static void make_fix(void *source, const rio_diagnostic *finding) {
  const rio_correction *fix = finding->correction;
  assert(!fix ||
         rio_source_edit(source, fix->edits, (size_t)fix->edit_count, discard, NULL) == RIO_OK);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  uint64_t hash = 0;
  rio_config config = take_config(&data, &size, &hash);
  rio_vm *vm = make_controller(&config);
  rio_source source = RIO_SOURCE_INIT("a.dmc", data, size);
  const rio_usage *usage;
  rio_status status = rio_check(vm, &source, absorb_finding, &hash, &usage);
  assert(status == (usage->errors ? RIO_REFUSED : RIO_OK));

  /* What passes must download, unless a directive has silenced the reason. */
  bool may_allow = memmem(data, size, "allow", 5) || memchr(data, '\0', size);
  rio_advise(vm, true);
  assert(rio_load(vm, &source) == RIO_OK || status == RIO_REFUSED || may_allow);

  rio_check_file(vm, &source, (const char *const[]){"N=3", NULL}, make_fix, &source, NULL);

  char *line = first_line(data, size);
  rio_check_command(vm, line, absorb_finding, &hash);
  free(line);
  rio_free(vm);
  return 0;
}
