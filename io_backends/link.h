/* The socket or serial line to a device. Every call waits, but never without a limit. */
#ifndef RIO_IO_LINK_H
#define RIO_IO_LINK_H

#include "io_backends/url.h"
#include "platform/io.h"

typedef enum outcome {
  DONE,
  AGAIN,     /* no answer, or a damaged one */
  BUSY,      /* the device answers that it cannot now; later it may */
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

/* Whether only what was asked for has failed, and the device can be asked for something else. */
static inline bool is_refusal(outcome result) { return result == BUSY || result == DENIED; }

enum { WHY_SIZE = 256 };

typedef struct io_link {
  const url *url;
  int port;
  int fd; /* or -1 */
  int timeout, retries;
  bool is_retrying;
  bool is_suspect; /* an exchange has failed on this connection, so bytes may be on their way */
  void (*on_delay)(void *owner); /* if not NULL, hears that retries have outlasted the grace */
  void *owner;
  char why[WHY_SIZE]; /* of the latest failure */
} io_link;

/* Milliseconds on a clock that never goes back. */
int64_t rio_clock_ms(void);

void rio_link_init(io_link *link, const url *address);
outcome rio_link_open(io_link *link);

/* After a failure, what has not been delivered is thrown away, so that it cannot arrive late. */
void rio_link_close(io_link *link);

/* For how many milliseconds a device may be BUSY before that is a fault. */
int64_t rio_link_patience(const io_link *link);

/* For how many milliseconds retries may delay the writes before those count as held up. */
int64_t rio_link_grace(const io_link *link);

/* How long to wait before asking again, when a device has been BUSY for so many milliseconds. */
int64_t rio_busy_pause(int64_t waited);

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
 * Between tries it waits, and sees to it that a late reply cannot pass for the next one. It also
 * repeats one that says BUSY, and is BUSY when its patience has run out.
 *
 * From inside another retry it makes one try, so that it is the whole step that is done again. */
outcome rio_link_retry(io_link *link, outcome (*attempt)(void *context), void *context);

/* The same, but BUSY at once: for a part of a scan, which must not keep the other parts waiting. */
outcome rio_link_retry_unless_busy(io_link *link, outcome (*attempt)(void *context), void *context);

#endif
