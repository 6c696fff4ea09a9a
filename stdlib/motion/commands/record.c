/* A motion controller's binary data record. docs/motion.md gives its layouts. */
#include "stdlib/motion/engine.h"

enum { HEADER_SIZE = 4, POINT_BANKS = 10, RESERVED_BYTES = 16 };

/* The header's first byte. */
enum { HAS_HEADER = 0x80, HAS_GENERAL = 4, HAS_T = 2, HAS_S = 1 };

/* The bits of an axis's or a plane's status word. */
enum {
  MOTOR_OFF = 1 << 0,
  HOMING_THIRD = 1 << 1, /* on a 21x3, OE is set */
  LATCH_ARMED = 1 << 2,
  FINAL_RAMP = 1 << 3,
  STOPPING = 1 << 4,
  SLEWING = 1 << 5,
  CONTOURING = 1 << 6,
  NEGATIVE = 1 << 7,
  IN_PATH = 1 << 8,
  HOMED_SECOND = 1 << 9,
  HOMED_FIRST = 1 << 10,
  HOMING = 1 << 11,
  FINDING_EDGE = 1 << 12,
  ABSOLUTE = 1 << 13,
  POSITIONING = 1 << 14,
  MOVING = 1 << 15
};

/* The bits of its switch byte, besides those that are as in TS. */
enum { IS_STEPPER = 1, LATCH_INPUT = 64, LATCH_FIRED = 128 };

/* What QZ tells, by rio_record_layout: the sizes of the general, plane and axis blocks. */
static const int SIZES[][3] = {[RIO_LAYOUT_40X0] = {52, 26, 36},
                               [RIO_LAYOUT_30010] = {18, 16, 36},
                               [RIO_LAYOUT_21X3] = {24, 16, 28}};

typedef struct writer {
  rio_vm *vm;
  const rio_motion *motion;
  const rio_motion_state *state;
  rio_record_layout layout;
  rio_record record;
} writer;

static void put(writer *w, int64_t value, int size) {
  rioS_put_field(&w->record, (uint64_t)value, size);
}

/* ---- The general block ----------------------------------------------------------------------- */

static void put_points(writer *w, int banks) {
  const rio_model *model = w->motion->model;
  uint64_t inputs = rioS_input_bits(w->vm) & ((UINT64_C(1) << model->digital_inputs) - 1);
  uint64_t outputs = rioS_output_bits(w->vm, 0, model->digital_outputs);
  for (int i = 0; i < banks; i++) put(w, i < RIO_BANK ? (uint8_t)(inputs >> i * RIO_BANK) : 0, 1);
  for (int i = 0; i < banks; i++) put(w, i < RIO_BANK ? (uint8_t)(outputs >> i * RIO_BANK) : 0, 1);
}

static void put_handles(writer *w) {
  for (int i = 0; i < RESERVED_BYTES; i++) put(w, 0, 1);
  for (int i = 0; i < RIO_MAX_HANDLES; i++)
    put(w, rioC_whole(rioS_read_handle(w->vm, (rio_operand){RIO_OP_IH, (int8_t)i, 2})), 1);
}

static int32_t analog_input(const writer *w, int index) {
  return index < w->motion->model->analog_inputs ? rioS_input_counts(w->vm, index) : 0;
}

/* Its outputs are signed, with 10 V as 32768. */
static void put_analog_points(writer *w) {
  put(w, analog_input(w, 1), 2);
  for (int i = 0; i < 2; i++) {
    int64_t counts =
        rioC_divide_nearest(rioS_get_output(w->vm, RIO_AO, i), RIO_NUM(10) / (INT16_MAX + 1));
    put(w, rioC_clamp(counts, INT16_MIN, INT16_MAX), 2);
  }
}

static void put_general(writer *w, rio_time at) {
  put(w, rioS_ticks(w->vm, at), 2);
  put_points(w, w->layout == RIO_LAYOUT_30010 ? 2 : POINT_BANKS);
  if (w->layout == RIO_LAYOUT_40X0) put_handles(w);
  put(w, rioV_errors(w->vm)->code, 1);
  put(w, w->layout == RIO_LAYOUT_21X3 ? rioS_general_status(w->vm) : rioV_live_threads(w->vm), 1);
  if (w->layout == RIO_LAYOUT_21X3) return;
  if (w->layout == RIO_LAYOUT_30010) put_analog_points(w);
  for (int byte = 0; byte < 4; byte++) put(w, rioM_amplifier_byte(w->motion, w->state, byte), 1);
  put(w, w->state->contour.done, 4);
  put(w, rioC_whole(rioM_read_contour(w->motion, w->state, (rio_operand){RIO_OP_CM, -1, -1})), 2);
}

/* ---- Planes and axes ------------------------------------------------------------------------- */

static unsigned phase_bits(const writer *w, int index) {
  const rio_axis *axis = &w->state->axes[index];
  unsigned bits = axis->status.is_moving ? MOVING : 0;
  if (rioM_is_slewing(w->motion, w->state, index)) bits |= SLEWING;
  if (axis->profile.braking) bits |= STOPPING;
  if (axis->profile.is_in_final_ramp) bits |= FINAL_RAMP;
  return bits;
}

static void put_plane(writer *w, int8_t index) {
  put(w, w->state->planes[index - RIO_AXIS_S].done, 2);
  put(w, phase_bits(w, index), 2);
  put(w, rioM_counts(w->state->axes[index].profile.position), 4);
  if (w->layout != RIO_LAYOUT_21X3)
    put(w, rioC_whole(rioM_read_plane(w->motion, w->state, (rio_operand){RIO_OP_LM, index, -1})),
        2);
}

static unsigned mode_bits(const rio_axis *axis) {
  const rio_profile *profile = &axis->profile;
  switch (profile->mode) {
  case RIO_MODE_FE: return FINDING_EDGE;
  case RIO_MODE_FI: return HOMED_SECOND;
  case RIO_MODE_MEMBER: return IN_PATH;
  case RIO_MODE_CONTOUR: return CONTOURING;
  case RIO_MODE_PVT: return 0;
  case RIO_MODE_HM:
    if (profile->stage >= RIO_SEEK_INDEX) return HOMING | HOMED_FIRST | HOMED_SECOND | HOMING_THIRD;
    return profile->stage >= RIO_RETURN_TO_EDGE ? HOMING | HOMED_FIRST : HOMING;
  default:
    if (axis->chosen == RIO_MODE_PA) return POSITIONING | ABSOLUTE;
    return axis->chosen == RIO_MODE_PR ? POSITIONING : 0;
  }
}

static unsigned status_word(const writer *w, int index) {
  const rio_axis *axis = &w->state->axes[index];
  unsigned bits = phase_bits(w, index) | mode_bits(axis);
  if (w->layout == RIO_LAYOUT_21X3)
    bits = (bits & ~(unsigned)HOMING_THIRD) |
           (w->motion->tunings[index].off_causes ? HOMING_THIRD : 0);
  if (axis->profile.direction < 0) bits |= NEGATIVE;
  if (axis->status.latch != RIO_LATCH_IDLE) bits |= LATCH_ARMED;
  return axis->status.is_off ? bits | MOTOR_OFF : bits;
}

static unsigned switch_byte(const writer *w, int index) {
  const rio_axis *axis = &w->state->axes[index];
  unsigned bits = axis->status.switches;
  if (rioM_is_stepper(&w->motion->tunings[index])) bits |= IS_STEPPER;
  if (rioS_has_bit(rioS_input_bits(w->vm), rioM_latch_input(index))) bits |= LATCH_INPUT;
  return axis->status.latch == RIO_LATCH_IDLE ? bits | LATCH_FIRED : bits;
}

static void put_axis(writer *w, int index) {
  const rio_axis *axis = &w->state->axes[index];
  put(w, status_word(w, index), 2);
  put(w, switch_byte(w, index), 1);
  put(w, axis->status.stop_code, 1);
  put(w, axis->positions[RIO_RP], 4);
  put(w, axis->positions[RIO_TP], 4);
  put(w, rioM_error_of(axis, &w->motion->tunings[index]), 4);
  put(w, axis->positions[RIO_TD], 4);
  put(w, rioM_encoder_speed(axis, RIO_RECORDED_SPEED), 4);
  put(w, rioM_torque(w->motion, axis, index), w->layout == RIO_LAYOUT_21X3 ? 2 : 4);
  put(w, analog_input(w, index), 2);
  if (w->layout == RIO_LAYOUT_21X3) return;
  put(w, rioM_hall_state(w->motion, axis, index), 2);
  put(w, rioM_setting(w->motion, RIO_CMD_ZA, index), 4);
}

/* ---- The whole ------------------------------------------------------------------------------- */

static rio_record make_record(rio_vm *vm, rio_time at, rio_axis_set axes, bool has_general) {
  const rio_motion *motion = rioM_motion_of(vm);
  writer w = {vm, motion, rioM_state_at(vm, at), rioC_family_of(motion->model)->layout, {{0}, 0}};
  put(&w, HAS_HEADER | (has_general ? HAS_GENERAL : 0) | (axes >> RIO_AXIS_S & (HAS_S | HAS_T)), 1);
  put(&w, axes, 1);
  put(&w, 0, 2);
  RIO_ASSERT(w.record.length == HEADER_SIZE);
  if (has_general) put_general(&w, at);
  RIO_EACH_AXIS(plane, axes & RIO_PLANE_AXES) put_plane(&w, (int8_t)plane);
  RIO_EACH_AXIS(axis, axes & rioC_real_axes(motion->model)) put_axis(&w, axis);
  w.record.bytes[2] = (uint8_t)w.record.length;
  w.record.bytes[3] = (uint8_t)(w.record.length >> 8);
  return w.record;
}

rio_record rioM_make_record(rio_vm *vm, rio_time at) {
  return make_record(vm, at, rioC_model_axes(rioV_model_of(vm)), true);
}

rio_error rioM_do_data_record(rio_call *call) {
  rio_vm *vm = call->vm;
  if (rioS_has_stale_input(vm)) return rioV_block(vm, RIO_FOREVER);
  rio_time now = rioV_clock_now(vm);
  rio_record record = call->letters
                          ? make_record(vm, now, call->given, call->letters & RIO_LETTER('I'))
                          : rioM_make_record(vm, now);
  rioS_say_text(vm, (const char *)record.bytes, record.length);
  return RIO_E_NONE;
}

static rio_num record_size(const rio_model *model, int index) {
  return RIO_NUM(index == 0 ? model->axes : SIZES[rioC_family_of(model)->layout][index - 1]);
}

rio_num rioM_read_record_size(const rio_motion *motion, const rio_motion_state *state,
                              rio_operand operand) {
  (void)state;
  return record_size(motion->model, rioS_digit(operand));
}

rio_error rioM_do_record_sizes(rio_call *call) {
  for (int i = 0; i < 4; i++) rioS_answer(call->vm, record_size(rioV_model_of(call->vm), i), 0);
  return RIO_E_NONE;
}
