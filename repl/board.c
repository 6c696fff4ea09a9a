/* Looking at the board and the variables, and driving the inputs. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "repl/state.h"

enum { BANK = 8, ROW = 16, BAR_CELLS = 10, ELEMENTS_SHOWN = 8 };

#define LIT "\033[1;32m"
#define UNLIT "\033[2m"
#define PLAIN "\033[0m"

struct watch {
  char *name;
  point at; /* if the name is a point's; otherwise it is an expression */
  bool is_point, is_known, is_monitored;
  int monitor;
  rio_num value;
};

static bool read_point(repl *self, point at, rio_num *value) {
  static const char *const functions[] = {
      [RIO_DI] = "IN", [RIO_DO] = "OUT", [RIO_AI] = "AN", [RIO_AO] = "AO"};
  bool exists = rio_get_io(self->vm, at.kind, at.index, value) == RIO_OK;
  if (!exists || !self->options.remote || at.kind >= COUNT_OF(functions)) return exists;
  char *expression = host_format("@%s[%d]", functions[at.kind], at.index);
  exists = !self->is_leaving && remote_evaluate(self, expression, value);
  free(expression);
  return exists;
}

static void draw_lamps(repl *self, rio_io kind, int first, int end, text_buffer *out) {
  text_printf(out, "%-4s", point_prefix(kind));
  for (int i = first; i < end; i++) {
    rio_num value;
    bool is_known = read_point(self, (point){kind, i}, &value), paints = self->screen.has_colour;
    const char *lamp = !is_known ? "[?]" : value ? "[1]" : "[0]";
    text_printf(out, "%s%s%s%s", (i - first) % BANK == 0 && i > first ? "   " : " ",
                !paints             ? ""
                : is_known && value ? LIT
                                    : UNLIT,
                lamp, paints ? PLAIN : "");
  }
  text_printf(out, "\n");
}

static void draw_digital(repl *self, const rio_model *model, text_buffer *out) {
  int inputs = model->first_point + model->digital_inputs,
      outputs = model->first_point + model->digital_outputs;
  int most = inputs > outputs ? inputs : outputs;
  for (int first = model->first_point; first < most; first += ROW) {
    int end = first + ROW;
    text_printf(out, "   ");
    for (int i = first; i < end && i < most; i++)
      text_printf(out, "%*d", (i - first) % BANK == 0 && i > first ? 6 : 4, i);
    text_printf(out, "\n");
    if (first < inputs) draw_lamps(self, RIO_DI, first, end < inputs ? end : inputs, out);
    if (first < outputs) draw_lamps(self, RIO_DO, first, end < outputs ? end : outputs, out);
  }
}

/* A cell of the bar is a volt. */
static void draw_meter(repl *self, point at, text_buffer *out) {
  rio_num value;
  bool is_known = read_point(self, at, &value);
  double volts = is_known ? rio_num_to_double(value) : 0;
  char bar[BAR_CELLS + 1] = "";
  memset(bar, volts < 0 ? '-' : '#', (size_t)fmin(round(fabs(volts)), BAR_CELLS));
  text_printf(out, "%-4s [%-*s] ", point_show(at).text, BAR_CELLS, bar);
  if (is_known)
    text_printf(out, "%7.3f V", volts);
  else
    text_printf(out, "%7s V", "?");
}

void dot_io(repl *self, char *argument) {
  (void)argument;
  const rio_model model = *rio_inspect(self->vm)->model;
  text_buffer out = {0};
  draw_digital(self, &model, &out);
  for (int i = 0; i < model.analog_inputs || i < model.analog_outputs; i++) {
    if (i < model.analog_inputs) draw_meter(self, (point){RIO_AI, model.first_point + i}, &out);
    if (i < model.analog_outputs) {
      text_printf(&out, "%*s", i < model.analog_inputs ? 12 : 39, "");
      draw_meter(self, (point){RIO_AO, model.first_point + i}, &out);
    }
    text_printf(&out, "\n");
  }
  point encoder = {RIO_ENCODER, 0};
  for (rio_num counts; !self->options.remote && read_point(self, encoder, &counts); encoder.index++)
    text_printf(&out, "%s %s counts\n", point_show(encoder).text, number_show(counts).text);
  draw_axes(self, &out);
  say_styled(self, text_of(&out));
  text_free(&out);
}

static bool has_point(repl *self, point at) {
  if (point_exists(self->vm, at)) return true;
  say(self, "The %s has no %s.\n", self->model, point_show(at).text);
  return false;
}

void dot_set(repl *self, char *argument) {
  point at;
  size_t length = point_parse(argument, &at);
  const char *text = argument + length + strspn(argument + length, " \t=");
  rio_num value;
  if (length == 0 || text == argument + length || rio_num_parse(text, &value) != RIO_OK)
    say(self, "Write an input and its value, as in .set DI2 0 or .set AI0 2.5.\n");
  else if (at.kind == RIO_DO || at.kind == RIO_AO)
    say(self, "%s is an output, which the controller sets: %s %d%s%s\n", point_show(at).text,
        at.kind == RIO_AO ? "AO"
        : value           ? "SB"
                          : "CB",
        at.index, at.kind == RIO_AO ? "," : "", at.kind == RIO_AO ? text : "");
  else if (at.kind == RIO_DI && value != 0 && value != RIO_NUM_ONE)
    say(self, "A digital input is 0 or 1.\n");
  else if (has_point(self, at) && debugger_set_point(&self->debugger, at, value) != RIO_OK)
    say(self, "%s cannot be %s.\n", point_show(at).text, text);
}

void watches_sample(repl *self, bool quietly) {
  for (size_t i = 0; i < self->watches.count; i++) {
    watch *each = &self->watches.items[i];
    rio_num value = 0;
    bool is_known = each->is_point ? read_point(self, each->at, &value)
                                   : rio_evaluate(self->vm, each->name, &value) == RIO_OK;
    if (is_known && (!each->is_known || value != each->value) && !quietly)
      say(self, "[%.3fs] %s = %s\n", (double)rio_now(self->vm) / (double)RIO_SECOND, each->name,
          number_show(value).text);
    each->is_known = is_known;
    each->value = value;
  }
}

/* An expression is sampled when its monitor sends an event. One that this model cannot work out
 * gets none, and has nothing to report. */
static void monitor(repl *self, watch *each) {
  each->is_monitored =
      !each->is_point && rio_monitor_add(self->vm, each->name, &each->monitor) == RIO_OK;
}

void watches_move(repl *self) {
  watches_sample(self, true);
  for (size_t i = 0; i < self->watches.count; i++) monitor(self, &self->watches.items[i]);
}

static void forget(repl *self, watch *each) {
  if (each->is_monitored) rio_monitor_remove(self->vm, each->monitor);
  free(each->name);
}

/* Points go by one spelling, so that each is watched once. */
static watch watch_named(const char *name) {
  watch made = {0};
  made.is_point = point_parse(name, &made.at) == strlen(name);
  made.name = host_format("%s", made.is_point ? point_show(made.at).text : name);
  return made;
}

static bool remove_watch(repl *self, const char *name) {
  for (size_t i = 0; i < self->watches.count; i++) {
    watch *each = &self->watches.items[i];
    if (strcmp(each->name, name) != 0) continue;
    forget(self, each);
    memmove(each, each + 1, (--self->watches.count - i) * sizeof *each);
    return true;
  }
  return false;
}

static void add_watch(repl *self, const char *name) {
  watch made = watch_named(name);
  if (made.is_point ? !has_point(self, made.at) : !is_sound_expression(self, name)) {
    free(made.name);
    return;
  }
  remove_watch(self, made.name);
  *LIST_ADD(&self->watches) = made;
}

static void watch_outputs(repl *self, rio_io kind) {
  for (point at = {kind, -1}; point_next(self->vm, &at);) add_watch(self, point_show(at).text);
}

void dot_watch(repl *self, char *argument) {
  bool wants_outputs = !*argument;
  if (wants_outputs) {
    watch_outputs(self, RIO_DO);
    watch_outputs(self, RIO_AO);
    say(self, "Watching every output.\n");
  }
  for (char *name; (name = strsep(&argument, " \t,"));)
    if (*name) add_watch(self, name);
  watches_sample(self, wants_outputs);
  for (size_t i = 0; i < self->watches.count; i++)
    if (!self->watches.items[i].is_monitored) monitor(self, &self->watches.items[i]);
}

void watches_free(repl *self) {
  for (size_t i = 0; i < self->watches.count; i++) forget(self, &self->watches.items[i]);
  free(self->watches.items);
  memset(&self->watches, 0, sizeof self->watches);
}

void dot_unwatch(repl *self, char *argument) {
  if (!*argument) watches_free(self);
  for (char *name; (name = strsep(&argument, " \t,"));) {
    if (!*name) continue;
    watch named = watch_named(name);
    if (!remove_watch(self, named.name)) say(self, "%s is not being watched.\n", name);
    free(named.name);
  }
}

typedef struct listing {
  repl *owner;
  const char *only; /* a name, or empty */
  int count;
} listing;

static void list_variable(void *user, const char *name, rio_num value) {
  listing *self = user;
  if (*self->only && strcmp(name, self->only) != 0) return;
  self->count++;
  say(self->owner, "%s = %s\n", name, number_show(value).text);
}

static void list_array(void *user, const char *name, rio_num length) {
  listing *self = user;
  if (*self->only && strcmp(name, self->only) != 0) return;
  self->count++;
  size_t size = (size_t)(length / RIO_NUM_ONE);
  text_buffer line = {0};
  text_printf(&line, "%s[%zu] =", name, size);
  for (size_t i = 0; i < size && (*self->only || i < ELEMENTS_SHOWN); i++) {
    rio_num value = 0;
    rio_get_array(self->owner->vm, name, i, 1, &value);
    text_printf(&line, "%s %s", i ? "," : "", number_show(value).text);
  }
  say(self->owner, "%s%s\n", text_of(&line), !*self->only && size > ELEMENTS_SHOWN ? ", ..." : "");
  text_free(&line);
}

void dot_vars(repl *self, char *argument) {
  if (self->options.remote) {
    take_terminal_line(self, *argument ? argument : "LV;LA");
    return;
  }
  listing all = {self, argument, 0};
  rio_each_symbol(self->vm, RIO_VARIABLE, list_variable, &all);
  rio_each_symbol(self->vm, RIO_ARRAY, list_array, &all);
  if (all.count > 0) return;
  if (*argument)
    say(self, "There is no variable or array `%s`.\n", argument);
  else
    say(self, "There are no variables yet.\n");
}
