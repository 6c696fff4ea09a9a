/* TIME, the clock and the calendar. They are worked out when read, and so cost nothing between. */
#include "stdlib/board.h"

#include <string.h>

enum { MINUTE = 60, HOUR = 60 * MINUTE, DAY = 24 * HOUR, CENTURY = 36525 };
enum { WEEKDAY, DAY_OF_MONTH, MONTH, YEAR, DATE_FIELDS };

/* A motion controller's sample is 1/1024 s, so two of them are a whole number of nanoseconds. */
#define TWO_SAMPLES (RIO_SECOND / 512)

rio_time rio_samples(int64_t count) { return (count * TWO_SAMPLES + 1) / 2; }

uint32_t rio_ticks(const rio_vm *vm, rio_time at) {
  uint64_t since = (uint64_t)(at - vm->board->state.reset_at);
  return (uint32_t)(rio_is_dmc(rio_model_of(vm)) ? since * 2 / TWO_SAMPLES
                                                 : since / RIO_MILLISECOND);
}

/* From the midnight before the clock was set. */
static int64_t seconds_now(const rio_vm *vm) {
  return vm->board->clock.second + (vm->now - vm->board->clock.set_at) / RIO_SECOND;
}

static void add_days(int32_t date[DATE_FIELDS], int64_t days) {
  static const int LENGTHS[] = {31, 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31};
  if (date[WEEKDAY] == 0 || date[MONTH] == 0) return;
  date[WEEKDAY] = (int32_t)((date[WEEKDAY] - 1 + days) % 7 + 1);
  date[DAY_OF_MONTH] += (int32_t)(days % CENTURY);
  for (int length;
       days > 0 && date[DAY_OF_MONTH] > (length = LENGTHS[date[MONTH] - 1] +
                                                  (date[MONTH] == 2 && date[YEAR] % 4 == 0));) {
    date[DAY_OF_MONTH] -= length;
    date[MONTH] = date[MONTH] % 12 + 1;
    if (date[MONTH] == 1) date[YEAR] = (date[YEAR] + 1) % 100;
  }
}

static void read_time(const rio_vm *vm, int32_t fields[4]) {
  int64_t seconds = seconds_now(vm);
  fields[0] = (int32_t)(seconds % MINUTE);
  fields[1] = (int32_t)(seconds % HOUR / MINUTE);
  fields[2] = (int32_t)(seconds % DAY / HOUR);
  fields[3] = (int32_t)(seconds / DAY);
}

static void read_date(const rio_vm *vm, int32_t fields[DATE_FIELDS]) {
  const rio_clock *clock = &vm->board->clock;
  memcpy(fields, clock->date, sizeof clock->date);
  add_days(fields, seconds_now(vm) / DAY - clock->date_day);
}

static void exchange_fields(rio_call *call, int32_t *fields) {
  for (int i = 0; i < call->row->field_count; i++) {
    if (rio_given(call, i)) fields[i] = rio_integer(call, i);
    if (rio_asked(call, i)) rio_answer(call->vm, RIO_NUM(fields[i]), 0);
  }
}

rio_error rio_do_set_time(rio_call *call) {
  rio_clock *clock = &call->vm->board->clock;
  int32_t time[4], date[DATE_FIELDS];
  read_time(call->vm, time);
  exchange_fields(call, time);
  if (!call->given) return RIO_E_NONE;
  read_date(call->vm, date);
  memcpy(clock->date, date, sizeof date);
  clock->date_day = 0;
  clock->set_at = call->vm->now;
  clock->second = time[0] + time[1] * MINUTE + time[2] * HOUR;
  return RIO_E_NONE;
}

rio_error rio_do_set_date(rio_call *call) {
  rio_clock *clock = &call->vm->board->clock;
  int32_t date[DATE_FIELDS];
  read_date(call->vm, date);
  exchange_fields(call, date);
  memcpy(clock->date, date, sizeof date);
  clock->date_day = seconds_now(call->vm) / DAY;
  return RIO_E_NONE;
}

/* RFC 868 counts from 1900 and wraps in 2036. Counted from 2000, it lasts until 2136. */
void rio_set_clock_from_server(rio_vm *vm, uint32_t seconds) {
  const uint32_t year_2000 = UINT32_C(3155673600);
  int64_t local =
      (int64_t)(uint32_t)(seconds - year_2000) + (int64_t)rio_setting(vm, RIO_CMD_RO, 0) * HOUR;
  rio_clock *clock = &vm->board->clock;
  /* From Friday 31 December 1999, since the offset may reach back that far. */
  *clock = (rio_clock){vm->now, (int32_t)((local + DAY) % DAY), {6, 31, 12, 99}, 0, seconds};
  add_days(clock->date, (local + DAY) / DAY);
  rio_disturb(vm);
}

rio_num rio_read_clock(rio_vm *vm, rio_operand operand) {
  int32_t fields[4];
  if (operand.id == RIO_OP_RO)
    return operand.digit > 0 ? rio_from_bits(vm->board->clock.server_time)
                             : rio_settings(vm, RIO_CMD_RO)[0];
  /* A loop that reads the time is not going round for ever. */
  vm->polling.effects += vm->thread != NULL;
  if (operand.id == RIO_OP_TIME) return rio_from_bits(rio_ticks(vm, vm->now));
  (operand.id == RIO_OP_RT ? read_time : read_date)(vm, fields);
  return RIO_NUM(fields[rio_digit(operand)]);
}
