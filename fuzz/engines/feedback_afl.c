/* AFL++ reads only its own map. The pairs are written straight into it, so that they tell crashes
 * apart. The counters that clang makes for libFuzzer are copied into it after each input, so that
 * one build of the model, the machine or a plug-in serves both engines. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#include "fuzz/engines/feedback.h"
#include "fuzz/support/memory.h"

/* NOLINTBEGIN(bugprone-reserved-identifier): these are the runtimes' names. */
extern uint8_t *__afl_area_ptr;
void __sanitizer_cov_trace_pc_guard_init(uint32_t *start, uint32_t *stop);
void __sanitizer_cov_8bit_counters_init(uint8_t *start, const uint8_t *stop);
/* NOLINTEND(bugprone-reserved-identifier) */

enum {
    MAX_MODULES = 64
};

/* Shared, because AFL++ starts a new process after each crash. */
struct taken {
    uint64_t count;
    uint8_t edges[];
};

/* The runtimes' callbacks carry no context. */
static struct {
    struct module {
        uint8_t *counters;
        size_t count;
    } modules[MAX_MODULES];
    size_t module_count;
    size_t edge_count;
    uint32_t first_place; /* in the map: the pairs, then each module's edges */
    struct taken *taken;
} bridge;

/* The map can grow only until the fork server starts. afl-fuzz has that wait for the target's own
 * start, but a run by hand does not, and AFL++'s runtime would then abort in feedback_start. */
__attribute__((constructor(101))) static void defer_the_fork_server(void) {
    setenv("__AFL_DEFER_FORKSRV", "1", 1);
}

/* Each instrumented program or library calls this as it is loaded, perhaps more than once. */
/* NOLINTNEXTLINE(bugprone-reserved-identifier) */
void __sanitizer_cov_8bit_counters_init(uint8_t *start, const uint8_t *stop) {
    for (size_t i = 0; i < bridge.module_count; i++) {
        if (bridge.modules[i].counters == start) {
            return;
        }
    }
    if (bridge.taken != NULL || bridge.module_count == MAX_MODULES) {
        fputs("calstep: AFL++ will not see the coverage of a library loaded this late\n", stderr);
        return;
    }
    struct module *module = &bridge.modules[bridge.module_count++];
    module->counters = start;
    module->count = (size_t)(stop - start);
    bridge.edge_count += module->count;
}

void feedback_start(void) {
    /* AFL++ numbers guards in a row, and makes its map long enough for them. */
    size_t count = PAIR_COUNT + bridge.edge_count;
    uint32_t *guards = allocate(count, sizeof *guards);
    __sanitizer_cov_trace_pc_guard_init(guards, guards + count);
    bridge.first_place = guards[0];
    free(guards);

    bridge.taken = mmap(NULL, sizeof *bridge.taken + bridge.edge_count, PROT_READ | PROT_WRITE,
                        MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (bridge.taken == MAP_FAILED) {
        out_of_memory();
    }
    feedback_finish();
    memset(bridge.taken, 0, sizeof *bridge.taken + bridge.edge_count);
}

uint8_t *feedback_pairs(void) {
    return __afl_area_ptr + bridge.first_place;
}

/* Returns how many of the edges are taken for the first time. */
UNCHECKED static uint32_t move_counters(struct module module, uint8_t *restrict map,
                                        uint8_t *restrict taken) {
    uint32_t new_edges = 0;
    for (size_t i = 0; i < module.count; i++) {
        uint8_t is_taken = module.counters[i] != 0;
        new_edges += is_taken > taken[i];
        taken[i] |= is_taken;
        map[i] = module.counters[i];
        module.counters[i] = 0;
    }
    return new_edges;
}

uint64_t feedback_finish(void) {
    uint8_t *map = feedback_pairs() + PAIR_COUNT;
    size_t first = 0;
    for (size_t i = 0; i < bridge.module_count; i++) {
        bridge.taken->count +=
            move_counters(bridge.modules[i], map + first, bridge.taken->edges + first);
        first += bridge.modules[i].count;
    }
    return bridge.taken->count;
}
