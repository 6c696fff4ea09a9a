#include "core/tables/model.h"

#include "core/compiler.h"
#include "core/tables/families.h"

#include <stdio.h>
#include <string.h>

/* Which parts may be ordered with an option. */
enum {
  STANDARD = 1 << 0,
  EXPANDED = 1 << 1,
  TEN_VOLTS = 1 << 2,
  RIO_472XX = 1 << 3,
  RIO_47300 = 1 << 4,
  ANY_RIO = STANDARD | EXPANDED
};

typedef struct part {
  rio_model model; /* an `x` in the name stands for the number of axes */
  unsigned traits;
} part;

/* clang-format off */
#define MEMORY(thread_count, line_count, line_width, label_count, names, array_count, element_count) \
  .threads = thread_count, .lines = line_count, .width = line_width, .labels = label_count,        \
  .variables = names, .arrays = array_count, .elements = element_count
#define POINTS(di, dout, ai, ao)                                                                   \
  .digital_inputs = di, .digital_outputs = dout, .analog_inputs = ai, .analog_outputs = ao,        \
  .analog_input_bits = 12, .analog_output_bits = 12
#define RIO(number, extras)                                                                        \
  .name = "RIO-" number, .firmware = "RIO" number " Rev 1.1j", .features = RIO_FEATURES | (extras)
#define DMC(number, family, extras)                                                                      \
  .name = "DMC-" number, .features = RIO_HAS_DMC_DIALECT | RIO_HAS_AQ_RANGES | RIO_HAS_MOTION_##family | (extras), \
  .first_point = 1, .handles = 8, .axes = 8

#define RIO_FEATURES (RIO_HAS_RIO_DIALECT | RIO_HAS_BACKTICK | RIO_HAS_MODULUS | RIO_HAS_IN_COMMAND)
#define RANGES (RIO_HAS_AQ_RANGES | RIO_HAS_DQ_RANGES)
#define MODERN (RIO_HAS_MODULUS | RIO_HAS_ARGUMENTS)
#define SMALL MEMORY(4, 200, 40, 62, 126, 6, 400), .loops = 2, .handles = 3
#define LARGE MEMORY(4, 400, 40, 126, 254, 6, 1000), .loops = 6, .handles = 5
#define NEW_DMC MEMORY(8, 4000, 80, 510, 510, 30, 24000)
#define OLD_DMC MEMORY(8, 1000, 80, 510, 254, 30, 8000)
#define BANK_1_SINKS .sinking_banks = 2, .low_power_banks = 2

static const part PARTS[] = {
  {{RIO("47100", RIO_HAS_PULSE_COUNTER), SMALL, POINTS(16, 16, 8, 8), BANK_1_SINKS}, STANDARD},
  {{RIO("47102", RIO_HAS_CLOCK), LARGE, POINTS(16, 16, 8, 8), BANK_1_SINKS}, EXPANDED},
  {{RIO("47120", RIO_HAS_PULSE_COUNTER | RANGES), SMALL, POINTS(16, 16, 8, 8), BANK_1_SINKS},
   STANDARD | TEN_VOLTS},
  {{RIO("47122", RIO_HAS_CLOCK | RANGES), LARGE, POINTS(16, 16, 8, 8), BANK_1_SINKS},
   EXPANDED | TEN_VOLTS},
  {{RIO("47142", RIO_HAS_CLOCK | RANGES), LARGE, POINTS(16, 16, 8, 8)}, EXPANDED | TEN_VOLTS},
  {{RIO("47162", RIO_HAS_CLOCK | RANGES), LARGE, POINTS(40, 24, 8, 8)}, EXPANDED | TEN_VOLTS},
  {{RIO("47200", RIO_HAS_PULSE_COUNTER), SMALL, POINTS(16, 16, 8, 0)}, STANDARD | RIO_472XX},
  {{RIO("47202", RIO_HAS_CLOCK), LARGE, POINTS(16, 16, 8, 0)}, EXPANDED | RIO_472XX},
  {{RIO("47300", RIO_HAS_CLOCK | RANGES), LARGE, POINTS(24, 24, 8, 8)},
   EXPANDED | TEN_VOLTS | RIO_47300},

  {{DMC("40x0", 40X0, MODERN | RIO_HAS_IN_COMMAND), NEW_DMC, POINTS(48, 48, 8, 0)}, 0},
  {{DMC("41x3", 41X3, MODERN), NEW_DMC, POINTS(16, 16, 8, 0)}, 0},
  {{DMC("42x0", 40X0, MODERN | RIO_HAS_IN_COMMAND), NEW_DMC, POINTS(48, 48, 8, 0)}, 0},
  {{DMC("21x3", 21X3, RIO_HAS_IN_COMMAND), OLD_DMC, POINTS(16, 16, 8, 0)}, 0},
  {{DMC("22x0", 21X3, RIO_HAS_IN_COMMAND), OLD_DMC, POINTS(48, 48, 8, 0)}, 0},
  {{DMC("18x2", 21X3, RIO_HAS_IN_COMMAND), OLD_DMC, POINTS(8, 8, 0, 0)}, 0},
  {{DMC("18x6", 40X0, MODERN | RIO_HAS_IN_COMMAND), NEW_DMC, POINTS(24, 16, 8, 0)}, 0},
  {{DMC("30010", 30010, MODERN | RIO_HAS_BACKTICK | RIO_HAS_CLOCK | RIO_HAS_CALENDAR),
    MEMORY(6, 1000, 80, 126, 254, 6, 3000), POINTS(8, 4, 2, 2)}, 0},
  {{DMC("50000", 40X0, MODERN | RIO_HAS_IN_COMMAND), NEW_DMC, POINTS(48, 48, 8, 0)}, 0},
  {{DMC("52000", 40X0, MODERN), NEW_DMC, POINTS(8, 8, 8, 8)}, 0},

  {{.name = "host", .firmware = "RIO47142 Rev 1.1j",
    .features = RIO_FEATURES | RANGES | RIO_HAS_CLOCK | RIO_HAS_PULSE_COUNTER,
    MEMORY(4, 65535, RIO_MAX_WIDTH, 16000, 16000, 1000, 1048576), .loops = 6, .handles = 5,
    POINTS(16, 16, 8, 8)}, EXPANDED | TEN_VOLTS},
};

/* Part numbers and family names that go by another row's name. An `n` is any digit, or an `x`. */
static const struct {
  const char *pattern, *name;
} ALIASES[] = {
  {"DMC3nnxn", "DMC-30010"}, {"DMC500x0", "DMC-50000"}, {"DMC52nn0", "DMC-52000"},
  {"DMC21x2", "DMC-21x3"},   {"DMC20x0", "DMC-22x0"},   {"DMC21x0", "DMC-22x0"},
  {"DMC2X00", "DMC-22x0"},   {"RIO471XX", "RIO-47100"}, {"RIO471X0", "RIO-47100"},
  {"RIO471X2", "RIO-47102"}, {"RIO4712X", "RIO-47120"}, {"RIO4710X", "RIO-47100"},
  {"RIO472XX", "RIO-47200"}, {"RIO4720X", "RIO-47200"}, {"RIO473XX", "RIO-47300"},
  {"RIO47XXX", RIO_DEFAULT_MODEL}, {"RIO47000", RIO_DEFAULT_MODEL}, {"RIO47X00", "RIO-47100"},
};

typedef struct option {
  const char *name;
  unsigned parts;
  uint32_t features;
  int input_bits, output_bits, analog_outputs;
  bool more_inputs, more_outputs;
  uint8_t banks, sinking, low_power; /* `banks` are the ones whose drivers it sets */
} option;

#define DRIVERS(bank, sinks, low) .banks = bank, .sinking = (sinks) * bank, .low_power = (low) * bank

static const option OPTIONS[] = {
  {"16BIT", TEN_VOLTS, .input_bits = 16, .output_bits = 16},
  {"16", TEN_VOLTS, .input_bits = 16, .output_bits = 16},
  {"RTC", EXPANDED, .features = RIO_HAS_CALENDAR},
  {"HS", EXPANDED, .features = RIO_HAS_PULSE_COUNTER},
  {"PWM", ANY_RIO, .features = RIO_HAS_PWM},
  {"QUAD", EXPANDED, .features = RIO_HAS_QUAD},
  {"SSI", EXPANDED, .features = RIO_HAS_SSI},
  {"BISS", EXPANDED, .features = RIO_HAS_BISS},
  {"24EXIN", RIO_47300, .more_inputs = true},
  {"24EXOUT", RIO_47300, .more_outputs = true},
  {"24EX", RIO_47300, .more_inputs = true, .more_outputs = true},
  {"AI_10V12BIT", RIO_472XX, .features = RIO_HAS_AQ_RANGES},
  {"AI_10V16BIT", RIO_472XX, .features = RIO_HAS_AQ_RANGES, .input_bits = 16},
  {"16BIT", RIO_472XX, .features = RIO_HAS_AQ_RANGES, .input_bits = 16},
  {"8AO_5V12BIT", RIO_472XX, .analog_outputs = 8},
  {"8AO_10V12BIT", RIO_472XX, .features = RIO_HAS_DQ_RANGES, .analog_outputs = 8},
  {"8AO_10V16BIT", RIO_472XX, .features = RIO_HAS_DQ_RANGES, .analog_outputs = 8, .output_bits = 16},
  {"1HSRC", ANY_RIO, DRIVERS(1, 0, 0)}, {"2HSRC", ANY_RIO, DRIVERS(2, 0, 0)},
  {"1LSRC", ANY_RIO, DRIVERS(1, 0, 1)}, {"2LSRC", ANY_RIO, DRIVERS(2, 0, 1)},
  {"1LSNK", ANY_RIO, DRIVERS(1, 1, 1)}, {"2LSNK", ANY_RIO, DRIVERS(2, 1, 1)},
  /* These change nothing that a program can see. */
  {"DIN", .parts = ANY_RIO}, {"NODIN", .parts = RIO_472XX}, {"422", .parts = ANY_RIO},
  {"12V", .parts = ANY_RIO}, {"4-20MA", .parts = ANY_RIO},
};
/* clang-format on */

const char *rio_model_at(size_t index) {
  return index < RIO_COUNT(PARTS) ? PARTS[index].model.name : NULL;
}

static char upper(char c) { return c >= 'a' && c <= 'z' ? (char)(c - 'a' + 'A') : c; }

#define PUNCTUATION "-_(), "

static const char *skip_punctuation(const char *text) { return text + strspn(text, PUNCTUATION); }

/* In a family's name, the vendor writes an `x` or a 0 for the number of axes. */
static bool matches(char wanted, char typed) {
  bool is_digit = typed >= '0' && typed <= '9';
  if (wanted == 'x') return upper(typed) == 'X' || (is_digit && typed != '9');
  if (wanted == 'n') return upper(typed) == 'X' || is_digit;
  return upper(typed) == upper(wanted);
}

/* Takes a pattern off the front of the text, whatever its case and punctuation. */
static bool take(const char **text, const char *pattern, int *axes) {
  const char *cursor = *text;
  int found_axes = *axes;
  for (; *(pattern = skip_punctuation(pattern)); pattern++, cursor++) {
    cursor = skip_punctuation(cursor);
    if (!matches(*pattern, *cursor)) return false;
    if (*pattern == 'x' && *cursor >= '1' && *cursor <= '8') found_axes = *cursor - '0';
  }
  if (*cursor != '\0' && skip_punctuation(cursor) == cursor) return false;
  *text = skip_punctuation(cursor);
  *axes = found_axes;
  return true;
}

static const part *take_part(const char **text, int *axes) {
  for (size_t i = 0; i < RIO_COUNT(PARTS); i++) {
    if (take(text, PARTS[i].model.name, axes)) return &PARTS[i];
    for (size_t k = 0; k < RIO_COUNT(ALIASES); k++)
      if (strcmp(ALIASES[k].name, PARTS[i].model.name) == 0 && take(text, ALIASES[k].pattern, axes))
        return &PARTS[i];
  }
  return NULL;
}

static void add_option(rio_model *model, const option *added) {
  size_t length = strlen(model->name);
  snprintf(model->name + length, sizeof model->name - length, "-%s", added->name);
  model->features |= added->features;
  if (added->input_bits) model->analog_input_bits = added->input_bits;
  if (added->output_bits) model->analog_output_bits = added->output_bits;
  if (added->analog_outputs) model->analog_outputs = added->analog_outputs;
  if (added->more_inputs) model->digital_inputs = RIO_MAX_DIGITAL;
  if (added->more_outputs) model->digital_outputs = RIO_MAX_DIGITAL;
  model->sinking_banks = (uint8_t)((model->sinking_banks & ~added->banks) | added->sinking);
  model->low_power_banks = (uint8_t)((model->low_power_banks & ~added->banks) | added->low_power);
}

static bool take_option(const char **text, unsigned traits, rio_model *model) {
  int axes = 0;
  for (size_t i = 0; i < RIO_COUNT(OPTIONS); i++) {
    if (!(OPTIONS[i].parts & traits) || !take(text, OPTIONS[i].name, &axes)) continue;
    add_option(model, &OPTIONS[i]);
    return true;
  }
  return false;
}

static void set_axes(rio_model *model, int axes) {
  char *placeholder = strchr(model->name, 'x');
  if (axes && placeholder) *placeholder = (char)('0' + axes);
  if (axes) model->axes = axes;
  if (strcmp(model->name, "DMC-30010") == 0) model->axes = 1;
  snprintf(model->firmware, sizeof model->firmware, "DMC%.8s Rev %.8s", model->name + 4,
           rioC_family_of(model)->revision);
  /* Hosts take the number of axes from here. */
  placeholder = strchr(model->firmware, 'x');
  if (placeholder) *placeholder = (char)('0' + model->axes);
}

/* What follows a motion controller's number names amplifiers and cables. Only the first amplifier
 * matters here. */
static void find_amplifier(const char *options, rio_model *model) {
  int axes = 0;
  for (; *options; options = skip_punctuation(options + strcspn(options, PUNCTUATION))) {
    const rio_amplifier *amplifier;
    for (size_t i = 0; (amplifier = rioC_amplifier_at(i)); i++) {
      if (!take(&options, amplifier->option, &axes)) continue;
      add_option(model, &(option){.name = amplifier->option});
      model->amplifier = amplifier->number;
      return;
    }
  }
}

bool rioC_model_find(const char *name, rio_model *model) {
  int axes = 0;
  const part *found = take_part(&name, &axes);
  if (!found) return false;
  *model = found->model;
  if (rioC_is_dmc(model)) {
    set_axes(model, axes);
    find_amplifier(name, model);
  }
  while (*name && !rioC_is_dmc(model))
    if (!take_option(&name, found->traits, model)) return false;
  if (rioC_has(model, RIO_HAS_ENCODERS)) {
    size_t length = strlen(model->firmware);
    snprintf(model->firmware + length, sizeof model->firmware - length, "-SER");
  }
  return true;
}

int rioC_model_points(const rio_model *model, rio_io kind) {
  switch (kind) {
  case RIO_DI: return model->digital_inputs;
  case RIO_DO: return model->digital_outputs;
  case RIO_AI: return model->analog_inputs;
  case RIO_AO: return model->analog_outputs;
  case RIO_ENCODER: return rioC_has(model, RIO_HAS_ENCODERS) ? 2 : 0;
  case RIO_ENCODER_FAULT: return rioC_has(model, RIO_HAS_SSI | RIO_HAS_BISS) ? 2 : 0;
  case RIO_PULSES: return rioC_is_dmc(model) ? 0 : 1;
  case RIO_PWM_DUTY:
  case RIO_PWM_FREQUENCY: return rioC_is_dmc(model) ? 0 : 2;
  }
  return 0;
}
