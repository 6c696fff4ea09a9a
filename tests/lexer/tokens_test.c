/* The public token pass, on texts whose reading the manuals give. */
#include <criterion/criterion.h>
#include <riovm.h>
#include <stdio.h>
#include <string.h>

enum { TERMINAL = 0, LISTING = RIO_LEX_BACKTICK, SAVED = RIO_LEX_BACKTICK | RIO_LEX_FILE };

static const char *const KINDS[] = {
    [RIO_TOKEN_BLANK] = "_",          [RIO_TOKEN_SEMICOLON] = "semi",
    [RIO_TOKEN_LINE_END] = "eol",     [RIO_TOKEN_CONTINUATION] = "join",
    [RIO_TOKEN_REMARK] = "rem",       [RIO_TOKEN_DIRECTIVE] = "dir",
    [RIO_TOKEN_COMMENT] = "com",      [RIO_TOKEN_LATE_COMMENT] = "late",
    [RIO_TOKEN_COMMAND] = "cmd",      [RIO_TOKEN_NUMBER] = "num",
    [RIO_TOKEN_STRING] = "str",       [RIO_TOKEN_NAME] = "name",
    [RIO_TOKEN_LABEL] = "label",      [RIO_TOKEN_OPERAND] = "opnd",
    [RIO_TOKEN_FUNCTION] = "fn",      [RIO_TOKEN_LOCAL] = "local",
    [RIO_TOKEN_AXIS] = "axis",        [RIO_TOKEN_FORMATTER] = "fmt",
    [RIO_TOKEN_OPERATOR] = "op",      [RIO_TOKEN_LEFT_PAREN] = "lp",
    [RIO_TOKEN_RIGHT_PAREN] = "rp",   [RIO_TOKEN_LEFT_BRACKET] = "lb",
    [RIO_TOKEN_RIGHT_BRACKET] = "rb", [RIO_TOKEN_COMMA] = "comma",
    [RIO_TOKEN_QUERY] = "query",      [RIO_TOKEN_UNCLOSED_STRING] = "openstr",
    [RIO_TOKEN_STRAY] = "stray",      [RIO_TOKEN_UNCLOSED_FORMATTER] = "openfmt"};

/* Tokens are written kind<text>, after a `!` if they begin a statement or a `+` if they resume. */
static void expect(unsigned options, const char *text, const char *expected) {
  char shown[1024] = "";
  rio_lexer lexer;
  cr_assert_eq(rio_lexer_start(&lexer, text, strlen(text), options), RIO_OK);
  for (const rio_token *token; (token = rio_lexer_next(&lexer))->kind != RIO_TOKEN_END;) {
    size_t used = strlen(shown);
    snprintf(shown + used, sizeof shown - used, "%s%s%s%s<%.*s>", used ? " " : "",
             token->begins_statement ? "!" : "", token->resumes ? "+" : "", KINDS[token->kind],
             (int)token->length, token->text);
  }
  cr_expect_str_eq(shown, expected, "<%s> gave %s", text, shown);
}

Test(tokens, every_kind_of_word_is_known) {
  expect(TERMINAL, "x[^a]=(@IN[1]<>$F.8)&_TI0",
         "!name<x> lb<[> local<^a> rb<]> op<=> lp<(> fn<@IN> lb<[> num<1> rb<]> op<<>> num<$F.8> "
         "rp<)> op<&> opnd<_TI0>");
  expect(TERMINAL, "MG\t\"a\",~b{F1.0}?_@AN\xC3\xA9",
         "!cmd<MG> _<\t> str<\"a\"> comma<,> axis<~b> fmt<{F1.0}> query<?> fn<_@AN> "
         "stray<\xC3\xA9>");
  expect(LISTING, "#a;JP#a\r\nEN\r\r",
         "!label<#a> semi<;> !cmd<JP> label<#a> eol<\r\n> !cmd<EN> eol<\r> eol<\r>");
}

Test(tokens, a_mnemonic_is_split_from_what_is_glued_to_it) {
  expect(TERMINAL, "WTpause", "!cmd<WT> name<pause>");
  expect(TERMINAL, "ENABLED =1", "!name<ENABLED> _< > op<=> num<1>");
  expect(TERMINAL, "WT=1", "!name<WT> op<=> num<1>");
  expect(LISTING, "IFn=1;IF=1", "!cmd<IF> name<n> op<=> num<1> semi<;> !name<IF> op<=> num<1>");
  expect(LISTING, "ELSE;ENDIF;^R^V", "!cmd<ELSE> semi<;> !cmd<ENDIF> semi<;> !cmd<^R^V>");
  expect(TERMINAL, "sb1", "!name<sb1>");
}

Test(tokens, only_a_string_or_a_whole_comment_hides_a_semicolon) {
  expect(TERMINAL, "MG\"a;'b\";EN", "!cmd<MG> str<\"a;'b\"> semi<;> !cmd<EN>");
  expect(TERMINAL, "MG\"a;b\nEN", "!cmd<MG> openstr<\"a;b> eol<\n> !cmd<EN>");
  expect(TERMINAL, "EN; 'a;b", "!cmd<EN> semi<;> _< > !com<'a;b>");
  expect(TERMINAL, "NOTE it's 5\";EN", "!com<NOTE it's 5\"> semi<;> !cmd<EN>");
  expect(TERMINAL, "NOW=1", "!com<NOW=1>");
  expect(TERMINAL, "KP10'a\";EN", "!cmd<KP> num<10> late<'a\"> semi<;> !cmd<EN>");
  expect(TERMINAL, "MG{F1 ;EN", "!cmd<MG> openfmt<{F1> _< > semi<;> !cmd<EN>");
  expect(TERMINAL, "MG{\"};\"", "!cmd<MG> openfmt<{> str<\"};\">");
}

Test(tokens, a_backtick_joins_lines_even_inside_a_token) {
  expect(LISTING, "x=12`\n  34", "!name<x> op<=> num<12> join<`\n> _<  > +num<34>");
  expect(LISTING, "MG\"a`\n b\"", "!cmd<MG> str<\"a> join<`\n> +str< b\">");
  expect(LISTING, "EN`\nDIF", "!cmd<EN> join<`\n> +cmd<DIF>");
  expect(LISTING, "N`\nO x", "!com<N> join<`\n> +com<O x>");
  expect(LISTING, "WT`\n=1", "!name<WT> join<`\n> op<=> num<1>");
  expect(LISTING, "'a`\nEN", "!com<'a> join<`\n> +com<EN>");
  expect(LISTING, "EN` \nEN", "!cmd<EN> stray<`> _< > eol<\n> !cmd<EN>");
  expect(RIO_LEX_FILE, "EN`\nEN", "!cmd<EN> stray<`> eol<\n> !cmd<EN>");
}

Test(tokens, a_file_has_what_the_download_tool_drops) {
  expect(SAVED, "REM a;\"`\n REM\n REMAIN=1",
         "rem<REM a;\"`> eol<\n> _< > rem<REM> eol<\n> _< > !name<REMAIN> op<=> num<1>");
  expect(LISTING, "REM", "!cmd<RE> name<M>");
  expect(SAVED, "EN;REM", "!cmd<EN> semi<;> !cmd<RE> name<M>");
  expect(SAVED, "SB1`; \nREM a\n2", "!cmd<SB> num<1> join<`; \n> rem<REM a> join<\n> +num<2>");
  expect(SAVED, "##\n//", "!label<##> eol<\n> !op</> op</>");
  expect(
      SAVED, "##\n##a\nMG\"//\"//;\nNO//;",
      "dir<##> eol<\n> dir<##a> eol<\n> !cmd<MG> str<\"//\"> rem<//;> eol<\n> !com<NO> rem<//;>");
  expect(LISTING | RIO_LEX_PREPROCESSED, "a` //b\nc",
         "!name<a> join<` > rem<//b> join<\n> +name<c>");
}

Test(tokens, every_piece_has_the_spelling_of_the_whole) {
  const char *text = "D`\n L;'a comment of some length";
  const char *const spellings[] = {"DL", "`\n", " ", "DL", ";", "'a comment of s", "", ""};
  rio_lexer lexer;
  rio_lexer_start(&lexer, text, strlen(text), LISTING);
  for (size_t i = 0; i < sizeof spellings / sizeof *spellings; i++)
    cr_expect_str_eq(rio_lexer_next(&lexer)->spelling, spellings[i]);
}

Test(tokens, a_copy_looks_ahead_and_the_length_is_obeyed) {
  rio_lexer lexer;
  rio_lexer_start(&lexer, "a\0bc", 3, TERMINAL);
  const rio_token *first = rio_lexer_next(&lexer);
  rio_lexer ahead = lexer;
  cr_expect_eq(rio_lexer_next(&ahead)->kind, RIO_TOKEN_STRAY);
  cr_expect_str_eq(rio_lexer_next(&ahead)->spelling, "b");
  cr_expect_str_eq(first->spelling, "a");
  cr_expect_eq(rio_lexer_next(&lexer)->kind, RIO_TOKEN_STRAY);
}

Test(tokens, bad_arguments_leave_a_lexer_at_its_end) {
  rio_lexer lexer;
  cr_expect_eq(rio_lexer_start(NULL, "", 0, 0), RIO_INVALID);
  cr_expect_eq(rio_lexer_next(NULL)->kind, RIO_TOKEN_END);
  cr_expect_eq(rio_lexer_start(&lexer, NULL, 0, SAVED), RIO_OK);
  cr_expect_eq(rio_lexer_start(&lexer, NULL, 1, 0), RIO_INVALID);
  if (SIZE_MAX > UINT32_MAX) cr_expect_eq(rio_lexer_start(&lexer, "a", SIZE_MAX, 0), RIO_INVALID);
  cr_expect_eq(rio_lexer_start(&lexer, "a", 1, 1 << 3), RIO_INVALID);
  cr_expect_eq(rio_lexer_next(&lexer)->kind, RIO_TOKEN_END);
}
