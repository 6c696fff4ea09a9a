/* Does to riovm.exe what only another Windows program can.
 *
 *     helper desktop           keeps the desktop open, until standard input ends
 *     helper hold FILE         keeps it open as many editors do, until standard input ends
 *     helper EVENT COMMAND     runs it, and after a line of input tells it of `break` or `close`
 */
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <windows.h>

static void wait_for_input(void) {
  puts("done");
  fflush(stdout);
  getchar();
}

static int hold(const char *path) {
  HANDLE file = CreateFileA(path, GENERIC_READ, FILE_SHARE_READ, NULL, OPEN_EXISTING, 0, NULL);
  if (file == INVALID_HANDLE_VALUE) return 1;
  wait_for_input();
  return 0;
}

/* Wine delivers only Ctrl-C, so this starts the thread by which Windows tells of any event. */
static int send_event(void *event, char *command) {
  STARTUPINFOA start = {.cb = sizeof start};
  PROCESS_INFORMATION child;
  if (!CreateProcessA(NULL, command, NULL, NULL, TRUE, 0, NULL, NULL, &start, &child)) return 1;
  wait_for_input();
  const FARPROC found = GetProcAddress(GetModuleHandleA("kernelbase"), "CtrlRoutine");
  LPTHREAD_START_ROUTINE routine;
  memcpy(&routine, &found, sizeof routine);
  if (!CreateRemoteThread(child.hProcess, NULL, 0, routine, event, 0, NULL)) return 1;
  DWORD status = 1;
  WaitForSingleObject(child.hProcess, INFINITE);
  GetExitCodeProcess(child.hProcess, &status);
  return (int)status;
}

int main(int count, char **arguments) {
  if (count == 2 && GetDesktopWindow()) wait_for_input();
  if (count != 3) return count != 2;
  if (strcmp(arguments[1], "hold") == 0) return hold(arguments[2]);
  const bool is_break = strcmp(arguments[1], "break") == 0;
  return send_event(is_break ? (void *)CTRL_BREAK_EVENT : (void *)CTRL_CLOSE_EVENT, arguments[2]);
}
