#include "scenario/remote/target.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "host/duration.h"
#include "host/remote.h"
#include "platform/clock.h"

#define STAND_IN_UPTIME (12345678 * RIO_MICROSECOND)

static void on_event(void *user, rio_vm *vm, const rio_event *event) {
  (void)vm;
  if (event->kind == RIO_EVENT_MESSAGE || event->kind == RIO_EVENT_REPORT ||
      event->kind == RIO_EVENT_TRACE)
    text_append(&((remote_target *)user)->printed, event->text, event->length);
}

static void make_controller(remote_target *self, const char *model) {
  rio_config config = RIO_CONFIG_INIT;
  config.model = model;
  config.on_event = on_event;
  config.user = self;
  if (rio_new(&config, &self->vm) != RIO_OK) host_out_of_memory();
}

static bool succeeds(remote_target *self, rio_status status) {
  self->is_lost |= status == RIO_DEVICE_LOST;
  return status == RIO_OK;
}

void remote_target_open_real(remote_target *self, rio_remote *remote, const char *model,
                             const volatile sig_atomic_t *stop) {
  *self = (remote_target){.remote = remote, .stop = stop};
  make_controller(self, model);
  self->is_lost = rio_remote_listen(remote, text_append, &self->printed) != RIO_OK;
}

/* Leaves behind what a real controller may have, and only a reset would clear. */
static void give_past(remote_target *self) {
  static const char past[] = "#A;XQ #B,1;EN\n#B;DM a[2];RA a[];RD TIME\nSB -1\n";
  rio_load(self->vm, &(rio_source)RIO_SOURCE_INIT("past", past, sizeof past - 1));
  rio_start(self->vm, NULL, 0);
  remote_target_rest(self, STAND_IN_UPTIME);
  remote_target_freshen(self);
}

void remote_target_open_stand_in(remote_target *self, const char *model, rio_time latency) {
  *self = (remote_target){.latency = latency};
  make_controller(self, model);
  give_past(self);
}

void remote_target_close(remote_target *self) {
  if (self->remote) rio_remote_listen(self->remote, NULL, NULL);
  rio_free(self->vm);
  text_free(&self->printed);
}

bool remote_target_is_usable(const remote_target *self) {
  return !self->is_lost && !(self->stop && *self->stop);
}

rio_time remote_target_now(const remote_target *self) {
  return self->remote ? wall_clock() : rio_now(self->vm);
}

void remote_target_rest(remote_target *self, rio_time span) {
  if (self->remote) {
    watched_input messages = {rio_remote_fd(self->remote), false};
    sleep_on_inputs(&messages, 1, span, self->stop);
    if (messages.is_ready) succeeds(self, rio_remote_poll(self->remote));
    return;
  }
  for (rio_time until = rio_now(self->vm) + span; rio_now(self->vm) < until;)
    rio_run_until(self->vm, until, 0);
}

bool remote_target_command(remote_target *self, const char *line) {
  if (self->remote) return !self->is_lost && succeeds(self, rio_remote_command(self->remote, line));
  remote_target_rest(self, self->latency);
  return rio_command(self->vm, line) == RIO_OK;
}

const char *remote_target_reply(const remote_target *self, size_t *length) {
  return self->remote ? rio_remote_reply(self->remote, length) : rio_reply(self->vm, length);
}

bool remote_target_evaluate(remote_target *self, const char *expression, rio_num *value) {
  char *line = exact_question(expression);
  bool answered =
      remote_target_command(self, line) && exact_answer(remote_target_reply(self, NULL), value);
  free(line);
  return answered;
}

bool remote_target_download(remote_target *self, const text_buffer *lines) {
  if (!remote_target_command(self, "HX")) return false;
  if (self->remote)
    return succeeds(self, rio_remote_download(self->remote, text_of(lines), lines->length));
  const rio_source source = RIO_SOURCE_INIT("program", text_of(lines), lines->length);
  return rio_load(self->vm, &source) == RIO_OK;
}

/* Copies a setting from the simulated controller, which for a real one is never changed. */
static void copy_setting(remote_target *self, const char *operand, const char *command, int index) {
  char *name = host_format("%s%d", operand, index);
  rio_num value;
  if (rio_evaluate(self->vm, name, &value) == RIO_OK) {
    char *line = host_format("%s %d,%d", command, index, (int)(value / RIO_NUM_ONE));
    remote_target_command(self, line);
    free(line);
  }
  free(name);
}

static void clear_outputs(remote_target *self, const rio_model *model) {
  char line[32];
  for (int i = 0; i < model->digital_outputs; i++) {
    snprintf(line, sizeof line, "CB %d", model->first_point + i);
    remote_target_command(self, line);
  }
  for (int i = 0; i < model->analog_inputs; i++)
    copy_setting(self, "_AQ", "AQ", model->first_point + i);
  for (int i = 0; i < model->analog_outputs; i++) {
    copy_setting(self, "_DQ", "DQ", model->first_point + i);
    snprintf(line, sizeof line, "AO %d,0", model->first_point + i);
    remote_target_command(self, line);
  }
}

/* A model that lacks one of these refuses it, which does no harm. */
void remote_target_freshen(remote_target *self) {
  static const char *const commands[] = {
      "HX",     "BK",     "TR 0",     "II 0,-1", "II 1,-1", "II 2,-1",   "II 3,-1", "RC 0",
      "DA *",   "DA *[]", "VF 10.4",  "LZ 1",    "IQ 0",    "PC 0",      "PM 0,0",  "AF*=-1",
      "AZ*=-1", "CL*=1",  "KP*=6",    "KI*=0",   "KD*=64",  "IL*=9.998", "OF*=0",   "DB*=0",
      "PS*=0",  "DY 0,0", "FQ 10,10", "ZC 0",    "ZD 0"};
  for (size_t i = 0; i < COUNT_OF(commands); i++) remote_target_command(self, commands[i]);
  const rio_model model = *rio_inspect(self->vm)->model;
  clear_outputs(self, &model);
  remote_target_download(self, &(text_buffer){0});
  remote_target_command(self, "TC");
  text_clear(&self->printed);
}
