#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "io_backends/galil/reply.h"

/* The input is tried as each kind of reply. As a name, its first line is the firmware. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  for (galil_shape shape = GALIL_PROMPT; shape <= GALIL_PROGRAM; shape++) {
    size_t start, end;
    rio_galil_frame((const char *)data, size, shape, &start, &end);
    assert(start <= end && end <= size);
  }

  static const char *const sizes[] = {",4,48", ",4,52", ",4,60", ",4,64", ",4,68"};
  for (size_t i = 0; i < 2 * sizeof sizes / sizeof *sizes; i++) {
    galil_record record;
    rio_galil_record(data, size, rio_galil_layout(i % 2 ? "RIO47162" : "RIO47300", sizes[i / 2]),
                     &record);
  }

  char *text = calloc(size + 1, 1), *rest = text;
  if (size) memcpy(text, data, size);
  const char *firmware = strsep(&rest, "\n");
  rio_model model;
  rio_galil_layout(firmware, rest ? rest : "");
  rio_galil_model(firmware, rest ? rest : "", &model);
  free(text);
  return 0;
}
