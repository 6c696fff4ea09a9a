/* The syntax tree, which the compiler and the checker share. */
#ifndef RIO_PARSER_TREE_H
#define RIO_PARSER_TREE_H

#include "core/finding.h"
#include "core/format.h"
#include "core/tables/language.h"

typedef enum rio_node_kind {
  /* Expressions */
  RIO_NODE_NUMBER,   /* number */
  RIO_NODE_STRING,   /* text, length; and its first six characters as `number` */
  RIO_NODE_LABEL,    /* name; its line as `number` */
  RIO_NODE_VARIABLE, /* name */
  RIO_NODE_ELEMENT,  /* name[left] */
  RIO_NODE_LOCAL,    /* ^a is index 0; ^a[left] if it has `left` */
  RIO_NODE_AXIS,     /* ~a is index 0 */
  RIO_NODE_OPERAND,  /* operand; with `left`, that gives its digit or its axis, as in _XQ_ED1 */
  RIO_NODE_FUNCTION, /* index[left], where index is a rio_function_id or a host's */
  RIO_NODE_NEGATE,   /* -left */
  RIO_NODE_BINARY,   /* left op right */
  /* Other things that a field may be */
  RIO_NODE_EMPTY,
  RIO_NODE_QUERY,         /* ? */
  RIO_NODE_FORMAT,        /* format */
  RIO_NODE_ARRAY,         /* name[] */
  RIO_NODE_ALL_VARIABLES, /* * */
  RIO_NODE_ALL_ARRAYS,    /* *[] */
  RIO_NODE_REFERENCE,     /* &left, as an argument of JS */
  RIO_NODE_CALL,          /* left(right, and those after it) */
  RIO_NODE_RAW            /* text, length: unquoted, for the command to read */
} rio_node_kind;

/* One struct serves every kind. The list above says which members a kind uses, and the rest are
 * zero. */
typedef struct rio_node {
  uint8_t kind;        /* rio_node_kind */
  uint8_t op;          /* rio_operator */
  uint8_t position;    /* of a field: which of its command's fields it is */
  char separator;      /* of a field: the `,` `<` `>` `=` or `]` before it */
  bool bracketed : 1;  /* it was written in parentheses */
  bool negated : 1;    /* a number written with a minus, which matters in `AI -0` */
  bool overflowed : 1; /* a decimal number from 2^31 up, taken as a bit pattern */
  bool doubled : 1;    /* `==`, which is taken as `=` */
  union {
    uint16_t index;
    uint16_t length;
    rio_operand operand;
    rio_format format;
  };
  rio_span span; /* with its parentheses */
  rio_num number;
  union {
    rio_name name;
    const char *text;
  };
  struct rio_node *left, *right;
  struct rio_node *next; /* the following field or argument */
} rio_node;

typedef enum rio_statement_kind {
  RIO_STATEMENT_COMMAND, /* command, letters, fields */
  RIO_STATEMENT_ASSIGN,  /* target = fields; `WT=100` is one of these */
  RIO_STATEMENT_PRINT,   /* `target=`, perhaps with a formatter in `fields` */
  RIO_STATEMENT_LABEL,   /* target */
  RIO_STATEMENT_COMMENT,
  RIO_STATEMENT_UNKNOWN /* always at fault */
} rio_statement_kind;

/* The letters of a command, as bits from 1 for A. On a DMC, X Y Z W have become A B C D, so no
 * command has a letter past T. */
#define RIO_LETTER(letter) (UINT32_C(1) << ((letter) - 'A'))
#define RIO_VARIABLE_LETTER(index) (RIO_LETTER('U') << (index)) /* `~a` is index 0 */
#define RIO_EVERY_LETTER RIO_VARIABLE_LETTER(RIO_LOCALS)        /* `*` */
#define RIO_VARIABLE_LETTERS (RIO_EVERY_LETTER - RIO_VARIABLE_LETTER(0))

typedef struct rio_statement {
  uint8_t kind;     /* rio_statement_kind */
  uint16_t command; /* its id, or RIO_NO_COMMAND */
  uint32_t letters; /* the m of `XXm=`, or a mask */
  uint32_t line;    /* the program line; for a backtick group, its first */
  /* For IF and ELSE, the index of the ELSE or ENDIF that ends the block. For ENDIF, that of the
   * statement that opened it. RIO_ABSENT if the block has no ENDIF, or the ENDIF no block. */
  uint32_t partner;
  rio_span span; /* from its first token to its last */
  rio_node *target;
  rio_node *fields; /* the first of a list, in the order that they were written */
  /* Why the device would refuse it, or NULL. A statement at fault may lack any of its nodes, and
   * one whose command is known still takes its place in an IF block. Values are not judged here,
   * even constant ones. */
  const rio_finding *fault;
} rio_statement;

/* Each label once, at its first definition. All zeroes is an empty set. */
typedef struct rio_labels {
  rio_names names;
  RIO_LIST(uint32_t) lines; /* by the name's index */
} rio_labels;

/* The line of a label, or RIO_ABSENT. */
uint32_t rioP_label_line(const rio_labels *labels, rio_name name);
void rioP_labels_free(rio_heap *heap, rio_labels *labels);

typedef struct rio_tree {
  RIO_LIST(rio_statement) statements; /* empty statements are left out */
  rio_labels labels;
  rio_arena arena; /* owns every node, text and fault */
} rio_tree;

void rioP_tree_free(rio_heap *heap, rio_tree *tree);

static inline bool rioP_is_expression(const rio_node *node) { return node->kind < RIO_NODE_EMPTY; }

/* Whether a value can be stored in it. */
static inline bool rioP_is_place(const rio_node *node) {
  return node->kind == RIO_NODE_VARIABLE || node->kind == RIO_NODE_ELEMENT ||
         node->kind == RIO_NODE_LOCAL || node->kind == RIO_NODE_AXIS;
}

/* Whether each node has just the parts that its kind calls for, each of a kind that may stand
 * there. The parser asserts this of every statement without a fault, so the compiler and the
 * checker need not ask. Which kind each field of a command is, its row says. */
bool rioP_is_well_formed(const rio_statement *statement);

/* The statement's field at a position, or NULL if it was left out. */
const rio_node *rioP_field_at(const rio_statement *statement, int position);

/* Works out an expression made only of literals, labels and maths functions, or returns false if it
 * has anything else. An overflow or an error anywhere inside it shows in the result. */
bool rioP_constant(const rio_model *model, const rio_node *node, rio_result *result);

#endif
