/* The playground's WebAssembly module: the command's own modules behind requests in JSON.
 * page/protocol.ts gives the fields of each request and of its answer. Files come through WASI, and
 * what the REPL prints goes to standard output. */
#ifndef PLAYGROUND_ENGINE_H
#define PLAYGROUND_ENGINE_H

#include "editor/protocol/json.h"

/* The caller owns the answer. */
typedef json_t *request_fn(json_t *request);

/* An answer that says why a request has failed. */
json_t *refusal(const char *format, ...) HOST_PRINTF(1, 2);

/* Tells the page something before the answer is ready, and frees it. */
void send_news(json_t *news);

/* library.c */
request_fn answer_catalog, answer_decode;

/* language.c */
request_fn answer_language;

/* verdicts.c */
request_fn answer_test, answer_judge;

/* loading.c and controls.c */
request_fn answer_open, answer_load;
request_fn answer_poll, answer_start, answer_pause, answer_resume, answer_interrupt, answer_speed,
    answer_breakpoints, answer_type, answer_inputs, answer_array;

#endif
