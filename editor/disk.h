/* The user's files, for the parts of editor/ that otherwise work on text in memory. */
#ifndef EDITOR_DISK_H
#define EDITOR_DISK_H

#include "host/file.h"
#include "host/program.h"

/* It reads only regular files, since a pipe or standard input could keep it waiting for ever. */
file_reader read_from_disk;

/* The `list` of a workspace_disk. A folder may be the user's whole home, so it gives up after a few
 * thousand names, and goes to the nearest folders first. */
void list_from_disk(const char *folder, int depth, path_list *programs);

#endif
