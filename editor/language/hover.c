#include "editor/language/hover.h"

#include <stdlib.h>
#include <string.h>

#include "editor/language/names.h"
#include "host/threads.h"

/* ---- Values ---------------------------------------------------------------------------------- */

/* A 65536th has sixteen decimals, and they are 5^16. */
static void append_exactly(text_buffer *out, rio_num value) {
  const unsigned long long size = (unsigned long long)(value < 0 ? -value : value);
  text_printf(out, "%s%llu.%016llu", value < 0 ? "-" : "", size >> 16,
              (size & 0xFFFF) * 152587890625ULL);
  while (out->bytes[out->length - 1] == '0') text_cut(out, out->length - 1);
  if (out->bytes[out->length - 1] == '.') text_cut(out, out->length - 1);
}

static void describe_literal(const rio_part *part, hover_section *section) {
  char bits[RIO_NUM_TEXT_SIZE];
  rio_num_format(part->value, "$8.4", bits);
  if (part->kind == RIO_PART_STRING)
    text_printf(&section->prose, "As a value, its first six characters are stored as ");
  else
    text_printf(&section->prose, "Stored as ");
  append_exactly(&section->prose, part->value);
  text_printf(&section->prose, ", which is `%s`.", bits);
}

/* ---- Grouping -------------------------------------------------------------------------------- */

/* Whether the operation at `index` is the left side of another, with no parentheses to show it. */
static bool is_continued(const statement *holder, int index) {
  const rio_part *part = &holder->parts[index];
  if (part->kind != RIO_PART_OPERATOR || part->last + 1 == holder->part_count) return false;
  const rio_part *next = &holder->parts[part->last + 1];
  return next->kind == RIO_PART_OPERATOR && next->first == part->first;
}

/* The last operator of the widest operation that a part is in, or NULL. */
static const rio_part *widest_operation(const statement *holder, int index) {
  const rio_part *widest = NULL;
  for (const rio_part *part = holder->parts; part < holder->parts + holder->part_count; part++) {
    if (part->kind != RIO_PART_OPERATOR || index < part->first || index > part->last) continue;
    if (!widest || part->last - part->first > widest->last - widest->first) widest = part;
  }
  return widest;
}

/* Returns whether that took any parenthesis of ours. */
static bool write_grouped(const statement *holder, const rio_part *whole, text_buffer *out) {
  bool is_changed = false;
  for (int at = whole->first; at <= whole->last; at++) {
    bool closes = false;
    for (int i = whole->first; i <= whole->last; i++) {
      if (!is_continued(holder, i)) continue;
      is_changed = true;
      if (holder->parts[i].first == at) text_printf(out, "(");
      if (holder->parts[i].last == at) closes = true;
    }
    text_printf(out, "%s%s", holder->parts[at].text, closes ? ")" : "");
  }
  return is_changed;
}

static bool is_constant(const statement *holder, const rio_part *whole) {
  for (int at = whole->first; at <= whole->last; at++) {
    const rio_part_kind kind = holder->parts[at].kind;
    if (kind != RIO_PART_NUMBER && kind != RIO_PART_OPERATOR && kind != RIO_PART_MARK) return false;
  }
  return true;
}

static void describe_grouping(const analysis *program, const statement *holder,
                              const rio_part *part, hover_section *section) {
  const rio_part *whole = widest_operation(holder, (int)(part - holder->parts));
  if (!whole) return;
  const bool is_regrouped = write_grouped(holder, whole, &section->code);
  rio_num value;
  const bool has_value = is_constant(holder, whole) &&
                         rio_evaluate(program->vm, text_of(&section->code), &value) == RIO_OK;
  if (!is_regrouped && !has_value) {
    text_clear(&section->code);
    return;
  }
  text_printf(&section->prose, "Operators run left to right, so this is");
  if (has_value) text_printf(&section->prose, " %s", number_show(value).text);
  text_printf(&section->prose, ":");
  text_printf(&section->code, "\n");
  section->is_program = true;
}

/* ---- Names ----------------------------------------------------------------------------------- */

static void describe_definition(const occurrence *definition, const source_text *own,
                                hover_section *section) {
  const bool is_label = definition->kind == RIO_PART_LABEL;
  const bool is_made = definition->kind == RIO_PART_ARRAY && definition->use == USE_DEFINES;
  text_span line = source_line(definition->file, definition->range.start.line);
  text_printf(&section->prose, "%s on line %d%s:",
              after_directive(line, "host") ? "Set by the host, as it says"
              : is_label                    ? "Defined"
              : is_made                     ? "Dimensioned"
                                            : "First set",
              definition->range.start.line, definition->file == own ? "" : " of another file");
  line = span_before(span_from(line, 1 + (int)strspn(line.start, " \t`")), 200);
  text_printf(&section->code, "%.*s\n", SPAN_ARGUMENTS(line));
  section->is_program = true;
}

static void describe_name(file_view view, text_position at, hover *found) {
  hover_section *section = found->sections;
  occurrence_list all = {0};
  list_occurrences(view.program, &all);
  const occurrence *name = occurrence_at(&all, view.file, at);
  const rio_subroutine *automatic =
      name && name->kind == RIO_PART_LABEL ? automatic_subroutine(view.program, name->name) : NULL;
  const occurrence *definition = name ? definition_of(&all, name) : NULL;
  if (automatic)
    text_printf(&section->prose, "The controller runs `#%s` %s. It ends with `%s`.",
                automatic->label, automatic->when, automatic->ending);
  else if (definition)
    describe_definition(definition, view.file, section);
  free(all.items);
}

/* ---- The whole ------------------------------------------------------------------------------- */

static void describe_part(file_view view, text_position at, const statement *holder,
                          const rio_part *part, hover *found) {
  hover_section *section = found->sections;
  switch (part->kind) {
  case RIO_PART_COMMAND:
  case RIO_PART_OPERAND:
  case RIO_PART_FUNCTION:
    rio_help_write(view.program->vm, part->text, text_append, &section->code);
    break;
  case RIO_PART_UNKNOWN: /* It may be another model's command, and its page says so. */
    if (part == holder->parts && part->length >= 2)
      rio_help_write(view.program->vm, (char[]){part->text[0], part->text[1], '\0'}, text_append,
                     &section->code);
    break;
  case RIO_PART_NUMBER: describe_literal(part, section); break;
  case RIO_PART_STRING:
    describe_name(view, at, found);
    if (section->prose.length == 0 && !holder->fault && !statement_is(holder, "MG"))
      describe_literal(part, section);
    break;
  case RIO_PART_VARIABLE:
  case RIO_PART_ARRAY:
  case RIO_PART_LABEL: describe_name(view, at, found); break;
  default: break;
  }
}

bool hover_at(file_view view, text_position at, hover *found) {
  const statement *holder;
  const rio_part *part = analysis_part_at(view.program, view.file, at, &holder);
  if (!part) return false;
  *found = (hover){.range = part_range(part)};
  describe_part(view, at, holder, part, found);
  describe_grouping(view.program, holder, part, &found->sections[1]);
  for (size_t i = 0; i < COUNT_OF(found->sections); i++)
    if (found->sections[i].prose.length > 0 || found->sections[i].code.length > 0) return true;
  hover_free(found);
  return false;
}

void hover_free(hover *self) {
  for (size_t i = 0; i < COUNT_OF(self->sections); i++) {
    text_free(&self->sections[i].prose);
    text_free(&self->sections[i].code);
  }
}
