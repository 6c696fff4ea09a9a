/* The web page and its API, over HTTP. */
#ifndef SERVER_PAGE_H
#define SERVER_PAGE_H

#include "server/api.h"
#include "server/network.h"

typedef struct page page;

/* Serves on a listening socket, which it takes over even if it fails. It is then NULL, and appends
 * the reason to `problem`. */
page *page_open(int socket, uint32_t bound, api *backing, network *net, text_buffer *problem);

/* After network_serve. Returns when it next has work of its own. */
rio_time page_serve(page *self);

/* NULL is allowed. */
void page_close(page *self);

#endif
