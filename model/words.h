/* The WORD rules: taking words apart and building them, by division and remainder. */
#ifndef MODEL_WORDS_H
#define MODEL_WORDS_H

#include "model/notes.h"
#include "spec/formal/steps.h"

#define TWO_TO(power) (UINT64_C(1) << (power))
/* What 1 is worth in a field, how many values the field has, and its value in a word. */
#define UNIT(field) TWO_TO(CALSTEP_##field##_AT)
#define VALUES(field) TWO_TO(CALSTEP_##field##_BITS)
#define FIELD(word, field) ((word) / UNIT(field) % VALUES(field))
/* Whether any bit is on between two fields of a word, or above its highest field. */
#define LITTER_BETWEEN(word, high, low) ((word) % UNIT(high) >= UNIT(low) * VALUES(low))
#define LITTER_ABOVE(word, field) ((word) >= UNIT(field) * VALUES(field))

struct cej {
    uint32_t opcode;
    uint32_t ip_list;
    bool flag;
    int32_t offset;
};

struct specifier {
    bool indirect;
    uint32_t index1;
    uint32_t index2;
};

/*@ requires 0 <= bits <= 0777777;
    assigns \nothing;
    ensures \result == (bits < 0400000 ? bits : bits - 0777777); */
static inline int32_t ones_complement(int32_t bits) {
    const int32_t all_on = VALUES(CEJ_OFFSET) - 1;
    return bits <= all_on / 2 ? bits : bits - all_on;
}

/*@ assigns *notes;
    ensures rule_WORD_4(word, \result.opcode, \result.ip_list, \result.flag);
    ensures \result.offset == rule_WORD_5(word);
    ensures \result.ip_list < (1 << 18) && -0400000 < \result.offset < 0400000; */
static inline struct cej decode_cej(calstep_word word, struct model_notes *notes) {
    note(notes, WORD_4);
    note_if(notes, WORD_2, LITTER_BETWEEN(word, CEJ_OPCODE, CEJ_IP_LIST));
    note_if(notes, WORD_2, LITTER_BETWEEN(word, CEJ_IP_LIST, CEJ_FLAG));
    return (struct cej){.opcode = (uint32_t)FIELD(word, CEJ_OPCODE),
                        .ip_list = (uint32_t)FIELD(word, CEJ_IP_LIST),
                        .flag = FIELD(word, CEJ_FLAG) == 1,
                        .offset = ones_complement((int32_t)FIELD(word, CEJ_OFFSET))};
}

/* Gives PTR. The jump fills the upper half of the link. */
/*@ assigns *notes;
    ensures rule_WORD_7(word, \result) && \result < (1 << 18); */
static inline uint32_t decode_link(calstep_word word, struct model_notes *notes) {
    note(notes, WORD_6);
    note(notes, WORD_7);
    note_if(notes, WORD_2, LITTER_ABOVE(word % TWO_TO(CALSTEP_WORD_BITS / 2), LINK_PTR));
    return (uint32_t)FIELD(word, LINK_PTR);
}

/* Gives the buffer, at its whole allowed length. */
/*@ assigns *notes;
    ensures rule_WORD_8(word, \result) && \result.count < (1 << 15); */
static inline struct range decode_authorization(calstep_word word, struct model_notes *notes) {
    note(notes, WORD_8);
    note_if(notes, WORD_2, LITTER_BETWEEN(word, ALLOW_ALLOWED, ALLOW_FIRST));
    return (struct range){.first = (uint32_t)FIELD(word, ALLOW_FIRST),
                          .count = (uint32_t)FIELD(word, ALLOW_ALLOWED)};
}

/*@ requires number < (1 << 15);
    assigns \nothing;
    ensures rule_RETURN_15(authorization, number, \result); */
static inline calstep_word with_number_returned(calstep_word authorization, uint32_t number) {
    return number * UNIT(ALLOW_RETURNED) + authorization % UNIT(ALLOW_RETURNED);
}

/*@ assigns *notes;
    ensures rule_WORD_9(word, \result.indirect, \result.index1, \result.index2); */
static inline struct specifier decode_specifier(calstep_word word, struct model_notes *notes) {
    struct specifier specifier = {.indirect = FIELD(word, SPECIFIER_INDIRECT) == 1,
                                  .index1 = (uint32_t)FIELD(word, SPECIFIER_INDEX1),
                                  .index2 = (uint32_t)FIELD(word, SPECIFIER_INDEX2)};
    note(notes, WORD_9);
    if (specifier.indirect) {
        note_if(notes, WORD_2, LITTER_BETWEEN(word, SPECIFIER_INDIRECT, SPECIFIER_INDEX2));
        note_if(notes, WORD_2, LITTER_BETWEEN(word, SPECIFIER_INDEX2, SPECIFIER_INDEX1));
    } else {
        note_if(notes, WORD_2, LITTER_ABOVE(word, SPECIFIER_INDEX1));
    }
    return specifier;
}

/* WORD-10 to WORD-12 give three kinds of word the same layout; `rule` says which this is. */
/*@ requires rule < RULE_COUNT;
    assigns *notes;
    ensures rule_WORD_10(word, \result) && rule_WORD_11(word, \result) &&
            rule_WORD_12(word, \result); */
static inline struct range decode_block(calstep_word word, enum rule rule,
                                        struct model_notes *notes) {
    note(notes, rule);
    note_if(notes, WORD_2, LITTER_ABOVE(word, BLOCK_COUNT));
    note_if(notes, WORD_2, LITTER_BETWEEN(word, BLOCK_COUNT, BLOCK_FIRST));
    return (struct range){.first = (uint32_t)FIELD(word, BLOCK_FIRST),
                          .count = (uint32_t)FIELD(word, BLOCK_COUNT)};
}

/*@ requires first < (1 << 18) && count < (1 << 18);
    assigns *notes;
    ensures rule_WORD_13(\result, first, count); */
static inline calstep_word indicator(uint32_t first, uint32_t count, struct model_notes *notes) {
    note(notes, WORD_3);
    note(notes, WORD_13);
    return count * UNIT(BLOCK_COUNT) + first;
}

#endif
