/* One handle's bytes, in and out. Neither direction can hold more than a fixed amount. */
#include <stdlib.h>
#include <string.h>

#include "server/log.h"
#include "server/sockets.h"

#define PATIENCE (5 * RIO_SECOND)

enum {
  LINES_PER_TURN = 16, /* and then the program and the other handles have theirs */
  KEEP_ALIVE_SECONDS = 60
};

connection *connection_new(network *net, int handle, rio_protocol protocol, endpoint peer) {
  connection *self = host_alloc(sizeof *self);
  self->net = net;
  self->next = net->connections;
  self->handle = handle;
  self->protocol = protocol;
  self->peer = peer;
  self->next_burst = RIO_FOREVER;
  self->last_moved = net->vm ? rio_now(net->vm) : 0;
  return net->connections = self;
}

static size_t unsent(const connection *self) {
  const bool is_stream = self->has_socket && self->protocol == RIO_TCP;
  return is_stream ? uv_stream_get_write_queue_size(&self->socket.stream) : 0;
}

void connection_free(connection *self) {
  text_free(&self->pieces);
  /* An orderly close would pass off what the peer has had as all that was sent. */
  if (unsent(self) > 0)
    socket_reset(&self->socket);
  else if (self->has_socket)
    socket_close(&self->socket);
  else
    free(self);
}

static bool is_over(const connection *self) {
  return self->handle == NO_PORT || (self->has_news && self->news != RIO_PORT_CONNECTED);
}

void connection_tell(connection *self, rio_port_news news) {
  if (is_over(self)) return;
  self->has_news = true;
  self->news = news;
  network_wake(self->net);
}

/* ---- Out ------------------------------------------------------------------------------------- */

typedef struct parcel {
  uv_write_t request;
  char bytes[];
} parcel;

static void on_written(uv_write_t *request, int status) {
  connection *self = (connection *)request->handle;
  if (status < 0) connection_tell(self, RIO_PORT_LOST);
  if (status == 0) self->last_moved = rio_now(self->net->vm);
  free(request);
}

static bool send_later(connection *self, const char *bytes, size_t length) {
  if (unsent(self) > MOST_UNSENT) return false;
  parcel *copy = host_alloc(sizeof *copy + length);
  memcpy(copy->bytes, bytes, length);
  network_wake(self->net);
  const uv_buf_t buffer = uv_buf_init(copy->bytes, (unsigned)length);
  if (uv_write(&copy->request, &self->socket.stream, &buffer, 1, on_written) == 0) return true;
  free(copy);
  return false;
}

static void log_sending(const connection *self, const char *bytes, size_t length) {
  const rio_vm *vm = self->net->vm;
  const rio_diagnostic *error = rio_last_error(vm);
  log_traffic(vm, self->handle, OUTBOUND, bytes, length);
  if (error && error->thread < 0 && length > 0 && bytes[length - 1] == '?' &&
      (length == 1 || bytes[length - 2] == ':'))
    log_port(vm, self->handle, "? %d: %s", error->code, error->message);
}

void connection_send(connection *self, const char *bytes, size_t length) {
  if (is_over(self)) return;
  if (self->net->options->logs) log_sending(self, bytes, length);
  if (self->protocol == RIO_UDP) {
    datagrams_send(self, bytes, length);
    return;
  }
  const union {
    const char *given;
    char *for_libuv; /* which only reads it */
  } start = {bytes};
  const uv_buf_t buffer = uv_buf_init(start.for_libuv, (unsigned)length);
  int sent = uv_try_write(&self->socket.stream, &buffer, 1);
  if (sent == UV_EAGAIN) sent = 0;
  if (sent < 0 || ((size_t)sent < length && !send_later(self, bytes + sent, length - (size_t)sent)))
    connection_tell(self, RIO_PORT_LOST);
}

/* ---- In -------------------------------------------------------------------------------------- */

/* A page from anywhere can have a browser post to this port, and the body would run as commands. */
static bool is_from_browser(const char *bytes, size_t length) {
  static const char *const openings[] = {"GET /", "HEAD /", "POST /", "OPTIONS /"};
  for (size_t i = 0; i < COUNT_OF(openings); i++)
    if (length >= strlen(openings[i]) && memcmp(bytes, openings[i], strlen(openings[i])) == 0)
      return true;
  return false;
}

/* A handshake record, and a version from 3.1 up. The third byte of a Modbus frame is always 0. */
static bool is_tls_hello(const char *bytes, size_t length) {
  return length >= 3 && bytes[0] == 0x16 && bytes[1] == 3 && bytes[2] >= 1 && bytes[2] <= 4;
}

/* Judges the first bytes of a connection. */
static bool speaks_another_protocol(connection *self, const char *bytes, size_t length) {
  if (self->is_outgoing || !is_tls_hello(bytes, length)) return is_from_browser(bytes, length);
  if (!self->net->has_told_of_tls)
    log_complaint("a client opened with TLS, which no controller speaks. gclib does that to reach "
                  "Galil's gcaps service: add `--direct` to the address that it opens, or leave "
                  "127.0.0.1 to gcaps and serve with `--bind 127.0.0.2`.");
  self->net->has_told_of_tls = true;
  return true;
}

static void lend_inbox(uv_handle_t *handle, size_t wanted, uv_buf_t *buffer) {
  connection *self = (connection *)handle;
  (void)wanted;
  *buffer =
      uv_buf_init(self->inbox + self->inbox_length, (unsigned)(INBOX_SIZE - self->inbox_length));
}

static void on_read(uv_stream_t *stream, ssize_t count, const uv_buf_t *buffer) {
  connection *self = (connection *)stream;
  if (count > 0 && self->net->options->logs)
    log_traffic(self->net->vm, self->handle, INBOUND, buffer->base, (size_t)count);
  if (count > 0 && !self->has_spoken && speaks_another_protocol(self, buffer->base, (size_t)count))
    connection_tell(self, RIO_PORT_CLOSED);
  else if (count > 0)
    self->inbox_length += (size_t)count;
  else if (count < 0 && count != UV_EOF && self->is_outgoing)
    connection_tell(self, RIO_PORT_LOST);
  else if (count < 0)
    self->has_ended = true;
  if (count > 0) self->ends_in_semicolon = buffer->base[count - 1] == ';';
  self->has_spoken |= count > 0;
  self->last_moved = rio_now(self->net->vm);
  if (count >= 0 && self->inbox_length < INBOX_SIZE) return;
  uv_read_stop(stream);
  self->is_reading = false;
}

void connection_read(connection *self) {
  if (!self->has_spoken) {
    uv_tcp_nodelay(&self->socket.tcp, true);
    uv_tcp_keepalive(&self->socket.tcp, true, KEEP_ALIVE_SECONDS);
  }
  self->is_reading = uv_read_start(&self->socket.stream, lend_inbox, on_read) == 0;
  network_wake(self->net);
}

/* What the controller cannot take yet is kept if it fits, and lost if not, as datagrams may be. */
void connection_take_datagram(connection *self, const char *bytes, size_t length) {
  if (is_over(self)) return;
  network *net = self->net;
  if (net->options->logs) log_traffic(net->vm, self->handle, INBOUND, bytes, length);
  size_t taken = 0;
  if (self->inbox_length == 0) rio_port_receive(net->vm, self->handle, bytes, length, &taken);
  if (length - taken > INBOX_SIZE - self->inbox_length) return;
  memcpy(self->inbox + self->inbox_length, bytes + taken, length - taken);
  self->inbox_length += length - taken;
}

/* A line at a time, and none while a reply is unsent: a client that does not read is not heard. */
static size_t offer_inbox(connection *self) {
  size_t done = 0;
  for (int i = 0; i < LINES_PER_TURN && done < self->inbox_length; i++) {
    if (is_over(self) || unsent(self) > 0) break;
    const char *start = self->inbox + done, *end = memchr(start, '\r', self->inbox_length - done);
    const size_t length = end ? (size_t)(end - start) + 1 : self->inbox_length - done;
    size_t taken = 0;
    rio_port_receive(self->net->vm, self->handle, start, length, &taken);
    done += taken;
    if (taken < length) break;
  }
  self->inbox_length -= done;
  memmove(self->inbox, self->inbox + done, self->inbox_length);
  return done;
}

static bool has_more_to_read(const connection *self) {
  return self->inbox_length > 0 || socket_has_input(&self->socket.handle);
}

/* The controller holds a line's replies for its CR. A client that stops at a `;` sends none. */
static void answer_unfinished_line(connection *self) {
  if (!self->ends_in_semicolon || is_over(self) || has_more_to_read(self)) return;
  self->ends_in_semicolon =
      rio_port_receive(self->net->vm, self->handle, NULL, 0, NULL) == RIO_BUSY;
}

static void pass_on_news(connection *self) {
  static const char *const words[] = {
      [RIO_PORT_CONNECTED] = "connected to",
      [RIO_PORT_UNREACHABLE] = "cannot reach",
      [RIO_PORT_CLOSED] = "closed by",
      [RIO_PORT_LOST] = "has lost",
  };
  const int handle = self->handle;
  if (self->net->options->logs)
    log_port(self->net->vm, handle, "%s %s", words[self->news], endpoint_show(self->peer).text);
  self->has_news = self->is_connecting = false;
  if (self->news != RIO_PORT_CONNECTED) self->handle = NO_PORT;
  rio_port_notify(self->net->vm, handle, self->news);
}

rio_time connection_deadline(const connection *self) {
  const bool is_awaited = self->has_ended || self->is_connecting || self->carries_mail;
  return is_awaited ? self->last_moved + PATIENCE : RIO_FOREVER;
}

/* A peer that has finished sending is still owed its replies. */
static bool is_spent(connection *self) {
  return self->has_ended && self->inbox_length == 0 &&
         rio_port_receive(self->net->vm, self->handle, NULL, 0, NULL) != RIO_BUSY &&
         unsent(self) == 0;
}

bool connection_serve(connection *self) {
  if (self->handle == NO_PORT) return false;
  const rio_time now = rio_now(self->net->vm);
  const bool had_news = self->has_news;
  if (had_news) pass_on_news(self);
  if (now >= self->next_burst) datagrams_send_burst(self);
  const size_t done = offer_inbox(self);
  answer_unfinished_line(self);
  if (had_news || done > 0) self->last_moved = now;
  if (!is_over(self) && (is_spent(self) || now >= connection_deadline(self))) {
    connection_tell(self, self->is_connecting ? RIO_PORT_UNREACHABLE : RIO_PORT_CLOSED);
    if (self->handle != NO_PORT) pass_on_news(self);
  }
  if (is_over(self)) return true;
  const bool was_full = self->protocol == RIO_TCP && !self->is_reading && !self->has_ended;
  if (was_full && done > 0) connection_read(self);
  return had_news || done > 0;
}
