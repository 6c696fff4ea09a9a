/* Help on the language, all of which comes from the library's tables, and on the dot commands. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "repl/state.h"

enum { TERM_WIDTH = 22, GIST_WIDTH = 68 };

static const char *const topic_names[] = {[RIO_TOPIC_COMMAND] = "commands",
                                          [RIO_TOPIC_FUNCTION] = "functions",
                                          [RIO_TOPIC_OPERAND] = "operands",
                                          [RIO_TOPIC_ERROR] = "errors"};

const rio_help *help_for_error(int code) {
  const rio_help *help;
  for (size_t i = 0; (help = rio_help_at(i)); i++)
    if (help->topic == RIO_TOPIC_ERROR && strtol(help->name, NULL, 10) == code) break;
  return help;
}

const rio_help *help_named(const char *name, size_t length) {
  const rio_help *help;
  for (size_t i = 0; (help = rio_help_at(i)); i++)
    if (strlen(help->name) == length && strncasecmp(help->name, name, length) == 0) break;
  return help;
}

/* One line: the name, and as much of the first sentence as fits. */
static void describe_briefly(const rio_help *help, text_buffer *out) {
  const char *gist = help->topic == RIO_TOPIC_ERROR ? help->syntax : help->summary;
  const char *stop = strstr(gist, ". ");
  int length = (int)(stop ? (size_t)(stop + 1 - gist) : strlen(gist));
  bool is_cut = length > GIST_WIDTH;
  if (is_cut) length = GIST_WIDTH - 3;
  while (is_cut && length > 0 && gist[length] != ' ') length--;
  text_printf(out, "  %-8s%.*s%s\n", help->name, length, gist, is_cut ? "..." : "");
}

static bool is_listed(const rio_help *help, const char *word) {
  for (size_t i = 0; i < COUNT_OF(topic_names); i++)
    if (strcasecmp(word, topic_names[i]) == 0) return help->topic == i;
  return strlen(word) > 2 && (strcasestr(help->summary, word) || strcasestr(help->syntax, word));
}

static bool list_topics(const char *word, text_buffer *out) {
  size_t before = out->length;
  const rio_help *help;
  for (size_t i = 0; (help = rio_help_at(i)); i++)
    if (is_listed(help, word)) describe_briefly(help, out);
  return out->length > before;
}

static bool write_page(const rio_vm *vm, const char *mark, const char *name, size_t length,
                       text_buffer *out) {
  char *spelled = host_format("%s%.*s", mark, (int)length, name);
  for (char *at = spelled; *at; at++) *at = (char)toupper((unsigned char)*at);
  bool found = rio_help_write(vm, spelled, text_append, out) == RIO_OK;
  free(spelled);
  return found;
}

/* People ask as they would write it, and so `sin`, `@IN[3]`, `_TI0` and `error 6` all have pages.
 */
bool help_describe(const rio_vm *vm, const char *topic, text_buffer *out) {
  if (strncasecmp(topic, "error ", strlen("error ")) == 0) topic += strlen("error ");
  size_t length = strcspn(topic, "[");
  return write_page(vm, "", topic, length, out) || write_page(vm, "@", topic, length, out) ||
         (topic[0] == '_' && write_page(vm, "", topic, strlen("_TI"), out)) ||
         list_topics(topic, out) ||
         (isupper((unsigned char)topic[0]) && write_page(vm, "", topic, strlen("SB"), out));
}

static void say_dot_command(repl *self, const dot_command *command) {
  int width = TERM_WIDTH - (int)strlen(command->name) - 2;
  say(self, "  .%s %-*s%s\n", command->name, width, command->arguments, command->summary);
}

static void say_overview(repl *self) {
  say(self, "Type a command (SB 1), an expression (1+2*3), or a program that starts with a\n"
            "#label and ends with \\. XQ runs the program, and Ctrl-C halts it.\n");
  for (const dot_command *command = dot_commands; command->name; command++) {
    if (command->heading) say(self, "%s\n", command->heading);
    say_dot_command(self, command);
  }
  say(self, "Try .help II, .help @SIN, .help _TI, .help 6 or .help interrupt. For lists, try\n"
            ".help commands, functions, operands or errors.\n");
}

void dot_help(repl *self, char *argument) {
  text_buffer page = {0};
  bool found = *argument && help_describe(self->vm, argument, &page);
  say(self, "%s", text_of(&page));
  text_free(&page);
  for (const dot_command *command = dot_commands; command->name; command++) {
    if (strcmp(command->name, argument + (*argument == '.')) != 0) continue;
    say_dot_command(self, command);
    found = true;
  }
  if (!*argument)
    say_overview(self);
  else if (!found)
    say(self, "There is no help on `%s`. .help commands lists the commands.\n", argument);
}
