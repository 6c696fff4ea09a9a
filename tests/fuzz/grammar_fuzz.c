/* The input steers a generator of programs and terminal lines, for any model. What it writes is
 * checked, packed, loaded, disassembled and run. To read it, set RIOVM_FUZZ_SHOW and give the
 * target one input. */
#include "tests/fuzz/generator.h"

enum { LEVELS = 5, ROUNDS = 4 };

static void show(const char *heading, const char *text) {
  if (getenv("RIOVM_FUZZ_SHOW")) fprintf(stderr, "---- %s\n%s\n", heading, text);
}

/* Any model of the table, and sometimes with an option that it can have. */
static void choose_model(generator *g, rio_model *model) {
  size_t count = 0;
  while (rio_model_at(count)) count++;
  const char *part = rio_model_at(choose(g, count));
  char name[sizeof model->name];
  snprintf(name, sizeof name, "%s%s", part,
           ONE_OF(g, "", "", "-QUAD", "-SSI", "-BISS", "-RTC", "-PWM-HS", "-16BIT", "-24EX"));
  bool is_found = rioC_model_find(name, model) || rioC_model_find(part, model);
  assert(is_found);
}

static rio_vm *controller_for(const rio_model *model, bool optimize, uint64_t *hash) {
  rio_config config = RIO_CONFIG_INIT;
  config.model = model->name;
  config.optimize = optimize;
  config.command_time = RIO_MILLISECOND; /* so that the time bounds the work */
  config.on_event = absorb_event;
  config.user = hash;
  return make_controller(&config);
}

/* ---- Checking and packing -------------------------------------------------------------------- */

typedef struct collected {
  char *bytes;
  size_t length;
} collected;

static void collect(void *user, const char *bytes, size_t length) {
  collected *to = user;
  char *grown = realloc(to->bytes, to->length + length + 1);
  assert(grown);
  memcpy(grown + to->length, bytes, length);
  to->bytes = grown;
  to->length += length;
  to->bytes[to->length] = '\0';
}

/* A hash of the loaded program's instructions, without the lines of text that head them. */
static uint64_t hash_of_code(rio_vm *vm) {
  collected listing = {0};
  uint64_t hash = 0;
  rio_disassemble(vm, 0, -1, collect, &listing);
  for (char *line = listing.bytes; line && *line; line = strchr(line, '\n') + 1)
    if (*line == ' ') absorb(&hash, line, strcspn(line, "\n"));
  free(listing.bytes);
  return hash;
}

/* What passes the checker must load, and so must whatever the packer makes of it. Level 1 moves no
 * line, so it must give the very same instructions. */
static void check_and_pack(const rio_model *model, const rio_source *source) {
  uint64_t hash = 0;
  rio_vm *vm = controller_for(model, true, &hash);
  const rio_usage *usage;
  bool is_sound = rio_check(vm, source, absorb_finding, &hash, &usage) == RIO_OK;
  bool is_loaded = rio_load(vm, source) == RIO_OK;
  assert(is_sound == (usage->errors == 0) && (is_loaded || !is_sound));
  uint64_t code = hash_of_code(vm);
  for (int level = 0; level < LEVELS; level++) {
    collected packed = {0};
    rio_status status = rio_pack(vm, source, level, collect, &packed);
    if (status == RIO_OK && is_sound) {
      rio_source again = RIO_SOURCE_INIT("packed.dmc", packed.bytes, packed.length);
      status = rio_load(vm, &again);
      assert(status == RIO_OK && (level > 1 || hash_of_code(vm) == code));
    }
    free(packed.bytes);
  }
  rio_free(vm);
}

/* ---- Running --------------------------------------------------------------------------------- */

static void type_line(generator *g, rio_vm *vm, uint64_t *hash, bool is_monitored) {
  g->length = 0;
  put_line(g);
  show("typed", g->text);
  rio_check_command(vm, g->text, absorb_finding, hash);
  rio_command(vm, g->text);
  size_t length;
  const char *reply = rio_reply(vm, &length);
  absorb(hash, reply, length);

  g->length = 0;
  put_expression(g, DEEPEST_EXPRESSION);
  show("evaluated", g->text);
  rio_num value = 0;
  if (rio_evaluate(vm, g->text, &value) != RIO_OK) value = RIO_STALE;
  absorb(hash, (const char *)&value, sizeof value);
  int id;
  if (is_monitored && rio_monitor_add(vm, g->text, &id) == RIO_OK)
    assert(rio_monitor_value(vm, id) == value);
}

/* Takes a copy of the generator, so that a second run types the same lines. */
static uint64_t run(generator g, const rio_source *source, bool optimize) {
  uint64_t hash = 0, unstable = 0;
  rio_vm *vm = controller_for(g.model, optimize, &hash);
  if (rio_load(vm, source) == RIO_OK) rio_start(vm, NULL, 0);
  rio_disassemble(vm, 0, -1, absorb, &unstable);
  g.in_program = false;
  for (int round = 0; round < ROUNDS; round++) {
    rio_run_for(vm, 100 * RIO_MILLISECOND);
    rio_set_io(vm, RIO_DI, 1, RIO_NUM(round % 2));
    rio_port_receive(vm, RIO_PORT_SERIAL, "12\r", 3, &(size_t){0});
    type_line(&g, vm, &hash, round % 2 == 1);
  }
  rio_free(vm);
  return hash;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  rio_model model;
  generator g = {.choices = data, .choices_left = size, .model = &model, .in_program = true};
  choose_model(&g, &model);
  put_program(&g);
  show(model.name, g.text);
  rio_source source = RIO_SOURCE_INIT("a.dmc", g.text, g.length);
  check_and_pack(&model, &source);
  uint64_t reference = run(g, &source, false), optimized = run(g, &source, true);
  assert(reference == optimized);
  return 0;
}
