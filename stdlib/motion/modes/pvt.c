/* PVT: each segment is the cubic that meets the positions and the speeds at both its ends. */
#include "stdlib/motion/engine.h"

#include <math.h>

enum { COUNTS, SPEED, TIME };
enum { EMPTIES_QUEUE = -1 };

static uint32_t queued(const rio_motion *motion, const rio_axis *axis, int index) {
  return motion->cubics[index].count - axis->pvt.head;
}

/* ---- Running --------------------------------------------------------------------------------- */

void rioM_end_pvt(const rio_mover *m) {
  m->axis->pvt.head = m->motion->cubics[m->index].count;
  m->axis->pvt.elapsed = 0;
  m->axis->pvt.origin = m->axis->profile.position;
}

/* In counts from the segment's start. */
static double cubic_at(const rio_pvt *pvt, const rio_pvt_segment *segment) {
  double u = (double)pvt->elapsed / segment->samples;
  double entry = pvt->speed * segment->samples, exit = segment->speed * segment->samples;
  double squared = 3.0 * segment->counts - 2 * entry - exit,
         cubed = entry + exit - 2.0 * segment->counts;
  return ((cubed * u + squared) * u + entry) * u;
}

static void next_segment(rio_pvt *pvt, const rio_pvt_segment *segment) {
  pvt->origin += rioM_fine(segment->counts);
  pvt->speed = segment->speed;
  pvt->elapsed = 0;
  pvt->head++;
  pvt->done++;
}

rio_fine rioM_run_pvt(const rio_mover *m) {
  rio_axis *axis = m->axis;
  rio_pvt *pvt = &axis->pvt;
  const rio_pvt_segment *segment =
      queued(m->motion, axis, m->index) ? &m->motion->cubics[m->index].items[pvt->head] : NULL;
  if (!segment || segment->samples == 0) {
    if (segment) next_segment(pvt, segment);
    axis->status.stop_code = segment ? RIO_SC_PVT_ENDED : RIO_SC_PVT_STARVED;
    rioM_end_profile(m);
    return 0;
  }
  rio_speed before = axis->profile.speed;
  pvt->elapsed++;
  if (pvt->elapsed == segment->samples) next_segment(pvt, segment);
  rioM_push(m, pvt->origin + llround(cubic_at(pvt, segment) * RIO_FINE_COUNT) -
                   axis->profile.position);
  axis->profile.ramp = axis->profile.speed - before;
  return 0;
}

/* ---- Commands -------------------------------------------------------------------------------- */

static int32_t time_of(const rio_call *call, const rio_axis *axis) {
  return rioV_given(call, TIME) ? rioV_integer(call, TIME) : (int32_t)axis->pvt.last_time;
}

static rio_error check_segment(const rio_call *call, const rio_mover *m) {
  rio_motion *motion = rioM_motion_of(call->vm);
  int32_t time = time_of(call, m->axis);
  if (time == EMPTIES_QUEUE) return RIO_E_NONE;
  if (!rioV_given(call, TIME) && time == 0)
    return rioV_fail(call->vm, RIO_E_NO_TIME, "the first PV needs its time");
  if (time % 2 != 0)
    return rioV_fail(call->vm, RIO_E_RANGE, "a PVT segment lasts an even number of samples");
  if (queued(motion, m->axis, m->index) >= rioC_family_of(motion->model)->pvt_slots)
    return rioV_fail(call->vm, RIO_E_QUEUE_FULL, "axis %c has no free slot for a PVT segment",
                     rioC_axis_letter(m->index));
  return RIO_RESERVE_QUEUE(call->vm, &motion->cubics[m->index], &m->axis->pvt.head)
             ? RIO_E_NONE
             : rioV_fail_memory(call->vm);
}

static void add_segment(const rio_call *call, const rio_mover *m) {
  rio_motion *motion = rioM_motion_of(call->vm);
  int32_t time = time_of(call, m->axis);
  if (time == EMPTIES_QUEUE) {
    rioM_end_pvt(m);
    return;
  }
  rio_pvt_segment segment = {0};
  if (time > 0) {
    segment = (rio_pvt_segment){rioV_integer(call, SPEED) / rioM_nominal_rate(motion),
                                rioV_integer(call, COUNTS), (uint32_t)time};
    m->axis->pvt.last_time = (uint32_t)time;
  }
  (void)RIO_PUSH(rioV_heap_of(call->vm), &motion->cubics[m->index], segment);
}

rio_error rioM_do_pvt_segment(rio_call *call) {
  return rioM_apply(call, check_segment, add_segment);
}

static int first_heading(const rio_mover *m) {
  return rioM_sign(m->motion->cubics[m->index].items[m->axis->pvt.head].counts);
}

static rio_error check_begin(const rio_call *call, const rio_mover *m) {
  rio_error error = rioM_require_free(call, m);
  if (error) return error;
  if (queued(m->motion, m->axis, m->index)) return rioM_require_passage(call, m, first_heading(m));
  return rioV_fail(call->vm, RIO_E_NO_SEQUENCE, "axis %c has no PVT segments",
                   rioC_axis_letter(m->index));
}

static void begin(const rio_call *call, const rio_mover *m) {
  rio_pvt *pvt = &m->axis->pvt;
  (void)call;
  rioM_begin_move(m, RIO_MODE_PVT, first_heading(m), RIO_SC_PVT);
  *pvt = (rio_pvt){.head = pvt->head, .last_time = pvt->last_time};
}

/* With no letters, it starts the axes that have segments. */
rio_error rioM_do_begin_pvt(rio_call *call) {
  const rio_motion *motion = rioM_motion_of(call->vm);
  rio_axis_set ready = 0;
  RIO_EACH_GIVEN(index, call) {
    if (queued(motion, &motion->state.axes[index], index)) ready |= RIO_AXIS_BIT(index);
  }
  if (!call->letters && ready) call->given = ready;
  return rioM_apply(call, check_begin, begin);
}

rio_num rioM_read_pvt(const rio_motion *motion, const rio_motion_state *state,
                      rio_operand operand) {
  const rio_axis *axis = &state->axes[operand.letter];
  if (operand.id == RIO_OP_BT) return RIO_NUM(axis->pvt.done % INT32_MAX);
  return RIO_NUM(rioC_family_of(motion->model)->pvt_slots - queued(motion, axis, operand.letter));
}
