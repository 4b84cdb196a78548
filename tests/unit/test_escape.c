/* Foreign text: its escapes, its UTF-8, and the nearest word to a misspelt one. */
#include "fuzz/support/escape.h"
#include "fuzz/support/nearest.h"
#include "fuzz/support/utf8.h"
#include "tests/unit/scenario_text.h"

static void assert_escapes(void (*escape)(struct text *, const char *), const char *const rows[][2],
                           size_t count) {
    for (size_t i = 0; i < count; i++) {
        struct text text = {0};
        escape(&text, rows[i][0]);
        assert_string_equal(text_string(&text), rows[i][1]);
        text_free(&text);
    }
}

static void a_terminal_gets_no_control_character(void **state) {
    static const char *const line[][2] = {
        {"", ""},
        {"caf\u00E9 \u6F22 \U0001F600", "caf\u00E9 \u6F22 \U0001F600"},
        {"a\n\r\t\x1B[2J\x7F", "a\\n\\x0D\\x09\\x1B[2J\\x7F"},
        {"\xC2\x9B", "\\xC2\\x9B"},
        {"\u2028", "\\xE2\\x80\\xA8"},
        {"caf\xE9 \xE2\x82", "caf\\xE9 \\xE2\\x82"},
    };
    static const char *const lines[][2] = {{"a\n\tz\r\x07", "a\n\tz\\x0D\\x07"}};
    (void)state;
    assert_escapes(escape_line, line, COUNT_OF(line));
    assert_escapes(escape_lines, lines, COUNT_OF(lines));
}

static void json_keeps_every_character(void **state) {
    static const char *const rows[][2] = {
        {"", "\"\""},
        {"\"\\\n\r\t\u00E9", "\"\\\"\\\\\\n\\r\\t\u00E9\""},
        {"\x01\x7F\u2028", "\"\\u0001\\u007F\\u2028\""},
        {"\xFF", "\"\\\\xFF\""},
    };
    (void)state;
    assert_escapes(escape_json, rows, COUNT_OF(rows));
}

static void xml_gets_no_markup(void **state) {
    static const char *const rows[][2] = {
        {"<a z=\"1\" y='2'>&]]>", "&lt;a z=&quot;1&quot; y=&apos;2&apos;&gt;&amp;]]&gt;"},
        {"\n\t\x01\xFF", "&#10;&#9;\\x01\\xFF"},
        {"\xEF\xBF\xBF\xED\xA0\x80", "\\xEF\\xBF\\xBF\\xED\\xA0\\x80"},
    };
    (void)state;
    assert_escapes(escape_xml, rows, COUNT_OF(rows));
}

static void a_shell_gets_one_word(void **state) {
    static const char *const rows[][2] = {
        {"finds/a-1_b.cal", "finds/a-1_b.cal"},
        {"", "''"},
        {"~ $(x) `y` *;", "'~ $(x) `y` *;'"},
        {"it's", "'it'\\''s'"},
        {"a\nz", "'a\nz'"},
        {"a\x1Bz", "'a'\"$(printf '\\033')\"'z'"},
    };
    (void)state;
    assert_escapes(escape_shell, rows, COUNT_OF(rows));
}

static void utf8_has_one_spelling_for_each_character(void **state) {
    static const struct {
        uint32_t code;
        const char *bytes;
    } edges[] = {{0x7F, "\x7F"},
                 {0x80, "\xC2\x80"},
                 {0x7FF, "\xDF\xBF"},
                 {0x800, "\xE0\xA0\x80"},
                 {0xD7FF, "\xED\x9F\xBF"},
                 {0xE000, "\xEE\x80\x80"},
                 {0xFFFF, "\xEF\xBF\xBF"},
                 {0x10000, "\xF0\x90\x80\x80"},
                 {0x10FFFF, "\xF4\x8F\xBF\xBF"}};
    static const char *const malformed[] = {"\x80",
                                            "\xC2",
                                            "\xC1\xBF",
                                            "\xE0\x9F\xBF",
                                            "\xED\xA0\x80",
                                            "\xF0\x8F\xBF\xBF",
                                            "\xF4\x90\x80\x80",
                                            "\xF8\x88\x80\x80"};
    (void)state;
    struct text text = {0};
    uint32_t code;
    for (size_t i = 0; i < COUNT_OF(edges); i++) {
        text_clear(&text);
        utf8_add(&text, edges[i].code);
        assert_string_equal(text.bytes, edges[i].bytes);
        assert_int_equal(utf8_decode(edges[i].bytes, &code), text.length);
        assert_int_equal(code, edges[i].code);
    }
    for (size_t i = 0; i < COUNT_OF(malformed); i++) {
        assert_int_equal(utf8_decode(malformed[i], &code), 0);
    }
    text_clear(&text);
    utf8_add(&text, 0xD800);
    utf8_add(&text, 0x110000);
    assert_string_equal(text.bytes, "\uFFFD\uFFFD");
    text_free(&text);
}

static void add_nearest(struct text *text, const char *word) {
    static const char *const candidates[] = {"start", "store", "subprocess", "expect", "execute"};
    struct nearest nearest = {.word = word};
    for (size_t i = 0; i < COUNT_OF(candidates); i++) {
        nearest_try(&nearest, candidates[i]);
    }
    text_add(text, nearest.best != NULL ? nearest.best : "");
}

static void only_a_near_word_is_suggested(void **state) {
    static const char *const rows[][2] = {
        {"stor", "store"},     {"STROE", "store"}, {"starts", "start"}, {"exepct", "expect"},
        {"sub", "subprocess"}, {"su", ""},         {"s", ""},           {"", ""},
        {"banana", ""},
    };
    (void)state;
    assert_escapes(add_nearest, rows, COUNT_OF(rows));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_terminal_gets_no_control_character),
        cmocka_unit_test(json_keeps_every_character),
        cmocka_unit_test(xml_gets_no_markup),
        cmocka_unit_test(a_shell_gets_one_word),
        cmocka_unit_test(utf8_has_one_spelling_for_each_character),
        cmocka_unit_test(only_a_near_word_is_suggested),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
