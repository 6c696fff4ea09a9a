/* The steps that act as a Modbus master, as an HMI does. Their numbers are a table, an address in
 * it, a value, and perhaps a tolerance. */
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "host/duration.h"
#include "scenario/playing.h"
#include "scenario/reader/reading.h"
#include "scenario/steps/modbus_peer.h"

#define POLL_PERIOD (10 * RIO_MILLISECOND)

enum { TABLE, ADDRESS, VALUE, TOLERANCE };

/* What a step's value is written as. */
static bool is_float(const scenario_step *step) { return strstr(step->form->pattern, " float "); }
static peer_table table_of(const scenario_step *step) { return (peer_table)step->numbers[TABLE]; }

typedef struct answer {
  int exception; /* 0 if there was none */
  double value;
} answer;

static const char *exception_text(int code) {
  static const char *const texts[] = {[1] = "illegal function",
                                      [2] = "illegal data address",
                                      [3] = "illegal data value",
                                      [4] = "device failure",
                                      [6] = "device busy"};
  return code > 0 && code < (int)COUNT_OF(texts) && texts[code] ? texts[code] : "unknown";
}

/* ---- Requests -------------------------------------------------------------------------------- */

static void put_write(const scenario_step *step, text_buffer *request) {
  uint16_t words[2] = {(uint16_t)(int32_t)step->numbers[VALUE], 0};
  const size_t count = is_float(step) ? 2 : 1;
  if (is_float(step)) modbus_split_float(step->numbers[VALUE], words);
  modbus_put_byte(request, table_of(step) == COILS ? WRITE_COIL : WRITE_REGISTERS);
  modbus_put_word(request, (size_t)step->numbers[ADDRESS]);
  if (table_of(step) == COILS) {
    modbus_put_word(request, words[0] ? COIL_ON : 0);
    return;
  }
  modbus_put_word(request, count);
  modbus_put_byte(request, 2 * count);
  for (size_t i = 0; i < count; i++) modbus_put_word(request, words[i]);
}

static void put_read(const scenario_step *step, text_buffer *request) {
  modbus_put_byte(request, 1U + table_of(step));
  modbus_put_word(request, (size_t)step->numbers[ADDRESS]);
  modbus_put_word(request, is_float(step) ? 2 : 1);
}

/* `reply` starts at the function code, and a read's values follow a count of bytes. */
static answer decode(const scenario_step *step, const uint8_t *reply, size_t length) {
  const uint8_t *values = reply + 2;
  if (reply[0] & MODBUS_EXCEPTION) return (answer){reply[1], 0};
  if (length == 2 + 1) return (answer){0, *values & 1};
  if (length == 2 + 2) return (answer){0, modbus_word_at(values)};
  return (answer){0, is_float(step) && length == 2 + 4 ? modbus_float_at(values) : 0};
}

/* Returns false if the case has failed. */
static bool ask(scenario_player *self, const scenario_step *step, bool is_write, answer *found) {
  text_buffer request = {0}, frame = {0}, reply = {0};
  (is_write ? put_write : put_read)(step, &request);
  /* The transaction, the protocol, the length and the unit. */
  modbus_put_word(&frame, 1);
  modbus_put_word(&frame, 0);
  modbus_put_word(&frame, request.length + 1);
  modbus_put_byte(&frame, 1);
  text_append(&frame, request.bytes, request.length);
  const char *problem = peers_ask_controller(self->options.peers, &frame, &reply);
  if (!problem && reply.length < MODBUS_HEADER + 2) problem = "the controller did not answer";
  if (problem)
    player_fail(self, step, "%s", problem);
  else
    *found =
        decode(step, (const uint8_t *)reply.bytes + MODBUS_HEADER, reply.length - MODBUS_HEADER);
  text_free(&request);
  text_free(&frame);
  text_free(&reply);
  return !problem;
}

static bool fail_on_exception(scenario_player *self, const scenario_step *step, int code) {
  enum { ILLEGAL_ADDRESS = 2, FIRST_ELEMENT = 1000 };
  const bool is_element = code == ILLEGAL_ADDRESS && step->numbers[ADDRESS] >= FIRST_ELEMENT &&
                          table_of(step) >= HOLDINGS;
  return player_fail(
      self, step, "the controller answered with exception %d (%s)%s", code, exception_text(code),
      is_element ? "\nElements are integers from 1000, and floats from 2000. A write needs `ME 1`"
      : code == ILLEGAL_ADDRESS && table_of(step) >= HOLDINGS
          ? "\nAnalog point n is a float at 2n, or under `MI 1` one register at n"
          : "");
}

/* ---- The steps ------------------------------------------------------------------------------- */

bool prepare_hmi_value(script_reader *reader, scenario_step *step) {
  return is_float(step) ? prepare_peer_float(reader, step) : prepare_peer_word(reader, step);
}

bool prepare_hmi_write(script_reader *reader, scenario_step *step) {
  if (table_of(step) == COILS || table_of(step) == HOLDINGS) return prepare_hmi_value(reader, step);
  return reader_refuse(reader, WHOLE_STEP,
                       "a master can write only a `coil` or a `holding` register");
}

bool play_hmi_write(scenario_player *self, const scenario_step *step) {
  answer found;
  if (!ask(self, step, true, &found)) return true;
  self->exception = found.exception;
  const scenario_step *next = script_step(self->script, self->chosen, self->position + 1);
  if (found.exception && !(next && next->form->play == play_expect_hmi_exception))
    fail_on_exception(self, step, found.exception);
  return true;
}

bool play_expect_hmi_exception(scenario_player *self, const scenario_step *step) {
  const scenario_step *before =
      self->position ? script_step(self->script, self->chosen, self->position - 1) : NULL;
  const int wanted = (int)step->numbers[0];
  if (!before || before->form->play != play_hmi_write)
    return player_fail(self, step, "no `hmi write` comes just before this");
  if (self->exception == 0) return player_fail(self, step, "the controller took the write");
  return self->exception == wanted ||
         player_fail(self, step, "expected exception %d (%s), found exception %d (%s)", wanted,
                     exception_text(wanted), self->exception, exception_text(self->exception));
}

/* With no tolerance, a float may differ by what the controller's numbers and floats round away. */
static bool is_expected(const scenario_step *step, double found) {
  const double wanted = step->numbers[VALUE], tolerance = step->numbers[TOLERANCE];
  if (is_float(step))
    return fabs(found - wanted) <= tolerance + 1.0 / RIO_NUM_ONE + fabs(wanted) / (1 << 23);
  /* A register is the same as a signed number and as an unsigned one. */
  const double apart = fmod(fabs(found - wanted), UINT16_MAX + 1);
  return fmin(apart, wanted < 0 ? UINT16_MAX + 1 - apart : apart) <= tolerance;
}

bool play_expect_hmi(scenario_player *self, const scenario_step *step) {
  const bool is_late = player_time_is_up(self, step);
  const rio_time now = rio_now(self->vm);
  if (self->waiting && now < self->next_poll && !is_late) return false;
  self->next_poll = now + POLL_PERIOD;
  answer found;
  if (!ask(self, step, false, &found)) return true;
  if (!found.exception && is_expected(step, found.value)) return true;
  if (!is_late) return false;
  if (found.exception) return fail_on_exception(self, step, found.exception);
  return player_fail(self, step, "after %s, %s %.0f is %.7g", duration_show(step->time).text,
                     peer_table_names[table_of(step)], step->numbers[ADDRESS], found.value);
}
