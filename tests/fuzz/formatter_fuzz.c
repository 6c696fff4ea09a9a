/* The input is formatted, which must keep every promise of `riovm fmt`. */
#include <stdio.h>

#include "tests/editor/format_promises.h"
#include "tests/fuzz/target.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  const rio_config config = take_config(&data, &size, NULL);
  text_buffer text = {0};
  text_append(&text, (const char *)data, size);
  const char *broken = broken_promise(&text, config.model);
  if (broken) fprintf(stderr, "not so: %s\n", broken);
  assert(!broken);
  text_free(&text);
  return 0;
}
