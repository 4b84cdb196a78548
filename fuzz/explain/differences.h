/* Showing how two states differ. */
#ifndef FUZZ_EXPLAIN_DIFFERENCES_H
#define FUZZ_EXPLAIN_DIFFERENCES_H

#include "fuzz/scenario/scenario.h"
#include "fuzz/support/text.h"

/* Adds whole lines with the first differences side by side, in octal and by field, and how many
 * more there are. Returns the name of the first part that differs, such as "memory", or NULL if
 * none does. `subject` may hold any numbers, and NULL for any array. */
const char *describe_differences(struct text *text, const struct scenario *scenario,
                                 const calstep_state *model, const calstep_state *subject);

#endif
