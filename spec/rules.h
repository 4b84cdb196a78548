/* An enumerator for each rule: RETURN-13 is RETURN_13. The values are not stable; the IDs are. */
#ifndef SPEC_RULES_H
#define SPEC_RULES_H

enum rule {
#define SECTION(title)
#define RULE(family, number, source, text) family##_##number,
#include "rules.def"
#undef RULE
#undef SECTION
    RULE_COUNT
};

#endif
