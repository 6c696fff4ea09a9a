#include "platform/file.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* NULL if memory has run out. */
__attribute__((format(printf, 1, 2))) static char *format_path(const char *format, ...) {
  char *path;
  va_list arguments;
  va_start(arguments, format);
  const int length = vasprintf(&path, format, arguments);
  va_end(arguments);
  return length < 0 ? NULL : path;
}

static void close_keeping_errno(int descriptor) {
  int reason = errno;
  close(descriptor);
  errno = reason;
}

/* Removes a file that could not be finished. */
static void discard(const char *path) {
  int reason = errno;
  unlink(path);
  errno = reason;
}

static bool read_all(int descriptor, size_t limit, rio_writer *write, void *user) {
  char block[16384];
  for (size_t total = 0; total <= limit;) {
    ssize_t count = read(descriptor, block, sizeof block);
    if (count < 0 && errno == EINTR) continue;
    if (count <= 0) return count == 0;
    write(user, block, (size_t)count);
    total += (size_t)count;
  }
  errno = EFBIG;
  return false;
}

bool file_stream(const char *path, size_t limit, rio_writer *write, void *user) {
  if (!path) return read_all(STDIN_FILENO, limit, write, user);
  int descriptor = open(path, O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) return false;
  bool whole = read_all(descriptor, limit, write, user);
  close_keeping_errno(descriptor);
  return whole;
}

static bool write_all(int descriptor, const char *bytes, size_t length) {
  while (length > 0) {
    ssize_t count = write(descriptor, bytes, length);
    if (count < 0 && errno == EINTR) continue;
    if (count < 0) return false;
    bytes += count;
    length -= (size_t)count;
  }
  return true;
}

const char *scratch_folder(void) {
  const char *folder = getenv("TMPDIR");
  return folder && *folder ? folder : "/tmp";
}

char *scratch_file_new(const void *bytes, size_t length) {
  char *path = format_path("%s/riovm-XXXXXX.dmc", scratch_folder());
  int descriptor = path ? mkstemps(path, (int)strlen(".dmc")) : -1;
  if (descriptor >= 0) {
    bool written = write_all(descriptor, bytes, length);
    close_keeping_errno(descriptor);
    if (written) return path;
    discard(path);
  }
  int reason = errno;
  free(path);
  errno = reason;
  return NULL;
}

file_kind file_kind_of(const char *path) {
  struct stat status;
  if (stat(path, &status) != 0) return FILE_ABSENT;
  if (S_ISREG(status.st_mode)) return FILE_REGULAR;
  return S_ISDIR(status.st_mode) ? FILE_FOLDER : FILE_SPECIAL;
}

bool file_is_link(const char *path) {
  struct stat status;
  return lstat(path, &status) == 0 && S_ISLNK(status.st_mode);
}

bool file_is_readable(const char *path) { return access(path, R_OK) == 0; }

bool same_file(const char *first, const char *second) {
  struct stat a, b;
  if (stat(first, &a) != 0 || stat(second, &b) != 0) return strcmp(first, second) == 0;
  return S_ISREG(a.st_mode) && a.st_dev == b.st_dev && a.st_ino == b.st_ino;
}

static int is_visible(const struct dirent *entry) { return entry->d_name[0] != '.'; }

bool folder_list(const char *folder, name_fn *tell, void *user) {
  struct dirent **entries;
  int count = scandir(folder, &entries, is_visible, alphasort);
  if (count < 0) return false;
  for (int i = 0; i < count; i++) {
    tell(user, entries[i]->d_name);
    free(entries[i]);
  }
  free(entries);
  return true;
}

void paths_beginning_with(const char *start, name_fn *tell, void *user) {
  char *pattern = malloc(2 * strlen(start) + sizeof "*");
  if (!pattern) return;
  size_t length = 0;
  for (const char *at = start; *at; at++) {
    if (strchr("*?[\\", *at)) pattern[length++] = '\\';
    pattern[length++] = *at;
  }
  memcpy(pattern + length, "*", sizeof "*");
  glob_t files;
  if (glob(pattern, GLOB_MARK | GLOB_TILDE, NULL, &files) == 0)
    for (size_t i = 0; i < files.gl_pathc; i++) tell(user, files.gl_pathv[i]);
  globfree(&files);
  free(pattern);
}

char *path_resolve(const char *path) { return realpath(path, NULL); }

bool path_is_absolute(const char *path) { return path[0] == '/'; }

size_t path_folder_length(const char *path) {
  const char *slash = strrchr(path, '/');
  return slash ? (size_t)(slash + 1 - path) : 0;
}

const char *home_folder(void) {
  const char *home = getenv("HOME");
  return home && *home ? home : NULL;
}

static void make_folders_of(char *path) {
  for (char *slash = strchr(path + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
    *slash = '\0';
    mkdir(path, 0700);
    *slash = '/';
  }
}

char *state_path(const char *name) {
  const char *state = getenv("XDG_STATE_HOME"), *home = home_folder();
  char *path = NULL;
  if (state && path_is_absolute(state))
    path = format_path("%s/riovm/%s", state, name);
  else if (home)
    path = format_path("%s/.local/state/riovm/%s", home, name);
  if (path) make_folders_of(path);
  return path;
}
