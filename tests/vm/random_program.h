/* Random programs of four threads. */
#ifndef TESTS_VM_RANDOM_PROGRAM_H
#define TESTS_VM_RANDOM_PROGRAM_H

#include <stdio.h>
#include <string.h>

#include "tests/support/dice.h"

typedef enum program_kind {
  PROGRAM_BUSY,  /* for the `host` model, as are the next two */
  PROGRAM_POLLS, /* its loops mostly wait for inputs */
  PROGRAM_TIMED, /* they mostly wait for TIME, beside control loops */
  /* For a DMC, each with more than the one before. A line may come out too wide for it. */
  PROGRAM_LOCALS,
  PROGRAM_ARGUMENTS,
  PROGRAM_REFERENCES,
  PROGRAM_TIMED_LOCALS /* as PROGRAM_TIMED */
} program_kind;

typedef struct author {
  program_kind kind;
  FILE *out;
  uint64_t dice;
  int thread;
  bool is_narrow; /* it names no local past ^d and indexes none, which makes calls quicker */
} author;

enum { LABELS = 3 };

#define PICK(a, ...) ONE_OF(&(a)->dice, __VA_ARGS__)

/* A narrow program indexes `t` where another would index ^c. */
static void put(author *a, const char *text) {
  bool is_replaced = a->is_narrow && strncmp(text, "^c[", 3) == 0;
  fprintf(a->out, "%s%s", is_replaced ? "t" : "", is_replaced ? text + 2 : text);
}

static bool is_dmc(const author *a) { return a->kind >= PROGRAM_LOCALS; }

static const char *variable(author *a) {
  if (is_dmc(a) && below(&a->dice, 3) == 0)
    return PICK(a, "^a", "^b", "^c", "^a", "^b", a->is_narrow ? "^d" : "^f");
  return PICK(a, "a", "b", "c", "d", "e", "i");
}

static const char *comparison(author *a) { return PICK(a, "<", ">", "<=", ">=", "=", "<>"); }
static void put_expression(author *a, int depth);

static void put_inside(author *a, const char *opening, int depth, const char *closing) {
  put(a, opening);
  put_expression(a, depth + 1);
  put(a, closing);
}

static void put_term(author *a, int depth) {
  int kind = below(&a->dice, depth > 1 ? 12 : 18);
  if (kind < 7)
    put(a, variable(a));
  else if (kind < 11)
    put(a, PICK(a, "0", "1", "2", "3", "7", "-1", "0.5", "-2.75", "255", "10000", "$7FFFFFFF.FFFF",
                "-2147483648"));
  else if (kind < 12 && is_dmc(a) && below(&a->dice, 3))
    put(a, PICK(a, "_JS", "_JS", "t[-1]", "t[-1]", "^c[-1]", "^c[i]", "_TPA", "_TP~a", "_BGA",
                "_ED4"));
  else if (kind < 12)
    put(a, PICK(a, "@IN[1]", "@IN[2]", "@OUT[3]", "@AN[0]", "_TI0", "_OP0", "TIME", "_XQ1", "_ZS2",
                "u"));
  else if (kind < 14)
    put_inside(a, PICK(a, "(", "(", "-("), depth, ")");
  else if (kind < 16)
    put_inside(a, PICK(a, "t[", "t[", "@IN[", "@OUT["), depth + 1, PICK(a, "]", "&7]"));
  else
    put_inside(
        a,
        PICK(a, "@INT[", "@INT[", "@ABS[", "@FRAC[", "@COM[", "@RND[", "@SQR[", "@SIN[", "@ASIN["),
        depth, "]");
}

static void put_expression(author *a, int depth) {
  put_term(a, depth);
  for (int count = below(&a->dice, depth ? 2 : 4); count > 0; count--) {
    put(a, below(&a->dice, 8) ? PICK(a, "+", "+", "-", "*", "/", "%", "&", "|") : comparison(a));
    put_term(a, depth);
  }
}

static void put_condition(author *a, int depth) {
  int kind = below(&a->dice, depth > 1 ? 3 : 6);
  if (kind < 2) {
    put(a, variable(a));
    put(a, comparison(a));
    put_term(a, 2);
  } else if (kind < 4) {
    put_expression(a, 1);
    if (below(&a->dice, 4)) fprintf(a->out, "%s%d", comparison(a), below(&a->dice, 3));
  } else {
    put(a, "(");
    put_condition(a, depth + 1);
    put(a, PICK(a, ")&(", ")|("));
    put_condition(a, depth + 1);
    put(a, ")");
  }
}

static const char *any_arguments(author *a) {
  if (a->kind == PROGRAM_REFERENCES && below(&a->dice, 2))
    return PICK(a, "(&a,b,\"t\")", "(&^b,&u)", "(&^a,^a,&^c)", "(1,&e,\"w\",4,5,&i)");
  return PICK(a, "(a)", "(^b,^a,\"t\")", "(i+1,2,\"w\")",
              a->is_narrow ? "(a,b,\"none\",d,e,^d)" : "(a,b,\"none\",d,e,^f)", "(_JS,TIME)",
              "(^d,^c,^b,^a)", "(^b,,^a)");
}

static void put_transfer(author *a) {
  if (a->kind >= PROGRAM_ARGUMENTS && below(&a->dice, 2))
    fprintf(a->out, "JS #s%d%s", below(&a->dice, 2), any_arguments(a));
  else if (below(&a->dice, 2))
    fprintf(a->out, "JS #s%d%s", below(&a->dice, 2), PICK(a, "", "", "", "+(i*0)"));
  else
    fprintf(a->out, "JP #t%d%d%s", a->thread, below(&a->dice, LABELS),
            PICK(a, "", "", "", "+(i&1)"));
  if (below(&a->dice, 5) == 0) return;
  put(a, ",");
  put_condition(a, 0);
}

static void put_statements(author *a, int count, int depth);

static void put_if(author *a, int depth) {
  put(a, "IF ");
  put_condition(a, 0);
  put(a, PICK(a, "\n", ";"));
  put_statements(a, below(&a->dice, 3), depth + 1);
  if (below(&a->dice, 3) == 0) {
    put(a, PICK(a, "ELSE\n", "ELSE;"));
    put_statements(a, below(&a->dice, 3), depth + 1);
  }
  put(a, "ENDIF");
}

static void put_statement(author *a, int depth) {
  int kind = below(&a->dice, 24);
  if (kind < 1) {
    put(a, PICK(a, "a=@ABS[b-c]", "a=b*c/3", "a=(b|c)-(b&c)", "OB 3,(a=1)&(b=2)", "c=@INT[a*b/7]",
                "a=b-(c*d)", "a=b/3;NO", "a=b+c%7", "a=b+c&7", "a=@INT[b/2.5];NO",
                "a=@INT[b/10]*10", "a=(b|c)-(a&c)", "a=@INT[a/2];a=(a|5)-(a&5);NO",
                "IF a;a=(b|c)-(b&c);ELSE;ENDIF", "IF a%2;b=1;ENDIF", "IF a%2=0;b=1;ENDIF",
                "a=a*5+1%7;IF a=b;c=1;ENDIF", "b=t[i+1];IF b<a;c=1;ENDIF", "t[i]=a*b*c", "OP i,a",
                "AO i,a/7", "AO 1,-11", "OP 256"));
  } else if (kind < 2 && is_dmc(a)) {
    put(a, PICK(a, "^c[i]=a", "^c[1]=^a", "IF i<t[-1];a=1;ENDIF", "IF i>=t[-1];a=1;ENDIF",
                "DM w[i+1]", "DA w[]", "~a=i", "PR 300;BG A", "DP 5", "AM A"));
  } else if (kind < 10) {
    put(a, variable(a));
    put(a, "=");
    put_expression(a, below(&a->dice, 2));
  } else if (kind < 12) {
    put(a, PICK(a, "t[i]=", "t[2]=", "t[a&7]="));
    put_expression(a, 1);
  } else if (kind < 14) {
    put(a, PICK(a, "OB 3,", "OB i,"));
    put_expression(a, below(&a->dice, 2));
  } else if (kind < 17 && depth < 2) {
    put_if(a, depth);
  } else if (kind < 20) {
    put_transfer(a);
  } else if (kind < 23) {
    put(a, PICK(a, "i=i+1&7", "SB 3", "CB 3", "NO", "u=1", "MG a,b{$8.4}", "OP a&255", "AO 1,i"));
  } else {
    put(a,
        PICK(a, "WT 1", "WT 3", "AT -2", "AI 1", "DA u", "HX 3", "XQ #t30,3", "ZS 1", "II 0,1,-2"));
  }
}

static void put_statements(author *a, int count, int depth) {
  while (count-- > 0) {
    put_statement(a, depth);
    put(a, ftell(a->out) % 2 || depth > 0 || count % 2 == 0 ? "\n" : ";");
  }
}

/* Loops that mostly poll, with now and then something that must not be skipped. */
static void put_polling(author *a, int count) {
  while (count-- > 0) {
    put(a, PICK(a, "a=@IN[1]", "b=a+1;b=0", "OB 3,@IN[2]", "c=@AN[0]*2", "NO", "t[1]=a", "JS #idle",
                "OP _TI0", "AO 1,@IN[1]", "AI 1", "d=_XQ1", "IF @IN[1]=0;e=e+1;WT 2;ENDIF",
                "IF a<>@IN[1];MG TIME;ENDIF", "JS #idle,@IN[2]", "IF @IN[2]=0;t[2]=t[2]+1;ENDIF"));
    put(a, count > 0 ? PICK(a, "\n", ";") : "\n");
  }
}

/* Loops that mostly wait for TIME, with now and then something that remembers it. */
static void put_timing(author *a, int count) {
  int label = below(&a->dice, LABELS);
  while (count-- > 0) {
    if (is_dmc(a) && below(&a->dice, 3) == 0)
      put(a, PICK(a, "^a=TIME", "^b=^a-d", "JS #late(d);a=_JS", "JS #copy(&a,&^a)", "JS #idle(^b)",
                  "IF ^b>150;d=TIME;MG ^a;ENDIF"));
    else if (below(&a->dice, 8) == 0)
      put(a, PICK(a, "c=c+TIME-a", "b=a", "c=b", "t[1]=TIME/100", "OP TIME/128&3", "b=c/2+TIME",
                  "b=TIME-a;a=TIME", "a=@SQR[TIME]", "IF a>(b+90);b=a;MG a;ENDIF", "b=1/(TIME-200)",
                  "b=TIME*9000000", "PS @IN[2];PS 1", "AO 0,2", "CB 12"));
    else
      put(a, PICK(a, "a=TIME", "b=TIME-d;b=0", "i=a-d", "OB 3,TIME%300<100", "OB 2,TIME&256",
                  "IF TIME-d>170;d=TIME;MG a;ENDIF", "IF TIME>e;e=e+230;PS @IN[1]*2;ENDIF",
                  "IF i>=120;d=d+120;ENDIF",
                  "IF (@INT[TIME/250]<>c)&(@IN[1]=1);c=@INT[TIME/250];MG c;ENDIF",
                  "IF @FRAC[TIME/400]>0.9;WT 45;ENDIF", "IF @ABS[500-TIME]<3;MG TIME;ENDIF", "NO",
                  "IF -@RND[TIME*0.01]=-7|(@IN[2]=0);WT 90;ENDIF", "JS #idle", "WT 200"));
    put(a, count > 0 ? PICK(a, "\n", ";") : "\n");
  }
  if (below(&a->dice, 2)) fprintf(a->out, "JP #t%d%d,TIME<e\ne=TIME+140\n", a->thread, label);
}

static void put_loop_body(author *a) {
  if (a->kind == PROGRAM_POLLS)
    put_polling(a, 1 + below(&a->dice, 2));
  else if (a->kind == PROGRAM_TIMED || a->kind == PROGRAM_TIMED_LOCALS)
    put_timing(a, below(&a->dice, 3));
  else
    put_statements(a, 1 + below(&a->dice, 6), 0);
}

static void put_setup(author *a) {
  put(a, "#AUTO;DM t[8];a=1;b=2;c=3.5;d=-4;e=100;i=0\n");
  if (a->kind == PROGRAM_TIMED && below(&a->dice, 2))
    put(a, PICK(a, "AF 0;AZ 0\n", "AF 0,0;AZ 0,1;CL 3,7;KI 40,200;IL 2,1\n",
                "AF 0;PM 2;KI 99;DB 1\n"));
  for (int thread = below(&a->dice, 2) ? 0 : below(&a->dice, 4); thread > 0; thread--)
    fprintf(a->out, "XQ #t%d0,%d\n", thread, thread);
  if (a->kind == PROGRAM_POLLS && below(&a->dice, 2)) put(a, "II 0,0,-2\n");
}

/* The caller frees it. */
static char *random_program(uint64_t seed, program_kind kind) {
  char *text;
  size_t size;
  author a = {kind, open_memstream(&text, &size), seed, 0, seed / 7 % 2 == 1};
  put_setup(&a);
  for (a.thread = 0; a.thread < 4; a.thread++) {
    for (int label = 0; label < LABELS; label++) {
      fprintf(a.out, "#t%d%d%s", a.thread, label, PICK(&a, "\n", ";"));
      put_loop_body(&a);
    }
    bool is_slow = kind == PROGRAM_POLLS && a.thread == 3;
    fprintf(a.out, "%sJP #t%d0\n", is_slow ? "WT 7;MG a;" : "", a.thread);
  }
  for (a.thread = 0; a.thread < 2; a.thread++) {
    fprintf(a.out, "#s%d\n", a.thread);
    put_statements(&a, 1 + below(&a.dice, 2), 0);
    put(&a, is_dmc(&a) ? PICK(&a, "EN\n", "EN,,^a\n", "EN,,^b+a\n", "EN 0,,1\n") : "EN\n");
  }
  if (kind == PROGRAM_TIMED_LOCALS) put(&a, "#late;^b=TIME-^a;EN,,^b>80\n#copy;^b=^a;EN\n");
  put(&a, "#idle;EN\n#ININT0;e=e+1;WT 1;RI 1\n");
  put(&a, "#CMDERR;IF _ED1>0;HX _ED1;XQ _ED3,_ED1,1;ENDIF;IF _ZS0>8;ZS;JP #t00;ENDIF;EN 1\n");
  fclose(a.out);
  return text;
}

#endif
