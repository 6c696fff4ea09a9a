/* A download: the user's files go in, and out come the lines that the controller would hold. */
#ifndef RIO_LEXER_LISTING_H
#define RIO_LEXER_LISTING_H

#include "lexer/source/files.h"

enum {
  RIO_MOST_SOURCE_BYTES = 16 << 20, /* a file with all that it includes */
  RIO_MOST_INCLUDES = 256,
  RIO_DEEPEST_INCLUDE = 16,
  RIO_MOST_DEFINES = 64,
  RIO_MOST_COMPRESSION = 4
};

/* A run of a listing's bytes, from `at` up to the next run, that stand in a row in the files. */
typedef struct rio_origin {
  uint32_t at, offset;
} rio_origin;

/* The program as the controller holds it, with the way back from each byte to the user's files. */
typedef struct rio_listing {
  rio_files files;
  rio_bytes text;                 /* the program lines as UL gives them, each ended by LF */
  RIO_LIST(uint32_t) line_starts; /* offsets in `text`, one for each line and one for the end */
  RIO_LIST(rio_origin) origins;   /* where `text` came from in `files.text` */
  int width;                      /* of the widest line */
  int compression;                /* the level that was needed */
} rio_listing;

typedef struct rio_download {
  rio_heap *heap;
  const rio_model *model;
  rio_reporter reporter; /* its function may be NULL */
  int least_compression; /* the first level to try */
  /* The text came over the wire or from flash, so the host's tool has had its turn: every line is
   * kept exactly as it is, and only the limits apply. */
  bool verbatim;
  bool stays_plain; /* at level 0, whether or not that fits */
  bool tells_all;   /* or else each rule falls silent after a hundred reports */
} rio_download;

/* Fills a zeroed listing, which must be freed whatever the result. RIO_REFUSED means that an error
 * was reported. Even then the listing holds as much as could be read, for the checker. */
rio_status rioL_listing_make(rio_listing *listing, const rio_source *source,
                             const rio_download *download);

void rioL_listing_free(rio_heap *heap, rio_listing *listing);

static inline uint32_t rioL_listing_lines(const rio_listing *listing) {
  return listing->line_starts.count ? listing->line_starts.count - 1 : 0;
}

/* The offset in the files of a byte of the listing's text. */
uint32_t rioL_listing_origin(const rio_listing *listing, uint32_t at);

/* The listing's text, for the lexer. The download tool has had its turn, so it is no file. */
static inline rio_input rioL_listing_input(const rio_listing *listing) {
  return (rio_input){listing->text.items, listing->text.count,
                     listing->files.options & RIO_LEX_BACKTICK};
}

/* ---- Backtick groups (groups.c) -------------------------------------------------------------- */

/* A line with those that continue it joined on, and without its indent. All zeroes is empty. */
typedef struct rio_group {
  rio_bytes text;
  RIO_LIST(uint32_t) origins; /* for each byte, and one more past `count` for the text's end */
  uint32_t run;               /* of the listing's origins, where the latest of those was found */
} rio_group;

/* Whether a backtick joins the next line to this one. */
bool rioL_listing_continues(const rio_listing *listing, uint32_t line);

/* The line after the group that starts at `line`. */
uint32_t rioL_listing_next_group(const rio_listing *listing, uint32_t line);

/* Replaces a group with the one that starts at `line`. False if memory ran out. */
bool rioL_group_read(rio_heap *heap, rio_group *group, const rio_listing *listing, uint32_t line);
void rioL_group_free(rio_heap *heap, rio_group *group);

#endif
