#include <assert.h>

#include "io_backends/riod24/reply.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  uint32_t value;
  const pod_reply reply = rio_riod24_decode((const char *)data, size, &value);
  assert(reply != POD_PINS || value <= 0xFFFFFF);
  assert(reply != POD_COUNT || value <= 0xFFFF);
  return 0;
}
