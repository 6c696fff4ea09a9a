/* Windows' errors as errno, so that the rest of riovm has one way to ask why. */
#include "platform/windows/win32.h"

typedef struct known_error {
  DWORD code;
  int error;
  const char *text; /* where the C library has none, or a poor one */
} known_error;

static const known_error known[] = {
    {ERROR_SUCCESS, 0, NULL},
    {ERROR_FILE_NOT_FOUND, ENOENT, NULL},
    {ERROR_PATH_NOT_FOUND, ENOENT, NULL},
    {ERROR_INVALID_DRIVE, ENOENT, NULL},
    {ERROR_DIRECTORY, ENOTDIR, NULL},
    {ERROR_ACCESS_DENIED, EACCES, NULL},
    {ERROR_FILE_EXISTS, EEXIST, NULL},
    {ERROR_DISK_FULL, ENOSPC, NULL},
    {ERROR_NOT_ENOUGH_MEMORY, ENOMEM, NULL},
    {ERROR_SHARING_VIOLATION, EBUSY, "another program has it open"},
    {ERROR_LOCK_VIOLATION, EBUSY, NULL},
    {ERROR_INVALID_NAME, EILSEQ, "Windows allows no such name"},
    {ERROR_BAD_DEVICE, ERRNO_RESERVED_NAME, "Windows keeps that name for a device"},
    {WSAEWOULDBLOCK, EAGAIN, NULL},
    {WSAEACCES, EPERM, "Windows or another program has reserved it"},
    {WSAEADDRINUSE, EADDRINUSE, "Address already in use"},
    {WSAEADDRNOTAVAIL, EADDRNOTAVAIL, "Cannot assign requested address"},
    {WSAEAFNOSUPPORT, EAFNOSUPPORT, "Address family not supported"},
    {WSAECONNREFUSED, ECONNREFUSED, "Connection refused"},
    {WSAECONNRESET, ECONNRESET, "Connection reset by peer"},
    {WSAECONNABORTED, ECONNRESET, NULL},
    {WSAEHOSTUNREACH, EHOSTUNREACH, "No route to host"},
    {WSAENETUNREACH, ENETUNREACH, "Network is unreachable"},
    {WSAETIMEDOUT, ETIMEDOUT, "Connection timed out"},
};

enum { KNOWN_COUNT = sizeof known / sizeof *known, TEXT_SIZE = 200 };

int rio_sys_errno_of(DWORD code) {
  for (size_t i = 0; i < KNOWN_COUNT; i++)
    if (known[i].code == code) return known[i].error;
  return ERRNO_OF_WINDOWS + (int)(code & 0xFFFF);
}

/* In the user's language. It lasts until this thread's next call. */
static const char *text_from_windows(DWORD code) {
  static _Thread_local char text[3 * TEXT_SIZE];
  wchar_t wide[TEXT_SIZE];
  const DWORD flags =
      FORMAT_MESSAGE_FROM_SYSTEM | FORMAT_MESSAGE_IGNORE_INSERTS | FORMAT_MESSAGE_MAX_WIDTH_MASK;
  DWORD length = FormatMessageW(flags, NULL, code, 0, wide, TEXT_SIZE, NULL);
  while (length > 0 && wcschr(L". \r\n", wide[length - 1])) wide[--length] = L'\0';
  if (!length || !WideCharToMultiByte(CP_UTF8, 0, wide, -1, text, sizeof text, NULL, NULL))
    snprintf(text, sizeof text, "Windows error %lu", code);
  return text;
}

const char *rio_sys_errno_text(int error) {
  if (error >= ERRNO_OF_WINDOWS) return text_from_windows((DWORD)(error - ERRNO_OF_WINDOWS));
  for (size_t i = 0; i < KNOWN_COUNT; i++)
    if (known[i].error == error && known[i].text) return known[i].text;
  return strerror(error);
}
