/* The input is compiled and run, with and without the optimizer, which must make no difference. */
#include "tests/fuzz/target.h"

static void absorb_symbol(void *user, const char *name, rio_num value) {
  absorb(user, name, strlen(name));
  absorb(user, (const char *)&value, sizeof value);
}

static uint64_t run(const uint8_t *data, size_t size, bool optimize) {
  uint64_t hash = 0, unstable = 0;
  rio_config config = take_config(&data, &size, &hash);
  config.optimize = optimize;
  config.command_time = RIO_MILLISECOND; /* so that the time bounds the work */
  rio_vm *vm = make_controller(&config);
  rio_source source = RIO_SOURCE_INIT("a.dmc", data, size);
  if (rio_load(vm, &source) == RIO_OK && rio_start(vm, NULL, 0) == RIO_OK) {
    rio_disassemble(vm, 0, -1, absorb, &unstable);
    for (int round = 0; round < 4; round++) {
      rio_run_for(vm, 100 * RIO_MILLISECOND);
      rio_set_io(vm, RIO_DI, 1, RIO_NUM(round % 2));
      rio_set_io(vm, RIO_AI, 1, RIO_NUM(round));
      rio_port_receive(vm, RIO_PORT_SERIAL, "12\r", 3, &(size_t){0});
      for (int thread = 0; rio_thread_at(vm, thread); thread++)
        hash = hash * 31 + rio_thread_at(vm, thread)->state;
    }
    rio_each_symbol(vm, RIO_VARIABLE, absorb_symbol, &hash);
  }
  rio_free(vm);
  return hash;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  uint64_t plain = run(data, size, false), optimized = run(data, size, true);
  assert(plain == optimized);
  return 0;
}
