/* The state of motion. All but the last part is plain data with no padding, so that it can be
 * copied and hashed as bytes.
 *
 * A profile is worked out in integers. With the units below, every speed and ramp that a command
 * can set is a whole number, and a sample moves a profile by the sum of its speeds before and
 * after. */
#ifndef RIO_STDLIB_MOTION_STATE_H
#define RIO_STDLIB_MOTION_STATE_H

#include "core/tables/families.h"
#include "vm/interface.h"

/* A distance in 1/2048 of a count. */
typedef int64_t rio_fine;
enum { RIO_FINE_COUNT = 2048 };

/* A speed in 1/1024 of a count each sample. A ramp is the change of one in each sample. */
typedef int64_t rio_speed;
enum { RIO_COUNT_A_SAMPLE = RIO_FINE_COUNT / 2 };

/* A sample lasts so many ticks of 1/32768 s at TM 1000. */
enum { RIO_USUAL_TICKS = 32 };

/* The counts of the servo's converter in a volt, and the parts of one that the filter works in. */
enum { RIO_DAC_VOLT = 3255, RIO_DAC_PARTS = 1024 };

enum { RIO_CAM_ENTRIES = 257, RIO_FULL_SMOOTHING = 256 };

typedef enum rio_stop_code {
  RIO_SC_MOVING = 0,
  RIO_SC_ON_TARGET = 1,
  RIO_SC_FORWARD_LIMIT = 2,
  RIO_SC_REVERSE_LIMIT = 3,
  RIO_SC_STOPPED = 4,
  RIO_SC_ABORT_INPUT = 6,
  RIO_SC_ABORTED = 7,
  RIO_SC_OFF_ON_ERROR = 8,
  RIO_SC_FOUND_EDGE = 9,
  RIO_SC_HOMED = 10,
  RIO_SC_SELECTIVE_ABORT = 11,
  RIO_SC_ENCODER_FAILED = 12,
  RIO_SC_AMPLIFIER = 15,
  RIO_SC_STEPPER_LOST = 16,
  RIO_SC_PVT = 30,
  RIO_SC_PVT_ENDED = 31,
  RIO_SC_PVT_STARVED = 32,
  RIO_SC_CONTOUR = 50,
  RIO_SC_CONTOUR_ENDED = 51,
  RIO_SC_CAM = 60,
  RIO_SC_CAM_ENDED = 61,
  RIO_SC_TIMED_OUT = 99,
  RIO_SC_PATH = 100,
  RIO_SC_PATH_ENDED = 101
} rio_stop_code;

/* What makes an axis's profile. */
typedef enum rio_move_mode {
  RIO_MODE_NONE,
  /* Those that BG starts. */
  RIO_MODE_PR,
  RIO_MODE_PA,
  RIO_MODE_JG,
  RIO_MODE_HM,
  RIO_MODE_FE,
  RIO_MODE_FI,
  RIO_MODE_PLANE,  /* of a plane, whose position is the distance along its path */
  RIO_MODE_MEMBER, /* of an axis that a plane drives */
  RIO_MODE_CONTOUR,
  RIO_MODE_PVT
} rio_move_mode;

/* Why a profile is slowing to a stop before its end. */
typedef enum rio_braking {
  RIO_NOT_BRAKING,
  RIO_BRAKING_FOR_STOP,
  RIO_BRAKING_FOR_LIMIT,
  RIO_BRAKING_AT_NEW_DC /* for a limit, but DC has been given since */
} rio_braking;

/* HM goes through all of these, FE the first three, and FI the last three. */
typedef enum rio_homing_stage {
  RIO_SEEK_EDGE,
  RIO_CONFIRM_EDGE,
  RIO_PASS_EDGE,
  RIO_RETURN_TO_EDGE,
  RIO_CONFIRM_RETURN,
  RIO_SEEK_INDEX,
  RIO_PASS_INDEX,
  RIO_RETURN_TO_INDEX
} rio_homing_stage;

/* The bits of TS. */
enum {
  RIO_TS_LATCHED = 1,
  RIO_TS_HOME = 2,
  RIO_TS_REVERSE_CLEAR = 4,
  RIO_TS_FORWARD_CLEAR = 8,
  RIO_TS_OFF = 32,
  RIO_TS_ERROR = 64,
  RIO_TS_MOVING = 128
};

/* What has gone wrong on an axis, and lasts. Each keeps an automatic subroutine due. */
enum { RIO_AT_LIMIT = 1, RIO_OVER_ERROR = 2, RIO_STEPS_LOST = 4, RIO_AMPLIFIER_FAULTY = 8 };

/* What a sample has done that the rest of the controller has yet to hear of. */
enum {
  RIO_NEWS_LIMIT = 1 << 0,
  RIO_NEWS_POSITION_ERROR = 1 << 1,
  RIO_NEWS_AMPLIFIER = 1 << 2,
  RIO_NEWS_SETTINGS = 1 << 3, /* it has changed GR or VS */
  RIO_NEWS_MOTOR_OFF = 1 << 4
};

typedef enum rio_latch {
  RIO_LATCH_IDLE,
  RIO_LATCH_MAIN,
  RIO_LATCH_AUXILIARY,
  RIO_LATCH_ON_INDEX
} rio_latch;

/* The values of _EQ. */
typedef enum rio_cam_wait { RIO_CAM_STEADY, RIO_CAM_TO_ENGAGE, RIO_CAM_TO_RELEASE } rio_cam_wait;

RIO_BEGIN_UNPADDED

/* All that a program may poll without reading the clock. A sample that changes any of it is an
 * event, at which the timer fires. */
typedef struct rio_axis_status {
  uint8_t stop_code; /* rio_stop_code */
  uint8_t switches;  /* the bits of TS for the limits and home */
  uint8_t troubles;  /* RIO_AT_LIMIT and the like */
  uint8_t faults;    /* rio_amplifier_fault bits */
  uint8_t latch;     /* rio_latch */
  bool is_moving;    /* from BG until the profile has ended and come through the IT filter */
  bool is_off;
  bool has_latched_fault;
} rio_axis_status;

typedef struct rio_profile {
  rio_fine position, target; /* from where the move began */
  rio_fine mark;             /* what AR and AV count from */
  rio_fine pushed;           /* what a plane, a contour or IP gives it for this sample */
  rio_fine lag;              /* what is still inside the IT filter */
  rio_fine fraction;         /* what has come out of that, and is less than a count */
  rio_speed speed, ramp;
  uint8_t mode;    /* rio_move_mode */
  uint8_t braking; /* rio_braking */
  int8_t direction;
  uint8_t stage; /* rio_homing_stage */
  bool is_in_final_ramp;
  bool began_at_home; /* _HM when the search began */
  bool is_correcting; /* YR: its pulses are not counted */
  uint8_t plane;      /* the axis number of the plane that drives it, or 0 */
} rio_profile;

typedef struct rio_servo {
  int64_t integral;
  double smoothed, notch[2], mean; /* the states of PL, the notch and TK */
  int32_t error;
  int32_t output;      /* in counts of the converter */
  int32_t straining;   /* samples for which the output has been over OV */
  int32_t strained_by; /* and the counts moved in them */
} rio_servo;

typedef struct rio_stepper {
  rio_fine lag; /* what is still inside the KS filter */
  int64_t owed; /* pulses that the command position is ahead of those sent */
} rio_stepper;

/* Its numbers have the language's 16 bits of fraction. */
typedef struct rio_gear {
  rio_num ratio, old_ratio;
  rio_num fraction;   /* of a count, not yet moved */
  rio_num slip;       /* _GP */
  int32_t span, left; /* the master's counts in the present ramp, and those still to come */
} rio_gear;

/* A cubic starts from these. */
typedef struct rio_pvt {
  rio_fine origin;
  double speed; /* in counts each sample */
  uint32_t head, elapsed;
  uint32_t done;      /* _BT */
  uint32_t last_time; /* that PV gave, or 0 */
} rio_pvt;

typedef struct rio_axis {
  rio_axis_status status;
  rio_profile profile;
  rio_servo servo;
  rio_stepper stepper;
  rio_gear gear;
  rio_pvt pvt;
  rio_fine corner; /* where the running segment of its path began, from the path's start */
  int64_t average; /* of the encoder's counts in a sample, with RIO_AVERAGE_BITS of fraction */
  /* By rio_master_kind, so TP, RP and TD: each position, and its change in the latest sample. */
  int32_t positions[RIO_MASTER_KINDS], moved[RIO_MASTER_KINDS];
  int32_t argument;                     /* of the latest PR or PA */
  int32_t distance;                     /* _PR */
  int32_t rested;                       /* _PA */
  int32_t path_origin, last_corner;     /* RP at the start of its path, and _VP */
  int32_t latched;                      /* RL */
  int32_t index_command, index_encoder; /* where homing met the index */
  int32_t settling;   /* samples for which MC has waited since the profile ended */
  int32_t brake_left; /* samples until the drive drops, after MO under BW */
  int32_t compare_at, compare_step;
  uint32_t compare_pulses;
  int32_t cam_at; /* the master's position that EG or EQ waits for */
  uint8_t chosen; /* the rio_move_mode that BG will start */
  int8_t jog_sign;
  uint8_t wired;            /* RIO_WIRED_ bits */
  uint8_t cam_wait;         /* rio_cam_wait */
  int8_t compare_direction; /* or 0 while OC is off */
  bool awaits_first_pulse;
  bool is_cammed;
  bool tracks;         /* PT */
  bool watches_steps;  /* YS */
  bool awaits_arrival; /* MC */
  bool is_commutated;
  bool has_met_index; /* in the latest sample */
  uint32_t spare;
} rio_axis;

enum { RIO_AVERAGE_BITS = 20 };

typedef struct rio_plane {
  /* The path so far. */
  double pen[2];  /* where VP and CR have come to, before ES */
  double heading; /* of the latest segment's end, in degrees */
  rio_fine length;
  rio_num tangent_scale;
  int32_t tangent_offset, tangent_start, tangent_end;
  int32_t stretch[2]; /* ES */
  rio_axis_set members;
  /* The run along it. */
  rio_fine segment_start;
  rio_fine goal; /* the end of the next segment that has an ending speed, or 0 */
  rio_speed goal_speed;
  rio_speed pace; /* VS, or what a segment has made it */
  uint32_t head, done;
  int8_t order[3]; /* VM's axes, or RIO_NO_AXIS */
  bool is_linear;  /* LM, and not VM */
  bool is_ended;   /* by LE or VE */
  bool is_spent;   /* it has run, so the next segment begins a new path */
  uint16_t spare;
} rio_plane;

typedef struct rio_contour {
  rio_axis_set axes;
  uint32_t head, elapsed, done;
  int32_t exponent;  /* DT, which is -1 while paused */
  uint16_t samples;  /* in the running step */
  uint16_t is_timed; /* DT has been given */
} rio_contour;

/* A contour that is dwelling needs samples, though its axes sleep. */
#define RIO_CONTOUR_AWAKE RIO_AXIS_BIT(RIO_ALL_AXES)

typedef struct rio_cam {
  int32_t master_kind, master; /* EA */
  int32_t position;            /* of the master, within its cycle */
  int32_t cycles;              /* _EY */
  uint32_t is_running;
  uint32_t spare;
} rio_cam;

typedef struct rio_mechanism {
  union {
    rio_mechanism_fn *step; /* or NULL. It is code, which outlasts any snapshot. */
    uint64_t width;
  };
  double state[RIO_MECHANISM_SIZE / sizeof(double)];
} rio_mechanism;

/* All that a sample can change. */
typedef struct rio_motion_state {
  rio_axis axes[RIO_ALL_AXES];
  rio_plane planes[RIO_PLANE_COUNT];
  rio_contour contour;
  rio_cam cam;
  rio_axis_set awake;     /* any other axis would be left as it is by a sample */
  rio_axis_set followers; /* those that gearing or a cam drives, or is about to */
  /* News. */
  rio_axis_set stopped, timed_out;
  uint32_t news;
  uint32_t spare;
  rio_mechanism mechanisms[RIO_MAX_AXES];
} rio_motion_state;

/* ---- Queues, which commands add to and samples only read ------------------------------------- */

enum { RIO_NO_SPEED = -2, RIO_SPEED_OF_VV = -1 };

typedef struct rio_segment {
  rio_fine end; /* the distance along the path */
  rio_speed start_speed, end_speed;
  /* An arc's centre from its start, and its radius along each axis, in counts; its angles in
   * radians. The sweep of a line is 0. */
  double centre[2], radius[2], angle, sweep;
  int32_t counts[RIO_ALL_AXES]; /* how far it takes each axis */
  int32_t turn; /* the part of the tangent axis's that comes at once, at the corner */
  uint32_t spare;
} rio_segment;

/* The last is for a step that takes whatever DT is when it runs. */
enum { RIO_CONTOUR_END = 0, RIO_CONTOUR_PAUSE = -1, RIO_CONTOUR_LATER = 9 };

typedef struct rio_contour_step {
  int16_t counts[RIO_MAX_AXES];
  int32_t exponent; /* of its samples, or one of those above */
} rio_contour_step;

typedef struct rio_pvt_segment {
  double speed; /* at its end, in counts each sample */
  int32_t counts;
  uint32_t samples; /* 0 ends the move */
} rio_pvt_segment;

/* ---- What only commands change --------------------------------------------------------------- */

/* Sample `origin_sample` fell at `origin`. TM starts the count afresh from the latest sample. */
typedef struct rio_sample_clock {
  rio_time origin;
  int64_t origin_sample;
  int64_t ticks; /* in a sample */
} rio_sample_clock;

/* How long commutation holds a motor: BZ's two times in ms, as they are written, and BX's in
 * samples. */
enum { RIO_BZ_SECOND, RIO_BZ_FIRST, RIO_BX_HOLD, RIO_HOLDS };

typedef struct rio_motion_control {
  rio_num settings[RIO_MOTION_SETTINGS][RIO_ALL_AXES];
  int32_t holds[RIO_HOLDS];
  uint32_t spare;
  int32_t plane;    /* CA, as an axis number */
  uint32_t pending; /* a bit for each rio_routine_id whose cause has come, and may have gone */
  /* EI */
  uint32_t events, event_inputs;
  int32_t event_handle;
  uint32_t is_aborting; /* the abort input, which a reset leaves alone */
} rio_motion_control;

RIO_END_UNPADDED

/* ---- The cache ------------------------------------------------------------------------------- */

/* An axis's settings, in the units that a sample uses. */
typedef struct rio_tuning {
  rio_speed speed, acceleration, deceleration, limit_deceleration, home_speed;
  int32_t smoothing;       /* IT, out of RIO_FULL_SMOOTHING */
  int32_t pulse_smoothing; /* 3 * KS, in 32nds */
  int32_t forward_limit, reverse_limit;
  int32_t ignored_limits, off_causes; /* LD and OE */
  int32_t most_error, patience;       /* ER and TW */
  rio_master master;
  bool is_gantry;
  bool runs_loop;
  rio_drive drive; /* all but what changes with each sample */
  /* The servo's, in parts of a count of the converter where that applies. */
  int64_t kp, kd, ki, integral_limit, bias, fv, fa;
  bool freezes_integral, has_filters;
  bool needs_error; /* with none, and nothing wound up, the output is 0 */
  int32_t limit, peak_limit, strain_output, strain_samples;
  double pole, notch_zeros[3], notch_poles[2];
  /* A stepper's. */
  int32_t pulses_a_step, pulses_a_turn, counts_a_turn;
  /* A plane's. */
  rio_num speed_ratio;
  rio_speed marked_speed; /* VV */
} rio_tuning;

/* A state that was worked out ahead of the one that counts. */
typedef struct rio_forecast {
  int64_t sample; /* or -1 if there is none */
  bool is_event;
  rio_motion_state state;
} rio_forecast;

typedef struct rio_motion {
  /* Part of the machine. `state` is that after the sample `sample`, which may be in the past. */
  rio_motion_control control;
  rio_sample_clock clock;
  int64_t sample;
  rio_motion_state state;
  uint8_t warned[RIO_COMMAND_COUNT - RIO_BOARD_COMMANDS]; /* a bit for each axis */
  RIO_LIST(rio_segment) segments[RIO_PLANE_COUNT];
  RIO_LIST(rio_contour_step) steps;
  RIO_LIST(rio_pvt_segment) cubics[RIO_MAX_AXES];
  RIO_LIST(int32_t) cam_table; /* by entry and then by axis; empty until ET */
  RIO_LIST(int32_t) awaited;   /* the positions of each MF and MR, by thread and level */

  /* The cache. */
  const rio_model *model;
  rio_tuning tunings[RIO_ALL_AXES];
  uint64_t changes; /* how often rioM_begin_change has been called */
  int64_t reach;    /* how many samples to look ahead next */
  rio_forecast present, future;
  rio_axis_info info;
  rio_mechanism shown; /* what `info` points at */
} rio_motion;

#endif
