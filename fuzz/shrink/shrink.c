#include "fuzz/shrink/shrink.h"

#include <string.h>

#include "fuzz/explain/reasons.h"
#include "fuzz/shrink/search.h"

enum {
    MOST_HANGS = 4 /* each costs the whole time-out */
};

/* What the model does at a step, in outline or in full. */
struct likeness {
    uint32_t error;
    uint8_t rules[RULE_COUNT];
};

/* A stand-in for a subject that hangs: it fails at a step that is like the one that hung. */
struct rehearsal {
    struct replay replay;
    struct likeness wanted;
    bool all_rules;
};

static struct likeness likeness_of(const struct replay *replay, bool all_rules) {
    struct likeness likeness = {.error = replay->outcome.error};
    enum rule rules[MOST_KEY_RULES];
    for (size_t i = key_rules(replay, rules); i > 0; i--) {
        likeness.rules[rules[i - 1]] = 1;
    }
    if (all_rules) {
        memcpy(likeness.rules, replay->notes->applied, sizeof likeness.rules);
    }
    return likeness;
}

static void rehearse(void *context, const struct scenario *candidate, struct verdict *verdict) {
    struct rehearsal *rehearsal = context;
    replay_start(&rehearsal->replay, candidate);
    for (size_t step = 0; step <= candidate->step_count; step++) {
        replay_to(&rehearsal->replay, step);
        struct likeness likeness = likeness_of(&rehearsal->replay, rehearsal->all_rules);
        if (likeness.error == rehearsal->wanted.error &&
            memcmp(likeness.rules, rehearsal->wanted.rules, sizeof likeness.rules) == 0) {
            verdict->kind = VERDICT_OUTCOME;
            verdict->step = step;
            return;
        }
    }
}

static struct scenario *smallest_like(const struct scenario *scenario, size_t step,
                                      bool all_rules) {
    struct rehearsal rehearsal = {.all_rules = all_rules};
    struct verdict verdict = {.kind = VERDICT_OUTCOME, .step = step};
    replay_start(&rehearsal.replay, scenario);
    replay_to(&rehearsal.replay, step < scenario->step_count ? step : scenario->step_count);
    rehearsal.wanted = likeness_of(&rehearsal.replay, all_rules);
    struct scenario *smallest = search_smaller(scenario, &verdict, rehearse, &rehearsal, 1);
    replay_free(&rehearsal.replay);
    return smallest;
}

/* A handful of trials cannot get far. So the model alone first finds the smallest scenario with a
 * step like the one that hung, and the subject is tried on that. */
static struct scenario *shrink_hang(const struct scenario *scenario, struct verdict *verdict,
                                    shrink_trial *trial, void *context) {
    for (int all_rules = 0; all_rules <= 1; all_rules++) {
        struct scenario *guess = smallest_like(scenario, verdict->step, all_rules != 0);
        struct verdict own = {0};
        trial(context, guess, &own);
        if (own.kind == verdict->kind && strcmp(own.cause, verdict->cause) == 0) {
            *verdict = own;
            return guess;
        }
        scenario_free(guess);
    }
    return search_smaller(scenario, verdict, trial, context, MOST_HANGS);
}

struct scenario *shrink(const struct scenario *scenario, struct verdict *verdict,
                        shrink_trial *trial, void *context) {
    return verdict->kind == VERDICT_HANG
               ? shrink_hang(scenario, verdict, trial, context)
               : search_smaller(scenario, verdict, trial, context, MOST_HANGS);
}
