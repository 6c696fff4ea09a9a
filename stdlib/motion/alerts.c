/* Passing on what samples have done: to the automatic subroutines, the brakes, and EI's handle. */
#include "stdlib/motion/engine.h"

/* ---- Automatic subroutines ------------------------------------------------------------------- */

/* Each is due while any axis has one of its troubles, and once for each piece of its news. */
static const struct {
  rio_routine_id id;
  unsigned troubles, news;
} ALARMS[] = {{RIO_ROUTINE_AMPERR, RIO_AMPLIFIER_FAULTY, RIO_NEWS_AMPLIFIER},
              {RIO_ROUTINE_POSERR, RIO_OVER_ERROR | RIO_STEPS_LOST, RIO_NEWS_POSITION_ERROR},
              {RIO_ROUTINE_LIMSWI, RIO_AT_LIMIT, RIO_NEWS_LIMIT}};

static bool may_interrupt(const rio_vm *vm) {
  return !rioC_is_21x3(rioV_model_of(vm)) || rioV_live_threads(vm);
}

static void sound_alarms(rio_vm *vm, unsigned news) {
  rio_motion *motion = rioM_motion_of(vm);
  unsigned troubles = 0;
  for (int i = 0; i < motion->model->axes; i++) troubles |= motion->state.axes[i].status.troubles;
  if (!(troubles | news | motion->control.pending | rioV_raised_routines(vm))) return;
  for (size_t i = 0; i < RIO_COUNT(ALARMS); i++) {
    uint32_t bit = RIO_ROUTINE_BIT(ALARMS[i].id);
    bool is_handled = rioV_has_routine(rioV_program_of(vm), ALARMS[i].id);
    if (is_handled && (news & ALARMS[i].news) && may_interrupt(vm)) motion->control.pending |= bit;
    bool is_due =
        is_handled && ((troubles & ALARMS[i].troubles) || (motion->control.pending & bit));
    if (is_due != ((rioV_raised_routines(vm) & bit) != 0))
      rioV_raise_routine(vm, ALARMS[i].id, is_due);
  }
}

int rioM_find_thread(const rio_vm *vm, rio_routine_id id) {
  (void)id;
  return may_interrupt(vm) ? 0 : -1;
}

void rioM_note_entry(rio_vm *vm, rio_routine_id id) {
  rioM_motion_of(vm)->control.pending &= ~RIO_ROUTINE_BIT(id);
  sound_alarms(vm, 0);
}

void rioM_note_load(rio_vm *vm) {
  if (!rioM_motion_of(vm)) return;
  rioM_motion_of(vm)->control.pending = 0;
  sound_alarms(vm, 0);
}

/* A thread that has left its MC is past caring. */
static void time_out(rio_vm *vm, rio_axis_set axes) {
  RIO_EACH_AXIS(axis, axes & rioM_awaited_arrivals(vm)) {
    rioM_motion_of(vm)->state.axes[axis].status.stop_code = RIO_SC_TIMED_OUT;
    rioV_raise_routine(vm, RIO_ROUTINE_MCTIME, true);
  }
}

/* ---- EI and UI ------------------------------------------------------------------------------- */

/* The bits of EI's mask, after those of the axes. */
enum {
  ALL_STOPPED = 1 << 8,
  EXCESS_ERROR = 1 << 9,
  LIMIT = 1 << 10,
  PROGRAM_STOPPED = 1 << 13,
  INPUTS = 1 << 15
};

/* The status bytes. */
enum {
  OF_LIMIT = 0xC0,
  OF_ERROR = 0xC8,
  OF_AXIS = 0xD0,
  OF_ALL = 0xD8,
  OF_PROGRAM = 0xDB,
  OF_INPUT = 0xE1,
  OF_USER = 0xF0
};

enum { NO_HANDLE = -1, PACKET_HEADER = 1 };

static void send_status(rio_vm *vm, unsigned status) {
  const uint8_t packet[] = {PACKET_HEADER, (uint8_t)status, 3};
  int handle = rioM_motion_of(vm)->control.event_handle;
  const rio_port *port = handle == NO_HANDLE ? NULL : rioV_board_of(vm)->handles[handle];
  if (port && port->peer.protocol == RIO_UDP) rioS_send(vm, port, packet, sizeof packet);
}

/* Such an event must be chosen again before it is sent again. */
static void send_once(rio_vm *vm, uint32_t *mask, uint32_t bit, unsigned status) {
  if (!(*mask & bit)) return;
  *mask &= ~bit;
  send_status(vm, status);
}

static bool all_are_at_rest(const rio_motion *motion) {
  for (int i = 0; i < motion->model->axes; i++)
    if (motion->state.axes[i].status.is_moving) return false;
  return true;
}

static void send_events(rio_vm *vm, unsigned news, rio_axis_set stopped) {
  rio_motion *motion = rioM_motion_of(vm);
  uint32_t *events = &motion->control.events;
  stopped &= rioC_real_axes(motion->model);
  if (news & RIO_NEWS_LIMIT) send_once(vm, events, LIMIT, OF_LIMIT);
  if (news & RIO_NEWS_POSITION_ERROR) send_once(vm, events, EXCESS_ERROR, OF_ERROR);
  RIO_EACH_AXIS(axis, stopped & *events) send_status(vm, OF_AXIS + (unsigned)axis);
  if (stopped && (*events & ALL_STOPPED) && all_are_at_rest(motion)) send_status(vm, OF_ALL);
}

void rioM_report_inputs(rio_vm *vm) {
  rio_motion_control *control = &rioM_motion_of(vm)->control;
  uint64_t low = ~rioS_input_bits(vm) & rioS_known_inputs(vm);
  for (unsigned i = 0; i < RIO_BANK && (control->events & INPUTS); i++)
    if (low >> i & 1) send_once(vm, &control->event_inputs, 1U << i, OF_INPUT + i);
}

void rioM_note_halt(rio_vm *vm) {
  const rio_motion *motion = rioM_motion_of(vm);
  if (motion && (motion->control.events & PROGRAM_STOPPED)) send_status(vm, OF_PROGRAM);
}

/* With no handle given, a UDP handle that asks gets the events itself. */
static rio_error choose_handle(const rio_call *call, int32_t *handle) {
  const rio_board *board = rioV_board_of(call->vm);
  int32_t given = rioV_integer(call, 2);
  if (!rioV_given(call, 2)) {
    if (board->asker && board->asker->number >= 0 && board->asker->peer.protocol == RIO_UDP)
      *handle = board->asker->number;
    return RIO_E_NONE;
  }
  bool is_none = given == NO_HANDLE || given == UINT8_MAX;
  if (!is_none && given >= rioV_model_of(call->vm)->handles)
    return rioV_fail(call->vm, RIO_E_RANGE, "a handle is 0 to %d, or -1 for none",
                     rioV_model_of(call->vm)->handles - 1);
  if (!is_none && board->handles[given]->peer.protocol != RIO_UDP)
    return rioV_fail(call->vm, RIO_E_NOT_UDP, "events can be sent only to an open UDP handle");
  *handle = is_none ? NO_HANDLE : given;
  return RIO_E_NONE;
}

rio_error rioM_do_choose_events(rio_call *call) {
  rio_motion_control *control = &rioM_motion_of(call->vm)->control;
  rio_error error = choose_handle(call, &control->event_handle);
  if (error) return error;
  if (rioV_given(call, 0)) control->events = (uint32_t)rioV_integer(call, 0);
  if (rioV_given(call, 1)) control->event_inputs = (uint32_t)rioV_integer(call, 1);
  rioM_report_inputs(call->vm);
  return RIO_E_NONE;
}

rio_error rioM_do_user_event(rio_call *call) {
  send_status(call->vm, OF_USER + (unsigned)rioV_integer(call, 0));
  return RIO_E_NONE;
}

/* ---- News ------------------------------------------------------------------------------------ */

static void read_back_settings(rio_motion *motion) {
  for (int i = 0; i < motion->model->axes; i++)
    rioM_keep(motion, RIO_CMD_GR, i, motion->state.axes[i].gear.ratio);
  RIO_EACH_AXIS(plane, rioC_model_axes(motion->model) & RIO_PLANE_AXES) {
    rio_speed pace = motion->state.planes[plane - RIO_AXIS_S].pace;
    if (pace == motion->tunings[plane].speed) continue;
    rioM_keep(motion, RIO_CMD_VS, plane, rioM_speed_setting(motion, pace));
    rioM_tune(motion, RIO_AXIS_BIT(plane));
  }
}

static void apply_brakes(rio_vm *vm) {
  const rio_motion *motion = rioM_motion_of(vm);
  rio_axis_set off = 0;
  for (int i = 0; i < motion->model->axes; i++)
    off |= (rio_axis_set)motion->state.axes[i].status.is_off << i;
  rio_error error = rioM_set_brakes(vm, off, false);
  if (error) rioS_report_unowned(vm, error, "the back end did not take the output of a brake");
}

/* The news is taken first, since the host may hear of it and call back in. A brake is left to the
 * next sample while a statement runs, which a busy back end would otherwise hold up in place of its
 * own wait. */
void rioM_deliver_news(rio_vm *vm) {
  rio_motion *motion = rioM_motion_of(vm);
  rio_motion_state *state = &motion->state;
  unsigned left = rioV_running_progress(vm) ? RIO_NEWS_MOTOR_OFF : 0, news = state->news & ~left;
  rio_axis_set stopped = state->stopped, timed_out = state->timed_out;
  state->news &= left;
  state->stopped = 0;
  state->timed_out = 0;
  if (news & RIO_NEWS_SETTINGS) read_back_settings(motion);
  if (timed_out) time_out(vm, timed_out);
  sound_alarms(vm, news);
  if (news & RIO_NEWS_MOTOR_OFF) apply_brakes(vm);
  if (motion->control.events) send_events(vm, news, stopped);
}
