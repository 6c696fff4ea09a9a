/* Amplifiers, commutation and serial encoders. Little of this is simulated beyond what a program
 * can ask about it. */
#include "stdlib/motion/engine.h"

#include <math.h>

/* An amplifier serves four axes. */
enum {
  BANK_AXES = 4,
  BANK_FAULTS = RIO_OVER_CURRENT | RIO_OVER_VOLTAGE | RIO_OVER_TEMPERATURE | RIO_UNDER_VOLTAGE
};

/* The bytes of TA, and the first bit in the last for latched faults. */
enum { BANK_BYTE, HALL_BYTE, PEAK_BYTE, LOCK_BYTE, LATCHED_SHIFT = 6 };

enum { CUTTING_GAIN = 2, COMMUTATED = 100, HALL_STATES = 6, SERIAL_FIELD_BITS = 8 };

/* ---- Amplifiers ------------------------------------------------------------------------------ */

rio_error rioM_do_amplifier_gain(rio_call *call) {
  rio_motion *motion = rioM_motion_of(call->vm);
  const rio_amplifier *amplifier = rioC_amplifier_of(motion->model);
  RIO_EACH_AXIS(axis, amplifier && amplifier->cut_volts ? call->given : 0) {
    rio_num limit =
        rioM_least(rioM_settings(motion, RIO_CMD_TL)[axis], RIO_NUM(amplifier->cut_volts));
    if (call->values[axis] >= RIO_NUM(CUTTING_GAIN)) rioM_keep(motion, RIO_CMD_TL, axis, limit);
  }
  return rioM_do_setting(call);
}

/* A sine amplifier finds no Hall sensors on a stepper, and says so without raising a fault. */
static bool lacks_halls(const rio_motion *motion, const rio_axis *axis, int index) {
  const rio_amplifier *amplifier = rioC_amplifier_of(motion->model);
  bool is_bare = amplifier && amplifier->is_sinusoidal && rioM_is_stepper(&motion->tunings[index]);
  return is_bare || (axis->status.faults & RIO_HALL_ERROR);
}

static unsigned amplifier_bits(const rio_motion *motion, const rio_axis *axis, int index,
                               int byte) {
  int bank = index / BANK_AXES;
  bool is_locked_out = axis->status.faults & RIO_LOCK_OUT;
  switch (byte) {
  case BANK_BYTE: return (unsigned)(axis->status.faults & BANK_FAULTS) << bank * BANK_AXES;
  case HALL_BYTE: return (unsigned)lacks_halls(motion, axis, index) << index;
  case PEAK_BYTE: return 0;
  default:
    return ((unsigned)is_locked_out | (unsigned)axis->status.has_latched_fault << LATCHED_SHIFT)
           << bank;
  }
}

unsigned rioM_amplifier_byte(const rio_motion *motion, const rio_motion_state *state, int byte) {
  unsigned bits = 0;
  for (int i = 0; i < motion->model->axes; i++)
    bits |= amplifier_bits(motion, &state->axes[i], i, byte);
  return bits;
}

rio_error rioM_do_tell_amplifiers(rio_call *call) {
  const rio_motion *motion = rioM_motion_of(call->vm);
  rioS_answer_byte(call->vm, rioM_amplifier_byte(motion, &motion->state, rioV_integer(call, 0)));
  return RIO_E_NONE;
}

rio_error rioM_do_clear_faults(rio_call *call) {
  rio_motion *motion = rioM_motion_of(call->vm);
  if (call->values[0] != RIO_NUM(1)) return RIO_E_NONE;
  for (int i = 0; i < motion->model->axes; i++)
    if (!motion->state.axes[i].status.is_off)
      return rioV_fail(call->vm, RIO_E_MOTORS_ON, "the motor of axis %c is on",
                       rioC_axis_letter(i));
  for (int i = 0; i < motion->model->axes; i++)
    motion->state.axes[i].status.has_latched_fault = motion->state.axes[i].status.faults != 0;
  return RIO_E_NONE;
}

/* The sensors step through six states in each magnetic cycle. */
unsigned rioM_hall_state(const rio_motion *motion, const rio_axis *axis, int index) {
  static const uint8_t STATES[HALL_STATES] = {1, 3, 2, 6, 4, 5};
  if (lacks_halls(motion, axis, index)) return 7;
  double cycles =
      axis->positions[RIO_TP] / rio_num_to_double(rioM_settings(motion, RIO_CMD_BM)[index]);
  return STATES[(int)((cycles - floor(cycles)) * HALL_STATES) % HALL_STATES];
}

rio_num rioM_read_amplifier(const rio_motion *motion, const rio_motion_state *state,
                            rio_operand operand) {
  if (operand.id == RIO_OP_DMC_AZ) return 0;
  if (operand.id == RIO_OP_TA)
    return RIO_NUM(rioM_amplifier_byte(motion, state, rioS_digit(operand)));
  const rio_axis *axis = &state->axes[operand.letter];
  if (operand.id == RIO_OP_BX)
    return RIO_NUM(axis->is_commutated ? COMMUTATED
                                       : rioM_setting(motion, RIO_CMD_BA, operand.letter));
  return RIO_NUM(rioM_hall_state(motion, axis, operand.letter));
}

/* ---- Commutation ----------------------------------------------------------------------------- */

rio_error rioM_do_brushless(rio_call *call) {
  rio_motion *motion = rioM_motion_of(call->vm);
  bool clears = call->given & RIO_AXIS_BIT(RIO_AXIS_N);
  RIO_EACH_AXIS(axis, clears ? rioC_real_axes(motion->model) : call->given) {
    rioM_keep(motion, RIO_CMD_BA, axis, RIO_NUM(!clears));
  }
  return RIO_E_NONE;
}

static rio_error check_commutation(const rio_call *call, const rio_mover *m) {
  char letter = rioC_axis_letter(m->index);
  if (rioM_is_stepper(m->tuning))
    return rioV_fail(call->vm, RIO_E_STEPPER, "axis %c is a stepper", letter);
  if (!rioM_setting(m->motion, RIO_CMD_BA, m->index))
    return rioV_fail(call->vm, RIO_E_NOT_BRUSHLESS, "axis %c has not been marked by `BA %c`",
                     letter, letter);
  if (call->id == RIO_CMD_BC && lacks_halls(m->motion, m->axis, m->index))
    return rioV_fail(call->vm, RIO_E_NO_HALLS, "axis %c has a Hall error", letter);
  return RIO_E_NONE;
}

static void commutate(const rio_call *call, const rio_mover *m) {
  m->axis->is_commutated = true;
  if (call->id == RIO_CMD_BC) return;
  if (call->values[m->index] < 0)
    rioM_turn_on(m);
  else
    rioM_trip(m, m->axis->status.stop_code);
}

static void exchange_holds(const rio_call *call, int32_t *holds) {
  for (int i = 0; i < call->row->field_count - 1; i++) {
    if (rioV_given(call, RIO_FIRST_TRAILER + i))
      holds[i] = rioV_integer(call, RIO_FIRST_TRAILER + i);
    if (rioV_asked(call, RIO_FIRST_TRAILER + i)) rioS_answer(call->vm, RIO_NUM(holds[i]), 0);
  }
}

/* The holds take their time in the thread that asked. */
rio_error rioM_do_commutate(rio_call *call) {
  int32_t *holds = rioM_motion_of(call->vm)->control.holds;
  if (call->asked & RIO_EVERY_AXIS)
    return rioV_fail(call->vm, RIO_E_QUERY, "only the times of BZ can be asked for");
  rio_error error = rioM_apply(call, check_commutation, commutate);
  if (error || call->id == RIO_CMD_BC) return error;
  exchange_holds(call, call->id == RIO_CMD_BZ ? holds : holds + RIO_BX_HOLD);
  if (!call->thread || !(call->given & RIO_EVERY_AXIS)) return RIO_E_NONE;
  rio_time span = call->id == RIO_CMD_BZ
                      ? (holds[RIO_BZ_FIRST] + holds[RIO_BZ_SECOND]) * RIO_MILLISECOND
                      : rioM_span_of(call->vm, holds[RIO_BX_HOLD]);
  rioV_wait_until(call->vm, rioV_clock_now(call->vm) + span);
  return RIO_E_NONE;
}

/* ---- Serial encoders ------------------------------------------------------------------------- */

/* Its fields are a signed byte each, within the axis's one number. */
static void exchange_serial_fields(const rio_call *call, const rio_mover *m) {
  uint64_t packed = (uint64_t)rioM_settings(m->motion, call->id)[m->index];
  for (int i = 0; i < call->row->field_count; i++) {
    int shift = i * SERIAL_FIELD_BITS;
    if (rioV_given(call, i))
      packed = (packed & ~((uint64_t)UINT8_MAX << shift)) | (uint64_t)(uint8_t)rioV_integer(call, i)
                                                                << shift;
    if (call->asked) rioM_answer(call, RIO_NUM((int8_t)(packed >> shift)), i);
  }
  rioM_keep(rioM_motion_of(call->vm), call->id, m->index, rioC_wrap(packed));
}

rio_error rioM_do_serial_encoder(rio_call *call) {
  return rioM_apply(call, NULL, exchange_serial_fields);
}
