/* For serve.py. `round_trips echo` is a bare echo server, which prints its port and serves one
 * client. `round_trips PORT SECONDS` asks one command after another, and prints how many a second.
 */
#define _POSIX_C_SOURCE 200809L
#include <arpa/inet.h>
#include <netinet/tcp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <unistd.h>

static void need(int succeeded, const char *what) {
  if (succeeded) return;
  perror(what);
  exit(1);
}

static double seconds_now(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

static void echo(int listener, struct sockaddr_in *address) {
  need(bind(listener, (struct sockaddr *)address, sizeof *address) == 0, "bind");
  need(listen(listener, 1) == 0, "listen");
  getsockname(listener, (struct sockaddr *)address, &(socklen_t){sizeof *address});
  printf("%d\n", ntohs(address->sin_port));
  fflush(stdout);
  const int client = accept(listener, NULL, NULL);
  char bytes[256];
  for (ssize_t count; (count = read(client, bytes, sizeof bytes)) > 0;)
    need(write(client, bytes, (size_t)count) == count, "write");
}

static void ask(int server, const struct sockaddr_in *address, double span) {
  static const char command[] = "MG @AN[0]\r";
  need(connect(server, (const struct sockaddr *)address, sizeof *address) == 0, "connect");
  const double start = seconds_now();
  long count = 0;
  for (char reply[256]; seconds_now() < start + span; count++) {
    need(write(server, command, strlen(command)) > 0, "write");
    need(read(server, reply, sizeof reply) == (ssize_t)strlen(command), "a reply of ten bytes");
  }
  printf("%.0f\n", (double)count / (seconds_now() - start));
}

int main(int count, char **arguments) {
  struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
  const int stream = socket(AF_INET, SOCK_STREAM, 0);
  setsockopt(stream, IPPROTO_TCP, TCP_NODELAY, &(int){1}, sizeof(int));
  if (count == 3) {
    address.sin_port = htons((uint16_t)strtol(arguments[1], NULL, 10));
    ask(stream, &address, strtod(arguments[2], NULL));
  } else {
    echo(stream, &address);
  }
  return 0;
}
