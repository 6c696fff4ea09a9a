#include "repl/tutor/lesson.h"

#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>

static bool passes(int number, const char *text, text_buffer *verdict) {
  program_file program;
  program_from_text(&program, "answer", text, strlen(text));
  bool passed = lesson_judge(number, &program, verdict);
  program_close(&program);
  return passed;
}

Test(lesson, each_solution_passes_and_each_wrong_answer_fails) {
  cr_assert_geq(lesson_count(), 16);
  for (int number = 1; number <= lesson_count(); number++) {
    char *solution = lesson_part(number, "solution"), *wrong = lesson_part(number, "wrong");
    text_buffer verdict = {0};
    cr_expect(passes(number, solution, &verdict), "lesson %d: %s", number, text_of(&verdict));
    cr_expect(!passes(number, wrong, &verdict), "lesson %d", number);
    cr_expect(starts_with(text_of(&verdict), "Not yet."), "lesson %d: %s", number,
              text_of(&verdict));
    cr_expect(!passes(number, "#idle;JP #idle", &verdict), "lesson %d", number);
    text_free(&verdict);
    free(solution);
    free(wrong);
  }
}

/* The scenario of a lesson goes by the name `test` too. */
Test(lesson, a_verdict_quotes_the_step_and_keeps_the_programs_own_findings_whole) {
  static const char text[] = "#AUTO\nMG \"a [scenario]\";SB 99\n";
  program_file program;
  text_buffer verdict = {0};
  program_from_text(&program, "test", text, strlen(text));
  cr_expect(!lesson_judge(1, &program, &verdict));
  cr_expect(strstr(text_of(&verdict), "\ntest:2:"), "%s", text_of(&verdict));
  cr_expect(!strstr(text_of(&verdict), "note:"), "%s", text_of(&verdict));
  program_close(&program);

  text_clear(&verdict);
  cr_expect(!passes(1, "#AUTO;EN", &verdict));
  cr_expect(strstr(text_of(&verdict), "\n  `expect "), "%s", text_of(&verdict));
  cr_expect(!strstr(text_of(&verdict), "[scenario]"), "%s", text_of(&verdict));
  text_free(&verdict);
}

static void count_finding(void *user, const rio_diagnostic *finding) {
  /* The test sets some of the variables. */
  *(int *)user += strcmp(finding->rule, "unset-variable") != 0;
}

Test(lesson, the_checker_finds_no_fault_in_a_solution) {
  for (int number = 1; number <= lesson_count(); number++) {
    rio_config config = RIO_CONFIG_INIT;
    char *model = lesson_model(number);
    config.model = model;
    rio_vm *vm;
    cr_assert_eq(rio_new(&config, &vm), RIO_OK);
    char *solution = lesson_part(number, "solution");
    int findings = 0;
    rio_check(vm, &(rio_source)RIO_SOURCE_INIT("answer", solution, strlen(solution)), count_finding,
              &findings, NULL);
    cr_expect_eq(findings, 0, "lesson %d", number);
    free(solution);
    rio_free(vm);
    free(model);
  }
}

Test(lesson, what_is_shown_fits_the_screen) {
  static const struct {
    const char *name;
    size_t heading;
  } parts[] = {{"text", 0}, {"task", sizeof "Your task:"}, {"hint", 0}};
  for (int number = 1; number <= lesson_count(); number++)
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
      char *part = lesson_part(number, parts[i].name), *rest = part;
      for (size_t indent = parts[i].heading; rest; indent = 0)
        cr_expect_leq(indent + strlen(strsep(&rest, "\n")), 80, "lesson %d, %s", number,
                      parts[i].name);
      free(part);
    }
}
