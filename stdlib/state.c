/* The board's part in snapshots and hashes. */
#include "stdlib/board.h"

#include <string.h>

#define DIGEST(digest, object) rioC_digest_bytes(digest, &(object), sizeof(object))

/* ---- Hashes ---------------------------------------------------------------------------------- */

/* All that comes before the running command's fields, so a new one is covered without a word here.
 * The ports and motion are the only parts that are elsewhere and that a program can read. */
void rioS_fingerprint_board(const rio_vm *vm, rio_digest *digest) {
  _Static_assert(offsetof(rio_board, state.samples_due) == 0, "all that is left out comes first");
  size_t begin = sizeof rioS_state_of(vm)->samples_due, end = offsetof(rio_board, outbox);
  rioC_digest_bytes(digest, (const char *)rioV_board_of(vm) + begin, end - begin);
  RIO_EACH_PORT (vm, port) DIGEST(digest, *port);
  rioM_fingerprint(vm, digest);
}

static bool records_time(const rio_recorder *recorder) {
  for (int i = 0; i < recorder->source_count; i++)
    if (recorder->sources[i].id == RIO_OP_TIME) return true;
  return false;
}

/* As much of the time since the reset as the program can tell. */
static rio_time visible_age(rio_vm *vm) {
  const rio_vocabulary *uses = &rioV_program_of(vm)->uses;
  rio_time age = rioV_clock_now(vm) - rioS_state_of(vm)->reset_at;
  if (uses->operands[RIO_OP_TIME] || uses->commands[RIO_CMD_QR] || uses->commands[RIO_CMD_DR] ||
      records_time(&rioS_state_of(vm)->recorder))
    return age;
  return rioC_has(rioV_model_of(vm), RIO_HAS_ENCODERS) ? age % RIO_ENCODER_PERIOD : 0;
}

static bool reads_calendar(const rio_vocabulary *uses) {
  return uses->operands[RIO_OP_RT] || uses->operands[RIO_OP_RY] || uses->operands[RIO_OP_RO] ||
         uses->commands[RIO_CMD_RT] || uses->commands[RIO_CMD_RY];
}

static void digest_state(rio_vm *vm, rio_digest *digest) {
  rio_state state = *rioS_state_of(vm);
  state.reset_at = visible_age(vm);
  for (int i = 0; i < RIO_MAX_LOOPS; i++)
    if (state.samples_due[i]) state.samples_due[i] = 1 + rioV_time_left(vm, state.samples_due[i]);
  for (int i = 0; i < RIO_INPUT_INTERRUPTS; i++) {
    rio_routine_id id = rioS_interrupt_routine(rioV_model_of(vm), i);
    if (!(rioV_raised_routines(vm) & RIO_ROUTINE_BIT(id))) state.interrupts[i] = (rio_interrupt){0};
  }
  DIGEST(digest, state);
}

static void digest_typing(const rio_port *port, rio_digest *digest) {
  const rio_transfer *transfer = &port->transfer;
  rioC_digest_word(digest, (uint64_t)port->mode << 1 | port->is_too_long);
  rioC_digest_bytes(digest, port->line, port->length);
  if (port->mode == RIO_TAKES_COMMANDS) return;
  rioC_digest_word(digest, transfer->array);
  rioC_digest_word(digest, (uint64_t)transfer->next << 32 | transfer->last);
  rioC_digest_word(digest, transfer->error);
  RIO_DIGEST_LIST(digest, &transfer->text);
}

void rioS_digest_board(rio_vm *vm, rio_digest *digest) {
  const rio_board *board = rioV_board_of(vm);
  digest_state(vm, digest);
  DIGEST(digest, board->pins);
  if (reads_calendar(&rioV_program_of(vm)->uses)) rioS_digest_clock(vm, digest);
  RIO_DIGEST_LIST(digest, &board->flash);
  digest_typing(board->console, digest);
  digest_typing(board->serial, digest);
  rioM_digest(vm, digest);
}

/* ---- Snapshots ------------------------------------------------------------------------------- */

static void add_stretch(rio_regions *regions, void *object, size_t begin, size_t end) {
  rioV_add_region(regions, (rio_region){(char *)object + begin, end - begin, false});
}

/* The console and the serial port are never disconnected, so a half-typed line is the machine's. */
static void list_typing(rio_port *port, rio_regions *regions) {
  add_stretch(regions, port, offsetof(rio_port, mode), offsetof(rio_port, transfer.text));
  RIO_ADD_LIST(regions, port->transfer.text);
}

/* No port's command is suspended, so its task is empty. */
static void list_handles(const rio_vm *vm, rio_regions *regions) {
  RIO_EACH_HANDLE (vm, port) {
    list_typing(port, regions);
    add_stretch(regions, port, offsetof(rio_port, is_waiting), offsetof(rio_port, task));
    RIO_ADD_LIST(regions, port->reply);
    add_stretch(regions, port, offsetof(rio_port, replied), sizeof *port);
  }
  add_stretch(regions, rioV_board_of(vm), offsetof(rio_board, mail), offsetof(rio_board, outbox));
}

void rioS_list_board(const rio_vm *vm, rio_regions *regions) {
  rio_board *board = rioV_board_of(vm);
  RIO_ADD_OBJECT(regions, board->state);
  RIO_ADD_OBJECT(regions, board->pins);
  RIO_ADD_OBJECT(regions, board->clock);
  RIO_ADD_LIST(regions, board->flash);
  list_typing(board->console, regions);
  list_typing(board->serial, regions);
  rioM_list_regions(vm, regions);
  if (regions->has_connections) list_handles(vm, regions);
}

bool rioS_has_waiting_port(const rio_vm *vm) {
  RIO_EACH_PORT (vm, port) {
    if (port->is_waiting) return true;
  }
  return false;
}

/* In the order in which a PWM channel wants them. */
static const rio_io OUTPUT_KINDS[] = {RIO_DO, RIO_AO, RIO_PWM_FREQUENCY, RIO_PWM_DUTY};

void rioS_note_outside(rio_vm *vm, rio_outside *outside) {
  outside->now = rioV_clock_now(vm);
  outside->inputs = rioS_pins_of(vm)->inputs;
  for (size_t k = 0; k < RIO_COUNT(OUTPUT_KINDS); k++) {
    rio_io kind = OUTPUT_KINDS[k];
    for (int i = 0; i < rioC_model_points(rioV_model_of(vm), kind); i++)
      outside->outputs[kind][i] = rioS_get_output(vm, kind, i);
  }
}

/* A time of 0 is none, and stays so. */
static void shift(rio_time *due, rio_time by) {
  if (*due) *due = *due + by > 0 ? *due + by : 1;
}

static void write_changed_outputs(rio_vm *vm, const rio_outside *outside) {
  for (size_t k = 0; k < RIO_COUNT(OUTPUT_KINDS); k++) {
    rio_io kind = OUTPUT_KINDS[k];
    for (int i = 0; i < rioC_model_points(rioV_model_of(vm), kind); i++) {
      rio_write write = {.kind = kind, .index = i, .previous = outside->outputs[kind][i]};
      write.value = rioS_get_output(vm, kind, i);
      if (write.value != write.previous && !rioS_is_missing(vm, kind, i))
        rioS_queue_write(vm, write);
    }
  }
}

static void rejoin_connections(rio_vm *vm, rio_time jump) {
  RIO_EACH_PORT (vm, port) {
    shift(&port->deadline, jump);
    shift(&port->reply_due, jump);
    port->request.array = 0; /* the program that asked is gone, so the answer lands nowhere */
  }
}

void rioS_rejoin_outside(rio_vm *vm, const rio_outside *outside) {
  if (outside->has_connections) rejoin_connections(vm, rioV_clock_now(vm) - outside->now);
  if (rioV_has_backend(vm)) rioS_pins_of(vm)->inputs = outside->inputs;
  rioS_refresh_image(vm);
  rioM_rejoin(vm);
  if (!rioV_has_backend(vm)) return;
  if (rioC_has(rioV_model_of(vm), RIO_HAS_ENCODERS)) rioS_note_encoder_change(vm);
  write_changed_outputs(vm, outside);
  rioS_drop_superseded_writes(vm);
  rioV_retry_blocked(vm);
}
