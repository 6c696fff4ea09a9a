#include "scenario/report/xml.h"

#include <string.h>
#include <utf8proc.h>

static bool is_allowed(utf8proc_int32_t character) {
  const bool is_c1_control = character >= 0x7F && character <= 0x9F;
  return character == '\n' || character == '\t' ||
         (character >= ' ' && !is_c1_control && character != 0xFFFE && character != 0xFFFF);
}

void xml_append(text_buffer *out, const char *bytes, size_t length) {
  for (size_t at = 0; at < length;) {
    utf8proc_int32_t character;
    utf8proc_ssize_t size = utf8proc_iterate((const utf8proc_uint8_t *)bytes + at,
                                             (utf8proc_ssize_t)(length - at), &character);
    if (size <= 0 || !is_allowed(character)) {
      text_printf(out, "\\x%02X", (unsigned char)bytes[at++]);
    } else if (strchr("<>&\"", bytes[at])) {
      text_printf(out, "&#%d;", bytes[at++]);
    } else {
      text_append(out, bytes + at, (size_t)size);
      at += (size_t)size;
    }
  }
}
