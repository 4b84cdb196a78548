#include "fuzz/explain/differences.h"

#include <inttypes.h>

#include "fuzz/explain/page.h"
#include "fuzz/explain/places.h"
#include "fuzz/scenario/write.h"
#include "fuzz/support/memory.h"

enum {
    NAME_WIDTH = 22,
    VALUE_WIDTH = (PAGE_WIDTH - NAME_WIDTH - 6) / 2
};

/* Coarse on purpose: a cause is made of one, and must outlast shrinking. */
static const char *const part_names[PART_COUNT] = {
    [PART_RUNNING] = "running subprocess",
    [PART_END_OF_PATH] = "end of path",
    [PART_DEPTH] = "stack",
    [PART_TYPES_LEFT] = "number of types left",
    [PART_NEXT_NAME] = "next name",
    [PART_STACK_ARRAY] = "stack",
    [PART_STACK_ENTRY] = "stack",
    [PART_CELL_ARRAY] = "memory",
    [PART_CELL] = "memory",
    [PART_SLOT_ARRAY] = "local C-list",
    [PART_SLOT] = "local C-list",
    [PART_OBJECT_ARRAY] = "object table",
    [PART_OBJECT] = "object table",
    [PART_CONTENTS_ARRAY] = "object table",
    [PART_CLIST_SLOT] = "object table",
    [PART_PARAMETER] = "object table",
};

static void add_columns(struct text *text, const char *name, const char *model,
                        const char *subject) {
    const char *rest[] = {name, model, subject};
    while (*rest[0] != '\0' || *rest[1] != '\0' || *rest[2] != '\0') {
        size_t padding = 2;
        for (size_t i = 0; i < COUNT_OF(rest); i++) {
            const char *line = rest[i];
            size_t width = i == 0 ? NAME_WIDTH : VALUE_WIDTH;
            size_t length = fold_line(line, width, &rest[i]);
            if (length > 0) {
                text_format(text, "%*s%.*s", (int)padding, "", (int)length, line);
                padding = 0;
            }
            padding += width - length + 2;
        }
        text_add(text, "\n");
    }
}

/* A word of no known form is cut where most layouts are, and the pieces that differ are shown. */
static void add_pieces(struct text *text, calstep_word word, calstep_word differing) {
    static const unsigned edges[] = {64, 60, 45, 30, 18, 0};
    for (size_t i = 1; i < COUNT_OF(edges); i++) {
        calstep_word mask = (UINT64_C(1) << (edges[i - 1] - edges[i])) - 1;
        if ((differing >> edges[i] & mask) != 0) {
            text_format(text, "\nbits %u-%u: %" PRIo64 "B", edges[i - 1] - 1, edges[i],
                        word >> edges[i] & mask);
        }
    }
}

static void add_cell(struct text *text, calstep_word word, calstep_word other,
                     enum word_form form) {
    text_format(text, "%020" PRIo64, word);
    calstep_word fields = allow_word(UINT64_MAX, UINT64_MAX, UINT64_MAX);
    if (form_spells(word, FORM_CEJ) && !is_cej(other)) {
        text_add(text, "\n");
        write_word(text, word, FORM_CEJ);
    } else if (form_spells(other, FORM_CEJ) && !is_cej(word)) {
        return; /* the two have no fields in common */
    } else if (form == FORM_ALLOW && ((word ^ other) & ~fields) == 0) {
        text_format(text, "\nreturned %" PRIu64 ", allowed %" PRIu64 ", first %" PRIu64,
                    FIELD(word, ALLOW_RETURNED), FIELD(word, ALLOW_ALLOWED),
                    FIELD(word, ALLOW_FIRST));
    } else if (form == FORM_BLOCK && ((word | other) & ~block_word(UINT64_MAX, UINT64_MAX)) == 0) {
        text_format(text, "\ncount %" PRIu64 ", first %" PRIu64, FIELD(word, BLOCK_COUNT),
                    FIELD(word, BLOCK_FIRST));
    } else if ((word | other) > FIELD_MAX(BLOCK_FIRST)) {
        add_pieces(text, word, word ^ other);
    } else if ((word | other) > 7) {
        text_format(text, " = %" PRIu64, word);
    }
}

/* The fields that a parameter's kind does not use must be zero, and its spelling hides them. */
static void add_parameter_fields(struct text *text, const calstep_parameter *parameter,
                                 const calstep_parameter *other) {
    const struct {
        const char *name;
        calstep_word own, others;
    } fields[] = {{"kind", parameter->kind, other->kind},
                  {"maximum", parameter->maximum, other->maximum},
                  {"type", parameter->type, other->type},
                  {"options", parameter->options, other->options},
                  {"datum", parameter->datum, other->datum},
                  {"head", parameter->capability.head, other->capability.head},
                  {"value", parameter->capability.value, other->capability.value}};
    for (size_t i = 0; i < COUNT_OF(fields); i++) {
        if (fields[i].own != fields[i].others) {
            text_format(text, "\n%s %" PRIo64 "B", fields[i].name, fields[i].own);
        }
    }
}

static void add_side(struct text *text, const struct world *world, const calstep_state *state,
                     const calstep_state *other, struct place place) {
    if (place.part == PART_CELL) {
        add_cell(text, state->memory[place.at], other->memory[place.at],
                 likely_form(world, place.at));
        return;
    }
    spell_place(text, world, state, place);
    if (place.part == PART_SLOT || place.part == PART_CLIST_SLOT) {
        calstep_capability capability = capability_at(state, place);
        text_format(text, "\nhead  %020" PRIo64 "\nvalue %020" PRIo64, capability.head,
                    capability.value);
    } else if (place.part == PART_PARAMETER) {
        add_parameter_fields(text, &state->objects[place.at].parameters[place.member],
                             &other->objects[place.at].parameters[place.member]);
    }
}

static void add_difference(struct text *text, const struct world *world,
                           const calstep_state *subject, struct place place) {
    struct text columns[3] = {0};
    name_place(&columns[0], world, place);
    add_side(&columns[1], world, &world->state, subject, place);
    add_side(&columns[2], world, subject, &world->state, place);
    add_columns(text, text_string(&columns[0]), text_string(&columns[1]), text_string(&columns[2]));
    for (size_t i = 0; i < COUNT_OF(columns); i++) {
        text_free(&columns[i]);
    }
}

const char *describe_differences(struct text *text, const struct scenario *scenario,
                                 const calstep_state *model, const calstep_state *subject) {
    struct mismatches found = find_mismatches(model, subject);
    if (found.count == 0) {
        return NULL;
    }
    struct world world;
    world_show(&world, scenario, model);
    text_format(text, "%-*s%-*s%s\n", NAME_WIDTH + 4, "state", VALUE_WIDTH + 2, "model",
                "implementation");
    for (size_t i = 0; i < found.count && i < MOST_MISMATCHES; i++) {
        add_difference(text, &world, subject, found.first[i]);
    }
    if (found.count > MOST_MISMATCHES) {
        text_add(text, "  and ");
        add_count(text, found.count - MOST_MISMATCHES, "more difference\n", "more differences\n");
    }
    return part_names[found.first[0].part];
}
