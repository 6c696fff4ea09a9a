/* Plays a case through a controller's terminal, as must be done on a real one. */
#ifndef SCENARIO_FAR_TRIAL_H
#define SCENARIO_FAR_TRIAL_H

#include "scenario/far_end.h"
#include "scenario/script.h"

bool far_trial_can_play(step_kind kind);

/* Returns whether the case passed. If it did not, appends the report to `failure`. */
bool far_trial_run(far_end *end, const scenario_script *script, const script_case *chosen,
                   text_buffer *failure);

/* Why the case must not or cannot be played on this real controller, as a phrase that follows
 * "it"; or NULL. It is never asked anything. */
const char *far_trial_obstacle(const far_end *end, const scenario_script *script,
                               const script_case *chosen);

#endif
