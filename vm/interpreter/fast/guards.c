#include "vm/interpreter/fast/guards.h"

#include "vm/interpreter/fast/callouts.h"
#include "vm/interpreter/fast/window.h"

_Static_assert(RIO_HANDLER_COUNT <= UINT8_MAX + 1, "a handler's number must fit its byte");
_Static_assert(RIO_HANDLER_GUARD == 0, "the compiler leaves every handler at 0");

/* ---- Handlers -------------------------------------------------------------------------------- */

static bool takes_accumulator(const rio_instruction *instruction) {
  const rio_instruction *previous = instruction - 1;
  return rioK_reads(instruction, RIO_SIDE_A) && rioV_is_temporary(instruction->a) &&
         rioK_has_result(previous) && previous->c == instruction->a;
}

/* Whether a command's arguments are all values, for its fields in order from `first`. */
static bool has_plain_values(const rio_instruction *command, int first) {
  for (int i = 0; i < command->b; i++) {
    const rio_instruction *argument = &command[1 + i];
    if (rioK_kind_of(argument) != RIO_ARG_VALUE || rioK_position_of(argument) != first + i)
      return false;
  }
  return command->b > 0 && first + command->b <= RIO_MOST_FIELDS;
}

rio_handler rioV_command_handler(const rio_vm *vm, const rio_instruction *command) {
  enum { RESULT_FIELD = 2 };
  unsigned id = command->a;
  if (id == RIO_CMD_JS && vm->program.uses.passes_arguments) return RIO_HANDLER_CALL_WITH_ARGUMENTS;
  if (id == RIO_CMD_DMC_EN && has_plain_values(command, RESULT_FIELD))
    return RIO_HANDLER_RETURN_WITH_RESULT;
  if (id >= RIO_BOARD_COMMANDS || !vm->library->shortcuts[id].take || !has_plain_values(command, 0))
    return RIO_HANDLER_REFERENCE;
  return vm->library->shortcuts[id].is_trippoint ? RIO_HANDLER_TRIPPOINT : RIO_HANDLER_SHORTCUT;
}

/* Whether the instruction starts a line that has a breakpoint, the host's or BK's. */
static bool is_breakpoint(const rio_vm *vm, const rio_instruction *instruction) {
  if (!rioV_observes_lines(vm) || !rioK_starts_line(instruction)) return false;
  rio_address address = (rio_address)(instruction - vm->program.code.instructions.items);
  uint32_t line = rioV_line_holding(&vm->program, address);
  return vm->host.breakpoints[line] || (int32_t)line == vm->machine.control.hold.line;
}

/* Whether it is a jump past a label whose line has one. */
static bool passes_breakpoint(const rio_vm *vm, const rio_instruction *instruction) {
  if (rioK_has_result(instruction) || !(instruction->head & RIO_PAST_LABEL)) return false;
  const rio_instruction *target =
      rioK_is_far(instruction) ? rioK_far_target(instruction) : rioK_near_target(instruction);
  return is_breakpoint(vm, rioK_landing(instruction, target));
}

/* The threads' places are out of date while the fast path runs, so it cannot read _XQ. */
static rio_handler operand_handler(rio_operand operand) {
  if (operand.id == RIO_OP_XQ) return RIO_HANDLER_REFERENCE;
  if (operand.id == RIO_OP_JS) return RIO_HANDLER_GET_RESULT;
  return rioC_is_motion_operand(operand) ? RIO_HANDLER_GET_READING : RIO_HANDLER_GUARD;
}

/* The handler of an instruction that its opcode's own will not do for, or else RIO_HANDLER_GUARD.
 */
static rio_handler special_handler(const rio_vm *vm, const rio_instruction *instruction) {
  bool has_locals = rioV_needs_window(vm), counts_from_one = rioV_model_of(vm)->first_point == 1;
  if (passes_breakpoint(vm, instruction)) return RIO_HANDLER_REFERENCE;
  switch (rioK_opcode_of(instruction)) {
  case RIO_DO_COMMAND: return rioV_command_handler(vm, instruction);
  case RIO_DO_CALL: return has_locals ? RIO_HANDLER_CALL_WITH_LOCALS : RIO_HANDLER_GUARD;
  case RIO_DO_GOSUB: return has_locals ? RIO_HANDLER_REFERENCE : RIO_HANDLER_GUARD;
  case RIO_DO_RETURN: return has_locals ? RIO_HANDLER_RETURN_WITH_LOCALS : RIO_HANDLER_GUARD;
  case RIO_DO_GET:
    return counts_from_one && instruction->b < RIO_IMAGE_ARRAYS ? RIO_HANDLER_GET_FROM_ONE
                                                                : RIO_HANDLER_GUARD;
  case RIO_DO_OUTPUT: return counts_from_one ? RIO_HANDLER_OUTPUT_FROM_ONE : RIO_HANDLER_GUARD;
  case RIO_DO_OPERAND: return operand_handler(rioK_operand_of(instruction));
  case RIO_DO_OPERAND_OF:
    return rioK_unindexed_operand(instruction).id == RIO_OP_XQ ? RIO_HANDLER_REFERENCE
                                                               : RIO_HANDLER_GUARD;
  default: return RIO_HANDLER_GUARD;
  }
}

static rio_handler single_handler(const rio_vm *vm, const rio_instruction *instruction,
                                  bool has_previous) {
  static const struct {
    uint8_t from_slot, from_accumulator;
  } HANDLERS[] = {
#define OPCODE(name, ...) {RIO_HANDLER_REFERENCE, RIO_HANDLER_REFERENCE},
#define PLAIN(name, ...) {RIO_HANDLER_##name##_S, RIO_HANDLER_##name##_S},
#define FAST(name, ...) {RIO_HANDLER_##name##_S, RIO_HANDLER_##name##_A},
#include "vm/compiler/opcodes.def"
  };
  rio_handler special = special_handler(vm, instruction);
  rio_opcode op = rioK_opcode_of(instruction);
  if (rioV_has_monitors(vm) && rioV_monitors_concern(vm, instruction))
    return special == RIO_HANDLER_GUARD && rioV_may_write_monitored(op) ? RIO_HANDLER_MONITORED
                                                                        : RIO_HANDLER_REFERENCE;
  if (special != RIO_HANDLER_GUARD) return special;
  return has_previous && takes_accumulator(instruction) ? HANDLERS[op].from_accumulator
                                                        : HANDLERS[op].from_slot;
}

/* An instruction is fused only with one whose guard has gone. */
static void choose_handler(const rio_vm *vm, rio_instruction *instruction, bool has_previous) {
  static const uint8_t FUSED[RIO_SINGLE_HANDLERS][RIO_SINGLE_HANDLERS] = {
#define SUPER(first, x, second, y)                                                                 \
  [RIO_HANDLER_##first##_##x][RIO_HANDLER_##second##_##y] =                                        \
      RIO_HANDLER_##first##_##x##_##second##_##y,
#include "vm/interpreter/fast/superinstructions.def"
  };
  rio_handler single = single_handler(vm, instruction, has_previous);
  const rio_instruction *next = instruction + 1;
  uint8_t fused =
      next->handler == RIO_HANDLER_GUARD ? 0 : FUSED[single][single_handler(vm, next, true)];
  instruction->handler = fused ? fused : (uint8_t)single;
}

/* It goes backwards, so that each instruction finds the next one ready. The one before the
 * statement is chosen again, since it may now be fused with the first. */
void rioV_lift_guard(rio_vm *vm, rio_address first, rio_address end) {
  rio_instruction *code = vm->program.code.instructions.items;
  if (code[first].handler != RIO_HANDLER_GUARD || !rioV_may_run_fast(vm)) return;
  if (is_breakpoint(vm, &code[first])) return;
  if (first > 0 && code[first - 1].handler != RIO_HANDLER_GUARD) first--;
  for (rio_address after = end; after > first; after--)
    choose_handler(vm, &code[after - 1], after > 1);
  vm->cache.has_lifted_guards = true;
}

void rioV_mute_overflow(rio_vm *vm, rio_address address) {
  rio_instruction *instruction = &vm->program.code.instructions.items[address];
  RIO_ASSERT(rioK_has_result(instruction));
  instruction->head |= RIO_WARNED;
  vm->cache.has_lifted_guards = true;
}

void rioV_rearm_guards(rio_vm *vm) {
  vm->cache.rearmings++;
  if (vm->cache.has_lifted_guards) rioK_unspecialise(&vm->program.code);
  vm->cache.has_lifted_guards = false;
}

/* ---- Arrays ---------------------------------------------------------------------------------- */

/* The fast path may be waiting for a callback to return, and must then not go on. */
void rioV_forget_arrays(rio_vm *vm) {
  vm->cache.arrays_are_known = false;
  rioV_disturb(vm);
}

/* The image can be indexed only while every point has a value. Otherwise it counts as empty, which
 * sends each use to the reference interpreter. */
static rio_array image_array(const rio_vm *vm, rio_io kind) {
  const rio_model *model = rioV_model_of(vm);
  rio_array image = {rioV_slots(vm) + rioV_point_slot(kind, 0),
                     (uint32_t)rioC_model_points(model, kind)};
  bool is_usable = model->first_point == 0 || model->first_point == 1;
  for (uint32_t i = 0; i < image.length && is_usable; i++)
    is_usable = rioV_is_number(image.items[i]);
  if (!is_usable) image.length = 0;
  return image;
}

static rio_array locate(const rio_vm *vm, uint32_t array) {
  return array < RIO_IMAGE_ARRAYS ? image_array(vm, (rio_io)array) : rioV_array_at(vm, array);
}

bool rioV_arrays_are_right(const rio_vm *vm) {
  for (uint32_t i = 0; i < vm->machine.symbols.program_arrays; i++) {
    if (rioV_is_passed(i)) continue;
    rio_array cached = vm->cache.arrays[i], actual = locate(vm, i);
    if (cached.items != actual.items || cached.length != actual.length) return false;
  }
  return vm->cache.outputs_are_heard == rioV_hears_outputs(vm);
}

void rioV_find_arrays(rio_vm *vm) {
  rio_cache *cache = &vm->cache;
  for (uint32_t i = 0; i < vm->machine.symbols.program_arrays; i++)
    cache->arrays[i] = locate(vm, i);
  cache->direct_outputs = rioV_has_backend(vm) ? 0 : cache->arrays[RIO_DO].length;
  cache->outputs_are_heard = rioV_hears_outputs(vm);
  cache->arrays_are_known = true;
}
