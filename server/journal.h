/* What a server prints while it runs. Whoever started it may have stopped reading, so text that a
 * full pipe will not take is left out, and the controller never waits. */
#ifndef SERVER_JOURNAL_H
#define SERVER_JOURNAL_H

#include <riovm.h>

#include "host/text.h"

/* To standard output or standard error, by its descriptor. */
void journal_write(int descriptor, const char *bytes, size_t length);

/* The same for text that a client may have chosen: CR is dropped, and other controls are shown. */
void journal_write_safely(int descriptor, const char *bytes, size_t length);

/* A line of --log, which starts with the controller's time and the port's name. */
void journal_port(const rio_vm *vm, int port, const char *format, ...) HOST_PRINTF(3, 4);

typedef enum direction { INBOUND = '<', OUTBOUND = '>' } direction;

void journal_traffic(const rio_vm *vm, int port, direction way, const char *bytes, size_t length);

#endif
