#include "vm/interpreter/reference.h"

#include "vm/interpreter/fast/guards.h"

#include <string.h>

/* An instruction, with the values of its operands. */
typedef struct step {
  rio_vm *vm;
  const rio_instruction *instruction;
  rio_address *pc; /* already past it */
  rio_num a, b;
} step;

/* ---- Results --------------------------------------------------------------------------------- */

static rio_error produce(const step *s, rio_result result) {
  rio_vm *vm = s->vm;
  unsigned slot = s->instruction->c;
  rio_error error = RIO_E_NONE;
  if (rioV_is_local(slot)) rioV_idle_widen(vm);
  if (slot < RIO_FIXED_SLOTS)
    *rioV_word_in(vm, slot) = rioV_word_of(result.value);
  else
    error = rioV_write_variable(vm, slot, result.value);
  vm->cache.accumulator = rioV_word_of(result.value);
  if (result.overflowed) rioV_warn_overflow(vm);
  return error;
}

static rio_error produce_value(const step *s, rio_num value) {
  return produce(s, (rio_result){.value = value});
}

static rio_error operate(const step *s, rio_operator op, rio_num left, rio_num right) {
  rio_result result = rioC_apply(op, left, right);
  return result.error ? rioV_fail_operator(s->vm, op) : produce(s, result);
}

static rio_error call_function(const step *s, unsigned id) {
  rio_result result;
  rio_error error = rioV_call_function(s->vm, id, s->a, &result);
  return error ? error : produce(s, result);
}

static rio_error read_operand(const step *s, rio_operand operand) {
  rio_num value = 0;
  rio_error error = s->vm->library->operand(s->vm, operand, &value);
  return error ? error : produce_value(s, value);
}

static rio_error read_operand_of(const step *s) {
  rio_operand operand = rioK_unindexed_operand(s->instruction);
  rio_error error = rioV_index_operand(s->vm, &operand, rioC_whole(s->a));
  return error ? error : read_operand(s, operand);
}

static rio_error choose_axis(const step *s) {
  char letter = (char)(rioC_to_bits(s->a) >> 24);
  int axis = s->a == rioC_from_string(&letter, 1) ? rioC_axis_named(letter) : RIO_NO_AXIS;
  if (axis == RIO_NO_AXIS) axis = rioC_whole(s->a);
  if (axis >= 0 && axis < RIO_ALL_AXES) return produce_value(s, RIO_NUM(axis));
  return rioV_fail(s->vm, RIO_E_RANGE, "an axis variable takes an axis's letter, or 0 to 11");
}

/* ---- Elements, outputs and locals ------------------------------------------------------------ */

static rio_error get(const step *s, uint32_t array) {
  rio_num value = 0;
  rio_error error = rioV_read_element(s->vm, array, s->a, &value);
  return error ? error : produce_value(s, value);
}

static rio_error put(const step *s, uint32_t array) {
  rio_word *element = NULL;
  rio_error error = rioV_find_element(s->vm, array, s->b, &element);
  if (element) *element = rioV_word_of(s->a);
  return error;
}

static rio_error output(const step *s) {
  const rio_field *field = rioC_command_row_of(RIO_CMD_SB)->fields;
  rio_num number = s->b;
  if (!rioC_field_accepts(rioV_model_of(s->vm), field, &number))
    return rioV_fail_field(s->vm, field, number);
  return s->vm->library->write_output(s->vm, rioC_whole(number), s->a != 0);
}

static rio_local *find_local(const rio_vm *vm, unsigned index) {
  RIO_ASSERT(index < RIO_LOCALS);
  return rioV_owner_of(vm, &rioV_running_locals(vm)[index]);
}

static rio_error get_local(const step *s) {
  const rio_local *local = find_local(s->vm, s->instruction->b);
  rio_num value = rioV_number_of(local->value);
  rio_error error = local->variable ? rioV_read_slot(s->vm, local->variable, &value) : RIO_E_NONE;
  return error ? error : produce_value(s, value);
}

static rio_error put_local(const step *s) {
  rio_local *local = find_local(s->vm, s->instruction->c);
  if (local->variable) return rioV_write_variable(s->vm, local->variable, s->a);
  local->value = rioV_word_of(s->a);
  return RIO_E_NONE;
}

/* Gets or puts an element of an array, which may be one that a local names. */
static rio_error use_array(const step *s, uint32_t array,
                           rio_error (*use)(const step *s, uint32_t array)) {
  if (!rioV_is_passed(array)) return use(s, array);
  unsigned local = array - RIO_PASSED_ARRAYS;
  uint32_t passed = rioV_running_locals(s->vm)[local].array;
  if (passed) return use(s, passed);
  return rioV_fail(s->vm, RIO_E_FUNCTION, "`^%c` was not passed the name of an array", 'a' + local);
}

/* ---- Flow ------------------------------------------------------------------------------------ */

/* Where a jump leads, given the instruction that it is aimed at. */
static rio_address landing(const step *s, const rio_instruction *target) {
  return (rio_address)(rioK_landing(s->instruction, target) -
                       s->vm->running.code->instructions.items);
}

static rio_error jump(const step *s, rio_address target) {
  *s->pc = target;
  return RIO_E_NONE;
}

static rio_error jump_if(const step *s, rio_operator op) {
  if (!rioC_apply(op, s->a, s->b).value) return RIO_E_NONE;
  return jump(s, landing(s, rioK_near_target(s->instruction)));
}

static rio_error go_to_line(const step *s, bool is_call) {
  rio_vm *vm = s->vm;
  const rio_field *field = rioC_command_row_of(RIO_CMD_JP)->fields;
  rio_num line = s->a;
  rio_address target = 0;
  if (!rioC_field_accepts(rioV_model_of(vm), field, &line)) return rioV_fail_field(vm, field, line);
  rio_error error = rioV_find_line(vm, rioC_whole(line), &target);
  if (error) return error;
  return is_call ? rioV_push_call(vm, target) : jump(s, target);
}

static rio_error raise_stored(const step *s) {
  const char *text = s->vm->running.code->texts.items + rioK_wide(s->instruction);
  rio_stored_fault stored;
  memcpy(&stored, text, sizeof stored);
  return rioV_fail_finding(
      s->vm, &(rio_finding){stored.rule, stored.code, stored.span, text + sizeof stored, NULL});
}

/* ---- One instruction ------------------------------------------------------------------------- */

static rio_error execute(const step *s) {
  rio_vm *vm = s->vm;
  const rio_instruction *instruction = s->instruction;
  switch (rioK_opcode_of(instruction)) {
  case RIO_DO_NOP: return RIO_E_NONE;
  case RIO_DO_MOVE: return produce_value(s, s->a);
  case RIO_DO_LITERAL: return produce_value(s, rioK_literal(instruction));
  case RIO_DO_ADD: return operate(s, RIO_ADD, s->a, s->b);
  case RIO_DO_SUB: return operate(s, RIO_SUB, s->a, s->b);
  case RIO_DO_RSUB: return operate(s, RIO_SUB, s->b, s->a);
  case RIO_DO_MUL: return operate(s, RIO_MUL, s->a, s->b);
  case RIO_DO_DIV:
  case RIO_DO_DIVK: return operate(s, RIO_DIV, s->a, s->b);
  case RIO_DO_MOD:
  case RIO_DO_MODK: return operate(s, RIO_MOD, s->a, s->b);
  case RIO_DO_AND: return operate(s, RIO_AND, s->a, s->b);
  case RIO_DO_OR: return operate(s, RIO_OR, s->a, s->b);
  case RIO_DO_LT: return operate(s, RIO_LT, s->a, s->b);
  case RIO_DO_LE: return operate(s, RIO_LE, s->a, s->b);
  case RIO_DO_EQ: return operate(s, RIO_EQ, s->a, s->b);
  case RIO_DO_NE: return operate(s, RIO_NE, s->a, s->b);
  case RIO_DO_IDIVK: RIO_ASSERT(s->b > 0); return produce_value(s, RIO_NUM(s->a / s->b));
  case RIO_DO_XOR: return produce_value(s, s->a ^ s->b);
  case RIO_DO_INT: return call_function(s, RIO_FN_INT);
  case RIO_DO_FRAC: return call_function(s, RIO_FN_FRAC);
  case RIO_DO_RND: return call_function(s, RIO_FN_RND);
  case RIO_DO_ABS: return call_function(s, RIO_FN_ABS);
  case RIO_DO_COM: return call_function(s, RIO_FN_COM);
  case RIO_DO_FUNCTION: return call_function(s, instruction->b);
  case RIO_DO_TIME: return produce_value(s, rioV_ticks(vm));
  case RIO_DO_OPERAND: return read_operand(s, rioK_operand_of(instruction));
  case RIO_DO_OPERAND_OF: return read_operand_of(s);
  case RIO_DO_AXIS: return choose_axis(s);
  case RIO_DO_GET:
  case RIO_DO_LENGTH: return use_array(s, instruction->b, get);
  case RIO_DO_PUT: return use_array(s, instruction->c, put);
  case RIO_DO_OUTPUT: return output(s);
  case RIO_DO_GET_LOCAL: return get_local(s);
  case RIO_DO_PUT_LOCAL: return put_local(s);
  case RIO_DO_JLT: return jump_if(s, RIO_LT);
  case RIO_DO_JGT: return jump_if(s, RIO_GT);
  case RIO_DO_JLE: return jump_if(s, RIO_LE);
  case RIO_DO_JGE: return jump_if(s, RIO_GE);
  case RIO_DO_JEQ: return jump_if(s, RIO_EQ);
  case RIO_DO_JNE: return jump_if(s, RIO_NE);
  case RIO_DO_JUMP: return jump(s, landing(s, rioK_far_target(instruction)));
  case RIO_DO_CALL: return rioV_push_call(vm, landing(s, rioK_far_target(instruction)));
  case RIO_DO_GOTO: return go_to_line(s, false);
  case RIO_DO_GOSUB: return go_to_line(s, true);
  case RIO_DO_RETURN: rioV_return(vm, false, false); return RIO_E_NONE;
  case RIO_DO_END: rioV_stop_thread(vm, vm->running.thread->index); return RIO_E_NONE;
  case RIO_DO_COMMAND: return rioV_run_command(vm, instruction);
  case RIO_DO_RAISE: return raise_stored(s);
  default: RIO_ASSERT(false); return RIO_E_NONE; /* An ARGUMENT or a DATA is never run. */
  }
}

static rio_error begin(step *s) {
  const rio_opcode_row *row = rioK_opcode_row_of(rioK_opcode_of(s->instruction));
  rio_error error = RIO_E_NONE;
  if (row->a == RIO_HOLDS_SLOT) error = rioV_fetch(s->vm, s->instruction, RIO_SIDE_A, &s->a);
  if (row->b == RIO_HOLDS_SLOT && !error)
    error = rioV_fetch(s->vm, s->instruction, RIO_SIDE_B, &s->b);
  if (RIO_UNLIKELY(s->vm->cache.idle.phase == RIO_PROBING) && s->vm->running.thread && !error)
    rioV_idle_follow(s->vm, s->instruction, s->a, s->b);
  const rio_steering *steering = s->vm->host.steering;
  if (RIO_UNLIKELY(steering) && !error &&
      !steering->follow(steering->self, s->instruction, &s->a, &s->b))
    return RIO_E_NONE;
  return error ? error : execute(s);
}

/* All that is left of an instruction that made a request is to fail, or to store the answer. */
static rio_error finish(const step *s, rio_progress progress) {
  if (progress.failure) return s->vm->library->explain(s->vm, progress.failure, progress.answer);
  return rioK_has_result(s->instruction) ? produce_value(s, progress.answer) : RIO_E_NONE;
}

rio_error rioV_perform(rio_vm *vm, rio_address *pc) {
  rio_execution *running = &vm->running;
  rio_address address = *pc;
  RIO_ASSERT(address < running->code->instructions.count);
  RIO_ASSERT(running->progress->stage != RIO_STAGE_AWAITING);
  step s = {vm, running->code->instructions.items + address, pc, 0, 0};
  running->instruction = s.instruction;
  *pc += rioK_length_of(s.instruction);

  rio_progress before = *running->progress;
  if (before.stage != RIO_STAGE_NONE) *running->progress = (rio_progress){0};
  rio_error error = before.stage == RIO_STAGE_ANSWERED ? finish(&s, before) : begin(&s);
  if (RIO_LIKELY(!running->has_asked && error != RIO_E_WAIT)) return error;

  bool has_asked = running->has_asked;
  running->has_asked = false;
  if (error && error != RIO_E_WAIT) return error;
  if (!has_asked) running->progress->stage = RIO_STAGE_BLOCKED;
  *pc = address;
  return RIO_E_WAIT;
}

/* The answer is the same whether or not the fast path has run the instructions before. */
static rio_review review_after(const rio_vm *vm, rio_address address) {
  const rio_instruction *instruction = rioV_instruction_at(&vm->program, address);
  bool is_slow_command = rioK_opcode_of(instruction) == RIO_DO_COMMAND &&
                         rioV_command_handler(vm, instruction) == RIO_HANDLER_REFERENCE;
  return is_slow_command ? RIO_REVIEW_ALL : RIO_REVIEW_STATE;
}

bool rioV_advance(rio_vm *vm) {
  rio_address address = vm->running.thread->pc;
  rio_error error = rioV_perform(vm, &vm->running.thread->pc);
  if (error == RIO_E_WAIT)
    rioV_suspend_thread(vm);
  else if (error)
    rioV_raise(vm, address, error);
  else if (RIO_UNLIKELY(vm->host.watch & (RIO_WATCH_BRANCHES | RIO_WATCH_COUNTS)))
    rioV_observe_branch(vm, address);
  if (RIO_UNLIKELY(rioV_has_monitors(vm))) rioV_review_monitors(vm, review_after(vm, address));
  return !error;
}

rio_error rioV_admit(rio_vm *vm, rio_address first, rio_address end) {
  const rio_instruction *code = vm->running.code->instructions.items;
  for (rio_address address = first; address < end; address++) {
    for (rio_side side = RIO_SIDE_A; side < RIO_SIDES; side++) {
      unsigned slot = rioK_slot_in(&code[address], side);
      if (!rioK_reads(&code[address], side) || rioV_is_temporary(slot)) continue;
      rio_num ignored;
      rio_error error = rioV_read_slot(vm, slot, &ignored);
      if (error == RIO_E_WAIT) vm->running.progress->stage = RIO_STAGE_UNBEGUN;
      if (error) return error;
    }
  }
  return RIO_E_NONE;
}
