/* Block moves that cross segments. */
#include "machine/space.h"

/* What remains of a legal range. */
struct range {
    const struct space *space;
    size_t first;
    size_t count;
};

/* Takes from a range that is not empty the part inside one segment, and returns its length. */
static size_t take_piece(struct range *range, calstep_word **piece) {
    while (range->first >= range->space->length) {
        range->first -= range->space->length;
        range->space = range->space->rest;
    }
    size_t room = range->space->length - range->first;
    size_t length = smaller(range->count, room);
    *piece = range->space->base + range->first;
    range->first += length;
    range->count -= length;
    return length;
}

void machine_gather(const struct space *from, size_t first, calstep_word *words, size_t count) {
    struct range range = {from, first, count};
    while (range.count != 0) {
        calstep_word *piece;
        size_t length = take_piece(&range, &piece);
        memcpy(words, piece, length * sizeof *words);
        words += length;
    }
}

void machine_scatter(const struct space *to, size_t first, const calstep_word *words,
                     size_t count) {
    struct range range = {to, first, count};
    while (range.count != 0) {
        calstep_word *piece;
        size_t length = take_piece(&range, &piece);
        memcpy(piece, words, length * sizeof *words);
        words += length;
    }
}
