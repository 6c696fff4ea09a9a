#include "io_backends/riod24/reply.h"

#include <ctype.h>
#include <stdbool.h>
#include <string.h>

static bool read_hex(const char *digits, size_t length, uint32_t *value) {
  for (size_t i = 0; i < length; i++) {
    const int digit = toupper((unsigned char)digits[i]);
    if (!isxdigit(digit)) return false;
    *value = *value << 4 | (uint32_t)(digit <= '9' ? digit - '0' : digit - 'A' + 10);
  }
  return true;
}

static bool starts_with(const char *line, size_t length, const char *start) {
  return length >= strlen(start) && memcmp(line, start, strlen(start)) == 0;
}

pod_reply rio_riod24_decode(const char *line, size_t length, uint32_t *value) {
  *value = 0;
  for (size_t i = 0; i < length; i++)
    if (line[i] < ' ' || line[i] > '~') return POD_DAMAGED;
  if (length == 0) return POD_DONE;
  if (starts_with(line, length, "=Pod ")) return POD_GREETING;
  if (starts_with(line, length, "Error, ")) return POD_ERROR;
  if (length == 3 && strchr("YNyn", line[2]))
    return read_hex(line, 2, value) ? POD_SELECTED : POD_DAMAGED;
  if (length > 8 || !read_hex(line, length, value)) return POD_DAMAGED;
  if (length == 1) return POD_ERROR;
  if (length == 4) return POD_COUNT;
  /* The manual's list gives `I` six digits, and its examples eight. */
  *value &= 0xFFFFFF;
  return length == 6 || length == 8 ? POD_PINS : POD_DAMAGED;
}
