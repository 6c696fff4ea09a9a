/* A review makes passes over drafts of the user's files, and tells the host what they found.
 *
 * A draft is the files with patches: a template's stand-ins, the unwrapping of a backup, or fixes.
 * An error with a certain fix is mended in the draft, and the draft is checked again. So one cause
 * gives one error, and what it hid is found in the same run. Any other fix is tried on a draft of
 * its own, and is offered as an edit only if it removes its finding and adds none. */
#ifndef RIO_CHECK_REVIEW_H
#define RIO_CHECK_REVIEW_H

#include "check/checker.h"

/* ---- Drafts (draft.c) ------------------------------------------------------------------------ */

typedef enum rio_patch_kind {
  RIO_PATCH_FIX,
  RIO_PATCH_FILLING, /* a definition, an axis's letter, a directive, or a part of a backup */
  RIO_PATCH_GUESS    /* any other stand-in */
} rio_patch_kind;

typedef struct rio_patch {
  rio_change change; /* its span is of the files */
  rio_patch_kind kind;
  uint32_t at, length; /* of its text in the draft */
} rio_patch;

/* Set `heap` and `files`, and leave the rest zero. */
typedef struct rio_draft {
  rio_heap *heap;
  const rio_files *files;
  RIO_LIST(rio_patch) patches; /* none overlaps another, or holds a file's last line end */
  /* The rest is rioA_draft_write's. */
  rio_bytes text;
  RIO_LIST(uint32_t) file_ends; /* in `text` */
  uint32_t next_file;           /* the one that the next include must be */
} rio_draft;

/* The text must outlast the draft. */
void rioA_draft_patch(rio_draft *draft, rio_patch_kind kind, rio_span span, const char *text);

/* Makes the patched text, and gives a source that reads it and what it includes. */
rio_source rioA_draft_write(rio_draft *draft);

/* The rest are for a draft that has been written since its last patch. */

/* The span of the files that a span of the draft came from. A patch counts whole. */
rio_span rioA_draft_origin(const rio_draft *draft, rio_span span);

/* The index of the first patch that ends at an offset of the files, or after it. */
uint32_t rioA_draft_patch_from(const rio_draft *draft, uint32_t offset);

/* Whether a span of the files can be edited as well as the patches. */
bool rioA_draft_is_free(const rio_draft *draft, rio_span span);

void rioA_draft_free(rio_draft *draft);

/* ---- Reviews (review.c) ---------------------------------------------------------------------- */

typedef struct rio_review {
  const rio_check_job *job;
  rio_heap *heap;
  rio_arena words;
  rio_files own_files; /* unless the caller had them */
  rio_draft draft;
  rio_findings findings; /* their spans are of the draft's files */
  uint32_t settled;      /* how many come first that the draft has dealt with */
  rio_usage usage;
  int64_t work_left; /* for further passes */
  bool is_backup;
  int lines_above; /* the REM lines that stand before a backup's first section */
} rio_review;

/* Reviews files that have been read already. The review must then be ended. */
void rioA_review_files(rio_review *review, const rio_check_job *job, const rio_files *files);
void rioA_review_end(rio_review *review);

/* Adds a note about the start of a span, which later passes leave in place. */
void rioA_review_note(rio_review *review, rio_rule_id rule, rio_span span, const char *message,
                      const char *fix);

/* Each patches the draft, which has no patches yet, and says whether it did. */
bool rioA_fill_template(rio_review *review);
bool rioA_open_backup(rio_review *review, rio_span first_section);

/* ---- Telling (folding.c and deliver.c) ------------------------------------------------------- */

/* Brings together the findings that are told as one, and sorts these groups by their first. */
void rioA_fold(rio_findings *findings);

/* How many findings are in the group that starts at this one. */
uint32_t rioA_group_size(const rio_findings *findings, uint32_t first);

/* Gives the host each group, and counts it in the review's usage. The findings are of `line` if
 * that is not NULL. Nothing is told if memory runs out. */
void rioA_deliver(rio_review *review, const char *line);

#endif
