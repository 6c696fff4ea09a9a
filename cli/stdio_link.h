/* Standard input and output as the wire to an editor. */
#ifndef CLI_STDIO_LINK_H
#define CLI_STDIO_LINK_H

#include <riovm.h>

/* Tells a person who has typed `riovm NAME` what it is waiting for. */
void stdio_link_open(const char *name);

/* Waits up to `span` for bytes, and gives them to `take`. False once the editor has gone. */
bool stdio_link_read(rio_time span, rio_writer *take, void *user);

/* It has no use for its user. */
rio_writer stdio_link_write;

#endif
