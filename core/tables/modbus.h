/* The numbers that follow MB's function. Its row cannot hold them, since the function decides what
 * they are. The checker and the VM judge by the same fields. */
#ifndef RIO_CORE_MODBUS_H
#define RIO_CORE_MODBUS_H

#include "core/tables/fields.h"

enum { RIO_MODBUS_RAW = -1, RIO_MODBUS_FRAME = 260 };

/* The first number: an address, or how many raw bytes to send. */
rio_field rioC_modbus_first_field(const rio_model *model, int function);

/* The number after an address: a count, a coil's state or a register's value. */
rio_field rioC_modbus_second_field(const rio_model *model, int function);

#endif
