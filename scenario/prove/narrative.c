/* Tells a story as it is played: what the world did, what the threads ran, and what went wrong. */
#include <stdlib.h>
#include <string.h>

#include "host/duration.h"
#include "host/threads.h"
#include "scenario/prove/proving.h"

/* Only the last few lines and outputs are told, but each of the world's actions is. */
enum { MOST_LINES = 14, MOST_OUTPUTS = 12 };

typedef enum entry_kind { ENTRY_ACTION, ENTRY_LINE, ENTRY_OUTPUT, ENTRY_KINDS } entry_kind;

typedef struct entry {
  entry_kind kind;
  rio_time time;
  char *text;
  bool follows_gap; /* something before it has been left out */
} entry;

typedef struct narrator {
  proving *proof;
  point_names names;
  LIST_OF(entry) entries;
  size_t counts[ENTRY_KINDS];
  size_t next_action;
  bool sees_lines;
} narrator;

static void drop_oldest(narrator *self, entry_kind kind) {
  entry *oldest = self->entries.items, *end = oldest + self->entries.count;
  while (oldest->kind != kind) oldest++;
  free(oldest->text);
  memmove(oldest, oldest + 1, (size_t)(end - oldest - 1) * sizeof *oldest);
  oldest->follows_gap = true;
  self->entries.count--;
  self->counts[kind]--;
}

/* Takes the text over. */
static void add_entry(narrator *self, entry_kind kind, rio_time time, text_buffer text) {
  static const size_t MOST[ENTRY_KINDS] = {SIZE_MAX, MOST_LINES, MOST_OUTPUTS};
  *LIST_ADD(&self->entries) = (entry){kind, time, text.bytes, false};
  if (++self->counts[kind] > MOST[kind]) drop_oldest(self, kind);
}

static void describe_action(const narrator *self, const rio_action *action, text_buffer *out) {
  if (action->freedom < 0) {
    text_printf(out, "thread %d will start or wake %s late\n", action->thread,
                duration_show(action->delay).text);
    return;
  }
  const freedom *changed = &self->proof->freedoms.items[action->freedom];
  text_printf(out,
              changed->variable[0] ? "the host sets %.*s to %s%s\n" : "input %.*s goes to %s%s\n",
              SPAN_ARGUMENTS(changed->written), number_show(action->value).text,
              freedom_is_analog(changed) ? " V" : "");
}

static void add_actions_until(narrator *self, rio_time now) {
  const story *told = &self->proof->found;
  for (; self->next_action < told->actions.count; self->next_action++) {
    const rio_action *action = &told->actions.items[self->next_action];
    if (self->proof->began + action->time > now) return;
    text_buffer text = {0};
    describe_action(self, action, &text);
    add_entry(self, ENTRY_ACTION, self->proof->began + action->time, text);
  }
}

/* Lines slow the run, so they are asked for only near its end. */
static void before_run(void *user, rio_vm *vm, rio_time until) {
  narrator *self = user;
  add_actions_until(self, rio_now(vm));
  if (self->sees_lines || until + RIO_SECOND < self->proof->began + self->proof->found.end) return;
  self->sees_lines = true;
  rio_watch(vm, RIO_WATCH_LINES);
}

static void add_line(narrator *self, rio_vm *vm, const rio_event *event) {
  const rio_line *line = rio_line_at(vm, event->line);
  if (!line || line->commands == 0) return;
  text_buffer text = {0};
  text_printf(&text, "  thread %d  ", event->thread);
  describe_source(&line->place, &text);
  add_entry(self, ENTRY_LINE, event->time, text);
}

static void add_output(narrator *self, rio_vm *vm, const rio_event *event) {
  const point output = {event->io, event->index};
  if (!point_prefix(output.kind)) return;
  const point_name *name = names_of(&self->names, output);
  text_buffer text = {0};
  text_printf(&text, "output %s goes to ", name ? name->text : point_show(output).text);
  name_describe_value(name, rio_inspect(vm)->model, event->value, &text);
  text_printf(&text, "\n");
  add_entry(self, ENTRY_OUTPUT, event->time, text);
}

static void on_event(void *user, rio_vm *vm, const rio_event *event) {
  if (event->kind == RIO_EVENT_LINE) add_line(user, vm, event);
  if (event->kind == RIO_EVENT_OUTPUT) add_output(user, vm, event);
}

static void write_entries(const narrator *self, text_buffer *out) {
  for (size_t i = 0; i < self->entries.count; i++) {
    const entry *each = &self->entries.items[i];
    if (each->follows_gap) text_printf(out, "  %12s\n", "...");
    text_printf(out, "  %12s  %s", duration_show(each->time).text, each->text);
    free(each->text);
  }
}

void narrate(proving *self) {
  narrator telling = {.proof = self};
  text_buffer failure = {0}, *out = &self->result.report;
  script_names(self->script, self->chosen, &telling.names);
  const trial_options listening = {
      .before_run = before_run, .on_event = on_event, .user = &telling};
  const player_breach breach = story_play(self, &self->found, &listening, &failure);
  add_actions_until(&telling, breach.time);
  text_append(out, failure.bytes, failure.length);
  if (telling.entries.count > 0)
    text_printf(out, "How it happens, with each command taking %s:\n",
                duration_show(self->found.command_time).text);
  write_entries(&telling, out);
  if (self->result.is_from_random_search)
    text_printf(out, "A random search found this, so there may be a shorter way.\n");
  free(telling.entries.items);
  free(telling.names.items);
  text_free(&failure);
}
