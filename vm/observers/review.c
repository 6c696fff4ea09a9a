/* Working monitors out, and telling the host of those that have changed. */
#include "vm/interpreter/reference.h"

/* The host may change what one reads while it is told of another. */
enum { MOST_PASSES = 8 };

static rio_num slot_value(const rio_vm *vm, const rio_term *term) {
  rio_word word = rioV_slots(vm)[term->slot];
  return rioV_is_number(word) ? rioV_number_of(word) : RIO_STALE;
}

/* It is worked out as rio_evaluate would, apart from the statement that may be running. */
static rio_num evaluate_node(rio_vm *vm, rio_term *term, rio_num left, rio_num right) {
  rio_failure failure;
  rio_execution running = vm->running;
  rio_access access = vm->host.access;
  rio_result result = {0};
  vm->running = (rio_execution){.failure = &failure};
  vm->host.access = RIO_MAY_READ;
  vm->host.evaluations++;
  vm->cache.has_read_clock = false;
  rio_error error = rioV_evaluate_node(vm, &term->node, left, right, &result);
  term->reads_clock = vm->cache.has_read_clock;
  vm->host.evaluations--;
  vm->host.access = access;
  vm->running = running;
  return error ? RIO_STALE : result.value;
}

/* A term's value, given the last values of its operands. */
RIO_INLINE rio_num work_out(rio_vm *vm, const rio_term *all, rio_term *term) {
  if (term->kind == RIO_TERM_SLOT) return slot_value(vm, term);
  if (term->kind == RIO_TERM_CONSTANT) return term->value;
  rio_num left = term->left == RIO_NO_TERM ? 0 : all[term->left].value;
  rio_num right = term->right == RIO_NO_TERM ? 0 : all[term->right].value;
  if (left == RIO_STALE || right == RIO_STALE) return RIO_STALE;
  if (term->node.kind != RIO_NODE_BINARY) return evaluate_node(vm, term, left, right);
  rio_result result = rioC_apply(term->node.op, left, right);
  return result.error ? RIO_STALE : result.value;
}

/* Whether anything that it reads may have changed. */
static bool has_news(rio_vm *vm, const rio_monitor *monitor, rio_review review) {
  rio_term *terms = monitor->terms.items;
  if (!monitor->has_values) return monitor->text.count > 0;
  for (uint32_t i = 0, count = monitor->terms.count; i < count; i++) {
    rio_term *term = &terms[i];
    if (term->kind == RIO_TERM_SLOT && slot_value(vm, term) != term->value) return true;
    if (term->kind != RIO_TERM_SOURCE) continue;
    if (term->reads_clock && review == RIO_REVIEW_ALL) return true;
    if (term->reads_clock) continue;
    if (work_out(vm, terms, term) != term->value || term->reads_clock) return true;
  }
  return false;
}

static rio_num evaluate(rio_vm *vm, rio_monitor *monitor) {
  rio_term *terms = monitor->terms.items;
  rio_num value = RIO_STALE;
  bool reads_clock = false;
  for (uint32_t i = 0, count = monitor->terms.count; i < count; i++) {
    rio_term *term = &terms[i];
    value = work_out(vm, terms, term);
    term->value = value;
    reads_clock |= term->reads_clock;
  }
  monitor->has_values = true;
  if (!reads_clock) return value;
  /* The loop that has changed what it reads may get another answer the next time round. */
  rioV_note_effect(vm);
  rio_time tick = vm->library->tick_time(vm, vm->machine.now, 1);
  if (tick >= vm->host.monitors.due) return value;
  vm->host.monitors.due = tick;
  if (vm->running.thread) rioV_disturb(vm);
  return value;
}

/* Gives whether any has a value that the host has not heard. */
static bool update_each(rio_vm *vm, rio_review review) {
  rio_monitors *monitors = &vm->host.monitors;
  rio_monitor *end = monitors->list.items + monitors->list.count;
  bool is_untold = false;
  if (review == RIO_REVIEW_ALL) monitors->due = RIO_FOREVER;
  for (rio_monitor *monitor = monitors->list.items; monitor < end; monitor++) {
    if (!has_news(vm, monitor, review)) continue;
    monitor->value = evaluate(vm, monitor);
    is_untold |= monitor->value != monitor->told;
  }
  return is_untold;
}

static void tell_each(rio_vm *vm) {
  for (uint32_t id = 0; id < vm->host.monitors.list.count; id++) {
    rio_monitor *monitor = &vm->host.monitors.list.items[id];
    if (monitor->value == monitor->told) continue;
    monitor->told = monitor->value;
    rioV_emit_event(
        vm, &(rio_event){.kind = RIO_EVENT_MONITOR, .index = (int)id, .value = monitor->value});
  }
}

void rioV_review_monitors(rio_vm *vm, rio_review review) {
  rio_monitors *monitors = &vm->host.monitors;
  RIO_ASSERT(monitors->list.count > 0);
  if (!monitors->are_compiled && !rioV_compile_monitors(vm)) return;
  for (int pass = 0; pass < MOST_PASSES && update_each(vm, review); pass++) {
    tell_each(vm);
    review = RIO_REVIEW_STATE;
  }
}
