/* libmicrohttpd, run from a loop of ours. */
#ifndef PLATFORM_HTTP_H
#define PLATFORM_HTTP_H

#include "platform/loader.h"
#include "platform/loop.h"

#include <microhttpd.h>

/* clang-format off */
#define HTTP_FUNCTIONS(X)                                                                          \
  X(MHD_start_daemon) X(MHD_stop_daemon) X(MHD_get_daemon_info) X(MHD_run) X(MHD_get_timeout)      \
  X(MHD_lookup_connection_value) X(MHD_create_response_from_buffer) X(MHD_add_response_header)     \
  X(MHD_queue_response) X(MHD_destroy_response) X(MHD_suspend_connection) X(MHD_resume_connection)
/* clang-format on */

typedef struct http_library {
  unsigned polling_flag; /* for MHD_start_daemon */
  HTTP_FUNCTIONS(LOADER_POINTER)
} http_library;

extern http_library mhd;

/* Fills in `mhd`. Returns NULL, or else why it cannot. */
const char *http_load(void);

/* Has loop_descriptor cover the daemon too, for as long as the loop is open. The flag is set when
 * MHD_run has work. Returns false if memory has run out. */
bool http_watch(struct MHD_Daemon *daemon, uv_loop_t *loop, bool *has_work);

#endif
