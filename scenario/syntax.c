/* Matches a line against the patterns of step_forms. */
#include <arpa/inet.h>
#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "host/duration.h"
#include "scenario/reading.h"
#include "scenario/steps/modbus_peer.h"

#define BLANKS " \t"

typedef struct line_match {
  scenario_step *step;
  const char *at; /* the next word of the line */
  const char *pattern;
  int points, numbers; /* filled so far */
} line_match;

typedef struct placeholder placeholder;

struct placeholder {
  const char *name;
  const char *wanted;
  /* Returns how much of match->at it took, or 0 if that is not one of these. */
  size_t (*read)(line_match *match, const placeholder *self);
  double least, most;
  bool whole;
  const char *const *choices;
  size_t choice_count;
};

static size_t word_length(const char *text) { return strcspn(text, BLANKS); }

static const char *skip(const char *text, size_t length) {
  return text + length + strspn(text + length, BLANKS);
}

static size_t read_point(line_match *match, const placeholder *self) {
  point *found = &match->step->points[match->points++];
  size_t length = point_parse(match->at, found);
  bool fits = length > 0 && length == word_length(match->at);
  return fits && strstr(self->name, point_prefix(found->kind)) ? length : 0;
}

static size_t read_number(line_match *match, const placeholder *self) {
  size_t length = word_length(match->at);
  char *end;
  double value = strtod(match->at, &end);
  match->step->numbers[match->numbers++] = value;
  bool fits = end == match->at + length && value >= self->least && value <= self->most;
  return fits && (!self->whole || value == floor(value)) ? length : 0;
}

static size_t read_time(line_match *match, const placeholder *self) {
  size_t length = word_length(match->at);
  char *word = host_copy(match->at, length);
  rio_time *time = &match->step->time;
  bool fits = duration_parse(word, time) && *time != RIO_FOREVER && (double)*time >= self->least;
  free(word);
  return fits ? length : 0;
}

static size_t read_word(line_match *match, const placeholder *self) {
  (void)self;
  text_append(&match->step->text, match->at, word_length(match->at));
  return match->step->text.length;
}

static size_t read_address(line_match *match, const placeholder *self) {
  size_t length = read_word(match, self);
  return inet_pton(AF_INET, text_of(&match->step->text), &(struct in_addr){0}) == 1 ? length : 0;
}

static bool is_word(const char *word, const char *text, size_t length) {
  return word_length(word) == length && strncmp(word, text, length) == 0;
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

static size_t read_ratio(line_match *match, const placeholder *self) {
  size_t length = read_number(match, self);
  return match->step->numbers[match->numbers - 1] != 0 ? length : 0;
}

static size_t read_handle(line_match *match, const placeholder *self) {
  (void)self;
  int handle = toupper((unsigned char)*match->at) - 'A';
  match->step->numbers[match->numbers++] = handle;
  return word_length(match->at) == 1 && handle >= 0 && handle <= 'H' - 'A';
}

static size_t read_rest(line_match *match, const placeholder *self) {
  (void)self;
  text_append(&match->step->text, match->at, strlen(match->at));
  return match->step->text.length;
}

static bool is_quoted(const char *text, size_t length) {
  return length >= 2 && text[0] == '"' && text[length - 1] == '"';
}

static size_t read_path(line_match *match, const placeholder *self) {
  size_t length = strlen(match->at);
  if (!is_quoted(match->at, length)) return read_rest(match, self);
  text_append(&match->step->text, match->at + 1, length - 2);
  return length;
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

/* A string is the rest of its line, so the quotes inside it need no escape. */
static size_t read_string(line_match *match, const placeholder *self) {
  size_t length = strlen(match->at);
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

#define ESCAPES "whose escapes are \\r \\n \\t \\\" \\\\ and \\xNN"
#define NUMBER(name, wanted)                                                                       \
  { name, wanted, read_number, .least = INT32_MIN, .most = INT32_MAX }
#define WHOLE(name, wanted, least, most)                                                           \
  { name, wanted, read_number, least, most, .whole = true }
#define AT_LEAST(name, wanted, low)                                                                \
  { name, wanted, read_number, .least = (low), .most = INT32_MAX }
#define CHOICES(list) .choices = (list), .choice_count = COUNT_OF(list)

static const char *const WIRINGS[] = {"normally-open", "normally-closed"};
static const char *const LEVELS[] = {"off", "on"};
static const char *const FAULTS[] = {
    "none",          "over-current", "over-voltage", "over-temperature",
    "under-voltage", "hall",         "lock-out"};

static const placeholder placeholders[] = {
    {"DIn", "a digital input such as DI2", .read = read_point},
    {"DOn", "a digital output such as DO2", .read = read_point},
    {"AIn", "an analog input such as AI0", .read = read_point},
    {"AOn", "an analog output such as AO0", .read = read_point},
    {"AOn|DOn", "an output such as AO0 or DO2", .read = read_point},
    {"ENCn", "an encoder such as ENC0", .read = read_point},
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
    NUMBER("VOLTS", "volts, such as 2.5"),
    NUMBER("FROM", "a number to start from"),
    NUMBER("TO", "a number to end at"),
    NUMBER("G", "a gain, such as 0.5"),
    {"TIME", "a time such as " DURATION_EXAMPLES, .read = read_time},
    {"PERIOD", "a time of 1us or more, such as 20ms", read_time, .least = RIO_MICROSECOND},
    {"MODEL", "a model such as RIO-47142", .read = read_word},
    {"LABEL", "a label such as #MAIN", .read = read_word},
    {"FILE", "a file name", .read = read_path},
    {"NAME", "a name", .read = read_rest},
    {"COND", "a condition such as @OUT[0]=1", .read = read_rest},
    {"\"TEXT\"", "text in double quotes, " ESCAPES, .read = read_string},
    {"\"COMMAND\"", "a command in double quotes, " ESCAPES, read_string, .least = 1},
};

static const placeholder *find_placeholder(const char *pattern) {
  for (size_t i = 0; i < COUNT_OF(placeholders); i++)
    if (is_word(placeholders[i].name, pattern, word_length(pattern))) return &placeholders[i];
  return NULL;
}

static size_t read_literal(const line_match *match) {
  size_t length = word_length(match->pattern);
  if (!is_word(match->at, match->pattern, length)) return 0;
  /* In `expect error = 0`, the word is a variable. */
  bool is_variable = match->at != match->step->source && strspn(skip(match->at, length), "=<>");
  return is_variable ? 0 : length;
}

/* Leaves the match at the first word that does not fit. */
static bool try_form(line_match *match) {
  while (*match->pattern) {
    const placeholder *hole = find_placeholder(match->pattern);
    size_t length = hole ? hole->read(match, hole) : read_literal(match);
    if (length == 0) return false;
    match->at = skip(match->at, length);
    match->pattern = skip(match->pattern, word_length(match->pattern));
  }
  return *match->at == '\0';
}

static void explain_word(const line_match *best, text_buffer *problem) {
  const placeholder *hole = find_placeholder(best->pattern);
  if (hole)
    text_printf(problem, "expected %s", hole->wanted);
  else if (*best->pattern)
    text_printf(problem, "expected `%.*s`", (int)word_length(best->pattern), best->pattern);
  else
    text_printf(problem, "expected the end of the line");
  if (*best->at) text_printf(problem, ", not `%.*s`", (int)word_length(best->at), best->at);
}

static void explain_unknown(const char *source, text_buffer *problem) {
  text_printf(problem, "`%.*s` is not a step\nA step starts with one of:", (int)word_length(source),
              source);
  for (const step_form *form = step_forms; form->pattern; form++) {
    size_t length = word_length(form->pattern);
    if (form == step_forms || !is_word(form[-1].pattern, form->pattern, length))
      text_printf(problem, " %.*s", (int)length, form->pattern);
  }
}

/* A long list goes on over further lines. */
static void add_alternative(text_buffer *list, const char *pattern) {
  enum { WIDEST = 90 };
  const char *last_break = strrchr(text_of(list), '\n');
  const size_t width = strlen(last_break ? last_break : text_of(list)) + strlen(pattern);
  const char *joint = width > WIDEST ? "\nor " : " or ";
  text_printf(list, "%s`%s`", list->length ? joint : "", pattern);
}

bool step_parse(scenario_step *step, text_buffer *problem) {
  line_match best = {.at = step->source};
  text_buffer nearest = {0}; /* the patterns that got as far as `best` */
  for (const step_form *form = step_forms; form->pattern && !step->form; form++) {
    line_match attempt = {step, step->source, form->pattern, 0, 0};
    step->time = DEFAULT_PATIENCE;
    text_clear(&step->text);
    memset(step->numbers, 0, sizeof step->numbers);
    /* A condition takes any text, so it must not hide a mistake further on in another form. */
    bool hides = ends_with(form->pattern, " COND");
    bool fits = try_form(&attempt);
    if (fits && hides && attempt.at - step->text.length < best.at) continue;
    if (fits) step->form = form;
    if (attempt.at > best.at) {
      best = attempt;
      text_clear(&nearest);
    }
    if (attempt.at == best.at) add_alternative(&nearest, form->pattern);
  }
  if (!step->form && best.pattern) {
    explain_word(&best, problem);
    text_printf(problem, "\nWrite %s", text_of(&nearest));
  } else if (!step->form) {
    explain_unknown(step->source, problem);
  }
  text_free(&nearest);
  return step->form;
}
