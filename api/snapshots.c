/* Saving, restoring and hashing a controller's state. */
#include "api/api.h"
#include "vm/digest.h"
#include "vm/interpreter/suspend.h"
#include "vm/snapshot.h"

static rio_status save(rio_vm *vm, bool with_handles, rio_snapshot **snapshot) {
  if (with_handles && rioV_has_backend(vm)) return RIO_INVALID;
  /* A real peer's answer to an open request will come once, and so could serve only one future. */
  if ((!with_handles && rioV_has_open_request(vm)) || rioS_has_waiting_port(vm)) return RIO_BUSY;
  rio_regions board = {.has_connections = with_handles};
  rioS_list_board(vm, &board);
  return rioV_save_regions(vm, &board, snapshot);
}

static rio_status visit_to_save(rio_vm *vm, bool with_handles, rio_snapshot **snapshot) {
  if (!snapshot) return RIO_INVALID;
  *snapshot = NULL;
  rio_visit visit;
  rio_status status = rioI_enter(vm, &visit, RIO_TO_EXAMINE);
  return status != RIO_OK ? status : rioI_leave(&visit, save(vm, with_handles, snapshot));
}

rio_status rio_save(rio_vm *vm, rio_snapshot **snapshot) {
  return visit_to_save(vm, false, snapshot);
}

rio_status rio_save_with_handles(rio_vm *vm, rio_snapshot **snapshot) {
  return visit_to_save(vm, true, snapshot);
}

static rio_status restore(rio_vm *vm, const rio_snapshot *snapshot) {
  bool with_handles = rioV_snapshot_has_connections(snapshot);
  if (!rioV_snapshot_suits(vm, snapshot)) return RIO_INVALID;
  if (with_handles && rioV_has_backend(vm)) return RIO_INVALID;
  if (rioS_has_waiting_port(vm)) return RIO_BUSY;
  rio_outside outside = {.has_connections = !with_handles};
  rio_regions board = {.has_connections = with_handles};
  rioS_note_outside(vm, &outside);
  rioS_list_board(vm, &board);
  rio_status status = rioV_restore_regions(vm, &board, snapshot);
  if (status == RIO_OK) rioS_rejoin_outside(vm, &outside);
  return status;
}

rio_status rio_restore(rio_vm *vm, const rio_snapshot *snapshot) {
  rio_visit visit;
  rio_status status = snapshot ? rioI_enter(vm, &visit, RIO_TO_RESHAPE) : RIO_INVALID;
  return status != RIO_OK ? status : rioI_leave(&visit, restore(vm, snapshot));
}

rio_status rio_hash(rio_vm *vm, uint64_t *hash) {
  rio_visit visit;
  rio_status status = hash ? rioI_enter(vm, &visit, RIO_TO_EXAMINE) : RIO_INVALID;
  if (status != RIO_OK) return status;
  rio_digest digest = {0};
  rioV_digest_behaviour(vm, &digest);
  rioS_digest_board(vm, &digest);
  *hash = digest.value;
  return rioI_leave(&visit, RIO_OK);
}
