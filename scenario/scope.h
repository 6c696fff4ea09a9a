/* What the words of one case's conditions mean: which are points, and which variables. */
#ifndef SCENARIO_SCOPE_H
#define SCENARIO_SCOPE_H

#include "scenario/script.h"

typedef struct condition_scope {
  const scenario_script *script;
  const script_case *chosen;
  rio_vm *vm;
  point_names names;
  bool has_searched;
  text_buffer variables; /* of the case, that are spelt as points are, each between blanks */
} condition_scope;

/* The controller may be one that will never play the case. With a NULL script there is no case, and
 * the caller adds any names. */
void scope_open(condition_scope *self, const scenario_script *script, const script_case *chosen,
                rio_vm *vm);
void scope_close(condition_scope *self);

/* Whether the controller has the variable now. For a word that is spelt as a point is, also whether
 * the case's programs or commands name one. */
bool scope_has_variable(condition_scope *self, text_span word);

#endif
