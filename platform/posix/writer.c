/* A whole file is written as a draft, which is then renamed. Its writer holds a lock on the draft
 * throughout, so one that nobody has locked is abandoned. */
#include "platform/writer.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "platform/file.h"

enum { NOT_REGULAR = ESPIPE, MOST_TRIES = 100 };

/* NULL if memory has run out. */
static char *joined(const char *start, size_t length, const char *ending) {
  char *path;
  return asprintf(&path, "%.*s%s", (int)length, start, ending) < 0 ? NULL : path;
}

static bool fail(int reason) {
  errno = reason;
  return false;
}

/* Where the bytes belong, so that a symbolic link stays one. A link that leads nowhere is given an
 * empty file to lead to. */
static char *target_of(const char *path) {
  if (file_is_link(path) && file_kind_of(path) == FILE_ABSENT) {
    const int descriptor = open(path, O_WRONLY | O_CREAT | O_NONBLOCK | O_CLOEXEC, 0666);
    if (descriptor < 0) return NULL;
    close(descriptor);
  }
  char *resolved = path_resolve(path);
  return resolved ? resolved : strdup(path);
}

/* Takes the lock, and says whether the path still leads to the open file. A file system that has no
 * locks does without. */
static bool claim(int descriptor, const char *draft, bool waits) {
  const bool is_locked = flock(descriptor, waits ? LOCK_EX : LOCK_EX | LOCK_NB) == 0;
  if (!is_locked && (errno == EWOULDBLOCK || errno == EINTR)) return false;
  struct stat held, named;
  return fstat(descriptor, &held) == 0 && lstat(draft, &named) == 0 && S_ISREG(held.st_mode) &&
         held.st_dev == named.st_dev && held.st_ino == named.st_ino;
}

static void remove_draft(const char *draft, bool waits) {
  const int descriptor = open(draft, O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC);
  if (descriptor < 0) return;
  if (claim(descriptor, draft, waits)) unlink(draft);
  close(descriptor);
}

void remove_abandoned_draft(const char *path) {
  char *resolved = path_resolve(path);
  const char *target = resolved ? resolved : path;
  char *draft = joined(target, strlen(target), DRAFT_ENDING);
  if (draft) remove_draft(draft, false);
  free(draft);
  free(resolved);
}

/* Gives a new and locked draft, or -1. It waits for another process that writes the same file. */
static int create_draft(const char *draft) {
  for (int i = 0; i < MOST_TRIES; i++) {
    const int descriptor = open(draft, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (descriptor < 0 && errno != EEXIST) return -1;
    if (descriptor >= 0 && claim(descriptor, draft, true)) return descriptor;
    if (descriptor >= 0) close(descriptor);
    remove_draft(draft, true);
  }
  errno = EBUSY;
  return -1;
}

static bool open_draft(file_writer *self, const char *path) {
  const file_kind kind = file_kind_of(path);
  if (kind == FILE_FOLDER) return fail(EISDIR);
  if (kind == FILE_SPECIAL) return fail(NOT_REGULAR);
  if (kind == FILE_REGULAR && access(path, W_OK) != 0) return false;
  self->target = target_of(path);
  if (!self->target) return false;
  self->draft = joined(self->target, strlen(self->target), DRAFT_ENDING);
  const int descriptor = self->draft ? create_draft(self->draft) : -1;
  if (descriptor < 0) return false;
  struct stat old;
  if (stat(self->target, &old) == 0) fchmod(descriptor, old.st_mode & 0777);
  self->stream = fdopen(descriptor, "wb");
  if (self->stream) return true;
  unlink(self->draft);
  close(descriptor);
  return fail(ENOMEM);
}

/* Frees the paths, and gives the result with errno as it was. */
static bool release(file_writer *self, bool result) {
  const int reason = errno;
  free(self->target);
  free(self->draft);
  *self = (file_writer){0};
  errno = reason;
  return result;
}

bool writer_open(file_writer *self, const char *path, write_mode mode) {
  *self = (file_writer){0};
  if (mode == WRITE_WHOLE) return open_draft(self, path) || release(self, false);
  self->stream = fopen(path, "wbe");
  return self->stream;
}

/* A rename outlasts a power cut only once its folder is on the disk. */
static void sync_folder_of(const char *path) {
  char *folder = joined(path, path_folder_length(path), ".");
  int descriptor = folder ? open(folder, O_RDONLY | O_CLOEXEC) : -1;
  free(folder);
  if (descriptor < 0) return;
  fsync(descriptor);
  close(descriptor);
}

/* The draft is renamed or removed while it is still locked. */
static bool commit(const file_writer *self, bool is_sound) {
  if (is_sound && fsync(fileno(self->stream)) == 0 && rename(self->draft, self->target) == 0) {
    sync_folder_of(self->target);
    return true;
  }
  const int reason = errno;
  unlink(self->draft);
  return fail(reason);
}

bool writer_close(file_writer *self) {
  bool is_sound = fflush(self->stream) == 0 && !ferror(self->stream);
  if (self->draft) is_sound = commit(self, is_sound);
  const int reason = errno;
  const bool is_closed = fclose(self->stream) == 0;
  return release(self, is_sound ? is_closed : fail(reason));
}

const char *write_problem(void) {
  return errno == NOT_REGULAR ? "it is not a regular file" : strerror(errno);
}
