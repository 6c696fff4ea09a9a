/* The console, expressions, and the other ports. */
#include "api/api.h"

/* A host's function may evaluate an expression that calls it again. This bounds the C stack. */
enum { MOST_NESTED_EVALUATIONS = 8 };

rio_status rio_command(rio_vm *vm, const char *line) {
  rio_visit visit;
  rio_status status = line ? rioI_enter(vm, &visit, RIO_TO_COMMAND) : RIO_INVALID;
  return status != RIO_OK ? status : rioI_leave(&visit, rioS_type(vm, line));
}

const char *rio_reply(const rio_vm *vm, size_t *length) {
  if (length) *length = 0;
  if (rioI_may_look(vm) != RIO_OK) return "";
  const rio_bytes *reply = &rioV_board_of(vm)->console->reply;
  if (length) *length = reply->count;
  if (!reply->items) return "";
  reply->items[reply->count] = '\0';
  return reply->items;
}

/* ---- Expressions ----------------------------------------------------------------------------- */

static rio_status evaluate(rio_vm *vm, const char *text, rio_num *value,
                           void (*tell)(void *user, const rio_step *step), void *user) {
  rio_visit visit;
  rio_status status = rioI_enter(vm, &visit, RIO_TO_READ);
  if (status != RIO_OK) return status;
  if (vm->host.evaluations == MOST_NESTED_EVALUATIONS) return rioI_leave(&visit, RIO_IN_CALLBACK);
  vm->host.evaluations++;
  rio_error error = rioV_evaluate_text(vm, text, value, tell, user);
  vm->host.evaluations--;
  return rioI_leave(&visit, rioI_status_for(&visit, error, text));
}

rio_status rio_evaluate(rio_vm *vm, const char *expression, rio_num *value) {
  return expression && value ? evaluate(vm, expression, value, NULL, NULL) : RIO_INVALID;
}

rio_status rio_explain(rio_vm *vm, const char *expression,
                       void (*tell)(void *user, const rio_step *step), void *user) {
  rio_num value;
  return expression && tell ? evaluate(vm, expression, &value, tell, user) : RIO_INVALID;
}

/* ---- Ports ----------------------------------------------------------------------------------- */

rio_status rio_port_accept(rio_vm *vm, const rio_peer *peer, int *handle) {
  rio_peer own;
  rio_visit visit;
  bool is_valid =
      handle && rioC_adopt_peer(&own, peer) && (own.protocol == RIO_UDP || own.protocol == RIO_TCP);
  rio_status status = is_valid ? rioI_enter(vm, &visit, RIO_TO_COMMAND) : RIO_INVALID;
  return status != RIO_OK ? status : rioI_leave(&visit, rioS_accept(vm, &own, handle));
}

/* A host that gives no `taken` learns from RIO_BUSY that some bytes were left. */
static rio_status receive(rio_vm *vm, int number, const void *bytes, size_t length, size_t *taken) {
  rio_port *port = number == RIO_PORT_CONSOLE ? NULL : rioS_port_at(vm, number);
  if (!port || (number >= 0 && port->link != RIO_LINK_OPEN)) return RIO_NOT_FOUND;
  if (length == 0 && port->is_waiting) return RIO_BUSY;
  if (length == 0) rioS_send_reply(vm, port);
  size_t count = length > 0 ? rioS_receive(vm, port, bytes, length) : 0;
  if (taken) *taken = count;
  if (rioV_heap_of(vm)->failed) return RIO_NO_MEMORY;
  return count < length && !taken ? RIO_BUSY : RIO_OK;
}

rio_status rio_port_receive(rio_vm *vm, int port, const void *bytes, size_t length, size_t *taken) {
  rio_visit visit;
  if (taken) *taken = 0;
  rio_status status = bytes || length == 0 ? rioI_enter(vm, &visit, RIO_TO_COMMAND) : RIO_INVALID;
  return status != RIO_OK ? status : rioI_leave(&visit, receive(vm, port, bytes, length, taken));
}

rio_status rio_port_notify(rio_vm *vm, int handle, rio_port_news news) {
  rio_visit visit;
  bool is_valid = (unsigned)news <= RIO_PORT_LOST;
  rio_status status = is_valid ? rioI_enter(vm, &visit, RIO_TO_COMMAND) : RIO_INVALID;
  if (status != RIO_OK) return status;
  if (!rio_port_peer(vm, handle)) return rioI_leave(&visit, RIO_NOT_FOUND);
  rioS_notify(vm, rioS_port_at(vm, handle), news);
  return rioI_leave(&visit, RIO_OK);
}

const rio_peer *rio_port_peer(const rio_vm *vm, int handle) {
  const rio_port *port =
      rioI_may_look(vm) == RIO_OK && handle >= 0 ? rioS_port_at(vm, handle) : NULL;
  return port && port->link != RIO_LINK_FREE ? &port->peer : NULL;
}
