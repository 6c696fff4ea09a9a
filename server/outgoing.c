/* Connections that a program asks for. Programs from the field hold the addresses of live machines,
 * so none is made unless the user has allowed it. */
#include "host/report.h"
#include "server/log.h"
#include "server/sockets.h"

enum { MOST_REFUSALS_TOLD = 16, MAIL_PORT = 25 };

void network_tell_unreachable(void *user, const rio_peer *peer) {
  network *net = user;
  const endpoint wanted = {peer->address, peer->port};
  for (size_t i = 0; i < net->refused.count; i++)
    if (net->refused.items[i].address == wanted.address &&
        net->refused.items[i].port == wanted.port)
      return;
  if (net->refused.count == MOST_REFUSALS_TOLD) return;
  *LIST_ADD(&net->refused) = wanted;
  const endpoint_text shown = endpoint_show(wanted);
  complain("the program wants to connect to %s, and will find it unreachable. --route %s=HOST:PORT "
           "redirects it, and --allow-network lets it through.",
           shown.text, shown.text);
}

static void on_connected(uv_connect_t *request, int status) {
  connection *self = (connection *)request->handle;
  if (self->handle == NO_PORT) return;
  if (status == 0) connection_read(self);
  connection_tell(self, status == 0 ? RIO_PORT_CONNECTED : RIO_PORT_UNREACHABLE);
}

static bool dial_tcp(connection *self, const struct sockaddr *to) {
  self->has_socket = uv_tcp_init(network_loop(self->net), &self->socket.tcp) == 0;
  return self->has_socket &&
         uv_tcp_connect(&self->connecting, &self->socket.tcp, to, on_connected) == 0;
}

static void on_datagram(uv_udp_t *socket, ssize_t count, const uv_buf_t *buffer,
                        const struct sockaddr *from, unsigned flags) {
  (void)from, (void)flags;
  if (count > 0) connection_take_datagram((connection *)socket, buffer->base, (size_t)count);
}

static bool dial_udp(connection *self, const struct sockaddr *to) {
  self->datagrams = &self->socket.udp;
  self->has_socket = uv_udp_init(network_loop(self->net), self->datagrams) == 0;
  if (!self->has_socket || uv_udp_connect(self->datagrams, to) != 0) return false;
  uv_udp_recv_start(self->datagrams, lend_datagram_buffer, on_datagram);
  connection_tell(self, RIO_PORT_CONNECTED);
  return true;
}

void connect_outward(void *user, int handle, const rio_peer *peer) {
  network *net = user;
  endpoint wanted = {peer->address, peer->port};
  const bool is_allowed = routes_redirect(&net->routes, &wanted) || net->options->allows_any;
  connection *self = connection_new(net, handle, peer->protocol, wanted);
  self->is_outgoing = self->is_connecting = true;
  self->carries_mail = peer->port == MAIL_PORT;
  const struct sockaddr_in to = endpoint_to_socket(wanted);
  if (!is_allowed) network_tell_unreachable(net, peer);
  if (!is_allowed || !(peer->protocol == RIO_TCP ? dial_tcp : dial_udp)(self, (const void *)&to))
    connection_tell(self, RIO_PORT_UNREACHABLE);
  network_wake(net);
  /* In virtual time, the run could otherwise go on for a minute before the answer. */
  if (!is_allowed && net->vm) rio_pause(net->vm);
}
