/* Ports that clients come to. */
#include "platform/io.h"
#include "server/log.h"
#include "server/sockets.h"

enum {
  /* A client that has just hung up takes a turn or two to give its handle back. */
  TURNS_OF_GRACE = 4,
  TRIES_FOR_A_FREE_PAIR = 100
};

/* A client that is turned away often tries again and again, so this is said once until one is let
 * in. */
static void tell_of_crowd(network *net, rio_protocol protocol, endpoint from) {
  const int handles = rio_inspect(net->vm)->model->handles;
  bool has_udp_client = false;
  for (int handle = 0; handle < handles; handle++) {
    const rio_peer *peer = rio_port_peer(net->vm, handle);
    has_udp_client |= peer && peer->protocol == RIO_UDP && !peer->outgoing;
  }
  if (!net->has_told_of_crowd)
    log_complaint("a %s client at %s was turned away, since all %d handles are in use. TH lists "
                  "them%s.",
                  protocol == RIO_TCP ? "TCP" : "UDP", endpoint_show(from).text, handles,
                  has_udp_client ? ". UDP clients keep theirs until IHT=>-1 closes them" : "");
  net->has_told_of_crowd = true;
}

/* NO_PORT if the controller turns the peer away. */
static int ask_for_handle(const listener *self, rio_protocol protocol, endpoint from) {
  network *net = self->net;
  const rio_peer peer = {sizeof peer, protocol, from.address, from.port, self->local_port, false};
  int handle = NO_PORT;
  const rio_status status = rio_port_accept(net->vm, &peer, &handle);
  if (status != RIO_OK) handle = NO_PORT;
  if (net->options->logs)
    log_port(net->vm, handle, "%s from %s to port %u%s", protocol == RIO_TCP ? "TCP" : "UDP",
             endpoint_show(from).text, self->local_port,
             status == RIO_OK     ? ""
             : status == RIO_BUSY ? " is refused: no handle is free"
                                  : " is refused by IK or SM");
  if (status == RIO_BUSY) tell_of_crowd(net, protocol, from);
  if (status == RIO_OK) net->has_told_of_crowd = false;
  return handle;
}

static bool has_free_handle(rio_vm *vm) {
  for (int handle = 0; handle < rio_inspect(vm)->model->handles; handle++)
    if (!rio_port_peer(vm, handle)) return true;
  return false;
}

/* libuv holds back further callers until this one is accepted. */
static void on_caller(uv_stream_t *stream, int status) {
  ((listener *)stream)->has_caller = status == 0;
}

void listener_serve(listener *self) {
  if (!self->has_caller) return;
  network *net = self->net;
  network_wake(net);
  if (!has_free_handle(net->vm) && ++self->turns_waited < TURNS_OF_GRACE) return;
  self->has_caller = false;
  self->turns_waited = 0;

  connection *caller = connection_new(net, NO_PORT, RIO_TCP, (endpoint){0});
  uv_tcp_init(&net->loop, &caller->socket.tcp);
  caller->has_socket = true;
  struct sockaddr_in from = {0};
  if (uv_accept(&self->socket.stream, &caller->socket.stream) == 0 &&
      uv_tcp_getpeername(&caller->socket.tcp, (struct sockaddr *)&from, &(int){sizeof from}) == 0) {
    caller->peer = endpoint_of_socket(&from);
    caller->handle = ask_for_handle(self, RIO_TCP, caller->peer);
  }
  if (caller->handle != NO_PORT) {
    connection_read(caller);
  } else {
    net->connections = caller->next;
    socket_reset(&caller->socket);
  }
}

void lend_datagram_buffer(uv_handle_t *handle, size_t wanted, uv_buf_t *buffer) {
  network *net = handle->loop->data;
  (void)wanted;
  *buffer = uv_buf_init(net->datagram, sizeof net->datagram);
}

static connection *find_sender(listener *self, endpoint from) {
  for (connection *each = self->net->connections; each; each = each->next)
    if (each->datagrams == &self->socket.udp && each->handle != NO_PORT &&
        each->peer.address == from.address && each->peer.port == from.port)
      return each;
  const int handle = ask_for_handle(self, RIO_UDP, from);
  if (handle == NO_PORT) return NULL;
  connection *sender = connection_new(self->net, handle, RIO_UDP, from);
  sender->datagrams = &self->socket.udp;
  return sender;
}

static void on_datagram(uv_udp_t *socket, ssize_t count, const uv_buf_t *buffer,
                        const struct sockaddr *from, unsigned flags) {
  (void)flags;
  if (count <= 0) return;
  connection *sender = find_sender((listener *)socket, endpoint_of_socket((const void *)from));
  if (sender) connection_take_datagram(sender, buffer->base, (size_t)count);
}

static void add_listener(network *net, int descriptor, rio_protocol protocol, uint16_t local_port) {
  listener *self = host_alloc(sizeof *self);
  self->net = net;
  self->local_port = local_port;
  self->next = net->listeners;
  net->listeners = self;
  if (protocol == RIO_TCP) {
    uv_tcp_init(network_loop(net), &self->socket.tcp);
    uv_tcp_open(&self->socket.tcp, (uv_os_sock_t)descriptor);
    /* Otherwise libuv on Windows takes many callers at once, and gives the latest first. */
    uv_tcp_simultaneous_accepts(&self->socket.tcp, false);
    uv_listen(&self->socket.stream, SOMAXCONN, on_caller);
  } else {
    uv_udp_init(network_loop(net), &self->socket.udp);
    uv_udp_open(&self->socket.udp, (uv_os_sock_t)descriptor);
    /* uv_udp_open shares the port, which would let a second server take it unawares. */
    rio_sys_keep_port(descriptor);
    uv_udp_recv_start(&self->socket.udp, lend_datagram_buffer, on_datagram);
  }
}

static bool listen_once(network *self, endpoint *at, port_use use) {
  endpoint taken = *at;
  const int stream = endpoint_bind(&taken, RIO_TCP);
  if (stream < 0) return false;
  if (use == PORT_FOR_COMMANDS) {
    const int datagrams = endpoint_bind(&taken, RIO_UDP);
    if (datagrams < 0) {
      rio_sys_close(stream);
      return false;
    }
    add_listener(self, datagrams, RIO_UDP, taken.port);
  }
  add_listener(self, stream, RIO_TCP, use == PORT_FOR_MODBUS ? MODBUS_PORT : taken.port);
  *at = taken;
  return true;
}

bool network_listen(network *self, endpoint *at, port_use use) {
  for (int tries = at->port ? 1 : TRIES_FOR_A_FREE_PAIR; tries > 0; tries--)
    if (listen_once(self, at, use)) return true;
  return false;
}
