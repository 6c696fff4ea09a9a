/* Makes, loads and runs many controllers: instances COUNT FILE. Prints the bytes that one holds. */
#include <riovm.h>
#include <stdio.h>
#include <stdlib.h>

static size_t run_all(rio_vm **all, size_t count, const rio_source *source) {
  for (size_t i = 0; i < count; i++)
    if (rio_new(NULL, &all[i]) != RIO_OK || rio_load(all[i], source) != RIO_OK ||
        rio_start(all[i], NULL, 0) != RIO_OK)
      return 0;
  for (int slice = 0; slice < 10; slice++)
    for (size_t i = 0; i < count; i++)
      if (rio_run_for(all[i], 10 * RIO_MILLISECOND) != RIO_OK) return 0;
  return rio_inspect(all[0])->memory;
}

int main(int argument_count, char **arguments) {
  static char text[1 << 16];
  size_t count = argument_count == 3 ? strtoul(arguments[1], NULL, 10) : 0;
  FILE *file = count > 0 ? fopen(arguments[2], "rb") : NULL;
  if (!file) return 2;
  rio_source source = RIO_SOURCE_INIT(arguments[2], text, fread(text, 1, sizeof text, file));
  fclose(file);
  rio_vm **all = calloc(count, sizeof *all);
  if (!all) return 1;
  size_t bytes = run_all(all, count, &source);
  for (size_t i = 0; i < count; i++) rio_free(all[i]);
  free(all);
  printf("%zu\n", bytes);
  return bytes == 0;
}
