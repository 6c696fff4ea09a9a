/* A real controller at the other end. The simulated one then serves only to check and explain. */
#include <stdlib.h>

#include "host/remote.h"
#include "repl/state.h"

/* A person may try again, but a script must not go on as if its commands had been done. */
static rio_status tell_failure(repl *self, rio_status status) {
  if (status == RIO_OK) return status;
  say(self, "%s\n", rio_remote_error(self->options.remote));
  if (status == RIO_DEVICE_LOST && !self->screen.is_terminal) {
    self->is_leaving = true;
    self->status = STATUS_DEVICE;
  }
  return status;
}

rio_status remote_command(repl *self, const char *line) {
  rio_status status = rio_remote_command(self->options.remote, line);
  return status == RIO_REFUSED ? status : tell_failure(self, status);
}

void remote_listen(repl *self) {
  tell_failure(self, rio_remote_listen(self->options.remote, screen_print, self));
}

void remote_poll(repl *self) { tell_failure(self, rio_remote_poll(self->options.remote)); }

bool remote_evaluate(repl *self, const char *expression, rio_num *value) {
  char *line = exact_question(expression);
  bool answered = remote_command(self, line) == RIO_OK &&
                  exact_answer(rio_remote_reply(self->options.remote, NULL), value);
  free(line);
  return answered;
}

/* Unlike TC, the operand leaves the code for the user to read. */
int remote_error_code(repl *self) {
  rio_num code;
  return remote_evaluate(self, "_TC", &code) ? (int)(code / RIO_NUM_ONE) : 0;
}

bool remote_download(repl *self, const rio_source *source) {
  text_buffer lines = {0};
  bool sent = rio_pack(self->vm, source, 0, text_append, &lines) == RIO_OK &&
              tell_failure(self, rio_remote_download(self->options.remote, text_of(&lines),
                                                     lines.length)) == RIO_OK;
  text_free(&lines);
  return sent;
}

bool remote_upload(repl *self, text_buffer *program) {
  return tell_failure(self, rio_remote_upload(self->options.remote, text_append, program)) ==
         RIO_OK;
}
