#include "scenario/report/junit.h"

#include <string.h>

#include "scenario/report/xml.h"

static void add_attribute(text_buffer *out, const char *name, const char *value) {
  text_printf(out, " %s=\"", name);
  xml_append(out, value, strcspn(value, "\n"));
  text_printf(out, "\"");
}

static void open_case(junit *self, const char *file, int line, const char *name, bool is_empty) {
  text_buffer *out = &self->cases;
  self->suite_tests++;
  text_printf(out, "    <testcase");
  add_attribute(out, "name", name);
  add_attribute(out, "classname", file);
  add_attribute(out, "file", file);
  text_printf(out, " line=\"%d\"%s>\n", line, is_empty ? "/" : "");
}

void junit_skip_case(junit *self, const char *file, int line, const char *name,
                     const char *reason) {
  open_case(self, file, line, name, false);
  text_printf(&self->cases, "      <skipped");
  add_attribute(&self->cases, "message", reason);
  text_printf(&self->cases, "/>\n    </testcase>\n");
}

void junit_add_case(junit *self, const char *file, int line, const char *name,
                    const char *failure) {
  text_buffer *out = &self->cases;
  open_case(self, file, line, name, !failure);
  if (!failure) return;
  self->suite_failures++;
  text_printf(out, "      <failure");
  add_attribute(out, "message", failure);
  text_printf(out, ">");
  xml_append(out, failure, strlen(failure));
  text_printf(out, "</failure>\n    </testcase>\n");
}

void junit_end_suite(junit *self, const char *file) {
  text_printf(&self->suites, "  <testsuite");
  add_attribute(&self->suites, "name", file);
  text_printf(&self->suites, " tests=\"%zu\" failures=\"%zu\" errors=\"0\">\n%s  </testsuite>\n",
              self->suite_tests, self->suite_failures, text_of(&self->cases));
  text_clear(&self->cases);
  self->tests += self->suite_tests;
  self->failures += self->suite_failures;
  self->suite_tests = self->suite_failures = 0;
}

void junit_write(const junit *self, FILE *stream) {
  fprintf(stream,
          "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
          "<testsuites tests=\"%zu\" failures=\"%zu\">\n%s</testsuites>\n",
          self->tests, self->failures, text_of(&self->suites));
}

void junit_free(junit *self) {
  text_free(&self->suites);
  text_free(&self->cases);
}
