/* A scenario in memory: a set-up, steps, and expectations. It is read, generated or shrunk. */
#ifndef FUZZ_SCENARIO_SCENARIO_H
#define FUZZ_SCENARIO_SCENARIO_H

#include <stdbool.h>
#include <stddef.h>

#include "spec/calstep.h"
#include "spec/rules.h"

enum step_kind {
    STEP_STORE,
    STEP_EXECUTE
};

/* Steps are numbered from 1 in reports and verdicts, and step 0 is the set-up. */
struct step {
    calstep_word address;
    size_t first_word; /* store: where its words are in scenario.words */
    uint32_t count;    /* store: how many, at least 1 */
    uint32_t line;     /* 0 unless it was read from a file */
    enum step_kind kind;
};

enum expectation_kind {
    EXPECT_RESUME,      /* owner resumes at `place` */
    EXPECT_ERROR,       /* `place` is the enum calstep_error, or an unlisted_error */
    EXPECT_MEMORY,      /* from cell `place` of subprocess `owner` */
    EXPECT_LOCAL_SLOTS, /* from slot `place` of subprocess `owner` */
    EXPECT_CLIST_SLOTS, /* from slot `place` of the set-up's object `owner` */
    EXPECT_DEPTH        /* `place` is the depth */
};

struct expectation {
    enum expectation_kind kind;
    uint32_t owner;
    calstep_word place;
    size_t after;      /* the number of steps before it */
    size_t first_word; /* memory, slots: where its words are in scenario.words */
    uint32_t count;    /* memory, slots: how many words, two for each capability */
    uint32_t line;
    uint32_t column;
    uint32_t forms; /* memory: a bit for each enum word_form that the line used */
};

/* A class and a number that the error table lacks can be expected, and are then never found. */
enum {
    UNLISTED_BASE = 1000
};

static inline uint32_t unlisted_error(uint32_t class, uint32_t number) {
    return (UNLISTED_BASE + class) * UNLISTED_BASE + number;
}

struct scenario {
    calstep_setup setup; /* its arrays are the ones below */
    calstep_subprocess subprocesses[CALSTEP_MAX_SUBPROCESSES];
    /* Where each subprocess begins in `memory` and `slots`; one place further on, the totals. */
    uint32_t first_cell[CALSTEP_MAX_SUBPROCESSES + 1];
    uint32_t first_slot[CALSTEP_MAX_SUBPROCESSES + 1];
    calstep_word *memory;
    calstep_capability *slots;
    calstep_object *objects;

    struct step *steps;
    size_t step_count;
    struct expectation *expectations; /* in the order of `after` */
    size_t expectation_count;
    calstep_word *words;
    size_t word_count;
    uint8_t rules[RULE_COUNT]; /* 1 for each rule that the scenario says it is about */

    /* The rest belongs to scenario.c. */
    struct contents *contents;
    char *subprocess_names[CALSTEP_MAX_SUBPROCESSES];
    struct {
        size_t memory, slots, objects, contents, steps, expectations, words;
    } capacity;
    size_t contents_count;
};

/* A scenario with the default limits and no subprocess yet. */
struct scenario *scenario_new(void);
/* Makes it as new, but keeps its allocations. */
void scenario_clear(struct scenario *scenario);
void scenario_free(struct scenario *scenario);

/* These three add to the set-up and return the new number. The caller keeps within the limits.
 * `name` is copied, and may be NULL. Cells start zero, slots empty, and parameters none. */
uint32_t scenario_add_subprocess(struct scenario *scenario, const char *name,
                                 calstep_subprocess subprocess);
uint32_t scenario_add_clist(struct scenario *scenario, const char *name, uint32_t length);
uint32_t scenario_add_operation(struct scenario *scenario, const char *name, uint32_t action,
                                uint32_t callee, uint32_t length);

/* An object's contents, to be filled in. They do not move when other objects are added. */
calstep_capability *scenario_clist_slots(struct scenario *scenario, uint32_t object);
calstep_parameter *scenario_parameters(struct scenario *scenario, uint32_t object);

calstep_capability scenario_capability_for(const struct scenario *scenario, uint32_t object,
                                           calstep_word options);

/* The steps that are added last until the next is. `words` is not inside scenario.words. */
struct step *scenario_add_store(struct scenario *scenario, calstep_word address,
                                const calstep_word *words, uint32_t count);
struct step *scenario_add_execute(struct scenario *scenario, calstep_word address);
/* Adds it after the steps so far, with `expectation.count` words. Sets `after` and `first_word`. */
void scenario_add_expectation(struct scenario *scenario, struct expectation expectation,
                              const calstep_word *words);

/* Whether there is memory for one more step or expectation, with that many words. */
bool scenario_has_room(struct scenario *scenario, size_t words);

/* The name that was given, or NULL. */
const char *scenario_subprocess_name(const struct scenario *scenario, uint32_t subprocess);
const char *scenario_object_name(const struct scenario *scenario, uint32_t object);

/* A bit for each action that an implementation needs to run this scenario. */
uint32_t scenario_actions(const struct scenario *scenario);

#endif
