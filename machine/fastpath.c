/* The common call and the common return, when the cells that they touch are in first segments.
 *
 * Each is a run of guards, and then a point after which nothing can fail. A guard that fails has
 * changed nothing and names no error: the slow path starts afresh and finds the result. So the
 * guards may stand in any order, and may refuse more than the spec does.
 *
 * Each static function is `inline`, because a call would cost as much as its work. */
#include "machine/execute.h"
#include "machine/specifier.h"

/* The plan of the operation that a CEJ names, and the address of its IP0; or NULL. */
static inline const struct plan *find_plan(const struct machine *machine, calstep_word address,
                                           calstep_word *ip_list) {
    const struct space *cells = &machine->path->cells;
    if (address >= cells->length) {
        return NULL; /* the CEJ is outside the segment */
    }
    calstep_word cej = cells->base[address];
    if (!is_cej(cej) || resume_address(address, cej) >= cells->size) {
        return NULL; /* the CEJ is bad */
    }
    *ip_list = FIELD(cej, CEJ_IP_LIST);
    if (*ip_list >= cells->length) {
        return NULL; /* IP0 is outside the segment */
    }
    const calstep_capability *operation;
    if (resolve(machine, cells->base[*ip_list], &operation) != CALSTEP_OK ||
        missing_bits(CALSTEP_TYPE_OPERATION, operation->head) || is_gone(machine, operation)) {
        return NULL; /* IP0 names no operation */
    }
    /* Written as a sum, gcc keeps the pointer instead of indexing for each field. */
    return machine->plans + entry_of(operation);
}

/* Copies the parameters aside, because their landing may cover them (STEP-5). */
static inline bool stage(struct machine *machine, const struct plan *plan, const calstep_word *ip) {
    calstep_word *datum = machine->staged_data;
    calstep_capability *staged = machine->staged_capabilities;
    const struct step *step = plan->steps;
    for (const calstep_word *last = ip + plan->count; ip != last; step++) {
        calstep_word word = *++ip;
        if (step->kind == CALSTEP_KIND_DATUM) {
            *datum++ = word;
            continue;
        }
        const calstep_capability *capability;
        if (resolve(machine, word, &capability) != CALSTEP_OK ||
            missing_bits(step->required, capability->head)) {
            return false;
        }
        *staged++ = *capability;
    }
    return true;
}

static inline bool fast_call(struct machine *machine, const struct plan *plan, calstep_word address,
                             calstep_word ip_list) {
    const struct space *cells = &machine->path->cells;
    if (ip_list + plan->count >= cells->length) {
        return false; /* the IP list leaves the segment */
    }
    if (!stage(machine, plan, cells->base + ip_list)) {
        return false; /* a capability is refused */
    }
    if (machine->depth == machine->stack_limit) {
        return false; /* the stack is full */
    }
    const struct path *to = machine->path->callees[plan->callee];
    if (plan->cell_end > to->cells.length || plan->slot_end * SLOT_WORDS > to->slots.length) {
        return false; /* the landing leaves the segment */
    }

    /* Nothing can fail from here on. So few words are copied faster than memcpy is called. */
    push(machine, to, address);
    for (size_t i = plan->cell_end - CALSTEP_FIRST_LANDING_CELL; i != 0; i--) {
        to->cells.base[CALSTEP_FIRST_LANDING_CELL + i - 1] = machine->staged_data[i - 1];
    }
    calstep_capability *slots = (calstep_capability *)to->slots.base;
    for (size_t i = plan->slot_end; i != 0; i--) {
        slots[i - 1] = machine->staged_capabilities[i - 1];
    }
    return true;
}

/* One of a return's two copies. */
struct copy {
    calstep_word *to;
    const calstep_word *from;
    size_t count;
};

/* `unit` is the words in an element. False if the offer or the buffer leaves its segment. */
static inline bool find_copy(const struct space *to, calstep_word authorization,
                             const struct space *from, calstep_word specification, size_t unit,
                             struct copy *copy) {
    struct extent offer = offered(specification);
    if (!in_first_segment(from, offer.first * unit, offer.count * unit)) {
        return false;
    }
    copy->from = from->base + offer.first * unit;
    struct extent buffer = allowed(authorization);
    if (!in_first_segment(to, buffer.first * unit, buffer.count * unit)) {
        return false;
    }
    copy->to = to->base + buffer.first * unit;
    copy->count = smaller(offer.count, buffer.count);
    return true;
}

static inline bool fast_return(struct machine *machine, calstep_word ip_list, calstep_word *p) {
    const struct path *from = machine->path;
    if (ip_list + 2 >= from->cells.length) {
        return false; /* the IP list leaves the segment */
    }
    const calstep_word *ip = from->cells.base + ip_list;
    if (machine->depth == 0) {
        return false; /* there is no caller */
    }
    const struct path *to = machine->callers[machine->depth - 1];
    calstep_word address = machine->stack[machine->depth - 1].cej;
    if (address + 1 >= to->cells.length) {
        return false; /* the caller's CEJ or its link is outside the segment */
    }
    const calstep_word *cej = to->cells.base + address;
    if (!is_cej(*cej) || !FIELD(*cej, CEJ_FLAG)) {
        return false; /* there is no authorization */
    }
    *p = resume_address(address, *cej);
    if (*p >= to->cells.size) {
        return false; /* the caller cannot resume */
    }
    calstep_word pointer = FIELD(cej[1], LINK_PTR);
    if (pointer + 1 >= to->cells.length) {
        return false; /* the authorization leaves the segment */
    }
    calstep_word *authorization = to->cells.base + pointer;
    struct copy cells;
    struct copy slots;
    if (!find_copy(&to->slots, authorization[1], &from->slots, ip[2], SLOT_WORDS, &slots) ||
        !find_copy(&to->cells, authorization[0], &from->cells, ip[1], 1, &cells)) {
        return false; /* an offer or a buffer leaves its segment */
    }

    /* Nothing can fail from here on. */
    pop(machine);
    memmove(cells.to, cells.from, cells.count * sizeof(calstep_word));
    set_returned(&authorization[0], cells.count);
    set_returned(&authorization[1], slots.count);
    /* No slot is a cell, so this copy may follow the numbers (RETURN-14). */
    memmove(slots.to, slots.from, slots.count * sizeof(calstep_capability));
    return true;
}

calstep_outcome machine_execute(void *handle, calstep_word address) {
    struct machine *machine = handle;
    calstep_word ip_list;
    const struct plan *plan = find_plan(machine, address, &ip_list);
    if (plan == NULL) {
        return machine_slow_path(machine, address);
    }
    if (plan->is_plain_call) {
        if (fast_call(machine, plan, address, ip_list)) {
            return machine->path->called;
        }
    } else if (plan->action == CALSTEP_ACTION_RETURN_WITH_PARAMETERS) {
        calstep_word p;
        if (fast_return(machine, ip_list, &p)) {
            return resume(machine, p);
        }
    }
    return machine_slow_path(machine, address);
}
