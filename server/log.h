/* What a server prints while it runs. Whoever started it may have stopped reading, so text that a
 * full pipe will not take is left out, and the controller never waits. */
#ifndef SERVER_LOG_H
#define SERVER_LOG_H

#include <riovm.h>

#include "host/text.h"
#include "platform/terminal.h"

/* The descriptor is STANDARD_OUTPUT or STANDARD_ERROR. */
void log_write(int descriptor, const char *bytes, size_t length);

/* The same for text that a client may have chosen: CR is dropped, and other controls, and bytes
 * that are not UTF-8, are shown in hexadecimal. */
void log_write_safely(int descriptor, const char *bytes, size_t length);

/* Like `complain`, for what a client can bring about. */
void log_complaint(const char *format, ...) HOST_PRINTF(1, 2);

/* A line of --log, which starts with the controller's time and the port's name. */
void log_port(const rio_vm *vm, int port, const char *format, ...) HOST_PRINTF(3, 4);

typedef enum direction { INBOUND = '<', OUTBOUND = '>' } direction;

void log_traffic(const rio_vm *vm, int port, direction way, const char *bytes, size_t length);

#endif
