/* A mistake that is repeated is told once. Findings are gathered three times over, each time among
 * those that are still alone: by their cause, by their message, and by their message's shape. */
#include "check/review/review.h"
#include "core/digest.h"

/* The fewest that are told as one. Until then, each is worth seeing in its place. */
enum { OF_ONE_CAUSE = 2, OF_ONE_MESSAGE = 4, OF_ONE_SHAPE = 10 };

/* What findings have in common if they belong together, or 0 for one that belongs with none. */
typedef uint64_t key_of(const rio_kept_finding *kept);

static uint64_t cause_of(const rio_kept_finding *kept) { return kept->cause; }

/* A group's fix is of one certainty, so that one doubtful place does not hold back the others. */
static uint64_t with_certainty(const rio_kept_finding *kept, uint64_t key) {
  rio_digest digest = {key};
  rioC_digest_word(&digest, kept->change.text ? 1 + kept->certainty : 0);
  return digest.value;
}

static uint64_t message_of(const rio_kept_finding *kept) {
  return with_certainty(kept, rioA_cause_of(kept->finding.message));
}

/* A message's shape is its words, without its numbers and what it quotes. */
static uint64_t shape_of(const rio_kept_finding *kept) {
  rio_digest digest = {0};
  bool is_quoted = false;
  for (const char *at = kept->finding.message; *at; at++) {
    if (*at == '`') is_quoted = !is_quoted;
    if (!is_quoted && rioL_is_lower(*at)) rioC_digest_word(&digest, (uint8_t)*at);
  }
  return with_certainty(kept, digest.value);
}

static bool is_gathered_before(const void *first, const void *second) {
  const rio_kept_finding *a = first, *b = second;
  if (a->key != b->key) return a->key < b->key;
  return a->finding.rule != b->finding.rule ? a->finding.rule < b->finding.rule
                                            : a->order < b->order;
}

static void gather(rio_findings *findings, key_of *key, uint32_t fewest) {
  rio_kept_finding *all = findings->items;
  if (findings->count < fewest) return;
  for (uint32_t i = 0; i < findings->count; i++) all[i].key = all[i].group ? 0 : key(&all[i]);
  RIO_SORT(findings, is_gathered_before);
  for (uint32_t first = 0, end; first < findings->count; first = end) {
    end = first + 1;
    while (end < findings->count && all[end].key == all[first].key &&
           all[end].finding.rule == all[first].finding.rule)
      end++;
    if (!all[first].key || end - first < fewest) continue;
    for (uint32_t i = first; i < end; i++) all[i].group = all[first].order + 1;
  }
}

static bool is_told_before(const void *first, const void *second) {
  const rio_kept_finding *a = first, *b = second;
  uint32_t a_leader = a->group ? a->group - 1 : a->order;
  uint32_t b_leader = b->group ? b->group - 1 : b->order;
  return a_leader != b_leader ? a_leader < b_leader : a->order < b->order;
}

void rioA_fold(rio_findings *findings) {
  for (uint32_t i = 0; i < findings->count; i++) findings->items[i].order = i;
  RIO_SORT(findings, rioA_is_earlier);
  for (uint32_t i = 0; i < findings->count; i++) findings->items[i].order = i;
  gather(findings, cause_of, OF_ONE_CAUSE);
  gather(findings, message_of, OF_ONE_MESSAGE);
  gather(findings, shape_of, OF_ONE_SHAPE);
  RIO_SORT(findings, is_told_before);
}

uint32_t rioA_group_size(const rio_findings *findings, uint32_t first) {
  const rio_kept_finding *all = findings->items;
  uint32_t end = first + 1;
  while (all[first].group && end < findings->count && all[end].group == all[first].group) end++;
  return end - first;
}
