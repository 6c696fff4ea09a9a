/* The only ways from a running statement to the host. Each notes an effect, so that a loop which
 * reaches the host is never skipped. */
#include "vm/vm.h"

/* Such an event only reports on a loop. RIO_WATCH_POLLING is there to get every one of them. */
static bool is_observation(rio_event_kind kind) {
  return kind == RIO_EVENT_LINE || kind == RIO_EVENT_BRANCH || kind == RIO_EVENT_CHANGE;
}

void rioV_emit_event(rio_vm *vm, rio_event *event) {
  if (!is_observation(event->kind)) rioV_note_effect(vm);
  if (!vm->host.on_event) return;
  const rio_thread *running = vm->running.thread;
  event->time = vm->machine.now;
  if (event->kind != RIO_EVENT_THREAD) event->thread = running ? running->index : -1;
  vm->host.on_event(vm->host.user, vm, event);
}

void rioV_tell(rio_vm *vm, const rio_diagnostic *diagnostic) {
  rioV_emit_event(vm, &(rio_event){.kind = RIO_EVENT_DIAGNOSTIC,
                                   .line = diagnostic->place.program_line,
                                   .diagnostic = diagnostic});
}

static bool wants_outputs(const rio_vm *vm) {
  return vm->host.on_event && !(vm->host.watch & RIO_WATCH_NO_OUTPUTS);
}

bool rioV_hears_outputs(const rio_vm *vm) {
  return wants_outputs(vm) || vm->host.monitors.read_outputs;
}

void rioV_tell_output(rio_vm *vm, rio_io kind, int number, rio_num value) {
  rioV_note_effect(vm);
  if (!wants_outputs(vm)) return;
  rioV_emit_event(
      vm, &(rio_event){.kind = RIO_EVENT_OUTPUT, .io = kind, .index = number, .value = value});
}

const rio_services *rioV_reach_host(rio_vm *vm) {
  rioV_note_effect(vm);
  return &vm->host.services;
}

bool rioV_has_backend(const rio_vm *vm) { return vm->host.has_backend; }

bool rioV_is_watched(const rio_vm *vm) { return vm->host.watch & RIO_WATCH_CHANGES; }

bool rioV_is_evaluating(const rio_vm *vm) { return vm->host.evaluations > 0; }

rio_error rioV_call_host(rio_vm *vm, const rio_extension *extension, const rio_num *arguments,
                         int count, rio_num *result) {
  rioV_note_effect(vm);
  *result = 0;
  int code = extension->run(extension->user, vm, arguments, count, result);
  *result = rioC_wrap((uint64_t)*result);
  if (code == 0) return RIO_E_NONE;
  bool is_known = code > 0 && code <= UINT8_MAX && rioC_error_text((rio_error)code);
  return rioV_fail(vm, is_known ? (rio_error)code : RIO_E_OPERAND, "the host's %s answered %d",
                   extension->name, code);
}
