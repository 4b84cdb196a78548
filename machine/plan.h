/* Plans: all that can be worked out about an operation's parameters before it is executed. */
#ifndef MACHINE_PLAN_H
#define MACHINE_PLAN_H

#include <stdbool.h>

#include "spec/calstep.h"

/* One parameter. */
struct step {
    uint32_t kind;    /* enum calstep_kind */
    uint32_t landing; /* a block: the address or index of its first element in the callee */
    union {
        calstep_word required; /* capability: the bits that its head must have */
        calstep_word maximum;
        calstep_word datum;
        calstep_capability capability;
    };
};

/* Sixteen blocks of 2^18 elements keep the reserved ends far below 2^32. */
struct plan {
    const struct step *steps;
    uint32_t count;
    uint32_t action;
    uint32_t callee;
    uint32_t cell_end;  /* a call: the address after the last reserved cell... */
    uint32_t slot_end;  /* ...and the index after the last reserved slot */
    bool incomplete;    /* ENTRY-8 */
    bool is_plain_call; /* a call of data and capabilities only, which the fast path takes */
};

/* The plan of a call. It is written to `steps`, which has one for each parameter. */
struct plan machine_plan_call(const calstep_object *call, struct step *steps);
struct plan machine_plan_builtin(uint32_t action);

#endif
