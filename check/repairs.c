/* Common slips. Each has a rewrite, which is offered only if the parser accepts its result. */
#include <string.h>

#include "check/checker.h"
#include "core/tables/functions.h"

/* Writes the statement as it may have been meant, or returns false. */
typedef bool rewrite(const char *statement, rio_text *out);

static const char *skip_blanks(const char *text) { return text + strspn(text, " \t"); }

/* The first of some text that is outside strings and comments, or NULL. */
static const char *find_in_code(const char *statement, const char *wanted) {
  bool in_string = false;
  for (const char *at = statement; *at; at++) {
    if (!in_string && strncmp(at, wanted, strlen(wanted)) == 0) return at;
    if (!in_string && *at == '\'') break;
    in_string = in_string != (*at == '"');
  }
  return NULL;
}

static int trimmed_length(const char *begin, const char *end) {
  while (end > begin && strchr(" \t", end[-1])) end--;
  return (int)(end - begin);
}

static bool compound_assignment(const char *statement, rio_text *out) {
  const char *op = statement + rio_word_length(statement);
  if (op == statement) return false;
  if (*op == '[' && strchr(op, ']')) op = strchr(op, ']') + 1;
  int length = (int)(op - statement);
  op = skip_blanks(op);
  if (!*op || !strchr("+-*/%&|", *op)) return false;
  bool steps = strcmp(op, "++") == 0 || strcmp(op, "--") == 0;
  if (!steps && op[1] != '=') return false;
  const char *value = steps ? "1" : skip_blanks(op + 2);
  bool bracket = *value && strpbrk(value + 1, "+-*/%&|<>=");
  *out = rio_say(bracket ? "%.*s=%.*s%c(%s)" : "%.*s=%.*s%c%s", length, statement, length,
                 statement, *op, value);
  return true;
}

/* Any word would pass for a mnemonic and a variable, so `motor` is not taken for `MO tor`. */
static bool capital_mnemonic(const char *statement, rio_text *out) {
  *out = rio_in_capitals(statement, 2);
  return rio_word_length(statement) >= 2 && !rio_is_lower(statement[2]);
}

static bool capital_keyword(const char *statement, rio_text *out) {
  *out = rio_in_capitals(statement, strlen(statement));
  return strcmp(out->text, "ELSE") == 0 || strcmp(out->text, "ENDIF") == 0;
}

static bool capital_letters(const char *statement, rio_text *out) {
  *out = rio_in_capitals(statement, strlen(statement));
  return strlen(statement) <= 5 && !strpbrk(statement, "\"#_@");
}

static bool capital_formatters(const char *statement, rio_text *out) {
  *out = rio_say("%s", statement);
  for (const char *at = statement; (at = find_in_code(at, "{")); at++)
    for (size_t i = (size_t)(at - statement); out->text[i] && out->text[i] != '}'; i++)
      out->text[i] = rio_upper(out->text[i]);
  return true;
}

static bool square_brackets(const char *statement, rio_text *out) {
  bool squared[sizeof out->text], in_string = false;
  size_t depth = 0, word = 0;
  *out = rio_say("%s", statement);
  for (size_t i = 0; out->text[i]; i++) {
    char *at = &out->text[i];
    in_string = in_string != (*at == '"');
    if (in_string) continue;
    bool named = word > 0 && !rio_is_digit(out->text[i - word]) &&
                 (i > word ? out->text[i - word - 1] != '#' : word > 2 || rio_is_lower(*statement));
    if (*at == '(' && (squared[depth++] = named))
      *at = '[';
    else if (*at == ')' && depth > 0 && squared[--depth])
      *at = ']';
    word = rio_word_length(at) ? word + 1 : 0;
  }
  return true;
}

/* The function that a word before a bracket names, in either case, or NULL. */
static const char *function_called(const char *word) {
  size_t length = rio_word_length(word);
  if (word[length] != '(') return NULL;
  rio_text upper = rio_in_capitals(rio_say("%.*s", (int)length, word).text, length);
  for (unsigned id = 0; id < RIO_FN_COUNT; id++)
    if (strcmp(upper.text, rio_function_row(id)->help.name + 1) == 0)
      return rio_function_row(id)->help.name;
  return NULL;
}

/* `abs(x)`, whose brackets alone would make an array of it. */
static bool marked_functions(const char *statement, rio_text *out) {
  rio_text marked = {""};
  bool in_string = false;
  for (const char *at = statement; *at;) {
    bool has_mark = *at == '@';
    size_t length = has_mark + rio_word_length(at + has_mark);
    const char *function = in_string || at == statement ? NULL : function_called(at + has_mark);
    if (length == 0) length = 1;
    if (function)
      rio_add(&marked, "%s", function);
    else
      rio_add(&marked, "%.*s", (int)length, at);
    in_string = in_string != (*at == '"');
    at += length;
  }
  return strcmp(marked.text, statement) != 0 && square_brackets(marked.text, out);
}

static bool double_quotes(const char *statement, rio_text *out) {
  *out = rio_say("%s", statement);
  char *open = strchr(out->text, '\''), *close = strrchr(out->text, '\'');
  if (open == close) return false;
  *open = *close = '"';
  return true;
}

static bool semicolon_before_comment(const char *statement, rio_text *out) {
  const char *comment = find_in_code(statement, "'");
  if (comment) *out = rio_say("%.*s;%s", trimmed_length(statement, comment), statement, comment);
  return comment != NULL;
}

static bool one_output_each(const char *statement, rio_text *out) {
  if (strncmp(statement, "SB", 2) != 0 && strncmp(statement, "CB", 2) != 0) return false;
  out->text[0] = '\0';
  for (const char *at = statement; *at; at++)
    if (*at == ',')
      rio_add(out, ";%.2s ", statement);
    else
      rio_add(out, "%c", *at);
  return true;
}

static bool label_with_colon(const char *statement, rio_text *out) {
  const char *name = statement + (*statement == '#');
  *out = rio_say("#%.*s", (int)rio_word_length(name), name);
  return strcmp(name + rio_word_length(name), ":") == 0;
}

static bool close_string(const char *statement, rio_text *out) {
  *out = rio_say("%s\"", statement);
  return true;
}

static bool close_parenthesis(const char *statement, rio_text *out) {
  *out = rio_say("%s)", statement);
  return true;
}

/* `SB 1 CB 2`, and `#top SB 1`. A comparison after a jump is its condition. */
static bool missing_semicolon(const char *statement, rio_text *out) {
  if (*statement == 'J' && strpbrk(statement, "<>=") && !strchr(statement, ',')) return false;
  for (const char *gap = statement; (gap = strchr(gap + 1, ' '));) {
    bool follows_mnemonic = gap == statement + 2 && *statement != '#';
    if (follows_mnemonic || !rio_is_upper(gap[1]) || !rio_is_upper(gap[2])) continue;
    *out = rio_say("%.*s;%s", trimmed_length(statement, gap), statement, gap + 1);
    return true;
  }
  return false;
}

/* `JP #top n<5` and `AO 1 2.5`. `END IF` would pass for EN with two arguments. */
static bool missing_comma(const char *statement, rio_text *out) {
  if (rio_keyword_advice(statement) || strlen(statement) <= 2) return false;
  const char *first = skip_blanks(statement + 2);
  for (const char *gap = first; (gap = find_in_code(gap, " ")); gap = skip_blanks(gap)) {
    const char *next = skip_blanks(gap);
    bool ends_value = rio_word_length(gap - 1) || strchr("\")]", gap[-1]);
    if (!ends_value || !*next || (!rio_word_length(next) && !strchr("\"(@$", *next))) continue;
    *out = rio_say("%.*s,%s", (int)(gap - statement), statement, next);
    return true;
  }
  return false;
}

/* `x=1,5`. Three digits may as well be thousands, as in `x=1,000`. */
static bool decimal_point(const char *statement, rio_text *out) {
  *out = rio_say("%s", statement);
  char *comma = strrchr(out->text, ',');
  if (!comma || comma == out->text || !rio_is_digit(comma[-1]) || !rio_is_digit(comma[1]))
    return false;
  *comma = '.';
  return strchr(statement, '=') && strspn(comma + 1, "0123456789") != 3;
}

/* `SPA 100` and `KPA?`. */
static bool missing_equals(const char *statement, rio_text *out) {
  if (rio_word_length(statement) != 3) return false;
  const char *value = skip_blanks(statement + 3);
  *out = rio_say("%.3s=%s", statement, value);
  return *value && rio_is_upper(statement[2]);
}

#define UPPER_CASE "commands are upper case"

static const struct {
  rewrite *apply;
  const char *message; /* "" keeps the parser's */
  bool needs_axes;     /* on other commands the result would be an assignment */
} REPAIRS[] = {
    {compound_assignment, .message = "the language has no compound assignment"},
    {capital_keyword, .message = UPPER_CASE},
    {capital_mnemonic, .message = UPPER_CASE},
    {capital_letters, .message = UPPER_CASE},
    {capital_formatters, .message = "formatters are upper case"},
    {marked_functions, .message = "a function is `@`, a name in capitals, and square brackets"},
    {square_brackets, .message = "functions and arrays take square brackets"},
    {double_quotes, .message = "a string takes double quotes; `'` starts a comment"},
    {semicolon_before_comment, .message = ""},
    {one_output_each, .message = ""},
    {label_with_colon, .message = "a label starts with `#`, and has no colon"},
    {close_string, .message = ""},
    {close_parenthesis, .message = ""},
    {missing_semicolon, .message = "two statements on a line need a `;` between them"},
    {missing_equals, .message = "a value for one loop or axis follows an `=`", .needs_axes = true},
    {missing_comma, .message = "two arguments need a `,` between them"},
    {decimal_point, .message = "a number has a decimal point, not a comma"},
};

/* Spellings from other languages, where no rewrite is safe. */
static const struct {
  const char *text, *message, *fix;
} HABITS[] = {
    {"//", "`//` is a comment only in a file whose first two lines start with `##`",
     "write `'`, with a `;` before it if it follows a command"},
    {"/*", "the language has no `/* */` comments", "start the line with `'` or REM"},
    {"!=", "the language has no `!=`", "write `<>`"},
    {"&&", "the language has no `&&`", "write `&`, and bracket each side: `(a>1)&(b>2)`"},
    {"||", "the language has no `||`", "write `|`, and bracket each side: `(a>1)|(b>2)`"},
    {" AND ", "the language has no AND", "write `&`, and bracket each side: `(a>1)&(b>2)`"},
    {" OR ", "the language has no OR", "write `|`, and bracket each side: `(a>1)|(b>2)`"},
    {" THEN", "the language has no THEN", "put a `;` or a new line after the condition"},
    {"<<", "the language has no shifts", "multiply by a power of 2"},
    {">>", "the language has no shifts", "divide by a power of 2, and take @INT of that"},
    {"=<", "the language has no `=<`", "write `<=`"},
    {":=", "the language has no `:=`", "write `=`"},
    {"0x", "a hexadecimal number starts with `$`", "write `$1F` for 0x1F"},
    {"!", "the language has no `!`", "compare with zero: `(a=0)`"},
};

bool rio_repair(rio_checker *c, const char *statement, rio_text *message, rio_text *fix) {
  if (!*statement || !rio_afford(c, (int)RIO_COUNT(REPAIRS))) return false;
  unsigned id = c->statement->command;
  bool has_axes =
      id != RIO_NO_COMMAND && rio_language_command(c->language, id)->shape == RIO_SHAPE_AXES;
  for (size_t i = 0; i < RIO_COUNT(REPAIRS); i++) {
    rio_text repaired;
    if (REPAIRS[i].needs_axes && !has_axes) continue;
    if (!REPAIRS[i].apply(statement, &repaired) || strcmp(repaired.text, statement) == 0 ||
        !rio_parses(c, c->language, repaired.text))
      continue;
    if (*REPAIRS[i].message) *message = rio_say("%s", REPAIRS[i].message);
    *fix = rio_say("write `%s`", repaired.text);
    return true;
  }
  rio_rule_id rule = c->statement->fault->rule;
  if (rule != RIO_RULE_SYNTAX && rule != RIO_RULE_UNKNOWN_COMMAND && rule != RIO_RULE_LABEL &&
      rule != RIO_RULE_ARGUMENTS)
    return false;
  for (size_t i = 0; i < RIO_COUNT(HABITS); i++) {
    if (!find_in_code(statement, HABITS[i].text)) continue;
    *message = rio_say("%s", HABITS[i].message);
    *fix = rio_say("%s", HABITS[i].fix);
    return true;
  }
  return false;
}
