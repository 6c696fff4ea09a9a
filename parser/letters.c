/* The letters after a mnemonic, which name axes, control loops or handles, as in `BG AB` and
 * `KPA=5`. They are read by the byte, since to the scanner they are part of a name. */
#include "parser/builder.h"

#include <string.h>

static bool is_motion(const rio_command_row *command) { return command->flags & RIO_MOTION; }

static rio_span span_of_byte(const rio_builder *b, uint32_t at) {
  return rioP_span_between(b, at, at + 1);
}

/* Some families lack the plane T or the axis M, and there such a letter means nothing. In AL, a T
 * is no plane. */
static bool takes_extra_letter(const rio_model *model, const rio_command_row *command,
                               char letter) {
  if (!command->letters || !strchr(command->letters, letter)) return false;
  bool is_prefix = (command->flags & RIO_ORDERED) && letter == 'T';
  int axis = is_motion(command) && !is_prefix ? rioC_axis_named(letter) : RIO_NO_AXIS;
  return axis == RIO_NO_AXIS || (rioC_model_axes(model) & RIO_AXIS_BIT(axis));
}

/* Whether this model has a real axis, loop or handle is for take_letter to say. */
uint32_t rioP_read_letter(const rio_model *model, const rio_command_row *command, const char *text,
                          uint32_t *length) {
  *length = 1;
  if (*text == '\0') return 0;
  if (*text == '*') return command->flags & RIO_HANDLES ? 0 : RIO_EVERY_LETTER;
  if (takes_extra_letter(model, command, *text)) return RIO_LETTER(*text);
  int axis = command->flags & RIO_PLANES ? RIO_NO_AXIS : rioC_axis_named(*text);
  bool is_own_name = rioC_is_real_axis(axis) && *text == rioC_axis_letter(axis);
  if (is_own_name || (rioC_is_real_axis(axis) && is_motion(command))) return RIO_LETTER('A' + axis);
  *length = 2;
  bool is_variable = rioC_is_dmc(model) && *text == '~' && text[1] >= 'a' && text[1] <= 'h';
  return is_variable ? RIO_VARIABLE_LETTER(text[1] - 'a') : 0;
}

/* How many letters, from A, the command takes on this model. */
static int letter_count(const rio_builder *b) {
  bool counts_loops = b->command->shape == RIO_SHAPE_AXES && !rioC_is_dmc(b->model);
  return counts_loops ? rioC_command_capacity(b->model, b->command)
                      : rioC_command_letters(b->model, b->command);
}

static const char *letter_meaning(const rio_builder *b) {
  if (b->command->flags & RIO_HANDLES) return "handle";
  return rioC_is_dmc(b->model) ? "axis" : "control loop";
}

/* Adds the letter at the parser's offset to the statement's, and moves past it. */
static void take_letter(rio_builder *b, uint32_t bit, uint32_t length) {
  RIO_ASSERT(bit != 0 && (bit & (bit - 1)) == 0);
  uint32_t at = b->parser->offset;
  if (bit < 1U << RIO_MAX_AXES && bit >= 1U << letter_count(b))
    rioP_fault(b, RIO_RULE_MODEL, rioC_letter_refusal(b->command), span_of_byte(b, at),
               "the %s has no %s %c", b->model->name, letter_meaning(b), b->parser->text[at]);
  b->statement->letters |= bit;
  b->parser->offset = rioP_skip_blanks(b->parser->text, at + length);
}

/* ---- Masks ----------------------------------------------------------------------------------- */

static void refuse_in_mask(rio_builder *b, uint32_t end) {
  uint32_t at = b->parser->offset;
  const char *name = b->command->help.name;
  char letter = b->parser->text[at];
  int axis = rioC_axis_named(letter);
  if (!is_motion(b->command) || !rioL_is_upper(letter))
    rioP_fault(b, RIO_RULE_ARGUMENTS, RIO_E_OPERAND, rioP_span_between(b, at, end),
               "%s takes letters, with nothing between them", name);
  else if (axis != RIO_NO_AXIS && !(rioC_model_axes(b->model) & RIO_AXIS_BIT(axis)))
    rioP_fault(b, RIO_RULE_MODEL, rioC_is_plane(axis) ? RIO_E_PLANE : RIO_E_AXIS,
               span_of_byte(b, at), "the %s has no %s %c", b->model->name,
               rioC_is_plane(axis) ? "plane" : "axis", letter);
  else
    rioP_fault(b, RIO_RULE_ARGUMENTS, rioC_is_plane(axis) ? RIO_E_PLANE : RIO_E_AXIS,
               span_of_byte(b, at), "%s does not take the letter %c", name, letter);
}

/* A mask may end in a `?` if its command takes one, or in a formatter if its command answers. */
static bool read_mask_ending(rio_builder *b, uint32_t end) {
  if (!is_motion(b->command)) return false;
  rio_lexeme token = rioL_scan(&b->input, b->parser->offset);
  bool is_query = token.kind == RIO_TOKEN_QUERY && (b->command->flags & RIO_QUERY);
  bool is_format = token.kind == RIO_TOKEN_FORMATTER && (b->command->flags & RIO_TELLS);
  if (token.end < end || !(is_query || is_format)) return false;
  b->statement->fields = rioP_node_leaf(b, token);
  if (is_format && !rioC_formats_numbers(b->statement->fields->format))
    rioP_fault(b, RIO_RULE_FORMATTER, RIO_E_FORMATTER, b->statement->fields->span,
               "%s takes a formatter of numbers, such as {F8.0}", b->command->help.name);
  return true;
}

/* Whether a word is made of nothing but the letters of axes, whichever model has them. */
static bool spells_axes(const char *word, uint32_t length) {
  for (uint32_t i = 0; i < length; i++)
    if (rioC_axis_named(word[i]) == RIO_NO_AXIS) return false;
  return true;
}

/* Programs in service keep a mask in a string variable, as in `BG pair`. Capitals that run on from
 * the mnemonic are no variable, since STOP and MOVE would then be commands. */
static bool read_mask_variable(rio_builder *b, uint32_t end) {
  if (!is_motion(b->command) || (b->command->flags & (RIO_ORDERED | RIO_PLANES))) return false;
  rio_lexeme word = rioL_scan(&b->input, b->parser->offset);
  const char *text = b->parser->text + word.begin;
  uint32_t length = word.end - word.begin, capitals = 0;
  if (word.kind != RIO_TOKEN_NAME || word.end != end || length < 2 || spells_axes(text, length))
    return false;
  while (rioL_is_upper(text[capitals])) capitals++;
  bool runs_on = rioP_span_of(b, word).begin == rioP_span_of(b, b->token).end;
  if (capitals == length && (runs_on || length <= 3)) return false;
  b->statement->fields = rioP_node_leaf(b, word);
  return true;
}

void rioP_read_mask(rio_builder *b, uint32_t end) {
  rio_parser *parser = b->parser;
  uint32_t begin = parser->offset < end ? parser->offset : end;
  if (read_mask_variable(b, end)) return;
  while (parser->offset < end && !b->statement->fault) {
    uint32_t length = 0;
    uint32_t bit = rioP_read_letter(b->model, b->command, parser->text + parser->offset, &length);
    if (bit)
      take_letter(b, bit, length);
    else if (parser->text[parser->offset] == ',' && is_motion(b->command))
      parser->offset = rioP_skip_blanks(parser->text, parser->offset + 1);
    else if (read_mask_ending(b, end))
      return;
    else
      refuse_in_mask(b, end);
  }
  if (b->command->flags & RIO_ORDERED) b->statement->fields = rioP_node_raw(b, begin, end);
}

/* ---- Masters --------------------------------------------------------------------------------- */

static void check_master(rio_builder *b, uint32_t begin, uint32_t end) {
  const char *text = b->parser->text;
  rio_master master;
  bool is_gear = b->statement->command == RIO_CMD_GA;
  if (is_gear && rioC_read_master_word(text + begin, end - begin) != RIO_MASTER_LETTERS) return;
  if (!rioC_read_master(b->model, text + begin, end - begin, NULL, &master) ||
      (!is_gear && rioC_is_plane(master.axis)))
    rioP_fault(b, RIO_RULE_ARGUMENTS, RIO_E_AXIS, rioP_span_between(b, begin, end),
               "`%.*s` is not a master that the %s has", (int)(end - begin), text + begin,
               b->model->name);
}

void rioP_read_masters(rio_builder *b, uint32_t end) {
  const char *text = b->parser->text;
  uint32_t at = b->parser->offset < end ? b->parser->offset : end;
  bool is_list = b->statement->command == RIO_CMD_GA && !b->statement->letters;
  b->statement->fields = rioP_node_raw(b, at, end);
  for (int count = 0; at <= end; count++) {
    const char *comma = is_list ? memchr(text + at, ',', end - at) : NULL;
    uint32_t stop = comma ? (uint32_t)(comma - text) : end;
    if (count >= b->model->axes &&
        rioC_read_master_word(text + at, stop - at) != RIO_MASTER_LEFT_OUT)
      rioP_fault(b, RIO_RULE_MODEL, RIO_E_RANGE, rioP_span_between(b, at, stop),
                 "the %s has only %d axes", b->model->name, b->model->axes);
    check_master(b, at, stop);
    at = stop + 1;
  }
}

/* ---- XXm= ------------------------------------------------------------------------------------ */

bool rioP_read_assigned_letter(rio_builder *b) {
  rio_parser *parser = b->parser;
  uint32_t length = 0;
  uint32_t bit = rioP_read_letter(b->model, b->command, parser->text + parser->offset, &length);
  if (!bit) return false;
  const char *after = parser->text + parser->offset + length;
  /* A working program has `PRA+500`, where the sign stands in for the `=`. */
  bool is_signed = is_motion(b->command) && parser->offset == b->token.end &&
                   (*after == '+' || *after == '-') && rioL_is_digit(after[1]);
  if (!is_signed && after[rioP_skip_blanks(after, 0)] != '=') return false;
  take_letter(b, bit, length);
  if (!is_signed) parser->offset = rioP_skip_blanks(parser->text, parser->offset + 1);
  return true;
}
