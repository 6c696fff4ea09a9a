/* Every kind of node in every place of every command. The parser must refuse the statement, or hand
 * on one that the checker, the compiler, the disassembler and the interpreter all get through. */
#include <criterion/criterion.h>
#include <stdio.h>
#include <string.h>

#include "core/compiler.h"
#include "parser/parse.h"

static const char *const NODES[] = {
    "1",    "\"a\"", "#s",     "v",     "t[1]", "^a",    "^a[1]",   "~a",     "_TI0",     "_TPA",
    "TIME", "P2CH",  "@IN[1]", "-v",    "v&1",  "(v)",   "",        "?",      "{S1}",     "t[]",
    "*",    "*[]",   "&v",     "&TIME", "&^a",  "#s(1)", "TIME[1]", "TIME[]", "#s(&TIME)"};

/* Places that are no field of a command. */
static const char *const SETTINGS[] = {"%s=1",        "%s=",      "%s={F1}",   "v=%s",
                                       "t[%s]=1",     "^a[%s]=1", "v=-%s",     "v=@ABS[%s]",
                                       "v=1+%s",      "DM u[%s]", "JS #s(%s)", "JP #s(%s)",
                                       "JS #s(1,%s)", "JS %s(1)", "AI 1&%s"};

typedef struct bench {
  rio_vm *vm;
  rio_language language;
  rio_heap heap;
  rio_labels labels;
  int accepted;
} bench;

static void discard(void *user, const char *bytes, size_t length) {
  (void)user;
  (void)bytes;
  (void)length;
}

static bool parses(bench *b, const char *text, bool in_program) {
  rio_arena arena = {.heap = &b->heap};
  rio_parser parser = {.language = &b->language,
                       .labels = &b->labels,
                       .arena = &arena,
                       .text = text,
                       .in_program = in_program};
  rio_statement statement;
  bool is_accepted = rioP_parse_statement(&parser, &statement) && !statement.fault;
  if (is_accepted && !rioP_is_well_formed(&statement)) cr_assert_fail("%s", text);
  rioC_arena_free(&arena);
  return is_accepted;
}

static void try_statement(bench *b, const char *text) {
  bool in_program = parses(b, text, true);
  if (!in_program && !parses(b, text, false)) return;
  b->accepted++;
  char program[128];
  snprintf(program, sizeof program, "v=1;DM t[2]\n%s\n#s;EN\n", in_program ? text : "");
  rio_source source = RIO_SOURCE_INIT("a.dmc", program, strlen(program));
  rio_power_cycle(b->vm);
  rio_check(b->vm, &source, NULL, NULL, NULL);
  if (rio_load(b->vm, &source) != RIO_OK) cr_assert_fail("%s did not load", text);
  rio_disassemble(b->vm, 0, -1, discard, NULL);
  rio_start(b->vm, NULL, 0);
  rio_run_for(b->vm, RIO_MILLISECOND);
  if (in_program) return;
  rio_check_command(b->vm, text, NULL, NULL);
  rio_command(b->vm, text);
}

/* What a field takes, so that the fields around the one on trial raise no objection. */
static const char *filler(const rio_field *field) {
  switch (field->kind) {
  case RIO_FIELD_TEXT: return "\"a\"";
  case RIO_FIELD_VARIABLE:
  case RIO_FIELD_DISPOSAL: return "v";
  case RIO_FIELD_ARRAY: return "t[]";
  case RIO_FIELD_DIMENSION: return "u[1]";
  case RIO_FIELD_SOURCE: return "TIME";
  default: return "1";
  }
}

static void try_field(bench *b, const rio_command_row *row, int position, const char *node) {
  char text[128];
  int length = sprintf(text, "%s%s", row->help.name, row->shape == RIO_SHAPE_ASSIGN ? "A=" : " ");
  for (int i = 0; i < row->field_count; i++) {
    const rio_field *field = &row->fields[i];
    if (i > position && !(field->flags & RIO_REQUIRED)) break;
    const char *separator = i == 0 ? "" : ",";
    if (field->flags & RIO_AFTER_LESS) separator = "<";
    if (field->flags & RIO_AFTER_GREATER) separator = ">";
    length += sprintf(text + length, "%s%s", separator, i == position ? node : filler(field));
  }
  try_statement(b, text);
}

static void try_model(const char *model) {
  bench b = {0};
  rio_config config = RIO_CONFIG_INIT;
  config.model = model;
  cr_assert_eq(rio_new(&config, &b.vm), RIO_OK);
  cr_assert(rioC_language_init(&b.language, model));
  rioC_names_add(&b.heap, &b.labels.names, rioC_name_of("s"));
  cr_assert(RIO_PUSH(&b.heap, &b.labels.lines, 2));
  for (size_t node = 0; node < RIO_COUNT(NODES); node++) {
    for (size_t i = 0; i < RIO_COUNT(SETTINGS); i++) {
      char text[64];
      snprintf(text, sizeof text, SETTINGS[i], NODES[node]);
      try_statement(&b, text);
    }
    for (unsigned id = 0; id < RIO_BOARD_COMMANDS; id++) {
      const rio_command_row *row = rioC_command_row_of(id);
      if (!rioC_suits(&b.language.model, row->flags)) continue;
      for (int position = 0; position < row->field_count; position++)
        try_field(&b, row, position, NODES[node]);
    }
  }
  cr_expect_gt(b.accepted, 1000, "too few statements were accepted for this to test much");
  rioP_labels_free(&b.heap, &b.labels);
  rio_free(b.vm);
}

Test(shapes, on_a_rio) { try_model("RIO-47142-QUAD-RTC-PWM"); }

Test(shapes, on_a_motion_controller) { try_model("DMC-40x0"); }
