#include "host/file.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "host/report.h"

static void close_keeping_errno(int descriptor) {
  int reason = errno;
  close(descriptor);
  errno = reason;
}

static bool read_all(int descriptor, text_buffer *contents) {
  char block[16384];
  while (contents->length <= FILE_SIZE_LIMIT) {
    ssize_t count = read(descriptor, block, sizeof block);
    if (count == 0) return true;
    if (count > 0) text_append(contents, block, (size_t)count);
    if (count < 0 && errno != EINTR) return false;
  }
  errno = EFBIG;
  return false;
}

bool file_read(const char *path, text_buffer *contents) {
  text_clear(contents);
  if (strcmp(path, "-") == 0) return read_all(STDIN_FILENO, contents);
  int descriptor = open(path, O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) return false;
  bool whole = read_all(descriptor, contents);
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

static bool write_draft(const char *draft, const char *target, const void *bytes, size_t length) {
  int descriptor = open(draft, O_WRONLY | O_CREAT | O_TRUNC | O_NOFOLLOW | O_CLOEXEC, 0666);
  if (descriptor < 0) return false;
  struct stat old;
  if (stat(target, &old) == 0) fchmod(descriptor, old.st_mode & 0777);
  bool written = write_all(descriptor, bytes, length) && fsync(descriptor) == 0;
  close_keeping_errno(descriptor);
  return written;
}

/* A rename outlasts a power cut only once its folder is on the disk. */
static void sync_folder_of(const char *path) {
  char *folder = path_beside(path, ".");
  int descriptor = open(folder, O_RDONLY | O_CLOEXEC);
  free(folder);
  if (descriptor < 0) return;
  fsync(descriptor);
  close(descriptor);
}

bool file_replace(const char *path, const void *bytes, size_t length) {
  char *resolved = realpath(path, NULL); /* so that a symbolic link stays one */
  const char *target = resolved ? resolved : path;
  char *draft = host_format("%s.%ld.tmp", target, (long)getpid());
  bool replaced = write_draft(draft, target, bytes, length) && rename(draft, target) == 0;
  int reason = errno;
  if (replaced)
    sync_folder_of(target);
  else
    unlink(draft);
  free(draft);
  free(resolved);
  errno = reason;
  return replaced;
}

char *scratch_file_holding(const void *bytes, size_t length) {
  const char *folder = getenv("TMPDIR");
  char *path = host_format("%s/riovm-XXXXXX.dmc", folder && *folder ? folder : "/tmp");
  int descriptor = mkstemps(path, (int)strlen(".dmc"));
  bool written = descriptor >= 0 && write_all(descriptor, bytes, length);
  if (descriptor >= 0) close_keeping_errno(descriptor);
  if (written) return path;
  complain("cannot write %s: %s", path, strerror(errno));
  if (descriptor >= 0) unlink(path);
  free(path);
  return NULL;
}

const char *file_problem(void) {
  _Static_assert(FILE_SIZE_LIMIT == 32 << 20, "the message names the limit");
  return errno == EFBIG ? "it is larger than the limit of 32 MiB" : strerror(errno);
}

char *path_beside(const char *neighbour, const char *path) {
  const char *slash = path[0] == '/' ? NULL : strrchr(neighbour, '/');
  return host_format("%.*s%s", slash ? (int)(slash + 1 - neighbour) : 0, neighbour, path);
}

bool same_file(const char *first, const char *second) {
  struct stat a, b;
  if (stat(first, &a) != 0 || stat(second, &b) != 0) return strcmp(first, second) == 0;
  return S_ISREG(a.st_mode) && a.st_dev == b.st_dev && a.st_ino == b.st_ino;
}

bool output_is_safe(const char *option, const char *path) {
  if (!path || (!ends_with(path, ".dmc") && !ends_with(path, ".scenario"))) return true;
  complain("--%s names a file to write, and %s is the name of a source file", option, path);
  return false;
}

FILE *output_open(const char *path) {
  FILE *stream = fopen(path, "w");
  if (!stream) complain("cannot write %s: %s", path, strerror(errno));
  return stream;
}

bool output_close(FILE *stream, const char *path) {
  bool sound = !ferror(stream);
  if (fclose(stream) == 0 && sound) return true;
  complain("cannot write %s: %s", path, strerror(errno));
  return false;
}

static int is_visible(const struct dirent *entry) { return entry->d_name[0] != '.'; }

static bool collect_folder(path_list *paths, const char *folder, const char *ending) {
  struct dirent **entries;
  int count = scandir(folder, &entries, is_visible, alphasort);
  if (count < 0) {
    complain("cannot read %s: %s", folder, strerror(errno));
    return false;
  }
  bool complete = true;
  for (int i = 0; i < count; i++) {
    char *path =
        host_format("%s%s%s", folder, ends_with(folder, "/") ? "" : "/", entries[i]->d_name);
    struct stat status;
    /* Links to folders are not followed, since they may lead in a circle. */
    if (lstat(path, &status) == 0 && S_ISDIR(status.st_mode))
      complete &= collect_folder(paths, path, ending);
    else if (ends_with(path, ending))
      *LIST_ADD(paths) = host_copy(path, strlen(path));
    free(path);
    free(entries[i]);
  }
  free(entries);
  return complete;
}

bool paths_collect(path_list *paths, const char *path, const char *ending) {
  struct stat status;
  if (stat(path, &status) == 0 && S_ISDIR(status.st_mode))
    return collect_folder(paths, path, ending);
  *LIST_ADD(paths) = host_copy(path, strlen(path));
  return true;
}

void paths_free(path_list *paths) {
  for (size_t i = 0; i < paths->count; i++) free(paths->items[i]);
  free(paths->items);
  *paths = (path_list){0};
}
