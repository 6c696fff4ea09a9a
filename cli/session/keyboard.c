#include "cli/session/keyboard.h"

#include "host/duration.h"
#include "host/report.h"
#include "host/tokens.h"

/* CI has no queue, so a program needs time for each character, and more for each line. */
#define KEY_TIME RIO_MILLISECOND
#define LINE_TIME (100 * RIO_MILLISECOND)

static bool waits_in_entry(rio_vm *vm) { return rio_thread_at(vm, 0)->wait == RIO_WAIT_ENTRY; }

static bool takes_characters(rio_vm *vm) {
  rio_num state;
  return rio_evaluate(vm, "P1CD", &state) == RIO_OK && state >= 0;
}

/* Most programs have neither command, and so pay nothing for being watched. */
void keyboard_notice(keyboard *self, rio_vm *vm, const rio_event *event) {
  if (event->kind == RIO_EVENT_THREAD && self->program_has_in && waits_in_entry(vm)) rio_pause(vm);
  if (event->kind != RIO_EVENT_PROGRAM) return;
  text_buffer line = {0};
  for (int next = 0; (next = read_joined_line(vm, next, &line)) >= 0;) {
    self->program_has_in |= line_has_token(text_of(&line), RIO_TOKEN_COMMAND, "IN");
    self->program_has_ci |= line_has_token(text_of(&line), RIO_TOKEN_COMMAND, "CI");
  }
  text_free(&line);
}

/* In virtual time this waits for input, so that how fast it comes makes no difference. */
static bool refill(keyboard *self) {
  if (self->next < self->count) return true;
  if (self->has_ended) return false;
  fflush(stdout);
  if (self->realtime && !standard_input_is_ready()) return false;
  self->next = 0;
  const read_result result = read_standard_input(self->unread, sizeof self->unread, &self->count);
  if (result == READ_SOME || result == READ_NOTHING_YET) return result == READ_SOME;
  self->has_ended = true;
  if (self->mid_line) self->unread[self->count++] = '\n';
  return self->mid_line;
}

/* Types one character, with any kind of line end as one CR. Returns false if there is none yet. */
static bool type_key(keyboard *self, rio_vm *vm) {
  while (refill(self)) {
    char key = self->unread[self->next];
    bool is_second_half = key == '\n' && self->after_cr, ends_line = key == '\n' || key == '\r';
    size_t taken = 0;
    if (!is_second_half) rio_port_receive(vm, RIO_PORT_SERIAL, ends_line ? "\r" : &key, 1, &taken);
    if (!is_second_half && !taken) return true; /* it is offered again next time */
    self->next++;
    self->after_cr = key == '\r';
    if (is_second_half) continue;
    self->mid_line = !ends_line;
    return true;
  }
  return false;
}

static rio_time type_entry(keyboard *self, rio_vm *vm) {
  for (size_t typed = 0; typed < sizeof self->unread && waits_in_entry(vm); typed++)
    if (!type_key(self, vm)) return RIO_FOREVER;
  return rio_now(vm) + KEY_TIME;
}

static rio_time type_slowly(keyboard *self, rio_vm *vm) {
  if (rio_now(vm) < self->due) return self->due;
  if (!self->has_prompted && !self->realtime && is_terminal(stdin))
    complain("the program reads its serial port. Type lines for it, and then Ctrl-D.");
  self->has_prompted = true;
  if (!type_key(self, vm)) return RIO_FOREVER;
  self->due = rio_now(vm) + (self->mid_line ? KEY_TIME : LINE_TIME);
  return self->due;
}

static rio_time serve(void *user, rio_vm *vm) {
  keyboard *self = user;
  self->is_wanted = false;
  if (self->has_ended && self->next == self->count) return RIO_FOREVER;
  self->is_wanted = waits_in_entry(vm);
  if (self->is_wanted) return type_entry(self, vm);
  if (!self->program_has_ci) return RIO_FOREVER;
  self->is_wanted = takes_characters(vm);
  if (self->is_wanted) return type_slowly(self, vm);
  return rio_now(vm) + 10 * KEY_TIME;
}

static int descriptor(void *user) {
  const keyboard *self = user;
  return self->is_wanted && !self->has_ended && self->next == self->count ? STANDARD_INPUT : -1;
}

event_source keyboard_source(keyboard *self) {
  return (event_source){self, serve, descriptor, NULL};
}
