/* Files that are not plain programs: templates, backups, and very large ones. */
#include <stdlib.h>

#include "tests/check/findings.h"

static void expect_file(const char *definition, const char *file, const char *brief,
                        const char *words) {
  const char *const definitions[] = {definition, NULL};
  findings found = check_with("DMC-40x0", definitions, file);
  cr_expect_str_eq(found.brief, brief, "<%s> gave <%s>\n%s", file, found.brief, found.full);
  if (words) cr_expect(strstr(found.full, words), "<%s> gave\n%s", file, found.full);
}

Test(templates, are_checked_with_stand_ins) {
  expect_file(NULL, "#go${M}\nSH${M};SP${M}=5;JP #go${M},_BG${M}=1\nSB 99", "filled-in@1 range@3/6",
              "the letter A for `${M}`");
  expect_file(NULL, "#a${X};BG ${X}\n#a${Y};BG ${Y}", "filled-in@1", "the letter B for `${Y}`");
  expect_file(NULL, "WT{{ pause }};SB {pump};CB %(valve)d;n=$(N)+1.\\frac\\", "filled-in@1",
              "any value");
  expect_file(NULL, "XQ #b,{thread}\n#a;SB {one};JP #a\n#b;CB {two};JP #b", "filled-in@1", NULL);
  expect_file(NULL, "${SETUP}\nJS #${NAME}\nJS #do${N}\nMG _XQ{thread}{F1.0}", "filled-in@1", NULL);
  expect_file(NULL, "MG \"${text}\";'${words}", "", NULL);
  expect_file(NULL, "{% if a %}\nSB {{pump}}", "template@1 filled-in@2", NULL);
}

Test(templates, have_their_findings_in_their_own_places) {
  expect_file(NULL, "PR${AXIS}=5;BG${AXIS};SB 99", "filled-in@1 range@1/6", "a.dmc:1:26: error");
  expect_file("OUT=99", "WT 1;SB ${OUT};EN", "range@1/6", "a.dmc:1:9: error: digital output 99");
  expect_file("OUT=99", "WT 1;SB ${OUT};EN", "range@1/6", "|         ^~~~~~\n");
}

Test(templates, take_definitions) {
  expect_file("AXIS=C", "BG ${AXIS};MG {AXIS}", "unset-variable@1", "`C`");
  expect_file("n=2", "SB {n}", "", NULL);
  expect_file("PUMPOUTPUT=3", "SB PUMPOUTPUT", "", NULL);
  expect_file("N=1", "SB ${N};CB ${NN}", "filled-in@1", "--define NN=TEXT");
  cr_expect(rioA_is_definition("A=") && rioA_is_definition("a_1=x=y"));
  cr_expect(!rioA_is_definition("A") && !rioA_is_definition("=1") && !rioA_is_definition("A=\n"));
}

Test(backups, are_checked_by_their_programs) {
  const char *backup =
      "REM riovm: host h\n[Setup]\nKP\\1\\Cmd=\"KPA=6\\r\"\n[Code]\n"
      "Program = \"#A\\r\\nMG \\\"up\\\",h\\nSB 99\\nEN\\n\\x1a\"\n[Arrays]\nsize=0\n";
  expect_file(NULL, backup, "filled-in@2 range@5/6", "a.dmc:5:34: error");
  expect_file(NULL, backup, "filled-in@2 range@5/6", "on line 3 of the program");
  expect_file(NULL, "[Setup]\nProgram=", "filled-in@1", NULL);
  expect_file(NULL, "[Setup]\nSerial=4", "backup@1", NULL);
  cr_expect_str_eq(check_on("DMC-40x0", backup).brief, "backup@2");
}

static void *count_peak(void *user, void *block, size_t old_size, size_t new_size) {
  size_t *held = user; /* now, and at most */
  held[0] += new_size - old_size;
  if (held[0] > held[1]) held[1] = held[0];
  if (new_size > 0) return realloc(block, new_size);
  free(block);
  return NULL;
}

Test(large_programs, take_a_few_times_their_size) {
  enum { LINES = 12000 };
  static const char LINE[] = "a=a+1;IF a>3;SB 1;ELSE;CB 1;ENDIF;b[1]=a*2+1;MG \"a\",a,b[1];"
                             "a=a-1;IF a<0;JP #top;ENDIF;OB 2,a>@AN[1];WT a\n";
  char *text = calloc(LINES + 1, sizeof LINE), *end = stpcpy(text, "#top;a=0;DM b[2]\n");
  for (int i = 0; i < LINES; i++) end = stpcpy(end, LINE);
  end = stpcpy(end, "MG b[2],c\nIF a\n");
  size_t held[2] = {0};
  findings found = {0};
  rio_heap heap = {.allocate = count_peak, .user = held};
  rio_language language;
  rio_source source = RIO_SOURCE_INIT("a.dmc", text, (size_t)(end - text));
  cr_assert(rioC_language_init(&language, "host"));
  rioA_check_program(&(rio_check_job){&heap, &language, add_finding, &found, NULL}, &source,
                     &found.usage);
  cr_expect_str_eq(found.brief,
                   "large@1 index@12002/56 unset-variable@12002 missing-endif@12003/63");
  cr_expect_lt(held[1], 3 * source.length, "%zu bytes for %zu", held[1], source.length);
  free(text);
}
