#include "editor/protocol/uri.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "editor/language/source.h"

static bool has_drive(const char *path) {
  return isalpha((unsigned char)path[0]) && path[1] == ':';
}

static bool is_file_uri(const char *uri) {
  for (const char *scheme = "file:/"; *scheme; scheme++, uri++)
    if (tolower((unsigned char)*uri) != *scheme) return false;
  return true;
}

/* A `%` that begins no escape is taken as it is, and so is the escape of a NUL. */
static void append_decoded(text_buffer *path, const char *text) {
  while (*text) {
    char byte = '\0';
    if (text[0] == '%' && isxdigit((unsigned char)text[1]) && isxdigit((unsigned char)text[2]))
      byte = (char)strtol((char[]){text[1], text[2], '\0'}, NULL, 16);
    text_append(path, byte ? &byte : text, 1);
    text += byte ? 3 : 1;
  }
}

char *path_of_uri(const char *uri) {
  if (!is_file_uri(uri)) return path_tidied(uri);
  const char *rest = uri + strlen("file:");
  if (starts_with(rest, "//localhost/")) rest += strlen("//localhost");
  if (starts_with(rest, "///")) rest += strlen("//");
  text_buffer decoded = {0};
  append_decoded(&decoded, rest);
  const char *path = text_of(&decoded), *after_root = path + strspn(path, "/");
  char *tidy = path_tidied(has_drive(after_root) ? after_root : path);
  text_free(&decoded);
  return tidy;
}

char *uri_of_path(const char *path) {
  text_buffer uri = {0};
  text_printf(&uri, "%s",
              starts_with(path, "//") ? "file:"
              : *path == '/'          ? "file://"
                                      : "file:///");
  for (const char *at = path; *at; at++) {
    const unsigned char byte = (unsigned char)*at;
    const bool is_drive_colon = at == path + 1 && has_drive(path);
    if ((byte < 0x80 && isalnum(byte)) || strchr("/-._~", byte) || is_drive_colon)
      text_append(&uri, at, 1);
    else
      text_printf(&uri, "%%%02X", byte);
  }
  return uri.bytes;
}
