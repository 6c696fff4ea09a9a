/* The electronic cam: slaves follow a table of positions against their master's, cycle after cycle.
 *
 * A slave moves by the table's changes, so it engages with no jump wherever it is. */
#include "stdlib/motion/engine.h"

#include <string.h>

enum { SPACING, OFFSET };
enum { WIDENED_SEGMENTS = 2, SHORTEST_CYCLE = 2, LONGEST_CYCLE = 8388607 };

static int64_t floor_divide(int64_t value, int64_t divisor) {
  return value / divisor - (value % divisor < 0);
}

static int32_t cycle_of(const rio_motion *motion, const rio_cam *cam) {
  int32_t own = rioM_setting(motion, RIO_CMD_MM, 0);
  return own ? own : rioM_setting(motion, RIO_CMD_EM, cam->master);
}

/* ---- The table ------------------------------------------------------------------------------- */

static int64_t entry_of(const rio_motion *motion, int64_t entry, int slave) {
  if (motion->cam_table.count == 0) return 0;
  return motion->cam_table.items[rioM_least(entry, RIO_CAM_ENTRIES - 1) * RIO_MAX_AXES + slave];
}

/* The master's distance from the first entry to another. */
static int64_t entry_place(const rio_motion *motion, int64_t entry) {
  int64_t spacing = rioM_setting(motion, RIO_CMD_EP, SPACING), place = entry * spacing;
  for (int i = 0; i < WIDENED_SEGMENTS; i++) {
    int32_t segment = rioM_setting(motion, RIO_CMD_EW, 2 * i),
            length = rioM_setting(motion, RIO_CMD_EW, 2 * i + 1);
    bool is_repeat = i > 0 && segment == rioM_setting(motion, RIO_CMD_EW, 0);
    if (segment >= 0 && segment < entry && length > 0 && !is_repeat) place += length - spacing;
  }
  return place;
}

static int64_t look_up(const rio_motion *motion, int slave, int64_t place) {
  int64_t low = 0, high = RIO_CAM_ENTRIES - 1;
  while (high - low > 1) {
    int64_t middle = (low + high) / 2;
    if (entry_place(motion, middle) <= place)
      low = middle;
    else
      high = middle;
  }
  int64_t start = entry_place(motion, low),
          rise = entry_of(motion, high, slave) - entry_of(motion, low, slave);
  return entry_of(motion, low, slave) +
         rioC_divide_nearest(rise * (place - start), entry_place(motion, high) - start);
}

/* How far the table takes a slave in one cycle. */
static int64_t rise_of(const rio_mover *m) {
  return look_up(m->motion, m->index, cycle_of(m->motion, &m->state->cam)) -
         look_up(m->motion, m->index, 0);
}

/* The slave's position for any position of the master, counting on through the cycles. */
static int64_t slave_at(const rio_mover *m, int64_t master) {
  int64_t cycle = cycle_of(m->motion, &m->state->cam),
          place = master - rioM_setting(m->motion, RIO_CMD_EP, OFFSET) % cycle;
  int64_t cycles = floor_divide(place, cycle);
  return look_up(m->motion, m->index, place - cycles * cycle) +
         (cycles ? rioM_wrap(cycles * rise_of(m)) : 0);
}

/* ---- Running --------------------------------------------------------------------------------- */

/* Puts the master's position within its cycle, and gives the cycles that this took off. */
static int32_t fold_master(const rio_motion *motion, rio_motion_state *state, int64_t position) {
  rio_cam *cam = &state->cam;
  rio_mover master = rioM_mover(motion, state, cam->master);
  int32_t *own = &master.axis->positions[cam->master_kind];
  int64_t cycle = cycle_of(motion, cam), wraps = floor_divide(position, cycle);
  bool is_apart =
      cam->master_kind != RIO_RP && (cam->master_kind == RIO_TD) != rioM_is_stepper(master.tuning);
  cam->position = (int32_t)(position - wraps * cycle);
  if (is_apart)
    *own = rioM_wrap(*own - wraps * cycle);
  else
    rioM_shift(&master, -wraps * cycle);
  return (int32_t)wraps;
}

rio_cam_move rioM_run_cam_master(const rio_motion *motion, rio_motion_state *state) {
  rio_cam *cam = &state->cam;
  rio_cam_move move = {.from = cam->position};
  move.to = move.from + state->axes[cam->master].moved[cam->master_kind];
  move.wraps = fold_master(motion, state, move.to);
  cam->cycles = rioM_wrap((int64_t)cam->cycles + move.wraps);
  return move;
}

static void engage(const rio_mover *m, bool is_engaged) {
  rio_axis *axis = m->axis;
  if (axis->is_cammed != is_engaged)
    axis->status.stop_code = is_engaged ? RIO_SC_CAM : RIO_SC_CAM_ENDED;
  axis->is_cammed = is_engaged;
  axis->cam_wait = RIO_CAM_STEADY;
  rioM_list_follower(m);
}

/* If the master has reached the awaited position, cuts the move there and engages or releases. */
static void meet_awaited(const rio_mover *m, rio_cam_move *move) {
  int64_t cycle = cycle_of(m->motion, &m->state->cam), sign = rioM_sign(move->to - move->from);
  int64_t ahead = sign * (m->axis->cam_at - move->from);
  ahead -= floor_divide(ahead, cycle) * cycle;
  if (ahead > rioC_abs(move->to - move->from)) return;
  bool engages = m->axis->cam_wait == RIO_CAM_TO_ENGAGE;
  *(engages ? &move->from : &move->to) = move->from + sign * ahead;
  engage(m, engages);
}

int64_t rioM_run_cam(const rio_mover *m, rio_cam_move master) {
  bool was_engaged = m->axis->is_cammed;
  if (master.to == master.from) return 0;
  if (m->axis->cam_wait != RIO_CAM_STEADY) meet_awaited(m, &master);
  if (!was_engaged && !m->axis->is_cammed) return 0;
  if (master.wraps && was_engaged && m->axis->is_cammed) {
    int64_t change = (int64_t)master.wraps * rioM_setting(m->motion, RIO_CMD_EM, m->index);
    rioM_shift(m, rise_of(m) < 0 ? change : -change);
  }
  return slave_at(m, master.to) - slave_at(m, master.from);
}

/* ---- Commands -------------------------------------------------------------------------------- */

static rio_error require_stopped(const rio_call *call) {
  if (!rioM_motion_of(call->vm)->state.cam.is_running) return RIO_E_NONE;
  return rioV_fail(call->vm, RIO_E_CAM_RUNNING, "the cam is running; `EB 0` stops it");
}

rio_error rioM_do_cam_master(rio_call *call) {
  rio_cam *cam = &rioM_motion_of(call->vm)->state.cam;
  const char *text = rioV_text_of(call, call->arguments);
  rio_master master;
  rio_error error = require_stopped(call);
  if (!error) error = rioM_read_master(call, text, strlen(text), &master);
  if (error) return error;
  if (rioC_is_plane(master.axis))
    return rioV_fail(call->vm, RIO_E_PLANE, "a plane cannot be the cam's master");
  cam->master_kind = (int32_t)master.kind;
  cam->master = master.axis;
  return RIO_E_NONE;
}

rio_error rioM_do_cam_setting(rio_call *call) {
  rio_error error = require_stopped(call);
  return error ? error : rioM_do_setting(call);
}

static bool make_table(rio_vm *vm) {
  const uint32_t size = RIO_CAM_ENTRIES * RIO_MAX_AXES;
  rio_motion *motion = rioM_motion_of(vm);
  if (motion->cam_table.count > 0) return true;
  if (!RIO_RESERVE(rioV_heap_of(vm), &motion->cam_table, size)) return false;
  memset(motion->cam_table.items, 0, size * sizeof *motion->cam_table.items);
  motion->cam_table.count = size;
  return true;
}

rio_error rioM_do_cam_entry(rio_call *call) {
  rio_motion *motion = rioM_motion_of(call->vm);
  int position = rioC_marked_position(call->row, RIO_IN_BRACKETS);
  int32_t entry = rioV_given(call, position) ? rioV_integer(call, position)
                                             : rioM_setting(motion, RIO_CMD_EC, 0);
  if (entry >= RIO_CAM_ENTRIES)
    return rioV_fail(call->vm, RIO_E_CAM_INDEX, "the cam table is full; EC chooses an entry");
  if (!make_table(call->vm)) return rioV_fail_memory(call->vm);
  RIO_EACH_GIVEN(slave, call)
  motion->cam_table.items[entry * RIO_MAX_AXES + slave] = rioV_integer(call, slave);
  RIO_EACH_AXIS(slave, call->asked & RIO_EVERY_AXIS)
  rioM_answer(call, RIO_NUM(entry_of(motion, entry, slave)), slave);
  if (call->given & RIO_EVERY_AXIS) rioM_keep(motion, RIO_CMD_EC, 0, RIO_NUM(entry + 1));
  return RIO_E_NONE;
}

static rio_error start_cam(const rio_call *call) {
  rio_motion *motion = rioM_motion_of(call->vm);
  rio_cam *cam = &motion->state.cam;
  if (!cam->master_kind)
    return rioV_fail(call->vm, RIO_E_NO_MASTER, "the cam needs a master from EA");
  int32_t cycle = cycle_of(motion, cam);
  if (cycle < SHORTEST_CYCLE || cycle > LONGEST_CYCLE)
    return rioV_fail(call->vm, RIO_E_RANGE, "the master needs a cycle of %d to %d counts, from EM",
                     SHORTEST_CYCLE, LONGEST_CYCLE);
  if (cycle > entry_place(motion, RIO_CAM_ENTRIES - 1))
    return rioV_fail(call->vm, RIO_E_CAM_MODULUS,
                     "at this EP the table is shorter than the master's cycle");
  fold_master(motion, &motion->state, motion->state.axes[cam->master].positions[cam->master_kind]);
  cam->is_running = true;
  return RIO_E_NONE;
}

rio_error rioM_do_run_cam(rio_call *call) {
  rio_motion *motion = rioM_motion_of(call->vm);
  if (!rioV_given(call, 0)) return RIO_E_NONE;
  if (call->values[0]) return start_cam(call);
  motion->state.cam.is_running = false;
  for (int i = 0; i < motion->model->axes; i++) {
    rio_mover m = rioM_commanded(call, i);
    engage(&m, false);
  }
  return RIO_E_NONE;
}

static rio_error check_slave(const rio_call *call, const rio_mover *m) {
  const rio_cam *cam = &m->state->cam;
  if (!cam->is_running)
    return rioV_fail(call->vm, RIO_E_CAM_OFF, "the cam is not running; `EB 1` starts it");
  if (call->id == RIO_CMD_EQ || m->axis->is_cammed) return RIO_E_NONE;
  if (m->index == cam->master && cam->master_kind != RIO_MASTER_AUXILIARY)
    return rioV_fail(call->vm, RIO_E_GEAR_LOOP, "axis %c is the cam's master",
                     rioC_axis_letter(m->index));
  return rioM_require_free(call, m);
}

static void set_slave(const rio_call *call, const rio_mover *m) {
  bool engages = call->id == RIO_CMD_EG;
  int32_t at = rioV_integer(call, m->index);
  if (at < 0 || at >= cycle_of(m->motion, &m->state->cam) || engages == m->axis->is_cammed) {
    engage(m, engages);
    return;
  }
  m->axis->cam_at = at;
  m->axis->cam_wait = engages ? RIO_CAM_TO_ENGAGE : RIO_CAM_TO_RELEASE;
  rioM_list_follower(m);
}

rio_error rioM_do_cam_slave(rio_call *call) { return rioM_apply(call, check_slave, set_slave); }

rio_error rioM_do_cam_cycles(rio_call *call) {
  if (rioV_given(call, 0)) rioM_motion_of(call->vm)->state.cam.cycles = rioV_integer(call, 0);
  return RIO_E_NONE;
}

rio_num rioM_read_cam(const rio_motion *motion, const rio_motion_state *state,
                      rio_operand operand) {
  (void)motion;
  switch (operand.id) {
  case RIO_OP_EB: return RIO_NUM(state->cam.is_running);
  case RIO_OP_EY: return RIO_NUM(state->cam.cycles);
  case RIO_OP_EG: return RIO_NUM(state->axes[operand.letter].is_cammed);
  default: return RIO_NUM(state->axes[operand.letter].cam_wait);
  }
}
