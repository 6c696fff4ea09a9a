/* Modbus requests through libmodbus, over a link of ours and with its retries. */
#ifndef RIO_IO_MODBUS_CLIENT_H
#define RIO_IO_MODBUS_CLIENT_H

#include "io_backends/link.h"

typedef enum data_table {
  DISCRETE_INPUTS,
  COILS,
  INPUT_REGISTERS,
  HOLDING_REGISTERS,
  OUTPUT_REGISTERS /* holding registers that take function 16, even one at a time */
} data_table;

enum { MAX_REGISTERS = 120 };

typedef struct modbus_client {
  io_link *link;
  struct _modbus *context;
  long gap_us; /* the silence that sets RTU frames apart */
} modbus_client;

#define UNIT_SETTING WHOLE("unit", 1, 0, 255)

outcome rio_modbus_open(modbus_client *client, io_link *link);
void rio_modbus_close(modbus_client *client);

/* Up to MAX_REGISTERS values, a bit being 0 or 1. DENIED if the device has no such address. */
outcome rio_modbus_read(modbus_client *client, data_table table, int address, int count,
                        uint16_t *values);

/* The same for a scan, which does not wait for a device that is BUSY. */
outcome rio_modbus_poll(modbus_client *client, data_table table, int address, int count,
                        uint16_t *values);

/* One coil, or a run of registers. */
outcome rio_modbus_write(modbus_client *client, data_table table, int address, int count,
                         const uint16_t *values);

#endif
