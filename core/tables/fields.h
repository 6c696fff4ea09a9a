/* What one argument of a command or function may be. The checker and the VM judge by the same row.
 */
#ifndef RIO_CORE_FIELDS_H
#define RIO_CORE_FIELDS_H

#include "core/number.h"
#include "core/tables/model.h"

typedef enum rio_field_kind {
  RIO_FIELD_NONE,
  /* Expressions. Those that count or name something drop their fraction. */
  RIO_FIELD_REAL,
  RIO_FIELD_WHOLE,
  RIO_FIELD_THREAD, /* from `least` up to the model's last */
  RIO_FIELD_THREAD_MASK,
  RIO_FIELD_HANDLE,
  RIO_FIELD_LINE,
  RIO_FIELD_DI,
  RIO_FIELD_DO,
  RIO_FIELD_AI,
  RIO_FIELD_AO,
  RIO_FIELD_INPUT_BANK,
  RIO_FIELD_BANK_VALUE, /* of the output bank `most` */
  RIO_FIELD_INPUT_MASK, /* for the 24 inputs from `most` */
  RIO_FIELD_AQ_MODE,
  RIO_FIELD_INPUT_VOLTS, /* within the widest range of the model's inputs */
  RIO_FIELD_LOOP_VOLTS,  /* as in the row, or less where the outputs have one range */
  RIO_FIELD_ELEMENTS,
  RIO_FIELD_SAMPLE_TIME, /* from the least that the model's axes allow */
  RIO_FIELD_MOTOR,       /* one of MT's types */
  /* Not expressions. */
  RIO_FIELD_INPUTS,    /* 1&-2&3 */
  RIO_FIELD_TEXT,      /* "quoted", of up to `most` characters */
  RIO_FIELD_VARIABLE,  /* where IN stores */
  RIO_FIELD_ARRAY,     /* a[] */
  RIO_FIELD_DIMENSION, /* a[10] */
  RIO_FIELD_DISPOSAL,  /* a, a[], * or *[] */
  RIO_FIELD_SOURCE,    /* an operand that RD can record */
  RIO_FIELD_ITEM,      /* an expression, a text or a formatter */
  RIO_FIELD_DATA       /* an expression or a[] */
} rio_field_kind;

enum {
  RIO_REQUIRED = 1 << 0,
  RIO_OR_MODBUS = 1 << 1,  /* a point may also be a Modbus I/O number */
  RIO_AFTER_LESS = 1 << 2, /* this field follows a `<`, not a comma */
  RIO_AFTER_GREATER = 1 << 3,
  RIO_EITHER_SIGN = 1 << 4, /* the range is that of its magnitude */
  RIO_AFTER_EQUALS = 1 << 5,
  RIO_IN_BRACKETS = 1 << 6 /* before all the others, as in `ET[3]=` */
};

/* What a setting of motion keeps of the value that it is given. */
typedef enum rio_rounding {
  RIO_AS_GIVEN,
  RIO_TO_STEP,  /* the nearest multiple of the field's `step` */
  RIO_TO_DAC,   /* the nearest count of the servo's converter */
  RIO_TO_SPEED, /* toward zero, in steps that depend on TM */
  RIO_TO_RAMP   /* down, in steps that depend on TM, but to one at least */
} rio_rounding;

/* Takes the place of some of a field's members on other families of motion controller. */
typedef struct rio_variant {
  uint32_t families; /* rio_feature bits; 0 ends a list */
  rio_num least, most, initial;
  rio_num step; /* or 0 for the field's own */
  int decimals;
} rio_variant;

typedef struct rio_field {
  const char *name;
  rio_field_kind kind;
  rio_num least, most;
  unsigned flags;
  rio_num initial; /* its value when left out; for a setting, the factory's */
  int decimals;    /* in the answer to `?` */
  int digits;      /* that LZ 0 pads the answer to, or 0 */
  rio_rounding rounding;
  rio_error refusal; /* for a value out of range, if that is not RIO_E_RANGE */
  rio_num step;
  const rio_variant *variants; /* or NULL */
} rio_field;

typedef struct rio_range {
  rio_num least, most; /* empty if the model lacks the thing */
} rio_range;

enum { RIO_INPUTS_IN_A_MASK = 24 };

/* A Modbus I/O number is 10000 * unit + 1000 * handle + point, with handle A as 1. */
enum { RIO_MODBUS_HANDLE = 1000, RIO_MODBUS_UNIT = 10000 };

static inline bool rioC_field_is_expression(const rio_field *field) {
  return field->kind != RIO_FIELD_NONE && field->kind < RIO_FIELD_INPUTS;
}

/* The field as it is on this model. */
rio_field rioC_field_on(const rio_model *model, const rio_field *field);

static inline rio_error rioC_field_refusal(const rio_field *field) {
  if (field->refusal) return field->refusal;
  return field->kind == RIO_FIELD_LINE ? RIO_E_BAD_TARGET : RIO_E_RANGE;
}

rio_range rioC_field_range(const rio_model *model, const rio_field *field);

/* Its value when left out, or a setting's from the factory, on this model. */
rio_num rioC_field_initial(const rio_model *model, const rio_field *field);

/* Whether it takes numbers on this model, and not just any. */
bool rioC_field_is_bounded(const rio_model *model, const rio_field *field);

/* Whether an expression's value will do. It drops the fraction where the field does. */
bool rioC_field_accepts(const rio_model *model, const rio_field *field, rio_num *value);

/* Says why a value will not do: "output 20 is outside 0 to 15". */
void rioC_field_explain(const rio_model *model, const rio_field *field, rio_num value, char *text,
                        size_t size);

/* The words that the tables use. */
#define FIELD(field_name, field_kind, ...)                                                         \
  { .name = field_name, .kind = RIO_FIELD_##field_kind, __VA_ARGS__ }
#define BETWEEN(low, high) .least = (rio_num)((low)*65536.0), .most = (rio_num)((high)*65536.0)
#define ANY_VALUE .least = RIO_NUM_MIN, .most = RIO_NUM_MAX
#define INITIALLY(value) .initial = (rio_num)((value)*65536.0)
#define NEEDED .flags = RIO_REQUIRED
#define OPTIONAL .flags = 0

#endif
