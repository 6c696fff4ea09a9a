#include "core/tables/language.h"

#include <stdio.h>
#include <string.h>

static bool is_capital(char c) { return c >= 'A' && c <= 'Z'; }
static bool is_digit(char c) { return c >= '0' && c <= '9'; }

static bool is_mnemonic(const char *text) {
  return is_capital(text[0]) && (is_capital(text[1]) || is_digit(text[1]));
}

static int column_of(char second) { return is_digit(second) ? 26 + second - '0' : second - 'A'; }

static void enter(rio_language *language, const char *mnemonic, unsigned id) {
  language->by_mnemonic[mnemonic[0] - 'A'][column_of(mnemonic[1])] = (uint16_t)id;
}

bool rioC_language_init(rio_language *language, const char *model) {
  *language = (rio_language){0};
  if (!rioC_model_find(model ? model : RIO_DEFAULT_MODEL, &language->model)) return false;
  memset(language->by_mnemonic, 0xFF, sizeof language->by_mnemonic);
  unsigned count = rioC_is_dmc(&language->model) ? RIO_COMMAND_COUNT : RIO_BOARD_COMMANDS;
  for (unsigned id = 0; id < count; id++) {
    const rio_command_row *row = rioC_command_row_of(id);
    const char *name = row->help.name;
    if (rioC_suits(&language->model, row->flags) && is_mnemonic(name) && name[2] == '\0')
      enter(language, name, id);
  }
  return true;
}

void rioC_language_free(rio_heap *heap, rio_language *language) {
  while (language->extension_count > 0)
    rioC_release(heap, language->extensions[--language->extension_count]);
}

unsigned rioC_find_command(const rio_language *language, const char *mnemonic) {
  if (!is_mnemonic(mnemonic)) return RIO_NO_COMMAND;
  return language->by_mnemonic[mnemonic[0] - 'A'][column_of(mnemonic[1])];
}

const rio_command_row *rioC_language_command(const rio_language *language, unsigned id) {
  if (id < RIO_COMMAND_COUNT) return rioC_command_row_of(id);
  return &language->extensions[id - RIO_COMMAND_COUNT]->row;
}

static bool is_spelled(const char *name, const char *text, size_t length) {
  return name[1] == text[1] && strncmp(name, text, length) == 0 && name[length] == '\0';
}

const char *rioC_function_name(const rio_language *language, unsigned id) {
  if (id < RIO_FN_COUNT) return rioC_function_row(id)->help.name;
  return language->extensions[id - RIO_FN_COUNT]->name;
}

bool rioC_find_function(const rio_language *language, const char *name, size_t length,
                        unsigned *id) {
  for (*id = 0; *id < RIO_FN_COUNT + language->extension_count; ++*id)
    if (length >= 2 && is_spelled(rioC_function_name(language, *id), name, length)) return true;
  return false;
}

static bool find_row(unsigned first, unsigned end, const char *name, size_t length, uint16_t *id) {
  for (unsigned i = first; i < end; i++) {
    if (!is_spelled(rioC_operand_row_of(i)->help.name, name, length)) continue;
    *id = (uint16_t)i;
    return true;
  }
  return false;
}

/* Reads a letter or an axis variable, and then a digit. Either may be left out. */
static bool read_suffix(const char *text, size_t length, rio_operand *operand) {
  size_t at = 0;
  if (length >= 2 && text[0] == '~' && text[1] >= 'a' && text[1] < 'a' + RIO_LOCALS) {
    operand->letter = (int8_t)(RIO_FIRST_VARIABLE_LETTER + text[1] - 'a');
    at = 2;
  } else if (length >= 1 && is_capital(text[0])) {
    operand->letter = (int8_t)(text[0] - 'A');
    at = 1;
  }
  if (at < length && is_digit(text[at])) {
    operand->digit = (int8_t)(text[at] - '0');
    at++;
  }
  return at == length;
}

/* An operand of the whole controller ignores a letter, and one of a plane is of S without one. */
static int8_t axis_of(rio_operand operand) {
  const rio_operand_row *row = rioC_operand_row_of(operand.id);
  if (!row->lettered) return RIO_NO_AXIS;
  if (operand.letter < 0) return row->flags & RIO_PLANES ? RIO_AXIS_S : RIO_NO_AXIS;
  if (rioC_has_variable_letter(operand)) return operand.letter;
  return (int8_t)rioC_axis_named((char)('A' + operand.letter));
}

bool rioC_find_operand(const rio_language *language, const char *text, size_t length,
                       rio_operand *operand) {
  *operand = (rio_operand){0, -1, -1};
  if (length < 3) return false;
  bool is_dmc = rioC_is_dmc(&language->model);
  /* The second serial port is not simulated apart from the first. */
  if (is_dmc && length == 4 && strncmp(text, "P2", 2) == 0)
    return find_row(0, RIO_BOARD_OPERANDS, (char[]){'P', '1', text[2], text[3]}, 4, &operand->id);
  size_t name = text[0] == '_' ? 3 : length;
  if (!read_suffix(text + name, length - name, operand)) return false;
  if (!is_dmc || !find_row(RIO_BOARD_OPERANDS, RIO_OPERAND_COUNT, text, name, &operand->id))
    return find_row(0, RIO_BOARD_OPERANDS, text, name, &operand->id);
  operand->letter = axis_of(*operand);
  return true;
}

static bool is_free_name(const rio_language *language, const char *name, bool is_function) {
  size_t length = strlen(name);
  if (strspn(name + is_function, "ABCDEFGHIJKLMNOPQRSTUVWXYZ") + is_function != length)
    return false;
  unsigned id;
  if (is_function) return length >= 2 && !rioC_find_function(language, name, length, &id);
  if (length != 2) return false;
  /* Release 0.1 had no ST on a RIO, so a host may have its own. */
  id = rioC_find_command(language, name);
  return id == RIO_NO_COMMAND || id == RIO_CMD_RIO_ST;
}

rio_status rioC_language_extend(rio_heap *heap, rio_language *language, const char *name, int least,
                                int most, rio_host_fn *run, void *user) {
  rio_extension made = {.run = run, .user = user};
  bool is_function = most < 0;
  if (!name || !run || strlen(name) > RIO_NAME_LENGTH) return RIO_INVALID;
  snprintf(made.name, sizeof made.name, "%s%s", is_function ? "@" : "", name);
  if (!is_free_name(language, made.name, is_function)) return RIO_INVALID;
  if (language->extension_count == RIO_MOST_EXTENSIONS) return RIO_INVALID;

  rio_extension *extension = rioC_alloc(heap, sizeof *extension);
  if (!extension) return RIO_NO_MEMORY;
  *extension = made;
  for (int i = 0; i < RIO_MOST_HOST_FIELDS; i++)
    extension->fields[i] =
        (rio_field)FIELD("argument", REAL, ANY_VALUE, .flags = i < least ? RIO_REQUIRED : 0);
  extension->row =
      (rio_command_row){.help = {RIO_TOPIC_COMMAND, extension->name, extension->name,
                                 "The host's own.", NULL, NULL, false},
                        .flags = RIO_ON_RIO | RIO_ON_DMC | RIO_AT_TERMINAL | RIO_IN_PROGRAM,
                        .fields = extension->fields,
                        .field_count = is_function ? 1 : most};
  if (!is_function) enter(language, name, RIO_COMMAND_COUNT + language->extension_count);
  language->extensions[language->extension_count++] = extension;
  return RIO_OK;
}
