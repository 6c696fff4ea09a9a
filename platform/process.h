/* How the command begins. */
#ifndef PLATFORM_PROCESS_H
#define PLATFORM_PROCESS_H

#include "platform/file.h"

/* Comes first in main. After it the arguments are UTF-8, the standard streams pass bytes as they
 * are, and a terminal understands UTF-8 and the usual escape codes. */
void process_begin(int *count, char ***arguments);

/* Tells the paths that an operand stands for, in order. That is the operand itself, unless it has
 * wildcards that the system's shells leave to the program, and some file matches. */
void operand_expand(const char *operand, name_fn *tell, void *user);

/* Like remove, for a path in UTF-8. */
void file_remove(const char *path);

#endif
