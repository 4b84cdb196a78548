#include "fuzz/generate/setup.h"

static uint32_t choose_parent(struct generator *generator, uint32_t number) {
    bool deep = generator->shape == SHAPE_DEEP_PATH;
    if (number == 0) {
        return 0;
    }
    if (generator->shape == SHAPE_HUGE) {
        return one_in(generator, 3) ? number - 1 : 0;
    }
    return one_in(generator, deep ? 24 : 3) ? below(generator, number) : number - 1;
}

static calstep_subprocess choose_sizes(struct generator *generator) {
    calstep_subprocess sizes = {0};
    if (one_in(generator, generator->shape == SHAPE_DEEP_PATH ? 2 : 8)) {
        sizes.memory = between(generator, CALSTEP_MIN_MEMORY, CALSTEP_MIN_MEMORY + 4);
        sizes.slots = below(generator, 4);
    } else if (generator->shape == SHAPE_ROOMY) {
        sizes.memory = between(generator, 100, 1100);
        sizes.slots = between(generator, 20, 300);
    } else {
        sizes.memory = between(generator, 14, 44);
        sizes.slots = between(generator, 5, 14);
    }
    return sizes;
}

/* The last subprocess takes what the others leave of the cells, of the slots, or of both. Half the
 * time it shares them with its parent, so that large ranges cross a joint. */
static void make_huge(struct generator *generator, calstep_subprocess *tree, uint32_t count) {
    uint32_t cells = CALSTEP_MAX_CELLS;
    uint32_t slots = CALSTEP_MAX_SLOTS;
    for (uint32_t i = 0; i < count; i++) {
        cells -= tree[i].memory;
        slots -= tree[i].slots;
    }
    uint32_t which = below(generator, 8);
    cells = which >= 5 ? 0 : cells;
    slots = which <= 3 ? 0 : slots;
    calstep_subprocess *last = &tree[count - 1];
    calstep_subprocess *other = one_in(generator, 2) ? &tree[last->parent] : last;
    last->memory += cells / 2;
    last->slots += slots / 2;
    other->memory += cells - cells / 2;
    other->slots += slots - slots / 2;
}

static uint32_t choose_subprocess_count(struct generator *generator) {
    if (generator->shape == SHAPE_DEEP_PATH) {
        return one_in(generator, 3) ? CALSTEP_MAX_SUBPROCESSES
                                    : between(generator, 6, CALSTEP_MAX_SUBPROCESSES);
    }
    if (generator->shape == SHAPE_HUGE) { /* three allow a path that skips a subprocess */
        return lesser(between(generator, 1, 8), 3);
    }
    return between(generator, 1, 5);
}

/* One with slots if there is any, because without them it could call nothing. */
static uint32_t choose_starter(struct generator *generator, const calstep_subprocess *tree,
                               uint32_t count) {
    bool any = generator->shape != SHAPE_HUGE && one_in(generator, 2);
    uint32_t start = any ? below(generator, count) : count - 1;
    for (uint32_t tries = 1; tries < count && tree[start].slots == 0; tries++) {
        start = (start + count - 1) % count;
    }
    return start;
}

void generate_tree(struct generator *generator) {
    struct scenario *scenario = generator->scenario;
    calstep_subprocess tree[CALSTEP_MAX_SUBPROCESSES] = {0};
    uint32_t count = choose_subprocess_count(generator);
    for (uint32_t i = 0; i < count; i++) {
        tree[i] = choose_sizes(generator);
        tree[i].parent = choose_parent(generator, i);
    }
    if (generator->shape == SHAPE_HUGE) {
        make_huge(generator, tree, count);
    }
    for (uint32_t i = 0; i < count; i++) {
        tree[i].entry = below(generator, tree[i].memory);
        scenario_add_subprocess(scenario, NULL, tree[i]);
    }
    scenario->setup.start = choose_starter(generator, tree, count);
    /* No two cells are alike, so that a word moved from or to the wrong place shows. */
    if (!one_in(generator, 16)) {
        calstep_word word = noise_word(generator);
        calstep_word stride = noise_word(generator) | 1;
        for (uint32_t i = 0; i < scenario->first_cell[count]; i++) {
            word += stride;
            scenario->memory[i] = word & CALSTEP_WORD_MAX;
        }
    }
}
