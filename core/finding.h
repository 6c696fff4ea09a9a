/* Something wrong with a stretch of the user's text, before it is given a line and a column. */
#ifndef RIO_CORE_FINDING_H
#define RIO_CORE_FINDING_H

#include "core/tables/errors.h"
#include "core/tables/rules.h"

enum { RIO_MESSAGE_SIZE = 200 };

/* Byte offsets into a rio_files text, or into a terminal line. */
typedef struct rio_span {
  uint32_t begin, end;
} rio_span;

typedef struct rio_finding {
  rio_rule_id rule; /* gives the severity */
  rio_error code;   /* what the device answers, or RIO_E_NONE */
  rio_span span;
  const char *message;
  const char *fix; /* or NULL */
} rio_finding;

/* Holds the texts that a finding has been given in place of its own. */
typedef struct rio_advice {
  char message[RIO_MESSAGE_SIZE], fix[RIO_MESSAGE_SIZE];
} rio_advice;

/* The finding as the host sees it. It points at the same texts. */
rio_diagnostic rioC_diagnostic_of(const rio_finding *finding, rio_place place);

typedef struct rio_reporter {
  void (*report)(void *self, const rio_finding *finding); /* the strings last only for the call */
  void *self;
} rio_reporter;

#endif
