/* The three returns. */
#include "machine/execute.h"
#include "machine/words.h"

/* Where a return goes. */
struct caller {
    const struct path *path;
    calstep_word address; /* of its CEJ */
    calstep_word cej;
    calstep_word resume;
};

/* Reads the top of a stack that is not empty. Returns an enum calstep_error. */
static inline uint32_t find_caller(const struct machine *machine, uint32_t action,
                                   struct caller *caller) {
    const calstep_stack_entry *top = &machine->stack[machine->depth - 1];
    caller->path = &machine->paths[top->end_of_path][top->caller];
    caller->address = top->cej;
    /* The call was executed at that address, so it is inside the space. */
    caller->cej = *word_at(&caller->path->cells, caller->address);
    if (!is_cej(caller->cej)) {
        return CALSTEP_BAD_RETURN; /* RETURN-7 */
    }
    caller->resume = action == CALSTEP_ACTION_F_RETURN
                         ? caller->address + 1
                         : resume_address(caller->address, caller->cej);
    if (caller->resume >= caller->path->cells.size) {
        return CALSTEP_BAD_RESUME; /* RETURN-8, RETURN-9 */
    }
    return CALSTEP_OK;
}

/* RETURN-16. */
static inline calstep_outcome pop(struct machine *machine, const struct caller *caller) {
    machine->depth--;
    machine->path = caller->path;
    return resume(caller->path, caller->resume);
}

calstep_outcome machine_return(struct machine *machine, uint32_t action) {
    if (machine->depth == 0) {
        return refuse(CALSTEP_STACK_EMPTY); /* RETURN-3 */
    }
    struct caller caller;
    uint32_t error = find_caller(machine, action, &caller);
    return error ? refuse(error) : pop(machine, &caller);
}

/* Cells or slots that are offered, or that may be filled. */
struct extent {
    size_t first;
    size_t count;
};

static inline struct extent offered(calstep_word specification) {
    return (struct extent){FIELD(specification, BLOCK_FIRST), FIELD(specification, BLOCK_COUNT)};
}

static inline struct extent allowed(calstep_word authorization) {
    return (struct extent){FIELD(authorization, ALLOW_FIRST), FIELD(authorization, ALLOW_ALLOWED)};
}

static inline bool has_cells(const struct path *path, struct extent cells) {
    return is_legal(&path->cells, cells.first, cells.count);
}

static inline bool has_slots(const struct path *path, struct extent slots) {
    return is_legal(&path->slots, slots.first * SLOT_WORDS, slots.count * SLOT_WORDS);
}

/* RETURN-15. `count` is at most the number allowed, whose field is as wide. */
static inline void set_returned(calstep_word *authorization, size_t count) {
    *authorization =
        (*authorization & (PLACE(1, ALLOW_RETURNED) - 1)) | PLACE(count, ALLOW_RETURNED);
}

/* Returns what the caller's authorization allows of the offers. False if RETURN-11 refuses it. */
static inline bool transfer(const struct machine *machine, const struct caller *caller,
                            struct extent cells, struct extent slots) {
    const struct path *from = machine->path;
    const struct path *to = caller->path;
    calstep_word *link;
    calstep_word *for_cells;
    calstep_word *for_slots;
    if (!locate(&to->cells, caller->address + 1, &link) ||
        !locate(&to->cells, FIELD(*link, LINK_PTR) + 1, &for_slots)) {
        return false;
    }
    for_cells = word_at(&to->cells, FIELD(*link, LINK_PTR));
    struct extent cell_buffer = allowed(*for_cells);
    struct extent slot_buffer = allowed(*for_slots);
    if (!has_cells(to, cell_buffer) || !has_slots(to, slot_buffer)) {
        return false;
    }

    /* Nothing can fail from here on. */
    size_t cell_count = smaller(cells.count, cell_buffer.count);
    size_t slot_count = smaller(slots.count, slot_buffer.count);
    move(&to->cells, cell_buffer.first, &from->cells, cells.first, cell_count, machine->scratch);
    move(&to->slots, slot_buffer.first * SLOT_WORDS, &from->slots, slots.first * SLOT_WORDS,
         slot_count * SLOT_WORDS, machine->scratch);
    set_returned(for_cells, cell_count); /* last, by RETURN-14 */
    set_returned(for_slots, slot_count);
    return true;
}

/* It reads its two data itself: that costs much less than following its plan. */
calstep_outcome machine_return_with_parameters(struct machine *machine, calstep_word ip_list) {
    const struct path *path = machine->path;
    calstep_word *ip2;
    if (!locate(&path->cells, ip_list + 2, &ip2)) {
        return refuse(CALSTEP_BAD_ADDRESS); /* ENTRY-9 */
    }
    if (machine->depth == 0) {
        return refuse(CALSTEP_STACK_EMPTY); /* RETURN-3 */
    }
    struct extent cells = offered(*word_at(&path->cells, ip_list + 1));
    if (!has_cells(path, cells)) {
        return refuse(CALSTEP_BAD_ADDRESS); /* RETURN-4 */
    }
    struct extent slots = offered(*ip2);
    if (!has_slots(path, slots)) {
        return refuse(CALSTEP_BAD_INDEX); /* RETURN-5 */
    }
    struct caller caller;
    uint32_t error = find_caller(machine, CALSTEP_ACTION_RETURN_WITH_PARAMETERS, &caller);
    if (error) {
        return refuse(error);
    }
    if (FIELD(caller.cej, CEJ_FLAG) && !transfer(machine, &caller, cells, slots)) {
        return refuse(CALSTEP_BAD_AUTHORIZATION); /* RETURN-10, RETURN-11 */
    }
    return pop(machine, &caller);
}
