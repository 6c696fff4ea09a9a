/* docs/commands.md is made from the tables. RIOVM_WRITE_DOCS=1 rewrites it. */
#include <criterion/criterion.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/format.h"
#include "core/tables/language.h"

#define PAGE TESTS_DIR "/../docs/commands.md"

static void put_cell(FILE *out, const char *text, bool is_code) {
  if (text && is_code) fputc('`', out);
  for (const char *c = text; c && *c; c++) {
    if (*c == '|' || (!is_code && strchr("\\*_<>", *c))) fputc('\\', out);
    if (*c == '\n')
      fputs("`<br>`", out);
    else
      fputc(*c, out);
  }
  fputs(text && is_code ? "` |" : " |", out);
}

static void put_range(FILE *out, const rio_help *help, const rio_field *field, bool is_setting) {
  rio_model model;
  cr_assert(rioC_model_find(help->model, &model));
  rio_range range = rioC_field_range(&model, field);
  if (!rioC_field_is_bounded(&model, field)) return;
  fprintf(out, "%s %s to %s", field->name, rioC_shown(range.least).text,
          rioC_shown(range.most).text);
  if (field->flags & RIO_EITHER_SIGN) fputs(", with either sign", out);
  if (is_setting) fprintf(out, " (%s)", rioC_shown(field->initial).text);
  fputs(field->flags & RIO_OR_MODBUS ? ", or Modbus<br>" : "<br>", out);
}

static void put_command_notes(FILE *out, const rio_command_row *row) {
  for (int i = 0; i < row->field_count; i++)
    put_range(out, &row->help, &row->fields[i], row->flags & RIO_SETTING);
  if (!(row->flags & RIO_AT_TERMINAL)) fputs("*program only*<br>", out);
  if (!(row->flags & RIO_IN_PROGRAM)) fputs("*terminal only*<br>", out);
  if (row->flags & RIO_BURNED) fputs("*stored by BN*<br>", out);
  if (!(row->flags & RIO_ON_DMC)) fputs("*RIO dialect*<br>", out);
  if (row->at_rest & RIO_HAS_MOTION_41X3) fputs("*not while moving*<br>", out);
  if (!(row->flags & (RIO_ON_RIO | RIO_MOTION))) fputs("*DMC dialect*<br>", out);
  if (row->needs) fprintf(out, "*some models, such as the %s*", row->help.model);
}

static void put_topic(FILE *out, size_t index, const rio_help *help) {
  static const char *const HEADINGS[] = {
      "Commands\n\n| Command | Does | Fields | Example |\n|---|---|---|---|",
      "Functions\n\n| Function | Gives | Argument | Example |\n|---|---|---|---|",
      "Operands\n\n| Operand | Is | Example |\n|---|---|---|",
      "Errors\n\n| Code | Text | Cause | Example |\n|--:|---|---|---|"};
  const rio_help *before = index > 0 ? rio_help_at(index - 1) : NULL;
  bool begins_motion =
      before && help->topic != RIO_TOPIC_ERROR && help->is_motion && !before->is_motion;
  if (begins_motion || !before || before->topic != help->topic)
    fprintf(out, "\n## %s%s\n", begins_motion ? "Motion: " : "", HEADINGS[help->topic]);
  fputs("| ", out);
  if (help->topic == RIO_TOPIC_ERROR) fprintf(out, "%s | ", help->name);
  put_cell(out, help->syntax, help->topic != RIO_TOPIC_ERROR);
  fputc(' ', out);
  put_cell(out, help->summary, false);
  fputc(' ', out);
  if (help->topic == RIO_TOPIC_COMMAND) put_command_notes(out, rioC_command_row_of(index));
  if (help->topic == RIO_TOPIC_FUNCTION)
    put_range(out, help, &rioC_function_row(index - RIO_COMMAND_COUNT)->argument, false);
  if (help->topic <= RIO_TOPIC_FUNCTION) fputs(" | ", out);
  put_cell(out, help->example, true);
  fputc('\n', out);
}

static void put_page(FILE *out) {
  fputs("# Commands, functions, operands and errors\n\n"
        "<!-- Made from the tables in core/ by tests/docs/commands_test.c. -->\n\n"
        "Ranges are those of the " RIO_DEFAULT_MODEL
        ", or of the model that a row names or needs, with a\n"
        "setting's factory value in parentheses. `riovm help --model M TOPIC` gives any model's. "
        "An example\n"
        "is a program if it starts with a label, and otherwise terminal lines.\n",
        out);
  for (size_t i = 0; rio_help_at(i); i++) put_topic(out, i, rio_help_at(i));
}

Test(commands_page, is_what_the_tables_give) {
  char *wanted;
  size_t size;
  FILE *out = getenv("RIOVM_WRITE_DOCS") ? fopen(PAGE, "w") : NULL;
  if (out) put_page(out), fclose(out);
  out = open_memstream(&wanted, &size);
  put_page(out);
  fclose(out);

  char *found = calloc(size + 2, 1);
  FILE *page = fopen(PAGE, "r");
  cr_assert(page && found);
  bool is_fresh = fread(found, 1, size + 1, page) == size && strcmp(found, wanted) == 0;
  cr_expect(is_fresh, "docs/commands.md is stale: RIOVM_WRITE_DOCS=1 ./dev test -R docs");
  fclose(page);
  free(found);
  free(wanted);
}
