#include "cli/testing/rig.h"

#include <stdlib.h>
#include <string.h>

#include "cli/devices.h"
#include "host/file.h"
#include "platform/process.h"
#include "platform/signals.h"
#include "platform/terminal.h"

static volatile sig_atomic_t caught_signal;

static void catch_signal(int number) { caught_signal = number; }

static bool get_consent(const test_rig *self, const char *url, bool is_agreed) {
  complain("this will halt and replace the program of the %s at %s, switch its outputs, and "
           "clear its variables, arrays and settings. Disconnect all that it drives.\n"
           "Nothing is burned. The program is put back afterwards, halted.",
           rio_remote_firmware(self->remote), url);
  if (is_agreed) return true;
  fputs("Type yes to go on: ", stderr);
  char answer[16] = "";
  if (fgets(answer, sizeof answer, stdin)) answer[strcspn(answer, "\r\n")] = '\0';
  if (!is_terminal(stdin)) fputc('\n', stderr);
  if (strcasecmp(trim_blanks(answer), "yes") == 0) return true;
  complain("nothing was changed. --yes agrees without being asked.");
  return false;
}

static bool write_backup(test_rig *self) {
  self->backup = scratch_file_holding(text_of(&self->program), self->program.length);
  return self->backup;
}

static exit_status borrow(test_rig *self, const char *url, const char *model, bool is_agreed) {
  rio_status status = rio_remote_open(url, &self->remote);
  if (status == RIO_OK) status = rio_remote_upload(self->remote, text_append, &self->program);
  if (status != RIO_OK)
    return device_failure(status, self->remote ? rio_remote_error(self->remote) : "");
  if (!model) model = rio_remote_model(self->remote);
  if (!model) {
    complain("riovm does not know the %s. --model names one like it.",
             rio_remote_firmware(self->remote));
    return STATUS_USAGE;
  }
  if (!get_consent(self, url, is_agreed) || !write_backup(self)) return STATUS_USAGE;
  complain("until then it is kept in %s", self->backup);
  signals_catch_every_stop(catch_signal);
  remote_target_open_real(&self->target, self->remote, model, &caught_signal);
  return STATUS_FINE;
}

static void release(test_rig *self) {
  rio_remote_close(self->remote);
  text_free(&self->program);
  free(self->backup);
}

exit_status test_rig_open(test_rig *self, const char *url, const char *model, bool is_agreed) {
  *self = (test_rig){0};
  exit_status status = borrow(self, url, model, is_agreed);
  if (status != STATUS_FINE) release(self);
  return status;
}

exit_status test_rig_close(test_rig *self, exit_status so_far) {
  exit_status status = caught_signal ? status_after_signal(caught_signal) : so_far;
  if (self->target.is_lost)
    status = device_failure(RIO_DEVICE_LOST, rio_remote_error(self->remote));
  self->target.is_lost = false; /* the next command connects again */
  remote_target_freshen(&self->target);
  if (remote_target_download(&self->target, &self->program)) {
    file_remove(self->backup);
    complain("the program is back, and halted. RS restores the burned settings and #AUTO.");
  } else {
    status = device_failure(RIO_DEVICE_LOST, rio_remote_error(self->remote));
    complain("the program could not be put back. It is in %s", self->backup);
  }
  remote_target_close(&self->target);
  release(self);
  return status;
}
