/* Explains a run in which every thread waits for something that nothing will change. */
#ifndef CLI_SESSION_STUCK_H
#define CLI_SESSION_STUCK_H

#include <riovm.h>

#include "host/text.h"

/* Appends which inputs the threads wait for, and how to drive them. */
void explain_stuck(rio_vm *vm, text_buffer *out);

#endif
