#include "core/tables/rules.h"

static const rio_rule rules[] = {
#define RULE(id, name, severity, summary, explanation, example)                                    \
  {name, RIO_##severity, summary, explanation, example},
#include "core/tables/rules.def"
#undef RULE
};

const rio_rule *rio_rule_at(size_t index) { return index < RIO_RULE_COUNT ? &rules[index] : NULL; }
