#include "fuzz/explain/page.h"

#include <inttypes.h>
#include <string.h>

static const char *const tone_codes[] = {[TONE_HEADING] = "\033[1m",
                                         [TONE_QUIET] = "\033[2m",
                                         [TONE_GOOD] = "\033[32m",
                                         [TONE_NOTABLE] = "\033[33m",
                                         [TONE_BAD] = "\033[31m"};

size_t fold_line(const char *string, size_t width, const char **rest) {
    size_t length = 0;
    while (length < width && string[length] != '\0' && string[length] != '\n') {
        length++;
    }
    if (string[length] != '\0' && string[length] != '\n') {
        size_t space = length;
        while (space > 0 && string[space] != ' ') {
            space--;
        }
        length = space > 0 ? space : length;
    }
    *rest = string + length + (string[length] == ' ' || string[length] == '\n');
    return length;
}

static void add_line(struct page *page, enum tone tone, const char *label, size_t indent,
                     const char *line, size_t length) {
    bool coloured = page->colour && tone != TONE_PLAIN;
    size_t margin = indent > 0 ? MARGIN : 0;
    text_format(page->text, "%*s%s%-*s%.*s%s\n", (int)margin, "", coloured ? tone_codes[tone] : "",
                (int)(indent - margin), label, (int)length, line, coloured ? "\033[0m" : "");
}

static void add_body(struct page *page, const char *label, enum tone tone, size_t indent,
                     size_t later_indent) {
    const char *rest = text_string(&page->body);
    while (*rest != '\0') {
        const char *line = rest;
        size_t length = fold_line(line, PAGE_WIDTH - indent, &rest);
        add_line(page, tone, label, indent, line, length);
        label = "";
        indent = later_indent;
    }
    text_clear(&page->body);
}

void page_heading(struct page *page, enum tone tone) {
    add_body(page, "", tone, 0, MARGIN);
}

void page_hanging_row(struct page *page, const char *label, enum tone tone, size_t hang) {
    add_body(page, label, tone, MARGIN + LABEL_WIDTH, MARGIN + LABEL_WIDTH + hang);
}

void page_row(struct page *page, const char *label, enum tone tone) {
    page_hanging_row(page, label, tone, 0);
}

void page_add_whole(struct page *page, const char *piece) {
    const char *body = text_string(&page->body);
    const char *line_end = strrchr(body, '\n');
    size_t used = strlen(line_end != NULL ? line_end + 1 : body);
    if (used > 0) {
        text_add(&page->body, used + 1 + strlen(piece) > ROW_WIDTH ? "\n" : " ");
    }
    text_add(&page->body, piece);
}

void page_free(struct page *page) {
    text_free(&page->body);
}

void add_count(struct text *text, uint64_t count, const char *one, const char *many) {
    text_format(text, "%" PRIu64 " %s", count, count == 1 ? one : many);
}
