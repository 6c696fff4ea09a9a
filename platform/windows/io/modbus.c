/* On Windows libmodbus wants to open a COM port itself, and leaves errno unset when a socket fails.
 * So a context gets our transport, through the table that its private header declares. The framing
 * and the checks stay its own. */
#include <stdlib.h>

#include "platform/io.h"
#include "platform/windows/win32.h"

#include <modbus-private.h>
#include <modbus-rtu-private.h>

typedef struct transport {
  modbus_backend_t table; /* first, so that the context's pointer is also ours */
  const modbus_backend_t *original;
  struct transport *self; /* since the context's is const */
} transport;

static int milliseconds_of(const struct timeval *span) {
  return (int)(span->tv_sec * 1000 + span->tv_usec / 1000);
}

static ssize_t send_request(modbus_t *context, const uint8_t *bytes, int length) {
  const int wait = milliseconds_of(&context->response_timeout);
  const bool is_rtu = context->backend->backend_type == _MODBUS_BACKEND_TYPE_RTU;
  if ((is_rtu ? rio_sys_serial_send : rio_sys_send)(context->s, bytes, (size_t)length, wait))
    return length;
  if (errno == EAGAIN) errno = ETIMEDOUT;
  return -1;
}

static ssize_t receive_part(modbus_t *context, uint8_t *bytes, int size) {
  return rio_sys_read(context->s, bytes, (size_t)size);
}

static int await_part(modbus_t *context, fd_set *unused, struct timeval *wait, int length) {
  (void)unused, (void)length;
  if (rio_sys_await_input(context->s, milliseconds_of(wait))) return 1;
  errno = ETIMEDOUT;
  return -1;
}

static void free_context(modbus_t *context) {
  transport *own = ((const transport *)context->backend)->self;
  own->original->free(context);
  free(own);
}

bool rio_sys_adopt_modbus(struct _modbus *context) {
  transport *own = malloc(sizeof *own);
  if (!own) return false;
  *own = (transport){*context->backend, context->backend, own};
  own->table.send = send_request;
  own->table.recv = receive_part;
  own->table.select = await_part;
  own->table.free = free_context;
  context->backend = &own->table;
  /* It has no port of its own, and must not find that one closed. */
  if (own->table.backend_type == _MODBUS_BACKEND_TYPE_RTU)
    ((modbus_rtu_t *)context->backend_data)->w_ser.fd = NULL;
  return true;
}
