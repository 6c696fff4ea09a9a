/* Every example in the help does what it says when it is typed into the REPL. */
#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>

#include "repl/repl.h"

/* Types the lines, and lets a program run. The caller frees what was printed. */
static char *type(const char *model, const char *lines) {
  char *printed;
  size_t length;
  repl_options options = {RIO_CONFIG_INIT, .out = open_memstream(&printed, &length)};
  options.config.model = model;
  repl *self = repl_new(&options);
  cr_assert(self, "no model %s", model);
  char *script = host_format("%s%s\n.wait 2s", lines, lines[0] == '#' ? "\n\\\nXQ" : "");
  for (char *rest = script; rest;) repl_take(self, strsep(&rest, "\n"));
  free(script);
  repl_free(self);
  fclose(options.out);
  return printed;
}

Test(help, every_example_runs) {
  size_t count = 0;
  const rio_help *help;
  for (size_t i = 0; (help = rio_help_at(i)); i++) {
    if (!help->example || help->topic == RIO_TOPIC_ERROR) continue;
    char *printed = type(help->model, help->example);
    cr_expect(!strstr(printed, "error: ") && !strstr(printed, "?\n"), "%s:\n%s\n%s", help->name,
              help->example, printed);
    free(printed);
    count++;
  }
  cr_expect_gt(count, 150);
}

Test(help, every_example_of_an_error_raises_it) {
  size_t count = 0;
  const rio_help *help;
  for (size_t i = 0; (help = rio_help_at(i)); i++) {
    if (!help->example || help->topic != RIO_TOPIC_ERROR) continue;
    char *printed = type(help->model, help->example);
    char *words = host_format("%s %s", help->name, help->syntax);
    cr_expect(strstr(printed, words), "%s:\n%s\n%s", words, help->example, printed);
    free(words);
    free(printed);
    count++;
  }
  cr_expect_gt(count, 20);
}

Test(help, the_page_on_labels_has_every_automatic_subroutine_and_fits_the_screen) {
  char *page = type(NULL, ".help labels");
  for (size_t i = 0; rio_subroutine_at(i); i++)
    cr_expect(strstr(page, rio_subroutine_at(i)->when), "%s", rio_subroutine_at(i)->label);
  cr_expect(strstr(page, "#LIMSWI   DMC: "), "%s", page);
  for (char *rest = page; rest;) cr_expect_leq(strlen(strsep(&rest, "\n")), 80, "%s", page);
  free(page);
}

Test(help, every_topic_has_a_page_with_its_example) {
  const rio_help *help;
  for (size_t i = 0; (help = rio_help_at(i)); i++) {
    char *question = host_format(".help %s", help->name), *page = type(help->model, question);
    const char *example = help->example ? help->example : help->name;
    char *first_line = host_copy(example, strcspn(example, "\n"));
    cr_expect(!strstr(page, "There is no help") && strstr(page, first_line), "%s:\n%s", help->name,
              page);
    free(first_line);
    free(page);
    free(question);
  }
}
