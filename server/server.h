/* All that makes a controller a server: its ports, its serial port and its page.
 *
 *     server_configure(server, &config);         before network_new and rio_new
 *     server_start(server, net, vm, devices);
 *     server_serve(server, vm);                  between runs, after network_serve
 *     server_free(server);                       after network_free */
#ifndef SERVER_SERVER_H
#define SERVER_SERVER_H

#include <riovm_io.h>

#include "host/names.h"
#include "server/network.h"

/* As the user wrote them. NULL and an empty list are the defaults. */
typedef struct server_options {
  const char *bind;
  option_values ports;
  const char *modbus_port, *http_port;
  const char *pty;
  bool logs;
} server_options;

typedef struct server server;

/* These three complain if they fail. */
server *server_new(const server_options *options);
bool server_configure(server *self, rio_config *config);

/* For the page and its API. The names must outlive the server's use. */
void server_name_points(server *self, const point_names *names);

/* Takes the ports, and prints them and then `ready`. `devices` may be NULL. */
bool server_start(server *self, network *net, rio_vm *vm, rio_devices *devices);

/* Takes each of the controller's events, and prints those that the user should see. */
void server_notice(server *self, const rio_event *event);

/* An event_source's `serve`. */
rio_time server_serve(void *user, rio_vm *vm);

void server_free(server *self);

#endif
