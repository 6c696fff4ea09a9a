#include "platform/process.h"

#include "platform/io/sockets.h"
#include "platform/terminal.h"
#include "platform/windows/inside.h"

#include <fcntl.h>

/* The C library's own reader of command lines, which has no header. */
__declspec(dllimport) int __wgetmainargs(int *count, wchar_t ***arguments, wchar_t ***environment,
                                         int expands_wildcards, int *start_up);

/* main's are in the user's code page, which has lost what it cannot spell. They stay if memory has
 * run out. */
static void take_wide_arguments(int *count, char ***arguments) {
  static char **converted;
  int wide_count = 0;
  wchar_t **wide, **environment;
  if (__wgetmainargs(&wide_count, &wide, &environment, 0, &(int){0}) < 0) return;
  converted = calloc((size_t)wide_count + 1, sizeof *converted);
  if (!converted) return;
  for (int i = 0; i < wide_count; i++) {
    converted[i] = utf8_of(wide[i]);
    if (!converted[i]) return;
  }
  *count = wide_count;
  *arguments = converted;
}

void process_begin(int *count, char ***arguments) {
  SetErrorMode(SEM_FAILCRITICALERRORS); /* or an empty drive would open a dialog */
  take_wide_arguments(count, arguments);
  output_begin();
  for (int descriptor = STANDARD_INPUT; descriptor <= STANDARD_ERROR; descriptor++)
    _setmode(descriptor, _O_BINARY);
  rio_sys_start_sockets();
}

static bool run_and_wait(const wchar_t *program, wchar_t *command_line) {
  STARTUPINFOW start = {.cb = sizeof start};
  PROCESS_INFORMATION child;
  if (!CreateProcessW(program, command_line, NULL, NULL, TRUE, 0, NULL, NULL, &start, &child))
    return false;
  DWORD status = 1;
  WaitForSingleObject(child.hProcess, INFINITE);
  GetExitCodeProcess(child.hProcess, &status);
  CloseHandle(child.hThread);
  CloseHandle(child.hProcess);
  return status == 0;
}

/* The editor's command, for cmd. One that is only a path may have spaces without quotes. */
static char *editor_command(void) {
  char *chosen = environment_value(L"VISUAL");
  if (!chosen) chosen = environment_value(L"EDITOR");
  const char *quote = chosen && file_kind_of(chosen) == FILE_REGULAR ? "\"" : "";
  char *command = text_joined(quote, chosen ? chosen : "notepad.exe", quote);
  free(chosen);
  return command;
}

/* %EDITOR% may hold options, or name a batch file as `code --wait` does, so cmd reads it. The path
 * is passed apart, and stays a path. No editor is taken from the current folder. */
bool run_text_editor(char *path) {
  wchar_t shell[MAX_PATH + sizeof "\\cmd.exe"] = L"";
  GetSystemDirectoryW(shell, MAX_PATH);
  wcscat(shell, L"\\cmd.exe");
  char *editor = editor_command();
  char *text = editor ? text_joined("cmd /d /v:off /s /c \"", editor, " \"%RIOVM_FILE%\"\"") : NULL;
  wchar_t *command_line = text ? wide_of(text) : NULL;
  wchar_t *file = strchr(path, '"') ? NULL : wide_of(path);
  SetEnvironmentVariableW(L"NoDefaultCurrentDirectoryInExePath", L"1");
  output_settle();
  const bool has_ended_well = command_line && file &&
                              SetEnvironmentVariableW(L"RIOVM_FILE", file) &&
                              run_and_wait(shell, command_line);
  free(file);
  free(command_line);
  free(text);
  free(editor);
  return has_ended_well;
}
