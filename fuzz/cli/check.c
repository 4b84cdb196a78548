#include "fuzz/cli/paths.h"
#include "fuzz/cli/results.h"
#include "fuzz/explain/report.h"
#include "fuzz/lockstep/lockstep.h"
#include "fuzz/scenario/read.h"
#include "fuzz/scenario/vocabulary.h"
#include "fuzz/support/escape.h"

struct checker {
    const struct arguments *arguments;
    struct runner *runner;
    struct scenario *scenario;
    struct results results;
    struct text report;
};

static bool is_selected(const struct checker *checker) {
    for (size_t rule = 0; rule < RULE_COUNT; rule++) {
        if (checker->arguments->rules[rule] && checker->scenario->rules[rule]) {
            return true;
        }
    }
    return !checker->arguments->selects_rules;
}

/* Adds a line to the report for each rule that the scenario names but the model never applies. */
static bool exercises_its_rules(struct checker *checker, const char *file) {
    struct lockstep *alone = lockstep_new((struct lockstep_options){0});
    struct verdict verdict;
    lockstep_run(alone, checker->scenario, &verdict);
    const struct tally *tally = lockstep_tally(alone);
    for (size_t rule = 0; rule < RULE_COUNT; rule++) {
        if (checker->scenario->rules[rule] && tally->rules[rule] == 0) {
            escape_line(&checker->report, file);
            text_format(&checker->report, ": names %s, but never exercises it\n",
                        rule_table[rule].id);
        }
    }
    lockstep_free(alone);
    return checker->report.length == 0;
}

static uint32_t line_of(const struct scenario *scenario, const struct verdict *verdict) {
    if (verdict->kind == VERDICT_EXPECTATION) {
        return scenario->expectations[verdict->expectation].line;
    }
    bool has_step = verdict->step > 0 && verdict->step <= scenario->step_count;
    return has_step ? scenario->steps[verdict->step - 1].line : 0;
}

static void run_case(struct checker *checker, const char *file) {
    struct verdict verdict;
    runner_judge(checker->runner, checker->scenario, &verdict);
    struct case_result result = {
        .file = file, .kind = verdict_names[verdict.kind], .cause = verdict.cause};
    if (verdict_failed(&verdict)) {
        result.result = RESULT_FAILED;
        result.step = verdict.step;
        result.line = line_of(checker->scenario, &verdict);
        report_failure(&checker->report, file, checker->scenario, &verdict);
    } else if (verdict.kind == VERDICT_SKIPPED) {
        result.result = RESULT_SKIPPED;
    } else if (checker->arguments->strict_rules && !exercises_its_rules(checker, file)) {
        result.result = RESULT_FAILED;
        result.kind = "unexercised";
        result.cause = "names a rule that it never exercises";
    }
    result.report = text_string(&checker->report);
    results_add(&checker->results, &result);
}

static void add_unreadable(struct checker *checker, const char *file, const char *cause) {
    results_add(&checker->results, &(struct case_result){.file = file,
                                                         .result = RESULT_UNREADABLE,
                                                         .kind = "unreadable",
                                                         .cause = cause,
                                                         .report = text_string(&checker->report)});
}

static bool goes_on(const struct checker *checker) {
    return !checker->arguments->fail_fast || checker->results.counts[RESULT_FAILED] == 0;
}

static void check_path(struct checker *checker, const char *path) {
    struct paths files = {0};
    add_scenario_paths(&files, path);
    if (files.count == 0) {
        text_clear(&checker->report);
        escape_line(&checker->report, path);
        text_add(&checker->report, ": no scenario here: the folder holds no .cal file\n");
        add_unreadable(checker, path, "no scenario");
    }
    for (size_t i = 0; i < files.count && goes_on(checker); i++) {
        text_clear(&checker->report);
        if (!scenario_read_file(checker->scenario, files.items[i], &checker->report)) {
            add_unreadable(checker, files.items[i], "cannot be read");
        } else if (is_selected(checker)) {
            run_case(checker, files.items[i]);
        }
    }
    paths_free(&files);
}

static enum status check_all(struct checker *checker) {
    const struct arguments *arguments = checker->arguments;
    if (arguments->operand_count == 0) {
        struct text corpus = {0};
        bool found = find_conformance_corpus(&corpus);
        if (found) {
            check_path(checker, text_string(&corpus));
        }
        text_free(&corpus);
        if (!found) {
            return STATUS_UNUSABLE;
        }
    }
    for (size_t i = 0; i < arguments->operand_count && goes_on(checker); i++) {
        check_path(checker, arguments->operands[i]);
    }
    if (results_count(&checker->results) == 0) {
        return complain("no scenario here names a rule that --rule selects");
    }
    results_finish(&checker->results);
    const size_t *counts = checker->results.counts;
    return counts[RESULT_UNREADABLE] > 0 ? STATUS_UNUSABLE
           : counts[RESULT_FAILED] > 0   ? STATUS_FAILED
                                         : STATUS_AGREED;
}

enum status command_check(const struct arguments *arguments) {
    struct checker checker = {.arguments = arguments, .results.arguments = arguments};
    checker.runner = open_runner(arguments);
    if (checker.runner == NULL) {
        return STATUS_UNUSABLE;
    }
    checker.scenario = scenario_new();
    enum status status = check_all(&checker);
    scenario_free(checker.scenario);
    runner_close(checker.runner);
    text_free(&checker.report);
    return status;
}
