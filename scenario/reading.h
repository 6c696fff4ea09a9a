/* What the files that read a scenario share. */
#ifndef SCENARIO_READING_H
#define SCENARIO_READING_H

#include "scenario/script.h"

/* Finds the form of step->source and fills in the step, or explains why there is none. */
bool step_parse(scenario_step *step, text_buffer *problem);

/* The `prepare` functions of step_forms. */
bool prepare_case(scenario_script *owner, scenario_step *step, text_buffer *problem);
bool prepare_model(scenario_script *owner, scenario_step *step, text_buffer *problem);
bool prepare_program_file(scenario_script *owner, scenario_step *step, text_buffer *problem);
bool prepare_program_text(scenario_script *owner, scenario_step *step, text_buffer *problem);
bool prepare_condition(scenario_script *owner, scenario_step *step, text_buffer *problem);
bool prepare_replay(scenario_script *owner, scenario_step *step, text_buffer *problem);
bool prepare_limits(scenario_script *owner, scenario_step *step, text_buffer *problem);
bool prepare_jam(scenario_script *owner, scenario_step *step, text_buffer *problem);
bool prepare_peer_word(scenario_script *owner, scenario_step *step, text_buffer *problem);
bool prepare_peer_float(scenario_script *owner, scenario_step *step, text_buffer *problem);

#endif
