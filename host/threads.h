/* Says where a controller's threads are. */
#ifndef HOST_THREADS_H
#define HOST_THREADS_H

#include <riovm.h>

#include "host/text.h"

bool any_thread_runs(rio_vm *vm);

/* The byte of its line at which a place begins, or NULL if it has no column. A column counts
 * characters, so it cannot be used as an offset. */
const char *place_start(const rio_place *place);

/* Appends `FILE:LINE`, or the controller's own line number where there is no file. */
void describe_place(const rio_place *place, text_buffer *out);

/* Appends that, the line's text and a line end. */
void describe_source(const rio_place *place, text_buffer *out);

/* Appends a phrase such as "waits until 2s" or "is running". */
void describe_wait(const rio_thread_info *thread, text_buffer *out);

/* Append indented lines: the place, text, wait and callers of one thread, or of each that has not
 * stopped. The second adds the axes that are moving. */
void describe_thread(int number, const rio_thread_info *thread, text_buffer *out);
void describe_threads(rio_vm *vm, text_buffer *out);

typedef struct number_text {
  char text[RIO_NUM_TEXT_SIZE];
} number_text;

/* The shortest decimal that reads back the same. Use it in place: `number_show(n).text`. */
number_text number_show(rio_num number);

#endif
