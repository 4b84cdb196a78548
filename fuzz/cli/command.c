#include "fuzz/cli/command.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "fuzz/scenario/read.h"
#include "fuzz/support/escape.h"

void emit(struct text *text) {
    if (fwrite(text_string(text), 1, text->length, stdout) != text->length || fflush(stdout) != 0) {
        exit((int)complain("cannot write to standard output: %s", strerror(errno)));
    }
    text_clear(text);
}

enum status complain(const char *pattern, ...) {
    struct text message = {0};
    struct text safe = {0};
    va_list arguments;
    va_start(arguments, pattern);
    text_vformat(&message, pattern, arguments);
    va_end(arguments);
    escape_line(&safe, text_string(&message));
    fprintf(stderr, "calstep: %s\n", text_string(&safe));
    text_free(&message);
    text_free(&safe);
    return STATUS_UNUSABLE;
}

enum status complain_of_word(const struct nearest *nearest, const char *advice, const char *pattern,
                             ...) {
    struct text message = {0};
    va_list arguments;
    va_start(arguments, pattern);
    text_vformat(&message, pattern, arguments);
    va_end(arguments);
    nearest_suggest(nearest, &message);
    if (nearest->best == NULL) {
        text_format(&message, "; %s", advice);
    }
    complain("%s", text_string(&message));
    text_free(&message);
    return STATUS_UNUSABLE;
}

struct scenario *load_scenario(const char *path) {
    struct scenario *scenario = scenario_new();
    struct text problem = {0};
    if (!scenario_read_file(scenario, path, &problem)) {
        fputs(text_string(&problem), stderr);
        scenario_free(scenario);
        scenario = NULL;
    }
    text_free(&problem);
    return scenario;
}

struct runner *open_runner(const struct arguments *arguments) {
    struct text problem = {0};
    struct runner *runner = runner_open(&arguments->runner, &problem);
    if (runner == NULL) {
        complain("%s", text_string(&problem));
    }
    text_free(&problem);
    return runner;
}
