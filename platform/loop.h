/* A libuv loop that is run a turn at a time, by a thread that sleeps in sleep_on_inputs. A process
 * has one at most. */
#ifndef PLATFORM_LOOP_H
#define PLATFORM_LOOP_H

#include <stdbool.h>
#include <uv.h>

/* Like uv_loop_init. */
int loop_open(uv_loop_t *loop);

/* What to sleep on until the loop has work. Ask again before each sleep. */
int loop_descriptor(uv_loop_t *loop);

/* Runs the callbacks of the handles, which must all be closing, and closes the loop. */
void loop_close(uv_loop_t *loop);

/* Whether bytes have come that libuv has not read yet. */
bool socket_has_input(const uv_handle_t *socket);

#endif
