/* The one way in which a file of the user's is written. A function that fails leaves the reason in
 * errno, for write_problem. */
#ifndef PLATFORM_WRITER_H
#define PLATFORM_WRITER_H

#include <stdbool.h>
#include <stdio.h>

/* In neither mode is a link, a pipe or a device ever replaced by a regular file. */
typedef enum write_mode {
  /* The file changes wholly or not at all, even if the process is killed or the disk fills. Only a
   * regular file can, so all else is refused, and so is one that is read-only. */
  WRITE_WHOLE,
  /* It is emptied, and then gets the bytes as they come. It may be a pipe or a device. */
  WRITE_STREAM
} write_mode;

typedef struct file_writer {
  FILE *stream;
  char *target, *draft; /* of a whole file */
} file_writer;

/* After a failure there is nothing to close. */
bool writer_open(file_writer *self, const char *path, write_mode mode);

/* Returns whether all was written. A whole file takes its new contents only here. */
bool writer_close(file_writer *self);

/* Does both, for a whole file. */
bool file_replace(const char *path, const void *bytes, size_t length);

/* Like strerror(errno), but it says when the file is not a regular one. */
const char *write_problem(void);

/* A draft has its file's name, and then this. */
#define DRAFT_ENDING ".riovm.tmp"

/* A process that is killed while it writes a whole file leaves a draft beside it. The next writer
 * removes that, and so does this. */
void remove_abandoned_draft(const char *path);

#endif
