#include "vm/interpreter/suspend.h"

#include "vm/locals.h"

/* ---- Held operands --------------------------------------------------------------------------- */

static const rio_held *find_in(const rio_held_list *held, int depth, rio_address address,
                               rio_side side) {
  for (uint32_t i = held->count; i > 0 && held->items[i - 1].depth >= depth; i--) {
    const rio_held *operand = &held->items[i - 1];
    if (operand->instruction == address && operand->side == side) return operand;
  }
  return NULL;
}

const rio_held *rioV_find_held(const rio_vm *vm, const rio_instruction *instruction,
                               rio_side side) {
  const rio_execution *running = &vm->running;
  if (!running->held) return NULL;
  rio_address address = (rio_address)(instruction - running->code->instructions.items);
  return find_in(running->held, running->held_depth, address, side);
}

/* Whether a temporary gets its value between where the statement stops and the reader. */
static bool is_still_to_come(const rio_instruction *stop, const rio_instruction *reader,
                             unsigned slot) {
  for (const rio_instruction *writer = stop; writer < reader; writer++)
    if (rioK_has_result(writer) && writer->c == slot) return true;
  return false;
}

bool rioV_hold_operands(rio_vm *vm, rio_held_list *held, int depth, rio_address address,
                        rio_address end) {
  const rio_instruction *code = vm->running.code->instructions.items;
  RIO_ASSERT(held->count == 0 || held->items[held->count - 1].depth <= depth);
  for (rio_address reader = address; reader < end; reader++) {
    for (rio_side side = RIO_SIDE_A; side < RIO_SIDES; side++) {
      /* What an earlier wait of the same statement held is older, and stands. */
      if (!rioK_reads(&code[reader], side) || find_in(held, depth, reader, side)) continue;
      unsigned slot = rioK_slot_in(&code[reader], side);
      rio_held operand = {*rioV_word_in(vm, slot), reader, (uint16_t)depth, (uint16_t)side};
      if (!rioV_is_number(operand.value) || is_still_to_come(&code[address], &code[reader], slot))
        continue;
      if (!RIO_PUSH(rioV_heap_of(vm), held, operand)) return false;
    }
  }
  return true;
}

void rioV_abandon_statements(rio_vm *vm, const rio_thread *thread, int depth) {
  rio_held_list *held = &vm->machine.held[thread->index];
  while (held->count > 0 && held->items[held->count - 1].depth >= depth) held->count--;
}

/* ---- Threads --------------------------------------------------------------------------------- */

void rioV_wait_for_device(rio_vm *vm, rio_thread *thread, rio_time retries) {
  RIO_ASSERT(thread->progress.stage != RIO_STAGE_NONE);
  rioV_disturb(vm); /* even if the answer is here, only the reference interpreter can use it */
  rioV_begin_wait(vm, thread,
                  (rio_trippoint){.kind = RIO_WAIT_DEVICE, .at = thread->pc, .wakes = retries});
}

void rioV_suspend_thread(rio_vm *vm) {
  rio_thread *thread = vm->running.thread;
  rio_stage stage = thread->progress.stage;
  rio_address end = rioV_site_end(&vm->program, rioV_site_holding(&vm->program, thread->pc));
  if (stage != RIO_STAGE_UNBEGUN &&
      !rioV_hold_operands(vm, &vm->machine.held[thread->index], thread->depth, thread->pc, end)) {
    rioV_raise(vm, thread->pc, rioV_fail_memory(vm));
    return;
  }
  bool has_asked = stage == RIO_STAGE_AWAITING || stage == RIO_STAGE_ANSWERED;
  rioV_wait_for_device(vm, thread, has_asked ? RIO_FOREVER : vm->running.failure->retries);
}

/* ---- What the library calls ------------------------------------------------------------------ */

rio_error rioV_block(rio_vm *vm, rio_time retries) {
  RIO_ASSERT(!vm->running.has_asked);
  vm->running.failure->retries = retries;
  return RIO_E_WAIT;
}

void rioV_retry_blocked(rio_vm *vm) {
  for (int i = 0; i < rioV_model_of(vm)->threads; i++) {
    rio_thread *thread = &vm->machine.threads[i];
    if (thread->trippoint.kind != RIO_WAIT_DEVICE || thread->progress.stage == RIO_STAGE_AWAITING)
      continue;
    thread->trippoint.wakes = vm->machine.now;
    rioV_disturb(vm);
  }
}

const rio_progress *rioV_running_progress(const rio_vm *vm) { return vm->running.progress; }

rio_error rioV_await(rio_vm *vm, rio_ticket ticket, bool defers_routines) {
  RIO_ASSERT(vm->running.progress && ticket != 0);
  *vm->running.progress = (rio_progress){
      .ticket = ticket, .stage = RIO_STAGE_AWAITING, .defers_routines = defers_routines};
  vm->running.has_asked = true;
  return RIO_E_WAIT;
}

/* A ticket of 0 stands for any. The statement may be beneath an automatic subroutine. */
static rio_progress *find_in_thread(rio_thread *thread, rio_ticket ticket) {
  for (int depth = 0; depth <= thread->depth; depth++) {
    if (depth > 0 && !rioV_has_frame(thread, depth)) continue;
    rio_progress *progress = depth == 0 ? &thread->progress : &thread->frames[depth].progress;
    if (progress->stage == RIO_STAGE_AWAITING && (ticket == 0 || progress->ticket == ticket))
      return progress;
  }
  return NULL;
}

rio_progress *rioV_find_awaiting(rio_vm *vm, rio_ticket ticket) {
  RIO_ASSERT(ticket != 0);
  rio_progress *found = NULL;
  for (int i = 0; i < rioV_model_of(vm)->threads && !found; i++)
    found = find_in_thread(&vm->machine.threads[i], ticket);
  return found;
}

bool rioV_has_open_request(const rio_vm *vm) {
  for (int i = 0; i < rioV_model_of(vm)->threads; i++)
    if (find_in_thread(&vm->machine.threads[i], 0)) return true;
  return false;
}

void rioV_settle(rio_vm *vm, rio_progress *progress, rio_error failure, rio_num answer) {
  RIO_ASSERT(progress->stage == RIO_STAGE_AWAITING);
  progress->stage = RIO_STAGE_ANSWERED;
  progress->ticket = 0;
  progress->failure = (uint16_t)failure;
  progress->answer = answer;
  rioV_disturb(vm);
}
