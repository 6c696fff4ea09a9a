/* Each stimulus changes its input on a timetable of its own, so that the way in which the host cuts
 * time into runs makes no difference. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "host/duration.h"
#include "scenario/playing.h"

enum {
  RAMP_FEWEST_STEPS = 100,
  RAMP_MOST_STEPS = 100000,
  PLANT_STEPS_PER_LAG = 1000,
  WIRE_MOST_CHANGES = 1000000,
  FIRST_PWM_OUTPUT = 14
};

/* A plant sleeps once it is nearer to its goal than a rio_num can tell. */
static const double SETTLED = 1e-6;

struct stimulus {
  const scenario_step *step;
  point input;
  rio_time began, due;
  void (*advance)(scenario_player *self, stimulus *it);
  void (*follow)(scenario_player *self, stimulus *it, change output); /* or NULL */
  size_t done;        /* edges, or rows of a log or a queue */
  bool inverted;      /* a wire, or a pulse from high */
  double level, goal; /* a plant's, at the time `began` */
  csv_log queue;      /* on its way down a wire */
};

static void drive(scenario_player *self, point input, rio_num value) {
  if (point_read(self->vm, input) == value) return;
  rio_set_io(self->vm, input.kind, input.index, value);
  player_remember(self, (change){rio_now(self->vm), input, value});
}

static rio_num level_for(point input, double value) {
  return rio_num_from_double(input.kind == RIO_ENCODER ? round(value) : value);
}

static stimulus *find_driver(scenario_player *self, point input) {
  for (size_t i = 0; i < self->stimuli.count; i++)
    if (point_equals(self->stimuli.items[i].input, input)) return &self->stimuli.items[i];
  return NULL;
}

static void remove_driver(scenario_player *self, point input) {
  stimulus *old = find_driver(self, input);
  if (!old) return;
  free(old->queue.items);
  *old = self->stimuli.items[--self->stimuli.count];
}

/* An input has one driver at a time. NULL if the case has failed. */
static stimulus *add(scenario_player *self, const scenario_step *step, point input,
                     void (*advance)(scenario_player *, stimulus *)) {
  if (!player_has_point(self, step, input)) return NULL;
  remove_driver(self, input);
  stimulus *added = LIST_ADD(&self->stimuli);
  *added = (stimulus){step, input, self->clock, self->clock, .advance = advance};
  return added;
}

static void advance_ramp(scenario_player *self, stimulus *it) {
  rio_time span = it->step->time, elapsed = it->due - it->began;
  double from = it->step->numbers[0], to = it->step->numbers[1];
  double part = elapsed < span ? (double)elapsed / (double)span : 1;
  drive(self, it->input, level_for(it->input, from + (to - from) * part));
  rio_time tick = later(earlier(RIO_MILLISECOND, span / RAMP_FEWEST_STEPS), span / RAMP_MOST_STEPS);
  it->due = elapsed < span ? earlier(it->due + later(tick, 1), it->began + span) : RIO_FOREVER;
}

bool play_ramp(scenario_player *self, const scenario_step *step) {
  add(self, step, step->points[0], advance_ramp);
  return true;
}

static void advance_pulse(scenario_player *self, stimulus *it) {
  bool is_leading = it->done++ % 2 == 0;
  drive(self, it->input, RIO_NUM(is_leading != it->inverted));
  rio_time half = it->step->time / 2;
  it->due += is_leading ? half : it->step->time - half;
  if ((double)it->done == 2 * it->step->numbers[0]) it->due = RIO_FOREVER;
}

bool play_pulse(scenario_player *self, const scenario_step *step) {
  stimulus *added = add(self, step, step->points[0], advance_pulse);
  if (added) added->inverted = point_read(self->vm, added->input) != 0;
  return true;
}

/* An output under PWM counts for its mean. */
static double plant_goal(const scenario_player *self, const scenario_step *step) {
  point source = step->points[1];
  rio_num duty;
  bool is_modulated =
      source.kind == RIO_DO && source.index >= FIRST_PWM_OUTPUT &&
      rio_get_io(self->vm, RIO_PWM_DUTY, source.index - FIRST_PWM_OUTPUT, &duty) == RIO_OK &&
      duty >= 0;
  return step->numbers[0] * (is_modulated ? rio_num_to_double(duty) / 100
                                          : rio_num_to_double(point_read(self->vm, source)));
}

/* Exact, since the goal has been constant since `began`. */
static void settle_until(stimulus *it, rio_time time) {
  if (time < it->began) return;
  double lags = it->step->time ? (double)(time - it->began) / (double)it->step->time : INFINITY;
  it->level = it->goal + (it->level - it->goal) * exp(-lags);
  it->began = time;
}

static rio_time next_sample(const stimulus *it, rio_time after) {
  rio_time tick = later(it->step->time / PLANT_STEPS_PER_LAG, 100 * RIO_MICROSECOND);
  return after - after % tick + tick;
}

static void advance_plant(scenario_player *self, stimulus *it) {
  settle_until(it, it->due);
  drive(self, it->input, rio_num_from_double(it->level));
  it->due = fabs(it->goal - it->level) < SETTLED ? RIO_FOREVER : next_sample(it, it->due);
}

static void plant_follows(scenario_player *self, stimulus *it, change output) {
  if (!point_equals(output.at, it->step->points[1]) && output.at.kind != RIO_PWM_DUTY) return;
  settle_until(it, output.time);
  it->goal = plant_goal(self, it->step);
  it->due = earlier(it->due, next_sample(it, output.time));
}

bool play_plant(scenario_player *self, const scenario_step *step) {
  if (!player_has_point(self, step, step->points[1])) return true;
  stimulus *added = add(self, step, step->points[0], advance_plant);
  if (!added) return true;
  added->follow = plant_follows;
  added->level = rio_num_to_double(point_read(self->vm, added->input));
  added->goal = plant_goal(self, step);
  return true;
}

bool play_set(scenario_player *self, const scenario_step *step) {
  point input = step->points[0];
  if (!player_has_point(self, step, input)) return true;
  stimulus *driver = find_driver(self, input);
  if (driver && driver->advance == advance_plant) { /* a disturbance, from which it recovers */
    driver->level = step->numbers[0];
    driver->began = driver->due = self->clock;
  } else {
    remove_driver(self, input);
  }
  drive(self, input, level_for(input, step->numbers[0]));
  return true;
}

bool play_fault(scenario_player *self, const scenario_step *step) {
  rio_num bits = rio_num_from_double(step->numbers[0]);
  return rio_set_io(self->vm, RIO_ENCODER_FAULT, step->points[0].index, bits) == RIO_OK ||
         player_fail(self, step, "the %s has no such serial encoder",
                     rio_inspect(self->vm)->model->name);
}

static void advance_wire(scenario_player *self, stimulus *it) {
  drive(self, it->input, it->queue.items[it->done++].value);
  if (it->done * 2 >= it->queue.count) {
    it->queue.count -= it->done;
    memmove(it->queue.items, it->queue.items + it->done, it->queue.count * sizeof(change));
    it->done = 0;
  }
  it->due = it->queue.count > 0 ? it->queue.items[it->done].time : RIO_FOREVER;
}

static void send_down_wire(stimulus *it, rio_time arrival, rio_num value) {
  *LIST_ADD(&it->queue) = (change){arrival, it->input, it->inverted ? RIO_NUM(!value) : value};
  it->due = earlier(it->due, arrival);
}

static void wire_follows(scenario_player *self, stimulus *it, change output) {
  if (!point_equals(output.at, it->step->points[0])) return;
  if (it->queue.count - it->done < WIRE_MOST_CHANGES)
    send_down_wire(it, output.time + it->step->time, output.value);
  else
    player_fail(self, it->step, "a wire holds at most %d changes on their way", WIRE_MOST_CHANGES);
}

/* The input takes the output's present level at once, as if they had always been joined. */
static bool add_wire(scenario_player *self, const scenario_step *step, bool inverted) {
  if (!player_has_point(self, step, step->points[0])) return true;
  stimulus *added = add(self, step, step->points[1], advance_wire);
  if (!added) return true;
  added->follow = wire_follows;
  added->inverted = inverted;
  send_down_wire(added, self->clock, point_read(self->vm, step->points[0]));
  return true;
}

bool play_wire(scenario_player *self, const scenario_step *step) {
  return add_wire(self, step, false);
}
bool play_inverted_wire(scenario_player *self, const scenario_step *step) {
  return add_wire(self, step, true);
}

/* A log has a driver for each of its inputs, which skips the changes of the others. */
static void seek_log(stimulus *it) {
  const csv_log *log = &it->step->log;
  while (it->done < log->count && !point_equals(log->items[it->done].at, it->input)) it->done++;
  it->due = it->done < log->count ? it->began + log->items[it->done].time : RIO_FOREVER;
}

static void advance_replay(scenario_player *self, stimulus *it) {
  drive(self, it->input, it->step->log.items[it->done++].value);
  seek_log(it);
}

bool play_replay(scenario_player *self, const scenario_step *step) {
  for (size_t i = 0; i < step->log.count; i++) {
    const stimulus *driver = find_driver(self, step->log.items[i].at);
    if (driver && driver->step == step) continue;
    stimulus *added = add(self, step, step->log.items[i].at, advance_replay);
    if (!added) break;
    seek_log(added);
  }
  return true;
}

rio_time stimuli_next(const stimuli *all) {
  rio_time next = RIO_FOREVER;
  for (size_t i = 0; i < all->count; i++) next = earlier(next, all->items[i].due);
  return next;
}

/* Changes that fall at one instant are made together, before any condition sees them. */
void stimuli_serve(scenario_player *self) {
  rio_time due;
  while ((due = stimuli_next(&self->stimuli)) <= rio_now(self->vm) && !player_failure(self)) {
    for (size_t i = 0; i < self->stimuli.count; i++) {
      stimulus *each = &self->stimuli.items[i];
      if (each->due == due) each->advance(self, each);
    }
    check_conditions(self);
  }
}

bool stimuli_notice(scenario_player *self, change output) {
  bool is_sooner = false;
  for (size_t i = 0; i < self->stimuli.count; i++) {
    stimulus *each = &self->stimuli.items[i];
    rio_time was_due = each->due;
    if (each->follow) each->follow(self, each, output);
    is_sooner |= each->due < was_due;
  }
  return is_sooner;
}

void stimuli_free(stimuli *all) {
  for (size_t i = 0; i < all->count; i++) free(all->items[i].queue.items);
  free(all->items);
}
