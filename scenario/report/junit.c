#include "scenario/report/junit.h"

#include <string.h>

#include "scenario/report/xml.h"

static void add_attribute(text_buffer *out, const char *name, const char *value) {
  text_printf(out, " %s=\"", name);
  xml_append(out, value, strcspn(value, "\n"));
  text_printf(out, "\"");
}

static void open_case(junit *self, const junit_case *added, bool is_empty) {
  text_buffer *out = &self->cases;
  const double seconds = (double)added->time / (double)RIO_SECOND;
  self->in_suite.tests++;
  self->in_suite.seconds += seconds;
  text_printf(out, "    <testcase");
  add_attribute(out, "name", added->name);
  add_attribute(out, "classname", added->file);
  add_attribute(out, "file", added->file);
  text_printf(out, " line=\"%d\" time=\"%.3f\"%s>\n", added->line, seconds, is_empty ? "/" : "");
}

void junit_skip_case(junit *self, const junit_case *added, const char *reason) {
  open_case(self, added, false);
  self->in_suite.skipped++;
  text_printf(&self->cases, "      <skipped");
  add_attribute(&self->cases, "message", reason);
  text_printf(&self->cases, "/>\n    </testcase>\n");
}

void junit_add_case(junit *self, const junit_case *added, const char *failure) {
  text_buffer *out = &self->cases;
  open_case(self, added, !failure);
  if (!failure) return;
  self->in_suite.failures++;
  text_printf(out, "      <failure");
  add_attribute(out, "message", failure);
  text_printf(out, ">");
  xml_append(out, failure, strlen(failure));
  text_printf(out, "</failure>\n    </testcase>\n");
}

static void add_totals(text_buffer *out, const junit_totals *totals) {
  text_printf(out, " tests=\"%zu\" failures=\"%zu\" errors=\"0\" skipped=\"%zu\" time=\"%.3f\">\n",
              totals->tests, totals->failures, totals->skipped, totals->seconds);
}

void junit_end_suite(junit *self, const char *file) {
  text_printf(&self->suites, "  <testsuite");
  add_attribute(&self->suites, "name", file);
  add_totals(&self->suites, &self->in_suite);
  text_printf(&self->suites, "%s  </testsuite>\n", text_of(&self->cases));
  text_clear(&self->cases);
  self->all.tests += self->in_suite.tests;
  self->all.failures += self->in_suite.failures;
  self->all.skipped += self->in_suite.skipped;
  self->all.seconds += self->in_suite.seconds;
  self->in_suite = (junit_totals){0};
}

void junit_write(const junit *self, FILE *stream) {
  text_buffer totals = {0};
  add_totals(&totals, &self->all);
  fprintf(stream, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites%s%s</testsuites>\n",
          text_of(&totals), text_of(&self->suites));
  text_free(&totals);
}

void junit_free(junit *self) {
  text_free(&self->suites);
  text_free(&self->cases);
}
