/* Preloaded into riovm, this hands each GPIO ioctl to the emulator that listens at $GPIO_EMULATOR.
 * A request is `number, inode of its file, inode of this connection, argument`, and its answer is
 * `errno, argument`. The connection that asks for lines stays open as their file descriptor. */
#include <errno.h>
#include <linux/gpio.h>
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/un.h>
#include <unistd.h>

enum { MOST_BYTES = sizeof(struct gpio_v2_line_request) };

static uint64_t inode_of(int fd) {
  struct stat about;
  return fstat(fd, &about) == 0 ? about.st_ino : 0;
}

/* Returns an errno. */
static int ask(int emulator, int fd, unsigned long number, void *argument) {
  const size_t size = _IOC_SIZE(number);
  struct sockaddr_un address = {.sun_family = AF_UNIX};
  snprintf(address.sun_path, sizeof address.sun_path, "%s", getenv("GPIO_EMULATOR"));
  struct {
    uint64_t number, file, connection;
    char argument[MOST_BYTES];
  } request = {number, inode_of(fd), inode_of(emulator), {0}};
  struct {
    int32_t error;
    char argument[MOST_BYTES];
  } answer;
  memcpy(request.argument, argument, size);
  if (connect(emulator, (struct sockaddr *)&address, sizeof address) != 0 ||
      send(emulator, &request, sizeof request - MOST_BYTES + size, MSG_NOSIGNAL) < 0 ||
      recv(emulator, &answer, sizeof answer, 0) <= 0)
    return ENODEV;
  if (answer.error == 0) memcpy(argument, answer.argument, size);
  return answer.error;
}

/* NOLINTNEXTLINE(readability-inconsistent-declaration-parameter-name) */
int ioctl(int fd, unsigned long number, ...) {
  va_list arguments;
  va_start(arguments, number);
  void *argument = va_arg(arguments, void *);
  va_end(arguments);
  if (_IOC_TYPE(number) != _IOC_TYPE(GPIO_GET_CHIPINFO_IOCTL))
    return (int)syscall(SYS_ioctl, fd, number, argument);

  const int emulator = socket(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0);
  const int error = ask(emulator, fd, number, argument);
  if (error == 0 && number == GPIO_V2_GET_LINE_IOCTL)
    ((struct gpio_v2_line_request *)argument)->fd = emulator;
  else
    close(emulator);
  errno = error;
  return error ? -1 : 0;
}
