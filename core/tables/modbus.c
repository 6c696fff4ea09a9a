#include "core/tables/modbus.h"

enum { LAST_ADDRESS = 9999, MOST_POINTS = 99, MOST_COILS = 16, MOST_WIDE_COILS = 24 };
enum { MOST_IN_A_FRAME = 123 };

static rio_field whole(const char *name, int least, int most) {
  return (rio_field)FIELD(name, WHOLE, .least = RIO_NUM(least), .most = RIO_NUM(most));
}

/* The host model is for scripting, so it is spared a controller's limits. */
static bool is_unlimited(const rio_model *model) { return model->width == RIO_MAX_WIDTH; }

static int most_coils(const rio_model *model) {
  if (is_unlimited(model)) return MOST_POINTS;
  return !rioC_is_dmc(model) && model->digital_outputs > MOST_COILS ? MOST_WIDE_COILS : MOST_COILS;
}

rio_field rioC_modbus_first_field(const rio_model *model, int function) {
  if (function == RIO_MODBUS_RAW) return whole("length", 1, RIO_MODBUS_FRAME);
  return whole("address", 0, is_unlimited(model) ? UINT16_MAX : LAST_ADDRESS);
}

rio_field rioC_modbus_second_field(const rio_model *model, int function) {
  switch (function) {
  case 5: return whole("state", 0, 1);
  case 6: return whole("value", INT16_MIN, UINT16_MAX);
  case 15: return whole("count", 1, most_coils(model));
  case 16: return whole("count", 1, is_unlimited(model) ? MOST_IN_A_FRAME : MOST_POINTS);
  default: return whole("count", 1, MOST_POINTS);
  }
}
