/* What every command and operand of motion goes through: its axes, the rule on moving axes, and its
 * answers. */
#include "stdlib/motion/engine.h"

#include <stdio.h>
#include <string.h>

static rio_command_handler *const HANDLERS[RIO_COMMAND_COUNT - RIO_BOARD_COMMANDS] = {
#define HANDLER(id, function) [RIO_CMD_##id - RIO_BOARD_COMMANDS] = (function),
#define READER(id, function)
#include "stdlib/motion/handlers.def"
};

static const struct {
  rio_motion_reader *read;
  bool is_status;
} READERS[RIO_OPERAND_COUNT - RIO_BOARD_OPERANDS] = {
#define HANDLER(id, function)
#define READER(id, function) [RIO_OP_##id - RIO_BOARD_OPERANDS] = {function, false},
#define STATUS(id, function) [RIO_OP_##id - RIO_BOARD_OPERANDS] = {function, true},
#include "stdlib/motion/handlers.def"
};

/* ---- Operands -------------------------------------------------------------------------------- */

rio_num rioM_read_operand(rio_vm *vm, rio_operand operand) {
  const rio_motion *motion = rioM_motion_of(vm);
  size_t index = operand.id - RIO_BOARD_OPERANDS;
  if (READERS[index].read)
    return READERS[index].read(motion, READERS[index].is_status ? &motion->state : rioM_present(vm),
                               operand);
  int field = operand.letter >= 0 ? operand.letter : rioS_digit(operand);
  return rioM_settings(motion, rioC_operand_row_of(operand.id)->setting)[field];
}

/* The recorder gets the controller's own units. */
rio_num rioM_sample_operand(rio_vm *vm, rio_operand operand, rio_time at) {
  enum { RECORDED_SWITCHES = 0x1F };
  const rio_motion_state *state = rioM_state_at(vm, at);
  const rio_axis *axis = &state->axes[operand.letter];
  switch (operand.id) {
  case RIO_OP_TT: return RIO_NUM(rioM_torque(rioM_motion_of(vm), axis, operand.letter));
  case RIO_OP_TV: return RIO_NUM(rioM_encoder_speed(axis, RIO_RECORDED_SPEED));
  case RIO_OP_TS: return RIO_NUM(rioM_switch_byte(axis) & RECORDED_SWITCHES);
  case RIO_OP_DMC_AF:
    return operand.letter < rioV_model_of(vm)->analog_inputs
               ? RIO_NUM(rioS_input_counts(vm, operand.letter))
               : 0;
  default: return READERS[operand.id - RIO_BOARD_OPERANDS].read(rioM_motion_of(vm), state, operand);
  }
}

/* ---- Answers --------------------------------------------------------------------------------- */

static rio_format format_of(const rio_call *call, int position) {
  RIO_EACH_ARGUMENT (call, argument) {
    if (rioK_kind_of(argument) == RIO_ARG_FORMAT) return rioK_format_of(argument);
  }
  if (call->row->flags & RIO_POSITIONAL)
    return rioS_format_for(call->vm, rioM_settings(rioM_motion_of(call->vm), RIO_CMD_PF)[0]);
  rio_field field = {0};
  if (call->row->fields)
    field = rioC_field_on(rioV_model_of(call->vm), rioC_command_field(call->row, position));
  if (field.digits && !rioS_setting(call->vm, RIO_CMD_LZ, 0))
    return (rio_format){RIO_STYLE_PADDED, (uint8_t)field.digits, 0};
  return (rio_format){RIO_STYLE_PLAIN, RIO_MOST_DIGITS, (uint8_t)field.decimals};
}

/* On a 21x3 a minus takes the place of the leading space. */
void rioM_answer(const rio_call *call, rio_num value, int position) {
  char text[RIO_NUM_TEXT_SIZE] = "";
  size_t length = rioC_print_number(value, format_of(call, position), text);
  bool is_negative = text[strspn(text, " ")] == '-';
  size_t skipped = is_negative && text[0] == ' ';
  rioS_begin_answer(call->vm);
  if (is_negative && !rioC_is_21x3(rioV_model_of(call->vm))) rioS_say_text(call->vm, " ", 1);
  rioS_say_text(call->vm, text + skipped, length - skipped);
}

static bool is_by_axis(const rio_command_row *row) {
  return row->shape == RIO_SHAPE_AXES || (row->shape == RIO_SHAPE_MASK && (row->flags & RIO_TELLS));
}

/* `position` is an axis, or else a field. */
static rio_num value_at(const rio_call *call, int position) {
  const rio_motion *motion = rioM_motion_of(call->vm);
  if (!call->row->operand) return rioM_settings(motion, call->id)[position];
  rio_operand operand = {(uint8_t)call->row->operand, RIO_NO_AXIS, -1};
  if (is_by_axis(call->row))
    operand.letter = (int8_t)position;
  else if (rioC_operand_row_of(operand.id)->flags & RIO_PLANES)
    operand.letter = (int8_t)motion->control.plane;
  else
    operand.digit = (int8_t)position;
  return rioM_read_operand(call->vm, operand);
}

/* ---- Axes ------------------------------------------------------------------------------------ */

rio_axis_set rioM_lettered_axes(const rio_call *call) {
  const rio_model *model = rioV_model_of(call->vm);
  rio_axis_set whole =
      call->row->flags & RIO_PLANES ? rioC_command_axes(model, call->row) : rioC_real_axes(model);
  if (call->letters & RIO_EVERY_LETTER) return whole;
  rio_axis_set axes = call->letters & (RIO_AXIS_BIT(RIO_MAX_AXES) - 1);
  for (int axis = RIO_MAX_AXES; axis < RIO_ALL_AXES && call->letters >> RIO_MAX_AXES; axis++)
    if (call->letters & RIO_LETTER(rioC_axis_letter(axis))) axes |= RIO_AXIS_BIT(axis);
  return axes;
}

static unsigned moved_to(unsigned fields, rio_axis_set axes) {
  return (fields & ~1U) | (fields & 1 ? axes : 0);
}

/* Turns `XXm=v`, `XX*=v` and a list of planes into fields by axis. */
static void spread_values(rio_call *call) {
  if (call->letters) {
    rio_axis_set axes = rioM_lettered_axes(call);
    rio_num value = call->values[0];
    call->values[0] = 0;
    RIO_EACH_AXIS(axis, axes) call->values[axis] = value;
    call->given = moved_to(call->given, axes);
    call->asked = moved_to(call->asked, axes);
  } else if (call->row->flags & RIO_PLANES) {
    call->values[RIO_AXIS_S] = call->values[0];
    call->values[RIO_AXIS_T] = call->values[1];
    call->given <<= RIO_AXIS_S;
    call->asked <<= RIO_AXIS_S;
  }
}

/* Turns the string in `BG pair` into letters. Blanks in it name nothing. */
static rio_error read_spelled_mask(rio_call *call) {
  const rio_model *model = rioV_model_of(call->vm);
  char text[RIO_NUM_TEXT_SIZE];
  size_t length = rioC_print_number(call->values[0], (rio_format){RIO_STYLE_STRING, 0, 0}, text);
  bool is_sound = true;
  for (size_t i = 0; i < length; i++) {
    int axis = rioC_axis_named(text[i]);
    if (axis != RIO_NO_AXIS && (rioC_command_axes(model, call->row) & RIO_AXIS_BIT(axis)))
      call->letters |= RIO_LETTER(rioC_axis_letter(axis));
    else if (text[i] != ' ')
      is_sound = false;
  }
  call->values[0] = 0;
  if (is_sound && call->letters) return RIO_E_NONE;
  return rioV_fail(call->vm, RIO_E_AXIS, "the variable does not spell axes that %s takes on the %s",
                   call->row->help.name, model->name);
}

/* With no letters, a mask is every real axis, or else the chosen plane. */
static void spread_mask(rio_call *call) {
  const rio_motion *motion = rioM_motion_of(call->vm);
  rio_axis_set whole = call->row->flags & RIO_PLANES ? RIO_AXIS_BIT(motion->control.plane)
                                                     : rioC_real_axes(motion->model);
  call->given = call->letters ? rioM_lettered_axes(call) : whole;
  if (call->asked) call->given = 0;
}

/* The axes that the command acts on. A plain list acts on them all. */
static rio_axis_set axes_of(const rio_call *call) {
  if (call->row->shape == RIO_SHAPE_ASSIGN) return rioM_lettered_axes(call);
  if (call->row->shape == RIO_SHAPE_AXES || call->row->shape == RIO_SHAPE_MASK)
    return call->given & RIO_EVERY_AXIS;
  return RIO_EVERY_AXIS;
}

rio_error rioM_apply(const rio_call *call, rio_axis_check *check, rio_axis_action *act) {
  RIO_EACH_AXIS(axis, check ? axes_of(call) : 0) {
    rio_mover m = rioM_commanded(call, axis);
    rio_error error = check(call, &m);
    if (error) return error;
  }
  RIO_EACH_AXIS(axis, act ? axes_of(call) : 0) {
    rio_mover m = rioM_commanded(call, axis);
    act(call, &m);
  }
  return RIO_E_NONE;
}

/* ---- Commands -------------------------------------------------------------------------------- */

bool rioM_is_first_warning(const rio_call *call, unsigned id, int axis) {
  uint8_t *warned = &rioM_motion_of(call->vm)->warned[id - RIO_BOARD_COMMANDS];
  bool is_first = !rioS_has_bit(*warned, axis);
  *warned = (uint8_t)rioS_with_bit(*warned, axis, true);
  return is_first;
}

static void warn_of_no_effect(const rio_call *call) {
  char message[RIO_MESSAGE_SIZE];
  if (!rioM_is_first_warning(call, call->id, 0)) return;
  snprintf(message, sizeof message, "%s is accepted, but what it does is not simulated",
           call->row->help.name);
  rioV_warn(call->vm, &(rio_finding){.rule = RIO_RULE_NOT_SIMULATED, .message = message});
}

static rio_error change(rio_call *call, rio_command_handler *handler) {
  rio_axis_set axes = axes_of(call);
  rioM_begin_change(call->vm);
  bool needs_rest = rioC_has(rioV_model_of(call->vm), call->row->at_rest);
  rio_error error = needs_rest ? rioM_apply(call, rioM_require_rest, NULL) : RIO_E_NONE;
  if (!error && handler) error = handler(call);
  rioM_end_change(call->vm, axes);
  if (!error && (call->row->flags & RIO_INERT)) warn_of_no_effect(call);
  return error;
}

rio_error rioM_run_command(rio_call *call) {
  const rio_command_row *row = call->row;
  rio_command_handler *handler = HANDLERS[call->id - RIO_BOARD_COMMANDS];
  if (row->shape == RIO_SHAPE_AXES && !(row->flags & RIO_RAW_VALUE)) spread_values(call);
  if (row->shape == RIO_SHAPE_MASK) {
    bool is_spelled = call->arguments < call->end && rioK_kind_of(call->arguments) == RIO_ARG_VALUE;
    rio_error refusal = is_spelled ? read_spelled_mask(call) : RIO_E_NONE;
    if (refusal) return refusal;
    spread_mask(call);
  }
  if ((row->flags & RIO_TELLS) && handler) return handler(call);
  if (!handler && (row->flags & RIO_SETTING)) handler = rioM_do_setting;

  unsigned answered = row->flags & RIO_TELLS ? call->given : call->asked;
  if (!row->operand && !(row->flags & RIO_SETTING)) answered = 0;
  bool only_answers = answered && (!call->given || (row->flags & RIO_TELLS));
  rio_error error = only_answers ? RIO_E_NONE : change(call, handler);
  RIO_EACH_AXIS(position, error ? 0 : answered)
  rioM_answer(call, value_at(call, position), position);
  return error;
}

/* ---- Letters as text ------------------------------------------------------------------------- */

int rioM_read_ordered(const rio_call *call, int axes[], int most) {
  int count = 0;
  for (const char *next = rioV_text_of(call, call->arguments); *next; next++) {
    int axis = *next == '~' ? rioV_axis_variable(call->vm, next[1] - 'a') : rioC_axis_named(*next);
    if (axis == RIO_NO_AXIS) continue;
    if (count < most) axes[count] = axis;
    count++;
  }
  return count;
}

rio_error rioM_read_master(const rio_call *call, const char *text, size_t length,
                           rio_master *master) {
  int variables[RIO_LOCALS];
  for (int i = 0; i < RIO_LOCALS; i++) variables[i] = rioV_axis_variable(call->vm, i);
  if (rioC_read_master(rioV_model_of(call->vm), text, length, variables, master)) return RIO_E_NONE;
  return rioV_fail(call->vm, RIO_E_AXIS, "`%.*s` is not a master that the %s has", (int)length,
                   text, rioV_model_of(call->vm)->name);
}
