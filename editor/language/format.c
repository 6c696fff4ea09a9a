/* A line is its parts and the gaps around them, and formatting gives each gap a new text. The
 * download tool is the judge of which spaces matter: a statement is respaced only if level 1 packs
 * it to the same bytes as before. */
#include "editor/language/format.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

enum { INDENT = 2 };

typedef enum line_kind {
  LINE_BLANK,
  LINE_REMARK, /* it has no statement, and is not downloaded */
  LINE_KEPT,   /* it has statements, and is left alone */
  LINE_COMMENT,
  LINE_CODE
} line_kind;

/* What stands before a part, or before the `//` remark that ends a line. */
typedef struct gap {
  int column, end_column; /* as it was written */
  bool has_semicolon;
  int spaces;
  bool is_luxury; /* the spaces were not there, or part a comment from code */
} gap;

typedef struct line_plan {
  line_kind kind;
  const statement *first;
  int statement_count;
  size_t first_gap, gap_count; /* the first gap is the indent, and the last ends the line */
  int indent;
  bool ends_in_comment; /* one that follows code, after the last gap but one */
  bool ends_in_remark;  /* that comment is a `//`, which is not downloaded */
} line_plan;

typedef struct formatter {
  const analysis *program;
  const source_text *file;
  line_plan *lines; /* from 1 */
  LIST_OF(gap) gaps;
  int code_lines; /* those that have statements */
  unread_lines unread;
} formatter;

/* ---- Spacing a statement --------------------------------------------------------------------- */

static bool is_gap(text_span line, int column, int end_column, const char *allowed) {
  const size_t end = span_offset(line, end_column);
  for (size_t at = span_offset(line, column); at < end; at++)
    if (!strchr(allowed, line.start[at])) return false;
  return true;
}

/* Gives what a download at level 1 makes of a statement with these gaps, or else "". */
static char *pack(const formatter *self, const statement *each, const gap *gaps) {
  text_buffer written = {0}, packed = {0};
  for (int i = 0; i < each->part_count; i++)
    text_printf(&written, "%*s%s", i > 0 ? gaps[i].spaces : 0, "", each->parts[i].text);
  const rio_source source = RIO_SOURCE_INIT("", written.bytes, written.length);
  rio_pack(self->program->vm, &source, 1, text_append, &packed);
  text_free(&written);
  return packed.bytes ? packed.bytes : host_format("%s", "");
}

/* `KPA=5` and `ET[0]=5` are written without a space. */
static int wanted_spaces(const statement *each, int index) {
  const rio_part *part = &each->parts[index];
  const bool is_attached = (part->kind == RIO_PART_LETTERS && part->is_set) || *part->text == '[';
  return index == 1 && each->parts->kind == RIO_PART_COMMAND && !is_attached;
}

static bool packs_as(const formatter *self, const statement *each, const gap *gaps,
                     const char *wanted) {
  char *packed = pack(self, each, gaps);
  const bool is_same = *wanted && strcmp(packed, wanted) == 0;
  free(packed);
  return is_same;
}

/* Each gap comes with 1 space if it had any. The download tool keeps the space of `IF n=1` and does
 * not add one to `IFn=1`, so failing the style, the space after a command is tried as it was. */
static void space_statement(const formatter *self, const statement *each, gap *gaps) {
  bool is_styled = true;
  for (int i = 1; i < each->part_count; i++)
    if (gaps[i].spaces != wanted_spaces(each, i)) is_styled = false;
  if (is_styled) return;
  char *original = pack(self, each, gaps);
  const int after_command = gaps[1].spaces;
  for (int i = 1; i < each->part_count; i++) gaps[i].spaces = wanted_spaces(each, i);
  if (!packs_as(self, each, gaps, original)) {
    gaps[1].spaces = after_command;
    const bool will_do = packs_as(self, each, gaps, original);
    for (int i = 2; i < each->part_count && !will_do; i++)
      gaps[i].spaces = gaps[i].end_column > gaps[i].column;
  }
  gaps[1].is_luxury = gaps[1].spaces > after_command;
  free(original);
}

/* ---- Reading the lines ----------------------------------------------------------------------- */

/* A label may be in a file that includes this one, and a jump to it is read all the same. */
static bool is_unread(const statement *each) {
  return each->fault && strcmp(each->fault, "unknown-label") != 0;
}

static bool is_plain(const statement *each) {
  for (int i = 0; i < each->part_count; i++)
    if (each->parts[i].is_expanded) return false;
  return !each->is_joined && !is_unread(each);
}

/* Adds the gap before each part, and gives the column after the last. It gives 0 if a gap holds
 * anything that the download has dropped or replaced. */
static int add_gaps(formatter *self, text_span line, const statement *each, int column) {
  for (int i = 0; i < each->part_count; i++) {
    const rio_part *part = &each->parts[i];
    const bool parts_statements = i == 0 && column > 1;
    if (!is_gap(line, column, part->column, parts_statements ? " \t;" : " \t")) return 0;
    *LIST_ADD(&self->gaps) =
        (gap){column, part->column, parts_statements, i > 0 && part->column > column, false};
    column = part->end_column;
  }
  space_statement(self, each, self->gaps.items + self->gaps.count - each->part_count);
  return column;
}

/* Adds the gaps after the last part, which ends at `column`. False if more than a remark is there.
 */
static bool add_ending(formatter *self, line_plan *plan, text_span line, int column) {
  text_span rest = span_from(line, column);
  const int width = span_characters(line);
  int blanks = 0, closing = 0;
  while ((size_t)blanks < rest.length && strchr(" \t;", rest.start[blanks])) blanks++;
  const bool has_more = (size_t)blanks < rest.length;
  if (has_more && !starts_with(rest.start + blanks, "//")) return false;
  while (has_more && strchr(" \t", line.start[line.length - 1 - (size_t)closing])) closing++;
  if (has_more) *LIST_ADD(&self->gaps) = (gap){.column = column, .end_column = column + blanks};
  *LIST_ADD(&self->gaps) =
      (gap){.column = has_more ? width + 1 - closing : column, .end_column = width + 1};
  plan->ends_in_remark = has_more;
  return true;
}

/* A line many times wider than any model's is no code, and would be slow to count columns in. */
static bool read_gaps(formatter *self, line_plan *plan, text_span line) {
  enum { LONGEST_LINE = 4096 };
  int column = line.length <= LONGEST_LINE ? 1 : 0;
  for (int i = 0; i < plan->statement_count && column > 0; i++)
    column = is_plain(&plan->first[i]) ? add_gaps(self, line, &plan->first[i], column) : 0;
  return column > 0 && add_ending(self, plan, line, column);
}

static void read_line(formatter *self, int number) {
  line_plan *plan = &self->lines[number];
  const text_span line = source_line(self->file, number);
  plan->first_gap = self->gaps.count;
  if (!plan->first) {
    const bool is_blank = is_gap(line, 1, INT32_MAX, " \t");
    plan->kind = is_blank ? LINE_BLANK : LINE_REMARK;
    if (is_blank) *LIST_ADD(&self->gaps) = (gap){.column = 1, .end_column = (int)line.length + 1};
  } else if (read_gaps(self, plan, line)) {
    const statement *last = plan->first + plan->statement_count - 1;
    plan->kind = last == plan->first && statement_is_comment(last) ? LINE_COMMENT : LINE_CODE;
    plan->ends_in_comment =
        plan->kind == LINE_CODE && (plan->ends_in_remark || *last->parts->text == '\'');
  } else {
    plan->kind = LINE_KEPT;
    self->gaps.count = plan->first_gap;
  }
  plan->gap_count = self->gaps.count - plan->first_gap;
}

/* A file that is included twice has its statements twice, and the first of each is taken. */
static void assign_statements(formatter *self) {
  const statement *all = self->program->statements.items;
  bool is_in_routine = false;
  int latest_unread = 0;
  for (const statement *each = all; each < all + self->program->statements.count; each++) {
    if (each->file != self->file) continue;
    line_plan *plan = &self->lines[each->parts->line];
    if (plan->first && plan->first + plan->statement_count != each) continue;
    if (statement_is_label(each)) is_in_routine = true;
    if (!plan->first) {
      self->code_lines++;
      plan->first = each;
      plan->indent = statement_is_label(each) ? 0 : INDENT * (each->depth + is_in_routine);
    }
    plan->statement_count++;
    if (!is_unread(each) || latest_unread == each->parts->line) continue;
    latest_unread = each->parts->line;
    if (self->unread.count++ == 0) self->unread.first = latest_unread;
  }
}

/* Comments that stand right above a label are its heading. */
static void outdent_headings(formatter *self) {
  bool is_heading = false;
  for (int number = source_line_count(self->file); number > 0; number--) {
    line_plan *plan = &self->lines[number];
    if (plan->kind == LINE_COMMENT && is_heading) plan->indent = 0;
    if (plan->kind != LINE_COMMENT && plan->kind != LINE_REMARK)
      is_heading = plan->first && statement_is_label(plan->first);
  }
}

/* ---- Fitting them ---------------------------------------------------------------------------- */

static gap *comment_gap(const formatter *self, const line_plan *plan) {
  return &self->gaps.items[plan->first_gap + plan->gap_count - 2];
}

/* The columns that a line takes before its gap at `end`, without its indent. */
static int width_before(const formatter *self, const line_plan *plan, const gap *end) {
  assert(self->gaps.items && plan->gap_count >= 2);
  int width = 0;
  for (const gap *each = &self->gaps.items[plan->first_gap + 1]; each <= end; each++) {
    width += each->column - each[-1].end_column;
    if (each < end) width += each->has_semicolon + each->spaces;
  }
  return width;
}

/* The columns that the model has left, once the line is downloaded. */
static int spare_columns(const formatter *self, const line_plan *plan) {
  const gap *end = comment_gap(self, plan) + !plan->ends_in_remark;
  return self->program->model->width - plan->indent - width_before(self, plan, end);
}

/* A line that would be too wide does without the spaces that it would have gained, and then with
 * less of its indent. So it is never wider than it was. One that is too wide even so is going to be
 * compressed anyway, and gets the whole style. */
static void fit_line(formatter *self, line_plan *plan) {
  gap *gaps = self->gaps.items + plan->first_gap;
  if (plan->ends_in_comment) {
    comment_gap(self, plan)->spaces = 1;
    comment_gap(self, plan)->is_luxury = !plan->ends_in_remark;
  }
  int spare = spare_columns(self, plan), luxuries = 0;
  for (size_t i = 0; i < plan->gap_count; i++) luxuries += gaps[i].is_luxury;
  if (spare >= 0 || spare + luxuries + plan->indent < 0) return;
  for (size_t i = 0; i < plan->gap_count; i++)
    if (gaps[i].is_luxury) gaps[i].spaces = 0;
  if (spare + luxuries < 0) plan->indent += spare + luxuries;
}

static int comment_column(const formatter *self, const line_plan *plan) {
  const gap *before = comment_gap(self, plan);
  return plan->indent + width_before(self, plan, before) + before->has_semicolon + 1;
}

/* Lines up the comments of neighbouring lines, unless that would take any past the model's width.
 */
static void align_comments(formatter *self, const line_plan *first, const line_plan *end) {
  int column = 0;
  for (const line_plan *plan = first; plan < end; plan++)
    if (comment_column(self, plan) > column) column = comment_column(self, plan);
  for (const line_plan *plan = first; plan < end; plan++) {
    const int added = 1 + column - comment_column(self, plan) - comment_gap(self, plan)->spaces;
    const int spare = spare_columns(self, plan);
    if (!plan->ends_in_remark && added > spare) return;
  }
  for (const line_plan *plan = first; plan < end; plan++)
    comment_gap(self, plan)->spaces = 1 + column - comment_column(self, plan);
}

static void fit_lines(formatter *self) {
  line_plan *end = self->lines + source_line_count(self->file) + 1;
  for (line_plan *plan = self->lines + 1; plan < end; plan++)
    if (plan->kind == LINE_CODE || plan->kind == LINE_COMMENT) fit_line(self, plan);
  for (const line_plan *first = self->lines + 1; first < end; first++) {
    const line_plan *after = first;
    while (after < end && after->ends_in_comment) after++;
    align_comments(self, first, after);
    if (after > first) first = after - 1;
  }
}

/* ---- The edits ------------------------------------------------------------------------------- */

static void write_line(const formatter *self, int number, edit_list *edits) {
  const line_plan *plan = &self->lines[number];
  const text_span line = source_line(self->file, number);
  text_buffer wanted = {0};
  for (size_t i = 0; i < plan->gap_count; i++) {
    const gap *each = &self->gaps.items[plan->first_gap + i];
    const char *was = span_from(line, each->column).start;
    text_clear(&wanted);
    text_printf(&wanted, "%s%*s", each->has_semicolon ? ";" : "", i ? each->spaces : plan->indent,
                "");
    if (wanted.length == (size_t)(each->end_column - each->column) &&
        starts_with(was, text_of(&wanted)))
      continue;
    const text_range range = {{number, each->column}, {number, each->end_column}};
    edits_add(edits, self->file->path, range, text_of(&wanted));
  }
  text_free(&wanted);
}

unread_lines format_file(const analysis *program, const source_text *file, edit_list *edits) {
  const int count = source_line_count(file);
  formatter self = {.program = program, .file = file};
  self.lines = host_alloc((size_t)(count + 1) * sizeof *self.lines);
  assign_statements(&self);
  self.unread.are_most = 2 * self.unread.count > self.code_lines;
  /* A file that is not text has no statements. */
  if (self.code_lines > 0 && !self.unread.are_most) {
    for (int number = 1; number <= count; number++) read_line(&self, number);
    outdent_headings(&self);
    fit_lines(&self);
    for (int number = 1; number <= count; number++) write_line(&self, number, edits);
  }
  free(self.gaps.items);
  free(self.lines);
  return self.unread;
}
