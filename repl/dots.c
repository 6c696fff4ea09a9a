/* Every command of the REPL itself. */
#include <string.h>

#include "repl/state.h"

const dot_command dot_commands[] = {
    {"help", "[TOPIC]", "explain a command, function, operand or error code", dot_help,
     .heading = "Learning"},
    {"learn", "[N|list|off]", "show the next lesson, or lesson N", .run = dot_learn},
    {"hint", "", "give a hint for the lesson", .run = dot_hint},
    {"solution", "", "show a solution to it", .run = dot_solution},
    {"judge", "", "judge the program against it again", .run = dot_judge},
    {"explain", "EXPR", "show each step of an expression, and the bits", .run = dot_explain},

    {"load", "[FILE]", "download a file, or the same program again", dot_load,
     .heading = "Programs"},
    {"save", "[FILE]", "write the program to a file; --force replaces another", .run = dot_save},
    {"edit", "[FILE]", "change it in $EDITOR, and download it", .run = dot_edit},
    {"list", "", "show it, with the file's line numbers", .run = dot_list},
    {"check", "", "look for mistakes in it", .run = dot_check},

    {"io", "", "draw the inputs, outputs and axes", dot_io, .heading = "The board"},
    {"set", "POINT VALUE", "drive an input: .set DI2 0, or .set AI0 2.5", dot_set,
     .needs = NEEDS_SIMULATOR},
    {"axis", "AXIS PART", "wire or disturb it: .axis A home 5000, .axis A jam", dot_axis,
     .needs = NEEDS_SIMULATOR},
    {"abort", "on|off", "drive a motion controller's abort input", dot_abort,
     .needs = NEEDS_SIMULATOR},
    {"serial", "TEXT", "send a line to the serial port", dot_serial, .needs = NEEDS_SIMULATOR},
    {"watch", "[WHAT...]", "report changes of points, variables or all outputs", dot_watch,
     .needs = NEEDS_SIMULATOR},
    {"unwatch", "[WHAT...]", "stop reporting those, or any", dot_unwatch, .needs = NEEDS_SIMULATOR},
    {"wait", "TIME", "move the clock on: .wait 250ms, or .wait 2min", .run = dot_wait},
    {"speed", "[FACTOR]", "run faster or slower than real time; 0 stands still", dot_speed,
     .needs = NEEDS_OWN_TIME},
    {"model", "[MODEL]", "tell the model, or start on a fresh controller", dot_model,
     .needs = NEEDS_SIMULATOR},

    {"break", "[WHERE [COND]]", "stop at a line or a #label, as in .break 7 n>3", dot_break,
     NEEDS_SIMULATOR, "Debugging"},
    {"delete", "[WHERE]", "remove a breakpoint, or all", dot_delete, .needs = NEEDS_SIMULATOR},
    {"step", "[N]", "run one line, of whichever thread has the turn", dot_step,
     .needs = NEEDS_SIMULATOR},
    {"next", "[N]", "run to this thread's next line, over calls", dot_next,
     .needs = NEEDS_SIMULATOR},
    {"back", "[N]", "go back one line, even from an error", dot_back, .needs = NEEDS_OWN_TIME},
    {"continue", "", "let the clock go again", dot_continue, .needs = NEEDS_SIMULATOR},
    {"threads", "", "tell where each thread is", dot_threads, .needs = NEEDS_SIMULATOR},
    {"stack", "[THREAD]", "tell the calls that led here", dot_stack, .needs = NEEDS_SIMULATOR},
    {"vars", "[NAME]", "show the variables and arrays, or all of one", .run = dot_vars},
    {"disasm", "[WHERE]", "show the bytecode of a line, or of all", dot_disasm,
     .needs = NEEDS_SIMULATOR},

    {"quit", "", "leave, as Ctrl-D does", dot_quit, .heading = "Leaving"},
    {0},
};

/* Any start of a name will do if no other has it. */
static const dot_command *find_dot_command(repl *self, const char *word) {
  const dot_command *found = NULL;
  text_buffer rivals = {0};
  size_t count = 0;
  for (const dot_command *each = dot_commands; each->name; each++) {
    if (strncasecmp(each->name, word, strlen(word)) != 0) continue;
    text_printf(&rivals, "%s.%s", count++ ? " or " : "", each->name);
    found = each;
  }
  if (count == 0) say(self, "There is no .%s. .help lists the dot commands.\n", word);
  if (count > 1) say(self, ".%s could be %s.\n", word, text_of(&rivals));
  text_free(&rivals);
  return count == 1 ? found : NULL;
}

static bool is_taken_by_host(const repl *self, const dot_command *command, const char *argument) {
  const repl_options *options = &self->options;
  return options->takes_dot_command &&
         options->takes_dot_command(options->owner, command->name, argument);
}

void take_dot_command(repl *self, char *line) {
  char *argument = line + strcspn(line, " \t");
  if (*argument) *argument++ = '\0';
  argument = trim_blanks(argument);
  const dot_command *command = find_dot_command(self, line + 1);
  if (!command) return;
  bool is_required = command->arguments[0] != '\0' && command->arguments[0] != '[';
  if (command->needs != NEEDS_NOTHING && self->options.remote)
    say(self, ".%s works only on a simulated controller.\n", command->name);
  else if (command->needs == NEEDS_OWN_TIME && self->options.is_live)
    say(self, ".%s does not work with real devices or peers, which keep their own time.\n",
        command->name);
  else if (*argument ? command->arguments[0] == '\0' : is_required)
    say(self, "Write .%s%s%s, to %s.\n", command->name, is_required ? " " : " alone",
        command->arguments, command->summary);
  else if (!is_taken_by_host(self, command, argument))
    command->run(self, argument);
}
