#include "io_backends/galil/session.h"
#include "io_backends/driver.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { CHUNK_SIZE = 4096, REPLY_LIMIT = 32 << 20 };

static outcome make_room(galil_session *session) {
  if (session->length + CHUNK_SIZE < session->size) return DONE;
  const size_t size = 2 * (session->length + CHUNK_SIZE);
  char *grown = session->length < REPLY_LIMIT ? realloc(session->reply, size) : NULL;
  if (!grown) return rio_link_fail(session->link, GONE, "its reply is too long to hold");
  session->reply = grown;
  session->size = size;
  return DONE;
}

static bool is_inside_program(const galil_session *session) {
  return session->uploading && session->length > 0 &&
         !memchr(session->reply, '\x1a', session->length);
}

outcome rio_galil_receive(galil_session *session, bool raw, int wait) {
  char bytes[CHUNK_SIZE];
  size_t got, message_length = 0;
  TRY(make_room(session));
  const outcome result = rio_link_receive(session->link, bytes, sizeof bytes, &got, wait);
  for (size_t i = 0; i < got; i++) {
    if (session->marked && !raw && bytes[i] & 0x80 && !is_inside_program(session))
      bytes[message_length++] = (char)(bytes[i] & 0x7F);
    else
      session->reply[session->length++] = bytes[i];
  }
  session->reply[session->length] = 0;
  if (message_length && session->on_message)
    session->on_message(session->user, bytes, message_length);
  return result;
}

outcome rio_galil_settle(galil_session *session) {
  outcome result = DONE;
  for (int chunks = 0; result == DONE && chunks < 16; chunks++)
    result = rio_galil_receive(session, false, 0);
  if (result == GONE) return GONE;
  session->length = 0;
  *session->reply = 0;
  return DONE;
}

typedef struct question {
  galil_session *session;
  galil_shape shape;
  char command[96];
} question;

static outcome attempt(void *context) {
  const question *asked = context;
  galil_session *session = asked->session;
  io_link *link = session->link;
  TRY(rio_galil_settle(session));
  TRY(rio_link_send(link, asked->command, strlen(asked->command)));
  size_t start = 0, end = 0;
  galil_reply reply = GALIL_PARTIAL;
  /* Messages do not put off the deadline, and only a program may take as long as it likes. */
  for (int64_t deadline = rio_clock_ms() + link->timeout; reply == GALIL_PARTIAL;) {
    const size_t before = session->length;
    TRY(rio_galil_receive(session, false, link->timeout));
    reply = rio_galil_frame(session->reply, session->length, asked->shape, &start, &end);
    if (session->length > before && (asked->shape == GALIL_PROGRAM || before < sizeof session->id))
      deadline = rio_clock_ms() + link->timeout;
    if (reply == GALIL_PARTIAL && rio_clock_ms() > deadline) return rio_link_silent(link);
  }
  if (reply != GALIL_ACCEPTED) return reply == GALIL_REFUSED ? DENIED : rio_link_damaged(link);
  session->length = end - start;
  memmove(session->reply, session->reply + start, session->length);
  session->reply[session->length] = 0;
  return DONE;
}

/* For text that is bound for a terminal. */
static const char *printable(char *text) {
  for (char *c = text; *c; c++)
    if (*c < ' ' || *c > '~') *c = ' ';
  return text + strspn(text, " ");
}

outcome rio_galil_refusal(galil_session *session, const char *what) {
  const outcome result =
      rio_link_retry(session->link, attempt, &(question){session, GALIL_TEXT, "TC1\r"});
  if (result == GONE) return GONE;
  return rio_link_fail(session->link, DENIED, "it refuses %s: %.80s", what,
                       result == DONE ? printable(session->reply) : "no reason given");
}

outcome rio_galil_ask(galil_session *session, galil_shape shape, const char *format, ...) {
  char command[80];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(command, sizeof command, format, arguments);
  va_end(arguments);
  question asked = {session, shape, ""};
  snprintf(asked.command, sizeof asked.command, "%s\r", command);
  const outcome result = rio_link_retry(session->link, attempt, &asked);
  return result == DENIED ? rio_galil_refusal(session, printable(command)) : result;
}

outcome rio_galil_operand(galil_session *session, const char *operand, int64_t *value) {
  TRY(rio_galil_ask(session, GALIL_TEXT, "MG %s{Z10.0}", operand));
  const char *last_line = strrchr(session->reply, '\n'); /* after any unmarked message */
  const char *number = last_line ? last_line : session->reply;
  char *end;
  *value = strtoll(number, &end, 10);
  return end > number ? DONE : rio_link_fail(session->link, GONE, "its %s is no number", operand);
}

static void undo_later(galil_session *session, const char *command) {
  const size_t used = strlen(session->undo);
  if (!strstr(session->undo, (char[]){command[0], command[1], 0}))
    snprintf(session->undo + used, sizeof session->undo - used, "%s;", command);
}

outcome rio_galil_mark_messages(galil_session *session, bool here) {
  int64_t marking, port;
  session->marked = true;
  TRY(rio_galil_operand(session, "_CW", &marking));
  if (marking != 1) undo_later(session, "CW2");
  TRY(rio_galil_ask(session, GALIL_PROMPT, "CW1"));
  if (!here) return DONE;
  TRY(rio_galil_operand(session, "_CF", &port));
  if (port >= 'A' && port <= 'Z') undo_later(session, (char[]){'C', 'F', (char)port, 0});
  return rio_galil_ask(session, GALIL_PROMPT, "CFI");
}

static outcome stop_echo(void *context) {
  galil_session *session = context;
  const int64_t deadline = rio_clock_ms() + session->link->timeout;
  TRY(rio_galil_settle(session));
  TRY(rio_link_send(session->link, "EO0\r", 4));
  while (!memchr(session->reply, ':', session->length)) {
    if (rio_clock_ms() > deadline) return rio_link_damaged(session->link);
    TRY(rio_galil_receive(session, true, session->link->timeout));
  }
  if (memmem(session->reply, session->length, "EO0", 3)) undo_later(session, "EO1");
  return DONE;
}

outcome rio_galil_open(galil_session *session, io_link *link) {
  session->link = link;
  session->marked = false;
  if (link->url->driver->link == LINK_SERIAL) {
    /* A program's messages come to the serial port by default, in among the replies. */
    TRY(rio_link_retry(link, stop_echo, session));
    TRY(rio_galil_mark_messages(session, false));
  }
  TRY(rio_galil_ask(session, GALIL_TEXT, "\x12\x16"));
  snprintf(session->firmware, sizeof session->firmware, "%s", printable(session->reply));
  const outcome result = rio_galil_ask(session, GALIL_TEXT, "ID");
  if (result != DONE && result != DENIED) return result;
  snprintf(session->id, sizeof session->id, "%s", result == DONE ? session->reply : "");
  if (!rio_galil_model(session->firmware, session->id, &session->model)) *session->model.name = 0;
  return DONE;
}

/* Last first, so that the echo comes back at the very end. */
void rio_galil_undo(galil_session *session) {
  for (size_t end = strlen(session->undo); end > 0; end -= 4)
    if (rio_galil_ask(session, GALIL_PROMPT, "%.3s", session->undo + end - 4) == GONE) break;
  *session->undo = 0;
}

void rio_galil_free(galil_session *session) {
  free(session->reply);
  session->reply = NULL;
  session->length = session->size = 0;
}
