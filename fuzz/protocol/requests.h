/* Writing a scenario as requests. */
#ifndef FUZZ_PROTOCOL_REQUESTS_H
#define FUZZ_PROTOCOL_REQUESTS_H

#include "fuzz/protocol/answers.h"
#include "fuzz/scenario/scenario.h"

/* Step 0 is the whole set-up, from `limits` to `start`. */
void write_request(struct text *text, const struct scenario *scenario, size_t step);

enum question question_at(const struct scenario *scenario, size_t step);

#endif
