/* Says where a controller's threads are. */
#ifndef HOST_THREADS_H
#define HOST_THREADS_H

#include <riovm.h>

#include "host/text.h"

bool any_thread_runs(rio_vm *vm);

/* Appends `FILE:LINE`, or the controller's own line number where there is no file. */
void describe_place(const rio_place *place, text_buffer *out);

/* Appends indented lines: the place, text, wait and callers of each thread that has not stopped. */
void describe_threads(rio_vm *vm, text_buffer *out);

typedef struct number_text {
  char text[RIO_NUM_TEXT_SIZE];
} number_text;

/* The shortest decimal that reads back the same. Use it in place: `number_show(n).text`. */
number_text number_show(rio_num number);

#endif
