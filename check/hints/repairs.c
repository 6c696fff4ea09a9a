/* Common slips. Each has a rewrite, which is offered only if the parser accepts its result. */
#include <string.h>

#include "check/hints/hints.h"
#include "core/tables/functions.h"

/* A statement at fault. */
typedef struct slip {
  const char *text;
  const char *code; /* the same with its strings and comments masked, which is the one to search */
} slip;

/* Writes the statement as it may have been meant, or returns false. It may be wrong, and may even
 * change nothing, since the result is tried before it is offered. */
typedef bool rewrite(const slip *s, rio_text *out);

static const char *skip_blanks(const char *text) { return text + strspn(text, " \t"); }

static int trimmed_length(const char *begin, const char *end) {
  while (end > begin && strchr(" \t", end[-1])) end--;
  return (int)(end - begin);
}

/* `n++` and `n+=2`. A value with operators is bracketed, since they run left to right. */
static bool compound_assignment(const slip *s, rio_text *out) {
  const char *op = s->text + rioA_word_length(s->text);
  /* `SPA+=1` would read a variable SPA, where the operand was meant. */
  if (op == s->text || (op == s->text + 3 && rioL_is_upper(*s->text) &&
                        rioA_spells_axes(rioA_say("%c", op[-1]).text)))
    return false;
  if (*op == '[' && strchr(op, ']')) op = strchr(op, ']') + 1;
  int length = (int)(op - s->text);
  op = skip_blanks(op);
  if (!*op || !strchr("+-*/%&|", *op)) return false;
  bool steps = strcmp(op, "++") == 0 || strcmp(op, "--") == 0;
  if (!steps && op[1] != '=') return false;
  const char *value = steps ? "1" : skip_blanks(op + 2);
  bool bracket = *value && strpbrk(value + 1, "+-*/%&|<>=");
  *out = rioA_say(bracket ? "%.*s=%.*s%c(%s)" : "%.*s=%.*s%c%s", length, s->text, length, s->text,
                  *op, value);
  return true;
}

/* Any word would pass for a mnemonic and a variable, so `motor` is not taken for `MO tor`. */
static bool capital_mnemonic(const slip *s, rio_text *out) {
  *out = rioA_in_capitals(s->text, 2);
  return rioA_word_length(s->text) >= 2 && !rioL_is_lower(s->text[2]);
}

static bool capital_keyword(const slip *s, rio_text *out) {
  *out = rioA_in_capitals(s->text, strlen(s->text));
  return strcmp(out->text, "ELSE") == 0 || strcmp(out->text, "ENDIF") == 0;
}

/* `kpa=5` and `bgab`. Only a short statement is tried, since a long one may have names in it. */
static bool capital_letters(const slip *s, rio_text *out) {
  *out = rioA_in_capitals(s->text, strlen(s->text));
  return strlen(s->text) <= 5 && !strpbrk(s->code, "#_@") && !strchr(s->code, RIO_MASKED_STRING);
}

static bool capital_formatters(const slip *s, rio_text *out) {
  *out = rioA_text_of(s->text);
  for (const char *at = strchr(s->code, '{'); at; at = strchr(at + 1, '{'))
    for (size_t i = (size_t)(at - s->code); out->text[i] && out->text[i] != '}'; i++)
      out->text[i] = rioA_upper(out->text[i]);
  return true;
}

/* Whether the `word` characters before `at` name an array or a function. A number and a label do
 * not, and nor does the statement's mnemonic. */
static bool is_named(const char *code, size_t at, size_t word) {
  if (word == 0 || rioL_is_digit(code[at - word])) return false;
  if (at > word) return code[at - word - 1] != '#';
  return word > 2 || rioL_is_lower(*code);
}

/* `a(1)` and `@ABS(x)`. */
static bool square_brackets(const slip *s, rio_text *out) {
  bool squared[sizeof out->text]; /* for each parenthesis that is open */
  size_t depth = 0, word = 0;
  *out = rioA_text_of(s->text);
  for (size_t i = 0; s->code[i]; i++) {
    if (s->code[i] == '(') {
      squared[depth] = is_named(s->code, i, word);
      if (squared[depth]) out->text[i] = '[';
      depth++;
    } else if (s->code[i] == ')' && depth > 0) {
      depth--;
      if (squared[depth]) out->text[i] = ']';
    }
    word = rioL_is_word(s->code[i]) ? word + 1 : 0;
  }
  return true;
}

/* The function that a word before a bracket names, in either case, or NULL. */
static const char *function_called(const char *word) {
  size_t length = rioA_word_length(word);
  if (word[length] != '(') return NULL;
  rio_text upper = rioA_in_capitals(rioA_say("%.*s", (int)length, word).text, length);
  for (unsigned id = 0; id < RIO_FN_COUNT; id++)
    if (strcmp(upper.text, rioC_function_row(id)->help.name + 1) == 0)
      return rioC_function_row(id)->help.name;
  return NULL;
}

/* `abs(x)`, whose brackets alone would make an array of it. */
static bool marked_functions(const slip *s, rio_text *out) {
  rio_text marked = {""};
  for (const char *at = s->code; *at;) {
    const char *word = *at == '@' ? at + 1 : at;
    const char *function = at == s->code ? NULL : function_called(word);
    const char *next = word + rioA_word_length(word);
    if (next == at) next++;
    if (function)
      rioA_add(&marked, "%s", function);
    else
      rioA_add(&marked, "%.*s", (int)(next - at), s->text + (at - s->code));
    at = next;
  }
  return strcmp(marked.text, s->text) != 0 &&
         square_brackets(&(slip){marked.text, rioA_code_of(marked.text).text}, out);
}

/* `MG 'on'`, where the first apostrophe has been read as the start of a comment. It must stand
 * where a value is due. */
static bool double_quotes(const slip *s, rio_text *out) {
  const char *comment = strchr(s->code, RIO_MASKED_COMMENT);
  if (!comment) return false;
  int before = trimmed_length(s->code, comment);
  bool follows_mnemonic = before == 2 && strncmp(s->code, "MG", 2) == 0;
  if (!follows_mnemonic && (before == 0 || !strchr(",=(<>", s->code[before - 1]))) return false;
  *out = rioA_text_of(s->text);
  char *open = out->text + (comment - s->code);
  char *close = strrchr(open + 1, *open);
  if (!close) return false;
  *open = '"';
  *close = '"';
  /* `MG 'a',n,'b'` is two strings, and `MG 'it's'` is one. */
  for (char *at = open + 1; at < close; at++)
    if (*at == '\'' && (at[1] == ',' || at[-1] == ',' || at[1] == '{')) *at = '"';
  return true;
}

/* `^A` and `~A`. */
static bool small_locals(const slip *s, rio_text *out) {
  *out = rioA_text_of(s->text);
  for (size_t i = 0; s->code[i]; i++)
    if (strchr("^~", s->code[i])) out->text[i + 1] = rioA_lower(out->text[i + 1]);
  return true;
}

/* `TP~a`, anywhere but at the statement's start, where it is the command. */
static bool marked_operands(const slip *s, rio_text *out) {
  out->text[0] = '\0';
  for (size_t i = 0; s->code[i]; i++) {
    const char *at = s->code + i;
    bool begins_word = i == 2 || (i > 2 && !rioL_is_word(at[-1]));
    bool is_operand = begins_word && rioL_is_upper(at[0]) && rioL_is_upper(at[1]) && at[2] == '~';
    rioA_add(out, "%s%c", is_operand ? "_" : "", s->text[i]);
  }
  return true;
}

/* `SB 1,2`, which may also have been meant as OB. */
static bool one_output_each(const slip *s, rio_text *out) {
  if (strncmp(s->text, "SB", 2) != 0 && strncmp(s->text, "CB", 2) != 0) return false;
  out->text[0] = '\0';
  for (const char *at = s->text; *at; at++)
    if (s->code[at - s->text] == ',')
      rioA_add(out, ";%.2s ", s->text);
    else
      rioA_add(out, "%c", *at);
  return true;
}

/* `top:` and `#top:`. */
static bool label_with_colon(const slip *s, rio_text *out) {
  const char *name = s->text + (*s->text == '#');
  *out = rioA_say("#%.*s", (int)rioA_word_length(name), name);
  return strcmp(name + rioA_word_length(name), ":") == 0;
}

static bool close_string(const slip *s, rio_text *out) {
  *out = rioA_say("%s\"", s->text);
  return true;
}

static bool close_parenthesis(const slip *s, rio_text *out) {
  *out = rioA_say("%s)", s->text);
  return true;
}

/* `SB 1 CB 2`, and `#top SB 1`. A comparison after a jump is its condition. */
static bool missing_semicolon(const slip *s, rio_text *out) {
  if (*s->code == 'J' && strpbrk(s->code, "<>=") && !strchr(s->code, ',')) return false;
  for (const char *gap = strchr(s->code + 1, ' '); gap; gap = strchr(gap + 1, ' ')) {
    bool follows_mnemonic = gap == s->code + 2 && *s->code != '#';
    if (follows_mnemonic || !rioL_is_upper(gap[1]) || !rioL_is_upper(gap[2])) continue;
    *out =
        rioA_say("%.*s;%s", trimmed_length(s->code, gap), s->text, s->text + (gap + 1 - s->code));
    return true;
  }
  return false;
}

/* `n=0,SB 1` and `ENDIF,ENDIF`, where what comes first takes no list. */
static bool comma_for_semicolon(const slip *s, rio_text *out) {
  const char *comma = strchr(s->code, ',');
  if (!comma || !rioA_word_length(skip_blanks(comma + 1)) || rioL_is_digit(*skip_blanks(comma + 1)))
    return false;
  *out = rioA_text_of(s->text);
  out->text[comma - s->code] = ';';
  return true;
}

static bool may_end_value(char byte) {
  return rioL_is_word(byte) || byte == RIO_MASKED_STRING || byte == ')' || byte == ']';
}

static bool may_start_value(char byte) {
  return rioL_is_word(byte) || byte == RIO_MASKED_STRING || (byte && strchr("(@$", byte));
}

/* `JP #top n<5` and `AO 1 2.5`. `END IF` would pass for EN with two arguments, and so would
 * most prose in capitals. */
static bool missing_comma(const slip *s, rio_text *out) {
  if (rioA_keyword_advice(s->text) || strlen(s->text) <= 2 || rioL_is_upper(s->text[2]))
    return false;
  const char *first = skip_blanks(s->code + 2);
  for (const char *gap = strchr(first, ' '); gap; gap = strchr(skip_blanks(gap), ' ')) {
    const char *next = skip_blanks(gap);
    if (!may_end_value(gap[-1]) || !may_start_value(*next)) continue;
    *out = rioA_say("%.*s,%s", (int)(gap - s->code), s->text, s->text + (next - s->code));
    return true;
  }
  return false;
}

/* `x=1,5`. Three digits may as well be thousands, as in `x=1,000`. */
static bool decimal_point(const slip *s, rio_text *out) {
  const char *comma = strrchr(s->code, ',');
  if (!comma || comma == s->code || !rioL_is_digit(comma[-1]) || !rioL_is_digit(comma[1]))
    return false;
  *out = rioA_text_of(s->text);
  out->text[comma - s->code] = '.';
  return strchr(s->code, '=') && strspn(comma + 1, "0123456789") != 3;
}

/* `SPA 100` and `KPA?`. */
static bool missing_equals(const slip *s, rio_text *out) {
  if (rioA_word_length(s->text) != 3) return false;
  const char *value = skip_blanks(s->text + 3);
  *out = rioA_say("%.3s=%s", s->text, value);
  return *value && rioL_is_upper(s->text[2]);
}

/* Whether the program knows each name in a repaired statement, so that it is not a line of prose
 * which happens to parse. */
static bool has_known_names(const rio_checker *c, const char *text) {
  rio_input input = rioL_line_input(text);
  for (rio_lexeme token = rioL_scan(&input, rioL_scan_first(&input, 0).end);
       token.kind != RIO_TOKEN_END; token = rioL_scan(&input, token.end)) {
    rio_name name = rioC_name_from(text + token.begin, token.end - token.begin);
    rio_name_text word = rioC_spelled(name);
    if (token.kind != RIO_TOKEN_NAME || rioA_spells_axes(word.text) ||
        strcmp(word.text, "TIME") == 0)
      continue;
    if (!rioA_symbol_find(text[token.end] == '[' ? &c->arrays : &c->variables, name)) return false;
  }
  return true;
}

#define UPPER_CASE "commands are upper case"

typedef enum sureness { MAYBE, SURE_OF_KNOWN_NAMES, SURE } sureness;

/* The first whose result parses is offered, so the surer ones come first. */
static const struct {
  rewrite *apply;
  sureness sureness;
  const char *message; /* "" keeps the parser's */
} REPAIRS[] = {
    {small_locals, SURE,
     "locals and axis variables are lower case: `^a` to `^h`, and `~a` to `~h`"},
    {marked_operands, SURE, "an operand starts with an underscore"},
    {compound_assignment, SURE, "the language has no compound assignment"},
    {capital_keyword, SURE, UPPER_CASE},
    {capital_mnemonic, SURE_OF_KNOWN_NAMES, UPPER_CASE},
    {capital_letters, MAYBE, UPPER_CASE},
    {capital_formatters, SURE, "formatters are upper case"},
    {marked_functions, SURE, "a function is `@`, a name in capitals, and square brackets"},
    {square_brackets, SURE_OF_KNOWN_NAMES, "functions and arrays take square brackets"},
    {one_output_each, MAYBE, ""},
    {label_with_colon, MAYBE, "a label starts with `#`, and has no colon"},
    {close_string, MAYBE, ""},
    {close_parenthesis, MAYBE, ""},
    {missing_semicolon, MAYBE, "two statements on a line need a `;` between them"},
    {missing_equals, SURE, "a value for one loop or axis follows an `=`"},
    {missing_comma, MAYBE, "two arguments need a `,` between them"},
    {comma_for_semicolon, MAYBE, "two statements on a line need a `;` between them, not a `,`"},
    {decimal_point, MAYBE, "a number has a decimal point, not a comma"},
};

static bool has_axes(const rio_checker *c) {
  unsigned id = c->statement->command;
  return id != RIO_NO_COMMAND && rioC_language_command(c->language, id)->shape == RIO_SHAPE_AXES;
}

static bool is_sound_change(rio_checker *c, const slip *s, const rio_text *repaired) {
  return strcmp(repaired->text, s->text) != 0 && rioA_parses(c, c->language, repaired->text);
}

static bool try_repairs(rio_checker *c, const slip *s, rio_repair *repair) {
  for (size_t i = 0; i < RIO_COUNT(REPAIRS); i++) {
    rio_text repaired;
    /* On other commands, the result would be an assignment. */
    if (REPAIRS[i].apply == missing_equals && !has_axes(c)) continue;
    if (!REPAIRS[i].apply(s, &repaired) || !is_sound_change(c, s, &repaired)) continue;
    bool is_sure = REPAIRS[i].sureness == SURE || (REPAIRS[i].sureness == SURE_OF_KNOWN_NAMES &&
                                                   has_known_names(c, repaired.text));
    repair->message = rioA_text_of(REPAIRS[i].message);
    repair->fix = rioA_say("write `%s`", repaired.text);
    repair->text = repaired;
    repair->certainty = is_sure ? RIO_CERTAIN : RIO_LIKELY;
    return true;
  }
  return false;
}

static bool try_quotes(rio_checker *c, const slip *s, rio_repair *repair) {
  rio_text repaired;
  if (!double_quotes(s, &repaired) || !is_sound_change(c, s, &repaired)) return false;
  *repair = (rio_repair){.message = rioA_say("a string takes double quotes; `'` starts a comment"),
                         .fix = rioA_say("write `%s`", repaired.text),
                         .text = repaired,
                         .certainty = RIO_CERTAIN};
  return true;
}

/* A comment that no repair of its own explains is set aside, so that the code before it can have
 * its repair. The comment's turn then comes in the next round. */
static bool try_code(rio_checker *c, const slip *whole, rio_repair *repair) {
  const char *comment = strchr(whole->code, RIO_MASKED_COMMENT);
  int length = comment ? trimmed_length(whole->code, comment) : (int)strlen(whole->text);
  const rio_text text = rioA_say("%.*s", length, whole->text), code = rioA_code_of(text.text);
  const slip s = {text.text, code.text};
  if (length == 0 || (!try_repairs(c, &s, repair) && !rioA_repair_habit(c, s.text, repair)))
    return false;
  if (*repair->text.text) rioA_add(&repair->text, "%s", whole->text + length);
  if (comment && !rioL_is_blank(whole->text[length])) repair->certainty = RIO_LIKELY;
  return true;
}

bool rioA_repair(rio_checker *c, const char *statement, rio_repair *repair) {
  RIO_ASSERT(c->statement->fault);
  if (!*statement || !rioA_afford(c, (int)RIO_COUNT(REPAIRS))) return false;
  const rio_text code = rioA_code_of(statement);
  const slip s = {statement, code.text};
  if (try_quotes(c, &s, repair) || rioA_repair_comment(c, statement, repair)) return true;
  *repair = (rio_repair){0};
  return try_code(c, &s, repair);
}
