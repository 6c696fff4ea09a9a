/* What one argument of a command or function may be. The checker and the VM judge by the same row.
 */
#ifndef RIO_CORE_FIELDS_H
#define RIO_CORE_FIELDS_H

#include "core/number.h"
#include "core/tables/model.h"

typedef enum rio_field_kind {
  RIO_FIELD_NONE,
  /* Expressions. All but RIO_FIELD_REAL and the volts drop their fraction. */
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
  RIO_EITHER_SIGN = 1 << 4 /* the range is that of its magnitude */
};

typedef struct rio_field {
  const char *name;
  rio_field_kind kind;
  rio_num least, most;
  unsigned flags;
  rio_num initial; /* its value when left out; for a setting, the factory's */
  int decimals;    /* in the answer to `?` */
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
