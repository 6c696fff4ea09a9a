/* How a system spells paths. Nothing here looks at the disk. */
#ifndef PLATFORM_PATH_H
#define PLATFORM_PATH_H

#include <stdbool.h>
#include <string.h>

#ifndef _WIN32

static inline bool is_separator(char character) { return character == '/'; }

/* Like strcmp, but two spellings that the system takes for one name are equal. */
static inline int path_compare(const char *first, const char *second) {
  return strcmp(first, second);
}

/* What goes between a folder and a name in it, which is nothing if the folder ends with that. */
static inline const char *separator_after(const char *folder) {
  return *folder && folder[strlen(folder) - 1] == '/' ? "" : "/";
}

/* The length of what `..` cannot climb out of: `/`, or on Windows a drive or a server's share. */
static inline size_t path_root_length(const char *path) { return path[0] == '/'; }

/* Gives a path the separators that the system's own programs write. */
static inline void path_make_native(char *path) { (void)path; }

#else

static inline bool is_separator(char character) { return character == '/' || character == '\\'; }
int path_compare(const char *first, const char *second);
const char *separator_after(const char *folder);
size_t path_root_length(const char *path);
void path_make_native(char *path);

#endif

#endif
