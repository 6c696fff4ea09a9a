/* MG, and the commands that say how and where it prints. */
#include "stdlib/board.h"

#include <string.h>

/* What a message's formatters say of the whole of it. */
typedef struct layout {
  bool has_newline, is_routed;
  int port;
} layout;

static layout find_layout(const rio_call *call) {
  layout found = {.has_newline = true, .port = rio_state_of(call->vm)->message_port};
  RIO_EACH_ARGUMENT (call, argument) {
    if (rio_kind_of(argument) != RIO_ARG_FORMAT) continue;
    rio_format format = rio_format_of(argument);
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

// It may block, and so comes before any of the message is said.
static rio_error choose_route(rio_vm *vm, layout message) {
  rio_error error = RIO_E_NONE;
  if (rio_board_of(vm)->asker && !message.is_routed) return error;
  if (message.port == RIO_PORT_MAIL)
    error = rio_begin_mail(vm);
  else if (message.port == RIO_PORT_SERIAL && rio_board_of(vm)->device.is_congested)
    error = rio_block(vm, rio_clock_now(vm) + RIO_MILLISECOND);
  else if (message.port >= 0 && message.is_routed)
    error = rio_require_open(vm, rio_port_at(vm, message.port));
  rio_route(vm, message.port);
  return error;
}

/* The first formatter for numbers in the run that follows a value, or NULL. */
static const rio_instruction *trailing_formatter(const rio_instruction *value,
                                                 const rio_instruction *end) {
  for (const rio_instruction *next = value + 1; next < end && rio_kind_of(next) == RIO_ARG_FORMAT;
       next++)
    if (rio_formats_numbers(rio_format_of(next))) return next;
  return NULL;
}

/* `x=` names the variable itself, so that one which was never set prints as 0. */
static rio_num printed_value(const rio_call *call, const rio_instruction *argument) {
  if (rio_kind_of(argument) == RIO_ARG_VALUE) return rio_value_of(call, argument);
  return rio_slot_value(rio_symbols_of(call->vm), argument->a);
}

/* A value's formatter is the first that follows it, or else one that came before with no value. */
static void say_items(const rio_call *call) {
  rio_vm *vm = call->vm;
  const rio_instruction *spare = NULL, *taken = NULL;
  RIO_EACH_ARGUMENT (call, argument) {
    if (rio_kind_of(argument) == RIO_ARG_TEXT) {
      const char *text = rio_text_of(call, argument);
      rio_say_text(vm, text, strlen(text));
    } else if (rio_kind_of(argument) != RIO_ARG_FORMAT) {
      taken = trailing_formatter(argument, call->end);
      const rio_instruction *formatter = taken ? taken : spare;
      rio_format format = formatter ? rio_format_of(formatter) : rio_default_format(vm);
      rio_say_number(vm, printed_value(call, argument), format);
      spare = NULL;
    } else if (argument == taken) {
      continue;
    } else if (rio_format_of(argument).style == RIO_STYLE_BYTE) {
      rio_say_text(vm, &(char){(char)rio_format_of(argument).width}, 1);
    } else if (rio_formats_numbers(rio_format_of(argument))) {
      spare = argument;
    }
  }
}

rio_error rio_do_message(rio_call *call) {
  layout message = find_layout(call);
  rio_error error = choose_route(call->vm, message);
  if (error) return error;
  say_items(call);
  if (message.has_newline) rio_say_text(call->vm, "\r\n", 2);
  return RIO_E_NONE;
}

/* One of the vendor's examples writes the point as a comma. */
rio_error rio_do_variable_format(rio_call *call) {
  int64_t tenths = rio_format_tenths(call->values[0]);
  if (rio_given(call, 1)) tenths = tenths / 10 * 10 + rio_integer(call, 1);
  if (tenths % 10 > RIO_MOST_DECIMALS)
    return rio_fail(call->vm, RIO_E_RANGE, "VF takes up to %d decimals", RIO_MOST_DECIMALS);
  call->values[0] = rio_divide_nearest(RIO_NUM(call->values[0] < 0 ? -tenths : tenths), 10);
  call->given &= 1;
  return rio_do_setting(call);
}

rio_error rio_do_copyright(rio_call *call) {
  bool asks = rio_asked(call, 0) ||
              (rio_given(call, 0) ? call->values[0] == 0 : !call->given && !call->asked);
  if (asks) {
    rio_say_line(call->vm, "riovm " RIO_VERSION ", not affiliated with Galil Motion Control");
    call->given &= ~1U;
    call->asked &= ~1U;
  }
  return rio_do_setting(call);
}

rio_error rio_do_message_port(rio_call *call) {
  rio_board *board = rio_board_of(call->vm);
  if (!call->letters || (call->letters & (call->letters - 1)))
    return rio_fail(call->vm, call->letters ? RIO_E_OPERAND : RIO_E_FIELDS, "CF takes one letter");
  int port = call->letters == RIO_LETTER('S') ? RIO_PORT_SERIAL : rio_first_letter(call);
  if (call->letters == RIO_LETTER('I')) {
    if (!board->asker)
      return rio_fail(call->vm, RIO_E_TERMINAL_ONLY,
                      "CF I means the port that asks, and a program has none");
    port = board->asker->number < 0 ? RIO_PORT_SERIAL : board->asker->number;
  }
  board->state.message_port = port;
  return RIO_E_NONE;
}

rio_num rio_read_routing(rio_vm *vm, rio_operand operand) {
  int port = rio_state_of(vm)->message_port;
  if (operand.id == RIO_OP_CW) return rio_settings(vm, RIO_CMD_CW)[operand.digit > 0];
  return RIO_NUM(port < 0 ? 'S' : 'A' + port);
}
