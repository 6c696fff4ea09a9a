/* IPv4 addresses, which are all that a controller has, and the routes between them. */
#ifndef SERVER_ADDRESS_H
#define SERVER_ADDRESS_H

#include <riovm.h>

#include "host/text.h"

typedef struct endpoint {
  uint32_t address; /* first byte highest */
  uint16_t port;
} endpoint;

typedef struct endpoint_text {
  char text[24];
} endpoint_text;

/* Use it in place: `endpoint_show(at).text`. A port of 0 is left out. */
endpoint_text endpoint_show(endpoint at);

struct sockaddr_in;
struct sockaddr_in endpoint_to_socket(endpoint at);
endpoint endpoint_of_socket(const struct sockaddr_in *socket_address);

static inline bool is_loopback(uint32_t address) { return address >> 24 == 127; }

/* Four numbers, parted by dots or by commas, or `localhost`. */
bool address_parse(const char *text, uint32_t *address);

/* From 0 to 65535. */
bool port_parse(const char *text, uint16_t *port);

/* A port of 0 in `from` is any, and in `to` is the one that was asked for. */
typedef struct route {
  endpoint from, to;
} route;

typedef LIST_OF(route) route_list;

/* Adds ADDRESS[:PORT]=HOST[:PORT], or complains. */
bool routes_add(route_list *routes, const char *text);

/* Changes `wanted` and is true if a route fits it. One with a port wins over one without. */
bool routes_redirect(const route_list *routes, endpoint *wanted);

/* Gives a socket that is bound, and listening if it is for TCP, and sets `at->port` to the port
 * that it has. Gives -1 with errno on failure. */
int endpoint_bind(endpoint *at, rio_protocol protocol);

#endif
