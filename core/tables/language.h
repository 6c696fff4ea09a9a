/* The words that one controller knows: its model's, and those that its host has added. */
#ifndef RIO_CORE_LANGUAGE_H
#define RIO_CORE_LANGUAGE_H

#include "core/memory.h"
#include "core/names.h"
#include "core/tables/functions.h"
#include "core/tables/operands.h"

enum { RIO_MOST_EXTENSIONS = 32, RIO_MOST_HOST_FIELDS = 8, RIO_NO_COMMAND = UINT16_MAX };

/* A host's command or function. */
typedef struct rio_extension {
  char name[RIO_NAME_LENGTH + 2]; /* a function's starts with its `@` */
  rio_host_fn *run;
  void *user;
  rio_command_row row;
  rio_field fields[RIO_MOST_HOST_FIELDS];
} rio_extension;

typedef struct rio_language {
  rio_model model;
  uint16_t by_mnemonic[26][36]; /* a letter, then a letter or a digit */
  rio_extension *extensions[RIO_MOST_EXTENSIONS];
  unsigned extension_count;
} rio_language;

bool rioC_language_init(rio_language *language, const char *model);
void rioC_language_free(rio_heap *heap, rio_language *language);

/* The id of the command in this dialect whose mnemonic is these two characters, or RIO_NO_COMMAND.
 * The model may yet lack the option that the command needs. */
unsigned rioC_find_command(const rio_language *language, const char *mnemonic);
const rio_command_row *rioC_language_command(const rio_language *language, unsigned id);

/* Finds a function by its name with the `@`. Extension n has the id RIO_FN_COUNT + n. */
bool rioC_find_function(const rio_language *language, const char *name, size_t length,
                        unsigned *id);
const char *rioC_function_name(const rio_language *language, unsigned id);

/* Splits an operand or a keyword into its row, letter and digit, which the model may yet lack. Only
 * a motion controller finds those of motion. */
bool rioC_find_operand(const rio_language *language, const char *text, size_t length,
                       rio_operand *operand);

/* A function has `most` of -1. */
rio_status rioC_language_extend(rio_heap *heap, rio_language *language, const char *name, int least,
                                int most, rio_host_fn *run, void *user);

#endif
