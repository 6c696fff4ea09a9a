/* The inside of a player, for the files that play steps. */
#ifndef SCENARIO_PLAYING_H
#define SCENARIO_PLAYING_H

#include "scenario/condition.h"
#include "scenario/player.h"
#include "scenario/steps/response.h"

/* A refusal for want of memory has none of the device's codes. */
enum { HISTORY_LENGTH = 8, NO_CODE = -1 };

/* A condition is unknown while it names a variable or array that the program has yet to make. */
typedef enum truth { IS_FALSE, IS_TRUE, IS_UNKNOWN } truth;

/* A condition that is looked at whenever it may have changed. */
typedef struct watch {
  condition condition;
  int monitor; /* the controller's, which goes when the controller does */
  bool is_monitored;
  bool was_known; /* its names have all existed at some time */
} watch;

/* An `always`, a `never` or an `after` that is in force. */
typedef struct guard {
  const scenario_step *step;
  watch watches[MOST_STEP_CONDITIONS];
  response response; /* only an `after` gets past its beginning */
} guard;

struct scenario_player {
  rio_vm *vm;
  const scenario_script *script;
  const script_case *chosen;
  player_options options;

  size_t position;
  /* When the present step began. A run may overshoot by the rest of a line; this does not. */
  rio_time clock;
  rio_time ended; /* when the last step did, or RIO_FOREVER */
  bool waiting;   /* the present step has been played before */
  bool listening; /* it waits for an event, which should end the run */
  bool started;
  bool is_free; /* it has passed a `free`, and so leaves all time to a proof */
  const char *start_label;

  condition_scope scope;
  LIST_OF(guard) guards;
  watch awaited;       /* that of the latest `expect within` */
  bool is_awaiting;    /* until it is met */
  bool is_stimulating; /* the world is part-way through a change, which may be of several pins */

  text_buffer printed;  /* not yet matched */
  text_buffer report;   /* the controller's latest `?001 ...` */
  text_buffer findings; /* of the download under way, or of the error that stopped the program */
  text_buffer unwired;  /* warnings that name the steps which the case may lack */
  LIST_OF(int) errors;  /* codes not yet matched */
  size_t errors_expected;
  const rio_diagnostic *error; /* while the controller is telling of one that is not expected */
  bool has_sent, awaits_reply;
  size_t serial_left; /* of the present step's bytes, which the port has yet to take */
  int refusal;        /* the code with which the last command or download was refused, or 0 */
  int exception;      /* with which the last `hmi write` was answered, or 0 */
  rio_time next_poll; /* of an `expect hmi` that waits */

  rio_sim *world;
  rio_sim_change history[HISTORY_LENGTH]; /* the latest changes of I/O, oldest first */
  size_t history_count;
  text_buffer failure;
  player_breach breach;
};

/* Ends the case, unless it has failed already. Returns true, as a step that is over does. */
bool player_fail(scenario_player *self, const scenario_step *culprit, const char *format, ...)
    HOST_PRINTF(3, 4);

/* Likewise, adding what was expected and what was found. */
bool player_mismatch(scenario_player *self, const scenario_step *culprit, const char *what,
                     const char *found, size_t length);

/* Likewise for a condition, adding the values in it. */
bool player_fail_condition(scenario_player *self, const scenario_step *culprit, text_span words,
                           const condition *failed, const char *what);

/* Likewise for the error that is described in self->findings. */
void player_fail_on_error(scenario_player *self, const char *what);

/* Comes just before the failure. See player_breach. */
void player_note_breach(scenario_player *self, const scenario_step *step);

/* Adds to the history. It is also the world's listener, and so its user is the player. */
void player_remember(void *user, const rio_sim_change *latest);

void player_load(scenario_player *self, const rio_source *source);

/* For a step that takes time: starts the program, and says whether the step's time is up. */
bool player_time_is_up(scenario_player *self, const scenario_step *step);

/* Fails the case unless the controller has the point, which these words of the step stand for. */
bool player_has_point(scenario_player *self, const scenario_step *step, text_span words, point at);

/* stimulus.c: the same for each point that the step names. */
bool player_has_points(scenario_player *self, const scenario_step *step);

/* One of a step's numbers, which is a level of one of its points, as the world takes it. */
double player_level(scenario_player *self, const scenario_step *step, int point_index,
                    int number_index);

/* Takes what the world has answered to a step. Returns true, as a step that is over does. */
bool player_simulated(scenario_player *self, const scenario_step *step, rio_status status);

/* Makes the world's changes that are due, and gives it the controller's events. */
void stimuli_serve(scenario_player *self);
void stimuli_notice(scenario_player *self, const rio_event *event);

/* conditions.c: works out the guards and the awaited condition. Returns whether that has given the
 * player something to do, or to do sooner. */
bool check_conditions(scenario_player *self);

/* Fails an `after` whose time is up. Returns the next deadline, or RIO_FOREVER. */
rio_time check_deadlines(scenario_player *self);

/* Whether an `after` still waits for the effect of a cause that came by this time. */
bool responses_are_owed(const scenario_player *self, rio_time caused_by);
void check_conditions_at_end(scenario_player *self);

/* Has the controller stop monitoring the awaited condition, if that has been met. */
void conditions_end_awaiting(scenario_player *self);

/* Gives a restored player's conditions monitors on its own controller. */
void conditions_monitor_again(scenario_player *self);
void conditions_free(scenario_player *self);

/* The `play` functions of step_forms, a line for each file of steps/. */
typedef bool step_fn(scenario_player *self, const scenario_step *step);
step_fn play_expect, play_expect_within, play_guard;
step_fn play_expect_message, play_expect_output, play_expect_no_message, play_expect_reply,
    play_expect_report, play_expect_error;
step_fn play_set, play_fault, play_ramp, play_pulse, play_wire, play_inverted_wire, play_replay;
step_fn play_plant, play_tank, play_fill, play_drain, play_float;
step_fn play_hmi_write, play_expect_hmi, play_expect_hmi_exception;
step_fn play_free, play_assign, play_command_time, play_split_lines, play_delay;
step_fn play_machine, play_axis, play_abort;
step_fn play_peer, play_silent_peer, play_refusing_peer, play_gone_peer, play_peer_word,
    play_peer_float, play_expect_peer, play_drop_handle;

#endif
