/* The grammar of one statement, after its mnemonic. There is no precedence: an expression is a
 * term, then operators and terms, taken from left to right. */

%name rioP_grammar
%token_prefix T_
%token_type { rio_lexeme }
%default_type { rio_node * }
%extra_context { rio_builder *b }
%stack_size 520 /* a token takes a byte at least, so RIO_LONGEST_STATEMENT cannot overflow it */

%include {
#include "parser/builder.h"

#include <assert.h>

#define rioP_grammar_ENGINEALWAYSONSTACK 1
#define YYNOERRORRECOVERY 1
#ifndef NDEBUG
#define NDEBUG /* lemon's tracing would be a writable global */
#endif
}

%syntax_error { rioP_syntax_fault(b); }

/* Lemon allows one start symbol, so a made-up first token chooses what is to be read. */
statement ::= GOAL_EXPRESSION expression(E).              { b->statement->fields = E; }
statement ::= GOAL_FIELDS fields(F).                      { b->statement->fields = F.first; }
statement ::= GOAL_ASSIGNMENT target EQUALS right_side.

target ::= place(P).                             { b->statement->target = P; }

/* `x=1` assigns, and a formatter after it is ignored. `x=` and `x=?` print. */
right_side ::= expression(E) format.             { b->statement->fields = E; }
right_side ::= query format(F). {
  b->statement->kind = RIO_STATEMENT_PRINT;
  b->statement->fields = F;
}

query ::= .
query ::= QUERY.

format(A) ::= .                                  { A = NULL; }
format(A) ::= FORMATTER(T).                         { A = rioP_node_leaf(b, T); }

%type fields { rio_node_list }
fields(A) ::= field(F).                          { A = (rio_node_list){F, F}; }
fields(A) ::= fields(L) COMMA(T) field(F).       { A = rioP_node_append(L, b->parser->text[T.begin], F); }

/* Any command may have any of these. fields.c then holds them to the command's row, where it can
 * say what was wanted. */
field(A) ::= .                                   { A = rioP_node_new(b, RIO_NODE_EMPTY, b->token); }
field(A) ::= expression(A).
field(A) ::= QUERY|FORMATTER(T).                    { A = rioP_node_leaf(b, T); }
field(A) ::= STAR(T).                            { A = rioP_node_leaf(b, T); }
field(A) ::= NAME(N) LEFT_BRACKET RIGHT_BRACKET(C).        { A = rioP_node_indexed(b, N, NULL, C); }
field(A) ::= STAR(N) LEFT_BRACKET RIGHT_BRACKET(C).        { A = rioP_node_indexed(b, N, NULL, C); }
field(A) ::= STAR(N) LEFT_BRACKET NUMBER RIGHT_BRACKET(C). { A = rioP_node_indexed(b, N, NULL, C); }
field(A) ::= expression(E) LEFT_PAREN arguments(L) RIGHT_PAREN(C). {
  A = rioP_node_around(b, RIO_NODE_CALL, E, C);
  A->right = L.first;
}

/* The arguments of a subroutine, as in `JS #sum(1,&total)`. */
%type arguments { rio_node_list }
arguments(A) ::= argument(E).                    { A = (rio_node_list){E, E}; }
arguments(A) ::= arguments(L) COMMA argument(E). { A = rioP_node_append(L, ',', E); }

argument(A) ::= .                                { A = rioP_node_new(b, RIO_NODE_EMPTY, b->token); }
argument(A) ::= expression(A).
argument(A) ::= AMPERSAND(T) NAME|LOCAL(N).      { A = rioP_node_reference(b, T, N); }

/* The right side is always a term, so a chain of operators leans left. */
expression(A) ::= term(A).
expression(A) ::= expression(L) SIGN|STAR|AMPERSAND|EQUALS|OPERATOR(O) term(R). {
  A = rioP_node_binary(b, L, O, R);
}

term(A) ::= place(A).
term(A) ::= NUMBER|STRING|LABEL|OPERAND(T).      { A = rioP_node_leaf(b, T); }
term(A) ::= SIGN(S) term(T).                     { A = rioP_node_signed(b, S, T); }
term(A) ::= LEFT_PAREN(O) expression(E) RIGHT_PAREN(C).      { A = rioP_node_bracketed(b, O, E, C); }
term(A) ::= FUNCTION(F) LEFT_BRACKET expression(E) RIGHT_BRACKET(C). { A = rioP_node_indexed(b, F, E, C); }
/* The EPICS driver asks for `@AN0`. */
term(A) ::= FUNCTION(F) NUMBER(N).               { A = rioP_node_indexed(b, F, rioP_node_leaf(b, N), N); }

/* What can be assigned to. */
place(A) ::= NAME(T).                            { A = rioP_node_leaf(b, T); }
place(A) ::= LOCAL(T).                           { A = rioP_node_leaf(b, T); }
place(A) ::= AXIS(T).                            { A = rioP_node_leaf(b, T); }
place(A) ::= NAME(N) LEFT_BRACKET expression(E) RIGHT_BRACKET(C).  { A = rioP_node_indexed(b, N, E, C); }
place(A) ::= LOCAL(N) LEFT_BRACKET expression(E) RIGHT_BRACKET(C). { A = rioP_node_indexed(b, N, E, C); }

%code {
/* Some operators have other uses too, and so are terminals of their own. */
static int operator_terminal(rio_lexeme token) {
  switch (token.op) {
  case RIO_ADD:
  case RIO_SUB: return T_SIGN;
  case RIO_MUL: return T_STAR;
  case RIO_AND: return T_AMPERSAND;
  case RIO_EQ: return token.end - token.begin == 1 ? T_EQUALS : T_OPERATOR;
  default: return T_OPERATOR;
  }
}

/* Only for a token that rioP_next_token has not refused. Lemon's end of input is 0. */
static int terminal_of(rio_lexeme token) {
#define TERMINAL(name) [RIO_TOKEN_##name] = T_##name
  static const int TERMINALS[RIO_TOKEN_STRAY + 1] = {
      TERMINAL(NUMBER),      TERMINAL(STRING),       TERMINAL(NAME),          TERMINAL(LABEL),
      TERMINAL(OPERAND),     TERMINAL(FUNCTION),     TERMINAL(LOCAL),         TERMINAL(AXIS),
      TERMINAL(FORMATTER),   TERMINAL(COMMA),        TERMINAL(QUERY),         TERMINAL(LEFT_PAREN),
      TERMINAL(RIGHT_PAREN), TERMINAL(LEFT_BRACKET), TERMINAL(RIGHT_BRACKET)};
  return token.kind == RIO_TOKEN_OPERATOR ? operator_terminal(token) : TERMINALS[token.kind];
}

void rioP_run_grammar(rio_builder *b, rio_goal goal) {
  static const int GOALS[] = {[RIO_GOAL_FIELDS] = T_GOAL_FIELDS,
                              [RIO_GOAL_ASSIGNMENT] = T_GOAL_ASSIGNMENT,
                              [RIO_GOAL_EXPRESSION] = T_GOAL_EXPRESSION};
  yyParser engine; /* Its stack is inside it, so parsing allocates only nodes. */
  rio_feed feed = {0};
  rioP_grammarInit(&engine, b);
  rioP_grammar(&engine, GOALS[goal], b->token);
  do {
    b->previous = b->token;
    b->token = rioP_next_token(b, &feed);
    if (!b->statement->fault) rioP_grammar(&engine, terminal_of(b->token), b->token);
  } while (b->token.kind != RIO_TOKEN_END);
  rioP_grammarFinalize(&engine);
}
}
