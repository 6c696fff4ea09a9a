/* A line that is meant for the controller: its answer, and what the checker makes of it. */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "repl/state.h"

#define REPLY_PATIENCE DURATION_MINUTE

enum {
  ERROR_UNKNOWN = 1,
  ERROR_PROGRAM_ONLY = 2,
  ERROR_OPERAND = 4,
  ERROR_UNSET_VARIABLE = 9,
  ERROR_FIELDS = 50,
  ERROR_UNSET_ARRAY = 57,
  SERIAL_TRIES = 1000
};

/* What the checker says of a line, as it will be shown. */
typedef struct review {
  repl *owner;
  text_buffer error, warnings;
  int code; /* of the first error */
} review;

bool waits_for_entry(repl *self) { return rio_thread_at(self->vm, 0)->wait == RIO_WAIT_ENTRY; }
bool is_collecting(repl *self) { return rio_inspect(self->vm)->collecting; }

/* The command of the statement that holds this byte of a line, unless the byte is in its name. */
static const rio_help *command_around(const rio_place *line, const char *at) {
  rio_lexer lexer;
  rio_lexer_start(&lexer, line->text, line->text_length, 0);
  rio_token first = {.kind = RIO_TOKEN_END};
  for (const rio_token *token; (token = next_token(&lexer))->kind != RIO_TOKEN_END;)
    if (token->begins_statement && token->text <= at) first = *token;
  /* In `KPA=5`, the name is a command and its axis. */
  const bool is_for_axis = first.kind == RIO_TOKEN_NAME && first.length == strlen("KPA");
  if ((first.kind != RIO_TOKEN_COMMAND && !is_for_axis) || at < first.text + 2) return NULL;
  const rio_help *help = help_named(first.spelling, 2);
  const bool is_command = help && help->topic == RIO_TOPIC_COMMAND;
  return is_command && starts_with(first.spelling, help->name) ? help : NULL;
}

/* For an error that comes with no fix. The caller frees the result, which may be NULL. */
static char *suggest_fix(const rio_diagnostic *error) {
  const rio_place *place = &error->place;
  if (error->code == ERROR_UNKNOWN)
    return host_format("set a variable with `name=1`, or see `.help commands`");
  if (error->code == ERROR_PROGRAM_ONLY)
    return host_format("type a #label to start a program, and put it there");
  bool is_about_state = strcmp(error->rule, "runtime") == 0;
  if (error->code == ERROR_UNSET_VARIABLE)
    return is_about_state ? host_format("set it first; `.vars` lists them") : NULL;
  const char *at = place_start(place);
  if (!at) return NULL;
  const rio_help *named = help_named(at, strnlen(at, (size_t)place->length));
  bool is_miswritten =
      !is_about_state || error->code == ERROR_OPERAND || error->code == ERROR_FIELDS;
  if (named && named->topic != RIO_TOPIC_ERROR && is_miswritten)
    return host_format("write `%s`", named->syntax);
  const rio_help *command = command_around(place, at);
  if (!command) return NULL;
  return host_format("see `.help %s`; the form is `%s`", command->name, command->syntax);
}

/* A typed line is right above its finding, and so needs no file name. */
static void write_typed(repl *self, const rio_diagnostic *finding, text_buffer *out) {
  rio_diagnostic bare = *finding;
  bare.place.file = NULL;
  char *fix = !bare.fix && bare.severity == RIO_ERROR ? suggest_fix(finding) : NULL;
  if (fix) bare.fix = fix;
  rio_diagnostic_write(&bare, self->screen.has_colour, text_append, out);
  free(fix);
}

void say_last_error(repl *self) {
  text_buffer text = {0};
  if (rio_last_error(self->vm)) write_typed(self, rio_last_error(self->vm), &text);
  say_styled(self, text_of(&text));
  text_free(&text);
}

static bool lacks_a_name(repl *self) {
  const rio_diagnostic *error = rio_last_error(self->vm);
  return error && (error->code == ERROR_UNSET_VARIABLE || error->code == ERROR_UNSET_ARRAY) &&
         strcmp(error->rule, "runtime") == 0;
}

bool is_sound_expression(repl *self, const char *expression) {
  rio_num value;
  if (rio_evaluate(self->vm, expression, &value) == RIO_OK || lacks_a_name(self)) return true;
  say_last_error(self);
  return false;
}

/* The checker knows nothing of the names on a remote controller. */
static bool is_about_names(const rio_diagnostic *finding) {
  return starts_with(finding->rule, "unset-") || strcmp(finding->rule, "unknown-label") == 0;
}

static void note_finding(void *user, const rio_diagnostic *finding) {
  review *self = user;
  if (finding->severity != RIO_ERROR) {
    if (!is_about_names(finding)) write_typed(self->owner, finding, &self->warnings);
  } else if (self->error.length == 0 && !(self->owner->options.remote && is_about_names(finding))) {
    write_typed(self->owner, finding, &self->error);
    self->code = finding->code;
  }
}

static review review_line(repl *self, const char *line) {
  review found = {.owner = self};
  rio_check_command(self->vm, line, note_finding, &found);
  return found;
}

static void review_free(review *self) {
  text_free(&self->error);
  text_free(&self->warnings);
}

static bool is_operator(const rio_token *token) {
  return token->kind == RIO_TOKEN_OPERATOR || token->kind == RIO_TOKEN_LEFT_BRACKET;
}

static bool starts_with_command(const char *line) {
  const rio_help *help = line[0] && line[1] ? help_named(line, 2) : NULL;
  return help && starts_with(line, help->name);
}

/* On a remote controller the simulated one can only tell that the line reads as an expression. */
static bool work_out(repl *self, const char *line, rio_num *value) {
  bool has_value = rio_evaluate(self->vm, line, value) == RIO_OK;
  if (!self->options.remote) return has_value;
  return (has_value || (lacks_a_name(self) && !starts_with_command(line))) &&
         remote_evaluate(self, line, value);
}

static void say_value(repl *self, const char *expression, rio_num value) {
  char text[RIO_NUM_TEXT_SIZE];
  rio_num_format(value, "Z10.4", text);
  say(self, "%s\n", text);
  char *message = host_format("MG %s", expression);
  review found = review_line(self, message);
  say_styled(self, text_of(&found.warnings));
  review_free(&found);
  free(message);
}

/* Returns false if the line is better taken as a command, as a word with no value is. */
static bool take_expression(repl *self, const char *line) {
  bool starts_with_letter = isalpha((unsigned char)*line);
  if (line_is_assignment(line) || (!starts_with_letter && !strchr("0123456789(@_-+$.\"", *line)))
    return false;
  /* `RS -1` is a command even where RS is also a variable. */
  if (starts_with_command(line) && line[2] == ' ') return false;
  rio_num value;
  if (work_out(self, line, &value)) {
    say_value(self, line, value);
    return true;
  }
  bool is_sum =
      islower((unsigned char)*line) && expression_has(line, is_operator) && lacks_a_name(self);
  if (self->options.remote || (starts_with_letter && !is_sum)) return false;
  say(self, "?\n");
  say_last_error(self);
  return true;
}

/* The manuals write Ctrl-R Ctrl-V as ^R^V, and the editor has its own use for those keys. */
static char *with_control_keys(const char *line) {
  bool has_keys = starts_with(line, "^R^") || starts_with(line, "^L^");
  if (!has_keys || !isupper((unsigned char)line[3])) return host_format("%s", line);
  return host_format("%c%c%s", line[1] - '@', line[3] - '@', line + 4);
}

static rio_status await_reply(repl *self) {
  rio_time deadline = wall_clock() + REPLY_PATIENCE;
  self->awaits_reply = true;
  while (self->awaits_reply && wall_clock() < deadline && !is_interrupted()) {
    self->debugger.is_held = false;
    clock_wait_until(self, rio_now(self->vm) + RIO_MILLISECOND);
  }
  if (self->awaits_reply) return RIO_BUSY;
  return ends_with(rio_reply(self->vm, NULL), "?") ? RIO_REFUSED : RIO_OK;
}

/* Each command of a line ends its answer with the colon that is our prompt, or with a `?`. */
static void print_reply(repl *self, const char *reply, size_t length, bool has_several,
                        bool is_refused) {
  const char *marks = is_refused ? ":?" : ":";
  if (length > 0 && strchr(marks, reply[length - 1])) length--;
  for (size_t i = 0; i < length;) {
    while (has_several && i < length && reply[i] && strchr(marks, reply[i])) i++;
    const char *line_end = memchr(reply + i, '\n', length - i);
    size_t size = line_end ? (size_t)(line_end + 1 - (reply + i)) : length - i;
    screen_print(self, reply + i, size);
    i += size;
  }
}

static void explain_refusal(repl *self, const review *found) {
  const rio_diagnostic *error = rio_last_error(self->vm);
  int code = self->options.remote ? remote_error_code(self) : error ? error->code : 0;
  const rio_help *help = help_for_error(code);
  say(self, "?\n");
  if (found->error.length > 0 && found->code == code)
    say_styled(self, text_of(&found->error));
  else if (!self->options.remote)
    say_last_error(self);
  else if (help)
    say(self, "error: %d %s\n      = %s\n", code, help->syntax, help->summary);
  else
    say(self, "error: the controller's code is %d, and TC1 gives its words\n", code);
}

static void send_line(repl *self, const char *typed) {
  char *line = is_collecting(self) ? host_format("%s", typed) : with_control_keys(typed);
  review found = is_collecting(self) ? (review){0} : review_line(self, line);
  /* Data is not read as statements, and the backslash that ends it has an answer of its own. */
  const bool has_several = is_collecting(self) ? strpbrk(line, ";\\") != NULL
                                               : line_has_token(line, RIO_TOKEN_SEMICOLON, ";");
  rio_remote *remote = self->options.remote;
  rio_status status = remote ? remote_command(self, line) : debugger_command(&self->debugger, line);
  if (status == RIO_BUSY) status = await_reply(self);
  if (status == RIO_OK || status == RIO_REFUSED) {
    size_t length;
    const char *reply = remote ? rio_remote_reply(remote, &length) : rio_reply(self->vm, &length);
    print_reply(self, reply, length, has_several, status == RIO_REFUSED);
  } else if (!remote) {
    say(self, "The controller has not answered: %s.\n", rio_status_text(status));
  }
  if (status == RIO_REFUSED) explain_refusal(self, &found);
  if (status == RIO_OK) say_styled(self, text_of(&found.warnings));
  review_free(&found);
  free(line);
}

/* The port takes no more after an entry until the program has dealt with it. */
void dot_serial(repl *self, char *argument) {
  char *entry = host_format("%s\r", argument);
  const char *rest = entry;
  for (int tries = 0; *rest && tries < SERIAL_TRIES; tries++) {
    while (*rest && debugger_serial(&self->debugger, *rest) == RIO_OK) rest++;
    if (*rest && !self->debugger.is_held)
      clock_wait_until(self, rio_now(self->vm) + RIO_MILLISECOND);
  }
  if (*rest) say(self, "The program has yet to read the serial port, which took no more.\n");
  free(entry);
}

/* What people try in any REPL, and the language has no use for. */
static bool take_plea(repl *self, const char *line) {
  static const char *const pleas[] = {"help", "?", "quit", "exit", "exit()", "quit()"};
  rio_num value;
  for (size_t i = 0; i < COUNT_OF(pleas); i++) {
    if (strcasecmp(line, pleas[i]) != 0 || rio_get_variable(self->vm, line, &value) == RIO_OK)
      continue;
    say(self, "The REPL's own commands start with a dot: .help, .learn and .quit.\n");
    return true;
  }
  return false;
}

static void give_entry(repl *self, const char *line) {
  char *entry = host_format("%s", line);
  if (!self->screen.is_terminal) screen_print(self, line, strlen(line));
  screen_end_line(self);
  dot_serial(self, entry);
  free(entry);
}

void take_terminal_line(repl *self, const char *line) {
  if (waits_for_entry(self))
    give_entry(self, line);
  else if (is_collecting(self) || (*line && !take_plea(self, line) && !take_expression(self, line)))
    send_line(self, line);
}
