/* Statements cut into their parts, each with its place in the user's files. See rio_parse. */
#ifndef RIO_PARSER_PARTS_H
#define RIO_PARSER_PARTS_H

#include "parser/parse.h"

typedef struct rio_parts_job {
  rio_heap *heap;
  const rio_language *language;
  void (*tell)(void *user, const rio_parsed *statement);
  void *user;
} rio_parts_job;

/* Gives RIO_OK or RIO_NO_MEMORY, and gives back all that it takes from the heap. */
rio_status rioP_tell_parts(const rio_parts_job *job, const rio_source *source);

#endif
