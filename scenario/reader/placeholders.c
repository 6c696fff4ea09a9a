#include "scenario/reader/placeholders.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>

#include "host/duration.h"
#include "scenario/steps/modbus_peer.h"

/* A scaled condition multiplies a range by some volts, and that must fit in a rio_num. */
#define WIDEST_RANGE 1e7

/* ---- Points and numbers ---------------------------------------------------------------------- */

static size_t read_point(line_match *match, const placeholder *self) {
  const size_t length = word_length(match->at);
  step_point *found = &match->step->points[match->points++];
  *found = (step_point){.written = {match->at, length}};
  if (!names_resolve(match->names, found->written, &found->name)) return 0;
  const rio_io kind = found->name.at.kind;
  if (kind == RIO_AI || kind == RIO_AO) match->analog = &found->name;
  const bool takes_any = strcmp(self->name, "POINT") == 0;
  return takes_any || strstr(self->name, point_prefix(kind)) ? length : 0;
}

/* Reads the digits alone, and leaves what follows them to the caller. */
static size_t read_digits(line_match *match, const placeholder *self) {
  char *end;
  const double value = strtod(match->at, &end);
  match->step->numbers[match->numbers++] = value;
  const bool fits = value >= self->least && value <= self->most;
  return fits && (!self->whole || value == floor(value)) ? (size_t)(end - match->at) : 0;
}

static size_t read_number(line_match *match, const placeholder *self) {
  const size_t length = read_digits(match, self);
  return length == word_length(match->at) ? length : 0;
}

static size_t read_ratio(line_match *match, const placeholder *self) {
  size_t length = read_number(match, self);
  return match->step->numbers[match->numbers - 1] != 0 ? length : 0;
}

/* A number and perhaps its unit, which may be a word of its own. */
static size_t read_level(line_match *match, const placeholder *self) {
  if (!match->analog) return read_number(match, self);
  const size_t digits = read_digits(match, self);
  if (digits == 0) return 0;
  level_unit *unit = &match->step->units[match->numbers - 1];
  const char *word = skip(match->at, digits);
  if (level_unit_parse(match->analog, (text_span){word, word_length(word)}, unit))
    return (size_t)(word - match->at) + word_length(word);
  *unit = UNIT_OWN;
  return digits == word_length(match->at) ? digits : 0;
}

/* As in `4-20mA`, `0-10 V` or `-10-10V`. It gives the two ends, and their unit. */
static size_t read_signal(line_match *match, const placeholder *self) {
  line_match rest = *match;
  const size_t first = read_digits(&rest, self);
  if (first == 0 || match->at[first] != '-') return 0;
  rest.at += first + 1;
  rest.analog = &(point_name){0};
  const size_t second = read_level(&rest, self);
  match->numbers = rest.numbers;
  return second > 0 && match->step->units[rest.numbers - 1] != UNIT_OWN ? first + 1 + second : 0;
}

/* ---- Times ----------------------------------------------------------------------------------- */

/* The unit may be a word of its own, unless it is the start of a condition: `within 0 s = 1`. */
static size_t time_length(const line_match *match) {
  const size_t digits = word_length(match->at);
  const char *unit = skip(match->at, digits), *rest = skip(unit, word_length(unit));
  const bool is_apart = digits == strspn(match->at, "0123456789.") &&
                        duration_unit(unit, word_length(unit)) && !starts_with_operator(rest);
  return is_apart ? (size_t)(unit - match->at) + word_length(unit) : digits;
}

static size_t read_time(line_match *match, const placeholder *self) {
  const size_t length = time_length(match);
  char *words = host_copy(match->at, length);
  rio_time *time = &match->step->time;
  bool fits = duration_parse(words, time) && *time != RIO_FOREVER && (double)*time >= self->least;
  if (duration_is_too_long(words)) match->wanted = "a time of at most " DURATION_LIMIT_TEXT;
  free(words);
  return fits ? length : 0;
}

/* A unit alone is one of it, as in `per min`. */
static size_t read_span(line_match *match, const placeholder *self) {
  match->step->time = duration_unit(match->at, word_length(match->at));
  return match->step->time ? word_length(match->at) : read_time(match, self);
}

/* ---- Words ----------------------------------------------------------------------------------- */

static size_t take_text(line_match *match, size_t length) {
  text_clear(&match->step->text);
  text_append(&match->step->text, match->at, length);
  return length;
}

static size_t read_word(line_match *match, const placeholder *self) {
  (void)self;
  return is_word(match->at, "#", 1) ? 0 : take_text(match, word_length(match->at));
}

static size_t read_new_name(line_match *match, const placeholder *self) {
  (void)self;
  size_t length = 0;
  while (isalnum((unsigned char)match->at[length]) || match->at[length] == '_') length++;
  const bool fits = isalpha((unsigned char)*match->at) && length <= LONGEST_NAME;
  match->step->declared = (text_span){match->at, length};
  return fits && length == word_length(match->at) ? length : 0;
}

static size_t read_unit(line_match *match, const placeholder *self) {
  const size_t length = read_word(match, self);
  return length <= LONGEST_UNIT && !text_has_controls(text_of(&match->step->text)) ? length : 0;
}

/* Four decimal bytes. One with a leading zero is refused, since some would read it as octal. */
static size_t read_address(line_match *match, const placeholder *self) {
  (void)self;
  const char *at = match->at;
  match->step->address = 0;
  for (int i = 0; i < 4; i++) {
    if (i > 0 && *at++ != '.') return 0;
    const size_t digits = strspn(at, "0123456789");
    if (digits == 0 || digits > 3 || (digits > 1 && *at == '0')) return 0;
    const unsigned long byte = strtoul(at, NULL, 10);
    if (byte > UINT8_MAX) return 0;
    match->step->address = match->step->address << 8 | (uint32_t)byte;
    at += digits;
  }
  return word_length(at) == 0 ? word_length(match->at) : 0;
}

/* Gives the word's place in the list. */
static size_t read_choice(line_match *match, const placeholder *self) {
  size_t length = word_length(match->at);
  for (size_t i = 0; i < self->choice_count; i++) {
    if (!is_word(self->choices[i], match->at, length)) continue;
    match->step->numbers[match->numbers++] = (double)i;
    return length;
  }
  return 0;
}

/* The first choice is no fault, and the rest are the bits of rio_amplifier_fault. */
static size_t read_fault(line_match *match, const placeholder *self) {
  size_t length = read_choice(match, self);
  double *number = &match->step->numbers[match->numbers - 1];
  if (length > 0) *number = (1 << (int)*number) >> 1;
  return length;
}

static size_t read_handle(line_match *match, const placeholder *self) {
  (void)self;
  int handle = toupper((unsigned char)*match->at) - 'A';
  match->step->numbers[match->numbers++] = handle;
  return word_length(match->at) == 1 && handle >= 0 && handle <= 'H' - 'A';
}

/* ---- Lists ----------------------------------------------------------------------------------- */

/* A comma joins its items, with or without blanks. */
static text_span list_at(const char *text) {
  size_t length = word_length(text);
  for (const char *next; length > 0 && !is_line_end(next = skip(text, length));) {
    if (text[length - 1] != ',' && *next != ',') break;
    length = (size_t)(next - text) + word_length(next);
  }
  return (text_span){text, length > 0 && (*text == ',' || text[length - 1] == ',') ? 0 : length};
}

static size_t read_inputs(line_match *match, const placeholder *self) {
  (void)self;
  const text_span list = list_at(match->at);
  point_name found;
  for (text_span rest = list, item; list_take(&rest, &item);) {
    if (names_resolve(match->names, item, &found) &&
        (found.at.kind == RIO_DI || found.at.kind == RIO_AI))
      continue;
    match->at = item.start;
    return 0;
  }
  return list.length;
}

static size_t read_values(line_match *match, const placeholder *self) {
  const text_span list = list_at(match->at);
  for (text_span rest = list, item; list_take(&rest, &item);) {
    char *end;
    const double value = strtod(item.start, &end);
    if (end == item.start + item.length && value >= self->least && value <= self->most) continue;
    match->at = item.start;
    return 0;
  }
  return list.length;
}

/* A point's name by itself is more likely a slip for an input's. */
static size_t read_variable(line_match *match, const placeholder *self) {
  const size_t length = read_new_name(match, self);
  const bool is_point = names_resolve(match->names, match->step->declared, &(point_name){0});
  return length > LONGEST_VARIABLE || (is_point && is_line_end(skip(match->at, length))) ? 0
                                                                                         : length;
}

/* ---- The rest of a line ---------------------------------------------------------------------- */

/* Says whether the `#` at `mark`, which follows blanks and before them `text`, begins a comment. */
typedef bool comment_test(text_span text, const char *mark);

/* The length of a text without its comment, or the blanks before that. */
static size_t length_before_comment(const char *text, comment_test *begins_comment) {
  for (size_t length = word_length(text);;) {
    const char *next = skip(text, length);
    if (*next == '\0' || (*next == '#' && begins_comment((text_span){text, length}, next)))
      return length;
    length = (size_t)(next - text) + word_length(next);
  }
}

/* Cases have names such as `pump # 2` and `it runs #AUTO`, so a comment stands further off. */
static bool ends_name(text_span text, const char *mark) {
  const char *gap = text.start + text.length;
  return word_length(mark) == 1 && (mark - gap > 1 || *gap == '\t');
}

static size_t read_name(line_match *match, const placeholder *self) {
  (void)self;
  return take_text(match, length_before_comment(match->at, ends_name));
}

/* A file may be called `pump #2.dmc`, so a comment can only follow an extension or a quote. */
static bool ends_path(text_span text, const char *mark) {
  (void)mark;
  if (text.start[0] == '"') return text.length > 1 && text.start[text.length - 1] == '"';
  size_t stem = text.length;
  while (stem > 0 && isalpha((unsigned char)text.start[stem - 1])) stem--;
  return stem > 0 && stem < text.length && text.start[stem - 1] == '.';
}

static bool is_quoted(const char *text, size_t length) {
  return length >= 2 && text[0] == '"' && text[length - 1] == '"';
}

static size_t read_path(line_match *match, const placeholder *self) {
  (void)self;
  const size_t length = length_before_comment(match->at, ends_path);
  const size_t quote = is_quoted(match->at, length);
  text_append(&match->step->text, match->at + quote, length - 2 * quote);
  return length;
}

static bool has_closed_its_quotes(text_span text) {
  bool is_open = false;
  for (size_t i = 0; i < text.length; i++) {
    if (text.start[i] == '"') is_open = !is_open;
    if (text.start[i] == '\\') i++;
  }
  return !is_open;
}

/* A label is a value, and so only comes where one is due. */
static bool ends_condition(text_span text, const char *mark) {
  const bool wants_value = strchr("=<>&|+-*/([", text.start[text.length - 1]);
  return has_closed_its_quotes(text) && (word_length(mark) == 1 || !wants_value);
}

/* It runs up to the next word of the pattern, if there is one. */
static size_t read_condition(line_match *match, const placeholder *self) {
  const char *stop = skip(match->pattern, strlen(self->name));
  size_t length = length_before_comment(match->at, ends_condition);
  for (size_t end = word_length(match->at); *stop && end < length;) {
    const char *next = skip(match->at, end);
    if (is_word(stop, next, word_length(next))) length = end;
    end = (size_t)(next - match->at) + word_length(next);
  }
  match->step->conditions[match->conditions++] = (text_span){match->at, length};
  return is_word(match->at, "#", 1) ? 0 : length;
}

/* Reads what follows a backslash. Returns its length, or 0 if it is no escape. */
static size_t read_escape(const char *text, char *byte) {
  static const char escapes[] = "rnt\"\\", meanings[] = "\r\n\t\"\\";
  const char *found = strchr(escapes, text[0]);
  if (found) {
    *byte = meanings[found - escapes];
    return 1;
  }
  if (text[0] != 'x' || !isxdigit((unsigned char)text[1]) || !isxdigit((unsigned char)text[2]))
    return 0;
  *byte = (char)strtol((char[]){text[1], text[2], '\0'}, NULL, 16);
  return 3;
}

static bool ends_string(text_span text, const char *mark) {
  return is_quoted(text.start, text.length) && (has_closed_its_quotes(text) || !strchr(mark, '"'));
}

/* A string that ends its line runs to the last quote, so the quotes inside it need no escape. */
static size_t read_string(line_match *match, const placeholder *self) {
  size_t length = strlen(match->at);
  if (!is_quoted(match->at, length)) length = length_before_comment(match->at, ends_string);
  if (!is_quoted(match->at, length)) return 0;
  for (size_t i = 1; i < length - 1; i++) {
    char byte = match->at[i];
    if (byte == '\\') {
      size_t escape = i + 2 < length ? read_escape(match->at + i + 1, &byte) : 0;
      if (escape == 0 || (unsigned char)byte < self->least) return 0;
      i += escape;
    }
    text_append(&match->step->text, &byte, 1);
  }
  return length;
}

/* Any text contains the empty one, so expecting that would test nothing. */
static size_t read_part(line_match *match, const placeholder *self) {
  const size_t length = read_string(match, self);
  return match->step->text.length > 0 ? length : 0;
}

/* ---- The table ------------------------------------------------------------------------------- */

#define ESCAPES "whose escapes are \\r \\n \\t \\\" \\\\ and \\xNN"
#define NUMBER(name, wanted)                                                                       \
  { name, wanted, read_number, .least = INT32_MIN, .most = INT32_MAX }
#define WHOLE(name, wanted, least, most)                                                           \
  { name, wanted, read_number, least, most, .whole = true }
#define AT_LEAST(name, wanted, low)                                                                \
  { name, wanted, read_number, .least = (low), .most = INT32_MAX }
#define LEVEL(name, wanted)                                                                        \
  { name, wanted, read_level, .least = INT32_MIN, .most = INT32_MAX }
#define RANGE_END(name, wanted)                                                                    \
  { name, wanted " from -1e7 to 1e7", read_number, .least = -WIDEST_RANGE, .most = WIDEST_RANGE }
#define POINT(name, wanted)                                                                        \
  { name, wanted, read_point, .is_point = true }
#define CHOICES(list) .choices = (list), .choice_count = COUNT_OF(list)

static const char *const WIRINGS[] = {"normally-open", "normally-closed"};
static const char *const SIDES[] = {"below", "above"};
static const char *const LEVELS[] = {"off", "on"};
static const char *const FAULTS[] = {
    "none",          "over-current", "over-voltage", "over-temperature",
    "under-voltage", "hall",         "lock-out"};

static const placeholder placeholders[] = {
    POINT("DIn", "a digital input such as DI2"),
    POINT("DOn", "a digital output such as DO2"),
    POINT("AIn", "an analog input such as AI0"),
    POINT("AOn", "an analog output such as AO0"),
    POINT("AOn|DOn", "an output such as AO0 or DO2"),
    POINT("ENCn", "an encoder such as ENC0"),
    POINT("AIn|AOn", "an analog point such as AI0 or AO0"),
    POINT("POINT", "a point such as DI2, DO0, AI0, AO7 or ENC1"),
    {"WORD", "a name of up to 31 letters, digits and underscores, such as pump1",
     .read = read_new_name},
    {"INPUTS", "digital or analog inputs such as DI0,DI1,AI0", .read = read_inputs},
    {"VARIABLE", "a variable such as cmd", .read = read_variable},
    {"VALUES", "numbers such as 0,1,2", read_values, .least = INT32_MIN, .most = INT32_MAX},
    WHOLE("THREAD", "a thread from 0 to 7", 0, 7),
    {"SIGNAL", "a range such as 4-20mA or 0-10V", read_signal, .least = -1000, .most = 1000},
    {"OHMS", "a resistance such as 250", read_number, .least = 1, .most = 1e5},
    RANGE_END("BOTTOM", "what the bottom of the signal stands for,"),
    RANGE_END("TOP", "what the top of the signal stands for,"),
    {"UNIT", "a unit of up to 15 bytes, such as m or bar", .read = read_unit},
    WHOLE("0|1", "0 or 1", 0, 1),
    WHOLE("BITS", "a number from 0 to 15", 0, 15),
    WHOLE("CODE", "an error code such as 6", 0, 255),
    WHOLE("COUNT", "a whole number from 1", 1, INT32_MAX),
    WHOLE("COUNTS", "a whole number of counts", INT32_MIN, INT32_MAX),
    WHOLE("N", "a Modbus address from 0 to 65535", 0, UINT16_MAX),
    WHOLE("VALUE", "a whole number that fits in 16 bits", INT16_MIN, UINT16_MAX),
    {"ADDRESS", "an address such as 192.168.1.120", .read = read_address},
    {"TABLE", "`coil`, `discrete`, `input` or `holding`", read_choice, .choices = peer_table_names,
     .choice_count = TABLE_COUNT},
    {"H", "a handle from A to H", .read = read_handle},
    {"AXIS", "an axis from A to H", .read = read_handle},
    {"WIRING", "`normally-open` or `normally-closed`", read_choice, CHOICES(WIRINGS)},
    {"ON|OFF", "`on` or `off`", read_choice, CHOICES(LEVELS)},
    {"FAULT",
     "`over-current`, `over-voltage`, `over-temperature`, `under-voltage`, `hall`, `lock-out` or "
     "`none`",
     read_fault, CHOICES(FAULTS)},
    {"RATIO", "a ratio other than 0, such as 1.25", read_ratio, .least = INT32_MIN,
     .most = INT32_MAX},
    NUMBER("REVERSE", "the position of the reverse limit"),
    NUMBER("FORWARD", "the position of the forward limit"),
    NUMBER("POSITION", "a position, in counts or steps"),
    NUMBER("DISTANCE", "a distance, in counts or steps"),
    NUMBER("TORQUE", "a torque in N m, such as 0.05"),
    AT_LEAST("DRAG", "a torque in N m from 0, such as 0.01", 0),
    AT_LEAST("SPACING", "a number of counts from 1", 1),
    AT_LEAST("KG-M2", "an inertia in kg m^2, such as 2e-4", 1e-12),
    AT_LEAST("NM/V", "a torque for each volt, such as 0.2", 1e-12),
    NUMBER("NUMBER", "a number"),
    LEVEL("LEVEL", "a level such as 2.5V or 12mA"),
    LEVEL("FROM", "a number to start from"),
    LEVEL("TO", "a number to end at"),
    NUMBER("G", "a gain, such as 0.5"),
    {"TIME", "a time such as " DURATION_EXAMPLES, .read = read_time},
    {"PERIOD", "a time of 1us or more, such as 20ms", read_time, .least = RIO_MICROSECOND},
    {"SPAN", "a time such as s, min or 10min", read_span, .least = RIO_MICROSECOND},
    {"RATE", "a change of level from 0 up, such as 0.1V", read_level, .most = INT32_MAX},
    {"ABOVE|BELOW", "`above` or `below`", read_choice, CHOICES(SIDES)},
    AT_LEAST("MARGIN", "a tolerance from 0 up", 0),
    WHOLE("EXCEPTION", "a Modbus exception code such as 2", 1, 255),
    {"MODEL", "a model such as RIO-47142", .read = read_word},
    {"LABEL", "a label such as #MAIN", .read = read_word},
    {"FILE", "a file name", .read = read_path},
    {"NAME", "a name", .read = read_name},
    {"COND", "a condition such as @OUT[0]=1", .read = read_condition},
    {"\"TEXT\"", "text in double quotes, " ESCAPES, .read = read_string},
    {"\"PART\"", "some text in double quotes, " ESCAPES, .read = read_part},
    {"\"COMMAND\"", "a command in double quotes, " ESCAPES, read_string, .least = 1},
};

const placeholder *find_placeholder(const char *pattern) {
  for (size_t i = 0; i < COUNT_OF(placeholders); i++)
    if (is_word(placeholders[i].name, pattern, word_length(pattern))) return &placeholders[i];
  return NULL;
}
