/* The formatter's promises, on random programs that are spaced at random. */
#include <criterion/criterion.h>
#include <stdlib.h>

#include "tests/editor/format_promises.h"
#include "tests/vm/random_program.h"

/* Adds blanks, semicolons and comments between tokens, takes blanks away, and now and then breaks a
 * statement. */
static text_buffer disorder(const char *program, uint64_t *dice) {
  text_buffer text = {0};
  rio_lexer lexer;
  rio_lexer_start(&lexer, program, strlen(program), RIO_LEX_FILE);
  for (const rio_token *token; (token = rio_lexer_next(&lexer))->kind != RIO_TOKEN_END;) {
    if (token->kind == RIO_TOKEN_LINE_END) {
      text_printf(&text, "%s%s",
                  ONE_OF(dice, "", "", "", ";", " ; ", ";'why", ";   ' a longer comment ", ";NO x ",
                         "`", " ' late", "\nREM x", "\n' x", "\n \t"),
                  ONE_OF(dice, "\n", "\n", "\r\n"));
    } else if (token->kind != RIO_TOKEN_BLANK || below(dice, 2)) {
      if (below(dice, 4) == 0) text_printf(&text, "%s", ONE_OF(dice, " ", " ", "  ", "\t"));
      if (below(dice, 300) > 0) text_append(&text, token->text, token->length);
    }
  }
  return text;
}

Test(format, random_programs_keep_every_promise) {
  static const char *const MODELS[] = {"RIO-47142", "DMC-4143", "DMC-21x3"};
  int changed = 0;
  for (uint64_t seed = 1; seed <= 150; seed++) {
    uint64_t dice = seed;
    char *program = random_program(seed, seed % 2);
    text_buffer text = disorder(program, &dice);
    const char *model = MODELS[seed % COUNT_OF(MODELS)];
    const char *broken = broken_promise(&text, model);
    cr_assert_null(broken, "on the %s, not so: %s\n%s", model, broken, text_of(&text));
    analysis *before = parsed(&text, model);
    text_buffer after = formatted(before, &text);
    changed += !is_same_text(&text, &after);
    analysis_free(before);
    text_free(&after);
    text_free(&text);
    free(program);
  }
  cr_expect_eq(changed, 150);
}
