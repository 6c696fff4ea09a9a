/* The second byte chooses TCP, UDP or the serial port, and the rest arrives on it. */
#include "tests/fuzz/wires.h"

static uint64_t replies_to(const uint8_t *data, size_t size, size_t piece) {
  uint64_t events = 0;
  wires net = {0};
  rio_vm *vm = make_wired_controller(take_config(&data, &size, &events), &net);
  const int port =
      *data % 3 == 0 ? RIO_PORT_SERIAL : accept_client(vm, &net, (rio_protocol)(*data % 3), 23);
  feed(vm, &net, port, data + 1, size - 1, piece);
  run_briefly(vm);
  for (int handle = 0; handle < rio_inspect(vm)->model->handles; handle++)
    assert(*wire_is_open(&net, handle) == (rio_port_peer(vm, handle) != NULL));
  rio_free(vm);
  return net.sent;
}

/* HS moves a connection to another handle, which `feed` does not follow. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  if (size < 2) return 0;
  const uint64_t whole = replies_to(data, size, size);
  if (data[1] % 3 != RIO_UDP && !memmem(data, size, "HS", 2))
    assert(replies_to(data, size, 1) == whole);
  return 0;
}
