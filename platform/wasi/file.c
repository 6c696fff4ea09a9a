/* A page lends its files to be read. There is no home, and nothing outlasts the page. */
#include "platform/file.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

static bool copy_stream(FILE *stream, size_t limit, rio_writer *write, void *user) {
  char piece[4096];
  size_t total = 0;
  for (size_t count; (count = fread(piece, 1, sizeof piece, stream)) > 0;) {
    total += count;
    if (total > limit) {
      errno = EFBIG;
      return false;
    }
    write(user, piece, count);
  }
  return !ferror(stream);
}

bool file_stream(const char *path, size_t limit, rio_writer *write, void *user) {
  if (!path) return copy_stream(stdin, limit, write, user);
  FILE *stream = fopen(path, "rb");
  if (!stream) return false;
  const bool is_read = copy_stream(stream, limit, write, user);
  const int reason = errno;
  fclose(stream);
  errno = reason;
  return is_read;
}

const char *scratch_folder(void) { return "/"; }

char *scratch_file_new(const void *bytes, size_t length) {
  (void)bytes, (void)length;
  errno = EROFS;
  return NULL;
}

file_kind file_kind_of(const char *path) {
  struct stat status;
  if (stat(path, &status) != 0) return FILE_ABSENT;
  if (S_ISDIR(status.st_mode)) return FILE_FOLDER;
  return S_ISREG(status.st_mode) ? FILE_REGULAR : FILE_SPECIAL;
}

bool file_is_readable(const char *path) { return file_kind_of(path) == FILE_REGULAR; }

/* There are no links. */
bool same_file(const char *first, const char *second) { return strcmp(first, second) == 0; }

char *path_resolve(const char *path) { return file_is_readable(path) ? strdup(path) : NULL; }

bool path_is_absolute(const char *path) { return path[0] == '/'; }

size_t path_folder_length(const char *path) {
  const char *last = strrchr(path, '/');
  return last ? (size_t)(last + 1 - path) : 0;
}

const char *home_folder(void) { return NULL; }

char *state_path(const char *name) {
  (void)name;
  return NULL;
}
