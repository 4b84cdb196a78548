#include "fuzz/shrink/survey.h"

#include <stdlib.h>
#include <string.h>

#include "fuzz/support/memory.h"

static struct span span_of(const struct path *path) {
    return (struct span){path->members[0], path->members[path->cells.parts - 1]};
}

static uint16_t number_in_setup(const struct world *world, const calstep_object *object) {
    bool declared = object != NULL && object->name <= world->scenario->setup.object_count;
    return declared ? (uint16_t)object->name : 0;
}

static uint16_t clist_of(const struct world *world, const struct read_word *read) {
    const calstep_capability *slot = NULL;
    if (read->meaning == MEANS_POSITION) {
        slot = world_resolve(world, read[-1].word);
    } else if (read->meaning == MEANS_SPECIFIER && FIELD(read->word, SPECIFIER_INDIRECT) != 0) {
        slot = world_slot(world, &world->path, FIELD(read->word, SPECIFIER_INDEX1));
    }
    return slot != NULL ? number_in_setup(world, world_object(world, *slot, CALSTEP_TYPE_CLIST))
                        : 0;
}

static void note_use(struct survey *survey, const struct world *world,
                     const struct reading *reading, const struct read_word *read) {
    size_t source = survey->origins[read->place];
    calstep_word changed = *source_word(world->scenario, source) ^ read->word;
    if (form_of(read->meaning) == FORM_ALLOW) {
        changed &= ~FIELD_MASK(ALLOW_RETURNED);
    }
    if (changed != 0 || survey->uses[source].meaning != MEANS_NOTHING) {
        return; /* the kernel has written the cell since, or has read the word before */
    }
    const struct path *path = read->callers ? &reading->caller : &world->path;
    const calstep_word *following = world_cell(world, path, read->address + 1);
    survey->uses[source] = (struct use){.meaning = (uint8_t)read->meaning,
                                        .parameter = (uint8_t)read->parameter,
                                        .path = span_of(path),
                                        .operation = number_in_setup(world, reading->operation),
                                        .clist = clist_of(world, read),
                                        .address = read->address,
                                        .following = following != NULL ? *following : 0};
}

/* Whether the word leads to a range of cells that covers the cell of `other`. */
static bool covers(const struct world *world, const struct reading *reading,
                   const struct read_word *read, const struct read_word *other) {
    calstep_word first = FIELD(read->word, BLOCK_FIRST);
    calstep_word count = FIELD(read->word, BLOCK_COUNT);
    if (read->meaning == MEANS_ADDRESS) {
        count = 2;
    } else if (read->meaning == MEANS_CELL_BUFFER) {
        /* A faulty return may write all that is offered. */
        const struct read_word *offer = word_meaning(reading, MEANS_CELL_BLOCK);
        calstep_word offered = offer != NULL ? FIELD(offer->word, BLOCK_COUNT) : 0;
        count = FIELD(read->word, ALLOW_ALLOWED);
        count = count > offered ? count : offered;
    } else if (read->meaning != MEANS_CELL_BLOCK) {
        return false;
    }
    const struct space *space = read->callers ? &reading->caller.cells : &world->path.cells;
    for (uint32_t i = 0, start = 0; i < space->parts; start = space->part[i++].end) {
        uint32_t address = other->place - space->part[i].shift;
        if (start <= address && address < space->part[i].end) {
            return first <= address && address - first < count;
        }
    }
    return false;
}

static void survey_execution(struct survey *survey, const struct world *world,
                             calstep_word address) {
    struct reading reading;
    read_execution(&reading, world, address);
    for (uint32_t i = 0; i < reading.count; i++) {
        const struct read_word *read = &reading.words[i];
        note_use(survey, world, &reading, read);
        for (uint32_t k = 0; k < reading.count; k++) {
            survey->tangles += (k < i && reading.words[k].place == read->place) ||
                               covers(world, &reading, read, &reading.words[k]);
        }
    }
}

static void survey_store(struct survey *survey, const struct world *world,
                         const struct step *step) {
    const struct space *space = &world->path.cells;
    if (step->address + step->count > space->size) {
        return;
    }
    for (uint32_t i = 0; i < step->count; i++) {
        survey->origins[space_place(space, step->address + i)] =
            world->state.cell_count + step->first_word + i;
    }
}

void survey_take(struct survey *survey, const struct scenario *scenario, struct replay *replay) {
    const struct world *world = &replay->world;
    replay_start(replay, scenario);
    survey->uses =
        reserve(survey->uses, &survey->capacity.uses, source_count(scenario), sizeof(struct use));
    survey->moments = reserve(survey->moments, &survey->capacity.moments, scenario->step_count + 1,
                              sizeof(struct moment));
    survey->origins = reserve(survey->origins, &survey->capacity.origins, world->state.cell_count,
                              sizeof(size_t));
    memset(survey->uses, 0, source_count(scenario) * sizeof(struct use));
    for (size_t cell = 0; cell < world->state.cell_count; cell++) {
        survey->origins[cell] = cell;
    }
    survey->tangles = 0;
    survey->moments[0] = (struct moment){span_of(&world->path), 0};
    for (size_t i = 0; i < scenario->step_count; i++) {
        if (scenario->steps[i].kind == STEP_STORE) {
            survey_store(survey, world, &scenario->steps[i]);
        } else {
            survey_execution(survey, world, scenario->steps[i].address);
        }
        replay_to(replay, i + 1);
        survey->moments[i + 1] = (struct moment){span_of(&world->path), world->state.depth};
    }
}

void survey_free(struct survey *survey) {
    free(survey->uses);
    free(survey->moments);
    free(survey->origins);
}
