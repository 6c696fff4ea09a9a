/* The lessons, which are the files in lessons/. Each has a title line, and then parts that start
 * with a line such as `== task`. */
#ifndef REPL_TUTOR_LESSON_H
#define REPL_TUTOR_LESSON_H

#include "host/program.h"

/* Counted from 1. */
int lesson_count(void);

/* The caller frees these. A lesson has the parts text, task, hint, solution and scenario, and one
 * that only the tests read: wrong, a plausible answer that must fail. */
char *lesson_title(int number);
char *lesson_part(int number, const char *name);

/* The motion controller that its scenario names, or NULL for a lesson on the RIO. The caller frees
 * it. Such a scenario also has `machine stage`. */
char *lesson_model(int number);

/* Whether the scenario sets the variable that is named at this place. */
bool lesson_sets(int number, const rio_place *place);

/* The assignment, such as `c=100`, that its first case begins with, or NULL. The caller frees it.
 */
char *lesson_given(int number);

/* Plays the lesson's scenario on the program. If it fails, appends what was wanted and found. */
bool lesson_judge(int number, const program_file *program, text_buffer *verdict);

#endif
