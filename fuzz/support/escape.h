/* Adds foreign text, such as a file name, so that it stays text. Any bytes will do: those that are
 * not UTF-8, or that the target cannot hold, are spelled as \xNN. */
#ifndef FUZZ_SUPPORT_ESCAPE_H
#define FUZZ_SUPPORT_ESCAPE_H

#include "fuzz/support/text.h"

/* For a terminal, on one line: control characters are spelled out too. */
void escape_line(struct text *text, const char *string);
/* Likewise, but line ends and tabs are kept. */
void escape_lines(struct text *text, const char *string);
/* A JSON string, with its quotes. */
void escape_json(struct text *text, const char *string);
/* XML character data, or the inside of a quoted attribute. */
void escape_xml(struct text *text, const char *string);
/* One word of a shell command, with exactly these bytes. */
void escape_shell(struct text *text, const char *string);

#endif
