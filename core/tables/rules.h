/* Every kind of diagnostic, by the name that users see. */
#ifndef RIO_CORE_RULES_H
#define RIO_CORE_RULES_H

#include <riovm.h>

typedef enum rio_rule_id {
#define RULE(id, name, severity, summary, explanation, example) RIO_RULE_##id,
#include "core/tables/rules.def"
#undef RULE
  RIO_RULE_COUNT
} rio_rule_id;

#endif
