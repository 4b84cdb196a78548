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

/*@ predicate listed(struct ranges rs, integer n, integer a) =
        \exists integer i; 0 <= i < n && among(a, rs.at[i].first, rs.at[i].count);
    predicate writes(struct ranges rs, integer a) = listed(rs, rs.count, a);

    predicate legal_ranges(struct ranges rs, integer size) =
        0 <= rs.count <= CALSTEP_MAX_PARAMETERS &&
        \forall integer i; 0 <= i < rs.count ==> legal_range(rs.at[i].first, rs.at[i].count, size);

    predicate appends(struct ranges rs, integer first, integer count, struct ranges after) =
        after.count == rs.count + 1 &&
        \forall integer a; writes(after, a) <==> writes(rs, a) || among(a, first, count);

    predicate writes_only(struct ranges rs, integer first, integer count, integer size) =
        rs.count == 1 && legal_ranges(rs, size) &&
        \forall integer a; writes(rs, a) <==> among(a, first, count);

    predicate writes_nothing(struct decision d) =
        d.cell_ranges.count == 0 && d.slot_ranges.count == 0;
*/

/* What apply() asks of a decision, so as to keep the state legal. */
/*@ predicate legal_change(struct state s, struct change x) =
        x.kind == PUSH ? rule_CALL_1(s) && 0 <= x.cej < s.path.size[CELLS] :
        x.kind == POP ? rule_RETURN_3(s) :
        x.kind == ISSUE_TYPE ? rule_MINT_2(s) :
        x.kind == CREATE_OBJECT ?
            names_remain(s.objects) && x.entry <= s.objects.count && x.entry < s.objects.limit &&
            legal_object(s.tree, x.type, CALSTEP_ACTION_CALL, x.callee, x.length) :
        x.kind == DESTROY_OBJECT ? taken(s.objects, x.entry) :
        x.kind == SET_PARAMETER ?
            taken(s.objects, x.entry) && x.position < CALSTEP_MAX_PARAMETERS &&
            legal_parameter(s.tree, x.parameter) :
        x.kind == STORE_IN_CLIST ?
            taken(s.objects, x.entry) && x.position < CALSTEP_MAX_CLIST &&
            genuine(s.tree, x.capability) :
        x.kind == NO_CHANGE;

    predicate legal_writes(struct tree t, struct decision d) =
        legal_path(t, d.path) &&
        legal_ranges(d.cell_ranges, d.path.size[CELLS]) &&
        legal_ranges(d.slot_ranges, d.path.size[SLOTS]) &&
        (\forall integer a; writes(d.cell_ranges, a) ==> rule_WORD_1(d.cells.at[a])) &&
        (\forall integer a; writes(d.slot_ranges, a) ==> genuine(t, d.slots.at[a]));

    predicate legal_decision(struct state s, struct decision d) =
        legal_writes(s.tree, d) && legal_change(s, d.change);
*/

/* What a decision means: applied to the state s, it gives the state t. */
/*@ predicate changed(struct state s, struct change x, struct state t) =
        (x.kind == PUSH ? pushes(s.stack, s.path, x.cej, t.stack) :
         x.kind == POP ? pops(s.stack, t.stack) : t.stack == s.stack) &&
        t.types_left == s.types_left - (x.kind == ISSUE_TYPE ? 1 : 0) &&
        (x.kind == CREATE_OBJECT ?
            adds(s.objects, x.entry, x.type, CALSTEP_ACTION_CALL, x.callee, x.length, t.objects) :
         x.kind == DESTROY_OBJECT ? frees(s.objects, x.entry, t.objects) :
         t.objects == s.objects) &&
        (x.kind == CREATE_OBJECT && x.type == CALSTEP_TYPE_CLIST ?
            empties(s.clists, x.entry, x.length, t.clists) :
         x.kind == STORE_IN_CLIST ? stores(s.clists, x.entry, x.position, x.capability, t.clists) :
         t.clists == s.clists) &&
        (x.kind == CREATE_OBJECT && x.type != CALSTEP_TYPE_CLIST ?
            blanks(s.operations, x.entry, x.length, t.operations) :
         x.kind == SET_PARAMETER ?
            replaces(s.operations, x.entry, x.position, t.operations) &&
            t.operations.at[x.entry][x.position] == x.parameter :
         t.operations == s.operations);

    predicate cells_written(struct state s, struct decision d, struct cells after) =
        \forall integer c; \let a = address_of(s.tree, d.path, c);
            writes(d.cell_ranges, a) ? after.at[c] == d.cells.at[a] : after.at[c] == s.cells.at[c];
    predicate slots_written(struct state s, struct decision d, struct slots after) =
        \forall integer c; \let a = index_of(s.tree, d.path, c);
            writes(d.slot_ranges, a) ? after.at[c] == d.slots.at[a] : after.at[c] == s.slots.at[c];

    predicate applied(struct state s, struct decision d, struct state t) =
        cells_written(s, d, t.cells) && slots_written(s, d, t.slots) &&
        changed(s, d.change, t) && t.path == d.path && t.tree == s.tree && t.types == s.types;

    predicate follows_the_rules(struct state s, struct request r, struct decision d) =
        \forall struct state t; applied(s, d, t) ==> rule_STEP_5(s, r, d.p, t);
*/

/* Decides that a path runs next, with nothing changed so far. */
/*@ assigns decision->path, decision->p, decision->change, decision->cell_ranges,
            decision->slot_ranges;
    ensures decision->path == path && decision->p == p;
    ensures decision->change.kind == NO_CHANGE && writes_nothing(*decision); */
static inline void resume(struct decision *decision, struct path path, uint32_t p) {
    decision->path = path;
    decision->p = p;
    decision->change.kind = NO_CHANGE;
    decision->cell_ranges.count = 0;
    decision->slot_ranges.count = 0;
}

/*@ requires decision->cell_ranges.count < CALSTEP_MAX_PARAMETERS;
    requires legal_ranges(decision->cell_ranges, decision->path.size[CELLS]) &&
             legal_range(first, count, decision->path.size[CELLS]);
    assigns decision->cell_ranges;
    ensures appends(\old(decision->cell_ranges), first, count, decision->cell_ranges);
    ensures legal_ranges(decision->cell_ranges, decision->path.size[CELLS]); */
static inline void will_write_cells(struct decision *decision, uint32_t first, uint32_t count) {
    decision->cell_ranges.at[decision->cell_ranges.count] = (struct range){first, count};
    decision->cell_ranges.count++;
}

/*@ requires decision->slot_ranges.count < CALSTEP_MAX_PARAMETERS;
    requires legal_ranges(decision->slot_ranges, decision->path.size[SLOTS]) &&
             legal_range(first, count, decision->path.size[SLOTS]);
    assigns decision->slot_ranges;
    ensures appends(\old(decision->slot_ranges), first, count, decision->slot_ranges);
    ensures legal_ranges(decision->slot_ranges, decision->path.size[SLOTS]); */
static inline void will_write_slots(struct decision *decision, uint32_t first, uint32_t count) {
    decision->slot_ranges.at[decision->slot_ranges.count] = (struct range){first, count};
    decision->slot_ranges.count++;
}

/*@ predicate words_staged(struct state s, integer from, integer to, integer count,
                           struct cells before, struct cells after) =
        \forall integer a; among(a, to, count) ?
            after.at[a] == word_at(s, from + a - to) && rule_WORD_1(after.at[a]) :
            after.at[a] == before.at[a];

    predicate capabilities_staged(struct state s, integer from, integer to, integer count,
                                  struct slots before, struct slots after) =
        \forall integer a; among(a, to, count) ?
            after.at[a] == slot_at(s, from + a - to) && genuine(s.tree, after.at[a]) :
            after.at[a] == before.at[a];
*/

/* Stages a copy of words of the running subprocess's full address space. */
/*@ requires legal(*state) && legal_range(from, count, state->path.size[CELLS]) &&
             legal_range(to, count, CALSTEP_MAX_CELLS);
    assigns decision->cells;
    ensures words_staged(*state, from, to, count, \old(decision->cells), decision->cells); */
static inline void stage_words(const struct state *state, uint32_t from, uint32_t to,
                               uint32_t count, struct decision *decision) {
    /*@ loop invariant i <= count &&
            words_staged(*state, from, to, i, \at(decision->cells, Pre), decision->cells);
        loop assigns i, decision->cells;
        loop variant count - i; */
    for (uint32_t i = 0; i < count; i++) {
        decision->cells.at[to + i] = read_cell(state, state->path, from + i);
    }
}

/* Stages a copy of capabilities of the running subprocess's full C-list. */
/*@ requires legal(*state) && legal_range(from, count, state->path.size[SLOTS]) &&
             legal_range(to, count, CALSTEP_MAX_SLOTS);
    assigns decision->slots, *notes;
    ensures capabilities_staged(*state, from, to, count, \old(decision->slots), decision->slots); */
static inline void stage_capabilities(const struct state *state, uint32_t from, uint32_t to,
                                      uint32_t count, struct decision *decision,
                                      struct model_notes *notes) {
    /*@ loop invariant i <= count &&
            capabilities_staged(*state, from, to, i, \at(decision->slots, Pre), decision->slots);
        loop assigns i, decision->slots, *notes;
        loop variant count - i; */
    for (uint32_t i = 0; i < count; i++) {
        calstep_capability capability = read_slot(state, state->path, from + i);
        note_moved(state, capability, notes);
        decision->slots.at[to + i] = capability;
    }
}

#endif
