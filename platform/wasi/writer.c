/* Only the page can save a file, so here every write fails. */
#include "platform/writer.h"

#include <errno.h>
#include <string.h>

#include "platform/process.h"

bool file_replace(const char *path, const void *bytes, size_t length) {
  (void)path, (void)bytes, (void)length;
  errno = EROFS;
  return false;
}

const char *write_problem(void) { return strerror(errno); }

void file_remove(const char *path) { (void)path; }
