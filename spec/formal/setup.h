/* What the model asks of a set-up, and the state that it starts from. The SETUP rules ask more,
 * and calstep_setup_problem checks them. */
#ifndef SPEC_FORMAL_SETUP_H
#define SPEC_FORMAL_SETUP_H

#include "legal.h"

/*@ // The cells, and the slots, of the first n subprocesses.
    logic integer cells_of(calstep_subprocess *ps, integer n) =
        n <= 0 ? 0 : cells_of(ps, n - 1) + ps[n - 1].memory;
    logic integer slots_of(calstep_subprocess *ps, integer n) =
        n <= 0 ? 0 : slots_of(ps, n - 1) + ps[n - 1].slots;

    predicate given_tree(calstep_subprocess *ps, integer count) =
        1 <= count <= CALSTEP_MAX_SUBPROCESSES && \valid_read(ps + (0 .. count - 1)) &&
        (\forall integer i; 0 < i < count ==> 0 <= ps[i].parent < i) &&
        \forall integer n; 0 <= n <= count ==>
            cells_of(ps, n) <= CALSTEP_MAX_CELLS && slots_of(ps, n) <= CALSTEP_MAX_SLOTS;

    predicate given_words(calstep_word *words, integer count) =
        \valid_read(words + (0 .. count - 1)) &&
        \forall integer i; 0 <= i < count ==> rule_WORD_1(words[i]);

    // `subprocesses` is their number.
    predicate given_capability(integer subprocesses, calstep_capability c) =
        rule_CAP_1(c) && type_field(c) != CALSTEP_TYPE_AUTHORIZATION &&
        (type_field(c) == CALSTEP_TYPE_CLASS_CODE ==> c.value < subprocesses);

    predicate given_slots(integer subprocesses, calstep_capability *slots, integer count) =
        \valid_read(slots + (0 .. count - 1)) &&
        \forall integer i; 0 <= i < count ==> given_capability(subprocesses, slots[i]);

    predicate given_parameter(integer subprocesses, calstep_parameter p) =
        0 <= p.kind < CALSTEP_KIND_COUNT && 0 <= p.maximum <= CALSTEP_MAX_BLOCK &&
        rule_WORD_1(p.datum) && given_capability(subprocesses, p.capability);

    predicate given_object(integer subprocesses, calstep_object o) =
        o.type == CALSTEP_TYPE_CLIST ?
            1 <= o.length <= CALSTEP_MAX_CLIST && given_slots(subprocesses, o.slots, o.length) :
        o.type == CALSTEP_TYPE_OPERATION && 0 <= o.action < CALSTEP_ACTION_COUNT &&
        (o.action == CALSTEP_ACTION_CALL ==> 0 <= o.callee < subprocesses) &&
        0 <= o.length <= CALSTEP_MAX_PARAMETERS &&
        \valid_read(o.parameters + (0 .. o.length - 1)) &&
        \forall integer i; 0 <= i < o.length ==> given_parameter(subprocesses, o.parameters[i]);

    predicate given_objects(integer subprocesses, calstep_object *objects, integer count,
                            integer limit) =
        count <= limit <= CALSTEP_MAX_OBJECTS && \valid_read(objects + (0 .. count - 1)) &&
        \forall integer e; 0 <= e < count ==> given_object(subprocesses, objects[e]);

    predicate given_setup(calstep_setup u) = \let n = u.subprocess_count;
        given_tree(u.subprocesses, n) && u.start < n &&
        given_words(u.memory, cells_of(u.subprocesses, n)) &&
        given_slots(n, u.slots, slots_of(u.subprocesses, n)) &&
        given_objects(n, u.objects, u.object_count, u.object_limit) &&
        u.stack_limit <= CALSTEP_MAX_STACK && u.types_left <= CALSTEP_MAX_TYPES;
*/

#endif
