/* What the controller tells of its axes. */
#include "stdlib/motion/engine.h"

enum { CONTOURING = 32, IN_FAULT_ROUTINE = 16, STEPS_LOST = 2, ADDRESS_BYTES = 4 };

unsigned rioM_switch_byte(const rio_axis *axis) {
  const rio_axis_status *status = &axis->status;
  unsigned byte = status->switches;
  if (status->latch == RIO_LATCH_IDLE) byte |= RIO_TS_LATCHED;
  if (status->is_off) byte |= RIO_TS_OFF;
  if (status->troubles & RIO_OVER_ERROR) byte |= RIO_TS_ERROR;
  if (status->is_moving) byte |= RIO_TS_MOVING;
  return byte;
}

/* It is in counts for each 1024 samples, whatever TM is. */
int32_t rioM_encoder_speed(const rio_axis *axis, int factor) {
  return rioM_wrap(rioC_divide_nearest(axis->average, (INT64_C(1) << RIO_AVERAGE_BITS) /
                                                          RIO_COUNT_A_SAMPLE / factor));
}

rio_num rioM_read_status(const rio_motion *motion, const rio_motion_state *state,
                         rio_operand operand) {
  const rio_axis *axis = &state->axes[operand.letter];
  const rio_axis_status *status = &axis->status;
  (void)motion;
  switch (operand.id) {
  case RIO_OP_BG: return RIO_NUM(status->is_moving);
  case RIO_OP_SC: return RIO_NUM(status->stop_code);
  case RIO_OP_MO: return RIO_NUM(status->is_off);
  case RIO_OP_LF: return RIO_NUM((status->switches & RIO_TS_FORWARD_CLEAR) != 0);
  case RIO_OP_LR: return RIO_NUM((status->switches & RIO_TS_REVERSE_CLEAR) != 0);
  case RIO_OP_HM: return RIO_NUM((status->switches & RIO_TS_HOME) != 0);
  case RIO_OP_AL: return RIO_NUM(status->latch != RIO_LATCH_IDLE);
  case RIO_OP_YS:
    return RIO_NUM(status->troubles & RIO_STEPS_LOST ? STEPS_LOST : axis->watches_steps);
  default: return RIO_NUM(rioM_switch_byte(axis));
  }
}

/* The 21x3 tells the target of a move that is under way. */
static int32_t resting_place(const rio_motion *motion, const rio_axis *axis) {
  bool is_bound = rioC_is_21x3(motion->model) && axis->profile.mode == RIO_MODE_PA;
  return is_bound ? axis->argument : axis->rested;
}

rio_num rioM_read_position(const rio_motion *motion, const rio_motion_state *state,
                           rio_operand operand) {
  const rio_axis *axis = &state->axes[operand.letter];
  const rio_tuning *tuning = &motion->tunings[operand.letter];
  switch (operand.id) {
  case RIO_OP_TP:
  case RIO_OP_DP:
    return RIO_NUM(axis->positions[rioC_is_real_axis(operand.letter) ? RIO_TP : RIO_RP]);
  case RIO_OP_TD:
  case RIO_OP_DE: return RIO_NUM(axis->positions[RIO_TD]);
  case RIO_OP_DMC_TE: return RIO_NUM(rioM_error_of(axis, tuning));
  case RIO_OP_TV: return RIO_NUM(rioM_encoder_speed(axis, 1));
  case RIO_OP_TT: return rioM_volts(rioM_torque(motion, axis, operand.letter));
  case RIO_OP_RL: return RIO_NUM(axis->latched);
  case RIO_OP_QS: return RIO_NUM(rioM_lost_steps(axis, tuning));
  case RIO_OP_PA: return RIO_NUM(resting_place(motion, axis));
  case RIO_OP_PR: return RIO_NUM(axis->distance);
  case RIO_OP_PT: return RIO_NUM(axis->tracks);
  default: return RIO_NUM(axis->positions[RIO_RP]);
  }
}

static rio_num multicast_address(const rio_motion *motion) {
  uint32_t address = 0;
  for (int i = 0; i < ADDRESS_BYTES; i++)
    address = address << 8 | (uint32_t)rioM_setting(motion, RIO_CMD_MU, i);
  return rioC_from_bits(address);
}

rio_num rioM_read_control(const rio_motion *motion, const rio_motion_state *state,
                          rio_operand operand) {
  (void)state;
  switch (operand.id) {
  case RIO_OP_JG: return rioM_settings(motion, RIO_CMD_SP)[operand.letter];
  case RIO_OP_CA: return RIO_NUM(motion->control.plane - RIO_AXIS_S);
  case RIO_OP_EI: return RIO_NUM(motion->control.events);
  default: return multicast_address(motion);
  }
}

/* For the faults of hardware that a simulated axis never has. */
rio_num rioM_read_nothing(const rio_motion *motion, const rio_motion_state *state,
                          rio_operand operand) {
  (void)motion;
  (void)state;
  (void)operand;
  return 0;
}

unsigned rioM_status_bits(rio_vm *vm) {
  const uint32_t routines =
      RIO_ROUTINE_BIT(RIO_ROUTINE_POSERR) | RIO_ROUTINE_BIT(RIO_ROUTINE_LIMSWI);
  unsigned bits = rioM_motion_of(vm)->state.contour.axes ? CONTOURING : 0;
  return rioV_is_in_routine(rioV_thread_of(vm, 0), routines) ? bits | IN_FAULT_ROUTINE : bits;
}

/* Hosts look for the line of an amplifier, which each four axes have. */
void rioM_identify(rio_vm *vm) {
  const rio_model *model = rioV_model_of(vm);
  rioS_say_line(vm, "FW, %s", model->firmware);
  if (rioC_has(model, RIO_HAS_MOTION_30010))
    rioS_say_line(vm, "HW, %.8s", model->firmware);
  else
    rioS_say_line(vm, "DMC, %.2s0%c, Rev 0", model->firmware + 3, model->firmware[6]);
  for (int bank = 0; model->amplifier && bank * 4 < model->axes; bank++)
    rioS_say_line(vm, "AMP%d, %d, Rev 0", bank + 1, model->amplifier);
}
