/* What the controller is certain to refuse. The codes are those of the Command Reference. */
#include "tests/check/findings.h"

Test(errors, unknown_words_get_a_guess) {
  EXPECT({"wt 20", "unknown-command@1/1", "write `WT 20`"},
         {"ZB 3", "unknown-command@1/1", "did you mean `SB 3`?"},
         {"#a\nPJ #a", "unknown-command@2/1", "did you mean `JP #a`?"},
         {"MG @SQRT[2]", "unknown-function@1/57", "did you mean `@SQR`?"},
         {"MG @LOG[2]", "unknown-function@1/57", "the functions are @ABS"},
         {"MG _op0", "unknown-operand@1/58", "did you mean `_OP0`?"},
         {"MG _ZT0", "unknown-operand@1/58", "did you mean `_"},
         {"MG _TIME", "unknown-operand@1/58", "did you mean `TIME`?"},
         {"rate=2\nMG _rate", "unknown-operand@2/58", "write `rate`"},
         {"#drain\nJS #drian", "unknown-label@2/10", "did you mean `#drain`?"},
         {"#drain\nJP #Drain,@IN[1]", "unknown-label@2/10", "did you mean `#drain`?"},
         {"JP #shutdown", "unknown-label@1/10", "only 7 characters"},
         {"#fill\nfill", "unknown-command@2/1", "write `JS #fill`"},
         {"n=1\nn", "unknown-command@2/1", "write `MG n`"},
         {"_OP0=3", "unknown-command@1/1", "cannot be set"},
         {"2nd=3", "unknown-command@1/1", "starts with a letter"},
         {"TIME=0", "name@1/9", "read but not set"});
}

Test(errors, habits_from_other_languages_get_the_right_spelling) {
  EXPECT({"n=0\nn-=n+2", "unknown-command@2/1", "write `n=n-(n+2)`"},
         {"DM a[2]\na[1]++", "unknown-command@2/1", "write `a[1]=a[1]+1`"},
         {"MG @INT(TIME/(2+3))", "brackets@1/55", "write `MG @INT[TIME/(2+3)]`"},
         {"MG @SIN 30", "brackets@1/55", "square brackets"},
         {"DM log(4)", "syntax@1/4", "write `DM log[4]`"},
         {"OB 1,TIME!=2", "syntax@1/4", "write `<>`"},
         {"OB 1,@IN[1]&&@IN[2]", "syntax@1/4", "write `&`"}, {"n=0x1F", "syntax@1/4", "`$1F`"},
         {"MG 'hello'", "syntax@1/4", "write `MG \"hello\"`"},
         {"SB 1 // on", "syntax@1/4", "first two lines"},
         {"again:", "unknown-command@1/1", "write `#again`"},
         {"GOTO 0", "unknown-command@1/1", "`JP #label`"},
         {"if @IN[1]\nSB 1\nendif", "unknown-command@1/1 unknown-command@3/1", "write `ENDIF`"},
         {"IF @IN[1]\nSB 1\nEND IF", "unknown-command@3/4", "`END` is not a command"},
         {"IF 1\nELSE IF 0\nENDIF\nENDIF", "syntax@2/4", "write `ELSE;IF 0`"});
}

Test(errors, a_fix_leads_to_what_was_meant) {
  EXPECT({"x=abs(TIME)+Sin(2)", "syntax@1/4", "write `x=@ABS[TIME]+@SIN[2]`"},
         {"MG \"abs(x)\",INT(1.5)", "syntax@1/4", "write `MG \"abs(x)\",@INT[1.5]`"},
         {"MG _KP", "model@1/58", "as in `_KPA`"},
         {"#A;JP #A TIME<5", "syntax@1/4", "write `JP #A,TIME<5`"},
         {"AO 1 2.5", "syntax@1/4", "write `AO 1,2.5`"}, {"x=1,5", "syntax@1/4", "write `x=1.5`"},
         {"#CMDERROR\nEN", "label@1/61", "did you mean `#CMDERR`?"},
         {"000 SB 1", "unknown-command@1/1", "UL lists a program without them"},
         {":SB 1", "unknown-command@1/1", "the terminal's prompt"});
  EXPECT_ON("RIO-47200", {"KPC=1", "model@1/4", "--model RIO-47202"});
  EXPECT_ON("RIO-47120", {"KPC=1", "model@1/4", "--model RIO-47122"});
}

Test(errors, punctuation) {
  EXPECT({"CB 4 'shut; for now", "syntax@1/4", "write `CB 4;'shut"},
         {"SB 1 CB 2", "syntax@1/4", "write `SB 1;CB 2`"}, {"KPA 3", "syntax@1/4", "write `KPA=3`"},
         {"KPA?", "syntax@1/54", "write `KPA=?`"},
         {"IF ((TIME>1)\nENDIF", "brackets@1/59", "a.dmc:1:4:"},
         {"MG (1+2))", "brackets@1/59", "a.dmc:1:9:"}, {"MG @AN[1", "brackets@1/55", NULL},
         {"MG \"ready", "quotes@1/52", "write `MG \"ready\"`"},
         {"MG 1{f2.1}", "formatter@1/53", "write `MG 1{F2.1}`"},
         {"MG 1{S7}", "formatter@1/53", NULL},
         {"MG \xE2\x80\x9Chi\xE2\x80\x9D", "character@1", "a curly quote (U+201C)"});
}

Test(errors, repairs_look_only_at_code) {
  EXPECT({"x=\"a SB\" CB 2", "syntax@1/4", "write `x=\"a SB\";CB 2`"},
         {"MG \"it's\",'on'", "syntax@1/4", "write `MG \"it's\",\"on\"`"},
         {"SB \"a,b\",2", "arguments@1/4", "write `SB \"a,b\";SB 2`"},
         {"SB 1 'abs(x)", "syntax@1/4", "write `SB 1;'abs(x)`"},
         {"MG \"a`\n  b", "quotes@1/52", "write `MG \"a  b\"`"},
         {"SB 1 'on; IF need be\nsb 2", "syntax@1/4 unknown-command@2/1", NULL});
}

Test(errors, names_and_labels) {
  EXPECT({"overheat=1\n#cooling", "", NULL},
         {"overheats=1\n#cooldown", "name@1/9 label@2/61", "as in `#cooldow`"},
         {"#a\nEN\n#a", "label@3/61", "already defined, on line 1 (61"},
         {"SB 1;#a", "label@1/1", "must come first"}, {"#a SB 1", "label@1/61", "write `#a;SB 1`"},
         {"# note", "label@1/61", "a comment starts with"},
         {"## note\nEN", "label@1/61", "two `##` lines"}, {"JP 1\nEN", "", NULL},
         {"JP 2\nEN", "unknown-label@1/10", "lines are 0 to 1"},
         {"JP 400\nEN", "unknown-label@1/11", NULL});
}

Test(errors, arguments) {
  EXPECT({"OB 1", "arguments@1/50", "needs its condition"},
         {"CB 1,2", "arguments@1/4", "write `CB 1;CB 2`"},
         {"TB 1", "arguments@1/4", "takes no arguments"}, {"SB ?", "arguments@1/51", NULL},
         {"DM a", "arguments@1/55", NULL}, {"IN \"n\" n", "arguments@1/65", NULL},
         {"AI 1&2&3&4&5", "arguments@1/4", NULL}, {"LS", "terminal-only@1/3", NULL},
         {"OP 255;KP 1023.875;HX 3;AI -0&15", "", NULL},
         {"OP 256", "range@1/6", "outside 0 to 255"}, {"KP ,1024", "range@1/6", NULL},
         {"HX 2+2", "range@1/6", "thread 4"}, {"AI 1&-16", "range@1/6", NULL},
         {"MG @ASIN[1.5]", "range@1/6", NULL}, {"SB 5001", "", NULL},
         {"SB 6001", "range@1/6", NULL}, {"DM a[4]\nMG a[0],a[3]", "", NULL},
         {"MG a[2*2]\nDM a[4]", "index@1/56", "0 to 3"}, {"DM a[4]\nMG a[-1]", "index@2/56", NULL},
         {"n=9;DM a[n]\nMG a[50]", "", NULL});
}

Test(errors, a_serial_encoders_ranges_depend_on_its_type) {
  EXPECT_ON("RIO-47142-BISS", {"SE 0,2,13,25,0<-4", "", NULL},
            {"SE 0,2,13,25,0<3", "range@1/6", "4 to 26, with either sign"},
            {"SE 0,2,13,25,-1<13", "range@1/6", "0 to 8 padding bits"});
}

Test(errors, a_word_that_starts_with_st_is_not_that_command) {
  EXPECT({"#START;WT 1\nSTART\nEN", "unknown-command@2/1", "JS #START"});
}

Test(errors, what_a_model_lacks_names_one_that_has_it) {
  EXPECT({"SB 15", "", NULL}, {"SB 16", "model@1/6", "--model RIO-47162"},
         {"QE", "model@1/1", "--model RIO-47142-QUAD"},
         {"MG _RY0", "model@1/58", "--model RIO-47142-RTC"},
         {"SHA", "model@1/1", "fix: the DMC-40x0 takes this"}, {"ST", "", NULL},
         {"STA", "model@1/1", "no axes for ST"}, {"MG _TPA", "model@1/58", "--model DMC-40x0"},
         {"JS #f(1)\nEN\n#f;EN", "model@1/4", "--model DMC-40x0"});
  EXPECT_ON("RIO-47200", {"AO 0,1", "model@1/6", "--model RIO-47200-8AO_10V12BIT"},
            {"KPC=1", "model@1/4", "no control loop C"}, {"IHD=>-3", "model@1/4", "no handle D"},
            {"MG {ED}1", "model@1/53", NULL});
}

Test(errors, blocks) {
  EXPECT({"IF @IN[1];SB 1", "missing-endif@1/63", "all on one line"},
         {"IF @IN[1];SB 1\nELSE;IF @IN[2];SB 2\nENDIF", "missing-endif@1/63", "`ENDIF;ENDIF`"},
         {"IF @IN[1];SB 1\nELSE;IF @IN[2];SB 2\nENDIF;ENDIF", "", NULL},
         {"IF @IN[1];ENDIF\nENDIF", "stray-endif@2", NULL},
         {"ELSE\nSB 1\nENDIF", "stray-endif@1", "belongs to no IF"},
         {"IF @IN[1]\nELSE\nELSE\nENDIF", "stray-endif@3", "already has an ELSE"});
}

Test(errors, all_are_reported_in_one_pass) {
  findings found = check_on(NULL, "JP #b,n\nSB 99\nsb 1;MG (\nIF 1\n");
  cr_expect_str_eq(found.brief, "unknown-label@1/10 range@2/6 unknown-command@3/1 brackets@3/59 "
                                "missing-endif@4/63");
  cr_expect_eq(found.status, RIO_REFUSED);
  cr_expect_eq(found.usage.errors, 5);
}

static void expect_limit(const char *format, int most, const char *brief) {
  cr_expect_str_eq(check_on("RIO-47100", repeated("", format, most, "")).brief, "", "%s", format);
  cr_expect_str_eq(check_on("RIO-47100", repeated("", format, most + 1, "")).brief, brief);
}

Test(limits, each_holds_exactly_what_the_manual_says) {
  expect_limit("MG \"a line of forty characters, no. %03d\"\n", 200, "limit@201/60");
  expect_limit("#L%d\n", 62, "limit@63/62");
  expect_limit("v%d=1\n", 126, "limit@127/67");
  expect_limit("DM a%d[1]\n", 6, "limit@7/67");
  expect_limit("DM a%d[100]\n", 4, "limit@5/66");
  cr_expect_str_eq(check_on(NULL, "DM a[900]\nDA a[]\nDM b[900]\nDA *[]\nDM c[900]").brief, "");
}

Test(limits, blocks_nest_255_deep) {
  char closing[256 * 6 + 1] = "";
  for (int depth = 1; depth <= 256; depth++) {
    sprintf(closing + 6 * (depth - 1), "ENDIF\n");
    if (depth < 255) continue;
    cr_expect_str_eq(check_on("host", repeated("", "IF %d\n", depth, closing)).brief,
                     depth == 255 ? "" : "limit@256/6");
  }
}

Test(limits, usage_is_counted) {
  rio_usage used = check_on(NULL, "REM x\n#a\nDM p[3],q[40]\n\n#b;n=1;k=n\nEN\n").usage;
  rio_usage expected = {5, 13, 2, 2, 2, 43, 0, 0, 0};
  cr_expect_arr_eq(&used, &expected, sizeof used);
}

Test(foreign, text_gets_one_finding) {
  EXPECT({"#AUTO\nSHA\nPRA=100\nBGA\nAMA\nMG _TPA\nEN", "dialect@2/1", "--model DMC-40x0"},
         {"#HOME${AXIS}\nSH${AXIS}\nsb 1", "template@1", "`${AXIS}`"},
         {"WT {{delay}}\nSB {pump}", "template@1", "`{{delay}}`"},
         {"SB {pump}", "template@1", NULL}, {"##\n##\nSB \\pump\\", "template@3", NULL},
         {"##\n##option \"-D \\pump\\:3\"\nSB \\pump\\;'\xC2\xB0", "non-ascii@3", NULL},
         {"#A\\nSB 1\\nEN", "template@1", NULL}, {"MG \"${not} {{a}} template\"\n'${x}", "", NULL});
}

Test(foreign, reading_stops_where_nothing_makes_sense) {
  findings found = check_on("host", repeated("", "x\n", RIO_MOST_FAULTS + 5, ""));
  cr_expect_str_eq(found.brief, "input@50000");
  found = check_on("host", repeated("", "x\n", RIO_MOST_FAULTS - 1, ""));
  cr_expect(strstr(found.full, "10000 or more in all"), "%s", found.full);
}
