#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "fuzz/cli/command.h"
#include "fuzz/generate/generate.h"
#include "fuzz/scenario/write.h"
#include "fuzz/support/memory.h"

/* More than the generator can use up. */
enum {
    LONGEST_INPUT = 1 << 20
};

static bool read_input(const char *path, uint8_t *bytes, size_t *length) {
    FILE *file = strcmp(path, "-") == 0 ? stdin : fopen(path, "rb");
    *length = file != NULL ? fread(bytes, 1, LONGEST_INPUT, file) : 0;
    bool readable = file != NULL && !ferror(file);
    if (!readable) {
        complain("%s: %s", path, strerror(errno));
    }
    if (file != NULL && file != stdin) {
        fclose(file);
    }
    return readable;
}

static void print_scenario(struct source source, uint32_t actions) {
    struct lockstep *alone = lockstep_new((struct lockstep_options){0});
    struct scenario *scenario = scenario_new();
    struct verdict verdict;
    struct text text = {0};
    generate_and_run(scenario, source, actions, alone, &verdict);
    scenario_write(&text, scenario, NULL);
    emit(&text);
    text_free(&text);
    scenario_free(scenario);
    lockstep_free(alone);
}

enum status command_decode(const struct arguments *arguments) {
    uint8_t *bytes = allocate(LONGEST_INPUT, 1);
    size_t length = 0;
    struct runner *runner =
        read_input(arguments->operands[0], bytes, &length) ? open_runner(arguments) : NULL;
    enum status status = runner != NULL ? STATUS_AGREED : STATUS_UNUSABLE;
    if (runner != NULL) {
        print_scenario(source_from_bytes(bytes, length), runner_actions(runner));
    }
    runner_close(runner);
    free(bytes);
    return status;
}
