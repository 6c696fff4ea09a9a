/* A controller's Ethernet port, on real sockets:
 *
 *     network_new(&options, &config);   before rio_new
 *     network_serve(net, vm);           between runs; sleep on network_descriptor(net)
 *     network_free(net);                after rio_free */
#ifndef SERVER_NETWORK_H
#define SERVER_NETWORK_H

#include <riovm.h>

#include "server/address.h"

enum { NO_PORT = -100, MODBUS_PORT = 502 };

typedef struct network network;

typedef struct network_options {
  option_values routes;
  bool allows_any;
  bool logs;
} network_options;

/* Whether a program may reach real peers, which keep real time. */
static inline bool network_is_real(const network_options *options) {
  return options->allows_any || options->routes.count > 0;
}

/* Becomes the config's network. One that it had already still gets the serial port's bytes.
 * Complains of a wrong route, and is then NULL. */
network *network_new(const network_options *options, rio_config *config);

/* NULL is allowed. */
void network_free(network *self);

/* An event_source's `serve`, `descriptor` and `is_unfinished`. */
rio_time network_serve(void *user, rio_vm *vm);
int network_descriptor(void *user);
bool network_is_sending_mail(void *user);

/* Says, once for each peer, that a program may not reach it, and how to allow that. */
void network_tell_unreachable(void *user, const rio_peer *peer);

typedef enum port_use { PORT_FOR_COMMANDS, PORT_FOR_MODBUS } port_use;

/* Takes a TCP port, and for commands the same UDP port. A port of 0 becomes one that is free. On
 * failure the reason is in errno. */
bool network_listen(network *self, endpoint *at, port_use use);

/* libuv's loop, which network_descriptor covers and network_serve runs. It is made if need be. */
struct uv_loop_s *network_loop(network *self);

/* Makes network_descriptor readable, so that work left over is taken up after one more run. */
void network_wake(network *self);

#endif
