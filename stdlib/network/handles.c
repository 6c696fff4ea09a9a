/* Ethernet handles: opening, closing and losing them, and who gets the bytes that come in. */
#include "stdlib/board.h"

enum { PORT_FIELD = 4, PROTOCOL_FIELD = 5, ANY_PROTOCOL = 3, FIRST_LOCAL_PORT = 1000, TRIES = 6 };

void rioS_send(rio_vm *vm, const rio_port *port, const void *bytes, size_t length) {
  const rio_services *host = rioV_reach_host(vm);
  if (host->network.send && (port->number == RIO_PORT_SERIAL || port->link == RIO_LINK_OPEN))
    host->network.send(host->network_self, port->number, bytes, length);
}

/* Frees a handle. What a program may still want to read of it is kept. */
static void release(rio_vm *vm, rio_port *port, rio_error failure) {
  rio_record_stream *stream = &rioV_board_of(vm)->stream;
  rioS_abandon_request(vm, port, failure);
  if (port->carries_mail)
    rioS_report_lost_mail(vm, port->link == RIO_LINK_OPENING ? "cannot be reached" : "hung up");
  if (port->remote_status == RIO_REMOTE_WAITING) port->remote_status = RIO_REMOTE_SILENT;
  if (stream->handle == port->number) stream->period = 0;
  rioS_abandon_port(vm, port);
  RIO_CLEAR(rioV_heap_of(vm), &port->reply);
  port->link = RIO_LINK_FREE;
  port->peer = (rio_peer){0};
  port->deadline = 0;
  port->previous = '\0';
  port->is_closing = false;
  port->is_cut_off = false;
  port->carries_mail = false;
  rioS_wake_askers(vm);
}

/* Frees a handle, and has the host close its connection. */
static void hang_up(rio_vm *vm, rio_port *port, rio_error failure) {
  if (port->link == RIO_LINK_FREE) return;
  release(vm, port, failure);
  const rio_services *host = rioV_reach_host(vm);
  if (host->network.close) host->network.close(host->network_self, port->number);
}

void rioS_close_handle(rio_vm *vm, rio_port *port) { hang_up(vm, port, RIO_E_HANDLE_CLOSED); }

void rioS_cut_off_asker(rio_port *port) {
  port->is_closing = true;
  port->is_cut_off = true;
}

/* Whoever waits for the peer's answer raises the error. Otherwise only #TCPERR hears of it. */
static void note_loss(rio_vm *vm, const rio_port *port) {
  rioS_state_of(vm)->lost_handle = port->number;
  if (!rioS_is_awaited(vm, port->request.ticket) && port->peer.protocol == RIO_TCP &&
      !port->carries_mail)
    rioS_raise_lost(vm);
}

static void take_up(rio_port *port, rio_peer peer, rio_link link) {
  port->peer = peer;
  port->peer.size = sizeof peer;
  port->link = link;
  port->was_unreachable = false;
  port->remote_status = RIO_REMOTE_IDLE;
}

rio_port *rioS_free_handle(const rio_vm *vm) {
  RIO_EACH_HANDLE (vm, port) {
    if (port->link == RIO_LINK_FREE) return port;
  }
  return NULL;
}

rio_status rioS_accept(rio_vm *vm, const rio_peer *peer, int *handle) {
  rio_port *port = rioS_free_handle(vm);
  if (!rioS_admits(vm, peer)) return RIO_REFUSED;
  if (!port) return RIO_BUSY;
  take_up(port, *peer, RIO_LINK_OPEN);
  port->peer.outgoing = false;
  *handle = port->number;
  return RIO_OK;
}

void rioS_open_handle(rio_vm *vm, rio_port *port, rio_peer peer) {
  const rio_services *host = rioV_reach_host(vm);
  peer.outgoing = true;
  peer.local_port = (uint16_t)(FIRST_LOCAL_PORT + port->number);
  take_up(port, peer, RIO_LINK_OPENING);
  if (host->network.connect)
    host->network.connect(host->network_self, port->number, &port->peer);
  else
    rioS_notify(vm, port, RIO_PORT_UNREACHABLE);
}

void rioS_notify(rio_vm *vm, rio_port *port, rio_port_news news) {
  if (news == RIO_PORT_CONNECTED) {
    port->link = RIO_LINK_OPEN;
    if (port->carries_mail) rioS_await_answer(vm, port);
    rioS_wake_askers(vm);
    return;
  }
  port->was_unreachable = news == RIO_PORT_UNREACHABLE;
  if (news == RIO_PORT_LOST || port->request.ticket) note_loss(vm, port);
  release(vm, port, RIO_E_LOST_SYNC);
}

/* The device sends once, and retries five times. */
void rioS_await_answer(rio_vm *vm, rio_port *port) {
  port->deadline =
      rioV_clock_now(vm) +
      TRIES * RIO_MILLISECOND * rioC_clamp(rioS_setting(vm, RIO_CMD_IA, 1), 1, INT32_MAX);
  rioV_hasten_timer(vm, RIO_TIMER_PEERS, port->deadline);
}

/* Silence after SA is only noted. Any other ends the connection. */
static void give_up(rio_vm *vm, rio_port *port) {
  port->deadline = 0;
  if (port->remote_status == RIO_REMOTE_WAITING) {
    port->remote_status = RIO_REMOTE_SILENT;
    rioS_clear_line(port);
    return;
  }
  if (port->carries_mail) rioS_report_lost_mail(vm, "did not answer");
  note_loss(vm, port);
  port->carries_mail = false;
  hang_up(vm, port, RIO_E_LOST_SYNC);
}

void rioS_attend_peers(rio_vm *vm, rio_time due) {
  (void)due;
  RIO_EACH_HANDLE (vm, port) {
    if (port->deadline && port->deadline <= rioV_clock_now(vm)) give_up(vm, port);
    if (port->deadline) rioV_hasten_timer(vm, RIO_TIMER_PEERS, port->deadline);
  }
  rioS_resume_ports(vm);
}

rio_error rioS_require_open(rio_vm *vm, const rio_port *port) {
  if (port->link == RIO_LINK_OPEN) return RIO_E_NONE;
  if (port->link == RIO_LINK_OPENING) return rioV_block(vm, RIO_FOREVER);
  return rioV_fail(vm, RIO_E_HANDLE_CLOSED, "handle %c is not open%s", 'A' + port->number,
                   port->was_unreachable ? ", because its peer could not be reached" : "");
}

/* A frame whose header is not Modbus leaves no way to find the next, so it ends the connection. */
static void take_frame_byte(rio_vm *vm, rio_port *port, uint8_t byte) {
  enum { PREFIX = RIO_MODBUS_HEADER - 1 };
  const uint8_t *frame = (const uint8_t *)port->line;
  rioS_add_to_line(port, (char)byte, RIO_MODBUS_FRAME);
  if (port->length < PREFIX) return;
  size_t length = PREFIX + rioS_get_word(frame + 4);
  if (rioS_get_word(frame + 2) != 0 || length <= RIO_MODBUS_HEADER || length > RIO_MODBUS_FRAME) {
    rioV_errors(vm)->code = RIO_E_PACKET;
    hang_up(vm, port, RIO_E_PACKET);
  } else if (port->length == length) {
    if (port->peer.outgoing)
      rioS_take_modbus_answer(vm, port, frame, length);
    else
      rioS_serve_modbus(vm, port, frame, length);
    rioS_clear_line(port);
  }
}

/* A time server sends four bytes, unasked. */
static void take_time_byte(rio_vm *vm, rio_port *port, uint8_t byte) {
  const uint8_t *bytes = (const uint8_t *)port->line;
  rioS_add_to_line(port, (char)byte, RIO_MODBUS_FRAME);
  if (port->length < sizeof(uint32_t)) return;
  rioS_set_clock_from_server(vm, (uint32_t)rioS_get_word(bytes) << 16 | rioS_get_word(bytes + 2));
  rioS_close_handle(vm, port);
}

/* False if the port is taking commands. What a peer of our own choosing says unasked is dropped. */
static bool take_protocol_byte(rio_vm *vm, rio_port *port, uint8_t byte) {
  if (rioS_speaks_modbus(port) || port->request.ticket)
    take_frame_byte(vm, port, byte);
  else if (port->carries_mail)
    rioS_take_mail_answer(vm, port, (char)byte);
  else if (port->remote_status == RIO_REMOTE_WAITING)
    rioS_take_remote_answer(port, (char)byte);
  else if (port->peer.outgoing && port->peer.port == RIO_TIME_PORT)
    take_time_byte(vm, port, byte);
  else
    return port->peer.outgoing;
  return true;
}

size_t rioS_receive(rio_vm *vm, rio_port *port, const uint8_t *bytes, size_t length) {
  size_t taken = 0;
  if (port->number >= 0) {
    if (port->peer.protocol == RIO_UDP && rioS_speaks_modbus(port)) rioS_clear_line(port);
    while (taken < length && port->link == RIO_LINK_OPEN &&
           take_protocol_byte(vm, port, bytes[taken]))
      taken++;
  }
  taken += rioS_take_text(vm, port, (const char *)bytes + taken, length - taken);
  return port->number >= 0 && port->link != RIO_LINK_OPEN ? length : taken;
}

/* S is the handle that asks, which closes once it has its answer, and T is all the others. */
static rio_error close_handles(rio_call *call, int protocols) {
  rio_vm *vm = call->vm;
  for (int i = 0; i < rioV_model_of(vm)->handles; i++) {
    rio_port *port = rioV_board_of(vm)->handles[i];
    bool is_asker = port == rioV_board_of(vm)->asker;
    bool is_chosen = call->letters & (RIO_LETTER('A' + i) | RIO_LETTER(is_asker ? 'S' : 'T'));
    if (!is_chosen || !(protocols & (int)port->peer.protocol)) continue;
    if (is_asker)
      port->is_closing = true;
    else
      rioS_close_handle(vm, port);
  }
  return RIO_E_NONE;
}

rio_error rioS_do_open_handle(rio_call *call) {
  rio_vm *vm = call->vm;
  rio_port *port = rioS_port_at(vm, rioV_first_letter(call));
  /* One client leaves the `>` out of IHT=>-3. */
  int protocol = rioV_integer(call, !port && call->given == 1 ? 0 : PROTOCOL_FIELD);
  if (protocol < 0 && protocol >= -ANY_PROTOCOL) return close_handles(call, -protocol);
  if (!port) return rioV_fail(vm, RIO_E_OPERAND, "S and T are only for closing, as in IHT=>-3");
  if (call->asked) {
    rioS_answer_address(vm, port->peer.address);
    return RIO_E_NONE;
  }
  rio_peer peer = {.protocol = (rio_protocol)protocol,
                   .port = (uint16_t)rioV_integer(call, PORT_FIELD)};
  rio_error error = rioS_read_address_fields(call, &peer.address);
  if (error) return error;
  if (protocol == 0) return rioV_fail(vm, RIO_E_RANGE, "the protocol is 1 for UDP or 2 for TCP");
  if (peer.address == 0) return rioV_fail(vm, RIO_E_ADDRESS, "0,0,0,0 is no peer's address");
  if (port->link != RIO_LINK_FREE)
    return rioV_fail(vm, RIO_E_HANDLE_IN_USE, "handle %c is in use; IH%c=>-3 closes it",
                     'A' + port->number, 'A' + port->number);
  rioS_open_handle(vm, port, peer);
  return RIO_E_NONE;
}

static rio_port *handle_named(const rio_vm *vm, int letter) {
  rio_port *port = letter == 'S'   ? rioV_board_of(vm)->asker
                   : letter >= 'A' ? rioS_port_at(vm, letter - 'A')
                                   : NULL;
  return port && port->number >= 0 ? port : NULL;
}

rio_error rioS_do_swap_handles(rio_call *call) {
  rio_vm *vm = call->vm;
  const char *other = rioV_text_of(call, call->arguments);
  rio_port *first = handle_named(vm, 'A' + rioV_first_letter(call));
  rio_port *second = *other && !other[1] ? handle_named(vm, *other) : NULL;
  if (!first || !second)
    return rioV_fail(vm, RIO_E_OPERAND, "HS takes two handles' letters, or S from a handle");
  int a = first->number, b = second->number;
  first->number = b;
  second->number = a;
  rioV_board_of(vm)->handles[b] = first;
  rioV_board_of(vm)->handles[a] = second;
  const rio_services *host = rioV_reach_host(vm);
  if (a != b && host->network.swap) host->network.swap(host->network_self, a, b);
  return RIO_E_NONE;
}

rio_num rioS_read_handle(rio_vm *vm, rio_operand operand) {
  const rio_port *port = rioV_board_of(vm)->handles[operand.letter];
  int state = (int)port->peer.protocol + (port->link == RIO_LINK_OPENING ? 4 : 0);
  const rio_num parts[] = {rioC_from_bits(port->peer.address), RIO_NUM(port->peer.port),
                           RIO_NUM(port->peer.outgoing ? -state : state),
                           RIO_NUM(port->was_unreachable), RIO_NUM(port->remote_status)};
  return parts[rioS_digit(operand)];
}
