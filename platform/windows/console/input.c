/* Standard input. Only a read can tell whether a pipe or a console has anything, so a thread reads
 * when it is asked to, and rings the bell when it has. It takes nothing that nobody wants. */
#include "platform/clock.h"
#include "platform/terminal.h"
#include "platform/windows/inside.h"

#include <stdatomic.h>
#include <uv.h>

/* One unit of UTF-16 is at most three bytes. */
enum { MOST_UNITS = 4096, BUFFER_SIZE = 16 * MOST_UNITS, MOST_EVENTS = 256 };

typedef enum reader_state { IDLE, READING, HAS_RESULT } reader_state;

/* The thread has the last four fields while it is READING, and otherwise the caller has. */
static struct {
  bool has_thread;
  uv_sem_t is_asked;
  _Atomic reader_state state;
  read_result result;
  char bytes[BUFFER_SIZE];
  size_t next, length;
} reader;

static atomic_bool takes_keys;
static DWORD usual_mode;

static HANDLE input(void) { return GetStdHandle(STD_INPUT_HANDLE); }

static void restore_mode(void) { input_take_keys(false); }

void input_take_keys(bool is_on) {
  static bool will_restore;
  if (is_on == takes_keys) return;
  if (is_on) GetConsoleMode(input(), &usual_mode);
  const DWORD unwanted = ENABLE_LINE_INPUT | ENABLE_ECHO_INPUT | ENABLE_VIRTUAL_TERMINAL_INPUT;
  const DWORD key_mode = (usual_mode & ~unwanted) | ENABLE_PROCESSED_INPUT | ENABLE_WINDOW_INPUT;
  SetConsoleMode(input(), is_on ? key_mode : usual_mode);
  takes_keys = is_on;
  if (!will_restore) will_restore = atexit(restore_mode) == 0;
}

/* ---- The thread ------------------------------------------------------------------------------ */

/* The two halves of a surrogate pair can come in different reads. */
static void keep_unit(wchar_t unit) {
  static wchar_t first_half;
  const wchar_t pair[] = {first_half, unit};
  const bool is_pair = IS_SURROGATE_PAIR(first_half, unit);
  first_half = IS_HIGH_SURROGATE(unit) ? unit : L'\0';
  if (first_half) return;
  reader.length += (size_t)WideCharToMultiByte(CP_UTF8, 0, is_pair ? pair : &unit, is_pair ? 2 : 1,
                                               reader.bytes + reader.length,
                                               (int)(BUFFER_SIZE - reader.length), NULL, NULL);
}

static wchar_t unit_of_key(const KEY_EVENT_RECORD *key) {
  const bool has_control = key->dwControlKeyState & (LEFT_CTRL_PRESSED | RIGHT_CTRL_PRESSED);
  /* A character that is typed by its number comes as Alt is let go. */
  if (!key->bKeyDown) return key->wVirtualKeyCode == VK_MENU ? key->uChar.UnicodeChar : L'\0';
  if (key->dwControlKeyState & LEFT_ALT_PRESSED && !key->uChar.UnicodeChar) return L'\0';
  switch (key->wVirtualKeyCode) {
  case VK_LEFT: return has_control ? KEY_WORD_LEFT : CONTROL('B');
  case VK_RIGHT: return has_control ? KEY_WORD_RIGHT : CONTROL('F');
  case VK_UP: return CONTROL('P');
  case VK_DOWN: return CONTROL('N');
  case VK_HOME: return CONTROL('A');
  case VK_END: return CONTROL('E');
  case VK_ESCAPE: return KEY_ESCAPE;
  case VK_DELETE: return KEY_DELETE;
  case VK_BACK: return key->uChar.UnicodeChar == 0x7F && has_control ? CONTROL('W') : CONTROL('H');
  default: return key->uChar.UnicodeChar;
  }
}

static read_result read_keys(void) {
  INPUT_RECORD events[MOST_EVENTS];
  DWORD count;
  if (!ReadConsoleInputW(input(), events, MOST_EVENTS, &count)) return READ_FAILED;
  for (const INPUT_RECORD *event = events; event < events + count; event++) {
    if (event->EventType == WINDOW_BUFFER_SIZE_EVENT) signals_tell_of_new_size();
    const wchar_t unit = event->EventType == KEY_EVENT ? unit_of_key(&event->Event.KeyEvent) : 0;
    for (int i = 0; unit && (i == 0 || i < event->Event.KeyEvent.wRepeatCount); i++)
      if (reader.length + 4 < BUFFER_SIZE) keep_unit(unit);
  }
  return reader.length > 0 ? READ_SOME : READ_NOTHING_YET;
}

/* The console edits the line. Ctrl-D ends the input at once, and Ctrl-Z does after Enter. */
static read_result read_console_line(void) {
  wchar_t units[MOST_UNITS];
  DWORD count = 0;
  CONSOLE_READCONSOLE_CONTROL control = {sizeof control, 0, 1U << CONTROL('D'), 0};
  if (!ReadConsoleW(input(), units, MOST_UNITS, &count, &control))
    return GetLastError() == ERROR_OPERATION_ABORTED ? READ_NOTHING_YET : READ_FAILED;
  if (count == 0) return READ_NOTHING_YET; /* after Ctrl-C */
  if (units[0] == CONTROL('D') || units[0] == CONTROL('Z')) return READ_ENDED;
  for (DWORD i = 0; i < count && units[i] != CONTROL('D'); i++) keep_unit(units[i]);
  return reader.length > 0 ? READ_SOME : READ_NOTHING_YET;
}

/* A write of nothing to a pipe arrives as a read of nothing, and its end as an error. */
static read_result read_bytes(void) {
  DWORD count;
  if (!ReadFile(input(), reader.bytes, BUFFER_SIZE, &count, NULL))
    return GetLastError() == ERROR_BROKEN_PIPE || GetLastError() == ERROR_HANDLE_EOF ? READ_ENDED
                                                                                     : READ_FAILED;
  reader.length = count;
  if (count > 0) return READ_SOME;
  return GetNamedPipeInfo(input(), NULL, NULL, NULL, NULL) ? READ_NOTHING_YET : READ_ENDED;
}

static void run_reader(void *unused) {
  (void)unused;
  const bool is_console = is_terminal(stdin);
  for (;;) {
    uv_sem_wait(&reader.is_asked);
    reader.next = reader.length = 0;
    do reader.result = !is_console ? read_bytes() : takes_keys ? read_keys() : read_console_line();
    while (reader.result == READ_NOTHING_YET);
    reader.state = HAS_RESULT;
    ring_bell();
  }
}

/* ---- The caller ------------------------------------------------------------------------------ */

bool standard_input_is_ready(void) {
  if (reader.state != IDLE) return reader.state == HAS_RESULT;
  uv_thread_t thread;
  if (!reader.has_thread)
    reader.has_thread =
        uv_sem_init(&reader.is_asked, 0) == 0 && uv_thread_create(&thread, run_reader, NULL) == 0;
  if (!reader.has_thread) {
    reader.result = READ_FAILED;
    reader.state = HAS_RESULT;
    return true;
  }
  if (is_terminal(stdin) && !takes_keys) output_settle(); /* the console echoes after the prompt */
  reader.state = READING;
  uv_sem_post(&reader.is_asked);
  return false;
}

read_result read_standard_input(char *bytes, size_t size, size_t *count) {
  const unsigned stops = signals_stop_count();
  *count = 0;
  while (!standard_input_is_ready()) {
    if (signals_stop_count() != stops) return READ_NOTHING_YET;
    static const volatile sig_atomic_t never_signalled;
    sleep_on_inputs(&(watched_input){STANDARD_INPUT, false}, 1, RIO_SECOND, &never_signalled);
  }
  const read_result result = reader.result;
  const size_t left = reader.length - reader.next;
  *count = left < size ? left : size;
  memcpy(bytes, reader.bytes + reader.next, *count);
  reader.next += *count;
  /* The end of a pipe or a file stays ready, as it does on any system. */
  const bool is_final = result != READ_SOME && !is_terminal(stdin);
  if (reader.next == reader.length && !is_final) reader.state = IDLE;
  return result;
}

bool input_stream(size_t limit, rio_writer *write, void *user) {
  char block[16384];
  for (size_t total = 0, count; total <= limit; total += count) {
    const read_result result = read_standard_input(block, sizeof block, &count);
    if (result == READ_ENDED) return true;
    if (result == READ_FAILED) return fail(EIO);
    write(user, block, count);
  }
  return fail(EFBIG);
}
