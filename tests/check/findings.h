/* Checks a program held in a string, and compares what is found with what should be. */
#ifndef TESTS_CHECK_FINDINGS_H
#define TESTS_CHECK_FINDINGS_H

#include <criterion/criterion.h>
#include <stdio.h>
#include <string.h>

#include "check/check.h"
#include "core/compiler.h"

typedef struct findings {
  rio_status status;
  rio_usage usage;
  char brief[1024]; /* "rule@LINE" for each, then "/CODE" if it has one */
  char full[4096];  /* as the command prints them */
} findings;

static inline void add_to_full(void *user, const char *bytes, size_t length) {
  findings *found = user;
  size_t used = strlen(found->full);
  snprintf(found->full + used, sizeof found->full - used, "%.*s", (int)length, bytes);
}

static inline void add_finding(void *user, const rio_diagnostic *diagnostic) {
  findings *found = user;
  size_t used = strlen(found->brief);
  snprintf(found->brief + used, sizeof found->brief - used,
           diagnostic->code ? "%s%s@%d/%d" : "%s%s@%d", used ? " " : "", diagnostic->rule,
           diagnostic->place.line, diagnostic->code);
  rio_diagnostic_write(diagnostic, false, add_to_full, found);
}

/* `definitions` is as for a rio_check_job. */
static inline findings check_with(const char *model, const char *const *definitions,
                                  const char *program) {
  findings found = {0};
  rio_heap heap = {0};
  rio_language language;
  rio_source source = RIO_SOURCE_INIT("a.dmc", program, strlen(program));
  cr_assert(rioC_language_init(&language, model));
  rio_check_job job = {&heap, &language, add_finding, &found, definitions, false};
  found.status = rioA_check_program(&job, &source, &found.usage);
  cr_assert_eq(heap.used, 0);
  return found;
}

static inline findings check_on(const char *model, const char *program) {
  return check_with(model, NULL, program);
}

typedef struct sample {
  const char *program, *brief;
  const char *words; /* that the full text must hold, or NULL */
} sample;

static inline void expect_samples(const char *model, const sample *samples, size_t count) {
  for (const sample *s = samples; s < samples + count; s++) {
    findings found = check_on(model, s->program);
    cr_expect_str_eq(found.brief, s->brief, "<%s> gave <%s>\n%s", s->program, found.brief,
                     found.full);
    if (s->words) cr_expect(strstr(found.full, s->words), "<%s> gave\n%s", s->program, found.full);
  }
}

#define EXPECT_ON(model, ...)                                                                      \
  do {                                                                                             \
    static const sample samples[] = {__VA_ARGS__};                                                 \
    expect_samples(model, samples, RIO_COUNT(samples));                                            \
  } while (0)
#define EXPECT(...) EXPECT_ON("RIO-47142", __VA_ARGS__)

/* A long program: `start`, then `format` with each number from 0 and the one after, then `end`. */
static inline const char *repeated(const char *start, const char *format, int count,
                                   const char *end) {
  static char text[1 << 20];
  int length = sprintf(text, "%s", start);
  for (int i = 0; i < count; i++) length += sprintf(text + length, format, i, i + 1);
  sprintf(text + length, "%s", end);
  return text;
}

#endif
