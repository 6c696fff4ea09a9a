#include "platform/loader.h"

#include <dlfcn.h>
#include <stdio.h>
#include <string.h>

static char problem[512];

/* The first name is the usual one, so its failure is the one worth telling. */
static void *open_first(const char *const *files) {
  for (const char *const *file = files; *file; file++) {
    void *library = dlopen(*file, RTLD_LAZY | RTLD_LOCAL);
    if (library) return library;
    if (file == files) snprintf(problem, sizeof problem, "%s", dlerror());
  }
  return NULL;
}

const char *load_library(const char *const *files, const loader_row *rows) {
  void *library = open_first(files);
  if (!library) return problem;
  for (const loader_row *row = rows; row->name; row++) {
    void *function = dlsym(library, row->name);
    if (!function) {
      snprintf(problem, sizeof problem, "%s has no function %s", files[0], row->name);
      return problem;
    }
    memcpy(row->pointer, &function, sizeof function);
  }
  return NULL;
}
