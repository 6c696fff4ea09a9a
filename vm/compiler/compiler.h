/* From the tree to bytecode. Running out of memory is noticed once, at the end, from the heap. */
#ifndef RIO_VM_COMPILER_COMPILER_H
#define RIO_VM_COMPILER_COMPILER_H

#include "vm/program.h"

/* A jump whose target is not known yet. */
typedef struct rio_patch {
  uint32_t instruction;
  uint32_t statement; /* the target, as an index in the tree */
} rio_patch;

typedef struct rio_compiler {
  rio_heap *heap;
  const rio_language *language;
  rio_symbols *symbols;
  rio_code *code;
  bool optimize;
  const rio_program *program; /* NULL for a terminal command */
  const rio_listing *listing;
  const rio_tree *tree;
  rio_vocabulary uses;
  bool out_of_names;   /* a variable or an array could be given no number */
  rio_names constants; /* keyed by value */
  RIO_LIST(uint16_t) constant_slots;
  RIO_LIST(rio_patch) patches;
  RIO_LIST(uint32_t) line_statements; /* the first of each line */
  int32_t tick;                       /* commands compiled so far */
  /* Of the statement being compiled: */
  uint32_t index; /* in the tree */
  uint32_t first_instruction;
  int32_t cost;       /* in commands: 1, or 0 for a label */
  uint16_t temporary; /* the next that is free */
} rio_compiler;

/* Fills in the code, the sites and the lines of a program, and frees the compiler's own tables. */
rio_status rioK_compile_program(rio_compiler *c, rio_program *program, const rio_tree *tree,
                                rio_reporter reporter);

/* Appends one statement's instructions. Every statement has one at least. */
rio_role rioK_compile_statement(rio_compiler *c, const rio_statement *statement);

/* Compiles IF, ELSE, JP, JS or a bare EN. Gives false for any other command. */
bool rioK_compile_flow(rio_compiler *c, const rio_statement *statement, rio_role *role);

/* Compiles a statement as a COMMAND with this id, which the library will run. Gives its address. */
uint32_t rioK_compile_command(rio_compiler *c, const rio_statement *statement, unsigned id);

/* Gives the slot that will hold an expression's value. */
uint16_t rioK_compile_value(rio_compiler *c, const rio_node *node);
void rioK_compile_assignment(rio_compiler *c, const rio_node *target, const rio_node *value);

/* The slot of the image, of an axis variable or of a local that the node stands for, or 0. */
uint16_t rioK_fixed_slot(const rio_compiler *c, const rio_node *node);

/* Whether reading it takes no instruction, and so cannot fail once its statement has begun. */
bool rioK_is_in_slot(const rio_compiler *c, const rio_node *node);

/* Whether it is a constant that works out with no error and no overflow. */
bool rioK_folds(const rio_compiler *c, const rio_node *node, rio_num *value);

/* Each appends one instruction, and gives its address. */
uint32_t rioK_emit(rio_compiler *c, rio_opcode op, uint32_t a, uint32_t b, uint32_t third);
uint32_t rioK_emit_wide(rio_compiler *c, rio_opcode op, uint32_t wide, uint32_t third);

/* Appends a RAISE, since the device finds a bad statement only when it gets there. */
void rioK_emit_fault(rio_compiler *c, const rio_finding *fault);

/* Copies a text into the code, with a NUL, and gives its offset. */
uint32_t rioK_keep_text(rio_compiler *c, const char *text, size_t length);

/* A terminal command adds no slots, so its constants are loaded into temporaries. */
uint16_t rioK_constant_slot(rio_compiler *c, rio_num value);

/* A divisor, with the reciprocal of `counts` in the slot after it; or 0 if slots are short. */
uint16_t rioK_divisor_slot(rio_compiler *c, rio_num divisor, int64_t counts);

/* Each declares the name if it is new. */
uint16_t rioK_variable_slot(rio_compiler *c, rio_name name);
uint16_t rioK_array_index(rio_compiler *c, rio_name name);

/* Points a jump at an instruction. */
void rioK_aim(rio_compiler *c, uint32_t jump, uint32_t target);

#endif
