/* Loading a program, running it, and looking into it. */
#include "api/api.h"

rio_status rio_load(rio_vm *vm, const rio_source *source) {
  rio_source own;
  if (!rio_adopt_source(&own, source)) return RIO_INVALID;
  rio_status status = rio_enter(vm, RIO_MAY_READ);
  return status != RIO_OK ? status : rio_leave(vm, rio_store_program(vm, &own, false));
}

const rio_line *rio_line_at(rio_vm *vm, int program_line) {
  const rio_program *program = &vm->program;
  uint32_t index = (uint32_t)program_line;
  if (index >= rio_line_count(program)) return NULL;
  rio_line *line = &vm->answers->line;
  *line = (rio_line){.place = rio_line_place(program, index)};
  line->text = rio_line_text(program, index, &line->length);
  for (uint32_t i = program->lines.items[index].site; i < program->lines.items[index + 1].site;
       i++) {
    line->commands += program->sites.items[i].role != RIO_ROLE_NONE;
    line->conditions += program->sites.items[i].role >= RIO_ROLE_IF;
  }
  return line;
}

void rio_disassemble(const rio_vm *vm, int first, int count, rio_writer *write, void *user) {
  int64_t lines = rio_line_count(&vm->program), begin = rio_clamp(first, 0, lines);
  int64_t end = count < 0 ? lines : rio_clamp((int64_t)first + count, 0, lines);
  if (write) rio_write_code(vm, (uint32_t)begin, (uint32_t)end, write, user);
}

static const rio_cell *find_start(const rio_vm *vm, const char *label) {
  if (!label && rio_power_up_cell(vm)) return rio_power_up_cell(vm);
  uint32_t line =
      label ? rio_label_line(&vm->program.labels, rio_name_of(label + (*label == '#'))) : 0;
  return line < rio_line_count(&vm->program) ? rio_line_cell(&vm->program, line) : NULL;
}

static rio_status start(rio_vm *vm, const char *label, int index) {
  if (index < 0 || index >= rio_model_of(vm)->threads) return RIO_INVALID;
  const rio_cell *cell = find_start(vm, label);
  if (!cell) return RIO_NOT_FOUND;
  if (vm->threads[index].state != RIO_THREAD_STOPPED) {
    rio_fail(vm, RIO_E_THREAD_BUSY, "thread %d is already running", index);
    rio_keep_text_error(vm, "XQ");
    return RIO_REFUSED;
  }
  rio_start_thread(vm, &vm->threads[index], cell, false);
  rio_polling_restart(vm);
  return RIO_OK;
}

rio_status rio_start(rio_vm *vm, const char *label, int thread) {
  rio_status status = rio_enter(vm, RIO_MAY_WRITE);
  return status != RIO_OK ? status : rio_leave(vm, start(vm, label, thread));
}

rio_status rio_halt(rio_vm *vm, int thread) {
  rio_status status = rio_enter(vm, RIO_MAY_WRITE);
  if (status != RIO_OK) return status;
  if (thread < -1 || thread >= rio_model_of(vm)->threads) return rio_leave(vm, RIO_INVALID);
  if (thread < 0)
    rio_stop_all(vm);
  else
    rio_stop_thread(vm, &vm->threads[thread]);
  return rio_leave(vm, RIO_OK);
}

rio_status rio_run_until(rio_vm *vm, rio_time until, uint64_t budget) {
  rio_status status = rio_enter(vm, RIO_MAY_WRITE);
  if (status != RIO_OK) return status;
  /* A pause that was asked for between runs has nothing to end. */
  if (vm->stop == RIO_PAUSED) vm->stop = RIO_OK;
  status = rio_scan_backend(vm);
  return rio_leave(vm, status != RIO_OK ? status : rio_run(vm, until, budget));
}

rio_status rio_run_for(rio_vm *vm, rio_time span) {
  if (!vm || span < 0) return RIO_INVALID;
  return rio_run_until(vm, span > RIO_FOREVER - vm->now ? RIO_FOREVER : vm->now + span, 0);
}

void rio_pause(rio_vm *vm) {
  if (vm->access != RIO_MAY_WRITE) return;
  if (vm->stop == RIO_OK) vm->stop = RIO_PAUSED;
  vm->disturbed = true;
}

rio_time rio_now(const rio_vm *vm) { return vm->now; }

rio_time rio_next_event(const rio_vm *vm) { return rio_next_work(vm); }

static void describe_wait(const rio_vm *vm, const rio_trippoint *trippoint, rio_thread_info *info) {
  int first = rio_model_of(vm)->first_point;
  info->wait = trippoint->kind;
  info->wakes = trippoint->kind == RIO_WAIT_TIME ? trippoint->wakes : RIO_FOREVER;
  if (trippoint->kind == RIO_WAIT_DIGITAL) {
    info->need_high = (trippoint->high & ~(vm->inputs & vm->known_inputs)) << first;
    info->need_low = (trippoint->low & ~(~vm->inputs & vm->known_inputs)) << first;
  } else if (trippoint->kind == RIO_WAIT_ANALOG) {
    info->channel = trippoint->channel + first;
    info->volts = trippoint->volts;
    info->below = trippoint->below;
  }
}

const rio_thread_info *rio_thread_at(rio_vm *vm, int thread) {
  if (thread < 0 || thread >= rio_model_of(vm)->threads) return NULL;
  const rio_thread *chosen = &vm->threads[thread];
  rio_thread_info *info = &vm->answers->thread;
  *info = (rio_thread_info){
      chosen->state, {.file = "", .program_line = -1}, .callers = vm->answers->callers};
  describe_wait(vm, &chosen->trippoint, info);
  if (chosen->state == RIO_THREAD_STOPPED || !rio_thread_cell(chosen)) return info;
  info->place = rio_cell_place(&vm->program, rio_thread_cell(chosen));
  info->caller_count = rio_find_callers(vm, chosen, vm->answers->callers);
  return info;
}

rio_status rio_set_breakpoint(rio_vm *vm, int program_line, bool on) {
  rio_status status = rio_enter(vm, RIO_MAY_READ);
  if (status != RIO_OK) return status;
  if ((uint32_t)program_line >= rio_line_count(&vm->program)) return rio_leave(vm, RIO_NOT_FOUND);
  rio_line_entry *line = &vm->program.lines.items[program_line];
  vm->breakpoints = vm->breakpoints - line->has_breakpoint + on;
  line->has_breakpoint = on;
  rio_polling_restart(vm);
  return rio_leave(vm, RIO_OK);
}

rio_status rio_watch(rio_vm *vm, unsigned what) {
  rio_status status = rio_enter(vm, RIO_MAY_READ);
  if (status != RIO_OK) return status;
  if (what >= 2 * RIO_WATCH_NO_OUTPUTS) return rio_leave(vm, RIO_INVALID);
  vm->watch = what;
  rio_refresh_image(vm);
  rio_polling_restart(vm);
  return rio_leave(vm, RIO_OK);
}
