/* Types standard input into the serial port, but only while the program is reading it with IN or
 * CI. At any other time the port would take it for commands. */
#ifndef CLI_SESSION_KEYBOARD_H
#define CLI_SESSION_KEYBOARD_H

#include "cli/session/pacer.h"
#include "host/text.h"

typedef struct keyboard {
  bool realtime;
  bool program_has_in, program_has_ci;
  bool is_wanted, has_ended, after_cr, mid_line, has_prompted;
  char unread[4096];
  size_t next, count;
  rio_time due;
} keyboard;

event_source keyboard_source(keyboard *self);

/* Takes each of the controller's events. */
void keyboard_notice(keyboard *self, rio_vm *vm, const rio_event *event);

#endif
