#include "vm/interpreter/idle/slice.h"

#include "vm/interpreter/idle/interval.h"
#include "vm/locals.h"

/* An operand: a step, or else a constant. */
typedef struct input {
  rio_step_index step;
  rio_num value;
} input;

/* One instruction, on its way into a slice. */
typedef struct follower {
  rio_vm *vm;
  rio_slice *slice;
  bool is_full;
} follower;

/* ---- What holds the steps -------------------------------------------------------------------- */

static uint32_t local_place(const rio_vm *vm, const rio_local *local) {
  return RIO_MOST_SLOTS + (uint32_t)(local - vm->machine.locals);
}

static uint32_t place_of(const rio_vm *vm, unsigned slot) {
  if (!rioV_is_local(slot)) return slot;
  return local_place(vm, &rioV_running_locals(vm)[slot - RIO_SLOT_LOCAL]);
}

static rio_holder *find_holder(const follower *f, uint32_t place) {
  for (int i = 0; i < f->slice->holder_count; i++)
    if (f->slice->holders[i].place == place) return &f->slice->holders[i];
  return NULL;
}

static rio_step_index step_in(const follower *f, unsigned slot) {
  const rio_holder *holder = find_holder(f, place_of(f->vm, slot));
  if (!holder) return RIO_STEP_CONSTANT;
  if (holder->step == RIO_STEP_OLD) f->slice->has_used_old = true;
  return holder->step;
}

static void pin(const follower *f, rio_step_index step) {
  if (step < RIO_MOST_STEPS) f->slice->steps[step].is_pinned = true;
}

static void put_step(follower *f, unsigned slot, rio_step_index step) {
  rio_slice *slice = f->slice;
  rio_holder found = {place_of(f->vm, slot), step}, *holder = find_holder(f, found.place);
  if (step != RIO_STEP_CONSTANT && rioV_monitors_read_slot(f->vm, slot)) pin(f, step);
  if (holder)
    *holder = found;
  else if (step != RIO_STEP_CONSTANT && slice->holder_count == RIO_MOST_HOLDERS)
    f->is_full = true;
  else if (step != RIO_STEP_CONSTANT)
    slice->holders[slice->holder_count++] = found;
}

/* For places that may be read or written unseen. A pinned step is as good as a constant. */
static void release_places(const follower *f, uint32_t first, uint32_t end) {
  for (int i = 0; i < f->slice->holder_count; i++) {
    rio_holder *holder = &f->slice->holders[i];
    if (holder->place < first || holder->place >= end) continue;
    if (holder->step == RIO_STEP_OLD) f->slice->has_used_old = true;
    pin(f, holder->step);
    holder->step = RIO_STEP_CONSTANT;
  }
}

static bool holds_now(const rio_holder *holder) {
  return holder->step != RIO_STEP_CONSTANT && !rioV_is_temporary(holder->place);
}

bool rioV_slice_is_held(const rio_slice *slice) {
  for (int i = 0; slice->is_active && i < slice->holder_count; i++)
    if (holds_now(&slice->holders[i])) return true;
  return false;
}

void rioV_slice_exchange(rio_vm *vm, const rio_slice *slice, rio_word *stash, bool has_ever) {
  for (int i = 0; slice->is_active && i < slice->holder_count; i++) {
    uint32_t place = slice->holders[i].place;
    if (!has_ever && !holds_now(&slice->holders[i])) continue;
    rio_word *word = place < RIO_MOST_SLOTS ? &rioV_slots(vm)[place]
                                            : &vm->machine.locals[place - RIO_MOST_SLOTS].value;
    rio_word value = *word;
    *word = stash[i];
    stash[i] = value;
  }
}

void rioV_slice_restart(const rio_vm *vm, rio_slice *slice) {
  for (int i = 0; i < slice->holder_count; i++)
    if (holds_now(&slice->holders[i])) slice->holders[i].step = RIO_STEP_OLD;
  slice->steps[RIO_STEP_TIME] = (rio_slice_step){0};
  slice->step_count = 1;
  slice->began = vm->machine.now;
}

/* ---- Steps ----------------------------------------------------------------------------------- */

static bool is_same_step(const rio_slice_step *x, const rio_slice_step *y) {
  return x->a == y->a && x->b == y->b && x->operation == y->operation &&
         x->is_function == y->is_function && x->constant == y->constant;
}

/* Work that is done again, as by a short loop beside a long one, adds no step. */
static rio_step_index add_step(follower *f, rio_slice_step step) {
  rio_slice *slice = f->slice;
  if (step.a == RIO_STEP_OLD || step.b == RIO_STEP_OLD) return RIO_STEP_OLD;
  for (rio_step_index i = 1; i < slice->step_count; i++)
    if (is_same_step(&slice->steps[i], &step)) return i;
  f->is_full = f->is_full || slice->step_count == RIO_MOST_STEPS;
  if (f->is_full) return RIO_STEP_OLD;
  slice->steps[slice->step_count] = step;
  return slice->step_count++;
}

static rio_step_index operate(follower *f, rio_operator op, input a, input b) {
  rio_slice_step step = {.a = a.step, .b = b.step, .operation = (uint8_t)op};
  if (a.step == RIO_STEP_CONSTANT) step.constant = a.value;
  if (b.step == RIO_STEP_CONSTANT) step.constant = b.value;
  return add_step(f, step);
}

static rio_step_index call(follower *f, rio_function_id function, rio_step_index x) {
  return add_step(
      f, (rio_slice_step){.a = x, .b = x, .operation = (uint8_t)function, .is_function = true});
}

/* The step that an instruction makes of its operands, of which one at least is a step. */
static rio_step_index derive(follower *f, rio_opcode op, input a, input b) {
  rio_meaning meaning = rioK_meaning_of(op);
  if (op == RIO_DO_MOVE) return a.step;
  if (op == RIO_DO_RSUB) return operate(f, RIO_SUB, b, a);
  if (op == RIO_DO_IDIVK) return call(f, RIO_FN_INT, operate(f, RIO_DIV, a, b));
  if (meaning.kind == RIO_MEANS_OPERATOR) return operate(f, meaning.id, a, b);
  if (meaning.kind == RIO_MEANS_FUNCTION) return call(f, meaning.id, a.step);
  pin(f, a.step);
  pin(f, b.step);
  return RIO_STEP_CONSTANT;
}

/* JS writes over the locals of the level above. */
static void follow_command(const follower *f, const rio_instruction *command) {
  for (uint32_t i = 1; i < rioK_length_of(command); i++)
    if (rioK_reads(&command[i], RIO_SIDE_A)) pin(f, step_in(f, command[i].a));
  if (command->a != RIO_CMD_JS || !f->vm->machine.locals) return;
  uint32_t above = local_place(f->vm, rioV_running_locals(f->vm)) + RIO_LOCALS;
  release_places(f, above, above + RIO_LOCALS);
}

static input input_of(const follower *f, const rio_instruction *instruction, rio_side side,
                      rio_num value) {
  if (!rioK_reads(instruction, side)) return (input){RIO_STEP_CONSTANT, 0};
  return (input){step_in(f, rioK_slot_in(instruction, side)), value};
}

static void activate(const rio_vm *vm, rio_slice *slice) {
  slice->is_active = true;
  slice->has_used_old = false;
  slice->holder_count = 0;
  slice->path = (rio_digest){0};
  rioV_slice_restart(vm, slice);
}

bool rioV_slice_follow(rio_vm *vm, rio_slice *slice, const rio_instruction *instruction, rio_num a,
                       rio_num b) {
  follower f = {vm, slice, false};
  rio_opcode op = rioK_opcode_of(instruction);
  if (!slice->is_active) activate(vm, slice);
  rioC_digest_word(&slice->path, rioV_running_address(vm));
  input left = input_of(&f, instruction, RIO_SIDE_A, a);
  input right = input_of(&f, instruction, RIO_SIDE_B, b);
  rio_step_index result = op == RIO_DO_TIME ? RIO_STEP_TIME : RIO_STEP_CONSTANT;
  if (left.step != RIO_STEP_CONSTANT || right.step != RIO_STEP_CONSTANT)
    result = derive(&f, op, left, right);
  if (op == RIO_DO_COMMAND) follow_command(&f, instruction);
  /* A reference may lead to any variable, or to any caller's local. */
  if (op == RIO_DO_GET_LOCAL || op == RIO_DO_PUT_LOCAL)
    release_places(&f, RIO_FIXED_SLOTS, UINT32_MAX);
  if (rioK_has_result(instruction))
    put_step(&f, instruction->c, result);
  else
    pin(&f, result);
  return !f.is_full;
}

/* ---- How long it holds ----------------------------------------------------------------------- */

/* Whether no pinned step can change, and none can fail, while TIME is within these bounds. */
static bool holds_within(const rio_slice *slice, rio_interval ticks) {
  rio_interval bounds[RIO_STEP_CONSTANT + 1];
  bounds[RIO_STEP_TIME] = ticks;
  for (int i = 0; i < slice->step_count; i++) {
    const rio_slice_step *step = &slice->steps[i];
    bounds[RIO_STEP_CONSTANT] = (rio_interval){step->constant, step->constant};
    bool is_bounded = i == RIO_STEP_TIME;
    if (!is_bounded && step->is_function)
      is_bounded = rioV_bound_function(step->operation, bounds[step->a], &bounds[i]);
    else if (!is_bounded)
      is_bounded =
          rioV_bound_operator(step->operation, bounds[step->a], bounds[step->b], &bounds[i]);
    if (!is_bounded || (step->is_pinned && !rioV_is_point(bounds[i]))) return false;
  }
  return true;
}

static bool holds_for(const rio_slice *slice, rio_num first, int64_t count) {
  rio_interval ticks = {first, first + RIO_NUM(count - 1)};
  return ticks.most <= RIO_NUM_MAX && holds_within(slice, ticks);
}

/* Strides double away from the guess until they pass the answer, and then halve. TIME is not
 * followed past where it wraps. */
static int64_t count_steady_ticks(const rio_slice *slice, rio_num first, int64_t guess) {
  int64_t holds = 0, fails = guess, stride = 1;
  while (holds_for(slice, first, fails)) {
    holds = fails;
    fails += stride;
    stride *= 2;
  }
  for (; holds == 0 && fails - stride > 0; stride *= 2) {
    if (holds_for(slice, first, fails - stride))
      holds = fails - stride;
    else
      fails -= stride;
  }
  while (fails - holds > 1) {
    int64_t middle = holds + (fails - holds) / 2;
    if (holds_for(slice, first, middle))
      holds = middle;
    else
      fails = middle;
  }
  return holds;
}

rio_time rioV_slice_expiry(const rio_vm *vm, const rio_slice *slice, int64_t *guess) {
  rio_num first = rioC_from_bits(vm->library->ticks(vm, slice->began));
  int64_t count = count_steady_ticks(slice, first, *guess > 0 ? *guess : 1);
  *guess = count;
  return count > 0 ? vm->library->tick_time(vm, slice->began, count) : slice->began;
}
