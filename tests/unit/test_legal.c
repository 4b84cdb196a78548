/* calstep_setup_problem, on set-ups that a program builds and the reader never would. */
#include <string.h>

#include "tests/unit/scenario_text.h"

/* Large enough for the last legal value of each count. */
static calstep_subprocess tree[CALSTEP_MAX_SUBPROCESSES];
static calstep_word memory[CALSTEP_MAX_CELLS];
static calstep_capability slots[CALSTEP_MAX_SLOTS];
static calstep_capability shelf[CALSTEP_MAX_CLIST];
static calstep_parameter parameters[CALSTEP_MAX_PARAMETERS];
static calstep_object objects[4];
static calstep_setup setup;

enum {
    SHELF,
    BACK,
    ASK,
    LATER
};

#define OBJECT(entry) ((calstep_word)((entry) + 1) << 18 | (entry))
#define CAPABILITY(head, value) ((calstep_capability){head, value})
#define PARAMETER(name, ...) ((calstep_parameter){.kind = CALSTEP_KIND_##name, __VA_ARGS__})

static void reset(void) {
    for (size_t i = 0; i < COUNT_OF(tree); i++) {
        tree[i] = (calstep_subprocess){.memory = 8, .slots = 1};
    }
    memory[15] = 0;
    slots[1] = shelf[1] = CAPABILITY(0, 0);
    parameters[1] = (calstep_parameter){0};
    objects[SHELF] = (calstep_object){.name = 1, .type = 01377, .length = 2, .slots = shelf};
    objects[BACK] = (calstep_object){.name = 2, .type = 01677, .action = CALSTEP_ACTION_RETURN};
    objects[ASK] =
        (calstep_object){.name = 3, .type = 01677, .length = 2, .parameters = parameters};
    objects[LATER] = (calstep_object){.name = 4, .type = 01677};
    setup = (calstep_setup){.object_limit = 4,
                            .stack_limit = 1,
                            .subprocess_count = 2,
                            .object_count = 4,
                            .subprocesses = tree,
                            .memory = memory,
                            .slots = slots,
                            .objects = objects};
}

static void assert_problem(const char *change, const char *wanted) {
    const char *problem = calstep_setup_problem(&setup);
    if (wanted == NULL ? problem != NULL : problem == NULL || strstr(problem, wanted) != problem) {
        fail_msg("after %s: %s", change, problem != NULL ? problem : "no problem");
    }
}

#define REFUSED(change, wanted) (reset(), (change), assert_problem(#change, wanted))
#define ALLOWED(change) REFUSED(change, NULL)
#define EDGE(place, last, beyond, wanted)                                                          \
    (ALLOWED((place) = (last)), REFUSED((place) = (beyond), wanted))

static void the_limits_have_two_sides(void **state) {
    (void)state;
    assert_string_equal(calstep_setup_problem(NULL), "there is no set-up");
    EDGE(setup.subprocess_count, 1, 0, "SETUP-2: there are not 1 to 32");
    EDGE(setup.subprocess_count, 32, 33, "SETUP-2: there are not 1 to 32");
    EDGE(setup.start, 1, 2, "SETUP-2: the subprocess that starts");
    EDGE(setup.object_limit, 4096, 4097, "SETUP-5: the object table");
    EDGE(setup.object_limit, 4, 3, "SETUP-5: there are more objects");
    ALLOWED((setup.object_count = 0, setup.objects = NULL, setup.object_limit = 1));
    REFUSED((setup.object_count = 0, setup.object_limit = 0), "SETUP-5: the object table");
    EDGE(setup.stack_limit, 1, 0, "SETUP-6");
    EDGE(setup.stack_limit, 256, 257, "SETUP-6");
    EDGE(setup.types_left, 48612, 48613, "SETUP-7");
}

static void subprocesses_have_their_bounds(void **state) {
    (void)state;
    EDGE(tree[0].parent, 0, 1, "SETUP-2: a subprocess does not come after");
    EDGE(tree[1].parent, 0, 1, "SETUP-2: a subprocess does not come after");
    ALLOWED((setup.subprocess_count = 3, tree[2].parent = 1));
    EDGE(tree[1].memory, 8, 7, "SETUP-3: a memory has fewer");
    EDGE(tree[1].entry, 7, 8, "SETUP-3: a memory has fewer");
    EDGE(tree[1].memory, 262144 - 8, 262144 - 7, "SETUP-3: there are more");
    EDGE(tree[1].slots, 131072 - 1, 131072, "SETUP-4: there are more");
    REFUSED(tree[1].memory = UINT32_MAX, "SETUP-3: there are more");
    REFUSED(tree[1].slots = UINT32_MAX, "SETUP-4: there are more");
    EDGE(memory[15], 077777777777777777777, 0100000000000000000000, "WORD-1");
}

static void an_array_may_be_missing_only_if_it_is_empty(void **state) {
    (void)state;
    REFUSED(setup.subprocesses = NULL, "SETUP-2");
    REFUSED(setup.memory = NULL, "SETUP-3");
    REFUSED(setup.slots = NULL, "SETUP-4: an array of slots");
    ALLOWED((setup.slots = NULL, tree[0].slots = tree[1].slots = 0));
    REFUSED(setup.objects = NULL, "SETUP-5: the array of objects");
    REFUSED(objects[SHELF].slots = NULL, "SETUP-4: an array of slots");
    REFUSED(objects[ASK].parameters = NULL, "SETUP-5: an operation has more");
}

static void no_capability_can_be_forged(void **state) {
    (void)state;
    calstep_capability *places[] = {&slots[1], &shelf[1]};
    for (size_t i = 0; i < COUNT_OF(places); i++) {
        calstep_capability *slot = places[i];
        EDGE(*slot, CAPABILITY(0, 0), CAPABILITY(0, 1), "SETUP-8");
        EDGE(*slot, CAPABILITY(01737, 1), CAPABILITY(01737, 2), "SETUP-8");
        EDGE(*slot, CAPABILITY(077777777777777001737, 0), CAPABILITY(0100000000000000001737, 0),
             "SETUP-8");
        EDGE(*slot, CAPABILITY(01677, OBJECT(LATER)), CAPABILITY(01677, OBJECT(LATER + 1)),
             "SETUP-8");
        EDGE(*slot, CAPABILITY(01377, OBJECT(SHELF)), CAPABILITY(01677, OBJECT(SHELF)), "SETUP-8");
        REFUSED(*slot = CAPABILITY(01377, 02000000), "SETUP-8");
        REFUSED(*slot = CAPABILITY(01773, 01775), "SETUP-8");
    }
}

static void objects_are_well_formed(void **state) {
    static const char neither[] = "SETUP-5: an object is neither";
    static const char built_in[] = "SETUP-5: a built-in operation";
    (void)state;
    REFUSED(objects[BACK].name = 1, "SETUP-5: an object's name");
    REFUSED(objects[SHELF].type = 01577, neither);
    REFUSED(objects[SHELF].action = 1, neither);
    REFUSED(objects[SHELF].callee = 1, neither);
    EDGE(objects[SHELF].length, 1, 0, "SETUP-5: a C-list");
    EDGE(objects[SHELF].length, 1024, 1025, "SETUP-5: a C-list");
    EDGE(objects[BACK].action, 18, 19, built_in);
    REFUSED(objects[BACK].callee = 1, built_in);
    REFUSED(objects[BACK].length = 1, built_in);
    EDGE(objects[ASK].callee, 1, 2, "SETUP-5: an operation calls");
    EDGE(objects[ASK].length, 16, 17, "SETUP-5: an operation has more");
}

static void parameters_are_ones_that_an_action_could_set(void **state) {
    static const char wanted[] = "SETUP-5: a parameter";
    (void)state;
    calstep_parameter *last = &parameters[1];
    EDGE(last->kind, 6, 7, wanted);
    EDGE(*last, PARAMETER(BLOCK_DATA, .maximum = 262143), PARAMETER(BLOCK_DATA, .maximum = 262144),
         wanted);
    EDGE(*last, PARAMETER(BLOCK_CAPABILITY, .maximum = 1), PARAMETER(DATUM, .maximum = 1), wanted);
    EDGE(*last, PARAMETER(CAPABILITY, .type = 0777), PARAMETER(CAPABILITY, .type = 0377), wanted);
    REFUSED(*last = PARAMETER(CAPABILITY, .type = 01000377), wanted);
    REFUSED(*last = PARAMETER(DATUM, .type = 0777), wanted);
    EDGE(*last, PARAMETER(CAPABILITY, .options = 077777777777777),
         PARAMETER(CAPABILITY, .options = 0100000000000000), wanted);
    REFUSED(*last = PARAMETER(NONE, .options = 1), wanted);
    EDGE(*last, PARAMETER(FIXED_DATUM, .datum = 077777777777777777777),
         PARAMETER(FIXED_DATUM, .datum = 0100000000000000000000), wanted);
    REFUSED(*last = PARAMETER(DATUM, .datum = 1), wanted);
    EDGE(*last, PARAMETER(FIXED_CAPABILITY, .capability = {01677, OBJECT(BACK)}),
         PARAMETER(FIXED_CAPABILITY, .capability = {01677, OBJECT(ASK)}), wanted);
    REFUSED(*last = PARAMETER(CAPABILITY, .capability = {01737, 0}), wanted);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_limits_have_two_sides),
        cmocka_unit_test(subprocesses_have_their_bounds),
        cmocka_unit_test(an_array_may_be_missing_only_if_it_is_empty),
        cmocka_unit_test(no_capability_can_be_forged),
        cmocka_unit_test(objects_are_well_formed),
        cmocka_unit_test(parameters_are_ones_that_an_action_could_set),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
