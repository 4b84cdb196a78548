/* Scenarios from text, for the suites of the reader, the writer and the expectations. */
#ifndef TESTS_UNIT_SCENARIO_TEXT_H
#define TESTS_UNIT_SCENARIO_TEXT_H

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

#include "fuzz/scenario/scenario.h"
#include "fuzz/support/memory.h"
#include "fuzz/support/text.h"

/* The test fails if the reader refuses the text. The caller frees the scenario. */
PRINTF_LIKE(1, 2) struct scenario *scenario_from_text(const char *pattern, ...);

/* Twenty octal digits, with spaces between the fields of spec/README.md. */
calstep_word word_from_octal(const char *fields);

#endif
