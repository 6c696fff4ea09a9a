/* Properties of the token pass, on random and real text: it loses no byte, and it puts the ends of
 * statements where the parser, the packer and the ports do. */
#include <criterion/criterion.h>
#include <glob.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "core/compiler.h"
#include "parser/parse.h"
#include "tests/support/dice.h"

enum { TEXTS = 6000, MOST_PIECES = 30, MOST_STATEMENTS = 2048, EVERY_OPTION = 7 };

/* What decides where a statement ends is here several times over. */
static const char *const PIECES[] = {
    "\"", "\"", "'",  "'",  ";",  ";",   ";",   "`\n", "`\n",   "`",   "\n", "\n", " ", " ",
    "N",  "O",  "NO", "{",  "}",  "REM", "//",  "/",   "\nREM", "#",   "#a", "MG", "x", "=",
    "1",  "[",  "]",  "SH", "IF", "EN",  "DIF", ",",   "_",     "@IN", "^a", "\t", "<", "\n## "};

static void random_text(uint64_t *dice, char *text) {
  text = stpcpy(text, below(dice, 3) == 0 ? "##\n##\n" : "");
  for (int left = below(dice, MOST_PIECES); left > 0; left--)
    text = stpcpy(text, PIECES[below(dice, RIO_COUNT(PIECES))]);
}

static size_t read_file(const char *path, char *text, size_t size) {
  FILE *file = fopen(path, "rb");
  cr_assert_not_null(file, "%s", path);
  size_t length = fread(text, 1, size - 1, file);
  fclose(file);
  text[length] = '\0';
  return length;
}

/* ---- Nothing is lost ------------------------------------------------------------------------- */

static bool is_sound(const rio_token *token, const char *expected_at, bool in_statement) {
  bool may_end_line = token->kind == RIO_TOKEN_LINE_END || token->kind == RIO_TOKEN_CONTINUATION;
  bool ends_line =
      memchr(token->text, '\n', token->length) || memchr(token->text, '\r', token->length);
  return token->text == expected_at && token->length > 0 && (may_end_line || !ends_line) &&
         token->begins_statement == (rioL_is_in_statement(token->kind) && !in_statement);
}

/* The text is copied to a block of its exact size, so that a read past its end is caught. */
static bool is_covered(const char *text, size_t length, unsigned options) {
  char *exact = memcpy(malloc(length ? length : 1), text, length);
  const char *at = exact;
  bool sound = true, in_statement = false;
  rio_lexer lexer;
  rio_lexer_start(&lexer, exact, length, options);
  for (const rio_token *token; sound && (token = rio_lexer_next(&lexer))->kind != RIO_TOKEN_END;) {
    sound = is_sound(token, at, in_statement);
    in_statement = (in_statement || token->begins_statement) && !rioL_ends_statement(token->kind);
    at += token->length;
  }
  sound = sound && at == exact + length;
  free(exact);
  return sound;
}

static void expect_covered(const char *text, size_t length) {
  for (unsigned options = 0; options <= EVERY_OPTION; options++)
    if (!is_covered(text, length, options)) cr_assert_fail("options %u: <%s>", options, text);
}

Test(coverage, every_byte_of_random_text_is_in_one_token) {
  uint64_t dice = 1;
  for (int i = 0; i < TEXTS; i++) {
    char text[256] = "";
    random_text(&dice, text);
    size_t length = strlen(text);
    for (int spoiled = below(&dice, 4); spoiled > 0 && length > 0; spoiled--)
      text[below(&dice, (int)length)] = below(&dice, 2) ? (char)roll(&dice) : "\r\0\xC3"[i % 3];
    expect_covered(text, length);
  }
}

/* ---- Statements end in the same places ------------------------------------------------------- */

typedef struct statements {
  rio_span spans[MOST_STATEMENTS];
  int count;
  char joined[1 << 15]; /* each without its blanks and continuations, on a line of its own */
} statements;

static bool is_dropped_at(int level, const rio_token *first) {
  return first->kind == RIO_TOKEN_COMMENT && level >= (*first->text == '\'' ? 2 : 3);
}

/* What the public pass finds, less the comments that a level of compression drops. */
static void find_statements(const char *text, unsigned options, int level, statements *found) {
  char *joined = found->joined;
  bool is_dropped = false;
  rio_lexer lexer;
  found->count = 0;
  rio_lexer_start(&lexer, text, text ? strlen(text) : 0, options);
  for (const rio_token *token; (token = rio_lexer_next(&lexer))->kind != RIO_TOKEN_END;) {
    if (token->begins_statement) is_dropped = is_dropped_at(level, token);
    if (is_dropped || !rioL_is_in_statement(token->kind)) continue;
    uint32_t offset = (uint32_t)(token->text - text);
    if (token->begins_statement) {
      found->spans[found->count++].begin = offset;
      *joined++ = '\n';
    }
    found->spans[found->count - 1].end = offset + (uint32_t)token->length;
    for (size_t i = 0; i < token->length; i++)
      if (!rioL_is_blank(token->text[i])) *joined++ = token->text[i];
  }
  *joined = '\0';
}

/* A download turns an empty line into a `'`, so such comments are not compared. */
static const char *without_empty_comments(char *joined) {
  for (char *at = joined; (at = strstr(at, "\n'"));)
    if (at[2] == '\n' || at[2] == '\0')
      memmove(at, at + 2, strlen(at + 2) + 1);
    else
      at++;
  return joined;
}

static void ignore(void *self, const rio_finding *finding) {
  (void)self;
  (void)finding;
}

static void expect_parser_to_agree(const rio_listing *listing, const rio_language *language,
                                   const statements *found) {
  rio_heap heap = {0};
  rio_tree tree = {0};
  rioP_parse_program(&tree, &heap, language, listing, (rio_reporter){ignore, NULL});
  bool agrees = tree.statements.count == (uint32_t)found->count;
  for (int i = 0; agrees && i < found->count; i++) {
    rio_span span = tree.statements.items[i].span;
    agrees = span.begin == rioL_listing_origin(listing, found->spans[i].begin) &&
             span.end == rioL_listing_origin(listing, found->spans[i].end - 1) + 1;
  }
  if (!agrees) cr_assert_fail("the parser differs on <%s>", listing->text.items);
  rioP_tree_free(&heap, &tree);
}

static void expect_spans_to_agree(const char *text, unsigned options, const statements *found) {
  rio_input input = {text, (uint32_t)strlen(text), options};
  if (rioL_is_preprocessed(text, input.length)) input.options |= RIO_LEX_PREPROCESSED;
  for (int i = 0; i < found->count; i++) {
    rio_span span = rioL_statement_at(&input, found->spans[i].begin);
    if (memcmp(&span, &found->spans[i], sizeof span) != 0)
      cr_assert_fail("statement %d of <%s> ends at %u", i, text, span.end);
  }
}

static void expect_agreement(const char *text, bool has_backtick) {
  static statements in_file, in_listing;
  unsigned options = has_backtick ? RIO_LEX_BACKTICK : 0;
  uint32_t lines = 0;
  rio_language language;
  cr_assert(rioC_language_init(&language, has_backtick ? "RIO-47142" : "DMC-40x0"));
  language.model.lines = MOST_STATEMENTS;
  for (int level = 0; level <= RIO_MOST_COMPRESSION; level++) {
    /* Only the last level is narrow, so that it breaks lines and no other gives way to it. */
    language.model.width = level == RIO_MOST_COMPRESSION ? 8 : RIO_MAX_WIDTH;
    rio_heap heap = {0};
    rio_listing listing = {0};
    rio_source source = RIO_SOURCE_INIT("a.dmc", text, strlen(text));
    rioL_listing_make(&listing, &source,
                      &(rio_download){&heap, &language.model, {0}, level, false});
    if (level == 0) lines = rioL_listing_lines(&listing);
    /* A last line that holds only a backtick may go, since no line comes after it. */
    if (level == 1 && rioL_listing_lines(&listing) + 1 < lines)
      cr_assert_fail("level 1 moved the lines of <%s>", text);
    find_statements(text, options | RIO_LEX_FILE, level, &in_file);
    find_statements(listing.text.items, options, 0, &in_listing);
    if (strcmp(without_empty_comments(in_file.joined), without_empty_comments(in_listing.joined)))
      cr_assert_fail("level %d made <%s> of <%s>", level, listing.text.items, text);
    expect_spans_to_agree(text, options | RIO_LEX_FILE, &in_file);
    expect_parser_to_agree(&listing, &language, &in_listing);
    rioL_listing_free(&heap, &listing);
  }
}

Test(agreement, the_parser_the_packer_and_the_public_pass_find_the_same_statements) {
  uint64_t dice = 2;
  for (int i = 0; i < TEXTS; i++) {
    char text[256] = "";
    random_text(&dice, text);
    expect_agreement(text, i % 4 != 0);
  }
}

Test(agreement, holds_for_the_examples_and_loses_none_of_their_bytes) {
  static char text[1 << 14];
  glob_t programs;
  cr_assert_eq(glob(TESTS_DIR "/../examples/*.dmc", 0, NULL, &programs), 0);
  glob(TESTS_DIR "/../examples/*/*.dmc", GLOB_APPEND, NULL, &programs);
  for (size_t i = 0; i < programs.gl_pathc; i++) {
    expect_covered(text, read_file(programs.gl_pathv[i], text, sizeof text));
    expect_agreement(text, true);
  }
  globfree(&programs);
}

Test(agreement, a_port_ends_a_command_at_just_the_semicolons_that_are_tokens) {
  uint64_t dice = 3;
  for (int i = 0; i < TEXTS; i++) {
    char text[256] = "";
    random_text(&dice, text);
    rio_stream stream = rioL_stream_at(rioL_line_input(text), 0);
    for (rio_lexeme token; (token = rioL_stream_next(&stream)).kind != RIO_TOKEN_END;)
      for (uint32_t at = token.begin; at < token.end; at++)
        if (text[at] == ';' && rioL_semicolon_ends(text, at) != (token.kind == RIO_TOKEN_SEMICOLON))
          cr_assert_fail("the semicolon at %u of <%s>", at, text);
  }
}
