/* Writes programs and terminal lines from the grammar, and from the tables of commands, operands,
 * functions and automatic subroutines. A fuzzer's bytes make each choice.
 *
 * Most of what it writes is valid, so that runs go deep. Now and then it puts a node of any kind
 * where one kind is wanted, or a value just outside its range. A choice of 0 is always the
 * plainest, and is what it gets once the bytes run out, so every text ends. */
#ifndef TESTS_FUZZ_GENERATOR_H
#define TESTS_FUZZ_GENERATOR_H

#include <stdarg.h>
#include <stdio.h>

#include "core/compiler.h"
#include "core/tables/language.h"
#include "core/tables/routines.h"
#include "tests/fuzz/target.h"

enum { DEEPEST_EXPRESSION = 3, ROUTINES = 3, MOST_LINES = 8, MOST_REPEATS = 10 };

typedef struct generator {
  const uint8_t *choices;
  size_t choices_left;
  const rio_model *model;
  bool in_program;
  char text[8192];
  size_t length;
} generator;

/* A number below `count`, which is at most 65536. */
static unsigned choose(generator *g, size_t count) {
  unsigned value = 0;
  for (int bytes = count > 256 ? 2 : 1; bytes > 0 && g->choices_left > 0; bytes--) {
    value = value << 8 | *g->choices++;
    g->choices_left--;
  }
  return count > 0 ? value % (unsigned)count : 0;
}

static bool one_in(generator *g, unsigned count) { return choose(g, count) == count - 1; }

#define ONE_OF(g, ...)                                                                             \
  ((const char *[]){__VA_ARGS__})[choose(g, RIO_COUNT(((const char *[]){__VA_ARGS__})))]

/* What does not fit is left out. */
RIO_PRINTF(2, 3) static void put(generator *g, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(g->text + g->length, sizeof g->text - g->length, format, arguments);
  va_end(arguments);
  g->length += strlen(g->text + g->length);
}

/* ---- Expressions ----------------------------------------------------------------------------- */

static void put_expression(generator *g, int depth);

/* Whether to use what needs a feature: often on a model that has it, and seldom on the others. */
static bool may_use(generator *g, uint32_t feature) {
  return rioC_has(g->model, feature) || one_in(g, 16);
}

static void put_number(generator *g, rio_num value) {
  char text[RIO_NUM_TEXT_SIZE];
  rio_num_format(value, NULL, text);
  put(g, "%s", text);
}

static void put_literal(generator *g) {
  if (!one_in(g, 3))
    put(g, "%u", choose(g, 20));
  else
    put(g, "%s",
        ONE_OF(g, ".5", "-1", "255", "256", "1000", "2001", "65536", "0.0001", "$FF.8", "$80000000",
               "2147483647", "-2147483648", "4294967295", "\"\"", "\"a;'b\"", "\"t\"",
               "\"toolong\""));
}

static void put_label(generator *g) { put(g, "#r%u", choose(g, ROUTINES)); }

static void put_operand(generator *g) {
  const rio_operand_row *row = rioC_operand_row_of(choose(g, RIO_OPERAND_COUNT));
  if (!rioC_suits(g->model, row->flags) && !one_in(g, 8)) row = rioC_operand_row_of(RIO_OP_TIME);
  put(g, "%s", row->help.name);
  if (row->lettered) put(g, "%c", 'A' + (int)choose(g, one_in(g, 4) ? 26 : 2));
  if (row->digits && *row->digits) put(g, "%c", row->digits[choose(g, strlen(row->digits))]);
  if (!row->digits && (row->counts || one_in(g, 16))) put(g, "%u", choose(g, 10));
}

static void put_index(generator *g, int depth) {
  put(g, "[");
  put_expression(g, depth);
  put(g, "]");
}

static void put_name(generator *g) {
  if (one_in(g, 16))
    put(g, "%s", ONE_OF(g, "unset", "TIME", "P1CH", "P2CD", "t", "A", "DIF", "longname9"));
  else
    put(g, "%s", ONE_OF(g, "a", "b", "c"));
}

static void put_array_name(generator *g) {
  if (one_in(g, 16))
    put_name(g);
  else
    put(g, "%s", ONE_OF(g, "t", "u"));
}

static void put_place(generator *g, int depth) {
  unsigned kind = choose(g, 8);
  if (kind == 4 || kind == 5) {
    put_array_name(g);
    put_index(g, depth);
  } else if (kind == 6 && may_use(g, RIO_HAS_ARGUMENTS)) {
    put(g, "^%c", 'a' + (int)choose(g, 8));
    if (one_in(g, 3)) put_index(g, depth);
  } else if (kind == 7 && may_use(g, RIO_HAS_DMC_DIALECT)) {
    put(g, "~%c", 'a' + (int)choose(g, 8));
  } else {
    put_name(g);
  }
}

static void put_term(generator *g, int depth) {
  switch (choose(g, depth > 0 ? 10 : 2)) {
  case 1: put_name(g); break;
  case 2:
  case 3: put_place(g, depth - 1); break;
  case 4: put_operand(g); break;
  case 5:
    put(g, "%s", rioC_function_row(choose(g, RIO_FN_COUNT))->help.name);
    put_index(g, depth - 1);
    break;
  case 6:
    put(g, "(");
    put_expression(g, depth - 1);
    put(g, ")");
    break;
  case 7:
    put(g, "%s", ONE_OF(g, "-", "+"));
    put_term(g, depth - 1);
    break;
  case 8:
    if (one_in(g, 2))
      put_label(g);
    else
      put(g, "%s", ONE_OF(g, "@IN1", "_@AN[1]", "_TPA", "_SP~a", "t[-1]"));
    break;
  default: put_literal(g); break;
  }
}

static void put_expression(generator *g, int depth) {
  put_term(g, depth);
  for (int terms = 1; terms < MOST_REPEATS && one_in(g, 4); terms++) {
    put(g, "%s",
        ONE_OF(g, "+", "-", "*", "/", "%", "&", "|", "<", ">", "<=", ">=", "=", "<>", " + ", "=="));
    put_term(g, depth);
  }
}

/* ---- Fields ---------------------------------------------------------------------------------- */

static void put_formatter(generator *g) {
  const char *style = ONE_OF(g, "F", "Z", "$", "S", "^", "P", "N", "M", "L", "EA", "EH");
  put(g, "{%s", style);
  if (strchr("FZ$S^PL", *style)) put(g, "%u", 1 + choose(g, one_in(g, 4) ? 255 : 6));
  if (strchr("FZ$", *style)) put(g, ".%u", choose(g, 5));
  put(g, "}");
}

static void put_whole_array(generator *g) {
  put_array_name(g);
  put(g, "[]");
}

static void put_arguments(generator *g) {
  put(g, "(");
  for (unsigned left = 1 + choose(g, one_in(g, 8) ? 9 : 3); left > 0; left--) {
    switch (choose(g, 6)) {
    case 1: put(g, "\"%s\"", ONE_OF(g, "t", "u", "a", "")); break;
    case 2:
      put(g, "&");
      put_place(g, 0);
      break;
    case 3: break;
    default: put_expression(g, 1); break;
    }
    put(g, left > 1 ? "," : ")");
  }
}

/* Anything that the grammar takes as a field, whatever the command wants. */
static void put_any_field(generator *g) {
  switch (choose(g, 6)) {
  case 1: put_formatter(g); break;
  case 2: put_whole_array(g); break;
  case 3: put(g, "%s", ONE_OF(g, "?", "", "*", "*[]", "*[0]")); break;
  case 4:
    put_term(g, 1);
    put_arguments(g);
    break;
  default: put_expression(g, DEEPEST_EXPRESSION); break;
  }
}

/* A number that a field takes, or one at or just past an end of its range. */
static void put_in_range(generator *g, const rio_field *field) {
  rio_range range = rioC_field_range(g->model, field);
  rio_num small = RIO_NUM(choose(g, 9));
  switch (choose(g, 12)) {
  case 8: put_number(g, range.least); break;
  case 9: put_number(g, range.most); break;
  case 10: put_number(g, range.least - RIO_NUM_ONE); break;
  case 11: put_number(g, range.most + RIO_NUM_ONE); break;
  default: put_number(g, rioC_clamp(small, range.least, range.most)); break;
  }
}

static void put_field(generator *g, const rio_field *field) {
  if (one_in(g, 16)) {
    put_any_field(g);
    return;
  }
  bool is_usual = !one_in(g, 3);
  switch (field->kind) {
  case RIO_FIELD_LINE:
    put_label(g);
    if (!is_usual && may_use(g, RIO_HAS_ARGUMENTS)) put_arguments(g);
    return;
  case RIO_FIELD_INPUTS: put(g, "%s", ONE_OF(g, "1", "-1", "1&-2", "-0&a&3&4")); return;
  case RIO_FIELD_TEXT:
    put(g, "\"%.*s\"", (int)choose(g, 40), "a@b.c and so on, past every limit 123");
    return;
  case RIO_FIELD_VARIABLE: put_place(g, 1); return;
  case RIO_FIELD_ARRAY: put_whole_array(g); return;
  case RIO_FIELD_DIMENSION:
    put_array_name(g);
    put_index(g, 1);
    return;
  case RIO_FIELD_DISPOSAL: put(g, "%s", ONE_OF(g, "a", "t[]", "u[0]", "*", "*[]")); return;
  case RIO_FIELD_SOURCE: put(g, "%s", ONE_OF(g, "TIME", "_TI0", "_OP0", "_AF1", "_AO1")); return;
  default: break;
  }
  if (field->kind == RIO_FIELD_ITEM && !is_usual)
    put_formatter(g);
  else if (field->kind == RIO_FIELD_DATA && !is_usual)
    put_whole_array(g);
  else if (rioC_field_is_expression(field) && is_usual)
    put_in_range(g, field);
  else
    put_expression(g, DEEPEST_EXPRESSION);
}

static void put_fields(generator *g, const rio_command_row *row, int capacity) {
  int required = 0;
  for (int i = 0; i < row->field_count; i++)
    if (row->fields[i].flags & RIO_REQUIRED) required = i + 1;
  if (capacity > MOST_REPEATS) capacity = MOST_REPEATS;
  int count =
      required + (int)choose(g, capacity > required ? (size_t)(capacity - required) + 1 : 1);
  if (one_in(g, 32)) count = (int)choose(g, MOST_REPEATS);
  for (int i = 0; i < count; i++) {
    const rio_field *field = row->field_count > 0 ? rioC_command_field(row, i) : NULL;
    if (field && (field->flags & (RIO_AFTER_LESS | RIO_AFTER_GREATER)))
      put(g, field->flags & RIO_AFTER_LESS ? "<" : ">");
    else if (i > 0)
      put(g, ",");
    if (!field)
      put_any_field(g);
    else if ((row->flags & RIO_QUERY) && one_in(g, 8))
      put(g, "?");
    else
      put_field(g, field);
  }
}

/* ---- Statements ------------------------------------------------------------------------------ */

static void put_letter(generator *g, const rio_command_row *row) {
  if (row->letters && *row->letters && one_in(g, 3))
    put(g, "%c", row->letters[choose(g, strlen(row->letters))]);
  else
    put(g, "%s",
        one_in(g, 4) ? ONE_OF(g, "C", "H", "X", "W", "*", "~a", "Q") : ONE_OF(g, "A", "B"));
}

/* Any row can be chosen, but one that cannot work here usually gives way to the next that can. */
static const rio_command_row *choose_command(generator *g) {
  unsigned count = one_in(g, 3) ? RIO_COMMAND_COUNT : RIO_BOARD_COMMANDS;
  unsigned id = choose(g, count), usable = g->in_program ? RIO_IN_PROGRAM : RIO_AT_TERMINAL;
  bool takes_any = one_in(g, 16);
  while (!takes_any && (!rioC_suits(g->model, rioC_command_row_of(id)->flags) ||
                        !(rioC_command_row_of(id)->flags & usable)))
    id = (id + 1) % count;
  return rioC_command_row_of(id);
}

static void put_command(generator *g, const rio_command_row *row) {
  put(g, "%s", row->help.name);
  bool has_letter =
      row->shape == RIO_SHAPE_ASSIGN || (row->shape == RIO_SHAPE_AXES && one_in(g, 2));
  if (has_letter) put_letter(g, row);
  put(g, "%s", has_letter ? "=" : ONE_OF(g, " ", " ", ""));
  if (row->shape == RIO_SHAPE_MASK) {
    for (unsigned left = choose(g, 3); left > 0; left--) put_letter(g, row);
  } else if (row->shape == RIO_SHAPE_RAW || (row->flags & RIO_RAW_VALUE)) {
    put(g, "%s", ONE_OF(g, "", "B", "S", "?", "#", "#r1", "key,key", "key,1", "key,0"));
  } else {
    bool has_one = has_letter && row->shape == RIO_SHAPE_AXES;
    put_fields(g, row, has_one ? 1 : rioC_command_capacity(g->model, row));
  }
}

static void put_statement(generator *g) {
  static const rio_command_id FLOW[] = {RIO_CMD_JS,    RIO_CMD_JP, RIO_CMD_IF, RIO_CMD_ELSE,
                                        RIO_CMD_ENDIF, RIO_CMD_XQ, RIO_CMD_MG, RIO_CMD_WT};
  switch (choose(g, 10)) {
  case 0:
  case 1:
    put_place(g, 1);
    put(g, "=");
    if (!one_in(g, 8)) put_expression(g, DEEPEST_EXPRESSION);
    if (one_in(g, 16)) put_formatter(g);
    break;
  case 2:
  case 3: put_command(g, rioC_command_row_of(FLOW[choose(g, RIO_COUNT(FLOW))])); break;
  case 4: put(g, "%s", ONE_OF(g, "NO \"", "'a;b", "ENDIF", "EN", "", "\\", "1,2")); break;
  default: put_command(g, choose_command(g)); break;
  }
}

/* Adds a line of statements, without its line end. */
static void put_line(generator *g) {
  put_statement(g);
  for (int count = 1; count < MOST_REPEATS && one_in(g, 4); count++) {
    put(g, "%s", g->in_program && one_in(g, 4) && may_use(g, RIO_HAS_BACKTICK) ? ";`\n " : ";");
    put_statement(g);
  }
}

/* Lines too wide for the model would refuse the whole program, so most of them are taken back. */
static void put_routine(generator *g, const char *label, const char *ending) {
  put(g, "#%s\n", label);
  for (unsigned left = choose(g, MOST_LINES + 1); left > 0; left--) {
    size_t start = g->length;
    put_line(g);
    bool is_suspect = g->length - start > (size_t)g->model->width || strchr(g->text + start, '\\');
    if (is_suspect && !one_in(g, 16))
      g->length = start;
    else
      put(g, "\n");
    g->text[g->length] = '\0';
  }
  put(g, "%s\n", ending);
}

/* The routines that put_label names, and some automatic ones. A #CMDERR may take a thread on past
 * each error, so that one bad statement does not hide the rest. */
static void put_program(generator *g) {
  bool resumes = !one_in(g, 4);
  put(g, "a=1;b=2;c=-3.5;DM t[4],u[9]\n");
  for (int routine = 0; routine < ROUTINES; routine++)
    put_routine(g, (char[]){'r', (char)('0' + routine), '\0'}, ONE_OF(g, "EN", "", "JP #r0"));
  if (resumes) put_routine(g, "CMDERR", "XQ _ED3,_ED1,1;EN");
  for (rio_routine_id id = 0; id < RIO_ROUTINE_COUNT; id++) {
    const rio_subroutine *row = rio_subroutine_at(id);
    if ((id != RIO_ROUTINE_CMDERR || !resumes) && rioC_has(g->model, row->dialects) && one_in(g, 8))
      put_routine(g, row->label, row->ending);
  }
}

#endif
