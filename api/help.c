/* Help, straight from the tables that the parser and the VM go by. */
#include "api/api.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

static const rio_help ERRORS[] = {
#define ERROR_CODE(code, id, text, cause, example)                                                 \
  {RIO_TOPIC_ERROR, #code, text, cause, example, RIO_DEFAULT_MODEL, false},
#define MOTION_ERROR(code, id, text, cause, example)                                               \
  {RIO_TOPIC_ERROR, #code, text, cause, example, RIO_MOTION_MODEL, true},
#include "core/tables/errors.def"
#undef ERROR_CODE
};

const rio_help *rio_help_at(size_t index) {
  if (index < RIO_COMMAND_COUNT) return &rioC_command_row_of((unsigned)index)->help;
  index -= RIO_COMMAND_COUNT;
  if (index < RIO_FN_COUNT) return &rioC_function_row((rio_function_id)index)->help;
  index -= RIO_FN_COUNT;
  if (index < RIO_OPERAND_COUNT) return &rioC_operand_row_of((rio_operand_id)index)->help;
  index -= RIO_OPERAND_COUNT;
  return index < RIO_COUNT(ERRORS) ? &ERRORS[index] : NULL;
}

enum { PAGE_WIDTH = 78 };

typedef struct page {
  const rio_model *model;
  rio_writer *write;
  void *user;
} page;

RIO_PRINTF(2, 3) static void print(const page *p, const char *format, ...) {
  char text[RIO_MESSAGE_SIZE];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(text, sizeof text, format, arguments);
  va_end(arguments);
  p->write(p->user, text, strlen(text));
}

/* Breaks at the text's own line ends, and prose between words where a line would be too long. */
static void print_indented(const page *p, int indent, const char *text, bool is_prose) {
  while (*text) {
    size_t length = strcspn(text, "\n");
    if (is_prose && length > (size_t)(PAGE_WIDTH - indent))
      for (length = (size_t)(PAGE_WIDTH - indent); length > 1 && text[length] != ' ';) length--;
    print(p, "%*s%.*s\n", indent, "", (int)length, text);
    text += length + (text[length] != '\0');
  }
}

static void print_bounds(const page *p, const rio_field *field, bool has_default) {
  rio_range range = rioC_field_range(p->model, field);
  print(p, "%s to %s", rioC_shown(range.least).text, rioC_shown(range.most).text);
  if (field->flags & RIO_OR_MODBUS) print(p, ", or a Modbus I/O number");
  if (field->flags & RIO_EITHER_SIGN) print(p, ", with either sign");
  if (has_default) print(p, "; at first %s", rioC_shown(rioC_field_initial(p->model, field)).text);
}

static void print_range(const page *p, const rio_field *stated, bool has_default) {
  rio_field field = rioC_field_on(p->model, stated);
  if (!rioC_field_is_bounded(p->model, &field)) return;
  print(p, "  %-18s ", field.name);
  print_bounds(p, &field, has_default);
  print(p, "\n");
}

static void print_use(const page *p, const rio_command_row *row) {
  for (int i = 0; i < row->field_count; i++)
    print_range(p, &row->fields[i], row->flags & RIO_SETTING);
  if (!(row->flags & RIO_AT_TERMINAL)) print(p, "  Only in a program.\n");
  if (!(row->flags & RIO_IN_PROGRAM)) print(p, "  Only at the terminal.\n");
  if (row->flags & RIO_BURNED) print(p, "  BN stores it.\n");
  if (rioC_has(p->model, row->at_rest)) print(p, "  Not while the axis moves.\n");
}

static void print_page(const page *p, const rio_help *help, const rio_command_row *row,
                       const rio_field *argument, bool exists) {
  if (help->topic == RIO_TOPIC_ERROR) print(p, "%s ", help->name);
  print(p, "%s\n", help->syntax);
  print_indented(p, 2, help->summary, true);
  if (row && exists) print_use(p, row);
  if (argument) print_range(p, argument, false);
  if (!exists) print(p, "  The %s does not have it. The %s does.\n", p->model->name, help->model);
  if (!help->example) return;
  print(p, "  Example:\n");
  print_indented(p, 4, help->example, false);
}

/* The model's own command comes first, and then the last of that name, as in a language. */
static const rio_command_row *find_command(const rio_language *language, const char *name) {
  unsigned id = strlen(name) == 2 ? rioC_find_command(language, name) : RIO_NO_COMMAND;
  if (id != RIO_NO_COMMAND) return rioC_language_command(language, id);
  for (id = RIO_COMMAND_COUNT; id-- > 0;)
    if (strcmp(rioC_command_row_of(id)->help.name, name) == 0) return rioC_command_row_of(id);
  return NULL;
}

/* Likewise, so that a RIO has a page for `_TPA`. */
static const rio_operand_row *find_operand(const rio_language *language, const char *name) {
  rio_operand operand;
  rio_language motion;
  if (rioC_find_operand(language, name, strlen(name), &operand) ||
      (rioC_language_init(&motion, RIO_MOTION_MODEL) &&
       rioC_find_operand(&motion, name, strlen(name), &operand)))
    return rioC_operand_row_of(operand.id);
  return NULL;
}

static const rio_help *find_error(const char *name) {
  for (size_t i = 0; i < RIO_COUNT(ERRORS); i++)
    if (strcmp(ERRORS[i].name, name) == 0) return &ERRORS[i];
  return NULL;
}

/* A mnemonic may have a second row, which the parser chooses by what follows it. */
static void print_command(const page *p, const rio_command_row *row) {
  print_page(p, &row->help, row, NULL, rioC_is_offered(p->model, row->flags, row->needs));
  for (unsigned id = 0; id < RIO_COMMAND_COUNT; id++) {
    const rio_command_row *other = rioC_command_row_of(id);
    if (other != row && strcmp(other->help.name, row->help.name) == 0 &&
        rioC_is_offered(p->model, other->flags, other->needs))
      print_page(p, &other->help, other, NULL, true);
  }
}

static rio_status write_help(const rio_vm *vm, const char *name, rio_writer *write, void *user) {
  page p = {rioV_model_of(vm), write, user};
  const rio_command_row *row = find_command(rioV_language_of(vm), name);
  const rio_operand_row *operand = find_operand(rioV_language_of(vm), name);
  unsigned id;
  if (row) {
    print_command(&p, row);
  } else if (rioC_find_function(rioV_language_of(vm), name, strlen(name), &id) &&
             id < RIO_FN_COUNT) {
    print_page(&p, &rioC_function_row(id)->help, NULL, &rioC_function_row(id)->argument, true);
  } else if (operand) {
    print_page(&p, &operand->help, NULL, NULL,
               rioC_is_offered(p.model, operand->flags, operand->needs));
  } else if (find_error(name)) {
    print_page(&p, find_error(name), NULL, NULL, true);
  } else {
    return RIO_NOT_FOUND;
  }
  return RIO_OK;
}

rio_status rio_help_write(const rio_vm *vm, const char *name, rio_writer *write, void *user) {
  rio_visit visit;
  rio_status status = name && write ? rioI_enter(vm, &visit, RIO_TO_READ) : RIO_INVALID;
  return status != RIO_OK ? status : rioI_leave(&visit, write_help(vm, name, write, user));
}

/* ---- What one model has ---------------------------------------------------------------------- */

static const rio_command_row *offered_command(const rio_language *language, const char *name) {
  const rio_command_row *row = find_command(language, name);
  return row && rioC_is_offered(&language->model, row->flags, row->needs) ? row : NULL;
}

static const rio_function *offered_function(const rio_language *language, const char *name) {
  unsigned id;
  bool is_found = rioC_find_function(language, name, strlen(name), &id) && id < RIO_FN_COUNT;
  return is_found ? rioC_function_row(id) : NULL;
}

const rio_help *rio_help_find(const rio_vm *vm, const char *name) {
  if (!name || rioI_may_look(vm) != RIO_OK) return NULL;
  const rio_language *language = rioV_language_of(vm);
  const rio_command_row *command = offered_command(language, name);
  if (command) return &command->help;
  const rio_function *function = offered_function(language, name);
  if (function) return &function->help;
  rio_operand operand;
  if (!rioC_find_operand(language, name, strlen(name), &operand)) return NULL;
  const rio_operand_row *row = rioC_operand_row_of(operand.id);
  return rioC_is_offered(&language->model, row->flags, row->needs) ? &row->help : NULL;
}

static rio_status write_field(const rio_vm *vm, const char *name, int position, rio_writer *write,
                              void *user) {
  page p = {rioV_model_of(vm), write, user};
  const rio_command_row *command = offered_command(rioV_language_of(vm), name);
  const rio_function *function = offered_function(rioV_language_of(vm), name);
  const rio_field *stated = function && position == 0 ? &function->argument : NULL;
  if (command && command->field_count > 0 && position < rioC_command_capacity(p.model, command))
    stated = rioC_command_field(command, position);
  if (!stated || !stated->name) return RIO_NOT_FOUND;
  rio_field field = rioC_field_on(p.model, stated);
  print(&p, "%s", field.name);
  if (!rioC_field_is_bounded(p.model, &field)) return RIO_OK;
  print(&p, ": ");
  print_bounds(&p, &field, command && (command->flags & RIO_SETTING));
  return RIO_OK;
}

rio_status rio_help_write_field(const rio_vm *vm, const char *name, int field, rio_writer *write,
                                void *user) {
  rio_visit visit;
  rio_status status =
      name && write && field >= 0 ? rioI_enter(vm, &visit, RIO_TO_READ) : RIO_INVALID;
  return status != RIO_OK ? status : rioI_leave(&visit, write_field(vm, name, field, write, user));
}
