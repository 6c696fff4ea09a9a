/* `riovm check --explain`. */
#include <string.h>

#include "cli/findings.h"
#include "host/program.h"

static void list_rules(FILE *stream) {
  const rio_rule *rule;
  for (size_t i = 0; (rule = rio_rule_at(i)); i++) {
    int margin = fprintf(stream, "%-19s %-8s ", rule->name, severity_name(rule->severity));
    print_wrapped(stream, rule->summary, margin);
  }
}

static void show_example(const char *example) {
  puts("\nExample:\n");
  for (const char *line = example; *line;) {
    int length = (int)strcspn(line, "\n");
    printf("    %.*s\n", length, line);
    line += length + (line[length] == '\n');
  }
  putchar('\n');
  program_file program;
  program_from_text(&program, "example.dmc", example, strlen(example));
  program.source.read = NULL;
  rio_vm *vm = controller_for_download(&program, NULL);
  if (vm) {
    rio_check_file(vm, &program.source, NULL, print_diagnostic, stdout, NULL);
    rio_free(vm);
  }
  program_close(&program);
}

exit_status explain_rule(const char *name) {
  if (strcmp(name, "all") == 0) {
    list_rules(stdout);
    return STATUS_FINE;
  }
  const rio_rule *rule;
  for (size_t i = 0; (rule = rio_rule_at(i)); i++) {
    if (strcmp(rule->name, name) != 0) continue;
    printf("%s (%s)\n\n", rule->name, severity_name(rule->severity));
    print_wrapped(stdout, rule->summary, 0);
    print_wrapped(stdout, rule->explanation, 0);
    if (rule->example) show_example(rule->example);
    return STATUS_FINE;
  }
  complain("there is no rule `%s`. These are the rules:", name);
  list_rules(stderr);
  return STATUS_USAGE;
}
