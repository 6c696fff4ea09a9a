/* What the functions of <riovm.h> share. They check their arguments and keep callbacks within
 * their rights; the work is done in the rooms below. */
#ifndef RIO_API_API_H
#define RIO_API_API_H

#include "stdlib/board.h"

/* What the API hands out by pointer, and copies of the host's tables at their full size. */
typedef struct rio_answers {
  rio_info info;
  rio_usage checked;
  rio_line line;
  rio_thread_info thread;
  rio_place callers[RIO_STACK_DEPTH];
  rio_backend backend;
  rio_storage storage;
  rio_network network;
} rio_answers;

/* Begins a call that no callback may make. Callbacks from it then have this access. */
rio_status rio_enter(rio_vm *vm, rio_access access);
rio_status rio_leave(rio_vm *vm, rio_status status);

/* Copies a struct of the host's, which may be from an older or a newer header, over its defaults.
 */
bool rio_adopt(void *own, size_t own_size, const void *hosts);

/* Adopts a source, and says whether it makes sense. */
bool rio_adopt_source(rio_source *own, const rio_source *hosts);

#endif
