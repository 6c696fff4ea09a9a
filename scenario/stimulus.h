/* What drives inputs in the background: ramps, pulses, plants, wires and logs. */
#ifndef SCENARIO_STIMULUS_H
#define SCENARIO_STIMULUS_H

#include "scenario/script.h"

typedef struct stimulus stimulus;
typedef LIST_OF(stimulus) stimuli;

/* Makes the changes that are due. */
void stimuli_serve(scenario_player *self);

/* When the next one is, or RIO_FOREVER. */
rio_time stimuli_next(const stimuli *all);

/* Tells them of an output. Returns whether one of them is due sooner than it was. */
bool stimuli_notice(scenario_player *self, change output);

void stimuli_free(stimuli *all);

#endif
