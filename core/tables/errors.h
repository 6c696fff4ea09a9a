/* The device's error codes, as TC tells them. */
#ifndef RIO_CORE_ERRORS_H
#define RIO_CORE_ERRORS_H

#include <riovm.h>

typedef enum rio_error {
  RIO_E_NONE = 0,
#define ERROR_CODE(code, id, text, cause, example) RIO_E_##id = code,
#include "core/tables/errors.def"
#undef ERROR_CODE
  RIO_E_WAIT = 256 /* no failure: the statement is suspended, and will go on from here */
} rio_error;

/* The device's words for a code, or NULL. */
const char *rioC_error_text(rio_error code);

#endif
