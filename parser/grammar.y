/* The grammar of one statement, after its mnemonic. There is no precedence: an expression is a
 * term, then operators and terms, taken from left to right. */

%name rio_grammar
%token_prefix T_
%token_type { rio_token }
%default_type { rio_node * }
%extra_context { rio_builder *b }
%stack_size 520 /* a token takes a byte at least, so RIO_LONGEST_STATEMENT cannot overflow it */

%include {
#include "parser/builder.h"

#include <assert.h>

#define rio_grammar_ENGINEALWAYSONSTACK 1
#define YYNOERRORRECOVERY 1
#ifndef NDEBUG
#define NDEBUG /* lemon's tracing would be a writable global */
#endif
}

%syntax_error { rio_syntax_fault(b); }

statement ::= GOAL_EXPRESSION expression(E).              { b->statement->fields = E; }
statement ::= GOAL_FIELDS fields(F).                      { b->statement->fields = F.first; }
statement ::= GOAL_ASSIGNMENT target EQUALS right_side.

target ::= place(P).                             { b->statement->target = P; }

right_side ::= expression(E) format.             { b->statement->fields = E; }
right_side ::= query format(F). {
  b->statement->kind = RIO_STATEMENT_PRINT;
  b->statement->fields = F;
}

query ::= .
query ::= QUERY.

format(A) ::= .                                  { A = NULL; }
format(A) ::= FORMAT(T).                         { A = rio_node_leaf(b, T); }

%type fields { rio_node_list }
fields(A) ::= field(F).                          { A = (rio_node_list){F, F}; }
fields(A) ::= fields(L) COMMA(T) field(F).       { A = rio_node_append(L, b->parser->text[T.begin], F); }

field(A) ::= .                                   { A = rio_node_new(b, RIO_NODE_EMPTY, b->token); }
field(A) ::= expression(A).
field(A) ::= QUERY|FORMAT(T).                    { A = rio_node_leaf(b, T); }
field(A) ::= STAR(T).                            { A = rio_node_leaf(b, T); }
field(A) ::= NAME(N) OPEN_SQUARE CLOSE_SQUARE(C).        { A = rio_node_indexed(b, N, NULL, C); }
field(A) ::= STAR(N) OPEN_SQUARE CLOSE_SQUARE(C).        { A = rio_node_indexed(b, N, NULL, C); }
field(A) ::= STAR(N) OPEN_SQUARE NUMBER CLOSE_SQUARE(C). { A = rio_node_indexed(b, N, NULL, C); }
field(A) ::= expression(E) OPEN arguments(L) CLOSE(C). {
  A = rio_node_around(b, RIO_NODE_CALL, E, C);
  A->right = L.first;
}

%type arguments { rio_node_list }
arguments(A) ::= argument(E).                    { A = (rio_node_list){E, E}; }
arguments(A) ::= arguments(L) COMMA argument(E). { A = rio_node_append(L, ',', E); }

argument(A) ::= .                                { A = rio_node_new(b, RIO_NODE_EMPTY, b->token); }
argument(A) ::= expression(A).
argument(A) ::= AMPERSAND(T) NAME|LOCAL(N). {
  A = rio_node_around(b, RIO_NODE_REFERENCE, rio_node_leaf(b, N), T);
}

expression(A) ::= term(A).
expression(A) ::= expression(L) SIGN|STAR|AMPERSAND|EQUALS|OPERATOR(O) term(R). {
  A = rio_node_binary(b, L, O, R);
}

term(A) ::= place(A).
term(A) ::= NUMBER|STRING|LABEL|OPERAND(T).      { A = rio_node_leaf(b, T); }
term(A) ::= SIGN(S) term(T).                     { A = rio_node_signed(b, S, T); }
term(A) ::= OPEN(O) expression(E) CLOSE(C).      { A = rio_node_bracketed(b, O, E, C); }
term(A) ::= FUNCTION(F) OPEN_SQUARE expression(E) CLOSE_SQUARE(C). { A = rio_node_indexed(b, F, E, C); }
/* The EPICS driver asks for `@AN0`. */
term(A) ::= FUNCTION(F) NUMBER(N).               { A = rio_node_indexed(b, F, rio_node_leaf(b, N), N); }

place(A) ::= NAME(T).                            { A = rio_node_leaf(b, T); }
place(A) ::= LOCAL(T).                           { A = rio_node_leaf(b, T); }
place(A) ::= AXIS(T).                            { A = rio_node_leaf(b, T); }
place(A) ::= NAME(N) OPEN_SQUARE expression(E) CLOSE_SQUARE(C).  { A = rio_node_indexed(b, N, E, C); }
place(A) ::= LOCAL(N) OPEN_SQUARE expression(E) CLOSE_SQUARE(C). { A = rio_node_indexed(b, N, E, C); }

%code {
void rio_run_grammar(rio_builder *b, rio_goal goal) {
  static const int GOALS[] = {T_GOAL_FIELDS, T_GOAL_ASSIGNMENT, T_GOAL_EXPRESSION};
#define TERMINAL(name) [RIO_TOKEN_##name] = T_##name,
  static const int TERMINALS[] = {RIO_TOKENS(TERMINAL)};

  yyParser engine;
  rio_feed feed = {0};
  rio_grammarInit(&engine, b);
  rio_grammar(&engine, GOALS[goal], b->token);
  do {
    b->previous = b->token;
    b->token = rio_next_token(b, &feed);
    if (!b->statement->fault) rio_grammar(&engine, TERMINALS[b->token.kind], b->token);
  } while (b->token.kind != RIO_TOKEN_END);
  rio_grammarFinalize(&engine);
}
}
