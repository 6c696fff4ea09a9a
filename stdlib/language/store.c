/* The program store: listing it, locking it, and the controller's own debugger. */
#include "stdlib/board.h"

#include <string.h>

enum { PASSWORD_LENGTH = 8 };

rio_error rioS_require_unlocked(rio_vm *vm) {
  if (!rioS_setting(vm, RIO_CMD_LOCK, 0)) return RIO_E_NONE;
  return rioV_fail(vm, RIO_E_LOCKED, "the program is locked; ^L^K password,0 unlocks it");
}

rio_error rioS_require_idle(rio_vm *vm) {
  if (!rioV_live_threads(vm)) return RIO_E_NONE;
  return rioV_fail(vm, RIO_E_RUNNING, "the program cannot be changed while it runs; HX stops it");
}

rio_status rioS_store_program(rio_vm *vm, const rio_source *source, bool verbatim) {
  rio_status status = rioV_install(vm, source, verbatim);
  if (status != RIO_OK) return status;
  rioS_state_of(vm)->entry.is_armed = false;
  rioM_note_load(vm);
  rioV_emit_event(vm, &(rio_event){.kind = RIO_EVENT_PROGRAM});
  return RIO_OK;
}

/* How many lines DL keeps. */
static rio_error find_kept_lines(rio_call *call, uint32_t *kept) {
  rio_vm *vm = call->vm;
  const char *text = rioV_text_of(call, call->arguments);
  /* The vendor's library may add a last argument of its own. */
  size_t length = strcspn(text, ",");
  rio_result number = rioC_read_number(text, length);
  uint32_t count = rioV_line_count(rioV_program_of(vm));
  if (length == 0 || (length == 1 && *text == '#')) {
    *kept = length == 0 ? 0 : count;
  } else if (*text == '#') {
    uint32_t line =
        rioP_label_line(&rioV_program_of(vm)->labels, rioC_name_from(text + 1, length - 1));
    if (line == RIO_ABSENT) return rioV_fail(vm, RIO_E_NO_LABEL, "there is no label `%s`", text);
    *kept = line + 1;
  } else {
    *kept = (uint32_t)rioC_whole(number.value);
    if (number.error || *kept > count)
      return rioV_fail(vm, RIO_E_BAD_TARGET, "DL takes a label, or a line from 0 to %u",
                       (unsigned)count);
  }
  return RIO_E_NONE;
}

rio_error rioS_do_download(rio_call *call) {
  uint32_t kept = 0;
  rio_error error = rioS_require_idle(call->vm);
  if (!error) error = find_kept_lines(call, &kept);
  if (!error) error = rioS_begin_transfer(call->vm, RIO_TAKES_PROGRAM, kept);
  if (error)
    rioS_tell_refused_download(call->vm, rioV_board_of(call->vm)->asker,
                               rioV_board_of(call->vm)->asker->line);
  return error;
}

/* Clients cut the last line end off unseen, so even an empty program has one. */
rio_error rioS_do_upload(rio_call *call) {
  rio_vm *vm = call->vm;
  rio_error error = rioS_require_unlocked(vm);
  if (error) return error;
  for (uint32_t line = 0; line < rioV_line_count(rioV_program_of(vm)); line++) {
    size_t length;
    const char *text = rioV_line_text(rioV_program_of(vm), line, &length);
    if (line > 0) rioS_say_text(vm, "\r\n", 2);
    rioS_say_text(vm, text, length);
  }
  rioS_say_text(vm, "\r\n\x1A", 3);
  return RIO_E_NONE;
}

rio_error rioS_do_list(rio_call *call) {
  rio_vm *vm = call->vm;
  uint32_t first = (uint32_t)rioV_integer(call, 0);
  uint32_t last = rioV_given(call, 1) ? (uint32_t)rioV_integer(call, 1) : UINT32_MAX;
  rio_error error = rioS_require_unlocked(vm);
  if (!error && first > last)
    error = rioV_fail(vm, RIO_E_RANGE, "the first line comes after the last");
  for (uint32_t line = first; !error && line <= last && line < rioV_line_count(rioV_program_of(vm));
       line++)
    rioS_say_program_line(vm, line);
  return error;
}

rio_error rioS_do_list_labels(rio_call *call) {
  const rio_labels *labels = &rioV_program_of(call->vm)->labels;
  for (uint32_t i = rioC_names_next(&labels->names, 0); i != RIO_ABSENT;) {
    rio_name name = labels->names.list.items[i];
    rioS_say_line(call->vm, "#%s=%u", rioC_spelled(name).text, (unsigned)labels->lines.items[i]);
    i = rioC_names_next(&labels->names, name);
  }
  return RIO_E_NONE;
}

/* Gives what follows the comma in `password,...`, or NULL. */
static const char *after_password(const char *text, size_t *length) {
  *length = strcspn(text, ",");
  return text[*length] ? text + *length + 1 + strspn(text + *length + 1, " ") : NULL;
}

rio_error rioS_do_password(rio_call *call) {
  rio_vm *vm = call->vm;
  size_t length;
  const char *text = rioV_text_of(call, call->arguments), *again = after_password(text, &length);
  rio_error error = rioS_require_unlocked(vm);
  if (error) return error;
  if (!again) return rioV_fail(vm, RIO_E_FIELDS, "PW takes the password twice: PW key,key");
  if (length > PASSWORD_LENGTH)
    return rioV_fail(vm, RIO_E_PASSWORD, "a password has up to %d characters", PASSWORD_LENGTH);
  if (strlen(again) != length || memcmp(text, again, length) != 0)
    return rioV_fail(vm, RIO_E_PASSWORDS, "the two passwords differ");
  rioS_keep_setting_text(vm, RIO_CMD_PW, text, length);
  return RIO_E_NONE;
}

rio_error rioS_do_lock(rio_call *call) {
  rio_vm *vm = call->vm;
  char password[RIO_SETTING_TEXT];
  size_t length;
  const char *text = rioV_text_of(call, call->arguments), *choice = after_password(text, &length);
  if (strcmp(text, "?") == 0) {
    rioS_answer(vm, rioS_settings(vm, RIO_CMD_LOCK)[0], 0);
    return RIO_E_NONE;
  }
  if (strlen(rioS_setting_text(vm, RIO_CMD_PW, password)) != length ||
      memcmp(text, password, length) != 0)
    return rioV_fail(vm, RIO_E_PASSWORD, "that is not the password that PW set");
  if (!choice || (strcmp(choice, "0") != 0 && strcmp(choice, "1") != 0))
    return rioV_fail(vm, RIO_E_LOCK_SETTING, "after the password comes 1 to lock, or 0 to unlock");
  rioS_settings(vm, RIO_CMD_LOCK)[0] = RIO_NUM(*choice == '1');
  if (*choice == '1') rioV_trace_threads(vm, 0);
  return RIO_E_NONE;
}

rio_error rioS_do_trace(rio_call *call) {
  rio_error error = rioS_require_unlocked(call->vm);
  if (error) return error;
  rioV_trace_threads(call->vm, call->values[0] ? (unsigned)rioV_integer(call, 1) : 0);
  return RIO_E_NONE;
}

rio_error rioS_do_breakpoint(rio_call *call) {
  rioV_set_hold(call->vm, (rio_hold){.line = rioV_given(call, 0) ? rioV_integer(call, 0) : -1,
                                     .thread = (uint16_t)rioV_integer(call, 1)});
  return RIO_E_NONE;
}

/* With no thread held there is nothing to step. The line that it is held at is the first step. */
rio_error rioS_do_step(rio_call *call) {
  rio_hold hold = rioV_hold_of(call->vm);
  if (rioV_thread_of(call->vm, hold.thread)->state != RIO_THREAD_HELD) return RIO_E_NONE;
  hold.steps = rioV_integer(call, 0) - 1;
  hold.stepping = true;
  rioV_set_hold(call->vm, hold);
  return RIO_E_NONE;
}

/* The line is negative until the thread has reached it. */
rio_num rioS_read_breakpoint(rio_vm *vm, rio_operand operand) {
  (void)operand;
  rio_hold hold = rioV_hold_of(vm);
  if (hold.line < 0) return RIO_NUM_MIN;
  return RIO_NUM(hold.reached ? hold.line : -hold.line);
}
