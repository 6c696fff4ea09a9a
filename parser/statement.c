/* Tells what kind of statement comes next, and reads its mnemonic. */
#include "parser/builder.h"

#include <string.h>

/* Whether the model has the command, and whether it may be used here. */
static void check_use(rio_builder *b, rio_span span) {
  const rio_command_row *command = b->command;
  if (command->needs && !rioC_has(b->model, command->needs))
    rioP_fault(b, RIO_RULE_MODEL, RIO_E_UNRECOGNIZED, span, "the %s has no %s command",
               b->model->name, command->help.name);
  if (b->parser->in_program && !(command->flags & RIO_IN_PROGRAM))
    rioP_fault(b, RIO_RULE_TERMINAL_ONLY, RIO_E_TERMINAL_ONLY, span,
               "%s can be typed at the terminal, but not used in a program", command->help.name);
  if (!b->parser->in_program && !(command->flags & RIO_AT_TERMINAL))
    rioP_fault(b, RIO_RULE_PROGRAM_ONLY, RIO_E_PROGRAM_ONLY, span,
               "%s can be used in a program, but not typed at the terminal", command->help.name);
}

static bool takes_assigned_letter(const rio_command_row *command) {
  return command->shape == RIO_SHAPE_AXES || command->shape == RIO_SHAPE_ASSIGN;
}

/* Manual 1.0i gives MD and MS their addresses without quotes. `MSG @IN[1]` is a slip, and no
 * address. */
static bool has_bare_mailbox(const rio_builder *b, uint32_t end) {
  unsigned id = b->statement->command;
  if ((id != RIO_CMD_MD && id != RIO_CMD_MS) || b->parser->offset >= end) return false;
  const char *text = b->parser->text + b->parser->offset;
  size_t length = end - b->parser->offset;
  for (size_t i = 0; i < length; i++)
    if (rioL_is_blank(text[i]) || strchr("\"[", text[i])) return false;
  return memchr(text + 1, '@', length - 1);
}

static void read_bare_mailbox(rio_builder *b, uint32_t end) {
  b->statement->fields = rioP_node_raw(b, b->parser->offset, end);
  rioP_check_text(b, b->command->fields, b->statement->fields);
}

/* Reads what follows a mnemonic, in the way that its row's shape says. `end` is the statement's. */
static void read_command(rio_builder *b, unsigned id, rio_lexeme mnemonic, uint32_t end) {
  rio_parser *parser = b->parser;
  const rio_command_row *command = rioC_language_command(parser->language, id);
  b->command = command;
  b->statement->kind = RIO_STATEMENT_COMMAND;
  b->statement->command = (uint16_t)id;
  b->token = mnemonic;
  parser->offset = rioP_skip_blanks(parser->text, mnemonic.end);
  check_use(b, rioP_span_of(b, mnemonic));

  bool assigns = takes_assigned_letter(command) && rioP_read_assigned_letter(b);
  if (!assigns && command->shape == RIO_SHAPE_ASSIGN)
    rioP_fault(b, RIO_RULE_ARGUMENTS, RIO_E_OPERAND, b->statement->span, "%s is written %s",
               command->help.name, command->help.syntax);
  b->has_index = !assigns && (command->flags & RIO_INDEXED) && parser->text[parser->offset] == '[';
  if (b->has_index) parser->offset++;
  if (id == RIO_CMD_GA || id == RIO_CMD_EA) {
    rioP_read_masters(b, end);
  } else if (command->shape == RIO_SHAPE_MASK) {
    rioP_read_mask(b, end);
  } else if (command->shape == RIO_SHAPE_RAW || (command->flags & RIO_RAW_VALUE)) {
    b->statement->fields = rioP_node_raw(b, parser->offset < end ? parser->offset : end, end);
  } else if (has_bare_mailbox(b, end)) {
    read_bare_mailbox(b, end);
  } else {
    rioP_run_grammar(b, RIO_GOAL_FIELDS);
    if (!b->statement->fault) rioP_place_fields(b);
  }
}

/* `KPA=5` is a command, though `KPAX=5` and `ENA=1` are assignments. So is `IFn=1`, since the
 * vendor's download tool takes the space out of `IF n=1`, and likewise `CD0=0`. On a family that
 * lacks LD, `LDA=3` sets a variable. */
static bool is_command_form(const rio_builder *b, unsigned id, rio_lexeme word) {
  if (id == RIO_NO_COMMAND) return false;
  const char *text = b->parser->text;
  const rio_command_row *command = rioC_language_command(b->parser->language, id);
  uint32_t length = word.end - word.begin;
  if (id == RIO_CMD_IF) return b->parser->in_program && length > 2;
  /* A command that reads its own text may have a `[` and an `=` in it. */
  if (text[rioP_skip_blanks(text, word.end)] == '[')
    return length == 2 && (command->shape == RIO_SHAPE_RAW || (command->flags & RIO_INDEXED));
  if ((command->flags & RIO_MOTION) && command->shape == RIO_SHAPE_AXES &&
      !rioC_is_offered(b->model, command->flags, command->needs))
    return false;
  if (id == RIO_CMD_CD && rioL_is_digit(text[word.begin + 2])) return true;
  return length == 3 && takes_assigned_letter(command) &&
         rioP_read_letter(b->model, command, text + word.begin + 2, &length);
}

static void read_assignment(rio_builder *b, rio_lexeme name) {
  b->statement->kind = RIO_STATEMENT_ASSIGN;
  b->parser->offset = name.begin;
  rioP_run_grammar(b, RIO_GOAL_ASSIGNMENT);
  /* The grammar may have found that it prints, and `TIME=` may do that. */
  if (!b->statement->fault && b->statement->kind == RIO_STATEMENT_ASSIGN)
    rioP_require_place(b, b->statement->target, name);
}

/* A word is an assignment's target, or else its first two characters must be a mnemonic. */
static void read_word(rio_builder *b, bool is_assigned, rio_lexeme word, uint32_t end) {
  unsigned id = rioC_find_command(b->parser->language, b->parser->text + word.begin);
  /* A RIO's ST stands alone. `START` is more likely a label, and `ST A` another model's command. */
  if (id == RIO_CMD_RIO_ST && end > word.begin + 2) id = RIO_NO_COMMAND;
  if (id == RIO_CMD_WC && end > word.begin + 2) id = RIO_CMD_SPECIAL_WC;
  if (is_assigned && !is_command_form(b, id, word))
    read_assignment(b, word);
  else if (id != RIO_NO_COMMAND)
    read_command(b, id, (rio_lexeme){RIO_TOKEN_NAME, 0, word.begin, word.begin + 2}, end);
  else
    rioP_fault(b, RIO_RULE_UNKNOWN_COMMAND, RIO_E_UNRECOGNIZED, rioP_span_of(b, word),
               "`%.*s` is not a command", RIO_LEXEME_TEXT(b, word));
}

/* Judges a label's spelling. Whether it is the first of its name, program.c decides. */
static void define_label(rio_builder *b, rio_lexeme token, uint32_t end) {
  rio_node *label = rioP_node_new(b, RIO_NODE_LABEL, token);
  size_t length = token.end - token.begin - 1;
  b->statement->kind = RIO_STATEMENT_LABEL;
  b->statement->target = label;
  label->name = rioC_name_from(b->parser->text + token.begin + 1, length);
  if (length > RIO_LABEL_LENGTH)
    rioP_fault(b, RIO_RULE_LABEL, RIO_E_BAD_LABEL, label->span,
               "`%.*s` has %d characters, and a label may have %d", RIO_LEXEME_TEXT(b, token),
               (int)length, RIO_LABEL_LENGTH);
  if (!label->name)
    rioP_fault(b, RIO_RULE_LABEL, RIO_E_BAD_LABEL, label->span,
               "a label is a letter followed by letters and digits");
  if (end > token.end)
    rioP_fault(b, RIO_RULE_LABEL, RIO_E_BAD_LABEL,
               rioP_span_between(b, rioP_skip_blanks(b->parser->text, token.end), end),
               "a semicolon must come between a label and the rest of its line");
}

/* Elsewhere than at the start of a program's line, the device takes a `#` for an unknown
 * command. */
static void read_label(rio_builder *b, rio_lexeme token, uint32_t end) {
  rio_span span = rioP_span_of(b, token);
  if (!b->parser->in_program)
    rioP_fault(b, RIO_RULE_PROGRAM_ONLY, RIO_E_UNRECOGNIZED, span, "a label belongs in a program");
  else if (token.begin > 0)
    rioP_fault(b, RIO_RULE_LABEL, RIO_E_UNRECOGNIZED, span, "a label must come first on its line");
  else
    define_label(b, token, end);
}

static void read_opened(rio_builder *b, rio_opening opening, rio_lexeme token, uint32_t end) {
  switch (opening) {
  case RIO_OPENS_LABEL: read_label(b, token, end); break;
  case RIO_OPENS_ELSE: read_command(b, RIO_CMD_ELSE, token, end); break;
  case RIO_OPENS_ENDIF: read_command(b, RIO_CMD_ENDIF, token, end); break;
  case RIO_OPENS_REVISION: read_command(b, RIO_CMD_REVISION, token, end); break;
  case RIO_OPENS_MASTER_RESET: read_command(b, RIO_CMD_MASTER_RESET, token, end); break;
  case RIO_OPENS_LOCK: read_command(b, RIO_CMD_LOCK, token, end); break;
  default:
    RIO_ASSERT(opening == RIO_OPENS_ASSIGNMENT || opening == RIO_OPENS_WORD);
    read_word(b, opening == RIO_OPENS_ASSIGNMENT, token, end);
    break;
  }
}

/* Clears the statement, which is of unknown kind until something has been read. */
static rio_builder start(rio_parser *parser, rio_input input, rio_statement *statement,
                         uint32_t begin, uint32_t end) {
  rio_builder b = {
      .parser = parser, .input = input, .model = &parser->language->model, .statement = statement};
  *statement = (rio_statement){.kind = RIO_STATEMENT_UNKNOWN,
                               .command = RIO_NO_COMMAND,
                               .partner = RIO_ABSENT,
                               .span = rioP_span_between(&b, begin, end)};
  return b;
}

/* The limit is what keeps the grammar's stack and every walk of the tree shallow. */
static void check_length(rio_builder *b, uint32_t length) {
  if (length > RIO_LONGEST_STATEMENT)
    rioP_fault(b, RIO_RULE_LIMIT, RIO_E_BUFFER_FULL, b->statement->span,
               "a statement may have %d characters at most", RIO_LONGEST_STATEMENT);
}

/* A node that memory ran out for points into the builder, which is about to go. */
static void finish(const rio_builder *b) {
  if (!b->statement->fault || b->statement->fault->code != RIO_E_BUFFER_FULL) return;
  b->statement->target = NULL;
  b->statement->fields = NULL;
}

bool rioP_parse_within(rio_parser *parser, uint32_t length, rio_statement *statement) {
  RIO_ASSERT(parser->offset <= length && parser->text[length] == '\0');
  rio_input input = {parser->text, length, 0};
  rio_lexeme first;
  rio_opening opening = rioL_scan_opening(&input, parser->offset, &first);
  while (opening == RIO_OPENS_NOTHING) {
    if (first.begin == length) return false;
    parser->offset = first.begin + 1;
    opening = rioL_scan_opening(&input, parser->offset, &first);
  }
  bool is_comment = opening == RIO_OPENS_COMMENT;
  uint32_t end = is_comment ? first.end : rioL_statement_at(&input, first.begin).end;
  rio_builder b = start(parser, input, statement, first.begin, end);
  if (is_comment) {
    statement->kind = RIO_STATEMENT_COMMENT;
  } else {
    check_length(&b, end - first.begin);
    if (!statement->fault) read_opened(&b, opening, first, end);
  }
  finish(&b);
  RIO_ASSERT(statement->fault || rioP_is_well_formed(statement));
  if (parser->offset < end) parser->offset = end;
  return true;
}

bool rioP_parse_statement(rio_parser *parser, rio_statement *statement) {
  return rioP_parse_within(parser, rioL_line_input(parser->text).length, statement);
}

void rioP_parse_expression(rio_parser *parser, rio_statement *statement) {
  rio_input input = rioL_line_input(parser->text);
  uint32_t end = input.length;
  rio_builder b = start(parser, input, statement, parser->offset, end);
  check_length(&b, end - parser->offset);
  if (!statement->fault) rioP_run_grammar(&b, RIO_GOAL_EXPRESSION);
  if (parser->offset < end)
    rioP_fault(&b, RIO_RULE_SYNTAX, RIO_E_OPERAND, rioP_span_between(&b, parser->offset, end),
               "a %s cannot be part of an expression",
               parser->text[parser->offset] == ';' ? "semicolon" : "line end");
  finish(&b);
}
