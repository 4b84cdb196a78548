/* UTF-8, one character at a time. */
#ifndef FUZZ_SUPPORT_UTF8_H
#define FUZZ_SUPPORT_UTF8_H

#include <stddef.h>
#include <stdint.h>

#include "fuzz/support/text.h"

/* Returns the length of the character at `string` and sets `code`; 0 if the bytes are not UTF-8. */
size_t utf8_decode(const char *string, uint32_t *code);

/* A surrogate, or a number past the last code point, is added as U+FFFD. */
void utf8_add(struct text *text, uint32_t code);

#endif
