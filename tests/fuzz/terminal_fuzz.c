/* The input is typed at a controller that holds a program: at the console a line at a time, and at
 * the serial port in pieces. */
#include "tests/fuzz/target.h"

enum { PIECE = 61 };

static const char program[] = "#AUTO;DM a[8];n=0\n#L;n=n+1;JS #S;WT 200;JP #L\n#S;EN\n"
                              "#ask;IN \"n\",n;EN\n#COMINT;MG P1ST{S6};EN 1,1\n#ININT0;RI 0,1\n";

static void absorb_sent(void *self, int handle, const void *bytes, size_t length) {
  (void)handle;
  absorb(self, bytes, length);
}

static void ignore_connect(void *self, int handle, const rio_peer *peer) {
  (void)self, (void)handle, (void)peer;
}

static void ignore_close(void *self, int handle) { (void)self, (void)handle; }
static void ignore_swap(void *self, int first, int second) {
  (void)self, (void)first, (void)second;
}

static void type_lines(rio_vm *vm, const uint8_t *data, size_t size, uint64_t *hash) {
  for (size_t at = 0; at < size;) {
    char *line = first_line(data + at, size - at);
    size_t length;
    rio_num value;
    rio_evaluate(vm, line, &value);
    rio_command(vm, line);
    const char *reply = rio_reply(vm, &length);
    absorb(hash, reply, length);
    rio_run_until(vm, rio_now(vm) + 5 * RIO_MILLISECOND, 50);
    at += strlen(line) + 1;
    free(line);
  }
}

static void send_bytes(rio_vm *vm, const uint8_t *data, size_t size) {
  for (size_t at = 0, taken; at < size; at += PIECE) {
    rio_port_receive(vm, RIO_PORT_SERIAL, data + at, size - at < PIECE ? size - at : PIECE, &taken);
    rio_run_until(vm, rio_now(vm) + 5 * RIO_MILLISECOND, 50);
  }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  static const rio_network wires = {sizeof wires, absorb_sent, ignore_connect, ignore_close,
                                    ignore_swap};
  uint64_t hash = 0;
  bool serial = size > 0 && data[0] & 8;
  rio_config config = take_config(&data, &size, &hash);
  config.network = &wires;
  config.network_self = &hash;
  rio_vm *vm = make_controller(&config);
  rio_source source = RIO_SOURCE_INIT("a.dmc", program, sizeof program - 1);
  rio_status status = rio_load(vm, &source);
  assert(status == RIO_OK);
  if (serial)
    send_bytes(vm, data, size);
  else
    type_lines(vm, data, size, &hash);
  run_briefly(vm);
  rio_free(vm);
  return 0;
}
