/* The inside of a network. libuv's callbacks come only from network_serve, and so between runs. */
#ifndef SERVER_SOCKETS_H
#define SERVER_SOCKETS_H

#include "platform/loop.h"
#include "server/network.h"

enum {
  INBOX_SIZE = 4096,
  MOST_UNSENT = 256 * 1024 /* past this, a TCP peer counts as not acknowledging */
};

typedef union any_socket {
  uv_handle_t handle;
  uv_stream_t stream;
  uv_tcp_t tcp;
  uv_udp_t udp;
} any_socket;

/* Whatever holds a socket has it first, so that one callback frees them all. */
typedef struct connection {
  any_socket socket; /* unused by a UDP client, and by a peer that may not be reached */
  bool has_socket;
  network *net;
  struct connection *next;
  int handle; /* NO_PORT once the controller has let go of it */
  rio_protocol protocol;
  bool is_outgoing, is_connecting, carries_mail;
  endpoint peer;
  uv_udp_t *datagrams; /* its own socket, or the one that it came to */
  text_buffer pieces;  /* datagrams that have yet to be sent, each after its uint16_t length */
  rio_time next_burst; /* of those, or RIO_FOREVER */
  uv_connect_t connecting;

  char inbox[INBOX_SIZE]; /* read, and not yet taken by the controller */
  size_t inbox_length;
  bool is_reading, has_spoken;
  bool ends_in_semicolon; /* the latest read did, and its replies have yet to be let go */
  bool has_ended;         /* the peer will send no more, but may still be listening */
  rio_time last_moved;
  bool has_news;
  rio_port_news news;
} connection;

typedef struct listener {
  any_socket socket;
  network *net;
  struct listener *next;
  uint16_t local_port; /* as the controller knows it */
  bool has_caller;
  int turns_waited;
} listener;

struct network {
  const network_options *options;
  route_list routes;
  LIST_OF(endpoint) refused; /* those that the user has been told of */
  bool has_told_of_tls, has_told_of_crowd;
  const rio_network *serial;
  void *serial_self;
  rio_vm *vm;

  bool has_loop; /* most runs never need one */
  uv_loop_t loop;
  uv_async_t wakeup;
  connection *connections;
  listener *listeners;
  char datagram[UINT16_MAX];
};

/* network.c */
void socket_close(any_socket *socket);
void socket_reset(any_socket *socket);

/* connection.c */
connection *connection_new(network *net, int handle, rio_protocol protocol, endpoint peer);
void connection_read(connection *self);
void connection_send(connection *self, const char *bytes, size_t length);
void connection_take_datagram(connection *self, const char *bytes, size_t length);
void connection_tell(connection *self, rio_port_news news);

/* Gives the controller what has come. Returns whether there was anything that it took. */
bool connection_serve(connection *self);

/* When it is given up on unless something moves, or RIO_FOREVER. */
rio_time connection_deadline(const connection *self);

/* Frees a connection that has been taken off the list. */
void connection_free(connection *self);

/* datagrams.c */
void datagrams_send(connection *self, const char *bytes, size_t length);
void datagrams_send_burst(connection *self);

/* listener.c */
void listener_serve(listener *self);
void lend_datagram_buffer(uv_handle_t *handle, size_t wanted, uv_buf_t *buffer);

/* outgoing.c: the `connect` of rio_network. */
void connect_outward(void *user, int handle, const rio_peer *peer);

#endif
