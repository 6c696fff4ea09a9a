#include "host/loader.h"

#include <dlfcn.h>
#include <string.h>

/* The first name is the usual one, so its failure is the one worth telling. */
static void *open_first(const char *const *files, text_buffer *problem) {
  size_t before = problem->length;
  for (const char *const *file = files; *file; file++) {
    void *library = dlopen(*file, RTLD_LAZY | RTLD_LOCAL);
    if (library) {
      text_cut(problem, before);
      return library;
    }
    if (file == files) text_printf(problem, "%s", dlerror());
  }
  return NULL;
}

bool load_library(const char *const *files, const loader_row *rows, text_buffer *problem) {
  void *library = open_first(files, problem);
  for (const loader_row *row = rows; library && row->name; row++) {
    void *function = dlsym(library, row->name);
    if (!function) {
      text_printf(problem, "%s has no function %s", files[0], row->name);
      return false;
    }
    memcpy(row->pointer, &function, sizeof function);
  }
  return library;
}
