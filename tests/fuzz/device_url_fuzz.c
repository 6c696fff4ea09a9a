#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "io_backends/url.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  char *text = calloc(size + 1, 1), error[MESSAGE_SIZE];
  if (size) memcpy(text, data, size);
  url parsed;
  const bool sound = rio_url_parse(&parsed, text, error);
  assert(sound == (*error == 0));
  free(text);
  return 0;
}
