/* Fills in a template's marks, each with its definition or else with a stand-in. A stand-in is an
 * axis's letter where the mark is used as one. A mark that is a whole value becomes a variable of
 * the host's, so that no rule draws anything from its value. */
#include <string.h>

#include "check/marks.h"
#include "check/review/review.h"

/* Marks past these are left as they are, and the template is then reported as unfilled. */
enum { MOST_NAMES = 64, MOST_MARKS = 100000 };

enum { MOST_NAMES_SHOWN = 4 };

typedef struct blank {
  rio_span name, first; /* `first` is the whole of its first mark in code */
  bool is_axis;
  char letter[2], digit[2];
  rio_name_text variable; /* empty until a mark has needed it */
} blank;

/* A mark, or a word that has a definition, in its place. */
typedef struct occurrence {
  rio_span whole, name;
  uint32_t statement; /* where the one that holds it starts */
  bool is_in_code;
} occurrence;

typedef struct filler {
  rio_review *review;
  const rio_language *language;
  const char *text;
  blank blanks[MOST_NAMES];
  int count;
} filler;

typedef void occurrence_fn(filler *f, const occurrence *found);

bool rioA_is_definition(const char *text) {
  size_t name = rioA_word_length(text);
  if (name == 0 || text[name] != '=' || strlen(text + name) > RIO_LONGEST_STATEMENT) return false;
  for (; *text; text++)
    if (*text < ' ' || *text > '~') return false;
  return true;
}

/* The text of a name's last definition, or NULL. */
static const char *definition_of(const filler *f, rio_span name) {
  const char *found = NULL;
  uint32_t length = name.end - name.begin;
  for (const char *const *next = f->review->job->definitions; *next; next++)
    if (strncmp(*next, f->text + name.begin, length) == 0 && (*next)[length] == '=')
      found = *next + length + 1;
  return found;
}

static blank *blank_for(filler *f, rio_span name) {
  uint32_t length = name.end - name.begin;
  for (blank *b = f->blanks; b < f->blanks + f->count; b++)
    if (b->name.end - b->name.begin == length &&
        memcmp(f->text + b->name.begin, f->text + name.begin, length) == 0)
      return b;
  return NULL;
}

/* ---- Finding the marks ----------------------------------------------------------------------- */

/* Some hosts replace a plain word, which is too long to be a name of the program's own. */
static bool find_occurrence(const filler *f, uint32_t at, occurrence *found) {
  rio_mark mark = rioA_mark_at(f->text + at, true);
  if (!mark.length && (at == 0 || !rioL_is_word(f->text[at - 1]))) {
    uint32_t word = (uint32_t)rioA_word_length(f->text + at);
    if (word > RIO_NAME_LENGTH) mark = (rio_mark){word, {0, word}};
  }
  found->whole = (rio_span){at, at + mark.length};
  found->name = (rio_span){at + mark.name.begin, at + mark.name.end};
  if (mark.name.end == mark.name.begin) return false;
  if (definition_of(f, found->name)) return true;
  /* In a file for the vendor's preprocessor, `\name\` is that one's to fill in. */
  bool is_preprocessed = f->review->draft.files->options & RIO_LEX_PREPROCESSED;
  return rioA_mark_at(f->text + at, false).length && !(f->text[at] == '\\' && is_preprocessed);
}

static void visit_line(filler *f, uint32_t at, occurrence_fn *visit) {
  rio_context context = RIO_CONTEXT_START;
  occurrence found;
  while (f->text[at] != '\n') {
    if (context == RIO_CONTEXT_START) found.statement = at;
    bool is_mark = find_occurrence(f, at, &found);
    found.is_in_code = context <= RIO_CONTEXT_CODE;
    if (is_mark) visit(f, &found);
    context = rioL_context_after(context, f->text + at, 1);
    at = is_mark ? found.whole.end : at + 1;
  }
}

static void visit_marks(filler *f, occurrence_fn *visit) {
  const rio_files *files = f->review->draft.files;
  const rio_input input = rioL_files_input(files);
  for (uint32_t line = 0; line < files->line_starts.count; line++)
    if (rioL_dropped_line(&input, files->line_starts.items[line]) == RIO_TOKEN_END)
      visit_line(f, files->line_starts.items[line], visit);
}

/* ---- What a mark stands for ------------------------------------------------------------------ */

static char byte_after(const filler *f, const occurrence *found) {
  return f->text[found->whole.end + strspn(f->text + found->whole.end, " \t")];
}

/* The command whose mnemonic is all that comes before the mark in its statement, or NULL. */
static const rio_command_row *command_before(const filler *f, const occurrence *found) {
  const char *start = f->text + found->statement;
  if (found->whole.begin < found->statement + 2 ||
      found->statement + 2 + strspn(start + 2, " \t") != found->whole.begin)
    return NULL;
  unsigned id = rioC_find_command(f->language, start);
  return id == RIO_NO_COMMAND ? NULL : rioC_language_command(f->language, id);
}

/* The operand whose name comes just before the mark, or NULL. */
static const rio_operand_row *operand_before(const filler *f, const occurrence *found) {
  rio_operand operand;
  if (found->whole.begin < found->statement + 3) return NULL;
  const char *name = f->text + found->whole.begin - 3;
  bool is_operand = *name == '_' && rioC_find_operand(f->language, name, 3, &operand);
  return is_operand ? rioC_operand_row_of(operand.id) : NULL;
}

static bool is_part_of_word(const filler *f, const occurrence *found) {
  char before = found->whole.begin > found->statement ? f->text[found->whole.begin - 1] : ' ';
  char after = f->text[found->whole.end];
  bool runs_on = (rioL_is_word(before) && !command_before(f, found)) || strchr(".}", before);
  return runs_on || rioL_is_word(after) || after == '.' ||
         rioA_mark_at(f->text + found->whole.end, false).length;
}

static bool is_used_as_axis(const filler *f, const occurrence *found) {
  const rio_operand_row *operand = operand_before(f, found);
  const rio_command_row *command = command_before(f, found);
  if (operand) return operand->lettered;
  if (command && command->shape == RIO_SHAPE_MASK) return true;
  if (command && byte_after(f, found) == '=')
    return command->shape == RIO_SHAPE_AXES || command->shape == RIO_SHAPE_ASSIGN;
  int length = (int)(found->name.end - found->name.begin);
  rio_text name = rioA_say("%.*s", length, f->text + found->name.begin);
  return is_part_of_word(f, found) &&
         strstr(rioA_in_capitals(name.text, (size_t)length).text, "AXIS");
}

static void note_mark(filler *f, const occurrence *found) {
  if (!found->is_in_code || definition_of(f, found->name)) return;
  blank *b = blank_for(f, found->name);
  if (!b && f->count == MOST_NAMES) return;
  if (!b) {
    b = &f->blanks[f->count++];
    *b = (blank){.name = found->name, .first = found->whole};
  }
  if (is_used_as_axis(f, found)) b->is_axis = true;
}

/* Marks differ in their stand-ins as far as they can, so that `#go${A}` and `#go${B}` do. */
static void choose_stand_ins(filler *f) {
  const rio_model *model = &f->language->model;
  int letters = rioC_is_dmc(model) ? model->axes : model->loops, axes = 0, others = 0;
  for (blank *b = f->blanks; b < f->blanks + f->count; b++) {
    b->letter[0] = (char)(b->is_axis ? 'A' + axes % letters : 'a' + others % 26);
    b->digit[0] = (char)('1' + others % 9);
    if (b->is_axis)
      axes++;
    else
      others++;
  }
}

/* The mark's own name in lower case, cut short enough to be a label too. */
static const char *variable_for(const filler *f, blank *b) {
  char *name = b->variable.text;
  uint32_t length = b->name.end - b->name.begin;
  for (uint32_t i = 0; i < length && i < RIO_LABEL_LENGTH; i++)
    name[i] = rioA_lower(f->text[b->name.begin + i]);
  if (!rioL_is_lower(name[0])) name[0] = 'v';
  return name;
}

static const char *stand_in(const filler *f, blank *b, const occurrence *found) {
  bool is_first = found->whole.begin == found->statement;
  if (b->is_axis) return b->letter;
  if (!found->is_in_code) return b->digit;
  if (is_first && strchr(";\n", byte_after(f, found))) return "NO";
  if (operand_before(f, found)) return "1";
  if (!is_part_of_word(f, found)) return variable_for(f, b);
  char before = is_first ? ' ' : f->text[found->whole.begin - 1], after = f->text[found->whole.end];
  bool is_word_after = rioL_is_word(after) && !rioL_is_digit(after);
  bool begins_name = before == '#' || (!rioL_is_word(before) && is_word_after);
  return begins_name ? b->letter : b->digit;
}

static void fill_mark(filler *f, const occurrence *found) {
  rio_draft *draft = &f->review->draft;
  const char *definition = definition_of(f, found->name);
  blank *b = blank_for(f, found->name);
  if (draft->patches.count >= MOST_MARKS) return;
  if (definition)
    rioA_draft_patch(draft, RIO_PATCH_FILLING, found->whole, definition);
  else if (b)
    rioA_draft_patch(draft, b->is_axis ? RIO_PATCH_FILLING : RIO_PATCH_GUESS, found->whole,
                     rioA_save(&f->review->words, stand_in(f, b, found)));
}

/* ---- Saying so ------------------------------------------------------------------------------- */

/* The directive goes at the very end, where it moves no line. */
static void declare_variables(filler *f) {
  rio_review *r = f->review;
  char line[sizeof "\nREM riovm: host" + (size_t)MOST_NAMES * (RIO_NAME_LENGTH + 1)] =
      "\nREM riovm: host";
  size_t length = strlen(line);
  for (const blank *b = f->blanks; b < f->blanks + f->count; b++) {
    line[length++] = ' ';
    memcpy(line + length, b->variable.text, strlen(b->variable.text));
    length += strlen(b->variable.text);
  }
  uint32_t end = r->draft.files->text.count - 1;
  rioA_draft_patch(&r->draft, RIO_PATCH_FILLING, (rio_span){end, end}, rioA_save(&r->words, line));
}

static void note_stand_ins(filler *f) {
  rio_text message = rioA_say("this template is checked with stand-ins:");
  for (int i = 0; i < f->count && i < MOST_NAMES_SHOWN; i++) {
    const blank *b = &f->blanks[i];
    rioA_add(&message, "%s %s%s for `%.*s`", i ? "," : "", b->is_axis ? "the letter " : "any value",
             b->is_axis ? b->letter : "", (int)(b->first.end - b->first.begin),
             f->text + b->first.begin);
  }
  if (f->count > MOST_NAMES_SHOWN) rioA_add(&message, ", and %d more", f->count - MOST_NAMES_SHOWN);
  rio_span name = f->blanks[0].name;
  rio_text fix = rioA_say("to check what the host sends, give `--define %.*s=TEXT`",
                          (int)(name.end - name.begin), f->text + name.begin);
  rioA_review_note(f->review, RIO_RULE_FILLED_IN, f->blanks[0].first, message.text, fix.text);
}

bool rioA_fill_template(rio_review *review) {
  filler f = {
      .review = review, .language = review->job->language, .text = review->draft.files->text.items};
  visit_marks(&f, note_mark);
  choose_stand_ins(&f);
  visit_marks(&f, fill_mark);
  if (f.count > 0) {
    declare_variables(&f);
    note_stand_ins(&f);
  }
  return review->draft.patches.count > 0;
}
