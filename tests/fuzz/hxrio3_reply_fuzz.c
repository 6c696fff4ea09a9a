#include <assert.h>

#include "io_backends/hxrio3/slice.h"

/* The first byte sets up the slice, and the rest is one input image after another. */
int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  if (size < 1) return 0;
  serial_slice slice = {.size = SLICE_LEAST + data[0] % (SLICE_MOST - SLICE_LEAST + 1U),
                        .stores = data[0] & 0x80};
  size_t sent = 0;
  for (size_t at = 1; at + slice.size <= size; at += slice.size) {
    slice_news news;
    if (!rio_slice_take(&slice, data + at, &news)) {
      rio_slice_align(&slice, data[at]);
      continue;
    }
    sent += news.sent;
    assert(sent <= size && news.received + news.received_length <= data + at + slice.size);
    rio_slice_ask(&slice, data[at], data + sent, size - sent, data[at + 2]);
  }
  return 0;
}
