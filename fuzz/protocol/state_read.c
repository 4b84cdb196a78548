#include <stdlib.h>

#include "fuzz/protocol/state.h"
#include "fuzz/protocol/values.h"
#include "fuzz/support/memory.h"

/* Words are read with all 64 bits, so that a report can show one that has too many. */
#define ANY_WORD UINT64_MAX

struct state_reader {
    const struct scenario *scenario;
    uint32_t line; /* how many have been taken; the lines have one order, so this tells the next */
    calstep_state state;
    calstep_word *memory;
    calstep_capability *slots;
    calstep_object *objects;
    calstep_stack_entry stack[CALSTEP_MAX_STACK];
    /* The contents of all objects, end to end. They may move until the state is whole. */
    calstep_capability *contents;
    calstep_parameter *parameters;
    size_t content_count;
    size_t parameter_count;
    struct {
        size_t memory, slots, objects, contents, parameters;
    } capacity;
};

struct state_reader *state_reader_new(void) {
    return allocate(1, sizeof(struct state_reader));
}

void state_reader_free(struct state_reader *reader) {
    free(reader->memory);
    free(reader->slots);
    free(reader->objects);
    free(reader->contents);
    free(reader->parameters);
    free(reader);
}

void state_reader_begin(struct state_reader *reader, const struct scenario *scenario) {
    uint32_t cells = scenario->first_cell[scenario->setup.subprocess_count];
    uint32_t slots = scenario->first_slot[scenario->setup.subprocess_count];
    reader->scenario = scenario;
    reader->line = 0;
    reader->content_count = 0;
    reader->parameter_count = 0;
    reader->memory = reserve(reader->memory, &reader->capacity.memory, cells, sizeof(calstep_word));
    reader->slots =
        reserve(reader->slots, &reader->capacity.slots, slots, sizeof(calstep_capability));
    reader->state = (calstep_state){.cell_count = cells,
                                    .slot_count = slots,
                                    .memory = reader->memory,
                                    .slots = reader->slots,
                                    .stack = reader->stack};
}

static void take_counters(calstep_state *state, struct cursor *cursor) {
    take_keyword(cursor, "state");
    state->running = take_between(cursor, 0, UINT32_MAX, "the running subprocess");
    state->end_of_path = take_between(cursor, 0, UINT32_MAX, "the end of path");
    state->types_left = take_between(cursor, 0, UINT32_MAX, "the number of types left");
    state->next_name = take_number(cursor, ANY_WORD, "the next name");
}

static void take_owner(struct cursor *cursor, const char *keyword, uint32_t owner) {
    if (!take_if(cursor, keyword) || take_number(cursor, ANY_WORD, "a subprocess") != owner) {
        cursor_fail(cursor, "expected `%s %o`", keyword, owner);
    }
}

static void take_memory(struct state_reader *reader, struct cursor *cursor, uint32_t owner) {
    const uint32_t *first = &reader->scenario->first_cell[owner];
    take_owner(cursor, "memory", owner);
    for (uint32_t i = first[0]; i < first[1] && !cursor->failed; i++) {
        reader->memory[i] = take_number(cursor, ANY_WORD, "a word for every cell");
    }
}

static void take_slots(struct state_reader *reader, struct cursor *cursor, uint32_t owner) {
    const uint32_t *first = &reader->scenario->first_slot[owner];
    take_owner(cursor, "slots", owner);
    for (uint32_t i = first[0]; i < first[1] && !cursor->failed; i++) {
        reader->slots[i] = take_capability(cursor, ANY_WORD);
    }
}

static void take_caller(calstep_stack_entry *entry, struct cursor *cursor) {
    take_keyword(cursor, "caller");
    entry->caller = take_between(cursor, 0, UINT32_MAX, "the calling subprocess");
    entry->end_of_path = take_between(cursor, 0, UINT32_MAX, "its end of path");
    entry->cej = take_between(cursor, 0, UINT32_MAX, "the address of its CEJ");
}

static calstep_object take_clist(struct state_reader *reader, struct cursor *cursor) {
    calstep_object clist = {.type = CALSTEP_TYPE_CLIST};
    reader->contents = reserve(reader->contents, &reader->capacity.contents,
                               reader->content_count + CALSTEP_MAX_CLIST, sizeof *clist.slots);
    for (; clist.length < CALSTEP_MAX_CLIST && has_token(cursor); clist.length++) {
        reader->contents[reader->content_count++] = take_capability(cursor, ANY_WORD);
    }
    return clist;
}

static calstep_object take_listed_operation(struct state_reader *reader, struct cursor *cursor) {
    reader->parameters =
        reserve(reader->parameters, &reader->capacity.parameters,
                reader->parameter_count + CALSTEP_MAX_PARAMETERS, sizeof(calstep_parameter));
    calstep_object operation =
        take_operation(cursor, ANY_WORD, reader->parameters + reader->parameter_count);
    reader->parameter_count += operation.length;
    return operation;
}

static void take_entry(struct state_reader *reader, struct cursor *cursor) {
    static const char *const keywords[] = {"clist", "operation"};
    bool is_clist = take_name(cursor, keywords, 2, "`clist`, `operation` or `end`") == 0;
    uint32_t entry = take_between(cursor, 0, CALSTEP_MAX_OBJECTS - 1, "the object's entry");
    if (entry < reader->state.object_count) {
        cursor_fail(cursor, "expected a later entry than the last object's");
    }
    calstep_word name = take_number(cursor, ANY_WORD, "the object's name");
    if (name == 0) {
        cursor_fail(cursor, "expected a name other than 0; a free entry has no line");
        return;
    }
    reader->objects =
        reserve(reader->objects, &reader->capacity.objects, entry + 1, sizeof(calstep_object));
    while (reader->state.object_count <= entry) {
        reader->objects[reader->state.object_count++] = (calstep_object){0};
    }
    reader->objects[entry] =
        is_clist ? take_clist(reader, cursor) : take_listed_operation(reader, cursor);
    reader->objects[entry].name = name;
}

static const calstep_state *whole_state(struct state_reader *reader) {
    const calstep_capability *slots = reader->contents;
    const calstep_parameter *parameters = reader->parameters;
    for (uint32_t i = 0; i < reader->state.object_count; i++) {
        calstep_object *object = &reader->objects[i];
        if (object->type == CALSTEP_TYPE_CLIST) {
            object->slots = slots;
            slots += object->length;
        } else if (object->type == CALSTEP_TYPE_OPERATION) {
            object->parameters = parameters;
            parameters += object->length;
        }
    }
    reader->state.objects = reader->objects;
    return &reader->state;
}

const calstep_state *state_reader_take(struct state_reader *reader, struct cursor *cursor) {
    uint32_t subprocesses = reader->scenario->setup.subprocess_count;
    uint32_t depth_line = 1 + 2 * subprocesses;
    uint32_t line = reader->line++;
    if (line == 0) {
        take_counters(&reader->state, cursor);
    } else if (line <= subprocesses) {
        take_memory(reader, cursor, line - 1);
    } else if (line < depth_line) {
        take_slots(reader, cursor, line - 1 - subprocesses);
    } else if (line == depth_line) {
        take_keyword(cursor, "depth");
        reader->state.depth = take_between(cursor, 0, CALSTEP_MAX_STACK, "the stack's depth");
    } else if (line <= depth_line + reader->state.depth) {
        take_caller(&reader->stack[line - depth_line - 1], cursor);
    } else if (take_if(cursor, "end")) {
        return take_end(cursor) ? whole_state(reader) : NULL;
    } else {
        take_entry(reader, cursor);
    }
    take_end(cursor);
    return NULL;
}
