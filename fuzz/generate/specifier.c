#include "fuzz/generate/specifier.h"

#include "fuzz/scenario/words.h"

/* A search looks at no more slots than this in each list, so that it stays cheap in a huge one. */
enum {
    SEARCH_LENGTH = 48
};

static bool is_complete(const calstep_object *operation) {
    uint32_t i = 0;
    while (i < operation->length && operation->parameters[i].kind != CALSTEP_KIND_NONE) {
        i++;
    }
    return i == operation->length;
}

static inline bool suits(const struct world *world, const struct want *want,
                         calstep_capability capability) {
    if (want->type != CALSTEP_TYPE_ANY && type_of(capability) != want->type) {
        return false;
    }
    bool has_options = (want->options & ~options_of(capability)) == 0;
    if (want->condition == WANT_WEAKER || !has_options) {
        return want->condition == WANT_WEAKER && !has_options;
    }
    if (want->condition == WANT_ANYTHING) {
        return true;
    }
    const calstep_object *object = world_object(world, capability, type_of(capability));
    switch (want->condition) {
    case WANT_ACTION:
        return object != NULL && object->action == want->action && is_complete(object);
    case WANT_INCOMPLETE:
        return object != NULL && !is_complete(object);
    case WANT_GONE:
        return object == NULL && (type_of(capability) == CALSTEP_TYPE_CLIST ||
                                  type_of(capability) == CALSTEP_TYPE_OPERATION);
    default:
        return object != NULL;
    }
}

static const calstep_capability *search(struct generator *generator, const struct want *want,
                                        const calstep_capability *slots, uint32_t count) {
    if (count == 0) {
        return NULL;
    }
    uint32_t at = below(generator, count);
    for (uint32_t left = lesser(count, SEARCH_LENGTH); left > 0; left--) {
        if (suits(generator->world, want, slots[at])) {
            return &slots[at];
        }
        at = at + 1 < count ? at + 1 : 0;
    }
    return NULL;
}

static const calstep_capability *find_direct(struct generator *generator, const struct want *want,
                                             calstep_word *specifier) {
    const struct world *world = generator->world;
    uint32_t count = world->path.slots.part[0].end;
    const calstep_capability *local = world_slot(world, &world->path, 0);
    const calstep_capability *slot = search(generator, want, local, count);
    if (slot != NULL) {
        *specifier = direct_word((calstep_word)(slot - local));
    }
    return slot;
}

/* It goes downward, and mostly from the end of a local C-list, where the toolbox was put. */
static const calstep_capability *find_indirect(struct generator *generator, const struct want *want,
                                               calstep_word *specifier) {
    const struct world *world = generator->world;
    const struct space *space = &world->path.slots;
    if (space->size == 0) {
        return NULL;
    }
    uint32_t index = one_in(generator, 3) ? 1 + below(generator, space->size)
                                          : space->part[below(generator, space->parts)].end;
    const calstep_object *searched = NULL;
    for (uint32_t left = lesser(space->size, SEARCH_LENGTH); left > 0; left--) {
        index = (index > 0 ? index : space->size) - 1;
        calstep_capability held = *world_slot(world, &world->path, index);
        const calstep_object *clist = world_object(world, held, CALSTEP_TYPE_CLIST);
        if (clist == NULL || clist == searched) {
            continue;
        }
        searched = clist;
        const calstep_capability *slot = search(generator, want, clist->slots, clist->length);
        if (slot != NULL) {
            *specifier = indirect_word(index, (calstep_word)(slot - clist->slots));
            return slot;
        }
    }
    return NULL;
}

const calstep_capability *find_capability(struct generator *generator, const struct want *want,
                                          calstep_word *specifier) {
    bool indirect_first = one_in(generator, 5);
    const calstep_capability *slot =
        indirect_first ? NULL : find_direct(generator, want, specifier);
    if (slot == NULL) {
        slot = find_indirect(generator, want, specifier);
    }
    return slot == NULL && indirect_first ? find_direct(generator, want, specifier) : slot;
}

static calstep_word bend_indices(struct generator *generator, calstep_word good) {
    const struct world *world = generator->world;
    const struct space *space = &world->path.slots;
    calstep_word index1 = FIELD(good, SPECIFIER_INDEX1);
    calstep_word index2 = FIELD(good, SPECIFIER_INDEX2);
    if (FIELD(good, SPECIFIER_INDIRECT) == 0) {
        uint32_t local = space->part[0].end;
        return direct_word(edge_value(generator, index1, local - 1, CALSTEP_SPECIFIER_INDEX1_BITS));
    }
    if (one_in(generator, 2)) {
        index1 = edge_value(generator, index1, space->size - 1, CALSTEP_SPECIFIER_INDEX1_BITS);
    } else {
        calstep_capability held = *world_slot(world, &world->path, index1);
        uint32_t length = world_object(world, held, CALSTEP_TYPE_CLIST)->length;
        index2 = edge_value(generator, index2, length - 1, CALSTEP_SPECIFIER_INDEX2_BITS);
    }
    return indirect_word(index1, index2);
}

/* An indirect specifier through a C-list that is gone, or else through any slot at all. */
static calstep_word through_a_bad_list(struct generator *generator, calstep_word good) {
    const struct want gone = {.type = CALSTEP_TYPE_CLIST, .condition = WANT_GONE};
    calstep_word index1 = below(generator, generator->world->path.slots.size + 1);
    find_direct(generator, &gone, &index1);
    return indirect_word(index1, one_in(generator, 2) ? FIELD(good, SPECIFIER_INDEX2) : 0);
}

static calstep_word bend_specifier(struct generator *generator, const struct want *want,
                                   calstep_word good) {
    struct want near = *want;
    switch (below(generator, 8)) {
    case 0:
        near = (struct want){.type = CALSTEP_TYPE_ANY};
        break;
    case 1: /* any of the right type, a built-in or an incomplete operation for instance */
        near.condition = WANT_ANYTHING;
        break;
    case 2:
        near.condition = WANT_GONE;
        break;
    case 3:
        near.condition = want->condition == WANT_ACTION ? WANT_INCOMPLETE : WANT_WEAKER;
        break;
    case 4:
        return through_a_bad_list(generator, good);
    default:
        return bend_indices(generator, good);
    }
    calstep_word specifier = 0;
    return find_capability(generator, &near, &specifier) != NULL ? specifier
                                                                 : bend_indices(generator, good);
}

calstep_word specifier_word(struct generator *generator, const struct want *want,
                            calstep_word good) {
    calstep_word word = is_bent(generator) ? bend_specifier(generator, want, good) : good;
    calstep_word fields = FIELD_MASK(SPECIFIER_INDIRECT) | FIELD_MASK(SPECIFIER_INDEX1);
    if (FIELD(word, SPECIFIER_INDIRECT) != 0) {
        fields |= FIELD_MASK(SPECIFIER_INDEX2);
    }
    return littered(generator, word, fields);
}
