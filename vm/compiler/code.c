#include "vm/compiler/code.h"

_Static_assert(RIO_OPCODE_COUNT <= RIO_OPCODE_BITS + 1, "an opcode shares its byte with two marks");

const rio_opcode_row *rio_opcode_row_of(unsigned op) {
  static const rio_opcode_row ROWS[] = {
#define OPCODE(name, a, b, c) {#name, RIO_HOLDS_##a, RIO_HOLDS_##b, RIO_HOLDS_##c},
#include "vm/compiler/opcodes.def"
  };
  return &ROWS[op];
}

void rio_code_free(rio_heap *heap, rio_code *code) {
  RIO_CLEAR(heap, &code->cells);
  RIO_CLEAR(heap, &code->texts);
}
