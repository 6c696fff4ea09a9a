/* Motion controllers. The lists of mnemonics are those of the vendor's command references. */
#include "tests/check/findings.h"

/* Puts each mnemonic in place of every `%s` of the format. */
static void expect_all_known(const char *model, const char *mnemonics, const char *format) {
  for (const char *at = mnemonics; at < mnemonics + strlen(mnemonics); at += 3) {
    char name[3] = {at[0], at[1], '\0'}, program[128];
    snprintf(program, sizeof program, format, name, name, name, name, name);
    findings found = check_on(model, program);
    cr_expect_str_eq(found.full, "", "%s", found.full);
    cr_expect_eq(found.usage.variables, 0, "%s made a variable", program);
  }
}

Test(motion, every_mnemonic_is_known_in_each_of_its_forms) {
  const char *model = "DMC-40x0";
  expect_all_known(
      model,
      "AC AF AG AU BD BI BL BM BR BW CE DC DE DP DV EG EM EQ ER FA FL FV GD "
      "GM GR HV IL IP IT JG KD KI KP KS LC LD MT NB NF NZ OA OE OF OT OV PA PL "
      "PR PT SD SP TK TL TW YA YB YC YS ZA CP DB DF DS FC FN K1 K2 K3 SY ZN ZP BB BO CL",
      "%s 1,,?;%sH=1;%s*=?;%s~a=_%sX");
  expect_all_known(model, "AD AP AR MF MR YR CD", "%s ,,1;%sH=2;%s~a=3");
  expect_all_known(
      model,
      "AL BA BC BG BT FE FI HM MC MO QH QS RL RP SC SH TD TE TP TS TT TV AM AS CM LM QR ST VM",
      "%s;%sAB;%s XY;%s~a~b;%s A,B");
  expect_all_known(model, "AL BA BC BG BT HM MO QH QS RL RP SC SH TD TE TP TS TT TV",
                   "MG _%s~c,_%sH");
  expect_all_known(model, "PR PA JG", "%sA+500;%sB-2");
  expect_all_known(model, "VA VD VS VV VR", "%s 1,2;%sS=1;%sT=_%sS");
  expect_all_known(model,
                   "AZ CI DH DT EB EC EO EY IK LZ ME MW OP TA TC TI UI PF VF CO LB LU MV "
                   "AT AV CW EP ES RC TN WT EI CC EW IA MU SM CN SK WD",
                   "%s 1");
  expect_all_known(model, "CM LM CA LE VE TN DT EB TM", "%s ?");
  expect_all_known(model, "BN BP BV ID LA LL LV QQ QZ TB TH TZ LE", "%s");
  expect_all_known("DMC-21x3", "AE VT", "%s 1");
  expect_all_known("DMC-21x3", "WC", "%s");
  expect_all_known("DMC-41x3", "US", "%s 1");
  expect_all_known("DMC-30010", "MM", "%s 4000");
}

Test(motion, special_forms) {
  EXPECT_ON("DMC-4080", {"GA B,A;GAB=CA;CD 1,2=3;ET[0]=1,2;LE?;CAS;EA N;AL SA;VMAN", "", NULL},
            {"LI 1,2<100>50;VP 1,2<3;CR 10,2,3<4>5;BZ<100>200;BXA=2", "", NULL},
            {"SIA=1,25,25,0<10>1;SSB=1,20,0,0<5;OCA=1,2;PVA=1,2,4", "", NULL},
            {"MG _LFA,_LRB,_GPA,_CN0,_TA1,_BGS,_LM,_TM,P2CD{P2};TPA{F2.2}", "", NULL},
            {"STEPS=4;VDone=1;SPA = STEPS;CN ,,VDone;MO*;~b=\"B\"", "", NULL},
            {"DM a[3];JS#f(\"a\",&b,1),b\nMG _JS;EN\n#f;^a[0]=^a[-1];EN,,^b", "", NULL},
            {"OP 1,2,3,4,5;MG @IN[81];RD _TPA,TIME", "", NULL});
  EXPECT_ON("DMC-30010", {"RT 1,2,3;RY 1,2,3,4;RO 1;AO 1,2", "", NULL});
}

Test(motion, mistakes) {
  EXPECT_ON("DMC-4143", {"BGE", "model@1/90", "no axis E"},
            {"MG _TPE", "model@1/58", "--model DMC-41x3"}, {"MG _TPQ", "model@1/58", NULL},
            {"MG _TPAB", "unknown-operand@1/58", NULL},
            {"SP 1,2,3,4,5", "model@1/6", "only 4 axes"}, {"BG A.B", "arguments@1/4", NULL},
            {"QQ 1", "arguments@1/4", "no arguments"}, {"SPA 100", "syntax@1/4", "write `SPA=100`"},
            {"SB 0", "range@1/6", "outside 1 to"}, {"IN \"n\",n", "model@1/1", NULL},
            {"jgB=100", "command-assignment@1", "`JGB=100`"},
            {"II 1\n#a;JP #a", "interrupt@1", "`#ININT`"},
            {"#a;JP #a\n#LIMSWI;EN", "handler-exit@2", NULL});
  EXPECT_ON("DMC-21x3", {"MG 7%2", "model@1/4", NULL}, {"^a=1", "model@1/9", NULL});
}

Test(motion, constants_are_held_to_the_ranges_of_the_family) {
  EXPECT_ON("DMC-4143", {"SPA=16000000", "model@1/6", "takes this"},
            {"KPA=2000", "range@1/6", "outside 0 to 1023.875"},
            {"MT 3", "range@1/6", "no motor type 3"},
            {"TM 125", "model@1/6", "outside 250 to 5000"}, {"CD 40000", "range@1/41", NULL},
            {"ET[257]=1", "range@1/101", NULL}, {"LI 1<16000000", "model@1/6", NULL},
            {"WC", "model@1/1", "has no WC"}, {"GAA=E", "arguments@1/90", "not a master"},
            {"SH S", "arguments@1/28", NULL});
  EXPECT_ON("DMC-4040", {"SPA=16000000;TM 125;MT 1.5", "", NULL});
  EXPECT_ON("DMC-2143", {"OEA=2", "model@1/6", NULL}, {"PVA=1,2,4", "model@1/1", NULL},
            {"HV 5", "model@1/1", NULL}, {"LDA=3", "command-assignment@1", "has no LD"});
  EXPECT_ON("DMC-30010", {"BG T", "model@1/28", "no plane T"}, {"CA S", "model@1/1", NULL});
}

Test(motion, an_unknown_mnemonic_is_only_a_warning) {
  EXPECT_ON("DMC-50000", {"EU 1\nMG _EU0", "firmware-command@1 firmware-command@2", "warning:"},
            {"bg A", "unknown-command@1/1", "write `BG A`"});
}
