/* Which requests the web page answers. Any site that its user visits can have the browser send
 * requests here, directly or under a name of its own that it points at this machine. */
#ifndef SERVER_ORIGIN_H
#define SERVER_ORIGIN_H

#include <stdbool.h>
#include <stdint.h>

/* Whether a Host header names a server that is bound to this address. */
bool host_is_ours(const char *host, uint32_t bound);

/* By the Origin and Sec-Fetch-Site headers, either of which may be NULL. */
bool origin_is_ours(const char *host, const char *origin, const char *fetch_site);

#endif
