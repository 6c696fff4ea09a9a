#include "io_backends/modbus/client.h"
#include "io_backends/driver.h"

#include <errno.h>
#include <modbus/modbus.h>

typedef struct request {
  modbus_client *client;
  data_table table;
  int address, count;
  uint16_t *into;
  const uint16_t *from;
} request;

static const char *const table_names[] = {"discrete input", "coil", "input register",
                                          "holding register", "holding register"};

/* libmodbus never opens the link itself, so the address that it is given here does not matter. */
outcome rio_modbus_open(modbus_client *client, io_link *link) {
  const bool rtu = link->url->driver->link == LINK_SERIAL;
  const int baud = url_whole(link->url, "baud");
  client->link = link;
  client->gap_us = !rtu ? 0 : baud > 19200 ? 1750 : 38500000 / baud;
  client->context = rtu ? modbus_new_rtu("-", baud, 'N', 8, 1) : modbus_new_tcp(NULL, 0);
  if (!client->context || !rio_sys_adopt_modbus(client->context))
    return rio_link_errno(link, "start libmodbus");
  const uint32_t seconds = (uint32_t)link->timeout / 1000;
  const uint32_t microseconds = (uint32_t)link->timeout % 1000 * 1000;
  modbus_set_response_timeout(client->context, seconds, microseconds);
  modbus_set_byte_timeout(client->context, seconds, microseconds);
  if (modbus_set_slave(client->context, url_whole(link->url, "unit")) != 0)
    return rio_link_fail(link, DENIED, "units 248 to 254 are reserved");
  return DONE;
}

void rio_modbus_close(modbus_client *client) {
  if (client->context) modbus_free(client->context);
  client->context = NULL;
}

static int perform(const request *r) {
  modbus_t *context = r->client->context;
  if (r->from && r->table == COILS) return modbus_write_bit(context, r->address, *r->from);
  if (r->from && r->count == 1 && r->table == HOLDING_REGISTERS)
    return modbus_write_register(context, r->address, *r->from);
  if (r->from) return modbus_write_registers(context, r->address, r->count, r->from);
  if (r->table == INPUT_REGISTERS)
    return modbus_read_input_registers(context, r->address, r->count, r->into);
  if (r->table == HOLDING_REGISTERS)
    return modbus_read_registers(context, r->address, r->count, r->into);
  uint8_t bits[MAX_REGISTERS];
  const int count = (r->table == COILS ? modbus_read_bits : modbus_read_input_bits)(
      context, r->address, r->count, bits);
  for (int i = 0; i < count; i++) r->into[i] = bits[i];
  return count;
}

/* A gateway's exceptions say that the device behind it is silent. */
static outcome outcome_of_exception(int error) {
  if (error == EMBXGPATH || error == EMBXGTAR) return AGAIN;
  return error <= EMBXILVAL ? DENIED : BUSY;
}

static outcome attempt(void *context) {
  const request *r = context;
  io_link *link = r->client->link;
  if (r->client->gap_us) {
    rio_sys_sleep_us(r->client->gap_us);
    rio_link_drain(link, 0);
  }
  modbus_set_socket(r->client->context, link->fd);
  errno = 0;
  if (perform(r) == r->count) return DONE;
  const int error = errno;
  if (error == ETIMEDOUT) return rio_link_silent(link);
  if (error == ECONNRESET || error == EPIPE)
    return rio_link_fail(link, GONE, "the connection was closed");
  if (error > 0 && error < MODBUS_ENOBASE) return rio_link_errno(link, "talk to it");
  if (error < EMBXILFUN || error > EMBXGTAR) return rio_link_damaged(link);
  return rio_link_fail(link, outcome_of_exception(error), "cannot %s %d %s%s at %d: %s",
                       r->from ? "write" : "read", r->count, table_names[r->table],
                       r->count == 1 ? "" : "s", r->address, modbus_strerror(error));
}

outcome rio_modbus_read(modbus_client *client, data_table table, int address, int count,
                        uint16_t *values) {
  return rio_link_retry(client->link, attempt,
                        &(request){client, table, address, count, values, NULL});
}

outcome rio_modbus_poll(modbus_client *client, data_table table, int address, int count,
                        uint16_t *values) {
  return rio_link_retry_unless_busy(client->link, attempt,
                                    &(request){client, table, address, count, values, NULL});
}

outcome rio_modbus_write(modbus_client *client, data_table table, int address, int count,
                         const uint16_t *values) {
  return rio_link_retry(client->link, attempt,
                        &(request){client, table, address, count, NULL, values});
}
