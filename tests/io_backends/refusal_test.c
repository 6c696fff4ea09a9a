/* The causes and codes of rio_remote, against a controller that is served on loopback. */
#include <arpa/inet.h>
#include <criterion/criterion.h>
#include <pthread.h>
#include <riovm_io.h>
#include <stdio.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

static struct {
  int listener, client;
  pthread_t thread;
  bool starts_at_download; /* as if another host sent XQ just before our DL */
} device;

static rio_remote *remote;

static void send_to_client(void *self, int handle, const void *bytes, size_t length) {
  (void)self;
  if (handle == 0) send(device.client, bytes, length, MSG_NOSIGNAL);
}

static void *serve(void *unused) {
  static const rio_network network = {sizeof network, send_to_client, NULL, NULL, NULL};
  const rio_peer peer = {sizeof peer, RIO_TCP, INADDR_LOOPBACK, 40000, 23, false};
  rio_config config = RIO_CONFIG_INIT;
  config.network = &network;
  rio_vm *vm;
  int handle;
  rio_new(&config, &vm);
  device.client = accept(device.listener, NULL, NULL);
  rio_port_accept(vm, &peer, &handle);
  char bytes[512];
  for (ssize_t length; (length = read(device.client, bytes, sizeof bytes)) > 0;) {
    size_t taken;
    if (device.starts_at_download && memcmp(bytes, "DL\r", 3) == 0) rio_command(vm, "XQ");
    rio_port_receive(vm, handle, bytes, (size_t)length, &taken);
    rio_run_for(vm, RIO_SECOND);
  }
  close(device.client);
  rio_free(vm);
  return unused;
}

static void connect_to_device(void) {
  struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
  socklen_t size = sizeof address;
  device.listener = socket(AF_INET, SOCK_STREAM, 0);
  cr_assert_eq(bind(device.listener, (struct sockaddr *)&address, size), 0);
  cr_assert_eq(listen(device.listener, 1), 0);
  getsockname(device.listener, (struct sockaddr *)&address, &size);
  pthread_create(&device.thread, NULL, serve, NULL);
  char url[64];
  snprintf(url, sizeof url, "127.0.0.1:%d?timeout=10000", ntohs(address.sin_port));
  cr_assert_eq(rio_remote_open(url, &remote), RIO_OK);
}

static void disconnect(void) {
  rio_remote_close(remote);
  pthread_join(device.thread, NULL);
  close(device.listener);
}

static rio_status download(const char *lines) {
  return rio_remote_download(remote, lines, strlen(lines));
}

static void expect_refusal(rio_status status, rio_refusal cause, int code) {
  int found = -1;
  cr_expect_eq(status, cause == RIO_REFUSAL_NONE ? RIO_INVALID : RIO_REFUSED);
  cr_expect_eq(rio_remote_refusal(remote, &found), cause, "%s", rio_remote_error(remote));
  cr_expect_eq(found, code, "%s", rio_remote_error(remote));
}

TestSuite(remote, .init = connect_to_device, .fini = disconnect);

/* The manual's code for a duplicate label is 61. */
Test(remote, each_refusal_has_its_own_cause_and_code) {
  cr_expect_eq(rio_remote_refusal(remote, NULL), RIO_REFUSAL_NONE);
  expect_refusal(download("#A\n#A\n"), RIO_REFUSAL_ANSWERED, 61);
  expect_refusal(download("MG \"\\\"\n"), RIO_REFUSAL_UNSENDABLE, 0);
  expect_refusal(rio_remote_command(remote, "MG running"), RIO_REFUSAL_ANSWERED, 0);
  expect_refusal(rio_remote_command(remote, "DL"), RIO_REFUSAL_NONE, 0);
  cr_assert_eq(download("AI -1\n"), RIO_OK);
  cr_assert_eq(rio_remote_command(remote, "XQ"), RIO_OK);
  expect_refusal(download("EN\n"), RIO_REFUSAL_RUNNING, 0);
}

Test(remote, a_program_that_starts_at_the_last_moment_is_still_the_cause) {
  cr_assert_eq(download("AI -1\n"), RIO_OK);
  device.starts_at_download = true;
  expect_refusal(download("EN\n"), RIO_REFUSAL_RUNNING, 17);
}

Test(remote, a_line_is_read_as_the_controller_reads_it) {
  const char *sent[] = {"MG \"a;DL\"", "MG \"it's;QR\"", "' a;ED", "NO DL", "QRx=1", "ED =2"};
  const char *kept_back[] = {"MG \"it's\";DL", "NO \"a;DL", "x=1 'a;ED", "x=1;\tQR", "QD a[],x=1"};
  for (size_t i = 0; i < sizeof sent / sizeof *sent; i++)
    cr_expect_eq(rio_remote_command(remote, sent[i]), RIO_OK, "%s", sent[i]);
  for (size_t i = 0; i < sizeof kept_back / sizeof *kept_back; i++)
    cr_expect_eq(rio_remote_command(remote, kept_back[i]), RIO_INVALID, "%s", kept_back[i]);
}
