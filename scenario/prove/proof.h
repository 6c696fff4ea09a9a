/* Proves one case of a scenario. docs/proving.md says what that means. */
#ifndef SCENARIO_PROOF_H
#define SCENARIO_PROOF_H

#include "scenario/script.h"

typedef enum proof_verdict {
  PROOF_PROVED,
  PROOF_UNDECIDED,
  PROOF_VIOLATED,
  PROOF_REFUSED /* the case asks nothing that can be proved, or its scene does not play */
} proof_verdict;

typedef struct proof_progress {
  uint64_t states, random_runs;
  size_t memory;
} proof_progress;

typedef struct proof_options {
  const char *model; /* overrides the scenario's; may be NULL */
  rio_time time_limit;
  size_t memory_limit;
  bool is_exact; /* as in rio_question */
  /* The way from the folder where the story will be kept to the scenario's, with its last
   * separator. NULL is the same folder. */
  const char *way_back;
  /* Gives the time spent so far, by which the limit is judged. It is asked often. */
  rio_time (*spent)(void *user, const proof_progress *progress);
  void *user;
} proof_options;

/* The comment in a story's scenario, below the scene. */
#define STORY_HEADING "# What `riovm prove` found:"

typedef struct proof_result {
  proof_verdict verdict;
  text_buffer report, warnings; /* in whole lines */
  text_buffer story;            /* of a violation: a scenario that fails */
  proof_progress progress;
  bool is_from_random_search;
} proof_result;

/* The script must have been read with `reads_files`, if it names any. */
proof_result proof_run(const scenario_script *script, const script_case *chosen,
                       const proof_options *options);
void proof_free(proof_result *result);

/* Plays so many random stories of the case and nothing else, as a check on a proof. Gives
 * PROOF_UNDECIDED if none fails. */
proof_result proof_run_at_random(const scenario_script *script, const script_case *chosen,
                                 const proof_options *options, uint32_t runs);

#endif
