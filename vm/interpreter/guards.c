#include "vm/interpreter/fast_path.h"

_Static_assert(RIO_BODY_COUNT <= UINT8_MAX + 1, "a body's number must fit its byte");

static rio_body single_body(const rio_cell *cell, bool has_previous) {
  static const uint8_t BODIES[] = {
#define OPCODE(name, a, b, c) RIO_BODY_PLAIN,
#define QUICK(name, a, b, c) RIO_BODY_##name##_S,
#include "vm/compiler/opcodes.def"
  };
  rio_body body = BODIES[rio_opcode_of(cell)];
  if (body == RIO_BODY_PLAIN || !has_previous) return body;
  bool is_accumulated = rio_opcode_row_of(rio_opcode_of(cell))->a == RIO_HOLDS_SLOT &&
                        rio_opcode_row_of(rio_opcode_of(cell - 1))->c == RIO_HOLDS_RESULT &&
                        rio_is_temporary(cell->a) && cell[-1].c == cell->a;
  return body + is_accumulated;
}

static void choose_body(rio_cell *cell, bool has_previous) {
  static const uint8_t PAIRS[RIO_SINGLE_BODIES][RIO_SINGLE_BODIES] = {
#define PAIR(first, x, second, y)                                                                  \
  [RIO_BODY_##first##_##x][RIO_BODY_##second##_##y] = RIO_BODY_##first##_##x##_##second##_##y,
#include "vm/interpreter/superinstructions.def"
  };
  rio_body body = single_body(cell, has_previous);
  uint8_t pair = cell[1].body == RIO_BODY_GUARD ? 0 : PAIRS[body][single_body(cell + 1, true)];
  cell->body = pair ? pair : (uint8_t)body;
}

/* Backwards, since a cell pairs only with one whose guard has gone. The cell before the statement
 * may now pair with its first. */
void rio_lift_guard(rio_vm *vm, const rio_cell *first, const rio_cell *end) {
  rio_cell *cells = vm->program.code.cells.items;
  if (first->body != RIO_BODY_GUARD || rio_is_observed(vm)) return;
  ptrdiff_t begin = first - cells;
  if (begin > 0 && first[-1].body != RIO_BODY_GUARD) begin--;
  for (ptrdiff_t i = end - cells - 1; i >= begin; i--) choose_body(&cells[i], i > 0);
  vm->has_lifted_guards = true;
}

void rio_rearm_guards(rio_vm *vm) {
  vm->rearmings++;
  if (!vm->has_lifted_guards) return;
  for (uint32_t i = 0; i < vm->program.code.cells.count; i++)
    vm->program.code.cells.items[i].body = RIO_BODY_GUARD;
  vm->has_lifted_guards = false;
}
