/* Reading the .cal format. docs/format.md describes it. */
#ifndef FUZZ_SCENARIO_READ_H
#define FUZZ_SCENARIO_READ_H

#include "fuzz/scenario/scenario.h"
#include "fuzz/support/text.h"

/* The highest `format` that this release reads, and the one that it writes. */
#define SCENARIO_FORMAT 1

/* Both replace the contents of `scenario`, and give it a set-up that obeys the SETUP rules. Or they
 * return false and add whole lines to `problem`: "file:line:column: message", then the source line
 * with a caret; or "file: message" if the file cannot be read. The path "-" is standard input. */
bool scenario_read_file(struct scenario *scenario, const char *path, struct text *problem);
bool scenario_read_bytes(struct scenario *scenario, const char *name, const void *bytes,
                         size_t length, struct text *problem);

#endif
