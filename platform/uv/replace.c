#include "platform/writer.h"

bool file_replace(const char *path, const void *bytes, size_t length) {
  file_writer writer;
  if (!writer_open(&writer, path, WRITE_WHOLE)) return false;
  if (length > 0) fwrite(bytes, 1, length, writer.stream);
  return writer_close(&writer);
}
