/* Proving, and the calls that give a run the timing of a counterexample. */
#include "api/api.h"
#include "prove/prover.h"

static bool is_sound_freedom(const rio_vm *vm, const rio_freedom *freedom) {
  rio_num ignored;
  rio_operand keyword;
  const char *name = freedom->variable;
  if (!name)
    return (freedom->kind == RIO_DI || freedom->kind == RIO_AI) &&
           rio_get_io(vm, freedom->kind, freedom->index, &ignored) != RIO_NOT_FOUND;
  return rioC_name_of(name) && freedom->values && freedom->value_count > 0 &&
         freedom->value_count <= UINT16_MAX &&
         !rioC_find_operand(rioV_language_of(vm), name, strlen(name), &keyword);
}

static bool is_sound_claim(const rio_claim *claim) {
  if (!claim->condition || (unsigned)claim->kind > RIO_AFTER) return false;
  return claim->kind != RIO_AFTER ||
         (claim->effect && claim->limit >= 0 && claim->limit < RIO_UNBOUNDED / 4 &&
          claim->deadline >= 0 && claim->deadline < RIO_UNBOUNDED / 2);
}

static bool is_sound_question(const rio_vm *vm, const rio_question *question) {
  rio_time usual = vm->host.command_time;
  bool is_sound = question->confirm && question->fastest >= 1 && question->fastest <= usual &&
                  question->slowest >= usual && question->slowest <= 2 * RIO_SECOND &&
                  question->lateness >= 0 && question->lateness <= 60 * RIO_SECOND &&
                  question->freedom_count <= (question->freedoms ? RIO_MOST_FREEDOMS : 0) &&
                  question->claim_count <= (question->claims ? RIO_MOST_CLAIMS : 0);
  for (size_t i = 0; is_sound && i < question->freedom_count; i++)
    is_sound = is_sound_freedom(vm, &question->freedoms[i]);
  for (size_t i = 0; is_sound && i < question->claim_count; i++)
    is_sound = is_sound_claim(&question->claims[i]);
  return is_sound;
}

/* The controller is in no real state meanwhile, so the host's callbacks may only read it. */
static rio_status prove(rio_vm *vm, const rio_question *question) {
  rio_visit visit;
  rio_status status = rioI_enter(vm, &visit, RIO_TO_RESHAPE);
  if (status != RIO_OK) return status;
  visit.is_reviewed = false;
  rioR_prove(vm, question, &vm->host.answers->proof);
  return rioI_leave(&visit, RIO_OK);
}

rio_status rio_prove(rio_vm *vm, const rio_question *question, const rio_proof **proof) {
  rio_question own;
  rio_snapshot *before = NULL;
  if (!proof || !rioC_adopt_question(&own, question)) return RIO_INVALID;
  rio_status status = rioI_may_look(vm);
  if (status != RIO_OK) return status;
  if (!is_sound_question(vm, &own)) return RIO_INVALID;
  status = rioV_has_backend(vm) ? rio_save(vm, &before) : rio_save_with_handles(vm, &before);
  if (status != RIO_OK) return status;
  status = prove(vm, &own);
  if (status == RIO_OK) status = rio_restore(vm, before);
  rio_snapshot_free(before);
  *proof = &vm->host.answers->proof;
  return status;
}

rio_status rio_set_command_time(rio_vm *vm, rio_time command_time) {
  rio_visit visit;
  bool is_valid = command_time >= 1 && command_time <= RIO_SECOND;
  rio_status status = is_valid ? rioI_enter(vm, &visit, RIO_TO_RESHAPE) : RIO_INVALID;
  if (status != RIO_OK) return status;
  vm->host.command_time = command_time;
  rioV_drop_cache(vm);
  return rioI_leave(&visit, RIO_OK);
}

rio_status rio_split_lines(rio_vm *vm, bool splits) {
  rio_visit visit;
  rio_status status = rioI_enter(vm, &visit, RIO_TO_RESHAPE);
  if (status != RIO_OK) return status;
  vm->host.splits_lines = splits;
  rioV_drop_cache(vm);
  return rioI_leave(&visit, RIO_OK);
}

rio_status rio_delay_thread(rio_vm *vm, int thread, rio_time delay) {
  rio_visit visit;
  bool is_valid = delay >= 0 && delay <= RIO_LONGEST_DELAY;
  rio_status status = is_valid ? rioI_enter(vm, &visit, RIO_TO_COMMAND) : RIO_INVALID;
  if (status != RIO_OK) return status;
  if (thread < 0 || thread >= rioV_model_of(vm)->threads) return rioI_leave(&visit, RIO_INVALID);
  rioV_delay_thread(vm, &vm->machine.threads[thread], delay);
  return rioI_leave(&visit, RIO_OK);
}
