/* The manuals' worked bytes, against the drivers' encoders and decoders. */
#include <criterion/criterion.h>
#include <string.h>

#include "io_backends/galil/reply.h"
#include "io_backends/hxrio3/slice.h"
#include "io_backends/riod24/reply.h"
#include "io_backends/s2600/packet.h"

Test(s2600, a_request_and_its_reply_carry_a_sequence_number) {
  packet request, reply = {{0x9F, 0x05, 0x00, 0x0A, 0x29}, 5};
  block found;
  rio_s2600_request(&request, GATEWAY, (const uint8_t[]){0xF5}, 1);
  cr_assert_eq(request.length, 3);
  cr_assert_arr_eq(request.bytes, "\xFF\x03\xF5", 3);
  rio_s2600_stamp(&request, 1);
  cr_assert_arr_eq(request.bytes, "\x9F\x03\xF5", 3);
  cr_assert_not(rio_s2600_unstamp(&reply, 2));
  cr_assert(rio_s2600_unstamp(&reply, 1));
  cr_assert_eq(rio_s2600_find_block(&reply, GATEWAY, &found), BLOCK_FOUND);
  cr_assert_eq(found.data[0] * 256 + found.data[1], 2601);
}

Test(s2600, a_block_is_checked_for_its_port_and_its_length) {
  packet reply = {{0xFF, 0x03, 0x80, 0x02, 0x03, 0x00}, 6};
  block found;
  cr_assert_eq(rio_s2600_find_block(&reply, 2, &found), BLOCK_FOUND);
  cr_assert_eq(found.status, STATUS_RESET);
  cr_assert_eq(rio_s2600_find_block(&reply, 3, &found), BLOCK_DAMAGED);
  reply.length = 5;
  cr_assert_eq(rio_s2600_find_block(&reply, 2, &found), BLOCK_DAMAGED);
  reply.length = 3;
  cr_assert_eq(rio_s2600_find_block(&reply, 2, &found), BLOCK_MISSING);
}

Test(riod24, replies_are_told_apart_by_their_shape) {
  static const struct {
    const char *line;
    pod_reply reply;
    uint32_t value;
  } cases[] = {
      {"", POD_DONE, 0},
      {"FFFFFFFF", POD_PINS, 0xFFFFFF},
      {"07fc00", POD_PINS, 0x07FC00},
      {"0213", POD_COUNT, 0x213},
      {"F3Y", POD_SELECTED, 0xF3},
      {"4", POD_ERROR, 4},
      {"Error, Unrecognized Command: X", POD_ERROR, 0},
      {"=Pod 00, RIOD-24 Rev B1 Firmware Ver:1.00 ACCES I/O Products, Inc.", POD_GREETING, 0},
      {"FFFFF", POD_DAMAGED, 0},
      {"FFGFFF", POD_DAMAGED, 0},
  };
  for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
    uint32_t value;
    const char *line = cases[i].line;
    cr_expect_eq(rio_riod24_decode(line, strlen(line), &value), cases[i].reply, "%s", line);
    if (cases[i].reply != POD_DAMAGED) cr_expect_eq(value, cases[i].value, "%s", line);
  }
}

/* Shows the slice an input image, and gives its news. */
static slice_news step(serial_slice *slice, const char image[16], const char *to_send) {
  slice_news news;
  cr_assert(rio_slice_take(slice, (const uint8_t *)image, &news));
  const char *rest = to_send + news.sent;
  rio_slice_ask(slice, (uint8_t)image[0], (const uint8_t *)rest, strlen(rest), 100);
  return news;
}

Test(hxrio3, receiving_follows_section_4_2_2) {
  serial_slice slice = {.size = 16};
  step(&slice, (char[16]){0x10}, "");
  cr_assert_eq(slice.output[0], 0x04);
  cr_assert_eq(step(&slice, (char[16]){0x10}, "").received_length, 0);
  slice_news news = step(&slice, "\x14\016Company:Hitach", "");
  cr_assert_eq(news.received_length, 14);
  cr_assert_arr_eq(news.received, "Company:Hitach", 14);
  cr_assert_eq(slice.output[0], 0x00);
  news = step(&slice, "\x00\x08iHX-RIO3\0\0\0\0\0", "");
  cr_assert_eq(news.received_length, 8);
  cr_assert_arr_eq(news.received, "iHX-RIO3", 8);
  cr_assert_eq(slice.output[0], 0x00);
}

Test(hxrio3, stored_bytes_leave_at_tpr_as_in_section_4_2_4) {
  serial_slice slice = {.size = 16, .stores = true};
  step(&slice, (char[16]){0x00}, "HITA");
  cr_assert_arr_eq(slice.output, "\x02\x04HITA\0\0\0\0\0\0\0\0\0", 16);
  cr_assert_eq(step(&slice, (char[16]){0x02}, "HITA").sent, 0);
  cr_assert_eq(slice.output[0], 0x82);
  cr_assert_eq(step(&slice, (char[16]){(char)0x82}, "HITA").sent, 4);
}

Test(hxrio3, a_length_past_the_image_is_damage) {
  serial_slice slice = {.size = 16, .receiving = true};
  cr_assert_not(rio_slice_take(&slice, (const uint8_t[16]){0x00, 15}, &(slice_news){0}));
}

Test(galil, a_record_is_found_after_a_message) {
  const galil_layout *layout = rio_galil_layout("RIO47100 Rev 1.0e1", " 2, 4, 48, 0");
  const uint8_t bytes[] = {
      0xC8, 0xE9, [2] = 0x80, 0x00, 0x38,          0x00, [2 + 26] = 0x34, 0x12, [2 + 40] = 0x01,
      0x80, 0xFE, 0xFF,       0x05, [2 + 56] = ':'};
  galil_record record;
  cr_assert_eq(rio_galil_record(bytes, sizeof bytes - 1, layout, &record), GALIL_PARTIAL);
  cr_assert_eq(rio_galil_record(bytes, sizeof bytes, layout, &record), GALIL_ACCEPTED);
  cr_expect_eq(record.analog_inputs[1], 0x1234);
  cr_expect_eq(record.outputs, 0x8001);
  cr_expect_eq(record.inputs, 0xFFFE);
  cr_expect_eq(record.pulses, 5);
}

Test(galil, records_of_one_size_differ_by_model) {
  const uint8_t bytes[] = {0x80, 0x00, 0x3C, 0x00, [40] = 1, 2, 3, 4, 5, 6, 7, 8, [60] = ':'};
  galil_record record;
  rio_galil_record(bytes, sizeof bytes, rio_galil_layout("RIO47300", " 6, 4, 52, 0"), &record);
  cr_expect_eq(record.outputs, 0x030201);
  cr_expect_eq(record.inputs, 0x070605);
  rio_galil_record(bytes, sizeof bytes, rio_galil_layout("RIO47162", " 6, 4, 52, 0"), &record);
  cr_expect_eq(record.inputs, 0x0807060504);
  cr_expect_null(rio_galil_layout("DMC4040 Rev 1.2", " 4, 52, 26, 36"));
}

Test(galil, the_model_is_read_from_its_name_and_id) {
  static const char *const cases[][3] = {
      {"RIO47102 Rev 1.0c", "analog outputs 0-3 = 12 bits range of 0 to 5", "RIO-47102"},
      {"RIO47122 Rev 1.1j", "analog inputs 0-3 = 16 bits programmable range(AQ)\r\nreal time clock",
       "RIO-47122-16BIT-RTC"},
      {"RIO47200 Rev 1.1j", "analog outputs 0-3 = 12 bits programmable range(DQ)",
       "RIO-47200-8AO_10V12BIT"},
      {"DMC4143 Rev 1.2c", "", "DMC-4143"},
  };
  rio_model model;
  for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
    cr_assert(rio_galil_model(cases[i][0], cases[i][1], &model));
    cr_expect_str_eq(model.name, cases[i][2]);
  }
  cr_expect_not(rio_galil_model("HTTP/1.1 400", "", &model));
}
