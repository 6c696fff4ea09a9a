/* Plays a case through a controller's terminal, as must be done on a real one. */
#ifndef SCENARIO_REMOTE_TRIAL_H
#define SCENARIO_REMOTE_TRIAL_H

#include "scenario/remote/target.h"
#include "scenario/script.h"

bool remote_trial_can_play(step_kind kind);

/* Returns whether the case passed. If it did not, appends the report to `failure`. */
bool remote_trial_run(remote_target *target, const scenario_script *script,
                      const script_case *chosen, text_buffer *failure);

/* Why the case must not or cannot be played on this real controller, as a phrase that follows
 * "it"; or NULL. It is never asked anything. */
const char *remote_trial_obstacle(const remote_target *target, const scenario_script *script,
                                  const script_case *chosen);

#endif
