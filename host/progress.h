/* A line on a terminal's standard error that says how far a long run has come. */
#ifndef HOST_PROGRESS_H
#define HOST_PROGRESS_H

#include <riovm.h>

/* It never shows when zeroed. */
typedef struct progress_line {
  bool is_wanted, is_shown;
  rio_time due; /* on the wall clock */
} progress_line;

/* It is first due after a second, and only if standard error is a terminal. */
progress_line progress_begin(void);

/* Whether it is time to show it anew. After a yes, the next comes a fifth of a second later. */
bool progress_is_due(progress_line *self);

/* The text is ASCII, and is cut to the terminal's width. */
void progress_show(progress_line *self, const char *text);

/* Takes it away, so that something else can be printed. */
void progress_clear(progress_line *self);

#endif
