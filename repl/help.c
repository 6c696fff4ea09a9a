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

static void write_subroutines(text_buffer *out) {
  const rio_subroutine *each;
  for (size_t i = 0; (each = rio_subroutine_at(i)); i++) {
    const char *only = !(each->dialects & RIO_HAS_DMC_DIALECT)   ? "RIO: "
                       : !(each->dialects & RIO_HAS_RIO_DIALECT) ? "DMC: "
                                                                 : "";
    text_printf(out, "  #%-8s %s%s; ends with %s\n", each->label, only, each->when, each->ending);
  }
}

/* The parts of the language that are no command, function, operand or error. */
static const struct {
  const char *names; /* between spaces; one that ends in * stands for all that start so */
  const char *text;
  void (*write_more)(text_buffer *out); /* or NULL */
} notes[] = {
    {" labels #* ",
     "A label is # and up to 7 characters, first on its line. The controller starts\n"
     "these by itself, if they are written in capitals:\n",
     write_subroutines},
    {" formatters {* ",
     "A formatter follows a value in MG, as in MG 4.1{F3.2}, or x= as in x={$4.0}.\n"
     "  {Fw.d}    w digits before the point, padded with zeros, and d after it\n"
     "  {Zw.d}    the same without the zeros\n"
     "  {$w.d}    hexadecimal\n"
     "  {Sn}      the first n characters of a string, 1 to 6\n"
     "  {^n}      the byte n\n"
     "  {N}       no line end\n"
     "  {P1} {EA} {M}  send it to the serial port, to handle A, or as e-mail\n",
     NULL},
    {" operators + - / % & | < > = <= >= <> ( ) $ * ",
     "Operators run strictly left to right, so 1+2*3 is 9. Only ( ) changes that.\n"
     "  + - * / %         arithmetic, in steps of 1/65536; $1F is hexadecimal\n"
     "  & |               and, or: bit by bit\n"
     "  < > = <= >= <>    comparisons, which give 1 or 0: write (a>1)&(b>2)\n",
     NULL},
    {" comments REM ' ",
     "  '         a comment to the end of the line; after a command, write ;'\n"
     "  NO        a comment to the next ;\n"
     "  REM       starts a line that is not downloaded, and so takes no space or time\n",
     NULL},
};

static bool write_note(const char *topic, text_buffer *out) {
  char *whole = host_format(" %s ", topic), *start = host_format(" %c* ", topic[0]);
  size_t before = out->length;
  for (size_t i = 0; i < COUNT_OF(notes); i++) {
    if (!strcasestr(notes[i].names, whole) && !strstr(notes[i].names, start)) continue;
    text_printf(out, "%s", notes[i].text);
    if (notes[i].write_more) notes[i].write_more(out);
  }
  free(whole);
  free(start);
  return out->length > before;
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

static bool list_group(const char *word, bool is_motion, const char *heading, text_buffer *out) {
  bool has_any = false;
  const rio_help *help;
  for (size_t i = 0; (help = rio_help_at(i)); i++) {
    if (help->is_motion != is_motion || !is_listed(help, word)) continue;
    if (!has_any) text_printf(out, "%s", heading);
    describe_briefly(help, out);
    has_any = true;
  }
  return has_any;
}

static bool list_motion(text_buffer *out) {
  list_group(topic_names[RIO_TOPIC_COMMAND], true, "Commands of motion:\n", out);
  text_printf(out, "Most have an operand, such as _SPA for SP. These operands have no command:\n");
  const rio_help *help;
  for (size_t i = 0; (help = rio_help_at(i)); i++)
    if (help->is_motion && help->topic == RIO_TOPIC_OPERAND &&
        !help_named(help->name + 1, strlen(help->name + 1)))
      describe_briefly(help, out);
  return true;
}

/* Motion has a list of its own, since it would double those that a RIO's user reads. */
static bool list_topics(const char *word, text_buffer *out) {
  if (strcasecmp(word, "motion") == 0) return list_motion(out);
  const bool has_any = list_group(word, false, "", out);
  if (strcasecmp(word, topic_names[RIO_TOPIC_COMMAND]) != 0 &&
      strcasecmp(word, topic_names[RIO_TOPIC_OPERAND]) != 0)
    return list_group(word, true, "Of motion:\n", out) || has_any;
  text_printf(out, "The topic `motion` lists those that work a DMC's axes.\n");
  return true;
}

static bool write_page(const rio_vm *vm, const char *mark, const char *name, size_t length,
                       text_buffer *out) {
  char *spelled = host_format("%s%.*s", mark, (int)length, name);
  for (char *at = spelled; *at; at++) *at = (char)toupper((unsigned char)*at);
  bool found = rio_help_write(vm, spelled, text_append, out) == RIO_OK;
  free(spelled);
  return found;
}

/* Two capitals, and then what could be arguments: `SB1`, `WT pause` or `BGA`, but not `Timer`. */
static bool is_written_as_command(const char *topic) {
  if (!isupper((unsigned char)topic[0]) || !isupper((unsigned char)topic[1])) return false;
  const char *rest = topic + strlen("SB");
  return !isupper((unsigned char)rest[strspn(rest, "ABCDEFGHXYZWST")]);
}

/* People ask as they would write it, and so `sin`, `@IN[3]`, `_TI0` and `error 6` all have pages.
 */
bool help_describe(const rio_vm *vm, const char *topic, text_buffer *out) {
  if (strncasecmp(topic, "error ", strlen("error ")) == 0) topic += strlen("error ");
  size_t length = strcspn(topic, "[");
  return write_note(topic, out) || write_page(vm, "", topic, length, out) ||
         write_page(vm, "@", topic, length, out) ||
         (topic[0] == '_' && write_page(vm, "", topic, strlen("_TI"), out)) ||
         list_topics(topic, out) ||
         (is_written_as_command(topic) && write_page(vm, "", topic, strlen("SB"), out));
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
            ".help commands, motion, functions, operands, errors, labels or operators.\n");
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
