/* The @functions that depend on nothing but their argument. */
#ifndef RIO_CORE_MATHS_H
#define RIO_CORE_MATHS_H

#include "core/number.h"
#include "core/tables/functions.h"

/* The argument must be within the function's range. */
rio_result rioC_maths(rio_function_id function, rio_num x);

/* To and from IEEE 754 single precision, which Modbus also uses. */
uint32_t rioC_to_float_bits(rio_num number);
rio_result rioC_from_float_bits(uint32_t bits);

#endif
