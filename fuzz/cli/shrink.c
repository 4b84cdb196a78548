/* calstep shrink FILE */
#include "fuzz/shrink/shrink.h"
#include "fuzz/cli/command.h"

static void run_trial(void *runner, const struct scenario *candidate, struct verdict *verdict) {
    runner_run(runner, candidate, verdict);
}

static size_t count_executions(const struct scenario *scenario) {
    size_t count = 0;
    for (size_t i = 0; i < scenario->step_count; i++) {
        count += scenario->steps[i].kind == STEP_EXECUTE;
    }
    return count;
}

static void print_counterexample(const struct scenario *scenario, const struct verdict *verdict) {
    struct text text = {0};
    write_counterexample(&text, scenario, verdict);
    emit(&text);
    text_free(&text);
}

/* Returns false, and prints nothing, if the failure does not come again on a replay. */
static bool print_shrunk(const char *path, const struct scenario *scenario, struct verdict *verdict,
                         struct runner *runner) {
    struct verdict own = *verdict;
    struct scenario *small = shrink(scenario, &own, run_trial, runner);
    runner_confirm(runner, small, &own);
    bool steady = own.kind == verdict->kind;
    if (steady) {
        print_counterexample(small, &own);
        complain("%s: %s; steps %zu -> %zu, executions %zu -> %zu", path, own.cause,
                 scenario->step_count, small->step_count, count_executions(scenario),
                 count_executions(small));
    }
    scenario_free(small);
    return steady;
}

static enum status shrink_file(const char *path, struct scenario *scenario, struct runner *runner) {
    struct verdict verdict = {0};
    scenario->expectation_count = 0; /* one that fails would hide a later divergence */
    runner_judge(runner, scenario, &verdict);
    if (verdict.kind == VERDICT_SKIPPED) {
        return complain("%s: the implementation lacks an action that this scenario needs", path);
    }
    if (!verdict_failed(&verdict)) {
        complain("%s: nothing to shrink: the implementation agrees with the model", path);
        return STATUS_AGREED;
    }
    if (verdict.kind == VERDICT_NONDETERMINISTIC ||
        !print_shrunk(path, scenario, &verdict, runner)) {
        print_counterexample(scenario, &verdict);
        complain("%s: %s; not shrunk, because replays end differently", path, verdict.cause);
    }
    return STATUS_FAILED;
}

enum status command_shrink(const struct arguments *arguments) {
    const char *path = arguments->operands[0];
    struct scenario *scenario = load_scenario(path);
    struct runner *runner = scenario != NULL ? open_runner(arguments) : NULL;
    enum status status = STATUS_UNUSABLE;
    if (runner != NULL) {
        status = shrink_file(path, scenario, runner);
        runner_close(runner);
    }
    scenario_free(scenario);
    return status;
}
