#include "fuzz/protocol/lines.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "fuzz/support/memory.h"

enum {
    READ_SIZE = 65536
};

ssize_t lines_read(struct lines *lines, int descriptor) {
    if (lines->first > 0) {
        lines->length -= lines->first;
        lines->searched -= lines->first;
        memmove(lines->bytes, lines->bytes + lines->first, lines->length);
        lines->first = 0;
    }
    lines->bytes = reserve(lines->bytes, &lines->capacity, lines->length + READ_SIZE, 1);
    ssize_t count = read(descriptor, lines->bytes + lines->length, READ_SIZE);
    if (count > 0) {
        lines->length += (size_t)count;
    }
    return count;
}

static void take_until(struct lines *lines, size_t end, size_t next, struct cursor *cursor) {
    if (end > lines->first && lines->bytes[end - 1] == '\r') {
        end--;
    }
    cursor_begin(cursor, lines->bytes + lines->first, end - lines->first);
    lines->first = next;
    lines->searched = next;
}

bool lines_take(struct lines *lines, struct cursor *cursor) {
    if (lines->searched == lines->length) {
        return false;
    }
    const char *end = memchr(lines->bytes + lines->searched, '\n', lines->length - lines->searched);
    if (end == NULL) {
        lines->searched = lines->length;
        return false;
    }
    size_t place = (size_t)(end - lines->bytes);
    take_until(lines, place, place + 1, cursor);
    return true;
}

bool lines_take_rest(struct lines *lines, struct cursor *cursor) {
    if (lines->first == lines->length) {
        return false;
    }
    take_until(lines, lines->length, lines->length, cursor);
    return true;
}

bool lines_overflow(const struct lines *lines) {
    return lines->searched - lines->first > (size_t)MAX_LINE_MIB << 20;
}

void lines_free(struct lines *lines) {
    free(lines->bytes);
    *lines = (struct lines){0};
}
