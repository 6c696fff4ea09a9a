/* What the controller accepts and gets wrong, and the working idioms that must stay quiet. */
#include "tests/check/findings.h"

#define SET "a=1;b=2;c=3\n"

Test(precedence, shows_both_groupings) {
  EXPECT({SET "MG a-b/c", "precedence@2", "this is `(a-b)/c`, not `a-(b/c)`"},
         {SET "MG a|b&c", "precedence@2", "this is `(a|b)&c`, not `a|(b&c)`"},
         {SET "MG a<b*2", "precedence@2", "this is `(a<b)*2`, not `a<(b*2)`"},
         {SET "MG a>b+1", "precedence@2", "always true"},
         {SET "MG a>1&b>2", "precedence@2", "not `(a>1)&(b>2)`"},
         {SET "MG 1<a<5", "precedence@2", "write `(1<a)&(a<5)`"},
         {SET "MG @ABS[(a+b*c)]", "precedence@2", NULL},
         {"MG 2+3*4", "precedence@1", "it gives 20, not 14"});
}

Test(precedence, does_not_repeat_a_very_long_expression) {
  findings found = check_on("host", repeated("MG TIME", "+2*3", 40, ""));
  cr_expect(strstr(found.full, "not how this would usually be read [precedence]"), "%s",
            found.full);
}

Test(precedence, is_quiet_where_the_readings_agree) {
  EXPECT({SET "MG a*b+c,a+b>c,a&4>0,a-b-c,a/b*c", "", NULL},
         {SET "MG a+(b*c),(a+b)*c,a*-1,a<-5", "", NULL},
         {SET "MG ((a>1)&(b>2))|(c=3),a&15|b", "", NULL}, {"MG 0+2*3", "", NULL},
         {"MG @IN[1]=1&@IN[2]=1", "", NULL});
}

Test(constants, that_the_number_type_spoils) {
  EXPECT({"MG TIME*0.0001", "inexact-literal@1", "7/65536, which is 7% off"},
         {"MG -.000001", "inexact-literal@1", "stored as 0"},
         {"MG 0.001,0.1,3.141593,$0.0001,0.0", "", NULL},
         {"MG 65536*32768", "overflow@1", "wraps to -2147483648"},
         {"MG 2147483648", "overflow@1", NULL},
         {"MG -2147483648,$FFFFFFFF\nIA 2534159705", "", NULL},
         {"MG 4294967296", "range@1/6", NULL},
         {"MG TIME/(2-2)\nMG TIME%0", "divide-by-zero@1/6 divide-by-zero@2/6", NULL},
         {"s=\"FILLING\"", "long-string@1", "7 characters"},
         {"s=\"FILLED\";MG \"not a value\"", "", NULL},
         {"OB 1,TIME==1", "double-equals@1", "write `TIME=1`"});
}

Test(names, that_are_never_set) {
  EXPECT({"depth=1\nMG detph,detph", "unset-variable@2", "did you mean `depth`?"},
         {"MG flow", "unset-variable@1", "`REM riovm: host flow`"},
         {"n=n+1", "unset-variable@1", "never given a first value"},
         {"MG OP0", "unset-variable@1", "the operand `_OP0`"},
         {"MG time", "unset-variable@1", "`TIME`"},
         {"#top\nJP top", "unset-variable@2", "the label `#top`"},
         {"DM a[2]\nMG a", "unset-variable@2", "is an array"},
         {"NOW=1\nMG NOW", "unset-variable@2", "is a comment"},
         {"END", "unset-variable@1", "read as the command EN"},
         {"log[0]=1", "unset-array@1", "`DM log[10]`"},
         {"MG ABS[1]", "unset-array@1", "the function `@ABS`"}, {"IN \"n?\",n\nMG n", "", NULL},
         {"n=(1\nMG n", "brackets@1/59", NULL});
}

Test(names, that_were_meant_as_commands) {
  EXPECT({"kdB=3", "command-assignment@1", "write `KDB=3`"},
         {"WT=100", "command-assignment@1", "write `WT 100`"}, {"wt=5;WTwt", "", NULL},
         {"kpA=5;KPA=kpA", "", NULL}, {"ENABLED=1;INDEX=2;ENA=3;kpx=4", "", NULL});
}

Test(stack, leaks) {
  EXPECT({"#a;JS #b;JP #a\n#b\nJP #a,@IN[1]\nEN", "stack-leak@3", "leaves a subroutine"},
         {"#a;JS #b;JP #a\n#b;JS #c;EN\n#c;JP #a", "stack-leak@3", NULL},
         {"#a;JP #a\n#CMDERR\nJP #a", "stack-leak@3", "leaves a handler"},
         {"#a;JS #b;JP #a\n#b;SB 1\n#c;JP #a\n#d;JP #c", "stack-leak@3", NULL},
         {"#a;JS #b;JP #a\n#b;ZS;JP #a", "", NULL},
         {"#a;JS #b;JP #a\n#b;JP #b,@IN[1];JP #c\n#c;EN", "", NULL},
         {"#a;JS #b;JP #a\n#b;JP #halt,@IN[1];EN\n#halt;CB 1;AB", "", NULL});
}

Test(stack, depth) {
  const char *chain = "#s%d;JS #s%d;EN\n";
  cr_expect_str_eq(check_on(NULL, repeated("", chain, 16, "#s16;EN")).brief, "");
  cr_expect_str_eq(check_on(NULL, repeated("", chain, 17, "#s17;EN")).brief, "call-depth@1");
  cr_expect_str_eq(check_on(NULL, repeated("", chain, 16, "#s16;EN\n#CMDERR;EN")).brief,
                   "call-depth@18");
  EXPECT({"#a;WT 5\nJS #a,@IN[1]\nEN", "call-depth@2", "to repeat, use JP"},
         {"#a;JS #b;EN\n#b;JS #c;EN\n#c;JS #b;EN", "call-depth@2", NULL});
  EXPECT_ON("DMC-40x0", {"JS #f(3);EN\n#f;IF ^a>0;JS #f(^a-1);ENDIF;EN", "", NULL},
            {"JS #f(3);EN\n#f;JS #f(^a-1);EN", "call-depth@2", NULL});
}

#define IDLE "#idle;JP #idle\n"

Test(handlers, end_and_begin_rightly) {
  EXPECT({IDLE "#ININT1;EN", "handler-exit@2", "must end with RI, not EN"},
         {IDLE "#TCPERR;IF @IN[1];RE;ENDIF\nRI", "handler-exit@3", "must end with RE, not RI"},
         {IDLE "#CMDERR;RE", "handler-exit@2", "must end with EN, not RE"},
         {IDLE "#MODERR;SB 1", "handler-exit@2", "runs off the end"},
         {"#a;JS #b;JP #a\n#b;RI", "handler-exit@2", "`#b` is not one"},
         {"#AUTO;SB 1\n#ININT0;RI", "handler-entry@2", "put `EN` above"},
         {IDLE "#ININT0;JS #b;RI\n#TCPERR\n#MODERR;RE\n#b;EN", "", NULL});
}

Test(handlers, are_named_in_capitals) {
  EXPECT({"#auto\nSB 1;JP #auto", "handler-name@1", "write `#AUTO`"},
         {"#A;EN\n#CmdErr;EN", "handler-name@2", "write `#CMDERR`"},
         {"#A;JS #auto;EN\n#auto;EN", "", NULL}, {"#A;XQ #auto,1;EN\n#auto;EN", "", NULL},
         {"#AUTO;EN\n#auto;EN", "", NULL}, {"#limswi;EN", "", NULL});
}

Test(threads, a_first_routine_runs_where_its_xq_says) {
  EXPECT({"#BLINK;SB 1;WT 9;CB 1;JP #BLINK\n#MAIN;XQ #BLINK,1;EN", "", NULL});
}

Test(threads, interrupts_and_entry) {
  EXPECT({"II 2,0,1\n" IDLE, "interrupt@1", "`#ININT2`"},
         {"II 0,1,1\n" IDLE "#ININT0;RI", "interrupt@1", "never starts thread 1"},
         {"II 0,1,1;XQ #idle,1\n" IDLE "#ININT0;RI", "", NULL},
         {"II 0,0,1\nII 1,0,2\n" IDLE "#ININT0;RI\n#ININT1;RI", "interrupt@2", "armed on line 1"},
         {"II 0,0,1;II 0,-1\nII 1,0,2\n" IDLE "#ININT0;RI\n#ININT1;RI", "", NULL},
         {"XQ #b,2;EN\n#b;JS #c;EN\n#c;IN \"n\",n;EN", "in-thread@3/71", "thread 2"},
         {"JS #c;EN\n#c;IN \"n\",n;EN", "", NULL});
}

Test(threads, that_share_an_output) {
  EXPECT({"XQ #b,1\n#a;SB 3;JP #a\n#b;OB 3,TIME;JP #b", "shared-output@3", "on line 2 by thread 0"},
         {"XQ #b,1\n#a;OP ,1;JP #a\n#b;CB 9;JP #b", "shared-output@3", "digital output 9"},
         {"XQ #b,1\n#a;AO 2,1;JP #a\n#b;AO 2,0;SB 2;JP #b", "shared-output@3", "analog output 2"},
         {"CB 3;XQ #b,1\n#a;SB 2;JP #a\n#b;SB 3;JP #b\n#CMDERR;CB 3;EN", "", NULL},
         {"XQ #b,1;AI 1;HX 1;CB 3;EN\n#b;SB 3;JP #b", "", NULL});
}

Test(reach, code_that_never_runs) {
  EXPECT({"#a;JP #a\nSB 1\nSB 2\nEN", "unreachable@2", "the `JP #a` on line 1"},
         {"#a;ST\nSB 1", "unreachable@2", "the `ST` on line 1"},
         {"#a;EN;SB 1\n#b;AB\nSB 2", "unreachable@1 unreachable@3", NULL},
         {"#a;JP #a\n'note\nEN\n#host;SB 1;EN", "", NULL},
         {"#a;IF @IN[1];JP #a;ELSE;EN;ENDIF\nEN", "", NULL},
         {"#a;JP #a+1+@IN[1]\nSB 1;EN\nSB 2;EN", "", NULL});
}

Test(download, warnings) {
  EXPECT({"CB 1;'a remark that takes the line past its width", "compressed@1", "(level 2)"},
         {"CB 1;'a remark that takes the line past its width\nJP 1", "compressed@1 line-number@2",
          NULL},
         {"'90\xC2\xB0\nREM 90\xC2\xB0\n", "non-ascii@1", "U+00B0"});
}

Test(handlers, each_row_of_the_table_must_end_as_it_says) {
  const rio_subroutine *row;
  for (size_t i = 0; (row = rio_subroutine_at(i)); i++) {
    const char *model = row->dialects & RIO_HAS_RIO_DIALECT ? "RIO-47142" : "DMC-40x0";
    char program[64];
    snprintf(program, sizeof program, "#main\nEN\n#%s\n%s", row->label, row->ending);
    cr_expect_str_eq(check_on(model, program).brief, "", "%s", program);
    snprintf(program, sizeof program, "#main\nEN\n#%s\n%s", row->label,
             strcmp(row->ending, "RI") == 0 ? "RE" : "RI");
    cr_expect_str_eq(check_on(model, program).brief, "handler-exit@4", "%s", program);
  }
}

Test(directives, allow_a_rule_for_a_line_or_a_file) {
  EXPECT({"REM riovm: allow precedence, overflow\n#a\nMG 1+2*3\nMG 3000000000", "", NULL},
         {"#a\nREM riovm: allow precedence\n'why\nMG 1+2*3\nMG 1+2*3", "precedence@5", NULL},
         {"#a\nREM riovm: allow overflow\nMG 1+2*3", "precedence@3", NULL},
         {"#a\nREM riovm: allow precedence\nSB 1;`;\nMG 1+2*3\nMG 1+2*3", "precedence@5", NULL},
         {"#a\nREM riovm: allow precedence\n'why`\nso\nMG 1+2*3", "", NULL},
         {"REM riovm: host n, log[]\nMG n,log[1],k", "unset-variable@2", "`k`"},
         {"REM\u00A0riovm:\u00A0host\u00A0n,\u202Fk\u200B\nMG n,k", "", NULL},
         {"REM\xA0riovm:\xA0"
          "allow\xA0precedence\xA0\nMG 1+2*3",
          "", NULL},
         {"REM riovm: allow overfow", "ignored-directive@1", "did you mean `overflow`?"},
         {"REM riovm: host 9a", "ignored-directive@1", NULL},
         {"REM riovm: deny all", "ignored-directive@1", NULL});
}

Test(idioms, of_working_programs_are_quiet) {
  EXPECT({"#AUTO;'start\n  pause = 5 ; lamp_on= 2;\n\n\tWTpause;SBlamp_on\nDMT[4];T[0]=.5*-1\n"
          "IF lamp_on;NO;ELSE;SB7;ENDIF\nIF (pause>1)|(T[0]<`\n  2);MG\"it's;\"{N};ENDIF\n"
          "NOTE the 2\" valve\n;'x\nMG {F2.0} pause {^13}{^10}\nMG\nAT-20;AI-4;MG_AQ0\n"
          "#go_up\nIF(pause=1);JP#go_up;ENDIF\nDA*,*[]\nEN1,1\n#CMDERR;XQ_ED3,_ED1,1;EN",
          "", NULL});
}

Test(rules, each_example_gets_its_own_rule_alone) {
  const rio_rule *rule;
  for (size_t i = 0; (rule = rio_rule_at(i)); i++) {
    if (!rule->example) continue;
    char model[64] = "RIO-47142";
    rio_source source = RIO_SOURCE_INIT("a.dmc", rule->example, strlen(rule->example));
    rio_source_model(&source, model, sizeof model);
    findings found = check_on(model, rule->example);
    size_t length = strlen(rule->name);
    cr_expect(strncmp(found.brief, rule->name, length) == 0 && found.brief[length] == '@' &&
                  !strchr(found.brief, ' '),
              "%s gave %s", rule->name, found.brief);
    cr_expect_eq(found.status, rule->severity == RIO_ERROR ? RIO_REFUSED : RIO_OK, "%s",
                 rule->name);
  }
}
