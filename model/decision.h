/* A decision: all that a step will do, worked out before anything is done (STEP-3, STEP-5). */
#ifndef MODEL_DECISION_H
#define MODEL_DECISION_H

#include "model/capabilities.h"
#include "model/paths.h"

/* The ranges that will be written: at most one for each parameter. */
struct ranges {
    uint32_t count;
    struct range at[CALSTEP_MAX_PARAMETERS];
};

enum change_kind {
    NO_CHANGE,
    PUSH,
    POP,
    ISSUE_TYPE,
    CREATE_OBJECT,
    DESTROY_OBJECT,
    SET_PARAMETER,
    STORE_IN_CLIST
};

/* The one thing that a step may change besides cells, slots and the path. */
struct change {
    enum change_kind kind;
    uint32_t cej;                  /* PUSH */
    uint32_t entry;                /* all that concern an object */
    uint32_t position;             /* SET_PARAMETER, STORE_IN_CLIST: from 0 */
    uint32_t type;                 /* CREATE_OBJECT */
    uint32_t callee;               /* CREATE_OBJECT */
    uint32_t length;               /* CREATE_OBJECT */
    calstep_parameter parameter;   /* SET_PARAMETER */
    calstep_capability capability; /* STORE_IN_CLIST */
};

/* Every step writes to the spaces of the path that runs after it. A word or a capability is
 * staged at the address or index that it will have there; only the ranges listed are copied. */
struct decision {
    struct path path;
    uint32_t p; /* where the path's top subprocess resumes */
    struct change change;
    struct ranges cell_ranges;
    struct ranges slot_ranges;
    struct cells cells;
    struct slots slots;
};

/* Decides that a path runs next, with nothing changed so far. */
static inline void resume(struct decision *decision, struct path path, uint32_t p) {
    decision->path = path;
    decision->p = p;
    decision->change.kind = NO_CHANGE;
    decision->cell_ranges.count = 0;
    decision->slot_ranges.count = 0;
}

static inline void will_write_cells(struct decision *decision, uint32_t first, uint32_t count) {
    decision->cell_ranges.at[decision->cell_ranges.count] = (struct range){first, count};
    decision->cell_ranges.count++;
}

static inline void will_write_slots(struct decision *decision, uint32_t first, uint32_t count) {
    decision->slot_ranges.at[decision->slot_ranges.count] = (struct range){first, count};
    decision->slot_ranges.count++;
}

/* Stages a copy of words of the running subprocess's full address space. */
static inline void stage_words(const struct state *state, uint32_t from, uint32_t to,
                               uint32_t count, struct decision *decision) {
    for (uint32_t i = 0; i < count; i++) {
        decision->cells.at[to + i] = read_cell(state, state->path, from + i);
    }
}

/* Stages a copy of capabilities of the running subprocess's full C-list. */
static inline void stage_capabilities(const struct state *state, uint32_t from, uint32_t to,
                                      uint32_t count, struct decision *decision,
                                      struct model_notes *notes) {
    for (uint32_t i = 0; i < count; i++) {
        calstep_capability capability = read_slot(state, state->path, from + i);
        note_moved(state, capability, notes);
        decision->slots.at[to + i] = capability;
    }
}

#endif
