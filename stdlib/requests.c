/* Requests to peers and to the back end, and the statements that wait for their answers. A thread's
 * statement is the VM's to find, and a port's is found here. */
#include "stdlib/board.h"

/* A failure's detail is its source, and below that its cause. */
enum { CAUSE_BITS = 16 };

rio_ticket rioS_new_ticket(rio_vm *vm) {
  rio_board *board = rioV_board_of(vm);
  board->last_ticket++;
  if (board->last_ticket == 0) board->last_ticket = 1;
  return board->last_ticket;
}

static rio_progress *find_awaiting(rio_vm *vm, rio_ticket ticket) {
  if (ticket == 0) return NULL;
  RIO_EACH_PORT (vm, port) {
    rio_progress *progress = &port->task.progress;
    if (progress->stage == RIO_STAGE_AWAITING && progress->ticket == ticket) return progress;
  }
  return rioV_find_awaiting(vm, ticket);
}

bool rioS_is_awaited(rio_vm *vm, rio_ticket ticket) { return find_awaiting(vm, ticket) != NULL; }

/* Others may have been blocked behind the request, so they are woken even if no one awaits it. */
static void settle(rio_vm *vm, rio_ticket ticket, rio_error failure, rio_num answer) {
  rio_progress *progress = find_awaiting(vm, ticket);
  if (progress) rioV_settle(vm, progress, failure, answer);
  rioS_wake_askers(vm);
}

void rioS_answer_request(rio_vm *vm, rio_ticket ticket, rio_num answer) {
  settle(vm, ticket, RIO_E_NONE, answer);
}

void rioS_fail_request(rio_vm *vm, rio_ticket ticket, rio_error failure, int source, int cause) {
  RIO_ASSERT(failure && source >= 0 && source <= RIO_SOURCE_BACKEND);
  settle(vm, ticket, failure, (rio_num)source << CAUSE_BITS | (uint16_t)cause);
}

rio_error rioS_explain_failure(rio_vm *vm, rio_error failure, rio_num detail) {
  int source = (int)(detail >> CAUSE_BITS), cause = (uint16_t)detail;
  if (source == RIO_SOURCE_BACKEND) return rioS_fail_refused_write(vm, (rio_status)cause);
  if (failure == RIO_E_REMOTE_IO)
    return rioV_fail(vm, failure, "the peer on handle %c answered with Modbus exception %d",
                     'A' + source, cause);
  return rioV_fail(vm, failure, "the peer on handle %c gave no good answer", 'A' + source);
}

void rioS_wake_askers(rio_vm *vm) {
  rioV_retry_blocked(vm);
  if (rioS_has_waiting_port(vm)) rioV_hasten_timer(vm, RIO_TIMER_PEERS, rioV_clock_now(vm));
}

bool rioS_raise_lost(rio_vm *vm) {
  rioV_errors(vm)->code = RIO_E_LOST_SYNC;
  return rioV_catch(vm, RIO_E_LOST_SYNC);
}

void rioS_report_unowned(rio_vm *vm, rio_error code, const char *message) {
  rio_finding finding = {.rule = RIO_RULE_RUNTIME, .code = code, .message = message};
  rio_diagnostic warning =
      rioC_diagnostic_of(&finding, (rio_place){.file = "", .program_line = -1});
  warning.severity = RIO_WARNING;
  rioV_errors(vm)->code = (int32_t)code;
  rioV_tell(vm, &warning);
}
