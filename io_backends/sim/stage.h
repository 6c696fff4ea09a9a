/* The mechanism of a simulated axis. The controller keeps this state, and copies it as bytes. */
#ifndef RIO_SIM_STAGE_H
#define RIO_SIM_STAGE_H

#include <riovm_sim.h>

/* Positions are true ones: a servo's counts or a stepper's steps, from where the axis began. */
typedef struct sim_stage {
  double position, speed; /* the speed is a motor's, in counts a second */
  double pushed;          /* by hand, and so far not seen by the encoder */
  double reverse_limit, forward_limit, home;
  double index_spacing, index_origin;
  double index_behind, index_ahead; /* the nearest pulses, when they were last looked for */
  double counts_per_step;           /* or 0 for what YA, YB and YC say */
  double auxiliary_ratio;           /* its counts for each of the main encoder's */
  double inertia;                   /* kg m^2, or 0 for a servo that is perfect */
  double friction, load;            /* N m */
  double torque_per_volt, counts_per_turn;
  uint16_t faults;  /* rio_amplifier_fault bits */
  uint8_t wired;    /* RIO_WIRED_ bits */
  bool has_encoder; /* as a stepper */
  bool is_normally_closed;
  bool limits_suit, home_suits; /* they are wired as CN expects */
  bool is_jammed;
} sim_stage;

_Static_assert(sizeof(sim_stage) == 18 * sizeof(double),
               "padding would upset the comparing of states");
_Static_assert(sizeof(sim_stage) <= RIO_MECHANISM_SIZE, "the controller can keep a stage");

/* mechanics.c */
rio_mechanism_fn rio_sim_run_stage;

#endif
