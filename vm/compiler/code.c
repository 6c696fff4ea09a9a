#include "vm/compiler/code.h"

_Static_assert(RIO_OPCODE_COUNT <= RIO_OPCODE_BITS + 1, "an opcode shares its byte with two flags");
_Static_assert(RIO_DO_JNE - RIO_DO_JLT == RIO_NE - RIO_LT &&
                   RIO_DO_JGT - RIO_DO_JLT == RIO_GT - RIO_LT &&
                   RIO_DO_JLE - RIO_DO_JLT == RIO_LE - RIO_LT &&
                   RIO_DO_JGE - RIO_DO_JLT == RIO_GE - RIO_LT,
               "the conditional jumps are in the order of the comparisons");

enum { PURE = true, IMPURE = false };

const rio_opcode_row rioK_opcode_rows[RIO_OPCODE_COUNT] = {
#define OPCODE(name, a, b, c, purity) {#name, RIO_HOLDS_##a, RIO_HOLDS_##b, RIO_HOLDS_##c, purity},
#include "vm/compiler/opcodes.def"
};

rio_meaning rioK_meaning_of(rio_opcode op) {
#define AS(opcode, id) [RIO_DO_##opcode] = { RIO_MEANS_OPERATOR, RIO_##id }
#define SAME(id) AS(id, id)
#define TEST(id) AS(J##id, id)
#define CALL(id) [RIO_DO_##id] = {RIO_MEANS_FUNCTION, RIO_FN_##id}
  static const rio_meaning MEANINGS[RIO_OPCODE_COUNT] = {
      SAME(ADD),     SAME(SUB), SAME(MUL),  SAME(DIV), SAME(MOD), SAME(AND),
      SAME(OR),      SAME(LT),  SAME(LE),   SAME(EQ),  SAME(NE),  AS(DIVK, DIV),
      AS(MODK, MOD), TEST(LT),  TEST(GT),   TEST(LE),  TEST(GE),  TEST(EQ),
      TEST(NE),      CALL(INT), CALL(FRAC), CALL(RND), CALL(ABS), CALL(COM)};
  return MEANINGS[op];
}

void rioK_unspecialise(rio_code *code) {
  for (uint32_t i = 0; i < code->instructions.count; i++) {
    rio_instruction *instruction = &code->instructions.items[i];
    instruction->handler = 0;
    if (rioK_has_result(instruction)) instruction->head &= (uint8_t)~RIO_WARNED;
  }
}

void rioK_code_free(rio_heap *heap, rio_code *code) {
  RIO_CLEAR(heap, &code->instructions);
  RIO_CLEAR(heap, &code->texts);
}
