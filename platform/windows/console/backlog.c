/* Writes that must not wait. Windows cannot say whether a pipe has space, and a console stands
 * still while text in it is selected. So each stream has a backlog, which a thread writes out. */
#include "platform/terminal.h"
#include "platform/windows/inside.h"

#include <assert.h>
#include <uv.h>

enum { BACKLOG_SIZE = 65536, PIECE_SIZE = 4096 };

/* At the end, what nobody takes within this is left out. */
#define LAST_WAIT_NANOSECONDS UINT64_C(500000000)

typedef struct backlog {
  HANDLE stream; /* NULL until it is first used */
  uv_mutex_t lock;
  uv_cond_t has_changed;
  char bytes[BACKLOG_SIZE];
  size_t length;
} backlog;

static backlog backlogs[STANDARD_ERROR + 1];

/* The front of the backlog is only read meanwhile, since others add at its end. */
static void write_out(void *user) {
  backlog *self = user;
  uv_mutex_lock(&self->lock);
  for (;;) {
    while (self->length == 0) uv_cond_wait(&self->has_changed, &self->lock);
    const size_t length = self->length < PIECE_SIZE ? self->length : PIECE_SIZE;
    uv_mutex_unlock(&self->lock);
    WriteFile(self->stream, self->bytes, (DWORD)length, &(DWORD){0}, NULL);
    uv_mutex_lock(&self->lock);
    self->length -= length;
    memmove(self->bytes, self->bytes + length, self->length);
    uv_cond_broadcast(&self->has_changed);
  }
}

static void finish_backlogs(void) {
  for (backlog *self = backlogs; self <= &backlogs[STANDARD_ERROR]; self++) {
    if (!self->stream) continue;
    uv_mutex_lock(&self->lock);
    while (self->length > 0 &&
           uv_cond_timedwait(&self->has_changed, &self->lock, LAST_WAIT_NANOSECONDS) == 0)
      continue;
    uv_mutex_unlock(&self->lock);
  }
}

/* NULL if the system gives no thread. */
static backlog *backlog_of(int descriptor) {
  assert(descriptor == STANDARD_OUTPUT || descriptor == STANDARD_ERROR);
  backlog *self = &backlogs[descriptor];
  if (self->stream) return self;
  if (uv_mutex_init(&self->lock) != 0 || uv_cond_init(&self->has_changed) != 0) return NULL;
  uv_thread_t thread;
  if (uv_thread_create(&thread, write_out, self) != 0) return NULL;
  self->stream = handle_of_descriptor(descriptor);
  atexit(finish_backlogs);
  return self;
}

/* It must have space for a line or two, or a reader that is slow would get only scraps. */
bool output_has_space(int descriptor) {
  backlog *self = backlog_of(descriptor);
  if (!self) return false;
  uv_mutex_lock(&self->lock);
  const bool has_space = self->length + PIECE_SIZE <= BACKLOG_SIZE;
  uv_mutex_unlock(&self->lock);
  return has_space;
}

/* A file on a disk always has space, and so loses nothing. */
size_t write_what_fits(int descriptor, const char *bytes, size_t length) {
  HANDLE stream = handle_of_descriptor(descriptor);
  if (GetFileType(stream) == FILE_TYPE_DISK) {
    DWORD written = 0;
    WriteFile(stream, bytes, (DWORD)length, &written, NULL);
    return length - written;
  }
  backlog *self = backlog_of(descriptor);
  if (!self || !output_has_space(descriptor)) return length;
  uv_mutex_lock(&self->lock);
  const size_t space = BACKLOG_SIZE - self->length, taken = length < space ? length : space;
  memcpy(self->bytes + self->length, bytes, taken);
  self->length += taken;
  uv_cond_broadcast(&self->has_changed);
  uv_mutex_unlock(&self->lock);
  return length - taken;
}
