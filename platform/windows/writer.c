/* A whole file is written as a draft, which is then renamed over it in one step. Its writer keeps
 * the draft open throughout and lets nobody remove it, so one that can be removed is abandoned. */
#include "platform/writer.h"

#include "platform/process.h"
#include "platform/windows/inside.h"

#include <fcntl.h>

/* Virus scanners, indexers and editors hold a file for a moment after each change. */
enum { MOST_TRIES = 100, PAUSE_MS = 10 };

enum { NOT_REGULAR = ESPIPE };

/* Since Windows 10, these replace a file that is open elsewhere, if its reader allows that. */
enum { FILE_RENAME_INFO_EX = 22, REPLACE_IF_EXISTS = 1, POSIX_SEMANTICS = 2 };

static bool may_pass(int reason) { return reason == EBUSY || reason == EACCES; }

/* Where the bytes belong, so that a symbolic link stays one. A link that leads nowhere is given an
 * empty file to lead to. */
static char *target_of(const char *path) {
  if (file_is_link(path) && file_kind_of(path) == FILE_ABSENT) {
    HANDLE file = open_file(path, GENERIC_WRITE, OPEN_ALWAYS, 0);
    if (!file) return NULL;
    CloseHandle(file);
  }
  char *resolved = path_resolve(path);
  return resolved ? resolved : _strdup(path);
}

void remove_abandoned_draft(const char *path) {
  char *resolved = path_resolve(path);
  char *draft = text_joined(resolved ? resolved : path, DRAFT_ENDING, "");
  if (draft) file_remove(draft);
  free(draft);
  free(resolved);
}

/* Gives a new draft, or NULL. It waits for another process that writes the same file. */
static HANDLE create_draft(const wchar_t *draft) {
  for (int i = 0; i < MOST_TRIES; i++) {
    DeleteFileW(draft);
    HANDLE file =
        CreateFileW(draft, GENERIC_WRITE | DELETE, FILE_SHARE_READ, NULL, CREATE_NEW, 0, NULL);
    if (file != INVALID_HANDLE_VALUE) return file;
    fail_as_windows_did();
    if (errno == EEXIST) errno = EBUSY;
    if (errno != EBUSY) break;
    Sleep(PAUSE_MS);
  }
  return NULL;
}

static void copy_rights(const wchar_t *from, const wchar_t *to) {
  DWORD size = 0;
  GetFileSecurityW(from, DACL_SECURITY_INFORMATION, NULL, 0, &size);
  void *rights = size ? malloc(size) : NULL;
  if (rights && GetFileSecurityW(from, DACL_SECURITY_INFORMATION, rights, size, &size))
    SetFileSecurityW(to, DACL_SECURITY_INFORMATION, rights);
  free(rights);
}

/* The stream takes the handle over, even if it fails. */
static bool attach_stream(file_writer *self, HANDLE file) {
  const int descriptor = _open_osfhandle((intptr_t)file, _O_WRONLY | _O_BINARY);
  self->stream = descriptor < 0 ? NULL : _fdopen(descriptor, "wb");
  if (self->stream) return true;
  if (descriptor < 0)
    CloseHandle(file);
  else
    _close(descriptor);
  return fail(EMFILE);
}

/* A file that is only in use may be free by the time that the draft is. */
static bool is_writable(const char *path) {
  HANDLE file = open_file(path, GENERIC_WRITE, OPEN_EXISTING, 0);
  if (file) CloseHandle(file);
  return file || errno == EBUSY;
}

static bool open_draft(file_writer *self, const char *path) {
  const file_kind kind = file_kind_of(path);
  if (kind == FILE_FOLDER) return fail(EISDIR);
  if (kind == FILE_SPECIAL) return fail(NOT_REGULAR);
  if (kind == FILE_REGULAR && !is_writable(path)) return false;
  self->target = target_of(path);
  if (self->target) self->draft = text_joined(self->target, DRAFT_ENDING, "");
  if (!self->draft) return false;
  wchar_t *target = system_path(self->target), *draft = system_path(self->draft);
  HANDLE file = target && draft ? create_draft(draft) : NULL;
  if (file && kind == FILE_REGULAR) copy_rights(target, draft);
  release(target);
  release(draft);
  return file && attach_stream(self, file);
}

/* Frees the paths, and gives the result with errno as it was. */
static bool forget(file_writer *self, bool result) {
  release(self->target);
  release(self->draft);
  *self = (file_writer){0};
  return result;
}

bool writer_open(file_writer *self, const char *path, write_mode mode) {
  *self = (file_writer){0};
  if (mode == WRITE_WHOLE) return open_draft(self, path) || forget(self, false);
  const file_kind kind = file_kind_of(path);
  if (kind == FILE_FOLDER) return fail(EISDIR);
  HANDLE file =
      open_file(path, GENERIC_WRITE, kind == FILE_SPECIAL ? OPEN_EXISTING : CREATE_ALWAYS, 0);
  return file && attach_stream(self, file);
}

static bool rename_once(HANDLE file, FILE_RENAME_INFO *request, DWORD size) {
  const DWORD flags = REPLACE_IF_EXISTS | POSIX_SEMANTICS;
  memcpy(request, &flags, sizeof flags);
  if (SetFileInformationByHandle(file, (FILE_INFO_BY_HANDLE_CLASS)FILE_RENAME_INFO_EX, request,
                                 size))
    return true;
  request->ReplaceIfExists = TRUE;
  return SetFileInformationByHandle(file, FileRenameInfo, request, size) || fail_as_windows_did();
}

static bool rename_over(HANDLE file, const char *path) {
  wchar_t *target = system_path(path);
  const size_t length = target ? wcslen(target) * sizeof *target : 0;
  FILE_RENAME_INFO *request = target ? calloc(1, sizeof *request + length) : NULL;
  bool is_renamed = false;
  if (request) {
    request->FileNameLength = (DWORD)length;
    memcpy((char *)request + offsetof(FILE_RENAME_INFO, FileName), target, length + sizeof *target);
    for (int i = 0; i < MOST_TRIES; i++) {
      is_renamed = rename_once(file, request, (DWORD)(sizeof *request + length));
      if (is_renamed || !may_pass(errno)) break;
      errno = EBUSY; /* Windows says that access is denied when the target is open. */
      Sleep(PAUSE_MS);
    }
  }
  release(request);
  release(target);
  return is_renamed;
}

/* The draft is renamed or removed while it is still held. The second flush is for its new name. */
static bool commit(const file_writer *self, bool is_sound) {
  HANDLE file = handle_of_descriptor(_fileno(self->stream));
  if (is_sound && (FlushFileBuffers(file) || fail_as_windows_did()) &&
      rename_over(file, self->target)) {
    FlushFileBuffers(file);
    return true;
  }
  FILE_DISPOSITION_INFO removal = {TRUE};
  SetFileInformationByHandle(file, FileDispositionInfo, &removal, sizeof removal);
  return false;
}

bool writer_close(file_writer *self) {
  bool is_sound = fflush(self->stream) == 0 && !ferror(self->stream);
  if (self->draft) is_sound = commit(self, is_sound);
  const int reason = errno;
  const bool is_closed = fclose(self->stream) == 0;
  return forget(self, is_sound ? is_closed : fail(reason));
}

const char *write_problem(void) {
  return errno == NOT_REGULAR ? "it is not a regular file" : errno_text(errno);
}
