/* Expectations: when they hold, and what is said when they do not. */
#include "fuzz/lockstep/lockstep.h"
#include "tests/unit/scenario_text.h"

static const char world[] = "subprocess root memory 16 slots 4\n"
                            "subprocess child parent root memory 8 slots 1 entry 3\n"
                            "clist shelf slots 2\n"
                            "operation ask calls child\n"
                            "operation destroy does destroy-clist\n"
                            "operation create does create-clist\n"
                            "grant root 0 ask destroy create shelf\n"
                            "grant shelf 1 child(5)\n"
                            "grant child 0 root\n"
                            "preset root 0 cej(1, 0) direct(0)\n"
                            "preset root 2 cej(3, 0) direct(1) direct(3)\n"
                            "preset root 5 cej(6, 0) direct(2) 3 2\n"
                            "preset child 6 11 allow(40, 2, 1)\n";

#define CALL "execute 0\n"
#define DESTROY "execute 2\n"
#define CREATE "execute 5\n"

/* Each row is the rest of a scenario, and the complaint about it; "" if there is none. */
static void assert_complaints(struct lockstep *alone, const char *const rows[][2], size_t count) {
    for (size_t i = 0; i < count; i++) {
        struct scenario *scenario = scenario_from_text("%s%s", world, rows[i][0]);
        struct verdict verdict;
        lockstep_run(alone, scenario, &verdict);
        assert_string_equal(verdict.detail, rows[i][1]);
        assert_int_equal(verdict.kind,
                         rows[i][1][0] != '\0' ? VERDICT_EXPECTATION : VERDICT_AGREED);
        scenario_free(scenario);
    }
}

static void true_expectations_hold(void **state) {
    static const char *const rows[][2] = {
        {"expect depth 0\nexpect memory child 6 11 allow(40, 2, 1)", ""},
        {"expect slots shelf 0 empty child(5)\nexpect slots child 0 cap(all, class-code, 0)", ""},
        {CALL "expect resume child 3\nexpect depth 1\nexpect resume child 3", ""},
        {"execute 1\nexpect error not-cej\nexpect error 2 1\n" CALL "expect depth 1", ""},
        {"store 16 1\nexpect error bad-address", ""},
        {DESTROY "expect slots root 3 shelf", ""},
    };
    assert_complaints(*state, rows, COUNT_OF(rows));
}

static void false_expectations_say_what_was_found(void **state) {
    static const char *const rows[][2] = {
        {CALL "expect resume child 4", "expected resume child 4, found resume child 3\n"},
        {CALL "expect resume root 3", "expected resume root 3, found resume child 3\n"},
        {CALL "expect resume child 4294967299",
         "expected resume child 4294967299, found resume child 3\n"},
        {CALL "expect error gone", "expected error gone (3 3), found resume child 3\n"},
        {CALL "expect error 0 0",
         "expected error 0 0 (which the spec does not have), found resume child 3\n"},
        {"execute 1\nexpect resume root 0", "expected resume root 0, found error not-cej (2 1)\n"},
        {"execute 1\nexpect error 8 2",
         "expected error no-types (8 2), found error not-cej (2 1)\n"},
        {CALL "expect depth 0", "expected depth 0, found 1\n"},
        {"expect depth 4294967296", "expected depth 4294967296, found 0\n"},
        {"expect memory child 5 0 12", "expected 12 in cell 6 of child, found 11\n"},
        {"expect memory child 6 11 allow(40, 2, 2)",
         "expected allow(40, 2, 2) in cell 7 of child, found allow(40, 2, 1)\n"},
        {"expect slots child 0 root(1)", "expected root(1) in slot 0 of child, found root\n"},
        {"expect slots shelf 0 ask root(5)",
         "expected ask in slot 0 of shelf, found empty\n"
         "expected root(5) in slot 1 of shelf, found child(5)\n"},
    };
    assert_complaints(*state, rows, COUNT_OF(rows));
}

static void an_expectation_with_nothing_to_look_at_fails(void **state) {
    static const char *const rows[][2] = {
        {"expect resume root 0", "expected resume root 0, but there has been no step yet\n"},
        {"expect error gone", "expected error gone (3 3), but there has been no step yet\n"},
        {"store 9 1\nexpect resume root 0",
         "expected resume root 0, but the last step is a store that worked\n"},
        {"execute 1\nstore 9 1\nexpect error not-cej",
         "expected error not-cej (2 1), but the last step is a store that worked\n"},
        {"expect memory root 15 0", ""},
        {"expect memory root 15 0 0", "expected something in cell 16 of root, which has only 16\n"},
        {"expect memory root 4294967311 0",
         "expected something in cell 4294967311 of root, which has only 16\n"},
        {"expect slots root 4 root", "expected something in slot 4 of root, which has only 4\n"},
        {"expect slots shelf 1 child(5) empty",
         "expected something in slot 2 of shelf, which has only 2\n"},
        {DESTROY "expect slots shelf 0 empty",
         "expected slots of shelf, but it has been destroyed\n"},
        /* The new C-list takes the entry of the old one, and its slot 0 is empty too. */
        {DESTROY CREATE
         "expect slots root 3 cap(all, clist, 5_000000B)\nexpect slots shelf 0 empty",
         "expected slots of shelf, but it has been destroyed\n"},
    };
    assert_complaints(*state, rows, COUNT_OF(rows));
}

static void a_long_list_of_differences_is_cut(void **state) {
    struct scenario *scenario =
        scenario_from_text("subprocess root memory 10 slots 0\nexpect depth 0\nexpect memory root "
                           "0 1 1 1 1 1 1 1 1 1 1");
    struct text wanted = {0};
    for (unsigned cell = 0; cell < 8; cell++) {
        text_format(&wanted, "expected 1 in cell %u of root, found 0\n", cell);
    }
    text_add(&wanted, "and 2 more differ\n");
    struct verdict verdict;
    assert_false(lockstep_run(*state, scenario, &verdict));
    assert_int_equal(verdict.expectation, 1);
    assert_string_equal(verdict.detail, wanted.bytes);
    text_free(&wanted);
    scenario_free(scenario);
}

static int open_model(void **state) {
    *state = lockstep_new((struct lockstep_options){0});
    return 0;
}

static int close_model(void **state) {
    lockstep_free(*state);
    return 0;
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(true_expectations_hold),
        cmocka_unit_test(false_expectations_say_what_was_found),
        cmocka_unit_test(an_expectation_with_nothing_to_look_at_fails),
        cmocka_unit_test(a_long_list_of_differences_is_cut),
    };
    return cmocka_run_group_tests(tests, open_model, close_model);
}
