/* The socket or serial line to a device. Every call waits, but never without a limit. */
#ifndef RIO_IO_LINK_H
#define RIO_IO_LINK_H

#include "io_backends/url.h"

typedef enum outcome {
  DONE,
  AGAIN,     /* no answer, or a damaged one */
  GONE,      /* trying again on this connection would not help */
  WAS_RESET, /* the device answers, but has forgotten its outputs and its configuration */
  DENIED     /* the device understood, and cannot do it */
} outcome;

/* Returns from the caller unless the step is DONE. */
#define TRY(step)                                                                                  \
  do {                                                                                             \
    const outcome tried = (step);                                                                  \
    if (tried != DONE) return tried;                                                               \
  } while (0)

typedef enum link_kind { LINK_NONE, LINK_TCP, LINK_UDP, LINK_SERIAL, LINK_CHIP } link_kind;

typedef struct io_link {
  const url *url;
  int port;
  int fd; /* or -1 */
  int timeout, retries;
  char why[256]; /* of the latest failure */
} io_link;

/* Milliseconds on a clock that never goes back. */
int64_t rio_clock_ms(void);
void rio_sleep_us(long microseconds);

void rio_link_init(io_link *link, const url *address);
outcome rio_link_open(io_link *link);
void rio_link_close(io_link *link);

/* Records why, and returns `result`. */
outcome rio_link_fail(io_link *link, outcome result, const char *format, ...) PRINTF_LIKE(3, 4);
outcome rio_link_damaged(io_link *link);
outcome rio_link_silent(io_link *link);
outcome rio_link_errno(io_link *link, const char *doing);

outcome rio_link_send(io_link *link, const void *bytes, size_t length);

/* Takes a datagram, or what has come so far. AGAIN if nothing comes in `wait` milliseconds. */
outcome rio_link_receive(io_link *link, void *bytes, size_t size, size_t *length, int wait);

/* Throws away what has come, until there has been silence for `quiet` milliseconds. */
void rio_link_drain(io_link *link, int quiet);

/* Repeats an exchange that is safe to repeat while it says AGAIN, and is GONE after the last try.
 * Between tries it sees to it that a late reply cannot pass for the next one. */
outcome rio_link_retry(io_link *link, outcome (*attempt)(void *context), void *context);

/* Sets up an open serial line from the URL's settings. */
outcome rio_serial_configure(io_link *link);

#endif
