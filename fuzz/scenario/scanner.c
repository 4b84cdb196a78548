#include "fuzz/scenario/scanner.h"

#include <string.h>
#include <strings.h>

#include "fuzz/scenario/characters.h"
#include "fuzz/support/escape.h"

enum {
    CONTEXT = 60 /* characters shown on each side of the caret */
};

uint32_t scan_column(const struct scanner *scanner, const char *at) {
    uint32_t column = 1;
    for (const char *next = scanner->line; next < at; column++) {
        next += (unsigned char)*next < 0x80 ? 1 : character_at(next).length;
    }
    return column;
}

/* Adds a character as it can safely be shown, and returns the columns that it takes. */
static size_t show_character(struct text *text, const char *string) {
    char copy[5] = {0};
    struct character character = character_at(string);
    size_t before = text->length;
    escape_line(text, *string == '\t' ? " " : memcpy(copy, string, character.length));
    return text->bytes[before] == '\\' ? text->length - before : 1;
}

static void show_line(const struct scanner *scanner, uint32_t column) {
    struct text *text = scanner->problem;
    bool cut = column > CONTEXT + 1;
    size_t indent = cut ? 7 : 4;
    text_add(text, cut ? "    ..." : "    ");
    const char *next = scanner->line;
    for (uint32_t at = 1; *next != '\0' && at < column + CONTEXT; at++) {
        if (at + CONTEXT >= column) {
            size_t width = show_character(text, next);
            indent += at < column ? width : 0;
        }
        next += character_at(next).length;
    }
    text_format(text, "%s\n%*s^\n", *next != '\0' ? "..." : "", (int)indent, "");
}

bool scan_fail(struct scanner *scanner, const char *at, const char *pattern, ...) {
    if (scanner->failed) {
        return false;
    }
    uint32_t column = scan_column(scanner, at);
    escape_line(scanner->problem, scanner->file);
    text_format(scanner->problem, ":%u:%u: ", scanner->number, column);
    va_list arguments;
    va_start(arguments, pattern);
    text_vformat(scanner->problem, pattern, arguments);
    va_end(arguments);
    text_add(scanner->problem, "\n");
    if (scanner->line[0] != '\0') {
        show_line(scanner, column);
    }
    scanner->failed = true;
    scanner->token[0] = '\0';
    return false;
}

bool scan_expected(struct scanner *scanner, const char *what, const struct nearest *nearest) {
    if (!scan_has_more(scanner)) {
        return scan_fail(scanner, scanner->at, "expected %s, found the end of the line", what);
    }
    struct text found = {0};
    text_format(&found, "'%s'", scanner->token);
    if (nearest != NULL) {
        nearest_suggest(nearest, &found);
    }
    if (scanner->token[0] == ',' &&
        memchr(scanner->line, '(', (size_t)(scanner->at - scanner->line)) == NULL) {
        text_add(&found, "; spaces part values, and '_' may part digits");
    }
    scan_fail(scanner, scanner->at, "expected %s, found %s", what, text_string(&found));
    text_free(&found);
    return false;
}

static bool is_letter(char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

static bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

static bool is_token_character(char c) {
    return is_letter(c) || is_digit(c) || c == '-' || c == '_';
}

/* The bytes of the space at `string`; 0 if it is something else. Ctrl-Z ends a DOS file. */
static size_t space_length(const char *string) {
    if ((unsigned char)*string < 0x80) {
        return *string == ' ' || *string == '\t' || *string == '\f' ||
               (*string == '\x1A' && string[1] == '\0');
    }
    struct character character = character_at(string);
    return character.plain != NULL && character.plain[0] == ' ' ? character.length : 0;
}

static void fail_at_stray(struct scanner *scanner, const char *stray) {
    struct text why = {0};
    describe_stray(&why, stray);
    scan_fail(scanner, stray, "%s", text_string(&why));
    text_free(&why);
}

static void scan_name_or_number(struct scanner *scanner) {
    size_t length = 0;
    const char *next = scanner->at;
    while (length <= LONGEST_TOKEN) {
        const char *plain = (unsigned char)*next >= 0x80 ? character_at(next).plain : NULL;
        if (is_token_character(*next)) {
            scanner->token[length++] = *next++;
        } else if (plain != NULL && *plain != ' ') {
            for (; *plain != '\0' && length <= LONGEST_TOKEN; plain++) {
                scanner->token[length++] = *plain;
            }
            next += character_at(next).length;
        } else {
            break;
        }
    }
    scanner->rest = next;
    if (length > LONGEST_TOKEN) {
        scan_fail(scanner, scanner->at, "a name or number is longer than the limit of %d",
                  LONGEST_TOKEN);
    } else if (*next != ' ' && strchr("(),#", *next) == NULL && space_length(next) == 0) {
        fail_at_stray(scanner, next);
    } else if (length > 0 && scan_at_number(scanner) && groups_thousands(next)) {
        scan_fail(scanner, next,
                  "a thin space before three digits is ambiguous: write '_' for one number, or a "
                  "plain space for two");
    } else {
        scanner->token[length] = '\0';
    }
}

void scan_next(struct scanner *scanner) {
    if (scanner->failed) {
        return;
    }
    const char *after = scanner->rest;
    const char *next = after;
    for (size_t space; (space = space_length(next)) > 0;) {
        next += space;
    }
    scanner->at = next;
    if (*next == '\0' || *next == '#') {
        scanner->token[0] = '\0';
        const char *hidden = hidden_line_end(next);
        if (hidden != NULL) {
            fail_at_stray(scanner, hidden);
        }
    } else if (*next == '(' || *next == ')' || *next == ',') {
        scanner->token[0] = *next;
        scanner->token[1] = '\0';
        scanner->rest = next + 1;
    } else {
        scan_name_or_number(scanner);
        if (scanner->token[0] == '-' && next == after && next > scanner->line && next[-1] == ')') {
            scan_fail(scanner, next, "there is no arithmetic; put a space before a negative word");
        }
    }
}

void scan_line(struct scanner *scanner, const char *line, uint32_t number) {
    while (strncmp(line, "\xEF\xBB\xBF", 3) == 0) {
        line += 3;
    }
    scanner->line = scanner->at = scanner->rest = line;
    scanner->number = number;
}

bool scan_at_name(const struct scanner *scanner) {
    return is_letter(scanner->token[0]);
}

bool scan_accept(struct scanner *scanner, const char *token) {
    /* Most tries fail, and the first letter is quicker to compare. */
    bool found =
        (scanner->token[0] | ' ') == (token[0] | ' ') && strcasecmp(scanner->token, token) == 0;
    if (found) {
        scan_next(scanner);
    }
    return found;
}

bool scan_require(struct scanner *scanner, const char *token, const char *form) {
    if (scan_accept(scanner, token)) {
        return true;
    }
    struct text what = {0};
    text_format(&what, "'%s' as in %s", token, form);
    scan_expected(scanner, text_string(&what), NULL);
    text_free(&what);
    return false;
}

size_t scan_choice(struct scanner *scanner, const char *const *keywords, size_t count,
                   const char *what) {
    for (size_t i = 0; i < count; i++) {
        if (scan_accept(scanner, keywords[i])) {
            return i;
        }
    }
    struct nearest nearest = {.word = scanner->token};
    for (size_t i = 0; i < count; i++) {
        nearest_try(&nearest, keywords[i]);
    }
    /* With nothing near, the whole choice is the best help. */
    struct text choices = {0};
    text_add(&choices, what);
    for (size_t i = 0; nearest.best == NULL && i < count; i++) {
        text_format(&choices, "%s%s%s", i == 0 ? " (" : ", ", keywords[i],
                    i + 1 == count ? ")" : "");
    }
    scan_expected(scanner, text_string(&choices), &nearest);
    text_free(&choices);
    return count;
}

bool scan_end(struct scanner *scanner) {
    return scan_has_more(scanner) ? scan_expected(scanner, "the end of the line", NULL)
                                  : !scanner->failed;
}
