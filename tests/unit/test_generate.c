/* What holds of every generated scenario. test_reach.c is about what some of them reach. */
#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#include <cmocka.h>

#include "fuzz/generate/generate.h"
#include "fuzz/scenario/write.h"
#include "machine/machine.h"

struct bench {
    struct subject *subject;
    struct lockstep *lockstep;
    struct scenario *scenario;
};

static int open_bench(void **state) {
    static struct bench bench;
    bench.subject = subject_of(&machine_implementation);
    bench.lockstep = lockstep_new((struct lockstep_options){.subject = bench.subject});
    bench.scenario = scenario_new();
    *state = &bench;
    return 0;
}

static int close_bench(void **state) {
    struct bench *bench = *state;
    lockstep_free(bench->lockstep);
    bench->subject->close(bench->subject);
    scenario_free(bench->scenario);
    return 0;
}

static void generate(struct bench *bench, struct source source, uint32_t actions) {
    struct verdict verdict;
    if (!generate_and_run(bench->scenario, source, actions, bench->lockstep, &verdict)) {
        fail_msg("%s\n%s", verdict.cause, verdict.detail);
    }
    const struct scenario *scenario = bench->scenario;
    assert_null(calstep_setup_problem(&scenario->setup));
    assert_true(scenario->step_count > 0);
    assert_int_equal(scenario_actions(scenario) & ~actions, 0);
    for (size_t i = 0; i < scenario->word_count; i++) {
        assert_true(scenario->words[i] <= CALSTEP_WORD_MAX);
    }
    for (size_t i = 0; i < scenario->step_count; i++) {
        assert_true(scenario->steps[i].address <= CALSTEP_WORD_MAX);
    }
}

static void any_bytes_make_a_legal_scenario(void **state) {
    uint8_t bytes[1024];
    for (uint64_t round = 0; round < 1500; round++) {
        /* Engines are fond of runs of one byte. Those from 0xF0 make the slow, large worlds. */
        for (size_t i = 0; i < sizeof bytes; i++) {
            bytes[i] = (uint8_t)(round < 256 ? round : scramble(round << 16 | i));
        }
        size_t length = round < 256 ? sizeof bytes / 2 : scramble(round) % sizeof bytes;
        generate(*state, source_from_bytes(bytes, length), CALSTEP_ALL_ACTIONS);
    }
    generate(*state, source_from_bytes(NULL, 0), CALSTEP_ALL_ACTIONS);
}

static void it_keeps_to_the_actions_that_there_are(void **state) {
    for (uint64_t round = 0; round < 1500; round++) {
        uint32_t actions =
            round <= CALSTEP_ACTION_COUNT ? UINT32_C(1) << round : (uint32_t)scramble(round);
        generate(*state, source_from_seed(2, round), actions & CALSTEP_ALL_ACTIONS);
    }
}

static void a_scenario_depends_on_its_seed_and_number_alone(void **state) {
    struct bench *bench = *state;
    static const uint64_t seeds[] = {3, 4, 3};
    for (uint64_t number = 0; number < 50; number++) {
        struct text texts[3] = {{0}};
        for (size_t i = 0; i < 3; i++) {
            generate(bench, source_from_seed(seeds[i], number), CALSTEP_ALL_ACTIONS);
            scenario_write(&texts[i], bench->scenario, NULL);
        }
        assert_string_equal(text_string(&texts[0]), text_string(&texts[2]));
        assert_true(strcmp(text_string(&texts[0]), text_string(&texts[1])) != 0);
        for (size_t i = 0; i < 3; i++) {
            text_free(&texts[i]);
        }
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(any_bytes_make_a_legal_scenario),
        cmocka_unit_test(it_keeps_to_the_actions_that_there_are),
        cmocka_unit_test(a_scenario_depends_on_its_seed_and_number_alone)};
    return cmocka_run_group_tests(tests, open_bench, close_bench) != 0;
}
