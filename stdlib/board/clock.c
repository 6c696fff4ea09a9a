/* TIME, the clock and the calendar. They are worked out when read, and so cost nothing between. */
#include "stdlib/board.h"

#include <string.h>

enum { MINUTE = 60, HOUR = 60 * MINUTE, DAY = 24 * HOUR, CENTURY = 36525 };
enum { WEEKDAY, DAY_OF_MONTH, MONTH, YEAR, DATE_FIELDS };

uint32_t rioS_ticks(const rio_vm *vm, rio_time at) {
  if (rioC_is_dmc(rioV_model_of(vm))) return (uint32_t)rioM_sample_at(vm, at);
  return (uint32_t)((uint64_t)(at - rioS_state_of(vm)->reset_at) / RIO_MILLISECOND);
}

rio_time rioS_tick_time(const rio_vm *vm, rio_time at, int64_t count) {
  if (rioC_is_dmc(rioV_model_of(vm))) return rioM_time_after(vm, at, count);
  return at - (at - rioS_state_of(vm)->reset_at) % RIO_MILLISECOND + count * RIO_MILLISECOND;
}

/* From the midnight before the clock was set. */
static int64_t seconds_now(rio_vm *vm) {
  const rio_clock *clock = &rioV_board_of(vm)->clock;
  return clock->second + (rioV_clock_now(vm) - clock->set_at) / RIO_SECOND;
}

/* The year has two digits, so every fourth is a leap year. */
static int month_length(const int32_t date[DATE_FIELDS]) {
  static const int LENGTHS[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
  return LENGTHS[date[MONTH] - 1] + (date[MONTH] == 2 && date[YEAR] % 4 == 0);
}

/* A date that has never been set does not advance. */
static void add_days(int32_t date[DATE_FIELDS], int64_t days) {
  if (days == 0 || date[WEEKDAY] == 0 || date[MONTH] == 0) return;
  date[WEEKDAY] = (int32_t)((date[WEEKDAY] - 1 + days) % 7 + 1);
  date[DAY_OF_MONTH] += (int32_t)(days % CENTURY);
  while (date[DAY_OF_MONTH] > month_length(date)) {
    date[DAY_OF_MONTH] -= month_length(date);
    date[MONTH] = date[MONTH] % 12 + 1;
    if (date[MONTH] == 1) date[YEAR] = (date[YEAR] + 1) % 100;
  }
}

static void read_time(rio_vm *vm, int32_t fields[4]) {
  int64_t seconds = seconds_now(vm);
  fields[0] = (int32_t)(seconds % MINUTE);
  fields[1] = (int32_t)(seconds % HOUR / MINUTE);
  fields[2] = (int32_t)(seconds % DAY / HOUR);
  fields[3] = (int32_t)(seconds / DAY);
}

static void read_date(rio_vm *vm, int32_t fields[DATE_FIELDS]) {
  const rio_clock *clock = &rioV_board_of(vm)->clock;
  memcpy(fields, clock->date, sizeof clock->date);
  add_days(fields, seconds_now(vm) / DAY - clock->date_day);
}

/* Takes the fields that were given, and answers for those that were asked. */
static void exchange_fields(rio_call *call, int32_t *fields) {
  for (int i = 0; i < call->row->field_count; i++) {
    if (rioV_given(call, i)) fields[i] = rioV_integer(call, i);
    if (rioV_asked(call, i)) rioS_answer(call->vm, RIO_NUM(fields[i]), 0);
  }
}

rio_error rioS_do_set_time(rio_call *call) {
  rio_clock *clock = &rioV_board_of(call->vm)->clock;
  int32_t time[4], date[DATE_FIELDS];
  read_time(call->vm, time);
  exchange_fields(call, time);
  if (!call->given) return RIO_E_NONE;
  read_date(call->vm, date);
  memcpy(clock->date, date, sizeof date);
  clock->date_day = 0;
  clock->set_at = rioV_clock_now(call->vm);
  clock->second = time[0] + time[1] * MINUTE + time[2] * HOUR;
  return RIO_E_NONE;
}

rio_error rioS_do_set_date(rio_call *call) {
  rio_clock *clock = &rioV_board_of(call->vm)->clock;
  int32_t date[DATE_FIELDS];
  read_date(call->vm, date);
  exchange_fields(call, date);
  memcpy(clock->date, date, sizeof date);
  clock->date_day = seconds_now(call->vm) / DAY;
  return RIO_E_NONE;
}

/* RFC 868 counts from 1900 and wraps in 2036. Counted from 2000, it lasts until 2136. */
void rioS_set_clock_from_server(rio_vm *vm, uint32_t seconds) {
  const uint32_t year_2000 = UINT32_C(3155673600);
  int64_t local =
      (int64_t)(uint32_t)(seconds - year_2000) + (int64_t)rioS_setting(vm, RIO_CMD_RO, 0) * HOUR;
  rio_clock *clock = &rioV_board_of(vm)->clock;
  /* From Friday 31 December 1999, since the offset may reach back that far. */
  *clock = (rio_clock){.set_at = rioV_clock_now(vm),
                       .date = {6, 31, 12, 99},
                       .second = (int32_t)((local + DAY) % DAY),
                       .server_time = seconds};
  add_days(clock->date, (local + DAY) / DAY);
}

void rioS_digest_clock(rio_vm *vm, rio_digest *digest) {
  const rio_clock *clock = &rioV_board_of(vm)->clock;
  int32_t date[DATE_FIELDS];
  read_date(vm, date);
  rioC_digest_bytes(digest, date, sizeof date);
  rioC_digest_word(digest, (uint64_t)seconds_now(vm));
  rioC_digest_word(digest, (uint64_t)((rioV_clock_now(vm) - clock->set_at) % RIO_SECOND));
  rioC_digest_word(digest, clock->server_time);
}

rio_num rioS_read_clock(rio_vm *vm, rio_operand operand) {
  int32_t fields[4];
  if (operand.id == RIO_OP_RO)
    return operand.digit > 0 ? rioC_from_bits(rioV_board_of(vm)->clock.server_time)
                             : rioS_settings(vm, RIO_CMD_RO)[0];
  if (operand.id == RIO_OP_TIME) return rioC_from_bits(rioS_ticks(vm, rioV_clock_now(vm)));
  if (operand.id == RIO_OP_RT)
    read_time(vm, fields);
  else
    read_date(vm, fields);
  return RIO_NUM(fields[rioS_digit(operand)]);
}
