/* What the page has to choose from, and the text of a file that it opens. */
#include <stdlib.h>
#include <string.h>

#include "host/axes.h"
#include "host/file.h"
#include "repl/tutor/lesson.h"
#include "web/playground/engine/engine.h"

/* Frees the text, which may be NULL. */
static void set_text(json_t *object, const char *key, char *text) {
  json_object_set_new(object, key, json_text(text));
  free(text);
}

static json_t *describe_lesson(int number) {
  static const char *const parts[] = {"text", "task", "hint", "solution"};
  json_t *lesson = json_pack("{si}", "number", number);
  set_text(lesson, "title", lesson_title(number));
  set_text(lesson, "model", lesson_model(number));
  set_text(lesson, "given", lesson_given(number));
  for (size_t i = 0; i < COUNT_OF(parts); i++)
    set_text(lesson, parts[i], lesson_part(number, parts[i]));
  return lesson;
}

/* An `x` in a family's name stands for the number of axes. */
static json_t *describe_family(const char *family) {
  json_t *models = json_array();
  char *name = host_format("%s", family);
  char *axes = strchr(name, 'x');
  if (!axes) json_array_append_new(models, json_string(name));
  for (int count = 1; axes && count <= MOST_AXES; count++) {
    *axes = (char)('0' + count);
    json_array_append_new(models, json_string(name));
  }
  free(name);
  return json_pack("{ss so}", "name", family, "models", models);
}

json_t *answer_catalog(json_t *request) {
  (void)request;
  json_t *families = json_array();
  json_t *lessons = json_array();
  for (size_t i = 0; rio_model_at(i); i++)
    json_array_append_new(families, describe_family(rio_model_at(i)));
  for (int number = 1; number <= lesson_count(); number++)
    json_array_append_new(lessons, describe_lesson(number));
  return json_pack("{ss so so}", "version", rio_version(), "families", families, "lessons",
                   lessons);
}

json_t *answer_decode(json_t *request) {
  const char *path = json_text_at(request, "file");
  program_file file;
  if (!program_read(&file, path)) return refusal("cannot read %s: %s", path, file_problem());
  text_buffer text = {0};
  rio_source_decode(&file.source, text_append, &text);
  /* A download drops a closing Ctrl-Z. In an editor, text would soon be typed after it. */
  while (text.length > 0 && text.bytes[text.length - 1] == '\x1A') text_cut(&text, text.length - 1);
  json_t *answer = json_pack("{so}", "text", json_bytes(text_of(&text), text.length));
  text_free(&text);
  program_close(&file);
  return answer;
}
