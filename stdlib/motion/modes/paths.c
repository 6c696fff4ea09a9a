/* Running a path. The plane makes one profile along the whole of it, and each sample puts every
 * axis where that distance falls. An axis is placed from its segment's corner, so no error builds
 * up. */
#include "stdlib/motion/engine.h"

#include <math.h>

/* The running segment, or NULL if the buffer is empty. */
static const rio_segment *head_segment(const rio_mover *plane) {
  uint32_t head = rioM_plane_of(plane)->head;
  int which = plane->index - RIO_AXIS_S;
  return head < plane->motion->segments[which].count ? &plane->motion->segments[which].items[head]
                                                     : NULL;
}

/* ---- Speeds ---------------------------------------------------------------------------------- */

void rioM_find_goal(const rio_mover *m) {
  rio_plane *plane = rioM_plane_of(m);
  int which = m->index - RIO_AXIS_S;
  for (uint32_t i = plane->head; !plane->goal && i < m->motion->segments[which].count; i++) {
    const rio_segment *segment = &m->motion->segments[which].items[i];
    if (segment->end_speed == RIO_NO_SPEED) continue;
    plane->goal = segment->end;
    plane->goal_speed = segment->end_speed;
  }
}

void rioM_enter_segment(const rio_mover *m) {
  const rio_segment *segment = head_segment(m);
  if (!segment || segment->start_speed == RIO_NO_SPEED) return;
  rioM_plane_of(m)->pace =
      segment->start_speed == RIO_SPEED_OF_VV ? m->tuning->marked_speed : segment->start_speed;
  m->state->news |= RIO_NEWS_SETTINGS;
}

/* The pace, or less where a segment's ending speed calls for that. */
static rio_speed top_speed(const rio_mover *m) {
  const rio_plane *plane = rioM_plane_of(m);
  const rio_profile *profile = &m->axis->profile;
  rio_speed top = rioM_paced(m->tuning, plane->pace);
  rio_fine left = plane->goal - profile->position;
  /* An ending speed of 0 must not stop it just short of the corner. */
  if (!plane->goal || (left < 2 && profile->speed == 0)) return top;
  rio_speed wanted = rioM_least(top, profile->speed + m->tuning->acceleration);
  return rioM_safe_speed(profile->speed, wanted, m->tuning->deceleration, left,
                         rioM_paced(m->tuning, plane->goal_speed));
}

/* With no end mark, the plane stops dead where its segments run out. */
static rio_fine run_profile(const rio_mover *m) {
  rio_profile *profile = &m->axis->profile;
  const rio_plane *plane = rioM_plane_of(m);
  rio_fine before = profile->position;
  profile->target = plane->length;
  if (profile->braking)
    rioM_brake(m, m->tuning->deceleration);
  else if (plane->is_ended)
    rioM_seek_target(m, top_speed(m));
  else if (before < plane->length)
    rioM_ramp_to(m, top_speed(m));
  if (profile->position >= plane->length) {
    profile->position = plane->length;
    profile->speed = 0;
    profile->ramp = 0;
  }
  return profile->position - before;
}

/* ---- Places ---------------------------------------------------------------------------------- */

static void pass_corner(const rio_mover *m, const rio_segment *segment) {
  rio_plane *plane = rioM_plane_of(m);
  RIO_EACH_AXIS(index, plane->members) {
    rio_axis *axis = &m->state->axes[index];
    axis->corner += rioM_fine(segment->counts[index]);
    axis->last_corner = rioM_wrap(axis->path_origin + rioM_counts(axis->corner));
  }
  plane->segment_start = segment->end;
  plane->head++;
  plane->done++;
  if (plane->goal == segment->end) {
    plane->goal = 0;
    rioM_find_goal(m);
  }
  rioM_enter_segment(m);
}

/* How far an axis is from the segment's corner, in counts, when a share of the segment is done. */
static double offset_of(const rio_plane *plane, const rio_segment *segment, int index,
                        double share) {
  if (index == plane->order[2])
    return segment->turn + ((double)segment->counts[index] - segment->turn) * share;
  if (segment->sweep == 0) return segment->counts[index] * share;
  double angle = segment->angle + segment->sweep * share;
  int side = index == plane->order[0] ? 0 : 1;
  return segment->centre[side] + segment->radius[side] * (side == 0 ? cos(angle) : sin(angle));
}

static void place_axes(const rio_mover *m) {
  const rio_plane *plane = rioM_plane_of(m);
  const rio_segment *segment = head_segment(m);
  rio_fine along = m->axis->profile.position - plane->segment_start;
  double share = segment ? (double)along / (double)(segment->end - plane->segment_start) : 0;
  RIO_EACH_AXIS(index, plane->members) {
    rio_mover member = rioM_other(m, index);
    rio_fine offset =
        segment ? llround(offset_of(plane, segment, index, share) * RIO_FINE_COUNT) : 0;
    rioM_push(&member, member.axis->corner + offset - member.axis->profile.position);
  }
}

/* ---- Beginning and ending -------------------------------------------------------------------- */

void rioM_end_path(const rio_mover *m) {
  rio_plane *plane = rioM_plane_of(m);
  plane->head = m->motion->segments[m->index - RIO_AXIS_S].count;
  plane->goal = 0;
  plane->is_spent = true;
}

static void finish(const rio_mover *m) {
  rioM_end_path(m);
  RIO_EACH_AXIS(index, rioM_plane_of(m)->members | RIO_AXIS_BIT(m->index)) {
    rio_mover each = rioM_other(m, index);
    if (each.axis->status.stop_code == RIO_SC_PATH) each.axis->status.stop_code = RIO_SC_PATH_ENDED;
    rioM_end_profile(&each);
    rioM_wake(&each);
  }
}

rio_fine rioM_run_plane(const rio_mover *m) {
  const rio_profile *profile = &m->axis->profile;
  const rio_plane *plane = rioM_plane_of(m);
  rio_fine distance = run_profile(m);
  for (const rio_segment *segment;
       (segment = head_segment(m)) && profile->position >= segment->end;)
    pass_corner(m, segment);
  place_axes(m);
  if (profile->braking ? profile->speed == 0
                       : plane->is_ended && profile->position == plane->length)
    finish(m);
  return distance;
}

/* The way that an axis sets out. An arc's is left to the first sample. */
static int first_heading(const rio_segment *segment, int index) {
  return segment->sweep == 0 ? rioM_sign(segment->counts[index]) : 0;
}

rio_error rioM_require_path(const rio_call *call, const rio_mover *m) {
  const rio_segment *first = head_segment(m);
  rio_axis_set others = call->given & ~RIO_AXIS_BIT(m->index);
  if (!first)
    return rioV_fail(call->vm, RIO_E_NO_SEQUENCE, "plane %c has no segments",
                     rioC_axis_letter(m->index));
  RIO_EACH_AXIS(plane, others & RIO_PLANE_AXES)
  others |= m->state->planes[plane - RIO_AXIS_S].members;
  RIO_EACH_AXIS(index, rioM_plane_of(m)->members) {
    rio_mover member = rioM_other(m, index);
    if (others & RIO_AXIS_BIT(index))
      return rioV_fail(call->vm, RIO_E_BEGUN, "this would start axis %c twice",
                       rioC_axis_letter(index));
    rio_error error = rioM_require_unbegun(call, &member);
    if (!error) error = rioM_require_passage(call, &member, first_heading(first, index));
    if (error) return error;
  }
  return RIO_E_NONE;
}

/* A tangent axis that is not at its starting position jumps there. */
void rioM_begin_path(const rio_mover *m) {
  rio_plane *plane = rioM_plane_of(m);
  rioM_begin_move(m, RIO_MODE_PLANE, 1, RIO_SC_PATH);
  m->axis->positions[RIO_RP] = 0;
  RIO_EACH_AXIS(index, plane->members) {
    rio_mover member = rioM_other(m, index);
    rio_axis *axis = member.axis;
    rioM_begin_move(&member, RIO_MODE_MEMBER, first_heading(head_segment(m), index), RIO_SC_PATH);
    axis->profile.plane = (uint8_t)m->index;
    axis->path_origin = axis->positions[RIO_RP];
    axis->last_corner = axis->path_origin;
    axis->corner =
        index == plane->order[2] ? rioM_fine((int64_t)plane->tangent_start - axis->path_origin) : 0;
  }
  plane->segment_start = 0;
  plane->done = 0;
  rioM_find_goal(m);
  rioM_enter_segment(m);
}
