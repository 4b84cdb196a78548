#include "fuzz/support/escape.h"

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

/* Controls, surrogates, direction overrides, and the two code points that XML forbids. */
static bool is_unprintable(uint32_t code) {
    return code < 0x20 || (code >= 0x7F && code < 0xA0) || (code >= 0x2028 && code <= 0x202E) ||
           (code >= 0x2066 && code <= 0x2069) || (code >= 0xD800 && code < 0xE000) ||
           code == 0xFFFE || code == 0xFFFF || code > 0x10FFFF;
}

/* The length of the printable UTF-8 character at `string`, or 0 if there is none. */
static size_t printable_length(const char *string) {
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    const unsigned char *bytes = (const unsigned char *)string;
    if (bytes[0] < 0x80) {
        return is_unprintable(bytes[0]) ? 0 : 1;
    }
    if (bytes[0] < 0xC0 || bytes[0] >= 0xF8) {
        return 0;
    }
    size_t length = bytes[0] < 0xE0 ? 2 : bytes[0] < 0xF0 ? 3 : 4;
    uint32_t code = bytes[0] & (0x7FU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((bytes[i] & 0xC0) != 0x80) {
            return 0;
        }
        code = code << 6 | (bytes[i] & 0x3FU);
    }
    return code < least[length] || is_unprintable(code) ? 0 : length;
}

/* Each character of `special` becomes the string at the same place in `replacements`. */
static void escape(struct text *text, const char *string, const char *special,
                   const char *const *replacements, const char *backslash) {
    while (*string != '\0') {
        const char *found = strchr(special, *string);
        size_t length = printable_length(string);
        if (found != NULL) {
            text_add(text, replacements[found - special]);
        } else if (length > 0) {
            text_add_bytes(text, string, length);
        } else {
            text_format(text, "%sx%02X", backslash, (unsigned)(unsigned char)*string);
        }
        string += length > 0 ? length : 1;
    }
}

void escape_line(struct text *text, const char *string) {
    escape(text, string, "\n", (const char *const[]){"\\n"}, "\\");
}

void escape_lines(struct text *text, const char *string) {
    escape(text, string, "\n\t", (const char *const[]){"\n", "\t"}, "\\");
}

void escape_json(struct text *text, const char *string) {
    static const char *const replacements[] = {"\\\"", "\\\\", "\\n", "\\r", "\\t"};
    text_add(text, "\"");
    escape(text, string, "\"\\\n\r\t", replacements, "\\\\");
    text_add(text, "\"");
}

void escape_xml(struct text *text, const char *string) {
    static const char *const replacements[] = {"&amp;",  "&lt;",  "&gt;", "&quot;",
                                               "&apos;", "&#10;", "&#9;"};
    escape(text, string, "&<>\"'\n\t", replacements, "\\");
}

void escape_shell(struct text *text, const char *string) {
    static const char plain[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_-+./:,@";
    if (*string != '\0' && string[strspn(string, plain)] == '\0') {
        text_add(text, string);
        return;
    }
    text_add(text, "'");
    while (*string != '\0') {
        size_t length = printable_length(string);
        if (*string == '\'') {
            text_add(text, "'\\''");
        } else if (length > 0) {
            text_add_bytes(text, string, length);
        } else if (*string == '\n') {
            text_add(text, "\n"); /* a command substitution would drop it */
        } else {
            text_format(text, "'\"$(printf '\\%03o')\"'", (unsigned)(unsigned char)*string);
        }
        string += length > 0 ? length : 1;
    }
    text_add(text, "'");
}
