/* Writes the extension's TextMate grammars from the tables of commands and of steps:
 *
 *   riovm_grammar DMC.json SCENARIO.json
 *
 * A grammar sees one line and knows no model, so it colours the words of every model. The language
 * server's semantic tokens then correct it. */
#include <jansson.h>
#include <stdlib.h>
#include <string.h>

#include "scenario/reader/placeholders.h"

#define STATEMENT "(?<=^|;)\\s*"
#define NAME "[A-Za-z]\\w*"

static json_t *patterns;

/* Group 1 of the expression, and group 2 if `second` is not NULL, get the scopes. */
HOST_PRINTF(3, 4) static void add(const char *scope, const char *second, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  json_t *captures = json_pack("{s{ss}}", "1", "name", scope);
  if (second) json_object_set_new(captures, "2", json_pack("{ss}", "name", second));
  json_array_append_new(patterns, json_pack("{so so}", "match", json_vsprintf(format, arguments),
                                            "captures", captures));
  va_end(arguments);
}

/* Adds a word to `a|b|c`, once. */
static void add_word(text_buffer *words, const char *word, size_t length) {
  char *all = host_format("|%s|", text_of(words)), *one = host_format("|%.*s|", (int)length, word);
  if (!strstr(all, one)) text_printf(words, "%s%.*s", words->length ? "|" : "", (int)length, word);
  free(all);
  free(one);
}

/* ---- Programs -------------------------------------------------------------------------------- */

typedef enum word_class {
  LONG_COMMANDS,
  COMMANDS,
  ASSIGNING,
  FUNCTIONS,
  OPERANDS,
  KEYWORDS,
  CLASSES
} word_class;

/* Whether its syntax has a form such as `KPm=`. */
static bool takes_assigned_letter(const rio_help *help) {
  for (const char *at = help->syntax; (at = strstr(at, help->name)); at++)
    if (at[2] >= 'a' && at[2] <= 'z' && at[3] == '=') return true;
  return false;
}

static void sort_words(text_buffer words[CLASSES]) {
  const rio_help *help;
  for (size_t i = 0; (help = rio_help_at(i)); i++) {
    const size_t length = strlen(help->name);
    if (help->topic == RIO_TOPIC_FUNCTION) add_word(&words[FUNCTIONS], help->name, length);
    if (help->topic == RIO_TOPIC_OPERAND)
      add_word(&words[*help->name == '_' ? OPERANDS : KEYWORDS], help->name, length);
    if (help->topic != RIO_TOPIC_COMMAND || *help->name == '^') continue;
    add_word(&words[length > 2 ? LONG_COMMANDS : COMMANDS], help->name, length);
    if (length == 2 && takes_assigned_letter(help)) add_word(&words[ASSIGNING], help->name, length);
  }
}

/* Of two patterns that match at one place, the earlier wins. */
static void add_program_patterns(const text_buffer words[CLASSES]) {
  const char *command = "keyword.control.dmc", *variable = "variable.other.dmc";
  add("comment.line.dmc", NULL, "^\\s*(REM.*)");
  add("meta.preprocessor.dmc", NULL, "^\\s*(##.*)");
  add("comment.line.dmc", NULL, STATEMENT "('.*|NO[^;]*)");
  add(command, NULL, STATEMENT "((?:%s)\\b|IF(?!\\s*=))", words[LONG_COMMANDS].bytes);
  add(command, "constant.other.axis.dmc", STATEMENT "(%s)\\s*([A-HMNSTW-Z*]|~[a-h])(?=\\s*=)",
      words[ASSIGNING].bytes);
  add(variable, NULL, STATEMENT "(" NAME ")(?=\\s*(?:\\[[^;,]*\\])?\\s*=)");
  add(command, NULL, STATEMENT "(%s)", words[COMMANDS].bytes);
  add("comment.line.dmc", NULL, "(//.*)");
  add("string.quoted.double.dmc", NULL, "(\"[^\"]*\"?)");
  add("constant.other.formatter.dmc", NULL, "(\\{[^};]*\\})");
  add("entity.name.function.dmc", NULL, "(#\\w+)");
  add("support.function.dmc", NULL, "(%s)(?![A-Za-z])", words[FUNCTIONS].bytes);
  add("variable.language.dmc", NULL, "((?:%s)\\w*|(?:%s)\\b)", words[OPERANDS].bytes,
      words[KEYWORDS].bytes);
  add("variable.parameter.dmc", NULL, "([~^][a-h])");
  add(variable, NULL, "(" NAME ")");
  add("constant.numeric.dmc", NULL, "(\\$[\\h.]+|\\d+\\.?\\d*|\\.\\d+)");
  add("keyword.operator.dmc", NULL, "([-+*/%%&|<>=])");
}

static void add_program(void) {
  text_buffer words[CLASSES] = {{0}};
  sort_words(words);
  add_program_patterns(words);
  for (int i = 0; i < CLASSES; i++) text_free(&words[i]);
}

/* ---- Scenarios ------------------------------------------------------------------------------- */

static void add_scenario(void) {
  text_buffer first = {0}, later = {0};
  for (const step_form *form = step_forms; form->pattern; form++)
    for (const char *at = form->pattern; *at; at = skip(at, word_length(at)))
      if (*at >= 'a' && *at <= 'z')
        add_word(at == form->pattern ? &first : &later, at, word_length(at));
  const char *step = "keyword.control.scenario";
  json_array_append_new(
      patterns, json_pack("{ss ss s{s{ss}} ss s[{ss}]}", "begin", "^\\s*(program)\\s*<<.*", "end",
                          "^\\s*>>", "beginCaptures", "1", "name", step, "contentName",
                          "meta.embedded.block.dmc", "patterns", "include", "source.dmc"));
  add("comment.line.scenario", NULL, "^\\s*(#.*)");
  add(step, "entity.name.section.scenario", "^\\s*(case)\\s+(.*)");
  add(step, "string.unquoted.scenario", "^\\s*(program|replay|model)\\s+(\"[^\"]*\"|\\S+)");
  add(step, NULL, "^\\s*(%s)\\b", first.bytes);
  add("comment.line.scenario", NULL, "(#(?![A-Za-z]).*)");
  add("entity.name.function.scenario", NULL, "(#\\w+)");
  add("string.quoted.double.scenario", NULL, "(\"(?:\\\\.|[^\"])*\"?)");
  add("keyword.other.scenario", NULL, "\\b(%s)\\b", later.bytes);
  add("variable.language.scenario", NULL, "((?:DI|DO|AI|AO|ENC)\\d+\\b|[_@]\\w+)");
  add("variable.other.scenario", NULL, "(" NAME ")");
  add("constant.numeric.scenario", NULL, "(\\d[\\w.]*)");
  text_free(&first);
  text_free(&later);
}

static bool write_grammar(const char *path, const char *scope, void (*add_patterns)(void)) {
  patterns = json_array();
  add_patterns();
  json_t *grammar = json_pack("{ss so}", "scopeName", scope, "patterns", patterns);
  const bool is_written = json_dump_file(grammar, path, JSON_INDENT(1)) == 0;
  if (!is_written) perror(path);
  json_decref(grammar);
  return is_written;
}

int main(int count, char **arguments) {
  if (count != 3) fputs("usage: riovm_grammar DMC.json SCENARIO.json\n", stderr);
  return count == 3 && write_grammar(arguments[1], "source.dmc", add_program) &&
                 write_grammar(arguments[2], "source.riovm-scenario", add_scenario)
             ? EXIT_SUCCESS
             : EXIT_FAILURE;
}
