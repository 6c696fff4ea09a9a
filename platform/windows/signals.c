/* Ctrl-C is SIGINT. Ctrl-Break and closing the window are SIGTERM. Windows tells of each on a new
 * thread. It tells a console program that has loaded user32.dll nothing of a shutdown. */
#include "platform/signals.h"

#include "platform/windows/inside.h"

#include <stdatomic.h>

enum { SIGNAL_OF_NEW_SIZE = 28 };

static signal_handler *_Atomic current;
static atomic_bool catches_only_first, hears_of_size;
static atomic_uint stop_count;

static BOOL WINAPI on_console_event(DWORD event) {
  const bool is_key = event == CTRL_C_EVENT || event == CTRL_BREAK_EVENT;
  if (is_key && catches_only_first && stop_count > 0) return FALSE;
  current(event == CTRL_C_EVENT ? SIGINT : SIGTERM);
  stop_count++;
  ring_bell();
  /* Windows ends the process as soon as this returns, or else after some seconds. Until then the
   * main thread can leave the outputs safe. */
  if (!is_key) Sleep(INFINITE);
  return TRUE;
}

static void catch_stops(signal_handler *handler, bool only_first, bool with_size) {
  catches_only_first = only_first;
  hears_of_size = with_size;
  if (!atomic_exchange(&current, handler)) SetConsoleCtrlHandler(on_console_event, TRUE);
}

void signals_catch_first_stop(signal_handler *handler) { catch_stops(handler, true, false); }
void signals_catch_every_stop(signal_handler *handler) { catch_stops(handler, false, false); }
void signals_catch_at_terminal(signal_handler *handler) { catch_stops(handler, false, true); }

unsigned signals_stop_count(void) { return stop_count; }

void signals_tell_of_new_size(void) {
  if (!hears_of_size) return;
  current(SIGNAL_OF_NEW_SIZE);
  ring_bell();
}

bool signal_changes_terminal(int number) { return number == SIGNAL_OF_NEW_SIZE; }

/* Here a hang-up is SIGTERM already, and a write that cannot be done only fails. */
void signals_divert_to_terminate(void) {}
void signals_ignore_file_size_limit(void) {}
void signals_ignore_broken_pipes(void) {}
