#include "io_backends/galil/reply.h"
#include "io_backends/driver.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

galil_reply rio_galil_frame(const char *bytes, size_t length, galil_shape shape, size_t *start,
                            size_t *end) {
  size_t at = 0;
  while (shape != GALIL_PROMPT && at < length && bytes[at] == ':') at++; /* a stray prompt */
  *start = *end = at;
  if (at == length) return GALIL_PARTIAL;
  if (bytes[at] == '?') return GALIL_REFUSED;
  if (shape == GALIL_PROMPT) return bytes[at] == ':' ? GALIL_ACCEPTED : GALIL_DAMAGED;
  const char *ending = shape == GALIL_TEXT ? "\r\n:" : "\x1a:";
  const char *found = memmem(bytes + at, length - at, ending, strlen(ending));
  if (!found) return GALIL_PARTIAL;
  *end = (size_t)(found - bytes);
  return memchr(bytes, 0, *end) ? GALIL_DAMAGED : GALIL_ACCEPTED;
}

static const struct {
  const char *family; /* or NULL for any other */
  galil_layout layout;
} layouts[] = {
    {"47162", {60, 40, 24, 43, 48, 0, 0}}, {"47162", {76, 40, 24, 43, 48, 60, 0}},
    {NULL, {56, 16, 16, 42, 44, 0, 0}},    {NULL, {72, 16, 16, 42, 44, 56, 0}},
    {NULL, {60, 24, 24, 44, 48, 0, 0}},    {NULL, {76, 24, 24, 44, 48, 60, 0}},
    {NULL, {68, 24, 24, 44, 48, 0, 60}},
};

enum {
  HEADER_SIZE = 4,
  STATUS_AT = 7,
  ANALOG_OUTPUTS_AT = 8,
  ANALOG_INPUTS_AT = 24,
  OUTPUTS_AT = 40
};

const galil_layout *rio_galil_layout(const char *firmware, const char *sizes) {
  const char *general = strchr(sizes, ',');
  const char *io = general ? strchr(general + 1, ',') : NULL;
  if (!io || strncmp(firmware, "RIO", 3) != 0) return NULL;
  const size_t size = HEADER_SIZE + strtoul(general + 1, NULL, 10) + strtoul(io + 1, NULL, 10);
  for (int i = 0; i < COUNT_OF(layouts); i++)
    if (layouts[i].layout.size == size &&
        (!layouts[i].family || strstr(firmware, layouts[i].family)))
      return &layouts[i].layout;
  return NULL;
}

static void unpack(const uint8_t *bytes, const galil_layout *layout, galil_record *record) {
  *record = (galil_record){.status = bytes[STATUS_AT]};
  for (int i = 0; i < GALIL_ANALOGS; i++) {
    record->analog_outputs[i] = (uint16_t)little_endian(&bytes[ANALOG_OUTPUTS_AT + 2 * i], 2);
    record->analog_inputs[i] = (uint16_t)little_endian(&bytes[ANALOG_INPUTS_AT + 2 * i], 2);
  }
  record->outputs = little_endian(bytes + OUTPUTS_AT, layout->outputs / 8);
  record->inputs = little_endian(bytes + layout->inputs_at, layout->inputs / 8);
  record->pulses = (uint32_t)little_endian(bytes + layout->pulses_at, 4);
  for (size_t i = 0; layout->encoders_at && i < GALIL_ENCODERS; i++)
    record->encoders[i] = (int32_t)little_endian(bytes + layout->encoders_at + 4 * i, 4);
  if (!layout->expansion_at) return;
  record->outputs |= little_endian(bytes + layout->expansion_at, 3) << layout->outputs;
  record->inputs |= little_endian(bytes + layout->expansion_at + 4, 3) << layout->inputs;
}

galil_reply rio_galil_record(const uint8_t *bytes, size_t length, const galil_layout *layout,
                             galil_record *record) {
  for (size_t at = 0; at + HEADER_SIZE <= length; at++) {
    /* The sources differ on which of the first two bytes has the one bit that is set. */
    const uint64_t flags = little_endian(bytes + at, 2);
    if ((flags != 0x0080 && flags != 0x8000) || little_endian(bytes + at + 2, 2) != layout->size)
      continue;
    if (length - at <= layout->size) return GALIL_PARTIAL;
    if (bytes[at + layout->size] != ':') return GALIL_DAMAGED;
    unpack(bytes + at, layout, record);
    return GALIL_ACCEPTED;
  }
  return length > 4096 ? GALIL_DAMAGED : GALIL_PARTIAL;
}

static bool look_up(const char *name, rio_model *model) {
  rio_config config = RIO_CONFIG_INIT;
  config.model = name;
  rio_vm *vm;
  if (rio_new(&config, &vm) != RIO_OK) return false;
  *model = *rio_inspect(vm)->model;
  rio_free(vm);
  return true;
}

static bool adds_something(const rio_model *plain, const rio_model *fitted) {
  return fitted->features & ~plain->features || fitted->analog_outputs > plain->analog_outputs ||
         fitted->analog_input_bits > plain->analog_input_bits ||
         fitted->digital_outputs > plain->digital_outputs;
}

bool rio_galil_model(const char *firmware, const char *id, rio_model *model) {
  static const struct {
    const char *sign, *option;
  } options[] = {
      {"inputs 0-3 = 16 bit", "16BIT"},
      {"real time clock", "RTC"},
      {"quad", "QUAD"},
      {"ssi", "SSI"},
      {"biss", "BISS"},
      {"outputs 24-", "24EX"},
      {"(AQ)", "AI_10V12BIT"},
      {"(DQ)", "8AO_10V12BIT"},
      {"analog outputs", "8AO_5V12BIT"},
  };
  char name[sizeof model->name + 16];
  const char *digits = firmware + strnlen(firmware, 3);
  snprintf(name, sizeof name, "%.3s-%.*s", firmware, (int)strspn(digits, "0123456789"), digits);
  if (!look_up(name, model)) return false;
  for (int i = 0; i < COUNT_OF(options); i++) {
    snprintf(name, sizeof name, "%s-%s", model->name, options[i].option);
    rio_model fitted;
    if (strcasestr(id, options[i].sign) && look_up(name, &fitted) && adds_something(model, &fitted))
      *model = fitted;
  }
  return true;
}
