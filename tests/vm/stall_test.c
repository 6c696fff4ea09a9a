/* Random programs whose outputs depend on outputs give the same writes, in the same order, however
 * their back end and their peer stall.
 *
 * Stalls change which thread gets there first, so each of the two writers has its own points and
 * variables, and their writes are compared apart. A third thread uses up temporaries, and fails
 * into #CMDERR, which breaks in on the first writer wherever that is waiting. */
#include "tests/support/plant.h"

enum { WRITERS = 2 };

/* A writer's points are in bank `w` and from coil 8w. Its analog points are those numbered w. */
typedef struct writer {
  FILE *out;
  uint64_t dice;
  int w;
} writer;

static void put_term(writer *a) {
  int point = 8 * a->w + below(&a->dice, 8);
  switch (below(&a->dice, 12)) {
  case 0: fprintf(a->out, "_OP%d", a->w); break;
  case 1: fprintf(a->out, "@OUT[%d]", point); break;
  case 2: fprintf(a->out, "@OUT[%d]", 1000 + point); break;
  case 3: fprintf(a->out, "@IN[x%d&7+1000]", a->w); break;
  case 4: fprintf(a->out, "@IN[%d]", 1 + below(&a->dice, 4)); break;
  case 5: fprintf(a->out, "@IN[x%d&3+1]", a->w); break;
  case 6: fprintf(a->out, "@AO[%d]", a->w + 1000 * below(&a->dice, 2)); break;
  case 7: fprintf(a->out, "_DY%d", a->w); break;
  case 8: fprintf(a->out, "@NEXT[%d]", a->w); break;
  case 9: fprintf(a->out, "t%d[x%d&3]", a->w, a->w); break;
  case 10: fprintf(a->out, "x%d", a->w); break;
  default: fprintf(a->out, "%d", 1 + below(&a->dice, 9)); break;
  }
}

static void put_value(writer *a, int depth, int mask) {
  fputs("(", a->out);
  put_term(a);
  for (int i = below(&a->dice, 3); i > 0; i--) {
    fputs(ONE_OF(&a->dice, "+", "+", "-", "*", "|"), a->out);
    if (depth < 1 && below(&a->dice, 3) == 0)
      put_value(a, depth + 1, 15);
    else
      put_term(a);
  }
  fprintf(a->out, "&%d)", mask);
}

static void put_statement(writer *a) {
  const char *second_field = a->w ? "," : "";
  int mask = 7, kind = below(&a->dice, 9);
  if (kind < 2) {
    fprintf(a->out, "OP %s", second_field);
    mask = 255;
  } else if (kind < 4) {
    fprintf(a->out, "OB %d+", 8 * a->w + 1000 * (kind - 2));
    put_value(a, 1, 7);
    fputs(",", a->out);
    mask = 1;
  } else if (kind == 4) {
    fprintf(a->out, "AO %d,", a->w + 1000 * below(&a->dice, 2));
  } else if (kind == 5) {
    fprintf(a->out, "DY %s", second_field);
  } else if (kind == 6) {
    fprintf(a->out, "t%d[", a->w);
    put_value(a, 1, 3);
    fputs("]=", a->out);
  } else if (kind == 7) {
    fprintf(a->out, "x%d=", a->w);
  } else {
    fprintf(a->out, "JS #s%d,", a->w);
    mask = 1;
  }
  put_value(a, 0, mask);
  fputs("\n", a->out);
}

static char *write_program(uint64_t seed) {
  char *text;
  size_t size;
  writer a = {open_memstream(&text, &size), seed, 0};
  fputs("IHA=127,0,0,1<502>2;DM t0[4],t1[4];x0=1;x1=2;z=0;done=0\nXQ #w1,1;XQ #noise,2\n", a.out);
  for (a.w = 0; a.w < WRITERS; a.w++) {
    const char *field = a.w ? "," : "";
    fprintf(a.out, "#w%d;n%d=0;FQ %s50;PM %s1\n#l%d\n", a.w, a.w, field, field, a.w);
    for (int i = 2 + below(&a.dice, 6); i > 0; i--) put_statement(&a);
    fprintf(a.out, "n%d=n%d+1;JP #l%d,n%d<4\ndone=done+1;EN\n", a.w, a.w, a.w, a.w);
    fprintf(a.out, "#s%d;OP %s_OP%d+1&255;EN\n", a.w, field, a.w);
  }
  fputs("#noise;z=(z+1)*(z+2)-((z+3)*(z+4))&7;WT 3\nIF done=2;EN;ENDIF;z=1/0\n"
        "#CMDERR;z=(z+5)*(z+@IN[1063]);XQ #noise,2;EN 1\n",
        a.out);
  fclose(a.out);
  return text;
}

static int next_number(void *user, rio_vm *vm, const rio_num *arguments, int count,
                       rio_num *result) {
  (void)vm, (void)count;
  int *calls = (int *)user + arguments[0] / RIO_NUM_ONE;
  *calls += 1;
  *result = RIO_NUM(*calls);
  return 0;
}

static int owner_of(const char *line) {
  long point = strtol(line + strcspn(line, "0123456789"), NULL, 10);
  if (strncmp(line, "DO", 2) == 0 || strncmp(line, "coil", 4) == 0) return (int)point / 8;
  return (int)(strncmp(line, "register", 8) == 0 ? point / 2 : point);
}

/* Each writer's writes in their order, and then its calls of the host. The caller frees it. */
static char *sort_by_writer(const char *writes, const int *calls) {
  char *text;
  size_t size;
  FILE *out = open_memstream(&text, &size);
  for (int w = 0; w < WRITERS; w++) {
    for (const char *line = writes; *line; line = strchr(line, '\n') + 1)
      if (owner_of(line) == w) fprintf(out, "%.*s\n", (int)strcspn(line, "\n"), line);
    fprintf(out, "%d calls\n", calls[w]);
  }
  fclose(out);
  return text;
}

static char *play(const char *program, uint64_t stalls, bool optimize) {
  plant world;
  int calls[WRITERS] = {0};
  rio_config config = RIO_CONFIG_INIT;
  config.model = "host";
  config.optimize = optimize;
  plant_attach(&world, &config, PLANT_BACKEND | PLANT_PEER);
  world.dice = stalls;
  rig *r = rig_new(&config, NULL);
  rio_define_function(r->vm, "NEXT", next_number, calls);
  cr_assert_eq(rig_load(r, program), RIO_OK);
  rio_start(r->vm, NULL, 0);
  for (int i = 0; i < 20000 && plant_run(&world, r->vm, 1) != RIO_ENDED; i++) continue;
  cr_assert_eq(rig_value(r, "done"), WRITERS, "%s\n%s", program, rig_log(r));
  char *writes = sort_by_writer(plant_writes(&world), calls);
  rig_free(r);
  plant_free(&world);
  return writes;
}

Test(stall, the_same_writes_come_in_the_same_order) {
  for (uint64_t seed = 1; seed <= seed_count(200); seed++) {
    char *program = write_program(seed);
    char *wanted = play(program, 0, false), *found = play(program, seed, seed % 4 != 0);
    expect_same_log(wanted, found, seed, program);
    free(wanted);
    free(found);
    free(program);
  }
}
