/* Reading a value through a controller's terminal, with every bit, whatever VF and LZ are. */
#ifndef HOST_REMOTE_H
#define HOST_REMOTE_H

#include <riovm.h>

/* The line that asks for it. The caller frees the result. */
char *exact_question(const char *expression);
bool exact_answer(const char *reply, rio_num *value);

#endif
