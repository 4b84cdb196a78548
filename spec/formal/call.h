/* The CALL rules. s is the state before the step and t the state after it. */
#ifndef SPEC_FORMAL_CALL_H
#define SPEC_FORMAL_CALL_H

#include "entry.h"

/*@ predicate one_datum(integer kind) =
        kind == CALSTEP_KIND_DATUM || kind == CALSTEP_KIND_FIXED_DATUM;
    logic boolean one_capability(integer kind) =
        kind == CALSTEP_KIND_CAPABILITY || kind == CALSTEP_KIND_FIXED_CAPABILITY;

    // The cells or slots that a parameter fills with a block of n, or reserves with a maximum of n.
    logic integer spread(integer part, integer kind, integer n) =
        part == CELLS ? (kind == CALSTEP_KIND_BLOCK_DATA ? n + 1 : one_capability(kind) ? 0 : 1) :
                        (kind == CALSTEP_KIND_BLOCK_CAPABILITY ? n : one_capability(kind) ? 1 : 0);

    // Where the cells or slots reserved for parameter i begin.
    logic integer reserved_at(integer part, struct parameters ps, integer i) =
        i <= 0 ? (part == CELLS ? 6 : 0) :
        reserved_at(part, ps, i - 1) + spread(part, ps.at[i - 1].kind, ps.at[i - 1].maximum);

    logic integer filled(integer part, struct request r, integer i) =
        spread(part, r.parameters.at[i].kind, r.arguments.at[i].block.count);

    predicate fills(integer part, struct request r, integer i, integer a) =
        0 <= i < r.parameters.count &&
        among(a, reserved_at(part, r.parameters, i), filled(part, r, i));

    // One of the first n parameters fills the cell or slot at a.
    predicate is_filled(integer part, struct request r, integer n, integer a) =
        \exists integer i; i < n && fills(part, r, i, a);

    logic boolean has_room(struct state s, struct request r, integer part) =
        reserved_at(part, r.parameters, r.parameters.count) <=
        joined(s.tree, part, r.callee, rule_PATH_6(s, r.callee));

    logic boolean rule_CALL_1(struct state s) = s.stack.depth < s.stack.limit;
    logic boolean rule_CALL_2(struct state s, struct request r) = has_room(s, r, CELLS);
    logic boolean rule_CALL_3(struct state s, struct request r) = has_room(s, r, SLOTS);

    logic integer call_error(struct state s, struct request r) =
        !rule_CALL_1(s) ? CALSTEP_STACK_FULL :
        !rule_CALL_2(s, r) || !rule_CALL_3(s, r) ? CALSTEP_NO_ROOM : CALSTEP_OK;
*/

/* A parameter that passes x puts w in its cell k, or c in its slot k, counted from 0. */
/*@ predicate rule_CALL_5(struct argument x, integer w) = w == x.datum;
    predicate rule_CALL_6(struct argument x, calstep_capability c) = c == x.capability;
    predicate rule_CALL_7(struct state s, struct argument x, integer k, integer w) =
        w == (k == 0 ? x.block.count : word_at(s, x.block.first + k - 1));
    predicate rule_CALL_9(struct state s, struct argument x, integer k, calstep_capability c) =
        c == slot_at(s, x.block.first + k);
    // The indicator, for any n.
    predicate rule_CALL_11(struct argument x, integer first_slot, integer w) =
        rule_WORD_13(w, first_slot, x.block.count);

    predicate word_lands(struct state s, integer kind, struct argument x, integer first_slot,
                         integer k, integer w) =
        (one_datum(kind) ==> rule_CALL_5(x, w)) &&
        (kind == CALSTEP_KIND_BLOCK_DATA ==> rule_CALL_7(s, x, k, w)) &&
        (kind == CALSTEP_KIND_BLOCK_CAPABILITY ==> rule_CALL_11(x, first_slot, w));

    predicate capability_lands(struct state s, integer kind, struct argument x, integer k,
                               calstep_capability c) =
        one_capability(kind) ? rule_CALL_6(x, c) : rule_CALL_9(s, x, k, c);

    // What parameter i puts at the callee's address or index a.
    predicate lands_in_cell(struct state s, struct request r, integer i, integer a, integer w) =
        word_lands(s, r.parameters.at[i].kind, r.arguments.at[i],
                   reserved_at(SLOTS, r.parameters, i), a - reserved_at(CELLS, r.parameters, i), w);
    predicate lands_in_slot(struct state s, struct request r, integer i, integer a,
                            calstep_capability c) =
        capability_lands(s, r.parameters.at[i].kind, r.arguments.at[i],
                         a - reserved_at(SLOTS, r.parameters, i), c);
*/

/* c ranges over the cells or slots of all subprocesses, on the callee's path or off it. */
/*@ predicate rule_CALL_4(struct state s, struct request r, struct state t) =
        (\forall integer c, i; fills(CELLS, r, i, address_of(s.tree, t.path, c)) ==>
            lands_in_cell(s, r, i, address_of(s.tree, t.path, c), t.cells.at[c])) &&
        (\forall integer c, i; fills(SLOTS, r, i, index_of(s.tree, t.path, c)) ==>
            lands_in_slot(s, r, i, index_of(s.tree, t.path, c), t.slots.at[c]));

    // What no parameter fills keeps what it held, reserved or not.
    predicate rule_CALL_8(struct state s, struct request r, struct state t) =
        \forall integer c; t.cells.at[c] == s.cells.at[c] ||
            is_filled(CELLS, r, r.parameters.count, address_of(s.tree, t.path, c));
    predicate rule_CALL_10(struct state s, struct request r, struct state t) =
        \forall integer c; t.slots.at[c] == s.slots.at[c] ||
            is_filled(SLOTS, r, r.parameters.count, index_of(s.tree, t.path, c));

    predicate pushes(struct stack k, struct path p, integer cej, struct stack after) =
        after.limit == k.limit && after.depth == k.depth + 1 &&
        after.at[k.depth].caller == p.top && after.at[k.depth].end_of_path == p.end &&
        after.at[k.depth].cej == cej &&
        \forall integer i; 0 <= i < k.depth ==> after.at[i] == k.at[i];

    predicate rule_CALL_12(struct state s, struct request r, integer p, struct state t) =
        pushes(s.stack, s.path, r.cej, t.stack) && p == s.tree.entry[r.callee] &&
        t.path.top == r.callee && t.path.end == rule_PATH_6(s, r.callee);
*/

#endif
