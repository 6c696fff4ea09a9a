/* rio_remote: a terminal to a real controller, and moving programs to and from it. */
#include "io_backends/driver.h"
#include "io_backends/galil/session.h"

#include <riovm_io.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum {
  SLOW_MS = 10000, /* beyond the time-out, for a burn or a restart */
  UPLOAD_TRIES = 5,
  PROGRAM_RUNNING = 0x80, /* a bit of _TB */
  ERROR_RUNNING = 17
};

struct rio_remote {
  url url;
  io_link link;
  galil_session session;
  unsigned marks;
  rio_refusal cause; /* of the refusal under way, if it is ours and not the controller's */

  /* Of the latest failure. */
  char error[MESSAGE_SIZE];
  rio_refusal refusal;
  int code;
};

static rio_refusal cause_of_refusal(const rio_remote *remote) {
  if (remote->cause != RIO_REFUSAL_NONE) return remote->cause;
  return remote->session.code == ERROR_RUNNING ? RIO_REFUSAL_RUNNING : RIO_REFUSAL_ANSWERED;
}

static void record_failure(rio_remote *remote, bool was_refused, const char *why) {
  snprintf(remote->error, sizeof remote->error, "%s: %s", remote->url.text, why);
  remote->refusal = was_refused ? cause_of_refusal(remote) : RIO_REFUSAL_NONE;
  remote->code = was_refused ? remote->session.code : 0;
}

/* Ends each public function that has spoken to the controller. */
static rio_status finish(rio_remote *remote, outcome result) {
  if (result != DONE) record_failure(remote, result == DENIED, remote->link.why);
  remote->cause = RIO_REFUSAL_NONE;
  remote->session.code = 0;
  if (result == DONE) return RIO_OK;
  if (result == DENIED) return RIO_REFUSED;
  rio_link_close(&remote->link);
  return RIO_DEVICE_LOST;
}

/* A retry over TCP makes a new connection, which would lose the messages. So there are none after
 * the start. */
static outcome connect_remote(rio_remote *remote) {
  if (remote->link.fd >= 0) return DONE;
  rio_link_init(&remote->link, &remote->url);
  TRY(rio_link_open(&remote->link));
  TRY(rio_galil_open(&remote->session, &remote->link));
  remote->session.code = 0; /* Some controllers refuse ID, which is no failure. */
  remote->link.retries = 0;
  remote->link.timeout *= url_whole(&remote->url, "retries") + 1;
  return remote->session.on_message ? rio_galil_take_messages(&remote->session) : DONE;
}

rio_status rio_remote_open(const char *text, rio_remote **remote) {
  rio_remote *made = *remote = calloc(1, sizeof *made);
  if (!made) return RIO_NO_MEMORY;
  made->link.fd = -1;
  char whole[URL_SIZE + 16];
  const char *scheme = strstr(text, "://")            ? ""
                       : rio_sys_is_serial_name(text) ? "galil+serial://"
                                                      : "galil://";
  snprintf(whole, sizeof whole, "%s%s", scheme, text);
  if (!rio_url_parse(&made->url, whole, made->error)) return RIO_INVALID;
  if (made->url.driver != &rio_galil_driver && made->url.driver != &rio_galil_serial_driver) {
    snprintf(made->error, sizeof made->error,
             "%s: a controller is at galil://HOST or galil+serial://DEVICE", made->url.text);
    return RIO_INVALID;
  }
  const outcome result = connect_remote(made);
  return finish(made, result == DENIED ? GONE : result);
}

void rio_remote_close(rio_remote *remote) {
  if (!remote) return;
  remote->session.on_message = NULL;
  if (remote->link.fd >= 0) rio_galil_undo(&remote->session);
  rio_link_close(&remote->link);
  rio_galil_free(&remote->session);
  free(remote);
}

const char *rio_remote_error(const rio_remote *remote) { return remote->error; }
const char *rio_remote_firmware(const rio_remote *remote) { return remote->session.firmware; }
int rio_remote_fd(const rio_remote *remote) { return remote->link.fd; }

rio_refusal rio_remote_refusal(const rio_remote *remote, int *code) {
  if (code) *code = remote->code;
  return remote->refusal;
}

const char *rio_remote_model(const rio_remote *remote) {
  return *remote->session.model.name ? remote->session.model.name : NULL;
}

const char *rio_remote_reply(const rio_remote *remote, size_t *length) {
  if (length) *length = remote->session.length;
  return remote->session.reply ? remote->session.reply : "";
}

rio_status rio_remote_listen(rio_remote *remote, rio_writer *write, void *user) {
  remote->session.on_message = write;
  remote->session.user = user;
  if (!write) return RIO_OK;
  return finish(remote, remote->link.fd < 0 ? connect_remote(remote)
                                            : rio_galil_take_messages(&remote->session));
}

rio_status rio_remote_poll(rio_remote *remote) {
  return remote->link.fd < 0 ? RIO_DEVICE_LOST : finish(remote, rio_galil_settle(&remote->session));
}

/* Nothing in a reply is escaped, so its end cannot be told from its text. We follow it with a
 * command whose answer we know, and take all that comes before that. */
static outcome collect_reply(rio_remote *remote) {
  galil_session *session = &remote->session;
  char command[32], answer[32];
  snprintf(command, sizeof command, "MG\"~end%u~\"\r", ++remote->marks);
  snprintf(answer, sizeof answer, "~end%u~\r\n:", remote->marks);
  TRY(rio_link_send(&remote->link, command, strlen(command)));
  for (int64_t heard = rio_clock_ms();;) {
    const size_t before = session->length;
    if (rio_galil_receive(session, false, remote->link.timeout) == GONE) return GONE;
    char *found = memmem(session->reply, session->length, answer, strlen(answer));
    if (found) {
      *found = 0;
      session->length = (size_t)(found - session->reply);
      return DONE;
    }
    if (session->length > before) heard = rio_clock_ms();
    if (rio_clock_ms() - heard > remote->link.timeout + SLOW_MS)
      return rio_link_fail(&remote->link, GONE, "it has stopped answering");
  }
}

/* Whether the line has one of these commands. The list ends with NULL. */
static bool has_command(const char *line, const char *const *names) {
  rio_lexer lexer;
  rio_lexer_start(&lexer, line, strlen(line), 0);
  for (const rio_token *token; (token = rio_lexer_next(&lexer))->kind != RIO_TOKEN_END;)
    for (const char *const *name = names; *name && token->kind == RIO_TOKEN_COMMAND; name++)
      if (strcmp(token->spelling, *name) == 0) return true;
  return false;
}

static bool resets(const char *line) {
  return has_command(line, (const char *const[]){"RS", "\x12\x13", "^R^S", NULL});
}

/* Whether it is answered by one reply of text, and leaves the terminal ready for the next line. */
static bool is_one_exchange(const char *line) {
  return !strpbrk(line, "\r\n") &&
         !has_command(line, (const char *const[]){"DL", "ED", "QD", "QR", NULL});
}

/* The prompt after a reset may never come, and the connection may or may not outlast it. */
static outcome await_restart(rio_remote *remote) {
  galil_session *session = &remote->session;
  const int64_t deadline = rio_clock_ms() + SLOW_MS;
  while (!strpbrk(session->reply, ":?") && rio_clock_ms() < deadline)
    if (rio_galil_receive(session, false, remote->link.timeout) != DONE) break;
  if (strchr(session->reply, '?')) return DONE;
  *session->undo = 0; /* The reset has put back all that we changed. */
  outcome result;
  for (;; rio_sys_sleep_us(100000)) {
    rio_link_close(&remote->link);
    result = connect_remote(remote);
    if (result == DONE || rio_clock_ms() > deadline) break;
  }
  if (result == DONE) session->length = (size_t)sprintf(session->reply, "\r\n:");
  return result;
}

static outcome send_line(rio_remote *remote, const char *line) {
  TRY(connect_remote(remote));
  TRY(rio_galil_settle(&remote->session));
  TRY(rio_link_send(&remote->link, line, strlen(line)));
  TRY(rio_link_send(&remote->link, "\r", 1));
  TRY(resets(line) ? await_restart(remote) : collect_reply(remote));
  const char *reply = remote->session.reply;
  const size_t length = remote->session.length;
  const bool refused = *reply == '?' || (length && reply[length - 1] == '?') || strstr(reply, ":?");
  return refused ? rio_link_fail(&remote->link, DENIED, "it refuses %.80s", line) : DONE;
}

rio_status rio_remote_command(rio_remote *remote, const char *line) {
  if (is_one_exchange(line)) return finish(remote, send_line(remote, line));
  record_failure(remote, false, "this terminal sends one line at a time, so not DL, ED, QD or QR");
  return RIO_INVALID;
}

static outcome ask_for_program(galil_session *session, uint64_t *hash) {
  session->uploading = true;
  const outcome result = rio_galil_ask(session, GALIL_PROGRAM, "UL");
  session->uploading = false;
  *hash = 0;
  for (size_t i = 0; result == DONE && i < session->length; i++)
    *hash = *hash * 257 + (uint8_t)session->reply[i];
  return result;
}

/* A message of a running program may land inside the text, so that is read until it repeats. */
static outcome read_program(rio_remote *remote) {
  galil_session *session = &remote->session;
  int64_t status;
  uint64_t hash, before = 0;
  TRY(rio_galil_operand(session, "_TB", &status));
  for (int i = 0; i < UPLOAD_TRIES; i++, before = hash) {
    TRY(ask_for_program(session, &hash));
    if (!(status & PROGRAM_RUNNING) || (i > 0 && hash == before)) return DONE;
  }
  remote->cause = RIO_REFUSAL_RUNNING;
  return rio_link_fail(session->link, DENIED, "its running program prints into every upload");
}

/* Leaves the program in the session's reply, with LF line ends and no empty lines at its end. */
static outcome fetch_program(rio_remote *remote) {
  galil_session *session = &remote->session;
  TRY(connect_remote(remote));
  TRY(read_program(remote));
  size_t length = 0;
  for (size_t i = 0; i < session->length; i++)
    if (session->reply[i] != '\r') session->reply[length++] = session->reply[i];
  while (length && session->reply[length - 1] == '\n') length--;
  if (length) session->reply[length++] = '\n';
  session->length = length;
  session->reply[length] = 0;
  return DONE;
}

rio_status rio_remote_upload(rio_remote *remote, rio_writer *write, void *user) {
  const outcome result = fetch_program(remote);
  if (result == DONE) write(user, remote->session.reply, remote->session.length);
  return finish(remote, result);
}

/* A controller that has refused DL would obey the lines as commands, so none is sent before we are
 * sure that it has not. */
static outcome begin_download(rio_remote *remote) {
  galil_session *session = &remote->session;
  int64_t status;
  TRY(connect_remote(remote));
  TRY(rio_galil_operand(session, "_TB", &status));
  if (status & PROGRAM_RUNNING) {
    remote->cause = RIO_REFUSAL_RUNNING;
    return rio_link_fail(&remote->link, DENIED, "its program is running");
  }
  TRY(rio_galil_settle(session));
  TRY(rio_link_send(&remote->link, "DL\r", 3));
  if (rio_galil_receive(session, false, 50) == GONE) return GONE;
  return strchr(session->reply, '?') ? rio_galil_refusal(session, "DL") : DONE;
}

static outcome send_program(rio_remote *remote, const char *lines, size_t length) {
  for (size_t at = 0; at < length;) {
    char chunk[400]; /* a controller takes at most 470 bytes in a packet */
    size_t used = 0;
    for (; used < sizeof chunk && at < length; at++)
      chunk[used++] = (char)(lines[at] == '\n' ? '\r' : lines[at]);
    TRY(rio_link_send(&remote->link, chunk, used));
  }
  TRY(rio_link_send(&remote->link, "\\", 1));
  TRY(collect_reply(remote));
  if (!strchr(remote->session.reply, '?')) return DONE;
  return rio_galil_refusal(&remote->session, "the program");
}

static outcome check_sendable(rio_remote *remote, const char *lines, size_t length) {
  static const char endings[] = "\\\x04\x11\x1a\r"; /* and NUL */
  for (size_t i = 0; i < length; i++) {
    if (!memchr(endings, lines[i], sizeof endings)) continue;
    remote->cause = RIO_REFUSAL_UNSENDABLE;
    return rio_link_fail(&remote->link, DENIED, "byte %zu of the program would end a download", i);
  }
  return DONE;
}

static outcome download(rio_remote *remote, const char *lines, size_t length) {
  TRY(check_sendable(remote, lines, length));
  TRY(begin_download(remote));
  TRY(send_program(remote, lines, length));
  TRY(fetch_program(remote));
  const galil_session *session = &remote->session;
  size_t same = 0;
  int line = 0;
  for (; same < length && same < session->length && lines[same] == session->reply[same]; same++)
    line += lines[same] == '\n';
  if (same == length && same == session->length) return DONE;
  return rio_link_fail(&remote->link, GONE, "line %d reads back differently from what was sent",
                       line);
}

rio_status rio_remote_download(rio_remote *remote, const char *lines, size_t length) {
  return finish(remote, download(remote, lines, length));
}
