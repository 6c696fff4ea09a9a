/* Files and folders; writer.h writes them. A function that fails leaves the reason in errno, and
 * the caller frees each path that is returned. */
#ifndef PLATFORM_FILE_H
#define PLATFORM_FILE_H

#include <riovm.h>

#include "platform/path.h"

/* Gives `write` all of a file, or of standard input if the path is NULL. It fails with EFBIG once
 * more than `limit` bytes have come. */
bool file_stream(const char *path, size_t limit, rio_writer *write, void *user);

/* The folder for temporary files. */
const char *scratch_folder(void);

/* Writes a new .dmc file there that only the user can read, and gives its path, or NULL. */
char *scratch_file_new(const void *bytes, size_t length);

typedef enum file_kind {
  FILE_ABSENT, /* or out of reach */
  FILE_REGULAR,
  FILE_FOLDER,
  FILE_SPECIAL /* a device, a pipe or a socket */
} file_kind;

/* Of what the path leads to, through any links. */
file_kind file_kind_of(const char *path);

bool file_is_link(const char *path);
bool file_is_readable(const char *path);

/* Whether both lead to one regular file. Where either is absent, the paths are compared. */
bool same_file(const char *first, const char *second);

/* The name lasts until the call returns. */
typedef void name_fn(void *user, const char *name);

/* Tells the names in a folder, in order and without the hidden ones. */
bool folder_list(const char *folder, name_fn *tell, void *user);

/* Tells each path that begins with `start`, as a shell would complete it: a leading ~ is read, and
 * a folder ends with a separator. */
void paths_beginning_with(const char *start, name_fn *tell, void *user);

/* The absolute path of a file that exists, through any links, or NULL. Its separators are `/`. */
char *path_resolve(const char *path);

bool path_is_absolute(const char *path);

/* The length of all but the last name, with its separator. It is 0 for a bare name. */
size_t path_folder_length(const char *path);

/* NULL if the user has none. */
const char *home_folder(void);

/* The path of a file that riovm keeps between runs, whose folder is made if need be, or NULL. */
char *state_path(const char *name);

#endif
