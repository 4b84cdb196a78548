/* libFuzzer reads the compiler's counters itself, and finds the pairs by their section. */
#include "fuzz/engines/feedback.h"

/* It clears and reads them eight at a time. */
__attribute__((section("__libfuzzer_extra_counters"), used,
               aligned(8))) static uint8_t pairs[(PAIR_COUNT + 7) / 8 * 8];

void feedback_start(void) {}

uint8_t *feedback_pairs(void) {
    return pairs;
}

uint64_t feedback_finish(void) {
    return 0;
}
