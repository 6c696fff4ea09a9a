#include "core/tables/errors.h"

const char *rioC_error_text(rio_error code) {
  switch (code) {
#define ERROR_CODE(code, id, text, cause, example)                                                 \
  case RIO_E_##id:                                                                                 \
    return text;
#include "core/tables/errors.def"
#undef ERROR_CODE
  default: return NULL;
  }
}
