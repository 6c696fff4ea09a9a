/* What the stages of a download share. In order: gather.c picks the lines that belong to the
 * program, clean.c makes level 0 of them, compress.c makes the other levels, and listing.c takes
 * the first level that fits. */
#ifndef RIO_LEXER_DOWNLOAD_H
#define RIO_LEXER_DOWNLOAD_H

#include "core/compiler.h"
#include "lexer/source/listing.h"

/* From `--define \name\:text`. The name keeps its backslashes. */
typedef struct rio_define {
  rio_span name, text;
} rio_define;

/* Every span here is of `files->text`. */
typedef struct rio_job {
  const rio_download *download;
  const rio_source *source;
  rio_heap *heap;
  rio_files *files;
  RIO_LIST(rio_span) lines;   /* without their line ends */
  RIO_LIST(rio_span) folders; /* where ##include looks, after the including file's own */
  RIO_LIST(rio_define) defines;
  int least_level, most_level;     /* of compression, as ##option sets them */
  bool refused;                    /* an error has been reported */
  uint8_t reports[RIO_RULE_COUNT]; /* how many each rule has made, up to a hundred */
} rio_job;

/* An error refuses the download. */
void rioL_job_report(rio_job *job, rio_rule_id rule, rio_error code, rio_span span, const char *fix,
                     const char *format, ...) RIO_PRINTF(6, 7);

/* No stage returns a status. Each reports what is wrong and goes on, so that one run finds every
 * error, and the heap says afterwards whether memory ran out. */

/* Decodes the source and all that it includes into `files`, and fills `lines`. */
void rioL_gather(rio_job *job);

/* Acts on the text between the quotes of an ##option. */
void rioL_read_options(rio_job *job, rio_span switches);

/* The latest definition of a name, which is given with its backslashes, or NULL. */
const rio_define *rioL_find_define(const rio_job *job, rio_span name);

/* These two fill the text and the origins of an empty listing, but do not index its lines. */
void rioL_clean(rio_job *job, rio_listing *listing);
void rioL_compress(const rio_job *job, const rio_listing *plain, int level, rio_listing *packed);

/* Adds bytes that stand at `origin` onward in the user's files. False if memory ran out. */
bool rioL_listing_add(rio_heap *heap, rio_listing *listing, const char *bytes, uint32_t length,
                      uint32_t origin);

/* Cuts a listing's text back to a length. */
void rioL_listing_cut(rio_listing *listing, uint32_t length);

/* The same as rioL_listing_origin, and quicker for a caller that goes through the text in order.
 * `run` starts at 0, and keeps the caller's place between calls. */
uint32_t rioL_listing_next_origin(const rio_listing *listing, uint32_t at, uint32_t *run);

/* Reports a character that the download tool refuses. `in_code` is false inside a comment or a
 * string. */
void rioL_report_character(rio_job *job, int32_t character, rio_span span, bool in_code);

#endif
