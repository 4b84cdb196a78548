/* Whether two scenarios say the same. Names, line numbers and spellings do not count. */
#ifndef FUZZ_SCENARIO_SAME_H
#define FUZZ_SCENARIO_SAME_H

#include "fuzz/scenario/scenario.h"

bool same_scenario(const struct scenario *left, const struct scenario *right);

#endif
