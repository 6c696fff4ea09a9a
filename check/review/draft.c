/* The user's files with patches, and the way back from the result to the files. */
#include <string.h>

#include "check/review/review.h"

void rioA_draft_patch(rio_draft *draft, rio_patch_kind kind, rio_span span, const char *text) {
  RIO_ASSERT(span.begin <= span.end && span.end < draft->files->text.count);
  (void)RIO_PUSH(draft->heap, &draft->patches,
                 (rio_patch){{span, text}, kind, 0, (uint32_t)strlen(text)});
}

/* An insertion comes before a replacement that starts in the same place. */
static bool is_earlier(const void *first, const void *second) {
  rio_span a = ((const rio_patch *)first)->change.span,
           b = ((const rio_patch *)second)->change.span;
  return a.begin == b.begin ? a.end < b.end : a.begin < b.begin;
}

static uint32_t file_end(const rio_files *files, uint32_t file) {
  if (file + 1 == files->files.count) return files->text.count;
  return files->line_starts.items[files->files.items[file + 1].first_line];
}

static const char *file_name(const rio_files *files, uint32_t file) {
  return files->names.items + files->files.items[file].name;
}

/* A download asks for the same includes in the same order as when the files were read. */
static bool read_include(void *user, const char *path, const void **bytes, size_t *length) {
  rio_draft *draft = user;
  uint32_t file = draft->next_file;
  if (file >= draft->file_ends.count || strcmp(path, file_name(draft->files, file)) != 0)
    return false;
  const uint32_t *ends = draft->file_ends.items;
  *bytes = draft->text.items + ends[file - 1];
  *length = ends[file] - ends[file - 1];
  draft->next_file++;
  return true;
}

static void copy(rio_draft *draft, uint32_t begin, uint32_t end) {
  RIO_ASSERT(begin <= end);
  rioC_bytes_append(draft->heap, &draft->text, draft->files->text.items + begin, end - begin);
}

rio_source rioA_draft_write(rio_draft *draft) {
  RIO_SORT(&draft->patches, is_earlier);
  draft->text.count = 0;
  draft->file_ends.count = 0;
  draft->next_file = 1;
  uint32_t copied = 0, next = 0;
  for (uint32_t file = 0; file < draft->files->files.count; file++) {
    uint32_t end = file_end(draft->files, file);
    for (; next < draft->patches.count && draft->patches.items[next].change.span.begin < end;
         next++) {
      rio_patch *patch = &draft->patches.items[next];
      copy(draft, copied, patch->change.span.begin);
      patch->at = draft->text.count;
      rioC_bytes_append(draft->heap, &draft->text, patch->change.text, patch->length);
      copied = patch->change.span.end;
    }
    copy(draft, copied, end);
    copied = end;
    (void)RIO_PUSH(draft->heap, &draft->file_ends, draft->text.count);
  }
  if (draft->heap->failed) return (rio_source)RIO_SOURCE_INIT("", "", 0);
  return (rio_source){sizeof(rio_source), file_name(draft->files, 0),
                      draft->text.items,  draft->file_ends.items[0],
                      read_include,       draft};
}

/* The last patch that starts in the draft before `limit`, or NULL. */
static const rio_patch *patch_before(const rio_draft *draft, uint32_t limit) {
  uint32_t low = 0, high = draft->patches.count;
  while (low < high) {
    uint32_t middle = low + (high - low) / 2;
    if (draft->patches.items[middle].at < limit)
      low = middle + 1;
    else
      high = middle;
  }
  return low ? &draft->patches.items[low - 1] : NULL;
}

/* The span of the files that one byte of the draft came from. */
static rio_span origin_of_byte(const rio_draft *draft, uint32_t at) {
  const rio_patch *patch = patch_before(draft, at + 1);
  if (patch && at < patch->at + patch->length) return patch->change.span;
  uint32_t offset = patch ? patch->change.span.end + (at - patch->at - patch->length) : at;
  uint32_t last = draft->files->text.count - 1;
  return offset < last ? (rio_span){offset, offset + 1} : (rio_span){last, last};
}

rio_span rioA_draft_origin(const rio_draft *draft, rio_span span) {
  uint32_t begin = origin_of_byte(draft, span.begin).begin;
  return (rio_span){begin, span.end > span.begin ? origin_of_byte(draft, span.end - 1).end : begin};
}

uint32_t rioA_draft_patch_from(const rio_draft *draft, uint32_t offset) {
  uint32_t low = 0, high = draft->patches.count;
  while (low < high) {
    uint32_t middle = low + (high - low) / 2;
    if (draft->patches.items[middle].change.span.end < offset)
      low = middle + 1;
    else
      high = middle;
  }
  return low;
}

bool rioA_draft_is_free(const rio_draft *draft, rio_span span) {
  for (uint32_t i = rioA_draft_patch_from(draft, span.begin); i < draft->patches.count; i++) {
    rio_span taken = draft->patches.items[i].change.span;
    if (taken.begin > span.end) break;
    if (rioA_spans_clash(taken, span)) return false;
  }
  return true;
}

void rioA_draft_free(rio_draft *draft) {
  RIO_CLEAR(draft->heap, &draft->patches);
  RIO_CLEAR(draft->heap, &draft->text);
  RIO_CLEAR(draft->heap, &draft->file_ends);
}
