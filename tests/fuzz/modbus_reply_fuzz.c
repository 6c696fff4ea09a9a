#include <assert.h>
#include <sys/socket.h>
#include <unistd.h>

#include "io_backends/modbus/client.h"

/* The first two bytes choose the framing and the request, and the rest is what the device says. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  int ends[2];
  if (size < 2 || size > 1024 || socketpair(AF_UNIX, SOCK_STREAM, 0, ends) != 0) return 0;
  send(ends[1], data + 2, size - 2, 0);
  shutdown(ends[1], SHUT_WR);

  url address;
  io_link link;
  modbus_client client;
  rio_url_parse(&address,
                data[0] & 0x80 ? "modbus+rtu://unused?retries=0" : "modbus://unused?retries=0",
                (char[MESSAGE_SIZE]){0});
  rio_link_init(&link, &address);
  link.fd = ends[0];
  rio_modbus_open(&client, &link);
  client.gap_us = 0; /* or the reply would be drained before the request */

  uint16_t values[MAX_REGISTERS] = {0};
  const data_table table = (data_table)(data[0] & 3);
  const int count = 1 + data[1] % MAX_REGISTERS;
  if (data[0] & 4)
    rio_modbus_write(&client, table == COILS ? COILS : HOLDING_REGISTERS, 0, count, values);
  else if (rio_modbus_read(&client, table, 0, count, values) == DONE && table <= COILS)
    for (int i = 0; i < count; i++) assert(values[i] <= 1);
  rio_modbus_close(&client);
  rio_link_close(&link);
  close(ends[1]);
  return 0;
}
