/* Waiting, waking and interrupting. All of it happens between lines, and only after something has
 * changed, so an armed interrupt costs nothing. */
#include "vm/vm.h"

enum { MOST_JITTER = 8 };

static rio_time jitter(rio_vm *vm) {
  if (!vm->jitter) return 0;
  vm->jitter ^= vm->jitter << 13;
  vm->jitter ^= vm->jitter >> 17;
  vm->jitter ^= vm->jitter << 5;
  return (vm->jitter >> 8) % MOST_JITTER * vm->config.command_time;
}

static uint64_t matching_inputs(const rio_vm *vm, uint64_t high, uint64_t low) {
  return ((vm->inputs & high) | (~vm->inputs & low)) & vm->known_inputs;
}

static bool all_match(const rio_vm *vm, uint64_t high, uint64_t low) {
  return matching_inputs(vm, high, low) == (high | low) && !(high & low);
}

static bool has_come(const rio_vm *vm, const rio_trippoint *trippoint) {
  if (trippoint->kind == RIO_WAIT_DIGITAL) return all_match(vm, trippoint->high, trippoint->low);
  if (trippoint->kind != RIO_WAIT_ANALOG) return trippoint->wakes <= vm->now;
  rio_word input = vm->symbols.slots.items[RIO_SLOT_AI + trippoint->channel];
  rio_num volts = rio_number_of(input);
  return rio_is_number(input) &&
         (trippoint->below ? volts < trippoint->volts : volts > trippoint->volts);
}

void rio_wait_for(rio_vm *vm, rio_thread *thread, rio_trippoint trippoint) {
  vm->turn_is_over |= thread == vm->thread;
  if (trippoint.kind == RIO_WAIT_TIME) trippoint.wakes += jitter(vm);
  if (has_come(vm, &trippoint)) return;
  thread->trippoint = trippoint;
  rio_set_state(vm, thread, RIO_THREAD_WAITING);
}

void rio_wake(rio_vm *vm, rio_thread *thread) {
  rio_time delay = thread->trippoint.kind == RIO_WAIT_TIME ? 0 : jitter(vm);
  if (delay == 0) {
    rio_set_state(vm, thread, RIO_THREAD_RUNNING);
    return;
  }
  thread->trippoint.kind = RIO_WAIT_TIME;
  thread->trippoint.wakes = vm->now + delay;
  rio_disturb(vm);
}

void rio_wake_errands(rio_vm *vm) {
  for (int i = 0; i < rio_model_of(vm)->threads; i++) {
    rio_trippoint *trippoint = &vm->threads[i].trippoint;
    if (trippoint->kind != RIO_WAIT_DEVICE) continue;
    trippoint->wakes = vm->now;
    rio_disturb(vm);
  }
}

/* A statement is not cut short while a peer is answering it, lest it ask twice. */
static bool can_interrupt(const rio_thread *thread, rio_routine first, rio_routine last) {
  return thread->state != RIO_THREAD_HELD && !thread->errand.ticket && !thread->errand.count &&
         !rio_is_in_routine(thread, first, last);
}

static void attend_interrupt(rio_vm *vm, rio_routine routine) {
  const rio_interrupt *interrupt = &vm->interrupts[routine];
  rio_thread *thread = &vm->threads[interrupt->thread];
  bool matches = interrupt->any ? matching_inputs(vm, interrupt->high, interrupt->low) != 0
                                : all_match(vm, interrupt->high, interrupt->low);
  if (matches && vm->program.routines[routine] && thread->state != RIO_THREAD_STOPPED &&
      can_interrupt(thread, RIO_ININT0, RIO_ININT3))
    rio_enter_routine(vm, thread, routine);
}

/* #SERERR stays pending for as long as its fault does. */
static void attend_pending(rio_vm *vm, rio_routine routine) {
  rio_thread *thread = &vm->threads[0];
  bool is_wanted = vm->program.routines[routine] &&
                   (routine != RIO_COMINT || thread->state != RIO_THREAD_STOPPED);
  if (is_wanted &&
      !(can_interrupt(thread, routine, routine) && rio_enter_routine(vm, thread, routine)))
    return;
  if (routine != RIO_SERERR) vm->pending &= ~(1U << routine);
}

void rio_attend_threads(rio_vm *vm) {
  for (int i = 0; i < rio_model_of(vm)->threads; i++) {
    rio_thread *thread = &vm->threads[i];
    if (thread->state == RIO_THREAD_WAITING && has_come(vm, &thread->trippoint))
      rio_wake(vm, thread);
  }
  for (rio_routine routine = RIO_ININT0; routine <= RIO_ININT3; routine++)
    if (vm->interrupts[routine].armed) attend_interrupt(vm, routine);
  for (rio_routine routine = RIO_TCPERR; vm->pending >> routine; routine++)
    if (vm->pending >> routine & 1) attend_pending(vm, routine);
}
