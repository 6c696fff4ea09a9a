/* Motion controllers. The lists of mnemonics are those of the vendor's command references. */
#include "tests/check/findings.h"

/* Puts each mnemonic in place of every `%s` of the format. */
static void expect_all_known(const char *mnemonics, const char *format) {
  for (const char *at = mnemonics; at < mnemonics + strlen(mnemonics); at += 3) {
    char name[3] = {at[0], at[1], '\0'}, program[128];
    snprintf(program, sizeof program, format, name, name, name, name, name);
    findings found = check_on("DMC-40x0", program);
    cr_expect_str_eq(found.full, "", "%s", found.full);
    cr_expect_eq(found.usage.variables, 0, "%s made a variable", program);
  }
}

Test(motion, every_mnemonic_is_known_in_each_of_its_forms) {
  expect_all_known("AC AD AF AG AP AR AU BD BI BL BM BR BW CE DC DE DP DV EG EM EQ ER FA FL FV GD "
                   "GM GR HV IL IP IT JG KD KI KP KS LC LD MF MR MT NB NF NZ OA OE OF OT OV PA PL "
                   "PR PT SD SP TK TL TW YA YB YC YR YS ZA CP DB DF DS FC FN K1 K2 K3 SY ZN ZP BB "
                   "MM BO CL CD",
                   "%s 1,,?;%sH=2;%s*=?;%s~a=_%sX");
  expect_all_known("AL AM AS BA BC BG BT CM FE FI HM LM MC MO QH QR QS RL RP SC SH ST TD TE TP TS "
                   "TT TV VM",
                   "%s;%sAB;%s XYZW;%s~a~b;MG _%s~c");
  expect_all_known("PR PA JG", "%sA+500;%sB-2");
  expect_all_known("VA VD VS VV", "%s 1,2;%sS=1;%sT=_%sS");
  expect_all_known("AZ CI DH DT EB EC EO EY IK LZ ME MW OP TA TC TI TM UI US VE PF VF CO LB LU MV "
                   "AT AV CW DR EP ES RC TN TR VR WT AE VT EI CC EW IA MU SM CN SK WD",
                   "%s 1");
  expect_all_known("BN BP BV ID LA LL LV QQ QZ TB TH TZ LE WC", "%s");
}

Test(motion, special_forms) {
  EXPECT_ON("DMC-4080", {"GA B,A;GAB=CA;CD 1,2=3;ET[0]=1,2;LE?;CAS;EA N;AL SA;VMAN", "", NULL},
            {"LI 1,2<100>50;VP 1,2<3;CR 1,2,3<4>5;BZ<100>200;BXA=2", "", NULL},
            {"SIA=1,25,25,0<10>1;SSB=1,20,0,0<5;OCA=1,2;PVA=1,2,3", "", NULL},
            {"MG _LFA,_LRB,_GPA,_CN0,_TA1,_BGS,_LM,_TM,P2CD{P2};TPA{F2.2}", "", NULL},
            {"STEPS=4;VDone=1;SPA = STEPS;CN ,,VDone;MO*;~b=\"B\"", "", NULL},
            {"DM a[3];JS#f(\"a\",&b,1),b\nMG _JS;EN\n#f;^a[0]=^a[-1];EN,,^b", "", NULL},
            {"OP 1,2,3,4,5;MG @IN[81];RD _TPA,TIME", "", NULL});
  EXPECT_ON("DMC-30010", {"RT 1,2,3;RY 1,2,3,4;RO 1;AO 1,2", "", NULL});
}

Test(motion, mistakes) {
  EXPECT_ON("DMC-4143", {"BGE", "model@1/4", "no axis E"},
            {"MG _TPE", "model@1/58", "--model DMC-4080"},
            {"MG _TPQ", "unknown-operand@1/58", NULL}, {"MG _TPAB", "unknown-operand@1/58", NULL},
            {"SP 1,2,3,4,5", "model@1/4", "only 4 axes"}, {"BG A,B", "arguments@1/4", NULL},
            {"WC 1", "arguments@1/4", "no arguments"}, {"SPA 100", "syntax@1/4", "write `SPA=100`"},
            {"SB 0", "range@1/6", "outside 1 to"}, {"IN \"n\",n", "model@1/1", NULL},
            {"jgB=100", "command-assignment@1", "`JGB=100`"},
            {"II 1\n#a;JP #a", "interrupt@1", "`#ININT`"},
            {"#a;JP #a\n#LIMSWI;EN", "handler-exit@2", NULL});
  EXPECT_ON("DMC-21x3", {"MG 7%2", "model@1/4", NULL}, {"^a=1", "model@1/9", NULL});
}

Test(motion, an_unknown_mnemonic_is_only_a_warning) {
  EXPECT_ON("DMC-50000", {"EU 1\nMG _EU0", "firmware-command@1 firmware-command@2", "warning:"},
            {"bg A", "unknown-command@1/1", "write `BG A`"});
}
