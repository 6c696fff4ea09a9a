/* Programs that outgrow a cell's 16-bit fields, and what a controller costs in memory. */
#include "tests/support/rig.h"

#define PROGRAM(text, ...)                                                                         \
  char *text;                                                                                      \
  size_t text##_size;                                                                              \
  FILE *out = open_memstream(&text, &text##_size);                                                 \
  __VA_ARGS__;                                                                                     \
  fclose(out)

Test(large, more_constants_than_slots_and_jumps_over_them_all) {
  PROGRAM(text, {
    fputs("s=0;n=0\n#top\nIF n<>1\n", out);
    for (int i = 1; i <= 40000; i++) fprintf(out, "s=s+%d-(%d/%d)\n", i, 3 * (i + 1), i + 1);
    fputs("ENDIF\nn=n+1\nJP #top,n<3\n", out);
  });
  rig *r = rig_for("host", text);
  cr_expect_eq(rio_run_until(r->vm, RIO_FOREVER, 0), RIO_ENDED);
  cr_expect_eq(rig_value(r, "s"), 2 * (40000.0 * 40001 / 2 - 3 * 40000));
  rig_free(r);
  free(text);
}

/* Writes lines that are never run, with an instruction for each `+`. */
static void put_padding(FILE *out, int instructions) {
  for (int i = 0; i < instructions; i++) fputs(i % 25 == 0 ? "\nx=1+s" : "+s", out);
}

/* A field spans 10,922 instructions, and these calls fall on either side of that. Each is made
 * three times, so twice on the fast path. */
Test(large, calls_with_arguments_reach_subroutines_at_any_distance) {
  for (int padding = 10900; padding <= 10925; padding++) {
    PROGRAM(text, {
      fputs("JP #top\n#back\nEN,,^a*2", out);
      put_padding(out, padding);
      fputs("\n#top;s=0;n=0\n#again;JS #back(n+1);s=s+_JS;JS #on(n,10);s=s+_JS\n", out);
      fputs("n=n+1;JP #again,n<3;EN", out);
      put_padding(out, padding);
      fputs("\n#on\nEN,,^a+^b\n", out);
    });
    rig *r = rig_for("DMC-4080", text);
    cr_expect_eq(rio_run_until(r->vm, RIO_FOREVER, 0), RIO_ENDED);
    cr_expect_eq(rig_value(r, "s"), (2 + 4 + 6) + (10 + 11 + 12), "padding of %d", padding);
    rig_free(r);
    free(text);
  }
}

Test(large, a_program_with_more_names_than_slots_is_refused) {
  PROGRAM(text, for (int i = 0; i < 35000; i++) fprintf(out, "a%d=b%d\n", i, i));
  rig *r = rig_for("host", NULL);
  cr_expect_eq(rig_load(r, text), RIO_REFUSED);
  cr_expect_eq(rio_last_error(r->vm)->code, 67);
  rig_free(r);
  free(text);
}

Test(large, names_typed_and_freed_do_not_pile_up) {
  rig *r = rig_new(NULL, NULL);
  size_t settled = 0;
  rio_command(r->vm, "kept=7;DM held[2];held[1]=8");
  for (int i = 0; i < 5000; i++) {
    char line[80];
    snprintf(line, sizeof line, "v%d=1;DM a%d[1];DA v%d,a%d[];MG w%d", i, i, i, i, i);
    rio_command(r->vm, line);
    if (i == 1000) settled = rio_inspect(r->vm)->memory;
  }
  cr_expect_eq(rio_inspect(r->vm)->memory, settled);
  cr_expect_eq(rig_value(r, "kept*10+held[1]"), 78);
  rig_free(r);
}

static void *counting_allocator(void *user, void *block, size_t old_size, size_t new_size) {
  (void)old_size;
  ++*(int *)user;
  if (new_size > 0) return realloc(block, new_size);
  free(block);
  return NULL;
}

/* 400 lines, all but the first few of 40 characters, with every label, variable and element. */
static char *full_program(void) {
  PROGRAM(text, {
    fputs("#AUTO;DM a[500],b[500];XQ #l001,1\n", out);
    for (int i = 0; i < 254; i++)
      fprintf(out, "v%03d=%03d;a[%03d]=@AN[1]*1.%03d;SB 01;CB 01\n", i, i, i, i);
    for (int i = 0; i < 125; i++)
      fprintf(out, "#l%03d;b[%03d]=a[%03d]+%03d*2;MG \"at\",b[%03d]\n", i, i, i, i, i);
    for (int i = 0; i < 19; i++) fputs("IF (@IN[1]=0)&(a[1]>2.50);OP 10,20;ENDIF\n", out);
    fputs("WT 1;JP #l000\n", out);
  });
  return text;
}

Test(large, a_full_controller_fits_128_kib_and_allocates_nothing_as_it_runs) {
  int calls = 0;
  char *text = full_program();
  rio_config config = RIO_CONFIG_INIT;
  config.allocate = counting_allocator;
  config.allocator_user = &calls;
  rig *r = rig_new(&config, text);
  calls = 0;
  cr_expect_eq(rio_run_for(r->vm, RIO_SECOND), RIO_OK);
  const rio_info *info = rio_inspect(r->vm);
  cr_expect(info->usage.lines == 400 && info->usage.labels == 126 && info->usage.variables == 254 &&
            info->usage.elements == 1000);
  cr_expect_eq(calls, 0);
  cr_expect_leq(info->memory, 128 * 1024, "%zu bytes", info->memory);
  rig_free(r);
  free(text);
}
