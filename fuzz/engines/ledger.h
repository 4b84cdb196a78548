/* The target's counts and the input that it is running, mapped from a file so that they outlast a
 * crash or a kill. campaign/ledger.py reads the file. */
#ifndef FUZZ_ENGINES_LEDGER_H
#define FUZZ_ENGINES_LEDGER_H

#include "fuzz/engines/feedback.h"
#include "fuzz/lockstep/lockstep.h"

struct ledger {
    char names[4096];     /* a line of the outcomes' names, then a line of the rules' IDs */
    uint8_t input[65536]; /* as much of it as fits */
    uint64_t running;     /* 1 + the length of `input`, or 0 between inputs */
    uint64_t inputs;
    uint64_t edges;
    uint64_t executions;
    uint64_t outcomes[CALSTEP_ERROR_COUNT];
    uint64_t rules[RULE_COUNT];
    uint8_t pairs[PAIR_COUNT]; /* 1 for each that any input has reached */
};

/* Counts on from what the file holds. With no path the ledger is private. On failure returns NULL
 * and sets errno. */
struct ledger *ledger_open(const char *path);

void ledger_begin(struct ledger *ledger, const uint8_t *input, size_t length);

/* Adds what `tally` has gained over `counted`, and brings `counted` up to date. */
void ledger_end(struct ledger *ledger, const struct tally *tally, struct tally *counted,
                const uint8_t *pairs);

#endif
