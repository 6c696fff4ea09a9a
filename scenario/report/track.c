#include "scenario/report/track.h"

#include <stdlib.h>

#include "host/duration.h"

/* Points are never further apart than the track's extent over COARSEST, so its shape survives. */
enum { MOST_POINTS = 1 << 16, COARSEST = 256 };

static bool is_followed(const track *self, int axis) {
  const char letter = axis_letter(axis);
  return !self->letters || self->letters[0] == letter || self->letters[1] == letter;
}

/* Along whichever axis it is greatest. */
static int64_t distance(const track *self, const track_point *a, const track_point *b) {
  int64_t most = 0;
  for (int i = 0; i < MOST_AXES; i++) {
    const int64_t along = llabs((int64_t)a->at[i] - b->at[i]);
    if (along > most && is_followed(self, i)) most = along;
  }
  return most;
}

static void thin(track *self) {
  track_point *points = self->points.items;
  size_t kept = 1;
  for (size_t i = 1; i < self->points.count; i++)
    if (distance(self, &points[kept - 1], &points[i]) > self->spacing) points[kept++] = points[i];
  self->points.count = kept;
}

static bool make_room(track *self) {
  while (self->points.count == MOST_POINTS) {
    const int64_t wider = 2 * self->spacing + 1;
    if (wider * COARSEST > distance(self, &self->least, &self->most)) return false;
    self->spacing = wider;
    thin(self);
  }
  return true;
}

static void widen(track *self, const track_point *point) {
  for (int i = 0; i < MOST_AXES; i++) {
    if (point->at[i] < self->least.at[i]) self->least.at[i] = point->at[i];
    if (point->at[i] > self->most.at[i]) self->most.at[i] = point->at[i];
  }
}

void track_add(track *self, rio_time time, track_point point) {
  if (self->full_at > 0) return;
  const size_t count = self->points.count;
  if (count == 0) self->least = self->most = point;
  widen(self, &point);
  self->latest = point;
  if (count > 0 && distance(self, &self->points.items[count - 1], &point) <= self->spacing) return;
  if (make_room(self))
    *LIST_ADD(&self->points) = point;
  else
    self->full_at = later(time, 1);
}

void track_free(track *self) { free(self->points.items); }
