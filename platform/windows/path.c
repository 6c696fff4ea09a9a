/* riovm's text is UTF-8, and Windows' is UTF-16. */
#include "platform/file.h"
#include "platform/windows/inside.h"

#include <ctype.h>

#define DEVICE_PREFIX L"\\\\.\\"
#define LONG_PREFIX L"\\\\?\\"

/* A folder's path must leave room for a short name within MAX_PATH. */
enum { PREFIX_LENGTH = 4, LONGEST_PLAIN_PATH = MAX_PATH - 13 };

void release(void *block) {
  const int reason = errno;
  free(block);
  errno = reason;
}

wchar_t *wide_of(const char *text) {
  const int size = MultiByteToWideChar(CP_UTF8, 0, text, -1, NULL, 0);
  wchar_t *wide = calloc((size_t)size + 1, sizeof *wide);
  if (wide) MultiByteToWideChar(CP_UTF8, 0, text, -1, wide, size);
  return wide;
}

char *utf8_of(const wchar_t *text) {
  const int size = WideCharToMultiByte(CP_UTF8, 0, text, -1, NULL, 0, NULL, NULL);
  char *bytes = calloc((size_t)size + 1, 1);
  if (bytes) WideCharToMultiByte(CP_UTF8, 0, text, -1, bytes, size, NULL, NULL);
  return bytes;
}

char *text_joined(const char *first, const char *second, const char *third) {
  const size_t size = strlen(first) + strlen(second) + strlen(third) + 1;
  char *text = malloc(size);
  if (text) snprintf(text, size, "%s%s%s", first, second, third);
  return text;
}

char *environment_value(const wchar_t *name) {
  const wchar_t *value = _wgetenv(name);
  return value && *value ? utf8_of(value) : NULL;
}

bool is_device_path(const wchar_t *path) {
  return wcsncmp(path, DEVICE_PREFIX, PREFIX_LENGTH) == 0;
}

static wchar_t *full_path(const wchar_t *path) {
  const DWORD size = GetFullPathNameW(path, 0, NULL, NULL);
  wchar_t *full = size ? calloc(size, sizeof *full) : NULL;
  if (full) GetFullPathNameW(path, size, full, NULL);
  if (!size) errno = ENOENT;
  return full;
}

wchar_t *system_path(const char *path) {
  wchar_t *given = wide_of(path), *full = given ? full_path(given) : NULL;
  release(given);
  if (!full || wcslen(full) <= LONGEST_PLAIN_PATH || is_device_path(full) ||
      wcsncmp(full, LONG_PREFIX, PREFIX_LENGTH) == 0)
    return full;
  const bool is_on_server = full[0] == L'\\';
  wchar_t *prefixed = calloc(wcslen(full) + sizeof "\\\\?\\UNC", sizeof *prefixed);
  if (prefixed) {
    wcscpy(prefixed, is_on_server ? LONG_PREFIX L"UNC" : LONG_PREFIX);
    wcscat(prefixed, full + is_on_server);
  }
  release(full);
  return prefixed;
}

static bool has_drive(const char *path) {
  return isalpha((unsigned char)path[0]) && path[1] == ':';
}

/* `C:name` and `\name` are not whole, but no folder may be put before them either. */
bool path_is_absolute(const char *path) { return has_drive(path) || is_separator(path[0]); }

size_t path_root_length(const char *path) {
  if (has_drive(path)) return is_separator(path[2]) ? 3 : 2;
  if (!is_separator(path[0]) || !is_separator(path[1])) return is_separator(path[0]);
  size_t length = 2;
  for (int names = 0; names < 2 && path[length]; length++) names += is_separator(path[length]);
  return length;
}

size_t path_folder_length(const char *path) {
  size_t length = has_drive(path) ? 2 : 0;
  for (size_t i = length; path[i]; i++)
    if (is_separator(path[i])) length = i + 1;
  return length;
}

/* A path that is written with `/` alone goes on that way. */
const char *separator_after(const char *folder) {
  if (path_folder_length(folder) == strlen(folder)) return "";
  return strchr(folder, '/') && !strchr(folder, '\\') ? "/" : "\\";
}

void path_make_native(char *path) {
  for (char *slash; (slash = strchr(path, '/'));) *slash = '\\';
}

static wchar_t *comparable(const char *path) {
  wchar_t *wide = wide_of(path);
  for (wchar_t *slash; wide && (slash = wcschr(wide, L'\\'));) *slash = L'/';
  return wide;
}

int path_compare(const char *first, const char *second) {
  wchar_t *one = comparable(first), *other = comparable(second);
  const int order = one && other ? CompareStringOrdinal(one, -1, other, -1, TRUE) - CSTR_EQUAL
                                 : strcmp(first, second);
  release(one);
  release(other);
  return order;
}
