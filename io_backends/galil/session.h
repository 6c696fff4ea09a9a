/* Commands to a Galil controller, as both the I/O driver and the terminal send them. */
#ifndef RIO_IO_GALIL_SESSION_H
#define RIO_IO_GALIL_SESSION_H

#include "io_backends/galil/reply.h"
#include "io_backends/link.h"

typedef struct galil_session {
  io_link *link;
  char *reply; /* NUL-terminated */
  size_t length, size;
  char firmware[64], id[1024];
  rio_model model; /* its name is empty if riovm does not know it */
  bool marked;     /* CW 1 is on, so a byte with its top bit set is part of a message */
  bool uploading;  /* unless it is inside a program, whose text may have such bytes too */
  rio_writer *on_message;
  void *user;
  int code;      /* what TC1 gave for the latest refusal, or 0 */
  char undo[48]; /* commands that put back what we changed */
} galil_session;

/* Identifies the controller on a link that is open. */
outcome rio_galil_open(galil_session *session, io_link *link);
void rio_galil_undo(galil_session *session);
void rio_galil_free(galil_session *session);

/* Sends a command that is safe to repeat, and leaves the text of its answer in `reply`. */
outcome rio_galil_ask(galil_session *session, galil_shape shape, const char *format, ...)
    PRINTF_LIKE(3, 4);
outcome rio_galil_operand(galil_session *session, const char *operand, int64_t *value);

/* Has messages marked, and sent to this connection. */
outcome rio_galil_take_messages(galil_session *session);

/* Asks TC1 why `what` was refused, and is DENIED. */
outcome rio_galil_refusal(galil_session *session, const char *what);

/* Takes what has come unasked, and empties `reply`. */
outcome rio_galil_settle(galil_session *session);

/* Adds what comes next to `reply`. Unless `raw`, messages are taken out of it. */
outcome rio_galil_receive(galil_session *session, bool raw, int wait);

#endif
