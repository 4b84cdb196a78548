/* The machine as a plug-in, with the faults that the environment variable FAULTS names. */
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "machine/machine.h"

static bool has(const char *fault) {
    const char *faults = getenv("FAULTS");
    return faults != NULL && strstr(faults, fault) != NULL;
}

static int start(void *handle, const calstep_setup *setup) {
    if (has("never-starts")) {
        abort();
    }
    return machine_implementation.start(handle, setup);
}

/* Only a sanitizer sees this. */
static void overflow(void) {
    volatile size_t size = 8;
    volatile char *bytes = malloc(size);
    bytes[size] = 0;
    free((void *)bytes);
}

static calstep_outcome execute(void *handle, calstep_word address) {
    static unsigned executions;
    calstep_outcome outcome = machine_implementation.execute(handle, address);
    if (outcome.error == CALSTEP_STACK_FULL && has("wrong")) {
        outcome.error = CALSTEP_NO_ROOM;
    }
    if (outcome.error != CALSTEP_OK && has("forgives")) {
        outcome.error = CALSTEP_OK;
    }
    if (outcome.error == CALSTEP_NO_TYPES && has("crash")) {
        abort();
    }
    if (outcome.error == CALSTEP_NO_TYPES && has("overflow")) {
        overflow();
    }
    if (outcome.error == CALSTEP_NO_TYPES && has("exit")) {
        _exit(0);
    }
    while (outcome.error == CALSTEP_STACK_FULL && has("hang")) {
        pause();
    }
    /* No one scenario is this long, so the failure does not replay. */
    if (++executions == 5000 && has("tires")) {
        outcome.error = CALSTEP_ERROR_COUNT;
    }
    return outcome;
}

static void look(void *handle, calstep_state *state) {
    machine_implementation.look(handle, state);
    if (state->depth > 1 && has("dangling")) {
        size_t bytes = state->cell_count * sizeof *state->memory;
        calstep_word *copy = memcpy(malloc(bytes), state->memory, bytes);
        state->memory = copy;
        free(copy);
    }
}

const calstep_implementation *calstep_plugin(void) {
    static calstep_implementation faulty;
    faulty = machine_implementation;
    faulty.start = start;
    faulty.execute = execute;
    faulty.look = look;
    return &faulty;
}
