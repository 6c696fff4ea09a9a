#include "editor/disk.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_NAMES = 5000 };

bool read_from_disk(void *user, const char *path, text_buffer *bytes) {
  (void)user;
  return file_kind_of(path) == FILE_REGULAR &&
         file_stream(path, FILE_SIZE_LIMIT, text_append, bytes);
}

typedef struct walk {
  const char *folder;
  path_list *programs;
  path_list below; /* the folders of the next level */
  int names;
} walk;

static void look_at(void *user, const char *name) {
  walk *self = user;
  if (++self->names > MOST_NAMES || strcmp(name, "node_modules") == 0) return;
  char *path = host_format("%s%s%s", self->folder, ends_with(self->folder, "/") ? "" : "/", name);
  if (ends_with(name, ".dmc"))
    paths_add(self->programs, path);
  else if (file_kind_of(path) == FILE_FOLDER && !file_is_link(path))
    paths_add(&self->below, path);
  free(path);
}

void list_from_disk(const char *folder, int depth, path_list *programs) {
  walk self = {.programs = programs};
  paths_add(&self.below, folder);
  for (; depth >= 0; depth--) {
    path_list level = self.below;
    self.below = (path_list){0};
    for (size_t i = 0; i < level.count && self.names < MOST_NAMES; i++) {
      self.folder = level.items[i];
      folder_list(self.folder, look_at, &self);
    }
    paths_free(&level);
  }
  paths_free(&self.below);
}
