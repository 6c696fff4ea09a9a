#include "scenario/report/timeline.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>

#include "host/duration.h"
#include "scenario/report/track.h"
#include "scenario/report/waveform.h"

/* A motor may ring or creep after its move, so axes are sampled until still for this long. */
#define SETTLING_TIME (250 * RIO_MILLISECOND)

/* A plot alone needs no more samples than this in the time that has passed. */
enum { PLOT_SAMPLES = 32 * PLOT_COLUMNS };

/* The waves are in this order: inputs, outputs, threads, axes, expressions. */
struct timeline {
  rio_vm *vm;
  timeline_options options;
  wave_list waves;
  size_t first_thread, first_axis, first_expression;
  LIST_OF(int) monitors; /* the controller's, for each expression */
  int axis_count;
  rio_time settled_at; /* unless an axis moves before then */
  track track;
  vcd vcd;
  plot plot;
};

static rio_num in_own_units(const timeline *self, const wave *of, rio_num value) {
  if (!name_is_scaled(&of->point)) return value;
  const rio_model *model = rio_inspect(self->vm)->model;
  return rio_num_from_double(name_from_volts(&of->point, model, rio_num_to_double(value)));
}

static void add_points(timeline *self, rio_io io, wave_kind kind, const char *group) {
  for (point at = {io, -1}; point_next(self->vm, &at);) {
    const point_name *name = names_of(&self->options.scope->names, at);
    wave added = {name_is_scaled(name) ? WAVE_NUMBER : kind, group,
                  host_format("%s", name ? name->text : point_show(at).text),
                  .point = name ? *name : (point_name){.at = at}};
    added.is_known = rio_get_io(self->vm, io, at.index, &added.value) == RIO_OK;
    added.value = in_own_units(self, &added, added.value);
    *LIST_ADD(&self->waves) = added;
  }
}

static void add_expression(timeline *self, const char *written) {
  condition translated = condition_translate(self->options.scope, span_of(written));
  *LIST_ADD(&self->waves) =
      (wave){WAVE_NUMBER, "variables", host_format("%s", written), .is_expression = true};
  if (rio_monitor_add(self->vm, text_of(&translated.text), LIST_ADD(&self->monitors)) != RIO_OK)
    host_out_of_memory();
  condition_free(&translated);
}

static rio_num axis_value(const rio_axis_info *axis, wave_kind kind) {
  if (kind == WAVE_POSITION) return RIO_NUM(axis_position(axis));
  if (kind == WAVE_SPEED) return rio_num_from_double(round(axis->speed));
  /* The difference wraps as the positions do. */
  return axis->is_stepper ? 0
                          : RIO_NUM((int32_t)((uint32_t)axis->command - (uint32_t)axis->encoder));
}

static void add_axes(timeline *self) {
  static const char *const NAMES[] = {
      [WAVE_POSITION] = "position", [WAVE_SPEED] = "speed", [WAVE_ERROR] = "error"};
  self->axis_count = rio_inspect(self->vm)->model->axes;
  assert(self->axis_count <= MOST_AXES);
  for (int i = 0; i < self->axis_count; i++)
    for (wave_kind kind = WAVE_POSITION; kind <= WAVE_ERROR; kind++)
      *LIST_ADD(&self->waves) = (wave){kind,
                                       "axes",
                                       host_format("%c %s", axis_letter(i), NAMES[kind]),
                                       .is_known = true,
                                       .value = axis_value(rio_axis_at(self->vm, i), kind),
                                       .axis = i};
}

timeline *timeline_new(rio_vm *vm, const timeline_options *options) {
  timeline *self = host_alloc(sizeof *self);
  self->vm = vm;
  self->options = *options;
  add_points(self, RIO_DI, WAVE_DIGITAL, "inputs");
  add_points(self, RIO_AI, WAVE_VOLTS, "inputs");
  add_points(self, RIO_ENCODER, WAVE_NUMBER, "inputs");
  add_points(self, RIO_DO, WAVE_DIGITAL, "outputs");
  add_points(self, RIO_AO, WAVE_VOLTS, "outputs");
  self->first_thread = self->waves.count;
  const rio_thread_info *thread;
  for (int i = 0; (thread = rio_thread_at(vm, i)); i++)
    *LIST_ADD(&self->waves) = (wave){WAVE_THREAD, "threads", host_format("thread%d", i),
                                     .is_known = true, .value = thread->state};
  self->first_axis = self->waves.count;
  add_axes(self);
  self->track.letters = options->xy_axes;
  self->first_expression = self->waves.count;
  for (size_t i = 0; i < options->expression_count; i++)
    add_expression(self, options->expressions[i]);

  self->vcd = (vcd){options->vcd, options->command_time % RIO_MICROSECOND ? 1 : RIO_MICROSECOND, 0};
  if (options->vcd) vcd_begin(&self->vcd, &self->waves);
  plot_begin(&self->plot, &self->waves);
  return self;
}

static void record(timeline *self, rio_time time, size_t index, rio_num value) {
  wave *changed = &self->waves.items[index];
  value = in_own_units(self, changed, value);
  if (changed->is_known && changed->value == value) return;
  changed->is_known = true;
  changed->value = value;
  if (self->options.vcd) vcd_change(&self->vcd, time, index, changed);
  if (self->options.plot) plot_change(&self->plot, time, index, changed);
}

static void sample_expressions(timeline *self, rio_time time) {
  for (size_t i = 0; i < self->monitors.count; i++) {
    const rio_num value = rio_monitor_value(self->vm, self->monitors.items[i]);
    if (value != RIO_STALE) record(self, time, self->first_expression + i, value);
  }
}

void timeline_expect_motion(timeline *self) {
  self->settled_at = rio_now(self->vm) + SETTLING_TIME;
}

static void sample_axes(timeline *self, rio_time now) {
  track_point place = {0};
  size_t index = self->first_axis;
  for (int i = 0; i < self->axis_count; i++) {
    const rio_axis_info *axis = rio_axis_at(self->vm, i);
    place.at[i] = axis_position(axis);
    if (axis->is_active) timeline_expect_motion(self);
    for (wave_kind kind = WAVE_POSITION; kind <= WAVE_ERROR; kind++, index++) {
      const rio_num value = axis_value(axis, kind);
      if (value != self->waves.items[index].value) timeline_expect_motion(self);
      record(self, now, index, value);
    }
  }
  if (self->options.xy) track_add(&self->track, now, place);
}

/* Axes that are still stay so until the controller next has work. */
static rio_time next_sample(const timeline *self, rio_time now) {
  if (self->axis_count == 0) return RIO_FOREVER;
  const bool is_thinned = !self->options.vcd && !self->options.xy;
  const rio_time soon = now + later(RIO_MILLISECOND, is_thinned ? now / PLOT_SAMPLES : 0);
  const rio_time next = soon - soon % RIO_MILLISECOND;
  return now < self->settled_at ? next : later(next, rio_next_event(self->vm));
}

rio_time timeline_sample(timeline *self) {
  rio_time now = rio_now(self->vm);
  for (size_t i = 0; i < self->first_thread; i++) {
    point at = self->waves.items[i].point.at;
    rio_num value;
    if (rio_get_io(self->vm, at.kind, at.index, &value) == RIO_OK) record(self, now, i, value);
  }
  sample_axes(self, now);
  sample_expressions(self, now);
  return next_sample(self, now);
}

void timeline_notice(timeline *self, const rio_event *event) {
  switch (event->kind) {
  case RIO_EVENT_OUTPUT:
    for (size_t i = 0; i < self->first_thread; i++)
      if (point_equals(self->waves.items[i].point.at, (point){event->io, event->index}))
        record(self, event->time, i, event->value);
    break;
  case RIO_EVENT_THREAD:
    record(self, event->time, self->first_thread + (size_t)event->thread, event->index);
    break;
  case RIO_EVENT_MONITOR: sample_expressions(self, event->time); break;
  case RIO_EVENT_MESSAGE: plot_message(&self->plot, event->time, event->text, event->length); break;
  default: break;
  }
}

bool timeline_has_seen(const timeline *self, size_t index) {
  return self->waves.items[self->first_expression + index].is_known;
}

void timeline_finish(timeline *self) {
  rio_time end = rio_now(self->vm);
  if (self->options.vcd) vcd_end(&self->vcd, end);
  if (self->options.plot)
    plot_write_svg(&self->plot, &self->waves, self->options.title, end, self->options.plot);
  if (self->options.xy)
    track_write_svg(&self->track, self->axis_count, self->options.title, self->options.xy);
  track_free(&self->track);
  for (size_t i = 0; i < self->waves.count; i++) free(self->waves.items[i].name);
  free(self->waves.items);
  free(self->monitors.items);
  plot_free(&self->plot);
  free(self);
}
