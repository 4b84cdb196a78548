/* The folder where finds are kept. Both functions leave the reason for a failure in errno. */
#ifndef FUZZ_RUN_FINDS_H
#define FUZZ_RUN_FINDS_H

#include <stdbool.h>

#include "fuzz/support/text.h"

/* Makes the folder if need be, and checks that a file can be made in it. */
bool prepare_finds(const char *folder);

/* Saves `contents` whole or not at all, under a name made of the cause and a hash, which is added
 * to `path`. No file is ever overwritten; one that holds just these contents is used as it is. */
bool save_find(const char *folder, const char *cause, const struct text *contents,
               struct text *path);

#endif
