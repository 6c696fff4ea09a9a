/* Names that are read but never set. Nearly all are set by a host, so they share one finding, and a
 * name has one of its own only if it is very likely a slip. Order plays no part: a name that is set
 * anywhere is taken to be set, since the host may start any label first. */
#include <string.h>

#include "check/rules/rules.h"

/* What the search for each name's meaning takes from the budget for hints. */
enum { NAME_COST = 50 };

enum { MOST_NAMES_SHOWN = 5 };

/* What a name may have been meant as. With an empty fix, nothing is known. */
typedef struct meaning {
  rio_text fix;
  rio_text spelling; /* that should take the name's place, or empty */
} meaning;

static meaning spelled_as(const char *kind, rio_text spelling) {
  return (meaning){rioA_say("did you mean %s`%s`?", kind, spelling.text), spelling};
}

static meaning advised(rio_text fix) { return (meaning){fix, {""}}; }

static bool is_mask(const rio_checker *c) {
  unsigned id = c->statement->command;
  return id != RIO_NO_COMMAND && rioC_language_command(c->language, id)->shape == RIO_SHAPE_MASK;
}

/* For a name that may be no variable at all, but a keyword, a label, axes, an operand or an
 * array. */
static meaning other_meaning(rio_checker *c, rio_name name) {
  rio_name_text spelled = rioC_spelled(name);
  const char *text = spelled.text;
  rio_text upper = rioA_in_capitals(text, RIO_NAME_LENGTH), operand = rioA_say("_%s", upper.text);
  rio_text statement = rioA_quote(c, c->statement->span);
  const char *advice =
      c->statement->kind == RIO_STATEMENT_COMMAND ? rioA_keyword_advice(statement.text) : NULL;
  unsigned id = c->statement->command;
  if (advice) return advised(rioA_text_of(advice));
  if (rioP_label_line(c->labels, name) != RIO_ABSENT &&
      (id == RIO_CMD_JP || id == RIO_CMD_JS || id == RIO_CMD_XQ))
    return spelled_as("the label ", rioA_say("#%s", text));
  if (is_mask(c) && rioA_spells_axes(upper.text)) return spelled_as("the axes ", upper);
  if (strcmp(upper.text, "TIME") == 0) return spelled_as("", upper);
  if (rioA_first_kind(text) == RIO_TOKEN_COMMENT)
    return advised(
        rioA_say("rename it: a statement that starts with NO is a comment, so it cannot be set"));
  if (rioL_is_upper(text[0]) && rioL_is_upper(text[1]) &&
      rioA_parses(c, c->language, rioA_say("MG %s", operand.text).text))
    return spelled_as("the operand ", operand);
  const rio_symbol *array = rioA_symbol_find(&c->arrays, name);
  if (array && array->length)
    return advised(rioA_say("`%s` is an array: give it an index, as in `%s[0]`", text, text));
  return (meaning){0};
}

/* `abs[x]` reads as an array, where `@ABS[x]` was meant. */
static meaning function_meant(const rio_checker *c, rio_name name) {
  rio_text function =
      rioA_in_capitals(rioA_say("@%s", rioC_spelled(name).text).text, RIO_NAME_LENGTH + 1);
  unsigned id;
  if (!rioC_find_function(c->language, function.text, strlen(function.text), &id))
    return (meaning){0};
  return spelled_as("the function ", function);
}

/* A name that is read again and again is spelled as its author meant, unless it is its twin that is
 * never read. */
static meaning misspelling(rio_checker *c, const rio_symbol_table *table, uint32_t index) {
  const rio_name sought = table->names.list.items[index];
  rio_name_text own = rioC_spelled(sought);
  uint32_t reads = table->list.items[index].reads;
  meaning found = {0};
  for (uint32_t i = 0; (i = rioA_next_like(c, &table->names, sought, i)) < table->list.count; i++) {
    const rio_symbol *other = &table->list.items[i];
    if (!rioA_is_set(other)) continue;
    rio_name_text name = rioC_spelled(table->names.list.items[i]);
    rio_likeness likeness = rioA_likeness(own.text, name.text);
    if (likeness == RIO_ALMOST_SAME) return spelled_as("", rioA_text_of(name.text));
    if (likeness == RIO_NEAR && (reads == 1 || other->reads == 0))
      found = spelled_as("", rioA_text_of(name.text));
  }
  return found;
}

/* `END` is EN with an argument D. */
static bool hides_in_a_word(const rio_checker *c, rio_span name) {
  return c->statement->kind == RIO_STATEMENT_COMMAND &&
         name.begin == c->statement->span.begin + 2 && rioL_is_upper(c->input.text[name.begin]);
}

static rio_text problem_with(const rio_checker *c, const rio_symbol *symbol, rio_name name,
                             bool is_array) {
  const char *problem = symbol->updated ? "is never given a first value" : "is read but never set";
  if (!c->listing) problem = "has not been set";
  if (is_array) problem = "is used but never dimensioned";
  rio_text message = rioA_say("`%s` %s", rioC_spelled(name).text, problem);
  if (hides_in_a_word(c, symbol->read))
    rioA_add(&message, ": this is read as the command %.2s, followed by that name",
             c->input.text + c->statement->span.begin);
  return message;
}

/* Gives the name a finding of its own. Unless that is a slip's, it is marked as one of the list. */
static void report_unset(rio_checker *c, const rio_symbol_table *table, uint32_t index) {
  const rio_symbol *symbol = &table->list.items[index];
  rio_name name = table->names.list.items[index];
  bool is_array = table == &c->arrays;
  rio_rule_id rule = is_array ? RIO_RULE_UNSET_ARRAY : RIO_RULE_UNSET_VARIABLE;
  if (rioA_is_allowed(c, rule, symbol->read)) return;
  c->statement = &symbol->reader;
  meaning meant = {0};
  if (rioA_afford(c, NAME_COST))
    meant = is_array ? function_meant(c, name) : other_meaning(c, name);
  if (!*meant.fix.text) meant = misspelling(c, table, index);
  bool is_slip = *meant.fix.text;
  if (!is_slip)
    meant.fix =
        rioA_say(is_array ? "make it first, as in `DM %s[10]`" : "set it first, as in `%s=0`",
                 rioC_spelled(name).text);
  rio_kept_finding *kept = rioA_flag(c, rule, RIO_E_NONE, symbol->read, meant.fix.text, "%s",
                                     problem_with(c, symbol, name, is_array).text);
  if (!kept) return;
  if (*meant.spelling.text) rioA_offer(c, kept, RIO_LIKELY, symbol->read, meant.spelling.text);
  if (c->listing && !is_slip) kept->cause = RIO_ONE_LIST;
  kept->key = name;
  /* At the terminal no host can still come between, and only `x=` gets by without a value. */
  if (c->listing || (!is_array && c->statement->kind == RIO_STATEMENT_PRINT)) return;
  kept->severity = RIO_ERROR;
  kept->finding.code = is_array ? RIO_E_FUNCTION : RIO_E_VARIABLE;
}

/* ---- The list of the host's names ------------------------------------------------------------ */

static void append(rio_checker *c, rio_bytes *bytes, const char *text) {
  rioC_bytes_append(c->heap, bytes, text, strlen(text));
}

/* Offers the line at the top of the file, but below the two that turn the preprocessor on. */
static void offer_line(rio_checker *c, rio_kept_finding *kept, const char *line) {
  const rio_files *files = &c->listing->files;
  uint32_t top = files->options & RIO_LEX_PREPROCESSED ? 2 : 0;
  uint32_t lines =
      files->files.count > 1 ? files->files.items[1].first_line : files->line_starts.count;
  if (top >= lines) return;
  rio_span start = {files->line_starts.items[top], files->line_starts.items[top]};
  rioA_offer(c, kept, RIO_LIKELY, start, line);
  kept->title = "say that the host sets these";
}

/* The findings of the list are `count` from `list` on, in the order of the text. */
static rio_text describe_list(const rio_kept_finding *list, uint32_t count) {
  if (count == 1) return rioA_text_of(list->finding.message);
  rio_text message = rioA_say("%u names are read but never set:", (unsigned)count);
  for (uint32_t i = 0; i < count && i < MOST_NAMES_SHOWN; i++)
    rioA_add(&message, "%s `%s`", i ? "," : "", rioC_spelled(list[i].key).text);
  if (count > MOST_NAMES_SHOWN)
    rioA_add(&message, " and %u more", (unsigned)count - MOST_NAMES_SHOWN);
  return message;
}

/* The first of the list speaks for them all. The others keep their own words, which a run shows. */
static void speak_for_list(rio_checker *c, rio_kept_finding *list, uint32_t count) {
  rio_bytes line = {0}, fix = {0};
  append(c, &line, "REM riovm: host ");
  for (uint32_t i = 0; i < count; i++) {
    append(c, &line, rioA_say("%s%s", i ? "," : "", rioC_spelled(list[i].key).text).text);
    if (list[i].finding.rule == RIO_RULE_UNSET_VARIABLE)
      list->finding.rule = RIO_RULE_UNSET_VARIABLE;
  }
  append(c, &fix, count == 1 ? list->finding.fix : "set each first");
  append(c, &fix, "; if the host does, add the line `");
  rioC_bytes_append(c->heap, &fix, line.items, line.count);
  append(c, &fix, "`");
  append(c, &line, "\n");
  if (!c->heap->failed) {
    list->finding.message = rioA_save(c->words, describe_list(list, count).text);
    list->finding.fix = rioA_save(c->words, fix.items);
    offer_line(c, list, line.items);
  }
  for (uint32_t i = 1; i < count; i++) list[i].finding.rule = list->finding.rule;
  RIO_CLEAR(c->heap, &line);
  RIO_CLEAR(c->heap, &fix);
}

static bool is_listed_later(const void *first, const void *second) {
  const rio_kept_finding *a = first, *b = second;
  return a->cause != b->cause ? a->cause < b->cause : rioA_is_earlier(a, b);
}

static void report_table(rio_checker *c, const rio_symbol_table *table) {
  for (uint32_t i = 0; i < table->list.count; i++)
    if (table->list.items[i].reads > 0 && !rioA_is_set(&table->list.items[i]))
      report_unset(c, table, i);
}

void rioA_judge_unset(rio_checker *c) {
  uint32_t first = c->findings.count;
  report_table(c, &c->variables);
  report_table(c, &c->arrays);
  if (first == c->findings.count) return;
  rio_kept_finding *all = c->findings.items;
  rioC_sort(all + first, c->findings.count - first, sizeof *all, is_listed_later);
  while (first < c->findings.count && all[first].cause != RIO_ONE_LIST) first++;
  if (first < c->findings.count) speak_for_list(c, all + first, c->findings.count - first);
}
