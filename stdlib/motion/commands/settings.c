/* Settings: how they are rounded and kept, what they start as, and what BN burns of them. */
#include "stdlib/motion/engine.h"

#define TICK_TIME (RIO_NUM(1000) / RIO_USUAL_TICKS) /* as TM counts */

static bool is_by_axis(const rio_command_row *row) { return row->shape == RIO_SHAPE_AXES; }

static rio_field field_of(const rio_motion *motion, const rio_command_row *row, int index) {
  return rioC_field_on(motion->model, rioC_command_field(row, index));
}

static rio_num to_step(rio_num value, rio_num step) {
  return rioC_divide_nearest(value, step) * step;
}

static rio_num rounded(const rio_motion *motion, const rio_field *field, rio_num value) {
  if (field->kind == RIO_FIELD_SAMPLE_TIME)
    return to_step(value, rioC_family_of(motion->model)->sample_time_step);
  switch (field->rounding) {
  case RIO_TO_STEP: return to_step(value, field->step);
  case RIO_TO_DAC: return rioM_volts(rioM_dac_counts(value));
  case RIO_TO_SPEED: return rioM_speed_setting(motion, rioM_speed_from(motion, value));
  case RIO_TO_RAMP: return rioM_ramp_setting(motion, rioM_ramp_from(motion, value));
  default: return value;
  }
}

/* Speeds and ramps are whole at the factory's TM, and must not be rounded at any other. */
static rio_num rounded_at_any_tm(const rio_motion *motion, const rio_field *field, rio_num value) {
  return field->rounding == RIO_TO_SPEED || field->rounding == RIO_TO_RAMP
             ? value
             : rounded(motion, field, value);
}

static rio_num factory_value(const rio_motion *motion, const rio_command_row *row, int index) {
  if (!(row->flags & RIO_SETTING) || (!is_by_axis(row) && index >= row->field_count)) return 0;
  rio_field field = field_of(motion, row, index);
  return rounded_at_any_tm(motion, &field, field.initial);
}

void rioM_set_factory_settings(rio_motion *motion) {
  for (unsigned id = RIO_BOARD_COMMANDS; id < RIO_BOARD_COMMANDS + RIO_MOTION_SETTINGS; id++)
    for (int i = 0; i < RIO_ALL_AXES; i++)
      rioM_keep(motion, id, i, factory_value(motion, rioC_command_row_of(id), i));
}

int64_t rioM_ticks_of_setting(const rio_motion *motion) {
  return rioC_abs(rioM_settings(motion, RIO_CMD_TM)[0]) / TICK_TIME;
}

/* ---- Commands -------------------------------------------------------------------------------- */

void rioM_retune(rio_motion *motion, rio_axis_set axes) {
  rioM_tune(motion, axes);
  RIO_EACH_AXIS(axis, axes & rioC_real_axes(motion->model)) {
    rio_mover m = rioM_mover(motion, &motion->state, axis);
    rioM_review(&m);
  }
}

static void keep_given(const rio_call *call) {
  rio_motion *motion = rioM_motion_of(call->vm);
  RIO_EACH_GIVEN(index, call) {
    rio_field field = field_of(motion, call->row, index);
    rioM_keep(motion, call->id, index, rounded(motion, &field, call->values[index]));
  }
}

rio_error rioM_do_setting(rio_call *call) {
  rio_motion *motion = rioM_motion_of(call->vm);
  keep_given(call);
  rioM_retune(motion, is_by_axis(call->row) ? call->given & RIO_EVERY_AXIS
                                            : rioC_model_axes(motion->model));
  return RIO_E_NONE;
}

/* A move to a position has planned its stop by DC, and could not be exact with another. */
static rio_error check_deceleration(const rio_call *call, const rio_mover *m) {
  const rio_profile *profile = &m->axis->profile;
  bool is_positioning =
      (profile->mode == RIO_MODE_PR || profile->mode == RIO_MODE_PA) && !m->axis->tracks;
  bool is_fixed = call->id == RIO_CMD_DC
                      ? is_positioning
                      : profile->mode != RIO_MODE_JG && profile->mode != RIO_MODE_NONE;
  return is_fixed && !profile->braking ? rioM_require_rest(call, m) : RIO_E_NONE;
}

/* A stop at a limit begins at SD, and goes on at whichever of DC and SD is given during it. */
static void choose_limit_ramp(const rio_call *call, const rio_mover *m) {
  rio_profile *profile = &m->axis->profile;
  if (profile->braking < RIO_BRAKING_FOR_LIMIT) return;
  profile->braking = call->id == RIO_CMD_DC ? RIO_BRAKING_AT_NEW_DC : RIO_BRAKING_FOR_LIMIT;
}

rio_error rioM_do_deceleration(rio_call *call) {
  rio_error error = rioM_apply(call, check_deceleration, choose_limit_ramp);
  return error ? error : rioM_do_setting(call);
}

static void take_pace(const rio_call *call, const rio_mover *m) {
  (void)call;
  rioM_plane_of(m)->pace = m->tuning->speed;
}

rio_error rioM_do_path_speed(rio_call *call) {
  rioM_do_setting(call);
  return rioM_apply(call, NULL, take_pace);
}

/* Whatever is moving keeps its speed in counts a second, except on a 21x3. */
static void change_ticks(rio_vm *vm, int64_t ticks) {
  rio_motion *motion = rioM_motion_of(vm);
  for (int i = 0; i < RIO_ALL_AXES && !rioC_is_21x3(motion->model); i++) {
    rio_profile *profile = &motion->state.axes[i].profile;
    profile->speed = profile->speed * ticks / motion->clock.ticks;
  }
  motion->clock = (rio_sample_clock){rioV_clock_now(vm), motion->sample, ticks};
}

rio_error rioM_do_sample_time(rio_call *call) {
  rio_motion *motion = rioM_motion_of(call->vm);
  keep_given(call);
  if (rioM_ticks_of_setting(motion) != motion->clock.ticks)
    change_ticks(call->vm, rioM_ticks_of_setting(motion));
  rioM_retune(motion, rioC_model_axes(motion->model));
  for (int i = 0; i < RIO_PLANE_COUNT; i++)
    motion->state.planes[i].pace = motion->tunings[RIO_AXIS_S + i].speed;
  return RIO_E_NONE;
}

rio_error rioM_do_position_format(rio_call *call) {
  rio_error error = rioS_join_format_fields(call);
  if (!error) keep_given(call);
  return error;
}

/* ---- Flash ----------------------------------------------------------------------------------- */

static bool is_as_from_factory(const rio_motion *motion, unsigned id) {
  for (int i = 0; i < RIO_ALL_AXES; i++)
    if (rioM_settings(motion, id)[i] != factory_value(motion, rioC_command_row_of(id), i))
      return false;
  return true;
}

void rioM_write_settings(rio_vm *vm, rio_bytes *section) {
  rio_motion *motion = rioM_motion_of(vm);
  if (!motion) return;
  for (int i = 0; i < motion->model->axes; i++)
    rioM_keep(motion, RIO_CMD_MO, i, RIO_NUM(motion->state.axes[i].status.is_off));
  for (unsigned id = RIO_BOARD_COMMANDS; id < RIO_BOARD_COMMANDS + RIO_MOTION_SETTINGS; id++) {
    const rio_command_row *row = rioC_command_row_of(id);
    if (!(row->flags & RIO_BURNED) || is_as_from_factory(motion, id)) continue;
    rioS_append_record(rioV_heap_of(vm), section, RIO_RECORD_MOTION, rioC_name_of(row->help.name),
                       RIO_ALL_AXES);
    for (int i = 0; i < RIO_ALL_AXES; i++)
      rioS_append_value(rioV_heap_of(vm), section, rioM_settings(motion, id)[i]);
  }
}

static bool is_master(const rio_model *model, rio_num packed) {
  int32_t whole = rioC_whole(packed);
  return whole >= 0 && whole < RIO_MASTER_KINDS * RIO_ALL_AXES &&
         (rioC_model_axes(model) & RIO_AXIS_BIT(whole % RIO_ALL_AXES));
}

/* A value that this model cannot take is passed over. */
static void load_value(rio_motion *motion, unsigned id, int index, rio_num value) {
  const rio_command_row *row = rioC_command_row_of(id);
  if (id == RIO_CMD_GA && !is_master(motion->model, value)) return;
  if (row->flags & RIO_SETTING) {
    rio_field field = field_of(motion, row, index);
    rio_num judged = value;
    if ((!is_by_axis(row) && index >= row->field_count) ||
        !rioC_field_accepts(motion->model, &field, &judged))
      return;
    value =
        rounded_at_any_tm(motion, &field, field.rounding == RIO_TO_RAMP ? rioC_abs(value) : value);
  }
  rioM_keep(motion, id, index, value);
}

bool rioM_load_setting(rio_vm *vm, const rio_flash_record *record) {
  rio_motion *motion = rioM_motion_of(vm);
  if (!motion || record->count != RIO_ALL_AXES) return false;
  for (unsigned id = RIO_BOARD_COMMANDS; id < RIO_BOARD_COMMANDS + RIO_MOTION_SETTINGS; id++) {
    const rio_command_row *row = rioC_command_row_of(id);
    if (!(row->flags & RIO_BURNED) || rioC_name_of(row->help.name) != record->name) continue;
    for (int i = 0; i < RIO_ALL_AXES && rioC_is_offered(motion->model, row->flags, row->needs); i++)
      load_value(motion, id, i, rioS_record_value(record, (uint32_t)i));
    return true;
  }
  return false;
}
