/* The controller that the page shows: a REPL, whose state is told as `riovm serve` tells it. */
#ifndef PLAYGROUND_SESSION_H
#define PLAYGROUND_SESSION_H

#include "repl/state.h"
#include "server/api.h"
#include "web/playground/engine/engine.h"

typedef struct page_session {
  repl *repl;
  point_names names;
  scenario_script *script; /* whose case the controller plays, or NULL */
  bool has_told_outcome;   /* of that case */
  bool is_hurrying;        /* A long `.wait` goes on at each poll. */
  json_t *wish;            /* a dot command that the page is to do, or NULL */
} page_session;

/* A worker has one. It is opened by the first request. */
extern page_session session;

/* session.c */
void session_open(void);
api session_api(void);

/* The answer to most requests: all that the page shows. */
json_t *session_view(void);

/* console.c. After this the REPL is interrupted, as by Ctrl-C, once it has worked for so long. */
void console_allow(rio_time span);

#endif
