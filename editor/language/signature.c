#include "editor/language/signature.h"

#include <string.h>

/* Blanks may have been typed after the statement's last part. */
static const statement *statement_at(file_view view, text_position at) {
  const statement *all = view.program->statements.items, *found = NULL;
  for (const statement *each = all; each < all + view.program->statements.count; each++) {
    const text_range range = statement_range(each);
    if (each->file == view.file && position_compare(range.start, at) < 0 &&
        range.end.line >= at.line)
      found = each;
  }
  if (!found || position_compare(at, statement_range(found).end) <= 0) return found;
  const text_span typed = span_before(source_line(view.file, at.line), at.column);
  const text_span after = span_from(typed, statement_range(found).end.column);
  return memchr(after.start, ';', after.length) ? NULL : found;
}

typedef struct call {
  const char *name; /* or NULL */
  int field;
  bool has_angle; /* A `<` or a `>` has come, which may have passed over fields. */
} call;

/* Goes back from the cursor, to the function whose bracket is open there, or else the command. */
static call call_before(const statement *holder, text_position at) {
  call found = {0};
  int depth = 0;
  for (int i = holder->part_count - 1; i > 0; i--) {
    const rio_part *part = &holder->parts[i];
    if (part->kind != RIO_PART_MARK || position_compare(part_range(part).start, at) >= 0) continue;
    if (depth == 0 && *part->text == '[' && part[-1].kind == RIO_PART_FUNCTION)
      return (call){.name = part[-1].text};
    if (depth == 0 && strchr("([", *part->text)) found = (call){0};
    if (depth > 0 && strchr("([", *part->text)) depth--;
    if (strchr(")]", *part->text)) depth++;
    if (depth == 0 && *part->text == ',') found.field++;
    if (depth == 0 && strchr("<>", *part->text)) found.has_angle = true;
  }
  if (holder->parts->kind == RIO_PART_COMMAND) found.name = holder->parts->text;
  return found;
}

static void add_fields(const rio_vm *vm, const char *name, signature *self) {
  while (self->field_count < MOST_SHOWN_FIELDS) {
    signature_field *field = &self->fields[self->field_count];
    if (rio_help_write_field(vm, name, self->field_count, text_append, &field->meaning) != RIO_OK)
      return;
    const char *meaning = text_of(&field->meaning);
    if (self->field_count > 0) text_printf(&self->label, ", ");
    field->begin = self->label.length;
    text_append(&self->label, meaning, strcspn(meaning, ":"));
    field->end = self->label.length;
    self->field_count++;
  }
}

/* Shows `a, a, a` at the end as `a, ...`, unless they are few. */
static void fold_repeats(signature *self) {
  enum { FEW = 4 };
  int count = self->field_count;
  while (count > 1 && strcmp(text_of(&self->fields[count - 1].meaning),
                             text_of(&self->fields[count - 2].meaning)) == 0)
    count--;
  if (self->field_count - count < FEW) return;
  self->field_count = count;
  text_cut(&self->label, self->fields[count - 1].end);
  text_printf(&self->label, ", ...");
}

bool signature_at(file_view view, text_position at, signature *found) {
  const statement *holder = statement_at(view, at);
  const call inside = holder ? call_before(holder, at) : (call){0};
  *found = (signature){.help = inside.name ? rio_help_find(view.program->vm, inside.name) : NULL};
  if (!found->help) return false;
  const bool is_function = found->help->topic == RIO_TOPIC_FUNCTION;
  text_printf(&found->label, "%s%s", inside.name, is_function ? "[" : " ");
  if (!inside.has_angle || !strpbrk(found->help->syntax, "<>"))
    add_fields(view.program->vm, inside.name, found);
  fold_repeats(found);
  if (is_function) text_printf(&found->label, "]");
  found->active = inside.field < found->field_count ? inside.field : found->field_count - 1;
  if (found->field_count > 0) return true;
  text_clear(&found->label);
  text_printf(&found->label, "%s", found->help->syntax);
  return true;
}

void signature_free(signature *self) {
  text_free(&self->label);
  for (int i = 0; i < MOST_SHOWN_FIELDS; i++) text_free(&self->fields[i].meaning);
}
