/* Plays scenarios that are written in a test. */
#ifndef TESTS_SCENARIO_PLAY_H
#define TESTS_SCENARIO_PLAY_H

#include <criterion/criterion.h>
#include <string.h>

#include "scenario/trial.h"

/* The report of the first case that fails, or of a mistake in the scenario. */
static inline text_buffer play(const char *text, trial_options options) {
  text_buffer report = {0};
  scenario_script *script = script_parse("s", text, strlen(text), &report);
  for (size_t i = 0; script && i < script->cases.count && report.length == 0; i++)
    trial_run(script, &script->cases.items[i], &options, &report);
  script_free(script);
  return report;
}

static inline void passes(const char *text) {
  text_buffer report = play(text, (trial_options){0});
  cr_expect_eq(report.length, 0, "%s\n%s", text, text_of(&report));
  text_free(&report);
}

static inline void fails(const char *text, const char *words) {
  text_buffer report = play(text, (trial_options){0});
  cr_expect(strstr(text_of(&report), words), "%s\nwanted: %s\n%s", text, words, text_of(&report));
  text_free(&report);
}

#define PROGRAM(lines) "program <<\n" lines "\n>>\n"

/* The scenario is refused when it is read. */
static inline void is_refused(const char *text, const char *words) {
  text_buffer report = {0};
  scenario_script *script = script_parse("s", text, strlen(text), &report);
  cr_expect(!script && strstr(text_of(&report), words), "%s\nwanted: %s\n%s", text, words,
            text_of(&report));
  script_free(script);
  text_free(&report);
}

#define FINE "model RIO-47142-16BIT\n"

#endif
