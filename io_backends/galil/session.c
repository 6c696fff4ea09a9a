#include "io_backends/galil/session.h"
#include "io_backends/driver.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { CHUNK_SIZE = 4096, REPLY_LIMIT = 32 << 20 };

static outcome reserve_reply(galil_session *session) {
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
  TRY(reserve_reply(session));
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
  if (result == GONE || result == AGAIN) return result;
  const long code = result == DONE ? strtol(session->reply, NULL, 10) : 0;
  session->code = code > 0 && code <= UINT8_MAX ? (int)code : 0;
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

outcome rio_galil_take_messages(galil_session *session) {
  int64_t marking, port;
  session->marked = true;
  TRY(rio_galil_operand(session, "_CW", &marking));
  if (marking != 1) undo_later(session, "CW2");
  TRY(rio_galil_ask(session, GALIL_PROMPT, "CW1"));
  TRY(rio_galil_operand(session, "_CF", &port));
  if (port >= 'A' && port <= 'Z') undo_later(session, (char[]){'C', 'F', (char)port, 0});
  return rio_galil_ask(session, GALIL_PROMPT, "CFI");
}

/* Among an echo and messages that are not marked, a reply is known only by its own words. */
#define SAY_SIGN "MG\"~rio\",\"vm~\"" /* in two parts, so that its echo is not the sign */

typedef struct call_sign {
  galil_session *session;
  const char *command;
  const char *found; /* what follows the sign */
} call_sign;

static outcome await_sign(void *context) {
  static const char sign[] = "~riovm~";
  call_sign *call = context;
  galil_session *session = call->session;
  const int64_t deadline = rio_clock_ms() + session->link->timeout;
  TRY(rio_galil_settle(session));
  TRY(rio_link_send(session->link, call->command, strlen(call->command)));
  while (rio_clock_ms() <= deadline) {
    TRY(rio_galil_receive(session, false, session->link->timeout));
    call->found = memmem(session->reply, session->length, sign, strlen(sign));
    if (call->found && strstr(call->found += strlen(sign), "\r\n:")) return DONE;
  }
  return rio_link_damaged(session->link);
}

/* The serial port echoes, and by default a program's messages come to it in among the replies. */
static outcome quieten_serial_port(galil_session *session) {
  session->marked = true;
  call_sign call = {session, SAY_SIGN ",_CW{Z1.0},_TB{Z3.0}\r", NULL};
  TRY(rio_link_retry(session->link, await_sign, &call));
  char *rest;
  if (strtol(call.found, &rest, 10) != 1) undo_later(session, "CW2");
  if (strtol(rest, NULL, 10) & GALIL_ECHO_IS_ON) undo_later(session, "EO1");
  call.command = "EO0;CW1;" SAY_SIGN "\r";
  return rio_link_retry(session->link, await_sign, &call);
}

outcome rio_galil_open(galil_session *session, io_link *link) {
  session->link = link;
  session->marked = false;
  if (link->url->driver->link == LINK_SERIAL) TRY(quieten_serial_port(session));
  TRY(rio_galil_ask(session, GALIL_TEXT, "\x12\x16"));
  snprintf(session->firmware, sizeof session->firmware, "%s", printable(session->reply));
  const outcome result = rio_galil_ask(session, GALIL_TEXT, "ID");
  if (result != DONE && result != DENIED) return result;
  snprintf(session->id, sizeof session->id, "%s", result == DONE ? session->reply : "");
  if (!rio_galil_model(session->firmware, session->id, &session->model)) *session->model.name = 0;
  return DONE;
}

void rio_galil_undo(galil_session *session) {
  char line[sizeof session->undo + 32];
  snprintf(line, sizeof line, "%s" SAY_SIGN "\r", session->undo);
  if (*session->undo) rio_link_retry(session->link, await_sign, &(call_sign){session, line, NULL});
  *session->undo = 0;
}

void rio_galil_free(galil_session *session) {
  free(session->reply);
  session->reply = NULL;
  session->length = session->size = 0;
}
