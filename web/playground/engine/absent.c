/* The REPL and the state name these, but call them only with a real device, a remote controller or
 * a line editor. A page has none, so a call is a fault, and traps. */
#include <stdlib.h>

#include "repl/state.h"

#pragma clang diagnostic ignored "-Wunused-parameter"
/* NOLINTBEGIN(misc-unused-parameters) */

const rio_device_info *rio_device_at(rio_devices *devices, size_t index) { abort(); }
const char *rio_remote_reply(const rio_remote *remote, size_t *length) { abort(); }
int rio_remote_fd(const rio_remote *remote) { abort(); }

rio_status remote_command(repl *self, const char *line) { abort(); }
int remote_error_code(repl *self) { abort(); }
bool remote_evaluate(repl *self, const char *expression, rio_num *value) { abort(); }
bool remote_download(repl *self, const rio_source *source) { abort(); }
bool remote_upload(repl *self, text_buffer *program) { abort(); }
void remote_poll(repl *self) { abort(); }

void input_sleep(prospects *ahead, rio_time span) { abort(); }
void editor_hide(editor *self) { abort(); }
void editor_release(editor *self) { abort(); }

/* NOLINTEND(misc-unused-parameters) */
