#include <criterion/criterion.h>
#include <riovm_io.h>
#include <string.h>

#include "io_backends/edges.h"

Test(url, maps_count_points_from_0_or_from_where_they_are_told) {
  url parsed;
  char error[MESSAGE_SIZE];
  cr_assert(rio_url_parse(&parsed, "MODBUS://[::1]:5020/?di=4-5,12,8:0&timeout=75&ao=none", error));
  cr_expect_str_eq(parsed.target, "::1");
  cr_expect_eq(parsed.port, 5020);
  cr_expect_eq(url_whole(&parsed, "timeout"), 75);
  cr_expect_arr_eq(parsed.map.channel[RIO_DI], ((int[]){4, 5, 12, -1, -1, -1, -1, -1, 0, -1}),
                   10 * sizeof(int));
  cr_expect_eq(parsed.map.named, KIND_BIT(RIO_DI) | KIND_BIT(RIO_AO));
}

Test(url, a_number_has_a_point_in_every_locale) {
  url parsed;
  char error[MESSAGE_SIZE];
  cr_assert(rio_url_parse(&parsed, "modbus://localhost?ai-scale=0.25", error), "%s", error);
  cr_expect_eq(rio_url_setting(&parsed, "ai-scale", 0), 0.25);
  cr_expect_not(rio_url_parse(&parsed, "modbus://localhost?ai-scale=0,25", error));
}

Test(url, a_bare_name_is_under_dev) {
  static const char *const cases[][2] = {{"gpio://4", "/dev/gpiochip4"},
                                         {"gpio://gpiochip4", "/dev/gpiochip4"},
                                         {"riod24://ttyUSB0", "/dev/ttyUSB0"},
                                         {"riod24:///my%20ports/a", "/my ports/a"}};
  for (int i = 0; i < COUNT_OF(cases); i++) {
    url parsed;
    cr_assert(rio_url_parse(&parsed, cases[i][0], (char[MESSAGE_SIZE]){0}));
    cr_expect_str_eq(parsed.target, cases[i][1]);
  }
}

/* Adding a device only reads its URL. */
Test(url, a_mistake_is_named) {
  static const char *const cases[][2] = {
      {"plc", "starts with one of sim, galil://"},
      {"modbus://", "HOST[:PORT]"},
      {"modbus://localhost:70000", "1 to 65535"},
      {"modbus://localhost/x", "HOST[:PORT]"},
      {"modbus://localhost?speed=1", "no setting `speed`; modbus has di, do, ai, ao, period"},
      {"modbus://localhost?period=0", "period is a whole number from 1 to 1000"},
      {"modbus://localhost?ai-scale=nan", "ai-scale is a number"},
      {"modbus://localhost?registers", "one of signed|unsigned"},
      {"modbus://localhost?di=7-4", "di takes `none`, or channels"},
      {"modbus://localhost?di=0-64", "past the last digital input"},
      {"modbus://localhost?do=1,1", "twice"},
      {"riod24://", "expected a device"},
      {"riod24://x?ai=0", "no setting `ai`"},
      {"riod24://x?di=0-8&do=8-15", "channel 8 cannot be both"},
      {"s2600://localhost?period=100&watchdog=200", "three periods"},
      {"sim://x", "no address"},
  };
  rio_devices *devices;
  cr_assert_eq(rio_devices_new(&devices), RIO_OK);
  for (int i = 0; i < COUNT_OF(cases); i++) {
    cr_expect_eq(rio_devices_add(devices, cases[i][0]), RIO_INVALID, "%s", cases[i][0]);
    cr_expect(strstr(rio_devices_error(devices), cases[i][1]), "%s", rio_devices_error(devices));
  }
  cr_expect_eq(rio_devices_add(devices, "sim"), RIO_OK);
  cr_expect_not(rio_devices_are_real(devices));
  rio_devices_free(devices);
}

Test(edges, a_chattering_input_keeps_its_level_and_costs_others_nothing) {
  static edge_queue edges;
  for (int i = 0; i < 10001; i++) rio_edges_push(&edges, i == 5000 || i == 5002 ? 3 : 1, 0);
  int first = 0, second = 0;
  for (uint64_t toggles; (toggles = rio_edges_pop(&edges));) {
    first += (int)(toggles & 1);
    second += (int)(toggles >> 1);
  }
  cr_expect_eq(first, EDGES_PER_POINT - 1);
  cr_expect_eq(second, 2);
}
