/* How replies are cut into writes, which a socket cannot show for certain. */
#include <criterion/criterion.h>
#include <riovm.h>
#include <string.h>

#include "host/text.h"

static text_buffer writes; /* each followed by a bar */
static rio_vm *vm;
static int handle;

static void note_write(void *self, int port, const void *bytes, size_t length) {
  (void)self, (void)port;
  text_append(&writes, bytes, length);
  text_append(&writes, "|", 1);
}

static void connect_later(void *self, int port, const rio_peer *peer) {
  (void)self, (void)port, (void)peer;
}

static void connect_client(void) {
  static const rio_network network = {sizeof network, note_write, connect_later, NULL, NULL};
  rio_config config = RIO_CONFIG_INIT;
  config.network = &network;
  cr_assert_eq(rio_new(&config, &vm), RIO_OK);
  const rio_peer client = {sizeof client, RIO_TCP, 0x7F000001, 4000, 23, false};
  cr_assert_eq(rio_port_accept(vm, &client, &handle), RIO_OK);
}

static void finish(void) {
  rio_free(vm);
  text_free(&writes);
}

static void type_slowly(const char *text) {
  for (; *text; text++) {
    cr_assert_eq(rio_port_receive(vm, handle, text, 1, NULL), RIO_OK);
    rio_run_for(vm, 20 * RIO_MILLISECOND);
  }
}

TestSuite(writes, .init = connect_client, .fini = finish);

Test(writes, a_line_that_comes_a_byte_at_a_time_gets_one) {
  type_slowly("x=2;ZZ;MG x\r\nSB1\r");
  cr_assert_str_eq(text_of(&writes), ":? 2.0000\r\n:|:|");
}

Test(writes, a_pause_after_a_semicolon_ends_the_wait) {
  type_slowly("WH;");
  cr_assert_str_eq(text_of(&writes), "");
  rio_run_for(vm, 11 * RIO_MILLISECOND);
  cr_assert_str_eq(text_of(&writes), "IHA\r\n:|");
}

Test(writes, a_command_that_waits_does_not_cut_the_line) {
  const char *line = "IHB=127,0,0,1<502>2;SB 2000;MG 1\r";
  size_t taken;
  rio_port_receive(vm, handle, line, strlen(line), &taken);
  cr_assert_eq(rio_port_receive(vm, handle, NULL, 0, NULL), RIO_BUSY);
  rio_run_for(vm, RIO_SECOND);
  rio_port_notify(vm, 1, RIO_PORT_UNREACHABLE);
  rio_run_for(vm, RIO_MILLISECOND);
  type_slowly(line + taken);
  cr_assert_str_eq(text_of(&writes), ":? 1.0000\r\n:|");
}
