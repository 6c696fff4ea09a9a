/* The second byte chooses what a program asks of a peer, and the rest is what the peer says. */
#include <stdio.h>

#include "scenario/steps/modbus_peer.h"
#include "tests/fuzz/wires.h"

static const struct {
  int port;
  const char *commands;
} requests[] = {
    {502, "MBA=,1,0,99,a[]"},
    {502, "MBA=,3,0,8,a[]"},
    {502, "MBA=,7,a[]"},
    {502, "MBA=,17,a[]"},
    {502, "MBA=,16,0,4,a[]"},
    {502, "MBA=,-1,8,a[],3,9,a[]"},
    {502, "x=@IN[1003]"},
    {502, "x=@AN[1002]"},
    {502, "MW0;MBA=,4,0,9,a[];DA a[];DM a[1]"},
    {23, "SAA=\"MG\",1,2"},
    {37, "RO-12"},
    {25, "MA127,0,0,1;MD\"a\";MS\"b\";MG{M}1"},
};

/* Mail takes the first handle that is free. */
static void play_peer(rio_vm *vm, wires *net, int handle, const uint8_t *data, size_t size) {
  for (int each = 0; each <= 2; each++) {
    rio_run_for(vm, RIO_MILLISECOND);
    if (*wire_is_open(net, each)) rio_port_notify(vm, each, RIO_PORT_CONNECTED);
  }
  feed(vm, net, handle, data, size, size / 2 + 1);
  run_briefly(vm);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  if (size < 2) return 0;
  uint64_t events = 0;
  wires net = {0};
  rio_vm *vm = make_wired_controller(take_config(&data, &size, &events), &net);
  const size_t choice = *data % (sizeof requests / sizeof *requests);
  char program[200];
  snprintf(program, sizeof program,
           "DM a[16]\nIHA=127,0,0,1<%d>2\n#w;JP#w,_IHA2<-2\n#go\n%s\nWT9;JP#go\n",
           requests[choice].port, requests[choice].commands);
  rio_load(vm, &(rio_source)RIO_SOURCE_INIT("requests", program, strlen(program)));
  rio_start(vm, NULL, 0);
  play_peer(vm, &net, requests[choice].port == 25 ? 1 : 0, data + 1, size - 1);
  rio_free(vm);

  /* A program can send any bytes to a scenario's peer, too. */
  static modbus_peer stand_in;
  text_buffer answer = {0};
  modbus_peer_answer(&stand_in, data + 1, size - 1, &answer);
  text_free(&answer);
  return 0;
}
