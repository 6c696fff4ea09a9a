/* What the files of this folder do for one another. */
#ifndef PLATFORM_WINDOWS_INSIDE_H
#define PLATFORM_WINDOWS_INSIDE_H

#include "platform/windows/win32.h"

#include <io.h>
#include <riovm.h>
#include <stdlib.h>

/* ---- path.c. The caller frees each result, which is NULL after a failure. -------------------- */

wchar_t *wide_of(const char *text);
char *utf8_of(const wchar_t *text);
char *text_joined(const char *first, const char *second, const char *third);

/* Of a variable that is set and not empty. */
char *environment_value(const wchar_t *name);

/* A path as the file functions take it, however long it is. */
wchar_t *system_path(const char *path);

/* Whether that is a device's: `\\.\` and a name. */
bool is_device_path(const wchar_t *path);

/* Frees a block, and leaves errno as it was. */
void release(void *block);

/* ---- file.c ---------------------------------------------------------------------------------- */

#define SHARE_ALL (FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE)

/* Opens a file without keeping other programs from it. It is NULL after a failure. */
HANDLE open_file(const char *path, DWORD access, DWORD disposition, DWORD flags);

/* The handle behind one of the C library's descriptors. */
static inline HANDLE handle_of_descriptor(int descriptor) {
  const intptr_t number = _get_osfhandle(descriptor);
  HANDLE handle;
  memcpy(&handle, &number, sizeof handle);
  return handle;
}

/* ---- clock.c --------------------------------------------------------------------------------- */

/* Ends sleep_on_inputs, or the next one. Any thread may call it. */
void ring_bell(void);

/* Sockets that are waited for along with any inputs. The function adds them to the sets, and the
 * flag is set when one is ready. NULL ends that. */
typedef void socket_lister(void *user, fd_set *inputs, fd_set *outputs, fd_set *failures);
void sleep_also_on(socket_lister *list, void *user, bool *is_ready);

/* ---- signals.c ------------------------------------------------------------------------------- */

/* How many times a handler has been called for a request to stop. */
unsigned signals_stop_count(void);

void signals_tell_of_new_size(void);

/* ---- console/ -------------------------------------------------------------------------------- */

/* Readies standard output and standard error. */
void output_begin(void);

/* Returns once all that has been printed is on the screen. */
void output_settle(void);

/* file_stream, for standard input. */
bool input_stream(size_t limit, rio_writer *write, void *user);

/* While this is on, standard input gives each key as it is pressed, and shows nothing. A key that
 * edits comes as the Emacs control key that does the same, or as one of those below. */
void input_take_keys(bool is_on);

enum { KEY_ESCAPE = 0x1B, KEY_WORD_LEFT = 0x1C, KEY_WORD_RIGHT = 0x1D, KEY_DELETE = 0x1E };

#define CONTROL(letter) ((letter) - '@')

#endif
