/* The C library would give a console our UTF-8 in the user's code page, and escape codes as they
 * are, which only newer consoles obey. So what is printed there goes through a pipe to a thread,
 * and libuv draws it with the console's own functions. One pipe keeps the two streams in order. */
#include "platform/terminal.h"
#include "platform/windows/inside.h"

#include <fcntl.h>
#include <stdatomic.h>
#include <uv.h>

enum { USUAL_COLUMNS = 80, PIPE_SIZE = 16384 };

static HANDLE consoles[STANDARD_ERROR + 1];

static struct {
  HANDLE from, to; /* the ends of the pipe */
  uv_loop_t loop;
  uv_tty_t screen;
  uv_sem_t has_settled;
  atomic_bool is_settling;
} relay;

static bool is_console(HANDLE handle) { return GetConsoleMode(handle, &(DWORD){0}); }

/* A terminal shows nothing for a NUL, so output_settle can use one as its mark. */
static void draw(char *bytes, size_t length) {
  size_t kept = 0;
  for (size_t i = 0; i < length; i++)
    if (bytes[i]) bytes[kept++] = bytes[i];
  const uv_buf_t buffer = uv_buf_init(bytes, (unsigned)kept);
  if (kept > 0) uv_try_write((uv_stream_t *)&relay.screen, &buffer, 1);
}

static void run_relay(void *unused) {
  (void)unused;
  char bytes[PIPE_SIZE];
  for (DWORD count; ReadFile(relay.from, bytes, sizeof bytes, &count, NULL);) {
    const bool is_marked = count > 0 && bytes[count - 1] == '\0';
    draw(bytes, count);
    DWORD left = 0;
    if (is_marked) PeekNamedPipe(relay.from, NULL, 0, NULL, &left, NULL);
    if (is_marked && left == 0 && atomic_exchange(&relay.is_settling, false))
      uv_sem_post(&relay.has_settled);
  }
}

void output_settle(void) {
  if (!relay.to) return;
  relay.is_settling = true;
  if (WriteFile(relay.to, "", 1, &(DWORD){0}, NULL)) uv_sem_wait(&relay.has_settled);
}

/* Gives the descriptor to write to, or -1. libuv takes its own copy of the console's handle. */
static int start_relay(int descriptor) {
  HANDLE to;
  uv_thread_t thread;
  if (uv_loop_init(&relay.loop) != 0 || uv_sem_init(&relay.has_settled, 0) != 0) return -1;
  uv_tty_set_vterm_state(UV_TTY_UNSUPPORTED);
  if (uv_tty_init(&relay.loop, &relay.screen, descriptor, 0) != 0 ||
      !CreatePipe(&relay.from, &to, NULL, PIPE_SIZE) ||
      uv_thread_create(&thread, run_relay, NULL) != 0)
    return -1;
  relay.to = to;
  atexit(output_settle);
  return _open_osfhandle((intptr_t)to, _O_WRONLY | _O_BINARY);
}

/* To Windows, and so to a child process, the standard handle stays the console. */
static void divert(int descriptor, int relay_descriptor) {
  HANDLE self = GetCurrentProcess();
  if (!DuplicateHandle(self, handle_of_descriptor(descriptor), self, &consoles[descriptor], 0, TRUE,
                       DUPLICATE_SAME_ACCESS))
    return;
  _dup2(relay_descriptor, descriptor);
  SetStdHandle(descriptor == STANDARD_OUTPUT ? STD_OUTPUT_HANDLE : STD_ERROR_HANDLE,
               consoles[descriptor]);
  /* The C library cannot buffer by lines. */
  setvbuf(descriptor == STANDARD_OUTPUT ? stdout : stderr, NULL, _IONBF, 0);
}

void output_begin(void) {
  int relay_descriptor = -1;
  setvbuf(stderr, NULL, _IONBF, 0); /* it is buffered when it is not a console */
  for (int descriptor = STANDARD_OUTPUT; descriptor <= STANDARD_ERROR; descriptor++) {
    if (!is_console(handle_of_descriptor(descriptor))) continue;
    if (relay_descriptor < 0) relay_descriptor = start_relay(descriptor);
    if (relay_descriptor < 0) return;
    divert(descriptor, relay_descriptor);
  }
}

/* To _isatty, NUL and a COM port are terminals too. */
bool is_terminal(FILE *stream) {
  if (stream == stdin) return is_console(GetStdHandle(STD_INPUT_HANDLE));
  return (stream == stdout && consoles[STANDARD_OUTPUT]) ||
         (stream == stderr && consoles[STANDARD_ERROR]);
}

static bool is_dumb(void) {
  const char *kind = getenv("TERM");
  return kind && strcmp(kind, "dumb") == 0;
}

bool wants_colour(FILE *stream) {
  const char *refusal = getenv("NO_COLOR");
  return is_terminal(stream) && !is_dumb() && !(refusal && *refusal);
}

bool can_edit_lines(FILE *stream) {
  return is_terminal(stdin) && is_terminal(stream) && !is_dumb();
}

int terminal_columns(void) {
  HANDLE console = consoles[consoles[STANDARD_OUTPUT] ? STANDARD_OUTPUT : STANDARD_ERROR];
  CONSOLE_SCREEN_BUFFER_INFO about;
  if (!console || !GetConsoleScreenBufferInfo(console, &about)) return USUAL_COLUMNS;
  const int columns = about.srWindow.Right - about.srWindow.Left + 1;
  return columns > 1 ? columns : USUAL_COLUMNS;
}
