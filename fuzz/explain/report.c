#include "fuzz/explain/report.h"

#include <inttypes.h>

#include "fuzz/explain/decode.h"
#include "fuzz/explain/reasons.h"
#include "fuzz/support/escape.h"

static void add_place(struct text *text, const char *file, const struct scenario *scenario,
                      const struct verdict *verdict, size_t step) {
    uint32_t line = step > 0 ? scenario->steps[step - 1].line : 0;
    if (verdict->kind == VERDICT_EXPECTATION &&
        verdict->expectation < scenario->expectation_count) {
        line = scenario->expectations[verdict->expectation].line;
    }
    escape_line(text, file);
    if (line != 0) {
        text_format(text, ":%" PRIu32 ": ", line);
    } else if (step > 0) {
        text_format(text, ": step %zu: ", step);
    } else {
        text_add(text, ": set-up: ");
    }
}

static void add_step(struct text *text, const struct scenario *scenario, size_t step) {
    struct page page = {.text = text};
    struct replay replay = {0};
    struct reading reading;
    replay_start(&replay, scenario);
    replay_to(&replay, step > 0 ? step - 1 : 0);
    decode_step(&page, &replay.world, step, &reading);
    if (step > 0) {
        replay_to(&replay, step);
        explain_outcome(&page, "model", &replay, &reading);
    }
    list_rules(&page, replay.notes);
    enum rule rules[MOST_KEY_RULES];
    size_t count = key_rules(&replay, rules);
    for (size_t i = 0; i < count; i++) {
        quote_rule(&page, rules[i]);
    }
    replay_free(&replay);
    page_free(&page);
}

void report_failure(struct text *text, const char *file, const struct scenario *scenario,
                    const struct verdict *verdict) {
    size_t step = verdict->step < scenario->step_count ? verdict->step : scenario->step_count;
    add_place(text, file, scenario, verdict, step);
    if (verdict->kind == VERDICT_EXPECTATION && verdict->detail[0] != '\0') {
        text_add(text, verdict->detail);
        add_step(text, scenario, step);
        return;
    }
    escape_line(text, verdict->cause);
    text_add(text, "\n");
    add_step(text, scenario, step);
    text_add(text, verdict->detail);
}
