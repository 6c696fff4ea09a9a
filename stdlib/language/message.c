/* MG, and the commands that say how and where it prints. */
#include "stdlib/board.h"

#include <string.h>

/* What a message's formatters say of the whole of it. */
typedef struct layout {
  bool has_newline, is_routed;
  int port;
} layout;

static layout find_layout(const rio_call *call) {
  layout found = {.has_newline = true, .port = rioS_state_of(call->vm)->message_port};
  RIO_EACH_ARGUMENT (call, argument) {
    if (rioK_kind_of(argument) != RIO_ARG_FORMAT) continue;
    rio_format format = rioK_format_of(argument);
    switch (format.style) {
    case RIO_STYLE_NO_NEWLINE: found.has_newline = false; continue;
    case RIO_STYLE_HANDLE: found.port = format.width; break;
    case RIO_STYLE_MAIL: found.port = RIO_PORT_MAIL; break;
    case RIO_STYLE_SERIAL:
    case RIO_STYLE_DISPLAY: found.port = RIO_PORT_SERIAL; break;
    default: continue;
    }
    found.is_routed = true;
  }
  return found;
}

/* It may block, and so comes before any of the message is said. */
static rio_error choose_route(rio_vm *vm, layout message) {
  rio_error error = RIO_E_NONE;
  if (rioV_board_of(vm)->asker && !message.is_routed) return error;
  if (message.port == RIO_PORT_MAIL)
    error = rioS_begin_mail(vm);
  else if (message.port == RIO_PORT_SERIAL && rioV_board_of(vm)->device.is_congested)
    error = rioV_block(vm, rioV_clock_now(vm) + RIO_MILLISECOND);
  else if (message.port >= 0 && message.is_routed)
    error = rioS_require_open(vm, rioS_port_at(vm, message.port));
  rioS_route(vm, message.port);
  return error;
}

/* The first formatter for numbers in the run that follows a value, or NULL. */
static const rio_instruction *trailing_formatter(const rio_instruction *value,
                                                 const rio_instruction *end) {
  for (const rio_instruction *next = value + 1; next < end && rioK_kind_of(next) == RIO_ARG_FORMAT;
       next++)
    if (rioC_formats_numbers(rioK_format_of(next))) return next;
  return NULL;
}

/* `x=` names the variable itself, so that one which was never set prints as 0. */
static rio_num printed_value(const rio_call *call, const rio_instruction *argument) {
  if (rioK_kind_of(argument) == RIO_ARG_VALUE) return rioV_value_of(call, argument);
  return rioV_slot_value(rioV_symbols_of(call->vm), argument->a);
}

/* A value's formatter is the first that follows it, or else one that came before with no value. */
static void say_items(const rio_call *call) {
  rio_vm *vm = call->vm;
  const rio_instruction *spare = NULL, *taken = NULL;
  RIO_EACH_ARGUMENT (call, argument) {
    if (rioK_kind_of(argument) == RIO_ARG_TEXT) {
      const char *text = rioV_text_of(call, argument);
      rioS_say_text(vm, text, strlen(text));
    } else if (rioK_kind_of(argument) != RIO_ARG_FORMAT) {
      taken = trailing_formatter(argument, call->end);
      const rio_instruction *formatter = taken ? taken : spare;
      rio_format format = formatter ? rioK_format_of(formatter) : rioS_default_format(vm);
      rioS_say_number(vm, printed_value(call, argument), format);
      spare = NULL;
    } else if (argument == taken) {
      continue;
    } else if (rioK_format_of(argument).style == RIO_STYLE_BYTE) {
      rioS_say_text(vm, &(char){(char)rioK_format_of(argument).width}, 1);
    } else if (rioC_formats_numbers(rioK_format_of(argument))) {
      spare = argument;
    }
  }
}

rio_error rioS_do_message(rio_call *call) {
  layout message = find_layout(call);
  rio_error error = choose_route(call->vm, message);
  if (error) return error;
  say_items(call);
  if (message.has_newline) rioS_say_text(call->vm, "\r\n", 2);
  return RIO_E_NONE;
}

/* One of the vendor's examples writes the point as a comma. */
rio_error rioS_join_format_fields(rio_call *call) {
  int64_t tenths = rioS_format_tenths(call->values[0]);
  if (rioV_given(call, 1)) tenths = tenths / 10 * 10 + rioV_integer(call, 1);
  if (tenths % 10 > RIO_MOST_DECIMALS)
    return rioV_fail(call->vm, RIO_E_RANGE, "%s takes up to %d decimals", call->row->help.name,
                     RIO_MOST_DECIMALS);
  call->values[0] = rioC_divide_nearest(RIO_NUM(call->values[0] < 0 ? -tenths : tenths), 10);
  call->given &= 1;
  return RIO_E_NONE;
}

rio_error rioS_do_variable_format(rio_call *call) {
  rio_error error = rioS_join_format_fields(call);
  return error ? error : rioS_do_setting(call);
}

rio_error rioS_do_copyright(rio_call *call) {
  bool asks = rioV_asked(call, 0) ||
              (rioV_given(call, 0) ? call->values[0] == 0 : !call->given && !call->asked);
  if (asks) {
    rioS_say_line(call->vm, "riovm " RIO_VERSION ", not affiliated with Galil Motion Control");
    call->given &= ~1U;
    call->asked &= ~1U;
  }
  return rioS_do_setting(call);
}

rio_error rioS_do_message_port(rio_call *call) {
  rio_board *board = rioV_board_of(call->vm);
  if (!call->letters || (call->letters & (call->letters - 1)))
    return rioV_fail(call->vm, call->letters ? RIO_E_OPERAND : RIO_E_FIELDS, "CF takes one letter");
  int port = call->letters == RIO_LETTER('S') ? RIO_PORT_SERIAL : rioV_first_letter(call);
  if (call->letters == RIO_LETTER('I')) {
    if (!board->asker)
      return rioV_fail(call->vm, RIO_E_TERMINAL_ONLY,
                       "CF I means the port that asks, and a program has none");
    port = board->asker->number < 0 ? RIO_PORT_SERIAL : board->asker->number;
  }
  board->state.message_port = port;
  return RIO_E_NONE;
}

rio_num rioS_read_routing(rio_vm *vm, rio_operand operand) {
  int port = rioS_state_of(vm)->message_port;
  if (operand.id == RIO_OP_CW) return rioS_settings(vm, RIO_CMD_CW)[operand.digit > 0];
  return RIO_NUM(port < 0 ? 'S' : 'A' + port);
}
