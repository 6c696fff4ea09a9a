/* Adding to a path: LI, VP and CR, and the end mark. */
#include "stdlib/motion/engine.h"

#include <math.h>

#define DEGREE (3.14159265358979323846 / 180)
#define LONGEST_LINE 8388607.0
#define LARGEST_ARC 450000000.0 /* its radius times its sweep in degrees */
#define LONGEST_PATH INT64_C(2000000000)
#define LONGEST_QUEUE (INT64_C(1) << 30)

/* A segment on its way to the buffer, with a copy of its plane as it will then be. */
typedef struct draft {
  rio_plane plane;
  rio_segment segment;
  double length;
} draft;

static rio_speed marked_speed(const rio_call *call, unsigned mark) {
  int position = rioC_marked_position(call->row, mark);
  if (!rioV_given(call, position)) return RIO_NO_SPEED;
  if (call->values[position] == RIO_NUM(-1)) return RIO_SPEED_OF_VV;
  return rioM_speed_from(rioM_motion_of(call->vm), call->values[position]);
}

/* The first segment after a path has run, or has been cleared, begins a new one. */
static rio_error begin_draft(const rio_call *call, draft *d) {
  rio_mover m = rioM_chosen_plane(call);
  rio_plane *plane = &d->plane;
  *d = (draft){.plane = *rioM_plane_of(&m),
               .segment = {.start_speed = marked_speed(call, RIO_AFTER_LESS),
                           .end_speed = marked_speed(call, RIO_AFTER_GREATER)}};
  if (plane->is_linear != (call->id == RIO_CMD_LI))
    return rioV_fail(call->vm, RIO_E_MIXED_PATH, "%s needs %s before it", call->row->help.name,
                     plane->is_linear ? "VM" : "LM");
  if (plane->is_spent) {
    plane->pen[0] = 0;
    plane->pen[1] = 0;
    plane->heading = 0;
    plane->length = 0;
  }
  plane->is_spent = false;
  plane->is_ended = false;
  return RIO_E_NONE;
}

static rio_error check_space(const rio_call *call, const rio_mover *m, const draft *d) {
  const rio_model *model = m->motion->model;
  if (m->motion->segments[m->index - RIO_AXIS_S].count - d->plane.head >=
      rioC_family_of(model)->path_slots)
    return rioV_fail(call->vm, RIO_E_QUEUE_FULL, "plane %c holds %u segments, and is full",
                     rioC_axis_letter(m->index), (unsigned)rioC_family_of(model)->path_slots);
  if (d->segment.end > rioM_fine(LONGEST_PATH))
    return rioV_fail(call->vm, RIO_E_LONG_PATH, "the path would be over 2,000,000,000 counts long");
  if (d->segment.end > rioM_fine(LONGEST_QUEUE) && m->axis->profile.mode == RIO_MODE_NONE)
    return rioV_fail(call->vm, RIO_E_LONG_QUEUE,
                     "the path must begin before it is 2^30 counts long");
  return RIO_E_NONE;
}

static rio_error add_draft(const rio_call *call, draft *d) {
  rio_motion *motion = rioM_motion_of(call->vm);
  rio_mover m = rioM_chosen_plane(call);
  rio_plane *plane = rioM_plane_of(&m);
  int which = m.index - RIO_AXIS_S;
  d->segment.end = d->plane.length + llround(d->length * RIO_FINE_COUNT);
  if (d->segment.end == d->plane.length)
    return rioV_fail(call->vm, RIO_E_SHORT_SEGMENT, "this segment has no length");
  rio_error error = check_space(call, &m, d);
  if (error) return error;
  if (!RIO_RESERVE_QUEUE(call->vm, &motion->segments[which], &plane->head))
    return rioV_fail_memory(call->vm);
  d->plane.head = plane->head;
  d->plane.length = d->segment.end;
  *plane = d->plane;
  (void)RIO_PUSH(rioV_heap_of(call->vm), &motion->segments[which], d->segment);
  if (m.axis->profile.mode == RIO_MODE_NONE) return RIO_E_NONE;
  rioM_wake(&m);
  rioM_find_goal(&m);
  if (plane->head + 1 == motion->segments[which].count) rioM_enter_segment(&m);
  return RIO_E_NONE;
}

/* ---- LI -------------------------------------------------------------------------------------- */

/* N has no field of its own, so it takes the one after that of the path's last real axis. */
static int field_of(const rio_call *call, const rio_plane *plane, int axis) {
  if (rioC_is_real_axis(axis)) return axis;
  int field = RIO_MAX_AXES;
  while (field > 0 && !(plane->members & RIO_AXIS_BIT(field - 1))) field--;
  return call->letters || field == RIO_MAX_AXES ? RIO_NO_AXIS : field;
}

/* An axis that LM did not name is left out. */
rio_error rioM_do_line(rio_call *call) {
  draft d;
  rio_error error = begin_draft(call, &d);
  if (error) return error;
  double squares = 0;
  RIO_EACH_AXIS(index, d.plane.members) {
    int field = field_of(call, &d.plane, index);
    if (field == RIO_NO_AXIS || !rioV_given(call, field)) continue;
    d.segment.counts[index] = rioV_integer(call, field);
    squares += (double)d.segment.counts[index] * d.segment.counts[index];
  }
  d.length = sqrt(squares);
  return add_draft(call, &d);
}

/* ---- VP and CR ------------------------------------------------------------------------------- */

/* ES stretches whichever axis has the larger number. */
static double scale_of(const rio_plane *plane, int side) {
  return fmax((double)plane->stretch[side] / plane->stretch[1 - side], 1);
}

/* Corners fall on whole counts, though an arc may leave the pen between them. */
static double corner_of(const rio_plane *plane, int side) {
  return round(plane->pen[side] * scale_of(plane, side));
}

static rio_error move_pen(const rio_call *call, draft *d, const double to[2]) {
  for (int side = 0; side < 2; side++) {
    double before = corner_of(&d->plane, side);
    d->plane.pen[side] = to[side];
    double counts = corner_of(&d->plane, side) - before;
    if (fabs(counts) > INT32_MAX)
      return rioV_fail(call->vm, RIO_E_RANGE,
                       "under ES, this segment would be over 2^31 counts long");
    d->segment.counts[d->plane.order[side]] = (int32_t)counts;
  }
  return RIO_E_NONE;
}

static int32_t tangent_at(const rio_plane *plane, double heading) {
  return rioM_wrap(plane->tangent_offset +
                   llround(rio_num_to_double(plane->tangent_scale) * heading));
}

/* At a corner the tangent axis turns the shorter way. */
static void turn_tangent(draft *d, double heading, double sweep) {
  rio_plane *plane = &d->plane;
  double start = plane->heading + remainder(heading - plane->heading, 360);
  if (plane->length == 0) {
    plane->tangent_start = tangent_at(plane, start);
    plane->tangent_end = plane->tangent_start;
  }
  plane->heading = start + sweep;
  if (plane->order[2] == RIO_NO_AXIS) return;
  d->segment.turn = rioM_wrap((int64_t)tangent_at(plane, start) - plane->tangent_end);
  d->segment.counts[plane->order[2]] =
      rioM_wrap((int64_t)tangent_at(plane, plane->heading) - plane->tangent_end);
  plane->tangent_end = tangent_at(plane, plane->heading);
}

/* A coordinate that is left out stays as it was. */
rio_error rioM_do_point(rio_call *call) {
  draft d;
  rio_error error = begin_draft(call, &d);
  if (error) return error;
  double to[2], by[2];
  for (int side = 0; side < 2; side++) {
    to[side] = rioV_given(call, side) ? rioV_integer(call, side) : d.plane.pen[side];
    by[side] = to[side] - d.plane.pen[side];
  }
  d.length = sqrt(by[0] * by[0] + by[1] * by[1]);
  if (d.length > LONGEST_LINE)
    return rioV_fail(call->vm, RIO_E_RANGE, "a segment may be 8,388,607 counts long at most");
  error = move_pen(call, &d, to);
  turn_tangent(&d, atan2(by[1], by[0]) / DEGREE, 0);
  return error ? error : add_draft(call, &d);
}

rio_error rioM_do_arc(rio_call *call) {
  draft d;
  rio_error error = begin_draft(call, &d);
  if (error) return error;
  double radius = rioV_integer(call, 0), start = rio_num_to_double(call->values[1]),
         sweep = rio_num_to_double(call->values[2]);
  if (radius * fabs(sweep) >= LARGEST_ARC)
    return rioV_fail(call->vm, RIO_E_RANGE, "the radius times the sweep must be under 450,000,000");
  rio_segment *segment = &d.segment;
  segment->angle = start * DEGREE;
  segment->sweep = sweep * DEGREE;
  d.length = radius * fabs(segment->sweep);
  const double centre[2] = {d.plane.pen[0] - radius * cos(segment->angle),
                            d.plane.pen[1] - radius * sin(segment->angle)};
  for (int side = 0; side < 2; side++) {
    segment->centre[side] = centre[side] * scale_of(&d.plane, side) - corner_of(&d.plane, side);
    segment->radius[side] = radius * scale_of(&d.plane, side);
  }
  double end = segment->angle + segment->sweep;
  error = move_pen(call, &d,
                   (const double[]){centre[0] + radius * cos(end), centre[1] + radius * sin(end)});
  turn_tangent(&d, start + copysign(90, sweep), sweep);
  return error ? error : add_draft(call, &d);
}

/* ---- LE and VE ------------------------------------------------------------------------------- */

rio_error rioM_do_end_mark(rio_call *call) {
  rio_mover m = rioM_chosen_plane(call);
  rioM_plane_of(&m)->is_ended = true;
  return RIO_E_NONE;
}
