#include "stdlib/board.h"

#include <stdio.h>
#include <string.h>

#define RETRY_TIME RIO_MILLISECOND

_Static_assert(RIO_MOST_BACKLOG > RIO_MAX_DIGITAL + RIO_MAX_ANALOG + 2 * RIO_PWM_CHANNELS,
               "a full backlog always holds two writes to one point");

static rio_device *device_of(const rio_vm *vm) { return &rioV_board_of(vm)->device; }

/* The back end numbers the four kinds of point in the image as programs do. */
static int number_of(const rio_vm *vm, rio_io kind, int index) {
  return kind <= RIO_AO ? index + rioV_model_of(vm)->first_point : index;
}

rio_error rioS_fail_refused_write(rio_vm *vm, rio_status status) {
  return rioV_fail(vm, RIO_E_REMOTE_IO, "the back end refused this: %s", rio_status_text(status));
}

/* ---- The backlog ----------------------------------------------------------------------------- */

bool rioS_backend_is_behind(const rio_vm *vm) { return device_of(vm)->backlog_count > 0; }

/* The first write to a point at or after a place in the backlog, or NULL. */
static rio_write *find_write(const rio_device *device, uint32_t from, rio_io kind, int index) {
  for (uint32_t i = from; i < device->backlog_count; i++)
    if (device->backlog[i].kind == kind && device->backlog[i].index == index)
      return &device->backlog[i];
  return NULL;
}

bool rioS_is_in_backlog(const rio_vm *vm, rio_io kind, int index) {
  return find_write(device_of(vm), 0, kind, index) != NULL;
}

static void report_refusal(rio_vm *vm, rio_status refusal) {
  char message[RIO_MESSAGE_SIZE];
  snprintf(message, sizeof message, "the back end refused a write that had been held for it: %s",
           rio_status_text(refusal));
  rioS_report_unowned(vm, RIO_E_REMOTE_IO, message);
}

static rio_write *find_ticket(const rio_device *device, rio_ticket ticket) {
  for (uint32_t i = 0; ticket && i < device->backlog_count; i++)
    if (device->backlog[i].ticket == ticket) return &device->backlog[i];
  return NULL;
}

/* Takes a write out. Its statement goes on once none of its writes is left, and fails if the back
 * end refused any. */
static void retire(rio_vm *vm, uint32_t place) {
  rio_device *device = device_of(vm);
  rio_write write = device->backlog[place];
  device->backlog_count--;
  memmove(&device->backlog[place], &device->backlog[place + 1],
          (device->backlog_count - place) * sizeof write);
  rio_write *sibling = find_ticket(device, write.ticket);
  if (sibling) {
    if (write.refusal) sibling->refusal = write.refusal;
  } else if (!write.refusal) {
    rioS_answer_request(vm, write.ticket, 0);
  } else if (rioS_is_awaited(vm, write.ticket)) {
    rioS_fail_request(vm, write.ticket, RIO_E_REMOTE_IO, RIO_SOURCE_BACKEND, (int)write.refusal);
  } else {
    report_refusal(vm, write.refusal);
  }
}

/* Drops the oldest write that a later one supersedes. False if there is none. */
static bool drop_one_superseded(rio_vm *vm) {
  const rio_device *device = device_of(vm);
  for (uint32_t i = 0; i < device->backlog_count; i++) {
    const rio_write *write = &device->backlog[i];
    rio_write *later = find_write(device, i + 1, write->kind, write->index);
    if (!later) continue;
    later->previous = write->previous;
    retire(vm, i);
    return true;
  }
  return false;
}

void rioS_drop_superseded_writes(rio_vm *vm) {
  while (drop_one_superseded(vm)) continue;
}

/* All the writes of one instruction share a ticket. Routines may break in while it waits, since
 * #TCPERR must be able to run when the device is the trouble. */
static rio_ticket await_write(rio_vm *vm) {
  const rio_progress *running = rioV_running_progress(vm);
  if (!running) return 0;
  if (running->stage != RIO_STAGE_AWAITING) rioV_await(vm, rioS_new_ticket(vm), false);
  return running->ticket;
}

void rioS_queue_write(rio_vm *vm, rio_write write) {
  rio_device *device = device_of(vm);
  if (!device->backlog) return;
  if (device->backlog_count == RIO_MOST_BACKLOG) drop_one_superseded(vm);
  RIO_ASSERT(device->backlog_count < RIO_MOST_BACKLOG);
  write.ticket = await_write(vm);
  device->backlog[device->backlog_count] = write;
  device->backlog_count++;
  device->written[write.kind] = rioS_with_bit(device->written[write.kind], write.index, true);
  rioV_hasten_timer(vm, RIO_TIMER_BACKEND, rioV_clock_now(vm) + RETRY_TIME);
}

bool rioS_await_backlog(rio_vm *vm, rio_task *task) {
  const rio_device *device = device_of(vm);
  if (!rioS_backend_is_behind(vm)) return false;
  rio_ticket ticket = rioS_new_ticket(vm);
  /* A reset has stopped every thread, but another port's command may be waiting too. */
  for (uint32_t i = 0; i < device->backlog_count; i++)
    if (!rioS_is_awaited(vm, device->backlog[i].ticket)) device->backlog[i].ticket = ticket;
  if (!find_ticket(device, ticket)) return false;
  *task = (rio_task){.progress = {.ticket = ticket, .stage = RIO_STAGE_AWAITING},
                     .pc = RIO_NO_ADDRESS,
                     .retries = RIO_FOREVER};
  return true;
}

/* ---- Writing --------------------------------------------------------------------------------- */

static rio_status hand_over(rio_vm *vm, rio_write write) {
  const rio_services *host = rioV_reach_host(vm);
  return host->backend.write(host->backend_self, write.kind, number_of(vm, write.kind, write.index),
                             write.value);
}

/* The first write to a point always goes out, since the device may have been left in any state.
 * What a scan reports came from the device, and does not go back. */
rio_status rioS_offer_write(rio_vm *vm, rio_write write) {
  rio_device *device = device_of(vm);
  uint64_t *written = &device->written[write.kind];
  bool is_news = write.value != write.previous || !rioS_has_bit(*written, write.index);
  rio_status status = RIO_OK;
  if (is_news && device->backlog && !device->is_scanning)
    status = rioS_backend_is_behind(vm) ? RIO_BUSY : hand_over(vm, write);
  if (status == RIO_OK) *written = rioS_with_bit(*written, write.index, true);
  return status;
}

/* The process image has shown a write that the device will never get. */
static void take_back(rio_vm *vm, rio_write write) {
  rio_device *device = device_of(vm);
  rio_write *later = find_write(device, 1, write.kind, write.index);
  if (later) {
    later->previous = write.previous;
    return;
  }
  device->written[write.kind] = rioS_with_bit(device->written[write.kind], write.index, false);
  if (write.kind == RIO_AO) rioS_state_of(vm)->asked_volts[write.index] = write.previous;
  if (!rioS_is_missing(vm, write.kind, write.index))
    rioS_show_output(vm, write.kind, write.index, write.previous);
}

/* The write stays in the backlog through the callbacks, so that no other can pass it. */
static bool offer_oldest(rio_vm *vm) {
  rio_write *oldest = device_of(vm)->backlog;
  bool has_gone = rioS_is_missing(vm, oldest->kind, oldest->index);
  rio_status status = has_gone ? RIO_NOT_FOUND : hand_over(vm, *oldest);
  if (status == RIO_BUSY) return false;
  if (status != RIO_OK) {
    oldest->refusal = status;
    take_back(vm, *oldest);
  }
  retire(vm, 0);
  return true;
}

/* A pulse that was held back while the device was lost is not played to it when it returns. */
static void offer_backlog(rio_vm *vm) {
  if (device_of(vm)->was_lost) rioS_drop_superseded_writes(vm);
  while (rioS_backend_is_behind(vm) && offer_oldest(vm)) continue;
  if (rioS_backend_is_behind(vm)) {
    rioV_hasten_timer(vm, RIO_TIMER_BACKEND, rioV_clock_now(vm) + RETRY_TIME);
    return;
  }
  rioV_set_timer(vm, RIO_TIMER_BACKEND, RIO_FOREVER);
  device_of(vm)->was_lost = false;
}

void rioS_retry_writes(rio_vm *vm, rio_time due) {
  (void)due;
  offer_backlog(vm);
}

/* ---- Scanning -------------------------------------------------------------------------------- */

static uint64_t find_missing(rio_vm *vm, rio_io kind) {
  const rio_services *host = rioV_reach_host(vm);
  uint64_t missing = 0;
  for (int i = 0; i < rioC_model_points(rioV_model_of(vm), kind); i++) {
    bool is_there = host->backend.has(host->backend_self, kind, number_of(vm, kind, i));
    missing = rioS_with_bit(missing, i, !is_there);
  }
  return missing;
}

void rioS_survey_backend(rio_vm *vm) {
  if (!rioV_reach_host(vm)->backend.has) return;
  uint64_t missing[RIO_IO_KINDS];
  for (int kind = 0; kind < RIO_IO_KINDS; kind++) missing[kind] = find_missing(vm, (rio_io)kind);
  if (memcmp(missing, device_of(vm)->missing, sizeof missing) == 0) return;
  memcpy(device_of(vm)->missing, missing, sizeof missing);
  rioS_refresh_image(vm);
  rioS_wake_askers(vm);
}

/* It is surveyed on both sides, since a scan may be what connects it, and may set its points. */
static rio_status scan(rio_vm *vm) {
  const rio_services *host = rioV_reach_host(vm);
  rio_device *device = device_of(vm);
  device->is_scanning = true;
  rioS_survey_backend(vm);
  rio_status status = host->backend.scan ? host->backend.scan(host->backend_self, vm) : RIO_OK;
  device->is_scanning = false;
  device->is_congested = status == RIO_BUSY;
  rioS_survey_backend(vm);
  return status;
}

rio_status rioS_scan_backend(rio_vm *vm) {
  if (!rioV_has_backend(vm)) return RIO_OK;
  bool is_lost = scan(vm) == RIO_DEVICE_LOST;
  if (rioS_backend_is_behind(vm)) {
    if (is_lost) device_of(vm)->was_lost = true;
    offer_backlog(vm);
  }
  if (!is_lost || rioS_raise_lost(vm)) return RIO_OK;
  rioV_stop_all(vm);
  return RIO_DEVICE_LOST;
}
