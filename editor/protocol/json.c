#include "editor/protocol/json.h"

#include <limits.h>
#include <string.h>

json_t *json_bytes(const char *bytes, size_t length) {
  json_t *string = json_stringn(bytes, length);
  if (string) return string;
  text_buffer decoded = {0};
  rio_source_decode(&(rio_source)RIO_SOURCE_INIT(NULL, bytes, length), text_append, &decoded);
  string = json_stringn(text_of(&decoded), decoded.length);
  text_free(&decoded);
  return string;
}

json_t *json_text(const char *text) { return text ? json_bytes(text, strlen(text)) : json_null(); }

json_t *json_at(const json_t *object, const char *path) {
  for (;;) {
    char key[64];
    const size_t length = strcspn(path, ".");
    snprintf(key, sizeof key, "%.*s", (int)length, path);
    json_t *member = json_object_get(object, key);
    if (path[length] == '\0') return member;
    object = member;
    path += length + 1;
  }
}

const char *json_text_at(const json_t *object, const char *path) {
  const json_t *member = json_at(object, path);
  const char *text = json_string_value(member);
  return text && *text && strlen(text) == json_string_length(member) ? text : NULL;
}

int json_int_at(const json_t *object, const char *path, int absent) {
  const json_t *member = json_at(object, path);
  if (!json_is_number(member)) return absent;
  const double value = json_number_value(member);
  if (value >= INT_MAX) return INT_MAX - 1;
  return value <= INT_MIN ? INT_MIN + 1 : (int)value;
}

bool json_flag_at(const json_t *object, const char *path, bool absent) {
  const json_t *member = json_at(object, path);
  return json_is_boolean(member) ? json_is_true(member) : absent;
}

bool json_lists(const json_t *array, const char *text) {
  for (size_t i = 0; i < json_array_size(array); i++) {
    const char *each = json_string_value(json_array_get(array, i));
    if (each && strcmp(each, text) == 0) return true;
  }
  return false;
}

static json_t *share(int used, int limit) {
  return json_pack("{si si}", "used", used, "limit", limit);
}

json_t *usage_as_json(const rio_usage *usage, const rio_model *model) {
  json_t *object = json_object();
  json_object_set_new(object, "lines", share(usage->lines, model->lines));
  json_object_set_new(object, "width", share(usage->width, model->width));
  json_object_set_new(object, "labels", share(usage->labels, model->labels));
  json_object_set_new(object, "variables", share(usage->variables, model->variables));
  json_object_set_new(object, "arrays", share(usage->arrays, model->arrays));
  json_object_set_new(object, "elements", share(usage->elements, model->elements));
  json_object_set_new(object, "compression", json_integer(usage->compression));
  return object;
}
