/* The spellings of a number. */
#include <ctype.h>
#include <inttypes.h>
#include <string.h>

#include "fuzz/scenario/scanner.h"

struct numeral {
    const char *digits;
    size_t length;
    unsigned base;
    bool negative;
};

static struct numeral numeral_of(const char *token) {
    bool negative = token[0] == '-';
    const char *digits = negative ? token + 1 : token;
    size_t length = strlen(digits);
    int mark = length >= 2 && digits[0] == '0' ? tolower((unsigned char)digits[1]) : 0;
    if (mark == 'x' || mark == 'o') {
        return (struct numeral){digits + 2, length - 2, mark == 'x' ? 16 : 8, negative};
    }
    if (length > 0 && tolower((unsigned char)digits[length - 1]) == 'b') {
        return (struct numeral){digits, length - 1, 8, negative};
    }
    return (struct numeral){digits, length, 10, negative};
}

static unsigned digit_value(char digit) {
    int lower = tolower((unsigned char)digit);
    return isdigit(lower)    ? (unsigned)(lower - '0')
           : isxdigit(lower) ? (unsigned)(lower - 'a' + 10)
                             : 16;
}

/* A value past 60 bits comes back as UINT64_MAX, which no field takes. */
static bool evaluate(struct numeral numeral, calstep_word *value) {
    *value = 0;
    for (size_t i = 0; i < numeral.length; i++) {
        if (numeral.digits[i] == '_' && i > 0 && i + 1 < numeral.length) {
            continue;
        }
        unsigned digit = digit_value(numeral.digits[i]);
        if (digit >= numeral.base) {
            return false;
        }
        *value = *value > CALSTEP_WORD_MAX ? UINT64_MAX : *value * numeral.base + digit;
    }
    return numeral.length > 0;
}

static void refuse_leading_zero(struct scanner *scanner, struct numeral numeral) {
    const char *sign = numeral.negative ? "-" : "";
    const char *digits = numeral.digits + strspn(numeral.digits, "0_");
    digits -= *digits == '\0' ? 1 : 0;
    if (strpbrk(digits, "89") != NULL) {
        scan_fail(scanner, scanner->at,
                  "%s is ambiguous: it starts like octal, but has an 8 or a 9; write %s%s",
                  scanner->token, sign, digits);
    } else {
        scan_fail(scanner, scanner->at,
                  "%s is ambiguous: write %s%s for decimal, or %s0o%s or %s%sB for octal",
                  scanner->token, sign, digits, sign, digits, sign, digits);
    }
}

bool scan_at_number(const struct scanner *scanner) {
    return isdigit((unsigned char)scanner->token[0]) || scanner->token[0] == '-';
}

/* Leaves the token in place, for the caller's own complaints. */
static bool magnitude(struct scanner *scanner, const char *what, calstep_word *value) {
    if (!scan_at_number(scanner)) {
        return scan_expected(scanner, what, NULL);
    }
    struct numeral numeral = numeral_of(scanner->token);
    if (!evaluate(numeral, value)) {
        return scan_fail(scanner, scanner->at, "expected %s, but '%s' is no number: %s", what,
                         scanner->token,
                         numeral.base == 8 ? "octal has the digits 0 to 7"
                                           : "write one like 42, 0o52, 52B or 0x2A");
    }
    if (numeral.base == 10 && numeral.length > 1 && numeral.digits[0] == '0') {
        refuse_leading_zero(scanner, numeral);
    }
    return !scanner->failed;
}

calstep_word scan_number(struct scanner *scanner, calstep_word least, calstep_word most,
                         const char *what) {
    calstep_word value = 0;
    if (magnitude(scanner, what, &value) &&
        (scanner->token[0] == '-' || value < least || value > most)) {
        scan_fail(scanner, scanner->at,
                  most >> 32 != 0 ? "expected %s, from %" PRIu64 " to 0o%" PRIo64 ", found %s"
                                  : "expected %s, from %" PRIu64 " to %" PRIu64 ", found %s",
                  what, least, most, scanner->token);
    }
    scan_next(scanner);
    return scanner->failed ? 0 : value;
}

calstep_word scan_signed(struct scanner *scanner, unsigned bits, bool sign_only, const char *what) {
    calstep_word ones = (UINT64_C(1) << bits) - 1;
    calstep_word value = 0;
    bool negative = scanner->token[0] == '-';
    if (magnitude(scanner, what, &value) && value > (negative || sign_only ? ones / 2 : ones)) {
        if (sign_only) {
            scan_fail(scanner, scanner->at,
                      "expected %s, from -%" PRIu64 " to %" PRIu64 ", found %s", what, ones / 2,
                      ones / 2, scanner->token);
        } else {
            scan_fail(scanner, scanner->at, "%s does not fit in %s of %u bits", scanner->token,
                      what, bits);
        }
    }
    scan_next(scanner);
    return scanner->failed ? 0 : negative ? ones - value : value;
}
