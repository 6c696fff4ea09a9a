/* A file that is built into the command. riovm_embed in cmake/helpers.cmake makes a list of them,
 * in name order and ended by one without a name. */
#ifndef HOST_EMBEDDED_H
#define HOST_EMBEDDED_H

#include <stddef.h>

typedef struct embedded_file {
  const char *name;  /* without its folder */
  const char *bytes; /* a NUL follows them */
  size_t length;
} embedded_file;

#endif
