/* How a finding is written. */
#include "tests/check/findings.h"

static void expect_excerpt(const char *program, const char *excerpt) {
  findings found = check_on("host", program);
  cr_expect(strstr(found.full, excerpt), "%s", found.full);
}

Test(diagnostic, has_a_place_a_line_a_caret_and_a_fix) {
  cr_expect_str_eq(check_on(NULL, "REM x\n#wait\nJP #wiat").full,
                   "a.dmc:3:4: error: there is no label `#wiat` (10 Empty program line or "
                   "undefined label) [unknown-label]\n"
                   "    3 | JP #wiat\n"
                   "      |    ^~~~~\n"
                   "      = fix: did you mean `#wait`?\n");
}

Test(diagnostic, carets_line_up_under_tabs_and_wide_characters) {
  expect_excerpt("\tSB\t99", "    1 |     SB  99\n      |         ^~\n");
  expect_excerpt("MG \"\xE6\xB8\xA9\xE5\xBA\xA6\",@IN[99]", "\n      |               ^~\n");
  expect_excerpt("MG \"e\xCC\x81\",@IN[99]", "\n      |            ^~\n");
}

Test(diagnostic, points_into_a_backtick_group) {
  expect_excerpt("MG 1,`\n  @IN[99]", "a.dmc:2:7:");
}

Test(diagnostic, spells_out_control_characters) {
  expect_excerpt("SB 1\033[2J", "| SB 1<U+001B>[2J\n");
}

Test(diagnostic, shows_the_part_of_a_long_line_that_matters) {
  findings found = check_on("host", repeated("", "SB 1;", 48, "SB 99"));
  cr_expect(strstr(found.full, "| ...") && strstr(found.full, "SB 1;SB 99\n"), "%s", found.full);
}
