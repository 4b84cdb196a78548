/* The CALL rules: landing the parameters in the callee. */
#ifndef MODEL_CALL_H
#define MODEL_CALL_H

#include "model/decision.h"
#include "model/entry.h"

/*@ requires legal(*state) && callee < state->tree.count;
    assigns *notes;
    ensures \result.top == callee && \result.end == rule_PATH_6(*state, callee) &&
            legal_path(state->tree, \result); */
static inline struct path callee_path(const struct state *state, uint32_t callee,
                                      struct model_notes *notes) {
    if (leads_to(state, callee, state->path.end)) {
        note(notes, PATH_5);
        return full_path(state, callee, state->path.end);
    }
    note(notes, PATH_6);
    return full_path(state, callee, callee);
}

/*@ assigns \nothing;
    ensures \result <==> one_capability(kind); */
static inline bool is_one_capability(uint32_t kind) {
    return kind == CALSTEP_KIND_CAPABILITY || kind == CALSTEP_KIND_FIXED_CAPABILITY;
}

/* How many cells or slots a parameter takes up if its block has `count` members. */
/*@ requires part < PART_COUNT && (kind == CALSTEP_KIND_BLOCK_DATA ==> count <= CALSTEP_MAX_BLOCK);
    assigns \nothing;
    ensures \result == spread(part, kind, count); */
static inline uint32_t extent(enum part part, uint32_t kind, uint32_t count) {
    if (kind == CALSTEP_KIND_BLOCK_DATA) {
        return part == CELLS ? 1 + count : 0;
    }
    if (kind == CALSTEP_KIND_BLOCK_CAPABILITY) {
        return part == CELLS ? 1 : count;
    }
    return part == (is_one_capability(kind) ? SLOTS : CELLS) ? 1 : 0;
}

/*@ // What the first n parameters reserve lies below `size`.
    predicate reserved_below(integer part, struct parameters ps, integer n, integer size) =
        \forall integer i; 0 <= i < n ==>
            reserved_at(part, ps, i) + spread(part, ps.at[i].kind, ps.at[i].maximum) <= size;
*/

/*@ requires legal(*state) && legal_path(state->tree, path) && part < PART_COUNT;
    requires legal_parameters(state->tree, request->parameters);
    assigns *notes;
    ensures \result <==>
        reserved_at(part, request->parameters, request->parameters.count) <= path.size[part];
    ensures \result ==>
        reserved_below(part, request->parameters, request->parameters.count, path.size[part]); */
static inline bool check_room(const struct state *state, const struct request *request,
                              struct path path, enum part part, struct model_notes *notes) {
    uint32_t needed = part == CELLS ? CALSTEP_FIRST_LANDING_CELL : 0;
    /*@ loop invariant i <= request->parameters.count;
        loop invariant needed == reserved_at(part, request->parameters, i) <= 6 + i * (1 << 18);
        loop invariant reserved_below(part, request->parameters, i, needed);
        loop assigns i, needed;
        loop variant request->parameters.count - i; */
    for (uint32_t i = 0; i < request->parameters.count; i++) {
        needed += extent(part, request->parameters.at[i].kind, request->parameters.at[i].maximum);
    }
    note_reach(state, path, part, needed, notes);
    return check_at_most(notes, part == CELLS ? CALL_2 : CALL_3, needed, path.size[part]);
}

/*@ requires legal(*state) && legal_parameter(state->tree, parameter) &&
             parameter.kind != CALSTEP_KIND_NONE && checked(*state, parameter, argument);
    requires cell + spread(CELLS, parameter.kind, parameter.maximum) <= CALSTEP_MAX_CELLS &&
             slot <= CALSTEP_MAX_SLOTS;
    assigns decision->cells, *notes;
    ensures \forall integer a; \let w = decision->cells.at[a];
        among(a, cell, spread(CELLS, parameter.kind, argument.block.count)) ?
            word_lands(*state, parameter.kind, argument, slot, a - cell, w) && rule_WORD_1(w) :
            w == \old(decision->cells).at[a]; */
static inline void land_words(const struct state *state, calstep_parameter parameter,
                              struct argument argument, uint32_t cell, uint32_t slot,
                              struct decision *decision, struct model_notes *notes) {
    if (parameter.kind == CALSTEP_KIND_BLOCK_DATA) {
        note(notes, CALL_7);
        note_if(notes, CALL_8, argument.block.count < parameter.maximum);
        decision->cells.at[cell] = argument.block.count;
        stage_words(state, argument.block.first, cell + 1, argument.block.count, decision);
    } else if (parameter.kind == CALSTEP_KIND_BLOCK_CAPABILITY) {
        note_if(notes, CALL_11, argument.block.count == 0);
        decision->cells.at[cell] = indicator(slot, argument.block.count, notes);
    } else if (!is_one_capability(parameter.kind)) {
        note(notes, CALL_5);
        decision->cells.at[cell] = argument.datum;
    }
}

/*@ requires legal(*state) && checked(*state, parameter, argument);
    requires slot + spread(SLOTS, parameter.kind, parameter.maximum) <= CALSTEP_MAX_SLOTS;
    assigns decision->slots, *notes;
    ensures \forall integer a; \let c = decision->slots.at[a];
        among(a, slot, spread(SLOTS, parameter.kind, argument.block.count)) ?
            capability_lands(*state, parameter.kind, argument, a - slot, c) &&
                genuine(state->tree, c) :
            c == \old(decision->slots).at[a]; */
static inline void land_capabilities(const struct state *state, calstep_parameter parameter,
                                     struct argument argument, uint32_t slot,
                                     struct decision *decision, struct model_notes *notes) {
    if (parameter.kind == CALSTEP_KIND_BLOCK_CAPABILITY) {
        note(notes, CALL_9);
        note_if(notes, CALL_10, argument.block.count < parameter.maximum);
        stage_capabilities(state, argument.block.first, slot, argument.block.count, decision,
                           notes);
    } else if (is_one_capability(parameter.kind)) {
        note(notes, CALL_6);
        note_moved(state, argument.capability, notes);
        decision->slots.at[slot] = argument.capability;
    }
}

/*@ // The ranges are those that the first n parameters fill.
    predicate ranges_landed(integer part, struct request r, integer n, struct ranges rs) =
        rs.count == n &&
        (\forall integer i, a; i < n && fills(part, r, i, a) ==> writes(rs, a)) &&
        (\forall integer a; writes(rs, a) ==>
            a < reserved_at(part, r.parameters, n) && is_filled(part, r, n, a));

    predicate words_landed(struct state s, struct request r, integer n, struct cells cells) =
        \forall integer i, a; i < n && fills(CELLS, r, i, a) ==>
            lands_in_cell(s, r, i, a, cells.at[a]) && rule_WORD_1(cells.at[a]);

    predicate capabilities_landed(struct state s, struct request r, integer n, struct slots slots) =
        \forall integer i, a; i < n && fills(SLOTS, r, i, a) ==>
            lands_in_slot(s, r, i, a, slots.at[a]) && genuine(s.tree, slots.at[a]);

    predicate landed(struct state s, struct request r, integer n, struct decision d) =
        legal_ranges(d.cell_ranges, d.path.size[CELLS]) &&
        legal_ranges(d.slot_ranges, d.path.size[SLOTS]) &&
        ranges_landed(CELLS, r, n, d.cell_ranges) && words_landed(s, r, n, d.cells) &&
        ranges_landed(SLOTS, r, n, d.slot_ranges) && capabilities_landed(s, r, n, d.slots);
*/

/*@ requires legal(*state) && legal_request(*state, *request);
    requires legal_path(state->tree, decision->path) && writes_nothing(*decision);
    requires \let ps = request->parameters;
        reserved_below(CELLS, ps, ps.count, decision->path.size[CELLS]) &&
        reserved_below(SLOTS, ps, ps.count, decision->path.size[SLOTS]);
    assigns decision->cell_ranges, decision->slot_ranges, decision->cells, decision->slots, *notes;
    ensures landed(*state, *request, request->parameters.count, *decision); */
static inline void land(const struct state *state, const struct request *request,
                        struct decision *decision, struct model_notes *notes) {
    uint32_t cell = CALSTEP_FIRST_LANDING_CELL;
    uint32_t slot = 0;
    note(notes, CALL_4);
    /*@ loop invariant i <= request->parameters.count;
        loop invariant cell == reserved_at(CELLS, request->parameters, i) &&
                       slot == reserved_at(SLOTS, request->parameters, i);
        loop invariant legal_ranges(decision->cell_ranges, decision->path.size[CELLS]) &&
                       legal_ranges(decision->slot_ranges, decision->path.size[SLOTS]);
        loop invariant ranges_landed(CELLS, *request, i, decision->cell_ranges);
        loop invariant ranges_landed(SLOTS, *request, i, decision->slot_ranges);
        loop invariant words_landed(*state, *request, i, decision->cells);
        loop invariant capabilities_landed(*state, *request, i, decision->slots);
        loop assigns i, cell, slot, decision->cell_ranges, decision->slot_ranges, decision->cells,
                     decision->slots, *notes;
        loop variant request->parameters.count - i; */
    for (uint32_t i = 0; i < request->parameters.count; i++) {
        calstep_parameter parameter = request->parameters.at[i];
        struct argument argument = request->arguments.at[i];
        /*@ assert \forall integer a; fills(CELLS, *request, i, a) <==>
                among(a, cell, spread(CELLS, parameter.kind, argument.block.count)); */
        /*@ assert \forall integer a; fills(SLOTS, *request, i, a) <==>
                among(a, slot, spread(SLOTS, parameter.kind, argument.block.count)); */
        land_words(state, parameter, argument, cell, slot, decision, notes);
        land_capabilities(state, parameter, argument, slot, decision, notes);
        will_write_cells(decision, cell, extent(CELLS, parameter.kind, argument.block.count));
        will_write_slots(decision, slot, extent(SLOTS, parameter.kind, argument.block.count));
        cell += extent(CELLS, parameter.kind, parameter.maximum);
        slot += extent(SLOTS, parameter.kind, parameter.maximum);
    }
}

/*@ requires legal(*state) && legal_request(*state, *request);
    requires request->action == CALSTEP_ACTION_CALL;
    assigns *decision, *notes;
    ensures \result == call_error(*state, *request);
    ensures \result == CALSTEP_OK ==> legal_decision(*state, *decision);
    ensures \result == CALSTEP_OK ==> follows_the_rules(*state, *request, *decision); */
static inline uint32_t decide_call(const struct state *state, const struct request *request,
                                   struct decision *decision, struct model_notes *notes) {
    if (!check_below(notes, CALL_1, state->stack.depth, state->stack.limit)) {
        return CALSTEP_STACK_FULL;
    }
    struct path path = callee_path(state, request->callee, notes);
    if (!check_room(state, request, path, CELLS, notes) ||
        !check_room(state, request, path, SLOTS, notes)) {
        return CALSTEP_NO_ROOM;
    }
    resume(decision, path, state->tree.entry[request->callee]);
    land(state, request, decision, notes);
    /* Parameters can land on their sources only if the two paths overlap, and then they share an
     * end. */
    note_if(notes, STEP_5, path.end == state->path.end && request->parameters.count > 0);
    note(notes, CALL_12);
    decision->change.kind = PUSH;
    decision->change.cej = request->cej;
    return CALSTEP_OK;
}

#endif
