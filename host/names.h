/* The user's own names for points, such as `pump` for DO0, and the units that they are in. */
#ifndef HOST_NAMES_H
#define HOST_NAMES_H

#include "host/point.h"
#include "host/text.h"

enum { LONGEST_NAME = 31, LONGEST_UNIT = 15 };

/* How a transmitter's signal stands for a quantity, as in `4-20mA as 0 to 5 m`. */
typedef struct point_scale {
  double signal[2]; /* the ends of the range, in volts or milliamps */
  double range[2];  /* and in `unit` */
  bool is_current;
  double ohms; /* of the resistor that the current runs through, or 0 for the model's own */
  char unit[LONGEST_UNIT + 1]; /* empty if the name has no scale, and so is in volts */
} point_scale;

typedef struct point_name {
  char text[LONGEST_NAME + 1];
  point at;
  point_scale scale;
} point_name;

/* Where two have the same text or the same point, the later one counts. */
typedef LIST_OF(point_name) point_names;

/* Both give NULL if there is none. `names` may be NULL. */
const point_name *names_find(const point_names *names, const char *text, size_t length);
const point_name *names_of(const point_names *names, point at);

/* Whether a word is one of the names, or else a point's own, which is given with an empty text and
 * no scale, but with the resistor of any name that it has. */
bool names_resolve(const point_names *names, text_span word, point_name *found);

/* The name that a word may be a slip for, or a span with no start. */
text_span names_guess(const point_names *names, text_span word);

void names_append(point_names *names, const point_names *more);

/* The name may be NULL. */
static inline bool name_is_scaled(const point_name *name) { return name && name->scale.unit[0]; }

/* The volts that each milliamp makes at a point. Without a resistor of the user's, it is that of
 * the model's 4-20 mA option. The name may be NULL. */
double volts_per_milliamp(const point_name *name, const rio_model *model);

/* Both leave the value as it is if the name has no scale, or is NULL. */
double name_to_volts(const point_name *name, const rio_model *model, double quantity);
double name_from_volts(const point_name *name, const rio_model *model, double volts);

/* What an analog level is written in. Its own unit is that of its name's scale, or else volts. */
typedef enum level_unit { UNIT_OWN, UNIT_VOLTS, UNIT_MILLIVOLTS, UNIT_MILLIAMPS } level_unit;

/* Whether the word is a unit in which a level of the named point can be written. */
bool level_unit_parse(const point_name *name, text_span word, level_unit *unit);
double level_to_volts(const point_name *name, const rio_model *model, double level,
                      level_unit unit);

/* Appends a pin's value in the name's units, as in `2.5 m`. The name may be NULL. */
void name_describe_value(const point_name *name, const rio_model *model, rio_num value,
                         text_buffer *out);

#endif
