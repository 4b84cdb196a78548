/* The BUILTIN, MINT, SET, CREATE, DESTROY and MOVE rules. s is the state before the step and t
 * the state after it. */
#ifndef SPEC_FORMAL_BUILTINS_H
#define SPEC_FORMAL_BUILTINS_H

#include "return.h"

/* What parameter n, from 1, of the request r passes. */
#define DATUM(n) (r.arguments.at[(n)-1].datum)
#define CAPABILITY(n) (r.arguments.at[(n)-1].capability)

/* The checks. */
/*@ logic boolean rule_BUILTIN_3(struct state s, integer index) = index < s.path.size[SLOTS];
    logic boolean rule_MINT_2(struct state s) = s.types_left > 0;
    logic boolean rule_SET_1(struct state s, calstep_capability c) = rule_OBJECT_5(s.objects, c);
    logic boolean rule_SET_2(struct state s, integer e, integer n) = 1 <= n && n <= count_in(s, e);
    logic boolean rule_SET_3(struct state s, integer e, integer n) =
        calls(s, e) && s.operations.at[e][n - 1].kind == CALSTEP_KIND_NONE;
    logic boolean rule_SET_6(integer m) = m < (1 << 18);
    logic boolean rule_SET_9(integer type, integer options) =
        (type == 0 || rule_TYPE_1(type)) && options < (1 << 42);
    logic boolean rule_CREATE_2(integer count) = count <= 16;
    logic boolean rule_CREATE_4(integer length) = 1 <= length && length <= 1024;
    logic boolean rule_CREATE_5(struct objects o) = rule_OBJECT_4(o) < o.limit;
    logic boolean rule_MOVE_2(integer mask) = mask < (1 << 42);
    logic boolean rule_MOVE_4(struct state s, calstep_capability c) = rule_OBJECT_5(s.objects, c);
    logic boolean rule_MOVE_5(struct state s, calstep_capability c, integer position) =
        position < s.objects.at[entry_field(c)].length;
    logic boolean rule_MOVE_7(struct state s, integer address) = address + 1 < s.path.size[CELLS];

    logic integer settable_error(struct state s, calstep_capability c, integer n) =
        !rule_SET_1(s, c) ? CALSTEP_GONE :
        !rule_SET_2(s, entry_field(c), n) ? CALSTEP_BAD_VALUE :
        !rule_SET_3(s, entry_field(c), n) ? CALSTEP_NOT_NONE : CALSTEP_OK;

    logic boolean sets_legal_values(struct request r) = \let a = r.action;
        ACT(SET_BLOCK_DATA) || ACT(SET_BLOCK_CAPABILITY) ? rule_SET_6(DATUM(3)) :
        ACT(SET_CAPABILITY) ? rule_SET_9(DATUM(3), DATUM(4)) : \true;

    logic integer set_error(struct state s, struct request r) =
        settable_error(s, CAPABILITY(1), DATUM(2)) != CALSTEP_OK ?
            settable_error(s, CAPABILITY(1), DATUM(2)) :
        !sets_legal_values(r) ? CALSTEP_BAD_VALUE : CALSTEP_OK;

    logic boolean creates(integer a) = ACT(CREATE_OPERATION) || ACT(CREATE_CLIST);
    logic boolean has_index(integer a) =
        ACT(CREATE_AUTHORIZATION) || ACT(CREATE_CAPABILITY) || creates(a) || ACT(COPY_CAPABILITY);
    logic integer index_in(struct request r) =
        r.action == CALSTEP_ACTION_COPY_CAPABILITY ? DATUM(2) : DATUM(1);

    logic integer builtin_error(struct state s, struct request r) = \let a = r.action;
        sets_parameter(a) ? set_error(s, r) :
        has_index(a) && !rule_BUILTIN_3(s, index_in(r)) ? CALSTEP_BAD_INDEX :
        ACT(CREATE_AUTHORIZATION) && !rule_MINT_2(s) ? CALSTEP_NO_TYPES :
        ACT(CREATE_OPERATION) && !rule_CREATE_2(DATUM(3)) ? CALSTEP_BAD_VALUE :
        ACT(CREATE_CLIST) && !rule_CREATE_4(DATUM(2)) ? CALSTEP_BAD_VALUE :
        creates(a) && !rule_CREATE_5(s.objects) ? CALSTEP_NO_OBJECTS :
        destroys(a) && !rule_OBJECT_5(s.objects, CAPABILITY(1)) ? CALSTEP_GONE :
        ACT(COPY_CAPABILITY) && !rule_MOVE_2(DATUM(3)) ? CALSTEP_BAD_VALUE :
        ACT(STORE_CAPABILITY) && !rule_MOVE_4(s, CAPABILITY(1)) ? CALSTEP_GONE :
        ACT(STORE_CAPABILITY) && !rule_MOVE_5(s, CAPABILITY(1), DATUM(2)) ? CALSTEP_BAD_INDEX :
        ACT(READ_CAPABILITY) && !rule_MOVE_7(s, DATUM(2)) ? CALSTEP_BAD_ADDRESS : CALSTEP_OK;
*/

/* What goes into cells and slots: c is the capability for the slot called index. */
/*@ predicate rule_BUILTIN_4(calstep_capability c, integer type) =
        rule_CAP_3(c, type, (1 << 42) - 1);
    predicate rule_MINT_1(struct state s, calstep_capability c) =
        rule_BUILTIN_4(c, CALSTEP_TYPE_AUTHORIZATION) && rule_TYPE_3(s, c.value);
    predicate rule_MINT_3(calstep_capability authorization, integer value, calstep_capability c) =
        rule_BUILTIN_4(c, authorization.value) && rule_CAP_2(c, value) &&
        rule_TYPE_2(type_field(c));
    predicate rule_MOVE_1(calstep_capability original, integer mask, calstep_capability c) =
        rule_CAP_3(c, type_field(original), options_field(original) & mask) &&
        rule_CAP_2(c, original.value);
    predicate names_new(struct objects o, integer type, calstep_capability c) =
        rule_BUILTIN_4(c, type) && rule_OBJECT_2(c, o.next_name, rule_OBJECT_4(o));

    predicate is_result(struct state s, struct request r, calstep_capability c) = \let a = r.action;
        ACT(CREATE_AUTHORIZATION) ? rule_MINT_1(s, c) :
        ACT(CREATE_CAPABILITY) ? rule_MINT_3(CAPABILITY(2), DATUM(3), c) :
        ACT(CREATE_OPERATION) ? names_new(s.objects, CALSTEP_TYPE_OPERATION, c) :
        ACT(CREATE_CLIST) ? names_new(s.objects, CALSTEP_TYPE_CLIST, c) :
        rule_MOVE_1(CAPABILITY(1), DATUM(3), c);

    predicate fills_index(struct state s, struct request r, struct state t) =
        \forall integer c;
            has_index(r.action) && index_of(s.tree, t.path, c) == index_in(r) ?
                is_result(s, r, t.slots.at[c]) : t.slots.at[c] == s.slots.at[c];

    predicate rule_MOVE_6(struct state s, struct request r, struct state t) =
        \forall integer c; \let k = address_of(s.tree, t.path, c) - DATUM(2);
            t.cells.at[c] == (r.action != CALSTEP_ACTION_READ_CAPABILITY ? s.cells.at[c] :
                              k == 0 ? CAPABILITY(1).head :
                              k == 1 ? CAPABILITY(1).value : s.cells.at[c]);
*/

/* What the set- actions make. The fields that a kind does not use are zero. */
/*@ predicate holds(calstep_parameter p, integer kind, integer maximum, integer type,
                    integer options, integer datum) =
        p.kind == kind && p.maximum == maximum && p.type == type && p.options == options &&
        p.datum == datum && (kind != CALSTEP_KIND_FIXED_CAPABILITY ==> rule_CAP_4(p.capability));
    predicate rule_SET_4(integer m, calstep_parameter p) =
        holds(p, CALSTEP_KIND_BLOCK_DATA, m, 0, 0, 0);
    predicate rule_SET_5(integer m, calstep_parameter p) =
        holds(p, CALSTEP_KIND_BLOCK_CAPABILITY, m, 0, 0, 0);
    predicate rule_SET_7(calstep_parameter p) = holds(p, CALSTEP_KIND_DATUM, 0, 0, 0, 0);
    predicate rule_SET_8(integer type, integer options, calstep_parameter p) =
        holds(p, CALSTEP_KIND_CAPABILITY, 0, type, options, 0);
    predicate rule_SET_10(integer value, calstep_parameter p) =
        holds(p, CALSTEP_KIND_FIXED_DATUM, 0, 0, 0, value);
    predicate rule_SET_11(calstep_capability c, calstep_parameter p) =
        holds(p, CALSTEP_KIND_FIXED_CAPABILITY, 0, 0, 0, 0) && p.capability == c;

    predicate is_set(struct request r, calstep_parameter p) = \let a = r.action;
        ACT(SET_BLOCK_DATA) ? rule_SET_4(DATUM(3), p) :
        ACT(SET_BLOCK_CAPABILITY) ? rule_SET_5(DATUM(3), p) :
        ACT(SET_DATUM) ? rule_SET_7(p) :
        ACT(SET_CAPABILITY) ? rule_SET_8(DATUM(3), DATUM(4), p) :
        ACT(SET_FIXED_DATUM) ? rule_SET_10(DATUM(3), p) : rule_SET_11(CAPABILITY(3), p);
*/

#endif
