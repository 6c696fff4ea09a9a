/* Fixes as edits: what they write, and that each removes its finding and adds none. */
#include "tests/check/findings.h"
#include "tests/support/dice.h"

enum { TEXT_SIZE = 2048, MOST_OUTCOMES = 64 };

/* What a program becomes by one finding's fix. */
typedef struct outcome {
  unsigned rule;
  bool is_certain;
  char text[TEXT_SIZE];
} outcome;

typedef struct survey {
  rio_source source;
  int places[RIO_RULE_COUNT]; /* that each rule reports, repeats included */
  outcome outcomes[MOST_OUTCOMES];
  int count;
} survey;

static void add_text(void *user, const char *bytes, size_t length) {
  cr_assert_lt(strlen(user) + length, TEXT_SIZE);
  strncat(user, bytes, length);
}

static void note_finding(void *user, const rio_diagnostic *finding) {
  survey *s = user;
  const rio_correction *fix = finding->correction;
  unsigned rule = 0;
  while (strcmp(rio_rule_at(rule)->name, finding->rule) != 0) rule++;
  s->places[rule] += 1 + finding->repeat_count;
  if (!fix) return;
  cr_assert(s->count < MOST_OUTCOMES && fix->title && *fix->title);
  outcome *made = &s->outcomes[s->count++];
  *made = (outcome){.rule = rule, .is_certain = fix->is_certain};
  cr_assert_eq(
      rio_source_edit(&s->source, fix->edits, (size_t)fix->edit_count, add_text, made->text),
      RIO_OK);
}

static void take_survey(rio_vm *vm, const char *program, survey *s) {
  memset(s->places, 0, sizeof s->places);
  s->count = 0;
  s->source = (rio_source)RIO_SOURCE_INIT("a.dmc", program, strlen(program));
  rio_status status = rio_check_file(vm, &s->source, NULL, note_finding, s, NULL);
  cr_assert(status == RIO_OK || status == RIO_REFUSED);
}

static rio_vm *controller(const char *model) {
  rio_config config = RIO_CONFIG_INIT;
  rio_vm *vm;
  config.model = model;
  cr_assert_eq(rio_new(&config, &vm), RIO_OK);
  return vm;
}

typedef enum expectation { NO_EDIT, LIKELY, CERTAIN } expectation;

/* Looks at the first fix that the program is offered. */
static void expect_fix(const char *model, const char *program, expectation expected,
                       const char *fixed) {
  static survey s;
  rio_vm *vm = controller(model);
  take_survey(vm, program, &s);
  rio_free(vm);
  expectation found = s.count == 0 ? NO_EDIT : s.outcomes[0].is_certain ? CERTAIN : LIKELY;
  cr_expect_eq(found, expected, "<%s> gave %d", program, found);
  if (s.count > 0 && fixed)
    cr_expect_str_eq(s.outcomes[0].text, fixed, "<%s> became <%s>", program, s.outcomes[0].text);
}

#define RIO "RIO-47142"
#define DMC "DMC-40x0"

Test(fixes, that_are_certain) {
  expect_fix(RIO, "sb 1", CERTAIN, "SB 1");
  expect_fix(RIO, "n=0\nn-=n+2", CERTAIN, "n=0\nn=n-(n+2)");
  expect_fix(RIO, "SB 1    'on", CERTAIN, "SB 1;   'on");
  expect_fix(RIO, "SB 1\t'on; for now", CERTAIN, "SB 1;\t'on; for now");
  expect_fix(RIO, "#rest                'a remark that is too long", CERTAIN,
             "#rest;'a remark that is too long");
  expect_fix(RIO, "MG 'at',TIME,'ms'", CERTAIN, "MG \"at\",TIME,\"ms\"");
  expect_fix(RIO, "MG \xE2\x80\x9Chi\xE2\x80\x9D", CERTAIN, "MG \"hi\"");
  expect_fix(RIO, "OB 1,TIME!=0x1F", NO_EDIT, NULL);
  expect_fix(RIO, "OB 1,TIME!=2", CERTAIN, "OB 1,TIME<>2");
  expect_fix(RIO, "OB 1,TIME==2", CERTAIN, "OB 1,TIME=2");
  expect_fix(RIO, "// note\nEN", CERTAIN, "' note\nEN");
  expect_fix(RIO, "SB 1 # pump on", CERTAIN, "SB 1;' pump on");
  expect_fix(RIO, "SB 1 // on", CERTAIN, "SB 1;' on");
  expect_fix(RIO, "Rem note\nEN", CERTAIN, "REM note\nEN");
  expect_fix(RIO, "  REM note\nEN", CERTAIN, "REM note\nEN");
  expect_fix(DMC, "~a=0;MG _TP~A", CERTAIN, "~a=0;MG _TP~a");
  expect_fix(DMC, "~a=0;IF(SC~a=1)|(SC~a=2);ENDIF", CERTAIN, "~a=0;IF(_SC~a=1)|(_SC~a=2);ENDIF");
  expect_fix(DMC, "sh${AXIS}", CERTAIN, "SH${AXIS}");
}

Test(fixes, that_could_change_what_a_machine_does_are_not_certain) {
  expect_fix(RIO, "WT=100", LIKELY, "WT 100");
  expect_fix(RIO, "n=9;k=n // n", LIKELY, NULL);
  expect_fix(RIO, "# the pump", LIKELY, "' the pump");
  expect_fix(RIO, "SB 1,0", LIKELY, NULL);
  expect_fix(RIO, "SB 1 'on;SB 2", LIKELY, NULL);
  expect_fix(RIO, "MG TIME+2*3", LIKELY, "MG TIME+(2*3)");
  expect_fix(RIO, "IF(TIME>1+2);ENDIF", LIKELY, "IF(TIME>(1+2));ENDIF");
  expect_fix(RIO, "#idle;JP #idel", LIKELY, "#idle;JP #idle");
  expect_fix(RIO, "SB 1;#next\nJP #next", LIKELY, "SB 1;\n#next\nJP #next");
  expect_fix(RIO, "MG gain,rate", LIKELY, "REM riovm: host gain,rate\nMG gain,rate");
  expect_fix(RIO, "##\n##\nMG gain", LIKELY, "##\n##\nREM riovm: host gain\nMG gain");
}

Test(fixes, that_would_do_harm_are_not_offered) {
  expect_fix(RIO, "MG \"it's '\",TIME{Q},\"' ms\"", NO_EDIT, NULL);
  expect_fix(RIO, "#go;XQ # go", NO_EDIT, NULL);
  expect_fix(RIO, "at home", NO_EDIT, NULL);
  expect_fix(RIO, "don't stop", NO_EDIT, NULL);
  expect_fix(RIO, "n=9;k=n//2", NO_EDIT, NULL);
  expect_fix(RIO, "a=1;MG a>1&&a<5", NO_EDIT, NULL);
  expect_fix(RIO, "SB 1;n=1;n`\n+=1", NO_EDIT, NULL);
  expect_fix(DMC, "SPA+=100", NO_EDIT, NULL);
  expect_fix(DMC, "n${AXIS}=0;n${AXIS}+=1", NO_EDIT, NULL);
  expect_fix(DMC, "[Program]\nProgram=\"sb 1\\n\"", NO_EDIT, NULL);
}

Test(fixes, of_a_repeated_mistake_are_one) {
  expect_fix(RIO, "sb 1\nsb 2\nsb 3\nsb 4\nsb 5", CERTAIN, "SB 1\nSB 2\nSB 3\nSB 4\nSB 5");
}

/* ---- The property ---------------------------------------------------------------------------- */

static const char SOUND[] = "#AUTO\nDM log[4];level=0;count=0\nXQ #watch,1\n#main;'the loop\n"
                            "level=@AN[1]*2\nIF(level>3)&(count<>2)\n  SB 1;'fill\n"
                            "ELSE\n  CB 1;MG \"low\",level{F2.1}\nENDIF\ncount=count+1\n"
                            "log[1]=@ABS[level]\nJS #rest\nJP #main,count<=9\nEN\n"
                            "#rest\nWT 100\nEN\n#watch\nOB 2,_TI0=$1F\nJP #watch\n#TCPERR\nRE\n";

/* Each pair is a text of that program, and a slip for it. */
static const char *const SLIPS[][2] = {
    {"SB", "sb"},
    {"IF", "if"},
    {"ENDIF", "endif"},
    {"ENDIF", "END IF"},
    {"ENDIF", "'"},
    {";'", " '"},
    {";'", " // "},
    {"<>", "!="},
    {"<=", "=<"},
    {"0=$", "0==$"},
    {"$", "0x"},
    {"&", "&&"},
    {"&", "&@IN[2]|"},
    {"=count+", "+="},
    {"[level]", "(level)"},
    {"@ABS", "abs"},
    {"\"low\"", "'low'"},
    {"{F", "{f"},
    {"*2", "+1*2"},
    {"level>", "levle>"},
    {"count=0", "cuont=0"},
    {"#rest\nW", "#rest W"},
    {"\n#rest", ";#rest"},
    {"JS #rest", "JS #rset"},
    {"WT ", "WT="},
    {"_TI0", "TI0"},
    {"_TI0", "_ti0"},
    {"RE\n", "EN\n"},
    {"#AUTO", "#Auto"},
    {"level=0;", ""},
    {"DM log[4];", ""},
    {"3)", "3"},
    {"1;M", "1 M"},
    {"main,", "main "},
    {"-", "\xE2\x80\x93"},
    {"\"low\"", "\xE2\x80\x9Clow\xE2\x80\x9D"},
    {"100", "100 'a remark that goes on past the width of a RIO"}};

static void make_slip(uint64_t *dice, char *program) {
  const char *const *slip = SLIPS[below(dice, RIO_COUNT(SLIPS))];
  char *at = strstr(program, slip[0]);
  if (!at) return;
  const char *rest = at + strlen(slip[0]);
  memmove(at + strlen(slip[1]), rest, strlen(rest) + 1);
  memcpy(at, slip[1], strlen(slip[1]));
}

/* Gives how many fixes the program was offered. */
static int try_every_fix(rio_vm *vm, const char *program) {
  static survey before, after;
  take_survey(vm, program, &before);
  for (const outcome *made = before.outcomes; made < before.outcomes + before.count; made++) {
    take_survey(vm, made->text, &after);
    for (unsigned rule = 0; rule < RIO_RULE_COUNT; rule++)
      cr_assert_leq(after.places[rule], before.places[rule] - (rule == made->rule),
                    "%s, after the fix of %s in\n%s\nto\n%s", rio_rule_at(rule)->name,
                    rio_rule_at(made->rule)->name, program, made->text);
  }
  return before.count;
}

Test(fixes, remove_their_findings_and_add_none) {
  uint64_t dice = 1;
  int tried = 0;
  for (int model = 0; model < 2; model++) {
    rio_vm *vm = controller(model ? DMC : RIO);
    cr_assert_eq(try_every_fix(vm, SOUND), 0);
    for (int round = 0; round < 200; round++) {
      char program[TEXT_SIZE];
      memcpy(program, SOUND, sizeof SOUND);
      for (int slips = 1 + below(&dice, 4); slips > 0; slips--) make_slip(&dice, program);
      tried += try_every_fix(vm, program);
    }
    rio_free(vm);
  }
  cr_expect_gt(tried, 400);
}

Test(fixes, a_quick_check_finds_the_same_and_offers_only_what_needs_no_trial) {
  static survey whole, quick;
  rio_vm *vm = controller("RIO-47142");
  take_survey(vm, "#idle\nsb 1\nMG TIME+1*2\nJP #idel\n", &whole);
  quick.source = whole.source;
  cr_expect_eq(rio_check_quickly(vm, &quick.source, note_finding, &quick, NULL), RIO_REFUSED);
  cr_expect_arr_eq(quick.places, whole.places, sizeof whole.places);
  cr_expect_gt(whole.count, 1);
  cr_expect_eq(quick.count, 1);
  cr_expect_str_eq(quick.outcomes[0].text, "#idle\nSB 1\nMG TIME+1*2\nJP #idel\n");
  rio_free(vm);
}
