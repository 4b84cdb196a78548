/* Cuts what is read from a file descriptor into lines. Start one as `struct lines lines = {0}`. */
#ifndef FUZZ_PROTOCOL_LINES_H
#define FUZZ_PROTOCOL_LINES_H

#include <sys/types.h>

#include "fuzz/protocol/tokens.h"

/* The longest legal line, a whole memory of 22-digit words, has about 6 MiB. */
enum {
    MAX_LINE_MIB = 8
};

struct lines {
    char *bytes;
    size_t capacity;
    size_t first;    /* where the next line begins */
    size_t searched; /* there is no line end between `first` and here */
    size_t length;
};

/* Reads once, and returns what `read` did. Cursors into earlier lines are no longer valid. */
ssize_t lines_read(struct lines *lines, int descriptor);

/* Takes the next whole line, if there is one, and drops its LF or CRLF. */
bool lines_take(struct lines *lines, struct cursor *cursor);

/* These two follow a lines_take that found no line. The first takes the unended rest. */
bool lines_take_rest(struct lines *lines, struct cursor *cursor);
bool lines_overflow(const struct lines *lines);

void lines_free(struct lines *lines);

#endif
