/* Choosing, of all the rules that a step applied, the few that are most to the point. */
#ifndef FUZZ_EXPLAIN_TELLING_H
#define FUZZ_EXPLAIN_TELLING_H

#include "fuzz/explain/replay.h"
#include "fuzz/lockstep/verdict.h"

enum {
    MOST_TELLING = 2
};

struct telling {
    enum rule rules[MOST_TELLING]; /* the most telling first */
    size_t count;
};

/* For the replay's last step, which failed with `verdict`. After an error the first is the check
 * that failed. */
struct telling telling_rules(const struct replay *replay, const struct verdict *verdict);

#endif
