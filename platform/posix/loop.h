#ifndef PLATFORM_POSIX_LOOP_H
#define PLATFORM_POSIX_LOOP_H

#include "platform/loop.h"

/* Has loop_descriptor cover this one too, and each turn set the flag while it is readable. It must
 * stay open as long as the loop. Whoever closes the handle that this adds must also free it.
 * Returns false if memory has run out. */
bool loop_watch(uv_loop_t *loop, int descriptor, bool *is_readable);

#endif
