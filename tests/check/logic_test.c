/* Programs that run, and cannot do what they seem to. */
#include "tests/check/findings.h"

#define DMC "DMC-40x0"
#define IDLE "#idle;JP #idle\n"

Test(logic, and_is_mixed_with_or) {
  EXPECT({"OB 1,@IN[1]&@IN[2]|@IN[3]", "precedence@1", "not `@IN[1]&(@IN[2]|@IN[3])`"},
         {"MG (TIME>1)&(TIME<5)&_OP0|_OP1|_TI0", "precedence@1", "are mixed"},
         {"OB 1,(@IN[1]&@IN[2])|@IN[3]\nOP _TI0&$0F|_OP0", "", NULL});
}

Test(logic, a_comparison_has_one_result) {
  EXPECT({"OB 1,@IN[1]=2", "fixed-comparison@1", "never true, since `@IN[1]` is 0 or 1"},
         {"OB 1,2<@OUT[1]", "fixed-comparison@1", "never"},
         {"OB 1,@IN[1]<>-1", "fixed-comparison@1", "always"},
         {"OB 1,@IN[1]=0.5", "fixed-comparison@1", NULL},
         {"OB 1,@AN[1]>4095", "fixed-comparison@1", "from -10 to 10"},
         {"OB 1,(TIME&8)=1", "fixed-comparison@1", "is 0 or 8"},
         {"OB 1,@ABS[TIME]<0", "fixed-comparison@1", "never negative"},
         {"n=TIME;OB 1,(n=1)&(n=2)", "fixed-comparison@1", "write `|`"},
         {"n=TIME;OB 1,(n<1)&(n>5)", "fixed-comparison@1", "never"},
         {"n=TIME;OB 1,(n<>1)|(n<>2)", "fixed-comparison@1", "always"},
         {"MG @IN[1]=1,@IN[1]>0,@IN[1]>=0", "", NULL}, {"MG @AN[1001]>99,TIME&12=4,1=2", "", NULL},
         {"n=TIME;MG (n>1)&(n<2),(n=1)|(n=2)", "", NULL}, {"MG @IN[1]+@IN[2]=2", "", NULL});
  EXPECT_ON(DMC, {"OB 1,_LFA=-1", "fixed-comparison@1", NULL});
}

Test(logic, a_variable_is_set_under_another_name) {
  EXPECT(
      {"ready=0\nIF @IN[1];raedy=1;ENDIF\nMG ready", "unread-variable@2", "did you mean `ready`?"},
      {"total=0\n#a;totl=total+1;JP #a", "unread-variable@2", NULL},
      {"raedy=1\nMG ready", "unset-variable@2", NULL}, {"inlet=1;inset=2\nMG inlet", "", NULL},
      {"posA=1\nWT 1;posB=2\nMG posA", "", NULL},
      {"REM riovm: host raedy\nready=0;raedy=1;MG ready", "", NULL});
}

Test(logic, a_local_has_no_value) {
  EXPECT_ON(DMC, {"JS #f(1);EN\n#f\nMG ^a,^c,^c;EN", "unset-local@3", "argument 3"},
            {"^b=1;JS #f;EN\n#f;MG ^b;EN", "unset-local@2", NULL},
            {"JS #f(,2);EN\n#f;MG ^a[^b];EN", "unset-local@2", "`^a`"},
            {"JS #f(1);JS #f(1,2);EN\n#f;MG ^b;EN", "", NULL},
            {"JS #f;EN\n#f;^c=1;JP #g\n#g;MG ^c;EN", "", NULL},
            {"JS #f;EN\n#f;JS #g(&^b);MG ^b;EN\n#g;^a=1;EN", "", NULL},
            {"EN\n#library;MG ^a;EN", "", NULL});
}

Test(logic, an_interrupts_thread_ends) {
  EXPECT(
      {"WT 5\nII 0,0,1\nEN\n#ININT0;RI", "interrupt@2", "thread 0 ends at once"},
      {"II 0,1,1;XQ #b,1\n" IDLE "#b;SB 1;EN\n#ININT0;RI", "interrupt@1", "thread 1 ends at once"},
      {"II 0,0,1;XQ #idle,1;EN\n" IDLE "#ININT0;RI", "interrupt@1", "thread 0"},
      {"II 0,0,1;AI 2;EN\n#ININT0;RI", "", NULL},
      {"II 0,0,1;JS #idle;EN\n" IDLE "#ININT0;RI", "", NULL},
      {"JS #arm\n" IDLE "#arm;II 0,0,1;EN\n#ININT0;RI", "", NULL});
  EXPECT_ON(DMC, {"II 1;EN\n#ININT;RI", "interrupt@1", "ends at once"},
            {"mask=0;II ,,mask\n" IDLE, "", NULL},
            {"II ,,3\n" IDLE, "interrupt@1", "no such label"});
}

#define LOOP(label, name) name "=0\n#" label ";" name "=" name "+1;JP #" label "," name "<5\nEN\n"

Test(logic, two_threads_count_with_one_variable) {
  EXPECT({"XQ #t,2;" LOOP("a", "i") "#t;" LOOP("b", "i"), "shared-counter@5", "threads 0 and 2"},
         {"XQ #t,1;JS #s;EN\n#t;JS #s;EN\n#s;" LOOP("a", "i"), "shared-counter@4", NULL},
         {"XQ #t,1;" LOOP("a", "i") "#t;" LOOP("b", "k"), "", NULL},
         {"JS #s;XQ #t,1;EN\n#s;" LOOP("a", "i") "#t;" LOOP("b", "i"), "", NULL},
         {"XQ #t,1;" LOOP("a", "n") "#t;n=n-1;JP #t,n>0", "", NULL});
}

Test(logic, a_line_has_the_full_width) {
  cr_expect_str_eq(check_on(DMC, repeated("SB 1\n'", "-", 79, "")).brief, "full-line@2");
  cr_expect_str_eq(check_on(DMC, repeated("'", "-", 78, "")).brief, "");
  cr_expect_str_eq(check_on(DMC, repeated("REM ", "-", 76, "")).brief, "");
  cr_expect_str_eq(check_on(NULL, repeated("'", "-", 39, "")).brief, "");
}
