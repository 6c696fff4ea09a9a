/* One finding for one cause, and none for what programs in service do. */
#include "tests/check/findings.h"

#define DMC "DMC-40x0"

Test(noise, names_that_a_host_sets_share_a_finding) {
  EXPECT(
      {"MG flow\nMG log[1],head\nMG flow", "unset-variable@1", "`REM riovm: host flow,log,head`"},
      {"MG ( a[1]),(b[1])", "unset-array@1", "host a,b`"},
      {"depth=1\nMG flow,head\nMG detph", "unset-variable@2 unset-variable@3", "host flow,head`"},
      {"#a\nREM riovm: allow unset-variable\nMG flow\nMG head", "unset-variable@4", "host head`"});
  findings found = check_on("host", repeated("", "MG name%d\n", 200, ""));
  cr_expect_str_eq(found.brief, "unset-variable@1");
  cr_expect(strstr(found.full, "name198,name199`"), "%s", found.full);
}

Test(noise, only_a_likely_slip_is_guessed_at) {
  static const char *const slips[][2] = {
      {"speed", "sped"},       {"speed", "Speed"},       {"speed", "speeed"},
      {"max_v", "maxv"},       {"level", "lebel"},       {"count", "c0unt"},
      {"pos", "pso"},          {"posA", "posa"},         {"pos", "ops"},
      {"Input", "lnput"},      {"pressure", "pressuer"}, {"pressure", "presure"},
      {"pressure", "pressore"}};
  static const char *const others[][2] = {
      {"posA", "posB"},     {"speedx", "speedy"}, {"xlimit", "ylimit"}, {"speed", "speedA"},
      {"tank1", "tank2"},   {"homedA", "homeA"},  {"limA", "limdcA"},   {"angle", "dangle"},
      {"limAlo", "limBlo"}, {"posAB", "posBA"},   {"tmin", "tmax"},     {"a", "A"}};
  char program[64];
  for (size_t i = 0; i < RIO_COUNT(slips) + RIO_COUNT(others); i++) {
    bool is_slip = i < RIO_COUNT(slips);
    const char *const *pair = is_slip ? slips[i] : others[i - RIO_COUNT(slips)];
    snprintf(program, sizeof program, "%s=1\nMG %s", pair[0], pair[1]);
    cr_expect_eq(strstr(check_on(DMC, program).full, "did you mean") != NULL, is_slip, "%s",
                 program);
  }
  cr_expect_null(strstr(check_on(DMC, "#homeA\nJP #homeB").full, "did you mean"));
}

Test(noise, short_names_are_no_commands) {
  EXPECT_ON(DMC, {"tc=_TC;spd=12;acc=3;dt=2;wt=1;spA=_SPA;BG ABCD", "", NULL}, {"spa=1", "", NULL},
            {"spa=1;BG A", "command-assignment@1", "`SPA=1`"},
            {"VAB=1", "command-assignment@1", "VA does not take the letter B"});
}

Test(noise, a_repeated_mistake_has_a_count) {
  findings found = check_on(NULL, repeated("#a\n", "WT %d 'pause\n", 70, ""));
  cr_expect_str_eq(found.brief, "syntax@2/4");
  cr_expect(strstr(found.full, "; 70 in all, also on lines 3, 4, 5, 6, 7, 8, ..."), "%s",
            found.full);
  cr_expect_eq(found.usage.errors, 1);
  cr_expect_str_eq(check_on(NULL, repeated("", "MG TIME+%d*2\n", 12, "")).brief, "precedence@1");
  cr_expect(strstr(check_on(NULL, repeated("", "'%d\xC2\xB0\n", 150, "")).full, "150 in all"));
  EXPECT(
      {"WT=5\nWT=5\nWT=6", "command-assignment@1 command-assignment@2 command-assignment@3", NULL},
      {"XQ #b,1\n#a;SB 1;SB 2;JP #a\n#b;CB 1;CB 2;JP #b", "shared-output@3", "2 in all"});
}

/* A search for each use would spend the budget for hints before the last line. */
Test(noise, a_missing_label_is_sought_once) {
  findings found = check_on("host", repeated("#idle\n", "#r%d;JP #idel\n", 1000, "JP #ilde"));
  const char *last = strstr(found.full, "there is no label `#ilde`");
  cr_expect(last && strstr(last, "did you mean `#idle`?"), "%s", found.full);
}

Test(causes, give_one_error_each) {
  EXPECT({"JP #gone,@IN[1]\nJS #gone", "unknown-label@1/10", "2 in all, also on line 2"},
         {"pressure1=1\nMG pressure1", "name@1/9", NULL},
         {"JP #shuttingdown\n#shuttingdown", "label@2/61", NULL},
         {"if @IN[1]\nSB 1\nELSE\nENDIF", "unknown-command@1/1", NULL},
         {"JP #a\n#a      'the rest of this is a long remark; and more", "label@2/61 compressed@2",
          "after a label"},
         {"IF @IN[1]\nELSE;IF @IN[2]\nELSE;IF @IN[3]\nENDIF", "missing-endif@1/63", "add 2 more"},
         {"IF @IN[1]\nEN\n#b;IF @IN[2];ELSE;IF @IN[3];ENDIF;ENDIF", "missing-endif@1/63",
          "all on one line"});
}

Test(causes, are_named_in_place_of_their_symptoms) {
  EXPECT({"JP #go\nx #go", "label@2/1", "there is text before `#go`"},
         {"JP #go\nEN#go", "label@2/10", "there is text before `#go`"},
         {"BN#AUTO\nJP #AUTO", "label@1/10", "text before `#AUTO`"},
         {"JP #go\n010 #go", "label@2/1", "text before"},
         {"JP #go\nSB 1;#go", "label@2/1", "must come first"},
         {"jp #gone", "unknown-command@1/1", NULL},
         {"NO wait; then go; soon", "syntax@1/1", "a semicolon ends a NO comment"},
         {"n=0, SB n", "syntax@1/4", "write `n=0; SB n`"},
         {"MG @ABS(TIME) 'size", "brackets@1/55 syntax@1/55", "write `MG @ABS[TIME]`"});
  EXPECT_ON(DMC, {"BG A 'go", "syntax@1/4", "needs a semicolon"},
            {"JS #f(1);EN\n#f;MG ^A;EN", "syntax@2/4", "lower case"},
            {"~a=1;MG 2*TD~a", "syntax@1/4", "starts with an underscore"},
            {"fastStopA=1;fastStopB=2", "name@1/9 name@1/9", "wherever it is used\n"},
            {"#f;n=0\n#l;JP #top,@IN[1];JP #l\n#top;JS #f;EN", "stack-leak@2", "this JP"});
}

Test(forms, of_manuals_and_of_programs_in_service_are_no_errors) {
  EXPECT_ON(DMC, {"CM ?;LM ?;CA ?;TB ?;LE ?;VE ?;MG _QZ1", "", NULL},
            {"VM A,B;BG A,B;SPN=5;BG N;GA N;MG _RPM", "", NULL},
            {"both=\"AB\";AXES1=\"C\";SH both;MO AXES1;BGboth", "", NULL},
            {"SH chosen", "unset-variable@1", "host chosen"},
            {"SH ab", "unset-variable@1", "the axes `AB`"}, {"STOP", "arguments@1/90", NULL},
            {"SH AQ", "arguments@1/90", NULL}, {"s=\"ok\";MG s{S},{S}s,_XQ_ED1,_TP_ED1", "", NULL},
            {"MG _TB_ED1", "unknown-operand@1/58", NULL}, {"WC 1,2,3", "", NULL},
            {"MT 1,0", "firmware-command@1", "a run here stops with error 6"});
  EXPECT_ON("DMC-30010", {"LM AN;LI 100,200;LE;BG S;MG _TPN", "", NULL},
            {"LI 1,2,3", "model@1/6", "only 1 axis"});
}
