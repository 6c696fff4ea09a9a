#include "vm/fault.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#define TERMINAL_NAME "<terminal>"

rio_error rio_fail(rio_vm *vm, rio_error code, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(vm->fault_message, sizeof vm->fault_message, format, arguments);
  va_end(arguments);
  rio_rule_id rule = code == RIO_E_NOT_SIMULATED ? RIO_RULE_NOT_SIMULATED : RIO_RULE_RUNTIME;
  vm->fault = (rio_finding){.rule = rule, .code = code, .message = vm->fault_message};
  vm->fault_name = 0;
  return code;
}

rio_error rio_fail_field(rio_vm *vm, const rio_field *field, rio_num value) {
  char why[RIO_MESSAGE_SIZE];
  rio_field_explain(rio_model_of(vm), field, value, why, sizeof why);
  return rio_fail(vm, field->kind == RIO_FIELD_LINE ? RIO_E_BAD_TARGET : RIO_E_RANGE, "%s", why);
}

rio_error rio_fail_finding(rio_vm *vm, const rio_finding *finding) {
  rio_fail(vm, finding->code, "%s", finding->message);
  vm->fault.rule = finding->rule;
  vm->fault.span = finding->span;
  return finding->code;
}

rio_error rio_fail_missing(rio_vm *vm, rio_io kind, int index) {
  const char *name = kind <= RIO_AO         ? rio_function_row(RIO_FN_IN + kind)->argument.name
                     : kind >= RIO_PWM_DUTY ? "PWM channel"
                                            : "encoder";
  return rio_fail(vm, RIO_E_RANGE, "the back end has no %s %d", name,
                  index + rio_model_of(vm)->first_point);
}

rio_error rio_fail_memory(rio_vm *vm) {
  return rio_fail(vm, RIO_E_BUFFER_FULL, "the host has no more memory for this controller");
}

rio_error rio_blame(rio_vm *vm, rio_error code, rio_name name) {
  vm->fault_name = name;
  return code;
}

rio_error rio_retry(rio_vm *vm, rio_time wakes) {
  vm->retry_at = wakes;
  return rio_fail(vm, RIO_E_RETRY, "this must wait for a device, or for a fresh input");
}

static bool is_name_character(char c) { return isalnum((unsigned char)c) || c == '_'; }

/* The failure's own span, or else its name's last place in the statement, or else all of that. */
static rio_span fault_span(const rio_vm *vm, const char *text, rio_span statement) {
  if (vm->fault.span.end > vm->fault.span.begin) return vm->fault.span;
  rio_name_text name = rio_spelled(vm->fault_name);
  uint32_t length = (uint32_t)strlen(name.text);
  for (uint32_t end = statement.end; length > 0 && end >= statement.begin + length; end--) {
    uint32_t at = end - length;
    bool is_whole =
        !is_name_character(text[end]) &&
        (at == statement.begin || at == statement.begin + 2 || !is_name_character(text[at - 1]));
    if (is_whole && memcmp(text + at, name.text, length) == 0) return (rio_span){at, end};
  }
  return statement;
}

/* Cuts between characters, and gives the length. */
static size_t copy_text(char *to, size_t size, const char *from, size_t length) {
  if (length >= size)
    for (length = size - 1; length > 0 && !rio_starts_character(from[length]);) length--;
  if (length > 0) memmove(to, from, length);
  to[length] = '\0';
  return length;
}

#define KEEP(buffer, text) (copy_text(buffer, sizeof(buffer), text, strlen(text)), buffer)

rio_diagnostic *rio_keep_error(rio_vm *vm, const rio_finding *finding, rio_place place) {
  rio_kept_diagnostic *kept = &vm->last_error;
  place.file = KEEP(kept->file, place.file ? place.file : "");
  place.text_length = copy_text(kept->text, sizeof kept->text, place.text, place.text_length);
  place.text = kept->text;
  kept->diagnostic = rio_diagnostic_of(finding, place);
  kept->diagnostic.message = KEEP(kept->message, finding->message);
  if (finding->fix) kept->diagnostic.fix = KEEP(kept->fix, finding->fix);
  vm->has_last_error = true;
  return &kept->diagnostic;
}

static rio_place text_place(const rio_vm *vm, const char *text) {
  rio_span all = {(uint32_t)strspn(text, " \t"), (uint32_t)strlen(text)};
  return rio_text_place(TERMINAL_NAME, text, all.end, fault_span(vm, text, all));
}

rio_diagnostic *rio_keep_text_error(rio_vm *vm, const char *text) {
  return rio_keep_error(vm, &vm->fault, text_place(vm, text));
}

void rio_tell(rio_vm *vm, const rio_diagnostic *diagnostic) {
  rio_emit_event(vm, &(rio_event){.kind = RIO_EVENT_DIAGNOSTIC,
                                  .line = diagnostic->place.program_line,
                                  .diagnostic = diagnostic});
}

static rio_place fault_place(const rio_vm *vm, uint32_t site, uint32_t line) {
  const rio_files *files = &vm->program.files;
  rio_span statement = rio_statement_span(files->text.items, vm->program.sites.items[site].origin);
  rio_place place = rio_files_place(files, fault_span(vm, files->text.items, statement));
  place.program_line = (int)line;
  return place;
}

/* A statement as XQ takes it: its line, and in the fraction its place on the line. */
static rio_num locate(const rio_program *program, uint32_t site) {
  uint32_t line = rio_cell_line(program, rio_site_cell(program, site));
  return RIO_NUM(line) + site - program->lines.items[line].site;
}

bool rio_raise_lost(rio_vm *vm) {
  vm->error.code = RIO_E_LOST_SYNC;
  if (vm->program.routines[RIO_TCPERR]) vm->pending |= 1U << RIO_TCPERR;
  rio_disturb(vm);
  return vm->program.routines[RIO_TCPERR] != NULL;
}

static bool cmderr_can_run(const rio_vm *vm) {
  const rio_thread *first = &vm->threads[0];
  return vm->program.routines[RIO_CMDERR] &&
         (first->state == RIO_THREAD_STOPPED || first->depth < RIO_STACK_DEPTH);
}

static void wait_to_retry(rio_vm *vm, const rio_cell *start) {
  rio_thread *thread = vm->thread;
  thread->ip = start;
  thread->announced = rio_starts_line(start);
  thread->errand.is_open = true;
  thread->trippoint =
      (rio_trippoint){.kind = RIO_WAIT_DEVICE, .cell = start, .wakes = vm->retry_at};
  rio_set_state(vm, thread, RIO_THREAD_WAITING);
}

void rio_raise(rio_vm *vm, const rio_cell *cell, rio_error code) {
  const rio_program *program = &vm->program;
  rio_thread *thread = vm->thread;
  uint32_t site = rio_site_of(program, cell), line = rio_cell_line(program, cell);
  vm->turn_is_over = true;
  rio_disturb(vm);
  if (code == RIO_E_RETRY) {
    wait_to_retry(vm, rio_site_cell(program, site));
    return;
  }
  bool is_for_tcperr = code == RIO_E_LOST_SYNC && rio_raise_lost(vm);
  bool is_for_cmderr = !is_for_tcperr && code != RIO_E_NOT_SIMULATED && cmderr_can_run(vm);
  rio_diagnostic *error = rio_keep_error(vm, &vm->fault, fault_place(vm, site, line));
  error->thread = thread->index;
  error->callers = vm->last_error.callers;
  error->caller_count = rio_find_callers(vm, thread, vm->last_error.callers);
  error->handled = is_for_tcperr || is_for_cmderr;
  vm->error = (rio_error_state){error->code, (int)line, thread->index, locate(program, site),
                                locate(program, site + 1)};
  thread->ip = rio_site_cell(program, site + 1);
  thread->errand = (rio_errand){.count = 0};

  if (error->code && !is_for_tcperr) vm->library->print_line(vm, RIO_EVENT_REPORT, line);
  rio_tell(vm, error);
  if (is_for_cmderr && thread->index != 0) rio_stop_thread(vm, thread);
  if (is_for_cmderr) rio_enter_routine(vm, &vm->threads[0], RIO_CMDERR);
  if (error->handled) return;
  rio_stop_all(vm);
  vm->stop = RIO_FAILED;
}

void rio_warn_overflow(rio_vm *vm, const rio_cell *cell) {
  rio_finding finding = {.rule = RIO_RULE_OVERFLOW,
                         .message = "a result is too large for 32 bits, and has wrapped"};
  rio_place place;
  if (vm->thread) {
    rio_program *program = &vm->program;
    rio_line_entry *line = &program->lines.items[rio_cell_line(program, cell)];
    program->code.cells.items[cell - program->code.cells.items].head |= RIO_WARNED;
    if (line->overflowed) return;
    line->overflowed = true;
    place = rio_cell_place(program, cell);
  } else {
    size_t length = strlen(vm->terminal_text);
    place =
        rio_text_place(TERMINAL_NAME, vm->terminal_text, length, (rio_span){0, (uint32_t)length});
  }
  rio_diagnostic warning = rio_diagnostic_of(&finding, place);
  warning.thread = vm->thread ? vm->thread->index : -1;
  rio_tell(vm, &warning);
}
