#include <criterion/criterion.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "parser/parse.h"

/* Statements, with every operation in parentheses, each field after its position, and a fault as
 * `!CODE`. */
static char shown[1024];

static void show(const char *format, ...) {
  size_t used = strlen(shown);
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(shown + used, sizeof shown - used, format, arguments);
  va_end(arguments);
}

static void show_node(const char *text, const rio_node *node) {
  if (node->kind == RIO_NODE_BINARY) {
    show("(");
    show_node(text, node->left);
    show("%s", rioC_operator_text(node->op));
    show_node(text, node->right);
    show(")");
  } else if (node->kind == RIO_NODE_NEGATE) {
    show("neg ");
    show_node(text, node->left);
  } else if (node->kind == RIO_NODE_NUMBER) {
    show("%s", rioC_shown(node->number).text);
  } else {
    show("%.*s", (int)(node->span.end - node->span.begin), text + node->span.begin);
  }
}

static void show_statement(const rio_parser *parser, const rio_statement *statement) {
  static const char *const kinds[] = {"", "set ", "print ", "label ", "comment"};
  if (statement->fault) {
    show("!%d", statement->fault->code);
    return;
  }
  show("%s", statement->kind == RIO_STATEMENT_COMMAND
                 ? rioC_language_command(parser->language, statement->command)->help.name
                 : kinds[statement->kind]);
  if (statement->letters) show("/%x", statement->letters);
  if (statement->target) show_node(parser->text, statement->target);
  for (const rio_node *field = statement->fields; field; field = field->next) {
    if (field->kind == RIO_NODE_EMPTY) continue;
    show(" %d:", field->position);
    show_node(parser->text, field);
  }
}

static void expect_in(const char *model, bool in_program, const char *line, const char *expected) {
  rio_heap heap = {0};
  rio_arena arena = {.heap = &heap};
  rio_language language;
  rio_labels labels = {0};
  cr_assert(rioC_language_init(&language, model));
  rio_parser parser = {&language, &labels, &arena, line, .in_program = in_program};
  shown[0] = '\0';
  for (rio_statement statement; rioP_parse_statement(&parser, &statement);) {
    if (shown[0]) show("; ");
    show_statement(&parser, &statement);
  }
  rioC_arena_free(&arena);
  cr_expect_str_eq(shown, expected, "<%s> was read as <%s>", line, shown);
}

static void expect(const char *line, const char *expected) {
  expect_in(NULL, true, line, expected);
}

Test(parser, goes_from_left_to_right) {
  expect("x=a+b*c<d&e", "set x 0:((((a+b)*c)<d)&e)");
  expect("x = a+(b*c)", "set x 0:(a+(b*c))");
  expect("x=-a*-2- -b", "set x 0:((neg a*-2)-neg b)");
  expect("x=n=3", "set x 0:(n=3)");
  expect("x=+.5+$1F.8", "set x 0:(0.5+31.5)");
}

Test(parser, tells_a_command_from_a_name_that_starts_like_one) {
  expect("WTpause;SBlamp;EN1;MG_AQ0", "WT 0:pause; SB 0:lamp; EN 0:1; MG 0:_AQ0");
  expect("ENABLED=1;ENA=2;ENDIFS=3", "set ENABLED 0:1; set ENA 0:2; set ENDIFS 0:3");
  expect("KPB=5;KPBX=5;KP=5", "KP/2 0:5; set KPBX 0:5; set KP 0:5");
  expect("DMT[4];DMT[4]=1", "DM 0:T[4]; set DMT[4] 0:1");
  expect("IFn=1", "IF 0:(n=1)");
  expect("x=;x=?;x={F2.0}", "print x; print x; print x 0:{F2.0}");
}

Test(parser, ends_comments_where_the_device_does) {
  expect("NOTE \"a;SB1", "comment; SB 0:1");
  expect(";; 'a;SB1", "comment");
  expect("MG \"a;'b\";SB1", "MG 0:\"a;'b\"; SB 0:1");
  expect("SB1 'a;SB2", "!4; SB 0:2");
  expect("SB1 'a\";SB2", "!4; SB 0:2");
  expect("MG {\"};\";SB2", "!53; SB 0:2");
  expect_in(NULL, false, "PW a'b,a'b;SB2", "PW 0:a'b,a'b; SB 0:2");
  expect_in(NULL, false, "SB1\nSB2", "SB 0:1; SB 0:2");
}

Test(parser, places_fields) {
  expect("OP ,2", "OP 1:2");
  expect("IHA=1,2,3,(4<5)<502>2", "IH/1 0:1 1:2 2:3 3:(4<5) 4:502 5:2");
  expect("IHB=>-3", "IH/2 5:-3");
  expect("MG {P1}\"a\"x{F1.0}{N}", "MG 0:{P1} 1:\"a\" 2:x 3:{F1.0} 4:{N}");
  expect("IN n", "IN 1:n");
  expect("DA *,*[],a[],b", "DA 0:* 1:*[] 2:a[] 3:b");
  expect("MG @AN0", "MG 0:@AN0");
  expect_in("DMC-40x0", true, "BG XB;SPW=1", "BG/3; SP/8 0:1");
}

Test(parser, keeps_a_fault_with_its_own_statement) {
  expect("SB1;MG (1;zz;CB2", "SB 0:1; !59; !1; CB 0:2");
  expect("MG a[(1];MG (a[1);MG a[]+1", "!59; !55; !4");
  expect("MG 1{F2", "!53");
  expect("MG @SIN30;MG @AN 0", "!55; !55");
  expect("IN \"n\",;IN \"n\",n,k", "!25; !4");
  expect("LS", "!3");
  expect_in(NULL, false, "WT 1;#a;LS", "!2; !1; LS");
}

Test(parser, stores_nothing_in_a_keyword) {
  expect_in("DMC-40x0", true, "JS 0(&TIME);JS 0(1,&P1CH);JP 0(&P2CD);JS 0(&TIMER,&^a)",
            "!9; !9; !9; JS 0:0(&TIMER,&^a)");
  expect_in("DMC-40x0", true, "TIME=1;P2CH=1;DA TIME;DM TIME;TIME=", "!9; !9; !4; !55; print TIME");
  expect("IN TIME;IN \"n\",P1CH", "!25; !25");
}

Test(parser, takes_the_deepest_statement_that_fits_and_no_longer_one) {
  char line[RIO_LONGEST_STATEMENT + 2] = "SB ";
  int depth = (RIO_LONGEST_STATEMENT - 4) / 2;
  memset(line + 3, '(', (size_t)depth);
  line[3 + depth] = '1';
  memset(line + 4 + depth, ')', (size_t)depth);
  expect(line, "SB 0:1");
  memset(line + 3, '(', RIO_LONGEST_STATEMENT - 3);
  expect(line, "!59");
  line[RIO_LONGEST_STATEMENT] = '(';
  expect(line, "!5");
}
