/* When a command fails: saying why, telling the host, and #CMDERR. */
#include "vm/interpreter/fast/guards.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#define TERMINAL_NAME "<terminal>"

/* ---- Saying why ------------------------------------------------------------------------------ */

rio_error rioV_fail(rio_vm *vm, rio_error code, const char *format, ...) {
  rio_failure *failure = vm->running.failure;
  RIO_ASSERT(failure && code != RIO_E_WAIT);
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(failure->message, sizeof failure->message, format, arguments);
  va_end(arguments);
  failure->finding =
      (rio_finding){.rule = RIO_RULE_RUNTIME, .code = code, .message = failure->message};
  failure->name = 0;
  return code;
}

rio_error rioV_advise(rio_vm *vm, const char *format, ...) {
  rio_failure *failure = vm->running.failure;
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(failure->fix, sizeof failure->fix, format, arguments);
  va_end(arguments);
  failure->finding.fix = failure->fix;
  return (rio_error)failure->finding.code;
}

rio_error rioV_index_operand(rio_vm *vm, rio_operand *operand, int32_t index) {
  const rio_model *model = rioV_model_of(vm);
  const rio_operand_row *row = rioC_operand_row_of(operand->id);
  if (rioC_index_operand(model, operand, index)) return RIO_E_NONE;
  if (row->lettered && index >= 0 && index < RIO_ALL_AXES)
    return rioV_fail(vm, RIO_E_BAD_OPERAND, "the %s has no operand `%s%c`", model->name,
                     row->help.name, rioC_axis_letter(index));
  return rioV_fail(vm, RIO_E_BAD_OPERAND, "the %s has no operand `%s` with the index %d",
                   model->name, row->help.name, (int)index);
}

rio_error rioV_resolve_operand(rio_vm *vm, rio_operand *operand) {
  if (!rioC_has_variable_letter(*operand)) return RIO_E_NONE;
  return rioV_index_operand(vm, operand,
                            rioV_axis_variable(vm, operand->letter - RIO_FIRST_VARIABLE_LETTER));
}

rio_error rioV_fail_field(rio_vm *vm, const rio_field *field, rio_num value) {
  char why[RIO_MESSAGE_SIZE];
  rioC_field_explain(rioV_model_of(vm), field, value, why, sizeof why);
  return rioV_fail(vm, rioC_field_refusal(field), "%s", why);
}

rio_error rioV_fail_finding(rio_vm *vm, const rio_finding *finding) {
  rioV_fail(vm, finding->code, "%s", finding->message);
  vm->running.failure->finding.rule = finding->rule;
  vm->running.failure->finding.span = finding->span;
  return finding->code;
}

rio_error rioV_fail_missing(rio_vm *vm, rio_io kind, int index) {
  const char *name = kind <= RIO_AO         ? rioC_function_row(RIO_FN_IN + kind)->argument.name
                     : kind >= RIO_PWM_DUTY ? "PWM channel"
                                            : "encoder";
  return rioV_fail(vm, RIO_E_RANGE, "the back end has no %s %d", name,
                   index + rioV_model_of(vm)->first_point);
}

rio_error rioV_fail_memory(rio_vm *vm) {
  return rioV_fail(vm, RIO_E_BUFFER_FULL, "the host has no more memory for this controller");
}

rio_error rioV_blame(rio_vm *vm, rio_error code, rio_name name) {
  vm->running.failure->name = name;
  return code;
}

rio_error rioV_fail_unset(rio_vm *vm, rio_name name) {
  rioV_fail(vm, RIO_E_VARIABLE, "`%s` is read before it has been set", rioC_spelled(name).text);
  return rioV_blame(vm, RIO_E_VARIABLE, name);
}

rio_error rioV_fail_undimensioned(rio_vm *vm, rio_error code, rio_name name) {
  rioV_fail(vm, code, "the array `%s` has not been made with DM", rioC_spelled(name).text);
  return rioV_blame(vm, code, name);
}

rio_error rioV_fail_operator(rio_vm *vm, rio_operator op) {
  return rioV_fail(vm, RIO_E_RANGE, "the right side of `%s` is zero", rioC_operator_text(op));
}

/* ---- The last error -------------------------------------------------------------------------- */

rio_error_state *rioV_errors(rio_vm *vm) { return &vm->machine.control.error; }

/* Whether a stretch of a statement is a name of its own. One may be glued to a mnemonic. */
static bool is_whole_name(const char *text, rio_span statement, rio_span name) {
  bool begins = name.begin == statement.begin || name.begin == statement.begin + 2 ||
                !rioL_is_word(text[name.begin - 1]);
  return begins && !rioL_is_word(text[name.end]);
}

/* The failure's own span, or else its name's last place in the statement, or else all of that. */
static rio_span fault_span(const rio_vm *vm, const char *text, rio_span statement) {
  const rio_failure *failure = vm->running.failure;
  if (failure->finding.span.end > failure->finding.span.begin) return failure->finding.span;
  rio_name_text name = rioC_spelled(failure->name);
  uint32_t length = (uint32_t)strlen(name.text);
  for (uint32_t end = statement.end; length > 0 && end >= statement.begin + length; end--) {
    rio_span found = {end - length, end};
    if (memcmp(text + found.begin, name.text, length) == 0 && is_whole_name(text, statement, found))
      return found;
  }
  return statement;
}

/* Cuts between characters, and gives the length. */
static size_t copy_text(char *to, size_t size, const char *from, size_t length) {
  if (length >= size) {
    length = size - 1;
    while (length > 0 && !rioL_starts_character(from[length])) length--;
  }
  if (length > 0) memmove(to, from, length);
  to[length] = '\0';
  return length;
}

#define KEEP(buffer, text) (copy_text(buffer, sizeof(buffer), text, strlen(text)), buffer)

rio_diagnostic *rioV_keep_error(rio_vm *vm, const rio_finding *finding, rio_place place) {
  rio_kept_diagnostic *kept = &vm->host.last_error;
  place.file = KEEP(kept->file, place.file ? place.file : "");
  place.text_length = copy_text(kept->text, sizeof kept->text, place.text, place.text_length);
  place.text = kept->text;
  kept->diagnostic = rioC_diagnostic_of(finding, place);
  kept->diagnostic.message = KEEP(kept->message, finding->message);
  if (finding->fix) kept->diagnostic.fix = KEEP(kept->fix, finding->fix);
  vm->host.has_last_error = true;
  return &kept->diagnostic;
}

static rio_place text_place(const rio_vm *vm, const char *text) {
  rio_span all = {(uint32_t)strspn(text, " \t"), (uint32_t)strlen(text)};
  return rioL_text_place(TERMINAL_NAME, text, all.end, fault_span(vm, text, all));
}

const rio_diagnostic *rioV_keep_text_error(rio_vm *vm, const char *text) {
  return rioV_keep_error(vm, &vm->running.failure->finding, text_place(vm, text));
}

void rioV_advise_on_command(rio_vm *vm, const char *command) {
  if (!vm->host.advise_command) return;
  rio_finding finding = vm->running.failure->finding;
  rio_advice advice;
  vm->host.advise_command(vm, command, &finding, &advice);
  rioV_keep_error(vm, &finding, text_place(vm, command));
}

void rioV_forget_error(rio_vm *vm) {
  vm->host.has_last_error = false;
  vm->host.stop = RIO_OK;
}

/* ---- A thread's failure ---------------------------------------------------------------------- */

/* A statement as XQ takes it: its line, and in the fraction its place on the line. */
static rio_num locate(const rio_program *program, uint32_t site) {
  uint32_t line = rioV_line_holding(program, rioV_site_address(program, site));
  return RIO_NUM(line) + site - program->lines.items[line].site;
}

/* Makes the failure the last error, and sets TC and _ED by it. */
static rio_diagnostic *record(rio_vm *vm, const rio_thread *thread, uint32_t site,
                              bool is_handled) {
  const rio_program *program = &vm->program;
  rio_span statement = rioV_source_span(program, program->sites.items[site].origin);
  rio_finding finding = vm->running.failure->finding;
  rio_advice advice;
  finding.span = fault_span(vm, program->files.text.items, statement);
  /* An error that a handler takes may come again and again, so it is worth no check. */
  if (vm->host.advise && !is_handled)
    vm->host.advise(vm, &program->files, statement, &finding, &advice);
  rio_place place = rioL_files_place(&program->files, finding.span);
  place.program_line = (int)rioV_line_holding(program, rioV_site_address(program, site));
  rio_diagnostic *error = rioV_keep_error(vm, &finding, place);
  error->handled = is_handled;
  error->thread = thread->index;
  error->callers = vm->host.last_error.callers;
  error->caller_count = rioV_find_callers(vm, thread, vm->host.last_error.callers);
  *rioV_errors(vm) = (rio_error_state){.code = error->code,
                                       .line = place.program_line,
                                       .thread = thread->index,
                                       .failed = locate(program, site),
                                       .following = locate(program, site + 1)};
  return error;
}

static bool cmderr_can_run(const rio_vm *vm) {
  const rio_thread *first = &vm->machine.threads[0];
  return rioV_has_routine(&vm->program, RIO_ROUTINE_CMDERR) &&
         (first->state == RIO_THREAD_STOPPED || first->depth < RIO_STACK_DEPTH);
}

/* The error goes to the first of these that applies:
 *   - a routine that catches its code, and the thread goes on with its next statement;
 *   - #CMDERR, in thread 0 and at once, while any other thread that failed stops;
 *   - the host, with every thread stopped. */
void rioV_raise(rio_vm *vm, rio_address address, rio_error code) {
  RIO_ASSERT(code != RIO_E_NONE && code != RIO_E_WAIT);
  rio_thread *thread = vm->running.thread;
  uint32_t site = rioV_site_holding(&vm->program, address);
  bool is_caught = rioV_catch(vm, code);
  bool is_for_cmderr = !is_caught && cmderr_can_run(vm);
  rio_diagnostic *error = record(vm, thread, site, is_caught || is_for_cmderr);
  rioV_move_thread(vm, thread, rioV_site_end(&vm->program, site));
  rioV_disturb(vm);

  if (error->code && !is_caught)
    vm->library->print_line(vm, RIO_EVENT_REPORT, (uint32_t)error->place.program_line);
  rioV_tell(vm, error);
  if (is_for_cmderr) {
    if (thread->index != 0) rioV_stop_thread(vm, thread->index);
    rioV_enter_routine(vm, &vm->machine.threads[0], RIO_ROUTINE_CMDERR);
  } else if (!is_caught) {
    rioV_stop_all(vm);
    vm->host.stop = RIO_FAILED;
  }
}

/* ---- Warnings -------------------------------------------------------------------------------- */

/* Each line of a program is reported once. */
static bool is_first_overflow(rio_vm *vm, rio_address address) {
  bool *overflowed = &vm->machine.overflowed[rioV_line_holding(&vm->program, address)];
  bool is_first = !*overflowed;
  *overflowed = true;
  rioV_mute_overflow(vm, address);
  return is_first;
}

static rio_place terminal_place(const char *text) {
  size_t length = strlen(text);
  return rioL_text_place(TERMINAL_NAME, text, length, (rio_span){0, (uint32_t)length});
}

void rioV_warn(rio_vm *vm, const rio_finding *finding) {
  const rio_thread *thread = vm->running.thread;
  rio_place place = thread ? rioV_place_of(&vm->program, rioV_running_address(vm))
                           : terminal_place(vm->terminal_text);
  rio_diagnostic warning = rioC_diagnostic_of(finding, place);
  warning.thread = thread ? thread->index : -1;
  rioV_tell(vm, &warning);
}

void rioV_warn_overflow(rio_vm *vm) {
  if (vm->host.steering) return;
  if (vm->running.thread && !is_first_overflow(vm, rioV_running_address(vm))) return;
  rioV_warn(vm, &(rio_finding){.rule = RIO_RULE_OVERFLOW,
                               .message = "a result is too large for 32 bits, and has wrapped"});
}
