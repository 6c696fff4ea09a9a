/* Stands where the command has repl/console/input.c. The page brings whole lines, so nothing here
 * reads or waits. */
#include "web/playground/engine/session.h"

static rio_time deadline = RIO_FOREVER;

void console_allow(rio_time span) { deadline = wall_clock() + span; }

bool is_interrupted(void) { return wall_clock() > deadline; }

/* Only console_allow gives more time. */
void input_forget_interrupt(void) {}

/* As with a script, there is nobody to answer in mid-request. */
answer ask(repl *self, const char *question) {
  (void)self, (void)question;
  return ANSWER_NONE;
}

bool confirm(repl *self, const char *question) { return ask(self, question) != ANSWER_NO; }
