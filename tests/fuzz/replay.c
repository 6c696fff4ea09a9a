/* Stands in for libFuzzer: gives a target each file in the folders that are named. */
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "host/file.h"
#include "host/report.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static bool replay(const char *path) {
  text_buffer file = {0};
  bool readable = file_read(path, &file);
  if (readable) {
    /* A block of the exact size, so that ASan sees a read past the end. */
    uint8_t *input = memcpy(host_alloc(file.length), text_of(&file), file.length);
    fprintf(stderr, "%s\n", path);
    LLVMFuzzerTestOneInput(input, file.length);
    free(input);
  } else {
    complain("cannot read %s: %s", path, file_problem());
  }
  text_free(&file);
  return readable;
}

int main(int count, char **arguments) {
  path_list paths = {0};
  bool sound = count > 1;
  for (int i = 1; sound && i < count; i++) sound = paths_collect(&paths, arguments[i], "");
  for (size_t i = 0; sound && i < paths.count; i++) sound = replay(paths.items[i]);
  paths_free(&paths);
  return !sound;
}
