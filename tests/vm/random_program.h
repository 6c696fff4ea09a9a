/* Random programs of four threads, for the `host` model. */
#ifndef TESTS_VM_RANDOM_PROGRAM_H
#define TESTS_VM_RANDOM_PROGRAM_H

#include <stdio.h>

#include "tests/support/dice.h"

typedef struct author {
  FILE *out;
  uint64_t dice;
  int thread;
} author;

enum { LABELS = 3 };

#define PICK(a, ...) ONE_OF(&(a)->dice, __VA_ARGS__)

static void put(author *a, const char *text) { fputs(text, a->out); }
static const char *variable(author *a) { return PICK(a, "a", "b", "c", "d", "e", "i"); }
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
  else if (kind < 12)
    put(a, PICK(a, "@IN[1]", "@IN[2]", "@OUT[3]", "@AN[0]", "_TI0", "_OP0", "TIME", "_XQ1", "_ZS2",
                "u"));
  else if (kind < 14)
    put_inside(a, PICK(a, "(", "(", "-("), depth, ")");
  else if (kind < 16)
    put_inside(a, PICK(a, "t[", "t[", "@IN[", "@OUT["), depth + 1, PICK(a, "]", "&7]"));
  else
    put_inside(a, PICK(a, "@INT[", "@INT[", "@ABS[", "@FRAC[", "@COM[", "@RND[", "@SQR["), depth,
               "]");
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

static void put_transfer(author *a) {
  if (below(&a->dice, 2))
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
                "a=a*5+1%7;IF a=b;c=1;ENDIF", "b=t[i+1];IF b<a;c=1;ENDIF"));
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

/* The caller frees it. */
static char *random_program(uint64_t seed, bool polls) {
  char *text;
  size_t size;
  author a = {open_memstream(&text, &size), seed, 0};
  put(&a, "#AUTO;DM t[8];a=1;b=2;c=3.5;d=-4;e=100;i=0\n");
  for (int thread = below(&a.dice, 2) ? 0 : below(&a.dice, 4); thread > 0; thread--)
    fprintf(a.out, "XQ #t%d0,%d\n", thread, thread);
  if (polls && below(&a.dice, 2)) put(&a, "II 0,0,-2\n");
  for (a.thread = 0; a.thread < 4; a.thread++) {
    for (int label = 0; label < LABELS; label++) {
      fprintf(a.out, "#t%d%d%s", a.thread, label, PICK(&a, "\n", ";"));
      polls ? put_polling(&a, 1 + below(&a.dice, 2)) : put_statements(&a, 1 + below(&a.dice, 6), 0);
    }
    fprintf(a.out, "%sJP #t%d0\n", polls && a.thread == 3 ? "WT 7;MG a;" : "", a.thread);
  }
  for (a.thread = 0; a.thread < 2; a.thread++) {
    fprintf(a.out, "#s%d\n", a.thread);
    put_statements(&a, 1 + below(&a.dice, 2), 0);
    put(&a, "EN\n");
  }
  put(&a, "#idle;EN\n#ININT0;e=e+1;WT 1;RI 1\n");
  put(&a, "#CMDERR;IF _ED1>0;HX _ED1;XQ _ED3,_ED1,1;ENDIF;IF _ZS0>8;ZS;JP #t00;ENDIF;EN 1\n");
  fclose(a.out);
  return text;
}

#endif
