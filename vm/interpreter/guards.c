#include "vm/interpreter/guards.h"

_Static_assert(RIO_HANDLER_COUNT <= UINT8_MAX + 1, "a handler's number must fit its byte");
_Static_assert(RIO_HANDLER_GUARD == 0, "the compiler leaves every handler at 0");
_Static_assert(RIO_HANDLER_ADD_A == RIO_HANDLER_ADD_S + 1, "the A form follows the S form");

/* ---- Handlers -------------------------------------------------------------------------------- */

static bool takes_accumulator(const rio_instruction *instruction) {
  const rio_instruction *previous = instruction - 1;
  return rioK_reads(instruction, RIO_SIDE_A) && rioV_is_temporary(instruction->a) &&
         rioK_has_result(previous) && previous->c == instruction->a;
}

static rio_handler single_handler(const rio_instruction *instruction, bool has_previous) {
  static const uint8_t HANDLERS[] = {
#define OPCODE(name, ...) RIO_HANDLER_REFERENCE,
#define FAST(name, ...) RIO_HANDLER_##name##_S,
#include "vm/compiler/opcodes.def"
  };
  rio_handler handler = HANDLERS[rioK_opcode_of(instruction)];
  if (handler == RIO_HANDLER_REFERENCE) return handler;
  return has_previous && takes_accumulator(instruction) ? handler + 1 : handler;
}

/* An instruction is fused only with one whose guard has gone. */
static void choose_handler(rio_instruction *instruction, bool has_previous) {
  static const uint8_t FUSED[RIO_SINGLE_HANDLERS][RIO_SINGLE_HANDLERS] = {
#define SUPER(first, x, second, y)                                                                 \
  [RIO_HANDLER_##first##_##x][RIO_HANDLER_##second##_##y] =                                        \
      RIO_HANDLER_##first##_##x##_##second##_##y,
#include "vm/interpreter/superinstructions.def"
  };
  rio_handler single = single_handler(instruction, has_previous);
  const rio_instruction *next = instruction + 1;
  uint8_t fused =
      next->handler == RIO_HANDLER_GUARD ? 0 : FUSED[single][single_handler(next, true)];
  instruction->handler = fused ? fused : (uint8_t)single;
}

/* It goes backwards, so that each instruction finds the next one ready. The one before the
 * statement is chosen again, since it may now be fused with the first. */
void rioV_lift_guard(rio_vm *vm, rio_address first, rio_address end) {
  rio_instruction *code = vm->program.code.instructions.items;
  if (code[first].handler != RIO_HANDLER_GUARD || rioV_is_observed(vm)) return;
  if (first > 0 && code[first - 1].handler != RIO_HANDLER_GUARD) first--;
  for (rio_address after = end; after > first; after--) choose_handler(&code[after - 1], after > 1);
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

/* The image can be indexed only where a point's number is its index, and every point has a value.
 * Otherwise it counts as empty, which sends each use to the reference interpreter. */
static rio_array image_array(const rio_vm *vm, rio_io kind) {
  const rio_model *model = rioV_model_of(vm);
  rio_array image = {rioV_slots(vm) + rioV_point_slot(kind, 0),
                     (uint32_t)rioC_model_points(model, kind)};
  bool is_usable = model->first_point == 0;
  for (uint32_t i = 0; i < image.length && is_usable; i++)
    is_usable = rioV_is_number(image.items[i]);
  if (!is_usable) image.length = 0;
  return image;
}

static rio_array locate(const rio_vm *vm, uint32_t array) {
  return array < RIO_IMAGE_ARRAYS ? image_array(vm, (rio_io)array) : rioV_array_at(vm, array);
}

static inline bool are_up_to_date(const rio_vm *vm) {
  for (uint32_t i = 0; i < vm->machine.symbols.program_arrays; i++) {
    rio_array cached = vm->cache.arrays[i], actual = locate(vm, i);
    if (cached.items != actual.items || cached.length != actual.length) return false;
  }
  return vm->cache.outputs_are_heard == rioV_hears_outputs(vm);
}

void rioV_locate_arrays(rio_vm *vm) {
  rio_cache *cache = &vm->cache;
  RIO_ASSERT(!cache->arrays_are_known || are_up_to_date(vm));
  if (cache->arrays_are_known) return;
  for (uint32_t i = 0; i < vm->machine.symbols.program_arrays; i++)
    cache->arrays[i] = locate(vm, i);
  cache->direct_outputs = rioV_has_backend(vm) ? 0 : cache->arrays[RIO_DO].length;
  cache->outputs_are_heard = rioV_hears_outputs(vm);
  cache->arrays_are_known = true;
}
