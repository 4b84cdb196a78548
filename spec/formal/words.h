/* The WORD and RANGE rules. Bit numbers are written out as the rules give them, so that a proof
 * also checks the constants in calstep_constants.h. */
#ifndef SPEC_FORMAL_WORDS_H
#define SPEC_FORMAL_WORDS_H

#include "state.h"

#define BITS(word, high, low) ((word) / (1 << (low)) % (1 << ((high) - (low) + 1)))

/*@ predicate rule_WORD_1(integer w) = 0 <= w < (1 << 60);

    logic integer opcode_field(integer w) = BITS(w, 59, 51);
    logic integer ip_list_field(integer w) = BITS(w, 47, 30);
    logic boolean flagged(integer w) = BITS(w, 18, 18) == 1;
    logic integer offset_field(integer w) = BITS(w, 17, 0);
    logic integer ptr_field(integer w) = BITS(w, 17, 0);
    logic integer returned_field(integer w) = BITS(w, 59, 45);
    logic integer allowed_field(integer w) = BITS(w, 44, 30);
    logic integer count_field(integer w) = BITS(w, 47, 30);
    logic integer first_field(integer w) = BITS(w, 17, 0);
    logic boolean is_indirect(integer w) = BITS(w, 59, 59) == 1;
    logic integer index1_field(integer w) = BITS(w, 17, 0);
    logic integer index2_field(integer w) = BITS(w, 47, 30);

    predicate rule_WORD_4(integer w, integer opcode, integer ip_list, integer flag) =
        opcode == opcode_field(w) && ip_list == ip_list_field(w) && (flag != 0 <==> flagged(w));

    // The offset, as a signed number.
    logic integer rule_WORD_5(integer w) =
        offset_field(w) < 0400000 ? offset_field(w) : offset_field(w) - 0777777;

    predicate rule_WORD_7(integer link, integer ptr) = ptr == ptr_field(link);

    predicate rule_WORD_8(integer w, struct range buffer) =
        buffer.count == allowed_field(w) && buffer.first == first_field(w);

    predicate rule_WORD_9(integer w, integer indirect, integer index1, integer index2) =
        (indirect != 0 <==> is_indirect(w)) &&
        index1 == index1_field(w) && index2 == index2_field(w);

    predicate rule_WORD_10(integer w, struct range block) =
        block.count == count_field(w) && block.first == first_field(w);
    predicate rule_WORD_11(integer w, struct range block) = rule_WORD_10(w, block);
    predicate rule_WORD_12(integer w, struct range offered) = rule_WORD_10(w, offered);

    predicate rule_WORD_3(integer indicator) =
        0 <= indicator < (1 << 48) && BITS(indicator, 29, 18) == 0;
    predicate rule_WORD_13(integer indicator, integer first, integer count) =
        count_field(indicator) == count && first_field(indicator) == first &&
        rule_WORD_3(indicator);

    logic boolean rule_RANGE_1(integer count) = count == 0;
    logic boolean rule_RANGE_2(integer first, integer count, integer size) =
        0 <= first && first + count <= size;
    logic boolean legal_range(integer first, integer count, integer size) =
        rule_RANGE_1(count) || rule_RANGE_2(first, count, size);
    logic boolean among(integer a, integer first, integer count) = first <= a && a < first + count;
*/

#endif
