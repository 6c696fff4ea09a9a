/* Making and resetting the state of motion, and its part in snapshots and hashes. */
#include "stdlib/motion/engine.h"

#include <string.h>

#define DIGEST(digest, object) rioC_digest_bytes(digest, &(object), sizeof(object))

/* Does something to each of the lists, whose items differ in type. */
#define EACH_LIST(motion, ACT)                                                                     \
  do {                                                                                             \
    for (int each = 0; each < RIO_PLANE_COUNT; each++) ACT(&(motion)->segments[each]);             \
    for (int each = 0; each < RIO_MAX_AXES; each++) ACT(&(motion)->cubics[each]);                  \
    ACT(&(motion)->steps);                                                                         \
    ACT(&(motion)->cam_table);                                                                     \
    ACT(&(motion)->awaited);                                                                       \
  } while (0)

void rioM_compact(void *items, uint32_t *count, size_t size, uint32_t *head) {
  /* Waiting until half has been used keeps the cost for each item constant. */
  if (*head == 0 || 2 * *head < *count) return;
  memmove(items, (char *)items + *head * size, (*count - *head) * size);
  *count -= *head;
  *head = 0;
}

/* ---- Making and resetting -------------------------------------------------------------------- */

bool rioM_new(rio_vm *vm) {
  if (!rioC_is_dmc(rioV_model_of(vm))) return true;
  rio_motion *motion = rioC_alloc(rioV_heap_of(vm), sizeof *motion);
  rioV_board_of(vm)->motion = motion;
  if (!motion) return false;
  motion->model = rioV_model_of(vm);
  motion->clock.ticks = RIO_USUAL_TICKS;
  return true;
}

static void clear_lists(rio_vm *vm, rio_motion *motion) {
#define CLEAR(list) RIO_CLEAR(rioV_heap_of(vm), list)
  EACH_LIST(motion, CLEAR);
#undef CLEAR
}

void rioM_free(rio_vm *vm) {
  rio_motion *motion = rioM_motion_of(vm);
  if (!motion) return;
  clear_lists(vm, motion);
  rioC_release(rioV_heap_of(vm), motion);
}

void rioM_set_factory_state(rio_vm *vm) {
  rio_motion *motion = rioM_motion_of(vm);
  if (!motion) return;
  rioM_begin_change(vm);
  clear_lists(vm, motion);
  memset(&motion->state, 0, offsetof(rio_motion_state, mechanisms));
  motion->control = (rio_motion_control){
      .holds = {[RIO_BZ_SECOND] = 200, [RIO_BZ_FIRST] = 100, [RIO_BX_HOLD] = 1000},
      .plane = RIO_AXIS_S,
      .event_handle = -1,
      .is_aborting = motion->control.is_aborting};
  motion->clock = (rio_sample_clock){rioV_clock_now(vm), 0, RIO_USUAL_TICKS};
  motion->sample = 0;
  rioM_set_factory_settings(motion);
  for (int i = 0; i < RIO_PLANE_COUNT; i++)
    rioM_set_factory_plane(motion->model, &motion->state.planes[i]);
  for (int i = 0; i < RIO_ALL_AXES; i++)
    motion->state.axes[i] = (rio_axis){.status.stop_code = RIO_SC_ON_TARGET,
                                       .profile.direction = 1,
                                       .chosen = RIO_MODE_PR,
                                       .jog_sign = 1};
  rioM_tune(motion, RIO_EVERY_AXIS);
}

/* Only a motor or a bias can make an axis move by itself, so the others start asleep. */
void rioM_start_up(rio_vm *vm) {
  rio_motion *motion = rioM_motion_of(vm);
  if (!motion) return;
  rio_axis_set restless = 0;
  motion->clock.ticks = rioM_ticks_of_setting(motion);
  for (int i = 0; i < motion->model->axes; i++) {
    rio_mover m = rioM_mover(motion, &motion->state, i);
    m.axis->status.is_off = rioM_setting(motion, RIO_CMD_MO, i) != 0;
    rioM_set_ratio(&m, rioM_settings(motion, RIO_CMD_GR)[i]);
    if (motion->state.mechanisms[i].step || rioM_settings(motion, RIO_CMD_DMC_OF)[i])
      restless |= RIO_AXIS_BIT(i);
  }
  rioM_retune(motion, RIO_EVERY_AXIS);
  for (int i = 0; i < RIO_PLANE_COUNT; i++)
    motion->state.planes[i].pace = motion->tunings[RIO_AXIS_S + i].speed;
  rioM_end_change(vm, restless);
}

/* ---- Snapshots ------------------------------------------------------------------------------- */

void rioM_list_regions(const rio_vm *vm, rio_regions *regions) {
  rio_motion *motion = rioM_motion_of(vm);
  if (!motion) return;
  rioV_add_region(regions, (rio_region){motion, offsetof(rio_motion, segments), false});
#define ADD(list) RIO_ADD_LIST(regions, *(list))
  EACH_LIST(motion, ADD);
#undef ADD
}

void rioM_rejoin(rio_vm *vm) {
  if (!rioM_motion_of(vm)) return;
  rioM_tune(rioM_motion_of(vm), RIO_EVERY_AXIS);
  rioM_look_again(vm);
}

/* ---- Hashes ---------------------------------------------------------------------------------- */

/* The state, the settings and the queues change only in a sample or after rioM_begin_change, since
 * they must be up to date first. So two counts stand for their 15 KiB. */
void rioM_fingerprint(const rio_vm *vm, rio_digest *digest) {
  const rio_motion *motion = rioM_motion_of(vm);
  if (!motion) return;
  const size_t rest = offsetof(rio_motion_control, plane);
  rioC_digest_word(digest, motion->changes);
  rioC_digest_word(digest, (uint64_t)motion->sample);
  rioC_digest_bytes(digest, (const char *)&motion->control + rest, sizeof motion->control - rest);
}

/* Takes in what is left of a queue, and not where in its list that lies. */
#define DIGEST_QUEUE(digest, list, head)                                                           \
  (rioC_digest_bytes(digest, (list)->count ? (list)->items + (head) : NULL,                        \
                     ((list)->count - (head)) * sizeof *(list)->items),                            \
   (head) = 0)

/* An axis that is awake and will not change is like one that sleeps. */
void rioM_digest(rio_vm *vm, rio_digest *digest) {
  const rio_motion *motion = rioM_motion_of(vm);
  if (!motion) return;
  rio_motion_state state = *rioM_present(vm);
  bool sees_phase = state.awake || rioV_program_of(vm)->uses.motion;
  rio_time now = rioV_clock_now(vm);
  rioC_digest_word(
      digest, sees_phase ? (uint64_t)(now - rioM_time_of(motion, rioM_sample_at(vm, now))) : 0);
  for (int i = 0; i < RIO_PLANE_COUNT; i++)
    DIGEST_QUEUE(digest, &motion->segments[i], state.planes[i].head);
  for (int i = 0; i < RIO_MAX_AXES; i++)
    DIGEST_QUEUE(digest, &motion->cubics[i], state.axes[i].pvt.head);
  DIGEST_QUEUE(digest, &motion->steps, state.contour.head);
  state.awake = 0;
  DIGEST(digest, state);
  DIGEST(digest, motion->control);
  RIO_DIGEST_LIST(digest, &motion->cam_table);
  rioM_digest_awaited(vm, digest);
}
