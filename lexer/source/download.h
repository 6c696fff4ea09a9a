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
  RIO_LIST(rio_span) lines; /* without their line ends */
  RIO_LIST(rio_span) folders;
  RIO_LIST(rio_define) defines;
  int least_level, most_level;
  bool refused;
  uint8_t reports[RIO_RULE_COUNT];
} rio_job;

/* An error refuses the download. Each rule falls silent after a hundred reports. */
void rio_job_report(rio_job *job, rio_rule_id rule, rio_error code, rio_span span, const char *fix,
                    const char *format, ...) RIO_PRINTF(6, 7);

void rio_gather(rio_job *job);
void rio_read_options(rio_job *job, rio_span switches);
const rio_define *rio_find_define(const rio_job *job, rio_span name);
void rio_clean(rio_job *job, rio_listing *listing);
void rio_compress(const rio_job *job, const rio_listing *plain, int level, rio_listing *packed);

/* Adds bytes that stand at `origin` onward in the user's files. */
bool rio_listing_add(rio_heap *heap, rio_listing *listing, const char *bytes, uint32_t length,
                     uint32_t origin);

/* `in_code` is false inside a comment or a string. */
void rio_report_character(rio_job *job, int32_t character, rio_span span, bool in_code);

/* The ASCII that a pasted character stands for, or NULL. */
const char *rio_ascii_for(int32_t character);

#endif
