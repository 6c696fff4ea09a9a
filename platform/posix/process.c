#include "platform/process.h"

#include <stdio.h>

void process_begin(int *count, char ***arguments) { (void)count, (void)arguments; }

void operand_expand(const char *operand, name_fn *tell, void *user) { tell(user, operand); }

void file_remove(const char *path) { remove(path); }
