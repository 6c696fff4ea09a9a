#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "repl/state.h"

static void notice_diagnostic(repl *self, const rio_diagnostic *finding) {
  bool stops_program = finding->severity == RIO_ERROR && finding->thread >= 0;
  if (finding->handled) return;
  say_finding(self, finding);
  self->has_failed |= stops_program;
}

static void on_event(void *user, rio_vm *vm, const rio_event *event) {
  repl *self = user;
  if (vm != self->vm) return;
  switch (event->kind) {
  case RIO_EVENT_MESSAGE:
  case RIO_EVENT_REPORT:
  case RIO_EVENT_TRACE: screen_print(self, event->text, event->length); break;
  case RIO_EVENT_DIAGNOSTIC: notice_diagnostic(self, event->diagnostic); break;
  case RIO_EVENT_OUTPUT:
  case RIO_EVENT_MONITOR: watches_sample(self, false); break;
  case RIO_EVENT_PROGRAM: self->program_changed = true; break;
  case RIO_EVENT_RESET: self->was_reset = true; break;
  case RIO_EVENT_REPLY: self->awaits_reply = false; break;
  default: break;
  }
}

static void on_unreachable(void *user, const rio_peer *peer) {
  const repl_options *options = &((repl *)user)->options;
  if (options->on_unreachable) options->on_unreachable(options->config.network_self, peer);
}

static bool wants_interruption(void *user) {
  (void)user;
  return is_interrupted();
}

static bool open_controller(repl *self, const char *model, const scenario_script *script,
                            const script_case *chosen) {
  debugger_options options = {.is_interrupted = wants_interruption};
  options.rig = (rig_options){self->options.config, .is_live = self->options.is_live,
                              .on_unreachable = on_unreachable, .script = script, .chosen = chosen};
  options.rig.config.model = model;
  options.rig.config.on_event = on_event;
  options.rig.config.user = self;
  text_buffer problem = {0};
  const bool is_open = debugger_open(&self->debugger, &options, &problem);
  if (!is_open) complain("%s", text_of(&problem));
  text_free(&problem);
  return is_open;
}

bool repl_change_scene(repl *self, const char *model, const scenario_script *script,
                       const script_case *chosen) {
  const bool is_first = !self->vm;
  if (!open_controller(self, model, script, chosen)) return false;
  rio_vm *vm = debugger_vm(&self->debugger);
  self->vm = vm;
  /* Only the first model has to suit the machine, so that `.model` can go to a RIO and back. */
  const bool needs_machine = !script && (is_first || rio_axis_at(vm, 0));
  if (needs_machine && !machine_build(vm, self->options.machine)) return false;
  free(self->model);
  self->model = host_format("%s", rio_inspect(vm)->model->name);
  self->wait_goal = 0;
  clock_anchor(self);
  watches_move(self);
  return true;
}

bool repl_change_model(repl *self, const char *model) {
  return repl_change_scene(self, model, NULL, NULL);
}

void dot_model(repl *self, char *argument) {
  if (*argument && self->options.is_live) {
    say(self, "The model cannot change while devices or peers are connected.\n");
    return;
  }
  if (*argument && !repl_change_model(self, argument)) return;
  const rio_model *model = rio_inspect(self->vm)->model;
  say(self, "%s%s: %d threads, %d lines of %d, %d variables, %d elements.\n",
      *argument ? "A fresh " : "", model->name, model->threads, model->lines, model->width,
      model->variables, model->elements);
  self->options.model_is_fixed |= *argument != '\0';
  self->has_lessons_model &= *argument == '\0';
  if (*argument && self->document.file.source.name) document_download(self);
}

repl *repl_new(const repl_options *options) {
  repl *self = host_alloc(sizeof *self);
  self->options = *options;
  self->pace.speed = 1;
  self->screen.has_colour = wants_colour(options->out);
  if (repl_change_model(self, options->config.model)) return self;
  debugger_close(&self->debugger);
  free(self);
  return NULL;
}

void repl_free(repl *self) {
  if (!self) return;
  screen_end_line(self);
  watches_free(self);
  debugger_close(&self->debugger);
  document_free(&self->document);
  text_free(&self->screen.prompt);
  text_free(&self->screen.open_line);
  free(self->model);
  free(self);
}

void repl_take(repl *self, const char *line) {
  char *copy = host_format("%s", line), *trimmed = trim_blanks(copy);
  clock_catch_up(self);
  if (trimmed[0] == '.' && isalpha((unsigned char)trimmed[1])) {
    document_finish_typing(self);
    take_dot_command(self, trimmed);
  } else if (is_collecting(self) || !document_takes(self, line)) {
    take_terminal_line(self, is_collecting(self) ? line : trimmed);
  }
  document_follow_controller(self);
  watches_sample(self, false);
  free(copy);
}

static void halt(repl *self) {
  text_buffer threads = {0};
  describe_threads(self->vm, &threads);
  say(self, "Halted at %s:\n%s", duration_show(rio_now(self->vm)).text, text_of(&threads));
  text_free(&threads);
  debugger_halt(&self->debugger);
  if (any_axis_is_active(self->vm)) {
    say(self, "The axes are stopping, as after ST.\n");
    debugger_command(&self->debugger, "ST");
  }
  self->debugger.is_held = false;
  clock_anchor(self);
}

/* A real controller may be running a plant, which a slip of the finger must not stop. */
void repl_interrupt(repl *self) {
  input_forget_interrupt();
  if (self->document.is_typing)
    document_abandon_typing(self);
  else if (is_collecting(self))
    repl_take(self, "\\");
  else if (self->options.remote)
    say(self, "HX halts the controller's program, and Ctrl-D leaves.\n");
  else if (any_thread_runs(self->vm) || any_axis_is_active(self->vm))
    halt(self);
}

void dot_quit(repl *self, char *argument) {
  (void)argument;
  self->is_leaving =
      !self->document.is_unsaved || confirm(self, "The program has not been saved. Leave anyway?");
  if (!self->is_leaving) say(self, ".save FILE keeps it.\n");
}

static void take_end(repl *self) {
  if (self->document.is_typing)
    document_finish_typing(self);
  else if (is_collecting(self))
    repl_take(self, "\\");
  else
    dot_quit(self, NULL);
}

static void greet(repl *self) {
  if (self->options.remote)
    say(self, "Connected to %s. What you type acts on it.\n",
        rio_remote_firmware(self->options.remote));
  else
    say(self, "riovm " RIO_VERSION ": a simulated %s%s.\n", self->model,
        self->options.config.backend ? " with real I/O" : "");
  say(self, "New to the language? Type .learn. There is also .help, and Ctrl-D leaves.\n");
}

static void remark_on_still_clock(repl *self) {
  if (clock_is_real(self) || rio_now(self->vm) > 0 || self->debugger.is_held) return;
  const bool has_program = any_thread_runs(self->vm);
  if (has_program || any_axis_is_active(self->vm))
    complain("%s: with piped input, the clock moves only on `.wait TIME`",
             has_program ? "the program never ran" : "the axes never moved");
}

exit_status repl_converse(repl *self, const char *file) {
  input_open(self);
  if (self->screen.is_terminal) greet(self);
  if (self->options.remote) remote_listen(self);
  if (file) document_load(self, file);
  clock_anchor(self);
  text_buffer line = {0};
  while (!self->is_leaving && !ferror(self->options.out)) {
    input_result result = input_line(self, &line);
    if (self->is_leaving) break;
    if (result == INPUT_LINE) repl_take(self, text_of(&line));
    if (result == INPUT_ENDED) take_end(self);
    if (is_interrupted()) repl_interrupt(self);
  }
  text_free(&line);
  remark_on_still_clock(self);
  if (self->options.remote) rio_remote_listen(self->options.remote, NULL, NULL);
  input_close(self);
  return self->status;
}
