/* Loading a program, running it, and looking into it. */
#include "api/api.h"
#include "vm/interpreter/fast/guards.h"
#include "vm/locals.h"

#include <string.h>

/* ---- The program ----------------------------------------------------------------------------- */

rio_status rio_load(rio_vm *vm, const rio_source *source) {
  rio_source own;
  rio_visit visit;
  if (!rioC_adopt_source(&own, source)) return RIO_INVALID;
  rio_status status = rioI_enter(vm, &visit, RIO_TO_RESHAPE);
  return status != RIO_OK ? status : rioI_leave(&visit, rioS_store_program(vm, &own, false));
}

const rio_line *rio_line_at(rio_vm *vm, int program_line) {
  uint32_t index = (uint32_t)program_line;
  if (rioI_may_look(vm) != RIO_OK || index >= rioV_line_count(&vm->program)) return NULL;
  const rio_program *program = &vm->program;
  rio_line *line = &vm->host.answers->line;
  *line = (rio_line){.place = rioV_line_place(program, index)};
  line->text = rioV_line_text(program, index, &line->length);
  uint32_t end = program->lines.items[index + 1].site;
  for (uint32_t i = program->lines.items[index].site; i < end; i++) {
    if (program->sites.items[i].role != RIO_ROLE_NONE) line->commands++;
    if (rioV_has_condition(&program->sites.items[i])) line->conditions++;
  }
  return line;
}

void rio_disassemble(const rio_vm *vm, int first, int count, rio_writer *write, void *user) {
  rio_visit visit;
  if (!write || rioI_enter(vm, &visit, RIO_TO_READ) != RIO_OK) return;
  int64_t lines = rioV_line_count(&vm->program), begin = rioC_clamp(first, 0, lines);
  int64_t end = count < 0 ? lines : rioC_clamp((int64_t)first + count, 0, lines);
  rioK_write_code(vm, (uint32_t)begin, (uint32_t)end, write, user);
  rioI_leave(&visit, RIO_OK);
}

/* ---- Starting and running -------------------------------------------------------------------- */

static rio_address find_start(const rio_vm *vm, const char *label) {
  const rio_program *program = &vm->program;
  if (!label && rioS_power_up_address(vm) != RIO_NO_ADDRESS) return rioS_power_up_address(vm);
  uint32_t line =
      label ? rioP_label_line(&program->labels, rioC_name_of(label + (*label == '#'))) : 0;
  return line < rioV_line_count(program) ? rioV_line_address(program, line) : RIO_NO_ADDRESS;
}

static rio_status start(const rio_visit *visit, const char *label, int index) {
  rio_vm *vm = visit->vm;
  if (index < 0 || index >= rioV_model_of(vm)->threads) return RIO_INVALID;
  rio_address address = find_start(vm, label);
  if (address == RIO_NO_ADDRESS) return RIO_NOT_FOUND;
  if (rioV_thread_of(vm, index)->state != RIO_THREAD_STOPPED) {
    rio_error error = rioV_fail(vm, RIO_E_THREAD_BUSY, "thread %d is already running", index);
    return rioI_status_for(visit, error, "XQ");
  }
  rioV_start_thread(vm, index, address, false);
  return RIO_OK;
}

rio_status rio_start(rio_vm *vm, const char *label, int thread) {
  rio_visit visit;
  rio_status status = rioI_enter(vm, &visit, RIO_TO_COMMAND);
  return status != RIO_OK ? status : rioI_leave(&visit, start(&visit, label, thread));
}

rio_status rio_halt(rio_vm *vm, int thread) {
  rio_visit visit;
  rio_status status = rioI_enter(vm, &visit, RIO_TO_COMMAND);
  if (status != RIO_OK) return status;
  if (thread < -1 || thread >= rioV_model_of(vm)->threads) return rioI_leave(&visit, RIO_INVALID);
  if (thread < 0)
    rioV_stop_all(vm);
  else
    rioV_stop_thread(vm, thread);
  return rioI_leave(&visit, RIO_OK);
}

rio_status rio_run_until(rio_vm *vm, rio_time until, uint64_t budget) {
  rio_visit visit;
  rio_status status = rioI_enter(vm, &visit, RIO_TO_RUN);
  if (status != RIO_OK) return status;
  /* A pause that was asked for between runs has nothing to end. */
  if (vm->host.stop == RIO_PAUSED) vm->host.stop = RIO_OK;
  status = rioS_scan_backend(vm);
  return rioI_leave(&visit, status != RIO_OK ? status : rioV_run(vm, until, budget));
}

rio_status rio_run_for(rio_vm *vm, rio_time span) {
  if (!vm || span < 0) return RIO_INVALID;
  rio_time now = rio_now(vm);
  return rio_run_until(vm, span > RIO_FOREVER - now ? RIO_FOREVER : now + span, 0);
}

void rio_pause(rio_vm *vm) {
  if (rioI_may_look(vm) != RIO_OK || vm->host.access != RIO_MAY_WRITE) return;
  if (vm->host.stop == RIO_OK) vm->host.stop = RIO_PAUSED;
  rioV_disturb(vm);
}

rio_time rio_now(const rio_vm *vm) { return vm->machine.now; }

rio_time rio_next_event(const rio_vm *vm) {
  return rioI_may_look(vm) == RIO_OK ? rioV_next_work(vm) : RIO_FOREVER;
}

/* ---- Debugging ------------------------------------------------------------------------------- */

static void describe_wait(const rio_vm *vm, const rio_trippoint *trippoint, rio_thread_info *info) {
  const rio_wait_row *row = &vm->library->waits[trippoint->kind];
  info->wait = (rio_wait)trippoint->kind;
  info->wakes = trippoint->kind == RIO_WAIT_TIME ? trippoint->wakes : RIO_FOREVER;
  if (row->describe) row->describe(vm, trippoint, info);
}

const rio_thread_info *rio_thread_at(rio_vm *vm, int thread) {
  if (rioI_may_look(vm) != RIO_OK || thread < 0 || thread >= rioV_model_of(vm)->threads)
    return NULL;
  const rio_thread *chosen = rioV_thread_of(vm, thread);
  rio_answers *answers = vm->host.answers;
  rio_thread_info *info = &answers->thread;
  *info = (rio_thread_info){.state = chosen->state,
                            .place = {.file = "", .program_line = -1},
                            .callers = answers->callers,
                            .axes = answers->axes};
  rioM_name_awaited(&chosen->trippoint, answers->axes);
  describe_wait(vm, &chosen->trippoint, info);
  rio_address address = chosen->state == RIO_THREAD_WAITING ? chosen->trippoint.at : chosen->pc;
  if (chosen->state == RIO_THREAD_STOPPED || address == RIO_NO_ADDRESS) return info;
  info->place = rioV_place_of(&vm->program, address);
  info->caller_count = rioV_find_callers(vm, chosen, answers->callers);
  info->is_paused = chosen->announced && chosen->state == RIO_THREAD_RUNNING;
  return info;
}

rio_status rio_get_local(const rio_vm *vm, int thread, int level, int index, rio_num *value,
                         char array[RIO_NAME_SIZE]) {
  rio_status status = value ? rioI_may_look(vm) : RIO_INVALID;
  if (status != RIO_OK) return status;
  if (!vm->machine.locals || thread < 0 || thread >= rioV_model_of(vm)->threads || index < 0 ||
      index >= RIO_LOCALS)
    return RIO_NOT_FOUND;
  /* Only a routine that began a stopped thread has no caller, and it is the outermost. */
  const rio_thread *chosen = &vm->machine.threads[thread];
  if (chosen->state == RIO_THREAD_STOPPED || level < 0 || level > chosen->depth)
    return RIO_NOT_FOUND;
  const rio_local *local =
      rioV_owner_of(vm, &rioV_locals(vm, chosen, chosen->depth - level)[index]);
  rio_word word = local->variable ? vm->machine.symbols.slots.items[local->variable] : local->value;
  if (!rioV_is_number(word)) return RIO_NOT_FOUND;
  *value = rioV_number_of(word);
  _Static_assert(RIO_NAME_SIZE == sizeof(rio_name_text), "any name fits");
  rio_name name = local->array ? vm->machine.symbols.array_names.list.items[local->array] : 0;
  if (array) memcpy(array, rioC_spelled(name).text, RIO_NAME_SIZE);
  return RIO_OK;
}

/* What the host watches is no part of the state, so an idle loop must be told of a change. */
static rio_status set_breakpoint(rio_vm *vm, int program_line, bool on) {
  if ((uint32_t)program_line >= rioV_line_count(&vm->program)) return RIO_NOT_FOUND;
  bool *breakpoint = &vm->host.breakpoints[program_line];
  if (*breakpoint) vm->host.breakpoint_count--;
  if (on) vm->host.breakpoint_count++;
  *breakpoint = on;
  rioV_rearm_guards(vm);
  rioV_idle_restart(vm);
  return RIO_OK;
}

rio_status rio_set_breakpoint(rio_vm *vm, int program_line, bool on) {
  rio_visit visit;
  rio_status status = rioI_enter(vm, &visit, RIO_TO_RESHAPE);
  return status != RIO_OK ? status : rioI_leave(&visit, set_breakpoint(vm, program_line, on));
}

rio_status rio_watch(rio_vm *vm, unsigned what) {
  rio_visit visit;
  rio_status status = rioI_enter(vm, &visit, RIO_TO_RESHAPE);
  if (status != RIO_OK) return status;
  if (what >= 2 * RIO_WATCH_COUNTS) return rioI_leave(&visit, RIO_INVALID);
  rioV_tell_counts(vm);
  if (!(what & RIO_WATCH_COUNTS)) rioV_drop_counts(vm);
  vm->host.watch = what;
  rioV_forget_arrays(vm);
  rioM_look_again(vm);
  rioV_idle_restart(vm);
  return rioI_leave(&visit, RIO_OK);
}

rio_status rio_monitor_add(rio_vm *vm, const char *expression, int *id) {
  rio_visit visit;
  rio_status status = expression && id ? rioI_enter(vm, &visit, RIO_TO_RESHAPE) : RIO_INVALID;
  return status != RIO_OK ? status : rioI_leave(&visit, rioV_add_monitor(vm, expression, id));
}

rio_status rio_monitor_remove(rio_vm *vm, int id) {
  rio_visit visit;
  rio_status status = rioI_enter(vm, &visit, RIO_TO_RESHAPE);
  return status != RIO_OK ? status : rioI_leave(&visit, rioV_remove_monitor(vm, id));
}

rio_num rio_monitor_value(const rio_vm *vm, int id) {
  const rio_monitor *monitor = rioI_may_look(vm) == RIO_OK ? rioV_find_monitor(vm, id) : NULL;
  return monitor ? monitor->value : RIO_STALE;
}
