#include "host/file.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "host/report.h"

bool file_read(const char *path, text_buffer *contents) {
  text_clear(contents);
  return file_stream(strcmp(path, "-") == 0 ? NULL : path, FILE_SIZE_LIMIT, text_append, contents);
}

char *scratch_file_holding(const void *bytes, size_t length) {
  char *path = scratch_file_new(bytes, length);
  if (!path) complain("cannot write a file in %s: %s", scratch_folder(), errno_text(errno));
  return path;
}

const char *file_problem(void) {
  _Static_assert(FILE_SIZE_LIMIT == 32 << 20, "the message names the limit");
  return errno == EFBIG ? "it is larger than the limit of 32 MiB" : errno_text(errno);
}

char *path_beside(const char *neighbour, const char *path) {
  const size_t length = path_is_absolute(path) ? 0 : path_folder_length(neighbour);
  return host_format("%.*s%s", (int)length, neighbour, path);
}

bool output_is_safe(const char *option, const char *path) {
  if (!path || (!ends_with(path, ".dmc") && !ends_with(path, ".scenario"))) return true;
  complain("--%s names a file to write, and %s is the name of a source file", option, path);
  return false;
}

FILE *output_open(const char *path) {
  file_writer writer;
  if (writer_open(&writer, path, WRITE_STREAM)) return writer.stream;
  complain("cannot write %s: %s", path, write_problem());
  return NULL;
}

bool output_close(FILE *stream, const char *path) {
  if (writer_close(&(file_writer){.stream = stream})) return true;
  complain("cannot write %s: %s", path, write_problem());
  return false;
}

void paths_add(void *paths, const char *path) {
  path_list *list = paths;
  *LIST_ADD(list) = host_copy(path, strlen(path));
}

static bool collect_folder(path_list *paths, const char *folder, const char *ending) {
  path_list names = {0};
  bool complete = folder_list(folder, paths_add, &names);
  if (!complete) complain("cannot read %s: %s", folder, errno_text(errno));
  for (size_t i = 0; i < names.count; i++) {
    char *path = host_format("%s%s%s", folder, separator_after(folder), names.items[i]);
    /* Links to folders are not followed, since they may lead in a circle. */
    if (file_kind_of(path) == FILE_FOLDER && !file_is_link(path))
      complete &= collect_folder(paths, path, ending);
    else if (ends_with(path, ending))
      paths_add(paths, path);
    free(path);
  }
  paths_free(&names);
  return complete;
}

bool paths_collect(path_list *paths, const char *path, const char *ending) {
  if (file_kind_of(path) == FILE_FOLDER) return collect_folder(paths, path, ending);
  paths_add(paths, path);
  return true;
}

void paths_free(path_list *paths) {
  for (size_t i = 0; i < paths->count; i++) free(paths->items[i]);
  free(paths->items);
  *paths = (path_list){0};
}
