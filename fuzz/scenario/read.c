#include "fuzz/scenario/read.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "fuzz/scenario/input.h"
#include "fuzz/scenario/reader.h"
#include "fuzz/support/escape.h"
#include "fuzz/support/memory.h"

enum {
    FIRST_SETUP_STATEMENT = 3
};

static const char *const keywords[] = {"store",     "execute", "expect",     "format",
                                       "rules",     "limits",  "subprocess", "clist",
                                       "operation", "grant",   "preset",     "start"};
static void (*const statements[COUNT_OF(keywords)])(struct reader *) = {
    read_store,      read_execute, read_expect,    read_format, read_rules,  read_limits,
    read_subprocess, read_clist,   read_operation, read_grant,  read_preset, read_start};

static void read_statement(struct reader *reader) {
    struct scanner *scanner = &reader->scanner;
    const struct scenario *scenario = reader->scenario;
    reader->statement = scanner->at;
    size_t choice = scan_choice(scanner, keywords, COUNT_OF(keywords), "a statement");
    if (choice == COUNT_OF(keywords)) {
        return;
    }
    if (choice >= FIRST_SETUP_STATEMENT && scenario->step_count > 0) {
        scan_fail(scanner, reader->statement,
                  "'%s' belongs to the set-up, which ended with the first step, on line %u",
                  keywords[choice], scenario->steps[0].line);
    } else if (choice < FIRST_SETUP_STATEMENT && scenario->setup.subprocess_count == 0) {
        scan_fail(scanner, reader->statement,
                  "expected a subprocess before '%s', such as `subprocess root memory 64 slots 4`",
                  keywords[choice]);
    } else {
        statements[choice](reader);
        scan_end(scanner);
    }
}

static void read_lines(struct reader *reader, struct input *input) {
    struct scanner *scanner = &reader->scanner;
    while (!scanner->failed && input_next_line(input) && input->error == 0) {
        scan_line(scanner, text_string(&input->line), input->number);
        if (input->problem != NULL) {
            scan_fail(scanner, scanner->line + strlen(scanner->line), "%s", input->problem);
        }
        scan_next(scanner);
        if (scan_has_more(scanner)) {
            read_statement(reader);
        }
    }
}

static bool refuse_file(struct text *problem, const char *name, const char *place,
                        const char *why) {
    escape_line(problem, name);
    text_format(problem, "%s: %s\n", place, why);
    return false;
}

static bool is_whole(const struct reader *reader, const struct input *input) {
    const struct scanner *scanner = &reader->scanner;
    if (scanner->failed) {
        return false;
    }
    if (input->error != 0) {
        return refuse_file(scanner->problem, scanner->file, "", strerror(input->error));
    }
    if (reader->scenario->setup.subprocess_count == 0) {
        return refuse_file(scanner->problem, scanner->file, ":1:1",
                           "there is no scenario here: expected at least one `subprocess`");
    }
    if (reader->table_overflow.length > 0) {
        text_add(scanner->problem, text_string(&reader->table_overflow));
    }
    return reader->table_overflow.length == 0;
}

static bool read_input(struct scenario *scenario, const char *name, struct input *input,
                       struct text *problem) {
    struct reader *reader = allocate(1, sizeof *reader);
    reader->scenario = scenario;
    reader->scanner.file = name;
    reader->scanner.problem = problem;
    scenario_clear(scenario);
    read_lines(reader, input);
    bool whole = is_whole(reader, input);
    text_free(&input->line);
    text_free(&reader->table_overflow);
    free(reader->words);
    free(reader);
    return whole;
}

bool scenario_read_file(struct scenario *scenario, const char *path, struct text *problem) {
    bool standard = strcmp(path, "-") == 0;
    FILE *file = standard ? stdin : fopen(path, "rb");
    if (file == NULL) {
        return refuse_file(problem, path, "", strerror(errno));
    }
    struct stat status;
    bool large = fstat(fileno(file), &status) == 0 && status.st_size > (off_t)MOST_FILE_MIB << 20;
    bool whole = large ? refuse_file(problem, path, ":1:1", file_too_large)
                       : read_input(scenario, path, &(struct input){.file = file}, problem);
    if (!standard) {
        fclose(file);
    }
    return whole;
}

bool scenario_read_bytes(struct scenario *scenario, const char *name, const void *bytes,
                         size_t length, struct text *problem) {
    const unsigned char *first = length > 0 ? bytes : (const void *)"";
    struct input input = {.next = first, .end = first + length, .bytes_read = length};
    return read_input(scenario, name, &input, problem);
}
