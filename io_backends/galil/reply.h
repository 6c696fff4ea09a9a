/* What a Galil controller sends: text replies, data records, and its name. */
#ifndef RIO_IO_GALIL_REPLY_H
#define RIO_IO_GALIL_REPLY_H

#include <riovm.h>

typedef enum galil_reply {
  GALIL_PARTIAL,
  GALIL_ACCEPTED,
  GALIL_REFUSED,
  GALIL_DAMAGED
} galil_reply;

typedef enum galil_shape {
  GALIL_PROMPT, /* a colon alone */
  GALIL_TEXT,   /* lines, then a colon */
  GALIL_PROGRAM /* lines, Ctrl-Z, then a colon */
} galil_shape;

/* Judges the bytes that have come so far. The text is from `start` to `end`, less its ending. */
galil_reply rio_galil_frame(const char *bytes, size_t length, galil_shape shape, size_t *start,
                            size_t *end);

enum { GALIL_ANALOGS = 8, GALIL_ENCODERS = 2, GALIL_ECHO_IS_ON = 1 };

/* Offsets into a data record. One of 0 is a field that it lacks. */
typedef struct galil_layout {
  size_t size;
  int inputs, outputs; /* how many, the expansion's 24 of each apart */
  size_t inputs_at, pulses_at, encoders_at, expansion_at;
} galil_layout;

typedef struct galil_record {
  uint8_t status;
  uint16_t analog_outputs[GALIL_ANALOGS], analog_inputs[GALIL_ANALOGS];
  uint64_t outputs, inputs;
  uint32_t pulses;
  int32_t encoders[GALIL_ENCODERS];
} galil_record;

/* From the answers to ^R^V and QZ. NULL if it is not a RIO's. */
const galil_layout *rio_galil_layout(const char *firmware, const char *sizes);

/* The answer to QR. Whatever comes before the record's header is passed over. */
galil_reply rio_galil_record(const uint8_t *bytes, size_t length, const galil_layout *layout,
                             galil_record *record);

/* From the answers to ^R^V and ID. False if riovm has no such model. */
bool rio_galil_model(const char *firmware, const char *id, rio_model *model);

#endif
