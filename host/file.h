/* Whole files, in and out. Functions that return false leave the reason in errno. */
#ifndef HOST_FILE_H
#define HOST_FILE_H

#include <stdio.h>

#include "host/text.h"
#include "platform/file.h"
#include "platform/writer.h"

enum { FILE_SIZE_LIMIT = 32 * 1024 * 1024 };

/* Replaces `contents` with the file, or with standard input if the path is `-`. A file past
 * FILE_SIZE_LIMIT is refused with EFBIG. */
bool file_read(const char *path, text_buffer *contents);

/* Writes a new .dmc file that only the user can read, in the folder for temporary files, and gives
 * its path for the caller to free. Complains and gives NULL if it fails. */
char *scratch_file_holding(const void *bytes, size_t length);

/* Like strerror(errno), but it names the size limit. */
const char *file_problem(void);

/* Makes `path` relative to the folder that holds `neighbour`. The caller frees the result. */
char *path_beside(const char *neighbour, const char *path);

/* Complains if an option would write over a program or a scenario, as `--junit *.scenario` would.
 * The path may be NULL. */
bool output_is_safe(const char *option, const char *path);

/* Open and close a WRITE_STREAM that the user asked for. Both complain if they fail. */
FILE *output_open(const char *path);
bool output_close(FILE *stream, const char *path);

typedef LIST_OF(char *) path_list;

/* Adds a copy. This is a name_fn, whose user is a path_list. */
void paths_add(void *paths, const char *path);

/* Adds the path, or if it is a folder, the files in and below it that have this ending in any
 * letter case, in name order and without hidden ones. Complains if it fails. */
bool paths_collect(path_list *paths, const char *path, const char *ending);
void paths_free(path_list *paths);

#endif
