/* The second byte chooses the settings and the size of the pieces, and the rest arrives on 502. */
#include "tests/fuzz/wires.h"

static void check_frame(const uint8_t *bytes, size_t length) {
  assert(length >= 9 && length <= 260 && bytes[2] == 0 && bytes[3] == 0);
  assert((size_t)(bytes[4] << 8 | bytes[5]) == length - 6);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  if (size < 2) return 0;
  uint64_t events = 0;
  wires net = {.inspect = check_frame};
  rio_vm *vm = make_wired_controller(take_config(&data, &size, &events), &net);
  static const char *const settings[] = {"MI1", "MV1", "MV-1", "ME1", "DM b[200],a[3]", "MH5"};
  for (size_t i = 0; i < sizeof settings / sizeof *settings; i++)
    if (*data >> i & 1) rio_command(vm, settings[i]);
  feed(vm, &net, accept_client(vm, &net, RIO_TCP, 502), data + 1, size - 1,
       *data & 0x80 ? 5 : size);
  run_briefly(vm);
  rio_free(vm);
  return 0;
}
