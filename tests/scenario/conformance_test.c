/* conformance/ has a case for all that the language has, and each case names its source. */
#include <criterion/criterion.h>
#include <regex.h>
#include <stdlib.h>
#include <string.h>

#include "host/file.h"
#include "scenario/script.h"

/* The cases' programs, commands and conditions, with a line end before each statement; and their
 * steps. Comments and the cases' names count for nothing. */
static text_buffer code, steps, untagged;

static void add_code(const char *text) {
  text_append(&code, "\n", 1);
  for (; *text; text++)
    if (*text != ' ' || code.bytes[code.length - 1] != '\n')
      text_append(&code, *text == ';' ? "\n" : text, 1);
}

/* A documented case ends with a page or a section: `[CR 66]`, `[CR 70; UM: Real Time Clock]`. */
static bool names_its_source(const char *name) {
  if (starts_with(name, "logged: ") || starts_with(name, "field: ") ||
      starts_with(name, "calculated: ") || starts_with(name, "ruling: "))
    return true;
#define PLACE "((CR|DMC|DMC-30010) [0-9][-0-9, ]*|(UM|gclib|data sheet): [^];]+)"
  regex_t cited;
  cr_assert_eq(regcomp(&cited, "^documented: .* \\[" PLACE "(; " PLACE ")*]$", REG_EXTENDED), 0);
  const bool is_cited = regexec(&cited, name, 0, NULL, 0) == 0;
  regfree(&cited);
  return is_cited;
}

static void add_script(const scenario_script *script) {
  for (size_t i = 0; i < script->steps.count; i++) {
    const scenario_step *step = &script->steps.items[i];
    const char *pattern = step->form->pattern, *text = text_of(&step->text);
    text_printf(&steps, "%s\n", step->source);
    if (step->program) add_code(text_of(&step->program->contents));
    if (starts_with(pattern, "send") || starts_with(pattern, "serial")) add_code(text);
    char *condition = span_copy(step->conditions[0]);
    add_code(condition);
    free(condition);
  }
  for (size_t i = 0; i < script->cases.count; i++) {
    const char *name = script->cases.items[i].name;
    if (!names_its_source(name)) text_printf(&untagged, "\n%s: %s", script->name, name);
  }
}

static void read_suite(void) {
  path_list paths = {0};
  cr_assert(paths_collect(&paths, TESTS_DIR "/../conformance", ".scenario"));
  for (size_t i = 0; i < paths.count; i++) {
    text_buffer problem = {0};
    scenario_script *script = script_read(paths.items[i], &problem);
    cr_assert(script, "%s", text_of(&problem));
    add_script(script);
    script_free(script);
  }
  paths_free(&paths);
}

TestSuite(conformance, .init = read_suite);

static bool has_case(const rio_help *help) {
  text_buffer sought = {0};
  if (help->topic == RIO_TOPIC_ERROR) text_printf(&sought, " error ");
  if (help->topic == RIO_TOPIC_COMMAND) text_printf(&sought, "\n");
  for (const char *at = help->name; *at; at++)
    text_printf(&sought, "%c", *at == '^' ? *++at - '@' : *at);
  if (help->topic == RIO_TOPIC_ERROR) text_printf(&sought, "\n");
  if (help->topic == RIO_TOPIC_FUNCTION) text_printf(&sought, "[");
  bool found = strstr(text_of(help->topic == RIO_TOPIC_ERROR ? &steps : &code), sought.bytes);
  text_clear(&sought);
  text_printf(&sought, " _TC=%s\n", help->name);
  found |= strstr(text_of(&steps), sought.bytes) != NULL;
  text_free(&sought);
  return found;
}

/* No scenario can damage flash (14, 15) or garble a packet (121): tests/api and tests/cli do. The
 * rest are the device's codes for what riovm never does, and have only their help. */
static bool is_beyond_scenarios(const rio_help *help) {
  static const char *const codes[] = {"14",  "15",  "121", "97",  "98",  "99",  "125", "131",
                                      "132", "141", "42",  "112", "113", "114", "135", "160"};
  for (size_t i = 0; i < COUNT_OF(codes); i++)
    if (strcmp(help->name, codes[i]) == 0) return true;
  return false;
}

Test(conformance, every_command_function_operand_and_error_has_a_case) {
  text_buffer missing = {0};
  size_t topics = 0;
  for (const rio_help *help; (help = rio_help_at(topics)); topics++)
    if (!is_beyond_scenarios(help) && !has_case(help)) text_printf(&missing, " %s", help->name);
  cr_expect_gt(topics, 200);
  cr_expect_eq(missing.length, 0, "no case for:%s", text_of(&missing));
  text_free(&missing);
}

Test(conformance, every_case_names_its_source) {
  cr_expect_eq(untagged.length, 0, "%s", text_of(&untagged));
}
