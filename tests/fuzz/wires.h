/* A network for fuzz targets, which holds the controller to what rio_network promises. */
#ifndef TESTS_FUZZ_WIRES_H
#define TESTS_FUZZ_WIRES_H

#include "tests/fuzz/target.h"

enum { WIRE_COUNT = 8 };

typedef struct wires {
  bool open[WIRE_COUNT];
  uint64_t sent; /* a hash */
  void (*inspect)(const uint8_t *bytes, size_t length);
} wires;

static inline bool *wire_is_open(wires *self, int handle) {
  assert(handle >= 0 && handle < WIRE_COUNT);
  return &self->open[handle];
}

static inline void wire_send(void *user, int handle, const void *bytes, size_t length) {
  wires *self = user;
  assert(handle == RIO_PORT_SERIAL || *wire_is_open(self, handle));
  absorb(&self->sent, bytes, length);
  if (self->inspect && handle >= 0) self->inspect(bytes, length);
}

static inline void wire_connect(void *self, int handle, const rio_peer *peer) {
  assert(peer->outgoing && !*wire_is_open(self, handle));
  *wire_is_open(self, handle) = true;
}

static inline void wire_close(void *self, int handle) { *wire_is_open(self, handle) = false; }

static inline void wire_swap(void *self, int first, int second) {
  const bool was_open = *wire_is_open(self, first);
  *wire_is_open(self, first) = *wire_is_open(self, second);
  *wire_is_open(self, second) = was_open;
}

static inline rio_vm *make_wired_controller(rio_config config, wires *self) {
  static const rio_network network = {sizeof network, wire_send, wire_connect, wire_close,
                                      wire_swap};
  config.network = &network;
  config.network_self = self;
  return make_controller(&config);
}

static inline int accept_client(rio_vm *vm, wires *self, rio_protocol protocol, uint16_t port) {
  int handle;
  rio_status status = rio_port_accept(
      vm, &(rio_peer){sizeof(rio_peer), protocol, 0x7F000001, 4000, port, false}, &handle);
  assert(status == RIO_OK);
  *wire_is_open(self, handle) = true;
  return handle;
}

/* Offers bytes a piece at a time, and runs the controller whenever it will take no more. */
static inline void feed(rio_vm *vm, wires *self, int port, const uint8_t *data, size_t size,
                        size_t piece) {
  for (int waits = 0;
       size > 0 && waits < 4 && (port == RIO_PORT_SERIAL || *wire_is_open(self, port));) {
    size_t offered = size < piece ? size : piece, taken = 0;
    rio_port_receive(vm, port, data, offered, &taken);
    assert(taken <= offered);
    data += taken;
    size -= taken;
    waits += taken < offered;
    if (taken < offered) run_briefly(vm);
  }
}

#endif
