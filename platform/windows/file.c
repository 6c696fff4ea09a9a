#include "platform/file.h"
#include "platform/process.h"
#include "platform/windows/inside.h"

#include <uv.h>

enum { TRIES_FOR_A_NEW_NAME = 100 };

/* Windows takes `aux.dmc` and `com1.svg`, in any folder, for serial ports. A device is opened only
 * if it is plainly meant. */
static bool is_meant_device(const char *path) {
  return (is_separator(path[0]) && is_separator(path[1])) || _stricmp(path, "NUL") == 0 ||
         _stricmp(path, "CON") == 0;
}

HANDLE open_file(const char *path, DWORD access, DWORD disposition, DWORD flags) {
  wchar_t *wide = system_path(path);
  if (!wide) return NULL;
  HANDLE file = INVALID_HANDLE_VALUE;
  if (is_device_path(wide) && !is_meant_device(path)) {
    errno = ERRNO_RESERVED_NAME;
  } else {
    file = CreateFileW(wide, access, SHARE_ALL, NULL, disposition, flags, NULL);
    if (file == INVALID_HANDLE_VALUE) fail_as_windows_did();
  }
  release(wide);
  return file == INVALID_HANDLE_VALUE ? NULL : file;
}

/* To ask about a file or a folder, and not to read it. */
static HANDLE open_for_questions(const char *path, DWORD flags) {
  return open_file(path, FILE_READ_ATTRIBUTES, OPEN_EXISTING, flags | FILE_FLAG_BACKUP_SEMANTICS);
}

static bool read_all(HANDLE file, size_t limit, rio_writer *write, void *user) {
  char block[16384];
  for (size_t total = 0; total <= limit;) {
    DWORD count = 0;
    if (!ReadFile(file, block, sizeof block, &count, NULL))
      return GetLastError() == ERROR_BROKEN_PIPE || GetLastError() == ERROR_HANDLE_EOF ||
             fail_as_windows_did();
    if (count == 0) return true;
    write(user, block, count);
    total += count;
  }
  return fail(EFBIG);
}

bool file_stream(const char *path, size_t limit, rio_writer *write, void *user) {
  if (!path) return input_stream(limit, write, user);
  HANDLE file = open_file(path, GENERIC_READ, OPEN_EXISTING, 0);
  if (!file && errno == EACCES) return fail(file_kind_of(path) == FILE_FOLDER ? EISDIR : EACCES);
  /* A pattern that has matched nothing is a file that is not there. */
  if (!file) return fail(errno == EILSEQ && strpbrk(path, "*?") ? ENOENT : errno);
  const bool is_whole = read_all(file, limit, write, user);
  CloseHandle(file);
  return is_whole;
}

const char *scratch_folder(void) {
  static char *folder;
  wchar_t wide[MAX_PATH + 1];
  if (!folder && GetTempPathW(MAX_PATH + 1, wide)) folder = utf8_of(wide);
  return folder ? folder : ".";
}

/* The folder is the user's own, and the file takes its rights from that. */
static HANDLE create_scratch_file(char **path) {
  uint64_t number = 0;
  char name[40];
  uv_random(NULL, NULL, &number, sizeof number, 0, NULL);
  snprintf(name, sizeof name, "riovm-%08x.dmc", (unsigned)number);
  free(*path);
  *path = text_joined(scratch_folder(), separator_after(scratch_folder()), name);
  return *path ? open_file(*path, GENERIC_WRITE, CREATE_NEW, 0) : NULL;
}

char *scratch_file_new(const void *bytes, size_t length) {
  char *path = NULL;
  HANDLE file = create_scratch_file(&path);
  for (int i = 0; !file && errno == EEXIST && i < TRIES_FOR_A_NEW_NAME; i++)
    file = create_scratch_file(&path);
  if (file) {
    const bool is_written =
        WriteFile(file, bytes, (DWORD)length, &(DWORD){0}, NULL) || fail_as_windows_did();
    CloseHandle(file);
    if (is_written) return path;
    file_remove(path);
  }
  release(path);
  return NULL;
}

void file_remove(const char *path) {
  wchar_t *wide = system_path(path);
  if (wide) DeleteFileW(wide);
  release(wide);
}

file_kind file_kind_of(const char *path) {
  wchar_t *wide = system_path(path);
  const bool is_device = wide && is_device_path(wide);
  release(wide);
  if (is_device) return FILE_SPECIAL;
  HANDLE file = open_for_questions(path, 0);
  if (!file) return FILE_ABSENT;
  BY_HANDLE_FILE_INFORMATION about = {0};
  GetFileInformationByHandle(file, &about);
  CloseHandle(file);
  return about.dwFileAttributes & FILE_ATTRIBUTE_DIRECTORY ? FILE_FOLDER : FILE_REGULAR;
}

/* A symbolic link or a junction. OneDrive's folders are reparse points too, but of another kind. */
bool file_is_link(const char *path) {
  HANDLE file = open_for_questions(path, FILE_FLAG_OPEN_REPARSE_POINT);
  if (!file) return false;
  FILE_ATTRIBUTE_TAG_INFO about = {0};
  GetFileInformationByHandleEx(file, FileAttributeTagInfo, &about, sizeof about);
  CloseHandle(file);
  return about.FileAttributes & FILE_ATTRIBUTE_REPARSE_POINT &&
         IsReparseTagNameSurrogate(about.ReparseTag);
}

bool file_is_readable(const char *path) {
  HANDLE file = open_file(path, GENERIC_READ, OPEN_EXISTING, FILE_FLAG_BACKUP_SEMANTICS);
  if (file) CloseHandle(file);
  return file;
}

static bool describe(const char *path, BY_HANDLE_FILE_INFORMATION *about) {
  HANDLE file = file_kind_of(path) == FILE_SPECIAL ? NULL : open_for_questions(path, 0);
  const bool is_known = file && GetFileInformationByHandle(file, about);
  if (file) CloseHandle(file);
  return is_known;
}

static bool have_same_name(const char *first, const char *second) {
  wchar_t *one = system_path(first), *other = system_path(second);
  const bool is_same = one && other && !is_device_path(one) &&
                       CompareStringOrdinal(one, -1, other, -1, TRUE) == CSTR_EQUAL;
  release(one);
  release(other);
  return is_same;
}

/* Some file servers give every file the index 0. */
bool same_file(const char *first, const char *second) {
  BY_HANDLE_FILE_INFORMATION a, b;
  if (!describe(first, &a) || !describe(second, &b) || !(a.nFileIndexHigh | a.nFileIndexLow))
    return have_same_name(first, second);
  return !(a.dwFileAttributes & FILE_ATTRIBUTE_DIRECTORY) &&
         a.dwVolumeSerialNumber == b.dwVolumeSerialNumber && a.nFileIndexHigh == b.nFileIndexHigh &&
         a.nFileIndexLow == b.nFileIndexLow;
}

/* Some drivers, such as those of RAM disks, cannot say. The path is then only made whole. */
static wchar_t *final_path(HANDLE file, const char *path) {
  const DWORD size = GetFinalPathNameByHandleW(file, NULL, 0, 0);
  if (size == 0) return system_path(path);
  wchar_t *wide = calloc(size + 1, sizeof *wide);
  if (wide) GetFinalPathNameByHandleW(file, wide, size + 1, 0);
  return wide;
}

char *path_resolve(const char *path) {
  HANDLE file = open_for_questions(path, 0);
  if (!file) return NULL;
  wchar_t *wide = final_path(file, path);
  CloseHandle(file);
  char *whole = wide ? utf8_of(wide) : NULL;
  release(wide);
  if (!whole) return NULL;
  for (char *at; (at = strchr(whole, '\\'));) *at = '/';
  char *plain = strncmp(whole, "//?/UNC/", 8) == 0 ? text_joined("//", whole + 8, "")
                : strncmp(whole, "//?/", 4) == 0   ? text_joined("", whole + 4, "")
                                                   : text_joined("", whole, "");
  release(whole);
  return plain;
}

const char *home_folder(void) {
  static char *home;
  if (!home) home = environment_value(L"USERPROFILE");
  return home;
}

char *state_path(const char *name) {
  char *base = environment_value(L"LOCALAPPDATA");
  char *folder = base ? text_joined(base, separator_after(base), "riovm") : NULL;
  wchar_t *wide = folder ? system_path(folder) : NULL;
  if (wide) CreateDirectoryW(wide, NULL);
  char *path = wide ? text_joined(folder, "\\", name) : NULL;
  free(wide);
  free(folder);
  free(base);
  return path;
}
