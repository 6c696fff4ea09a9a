/* The console, expressions, and the other ports. */
#include "api/api.h"

rio_status rio_command(rio_vm *vm, const char *line) {
  rio_status status = line ? rio_enter(vm, RIO_MAY_WRITE) : RIO_INVALID;
  return status != RIO_OK ? status : rio_leave(vm, rio_type(vm, line));
}

const char *rio_reply(const rio_vm *vm, size_t *length) {
  const rio_bytes *reply = &vm->board->console->reply;
  if (length) *length = reply->count;
  if (!reply->items) return "";
  reply->items[reply->count] = '\0';
  return reply->items;
}

/* From a callback it leaves the last error alone, since the host may be looking at that. */
static rio_status evaluate(rio_vm *vm, const char *text, rio_num *value,
                           void (*tell)(void *user, const rio_step *step), void *user) {
  if (vm->is_evaluating) return RIO_IN_CALLBACK;
  rio_access access = vm->access;
  bool had_failed = vm->heap.failed;
  vm->access = RIO_MAY_READ;
  vm->is_evaluating = true;
  vm->heap.failed = false;
  rio_error error = rio_evaluate_text(vm, text, value, tell, user);
  rio_status status = vm->heap.failed        ? RIO_NO_MEMORY
                      : error == RIO_E_RETRY ? RIO_BUSY
                      : error                ? RIO_REFUSED
                                             : RIO_OK;
  if (status == RIO_REFUSED && access == RIO_MAY_CALL) rio_keep_text_error(vm, text);
  vm->heap.failed = had_failed;
  vm->is_evaluating = false;
  vm->access = access;
  return status;
}

rio_status rio_evaluate(rio_vm *vm, const char *expression, rio_num *value) {
  return vm && expression && value ? evaluate(vm, expression, value, NULL, NULL) : RIO_INVALID;
}

rio_status rio_explain(rio_vm *vm, const char *expression,
                       void (*tell)(void *user, const rio_step *step), void *user) {
  rio_num value;
  if (!vm || !expression || !tell) return RIO_INVALID;
  return evaluate(vm, expression, &value, tell, user);
}

rio_status rio_port_accept(rio_vm *vm, const rio_peer *peer, int *handle) {
  rio_peer own = {0};
  bool is_valid = handle && rio_adopt(&own, sizeof own, peer) &&
                  (own.protocol == RIO_UDP || own.protocol == RIO_TCP);
  rio_status status = is_valid ? rio_enter(vm, RIO_MAY_WRITE) : RIO_INVALID;
  return status != RIO_OK ? status : rio_leave(vm, rio_accept(vm, &own, handle));
}

rio_status rio_port_receive(rio_vm *vm, int port, const void *bytes, size_t length, size_t *taken) {
  if (taken) *taken = 0;
  rio_status status = bytes || length == 0 ? rio_enter(vm, RIO_MAY_WRITE) : RIO_INVALID;
  if (status != RIO_OK) return status;
  rio_port *chosen = port == RIO_PORT_CONSOLE ? NULL : rio_port_at(vm, port);
  if (!chosen || (port >= 0 && chosen->link != RIO_LINK_OPEN)) return rio_leave(vm, RIO_NOT_FOUND);
  if (length == 0 && chosen->is_waiting) return rio_leave(vm, RIO_BUSY);
  if (length == 0) rio_send_reply(vm, chosen);
  size_t count = length > 0 ? rio_receive(vm, chosen, bytes, length) : 0;
  if (taken) *taken = count;
  return rio_leave(vm, vm->heap.failed            ? RIO_NO_MEMORY
                       : count < length && !taken ? RIO_BUSY
                                                  : RIO_OK);
}

rio_status rio_port_notify(rio_vm *vm, int handle, rio_port_news news) {
  rio_status status = (unsigned)news <= RIO_PORT_LOST ? rio_enter(vm, RIO_MAY_WRITE) : RIO_INVALID;
  if (status != RIO_OK) return status;
  if (!rio_port_peer(vm, handle)) return rio_leave(vm, RIO_NOT_FOUND);
  rio_notify(vm, rio_port_at(vm, handle), news);
  return rio_leave(vm, RIO_OK);
}

const rio_peer *rio_port_peer(const rio_vm *vm, int handle) {
  const rio_port *port = handle >= 0 ? rio_port_at(vm, handle) : NULL;
  return port && port->link != RIO_LINK_FREE ? &port->peer : NULL;
}
