/* The PATH rules. Each recursion steps to an earlier subprocess, so it ends in any tree at all. */
#ifndef SPEC_FORMAL_PATHS_H
#define SPEC_FORMAL_PATHS_H

#include "words.h"

/*@ logic boolean goes_up(struct tree t, integer top, integer end) =
        top < end && t.parent[end] < end;

    // There is a path from top down to end.
    logic boolean rule_PATH_1(struct tree t, integer top, integer end) =
        top == end || (goes_up(t, top, end) && rule_PATH_1(t, top, t.parent[end]));

    // How many cells or slots of the path come before those of its end.
    logic integer above(struct tree t, integer part, integer top, integer end) =
        goes_up(t, top, end) ?
            above(t, part, top, t.parent[end]) + t.length[part][t.parent[end]] : 0;

    logic integer joined(struct tree t, integer part, integer top, integer end) =
        above(t, part, top, end) + t.length[part][end];

    // Which of all cells or slots has the address or index a...
    logic integer place(struct tree t, integer part, integer top, integer end, integer a) =
        goes_up(t, top, end) && a < above(t, part, top, end) ?
            place(t, part, top, t.parent[end], a) :
            t.first[part][end] + a - above(t, part, top, end);

    // ...and the other way about: the address or index of c, or -1 if c is off the path.
    logic integer address_in(struct tree t, integer part, integer top, integer end, integer c) =
        among(c, t.first[part][end], t.length[part][end]) ?
            above(t, part, top, end) + c - t.first[part][end] :
        goes_up(t, top, end) && c < t.first[part][end] ?
            address_in(t, part, top, t.parent[end], c) : -1;

    logic calstep_word rule_PATH_2(struct state s, integer top, integer end, integer address) =
        s.cells.at[place(s.tree, CELLS, top, end, address)];

    logic calstep_capability rule_PATH_3(struct state s, integer top, integer end, integer index) =
        s.slots.at[place(s.tree, SLOTS, top, end, index)];

    predicate rule_PATH_4(struct state s, integer start) =
        s.path.top == start && s.path.end == start;

    // Whether a call keeps the end of path, and the end of path after the call.
    logic boolean rule_PATH_5(struct state s, integer callee) =
        rule_PATH_1(s.tree, callee, s.path.end);
    logic integer rule_PATH_6(struct state s, integer callee) =
        rule_PATH_5(s, callee) ? s.path.end : callee;

    // The running subprocess's view.
    logic calstep_word word_at(struct state s, integer address) =
        rule_PATH_2(s, s.path.top, s.path.end, address);
    logic calstep_capability slot_at(struct state s, integer index) =
        rule_PATH_3(s, s.path.top, s.path.end, index);
    logic integer address_of(struct tree t, struct path p, integer cell) =
        address_in(t, CELLS, p.top, p.end, cell);
    logic integer index_of(struct tree t, struct path p, integer slot) =
        address_in(t, SLOTS, p.top, p.end, slot);
*/

#endif
