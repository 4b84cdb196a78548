/* The built-in fuzz driver: guarded workers that run numbered scenarios of one seed. */
#ifndef FUZZ_RUN_HUNT_H
#define FUZZ_RUN_HUNT_H

#include "fuzz/run/guard.h"
#include "fuzz/run/runner.h"

struct hunt_plan {
    struct runner_options runner;
    uint32_t actions;
    uint64_t seed;
    size_t jobs;
    /* 0 is no limit. Scenario N is the same whichever job runs it, so the counts of a limited
     * number of scenarios do not depend on the jobs. */
    uint64_t scenarios;
    uint64_t executions;
};

/* The plan must outlast the hunt. */
struct hunt *hunt_begin(const struct hunt_plan *plan);
void hunt_free(struct hunt *hunt);

/* Watches the workers for a moment. If one has met a failure, returns true with the scenario, up to
 * the failing step, and its verdict. That worker goes on at the next call, unless told to stop. */
bool hunt_watch(struct hunt *hunt, struct scenario *scenario, struct verdict *verdict);

/* Asks the workers to end after the scenario that they are in. */
void hunt_stop(struct hunt *hunt);
bool hunt_is_over(const struct hunt *hunt);

struct tally hunt_tally(const struct hunt *hunt);

#endif
