/* The benchmark's cases. They use the public interface only, and check what they get. */
#ifndef TESTS_BENCH_BENCH_H
#define TESTS_BENCH_BENCH_H

#include <stdbool.h>
#include <stddef.h>

#include "spec/calstep.h"

/* How the world of a case differs from the simplest one. */
struct shape {
    bool indirect;   /* all specifiers are indirect */
    bool blocks;     /* the call passes blocks, and the return is as long */
    uint32_t stride; /* if not 0, the caller's path holds every stride'th of 32 subprocesses */
    uint32_t issued; /* types issued before the work begins */
    uint32_t supply; /* minting starts again after this many types */
};

struct world;

struct work {
    void (*prepare)(struct world *world);
    void (*repeat)(struct world *world, uint64_t count); /* the part that is timed */
    void (*verify)(struct world *world);
};

extern const struct work round_trips, memory_copies, mintings;

/* A world with nothing started in it. Like all the benchmark, it exits if anything goes wrong. */
struct world *world_create(const calstep_implementation *implementation, const struct shape *shape);
void world_destroy(struct world *world);

#endif
