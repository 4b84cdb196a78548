/* The answer to `state`, written and read. */
#ifndef FUZZ_PROTOCOL_STATE_H
#define FUZZ_PROTOCOL_STATE_H

#include "fuzz/protocol/tokens.h"
#include "fuzz/scenario/scenario.h"

/* Why a state of this scenario can be neither written nor digested, or NULL if it can. */
const char *unwritable_state(const struct scenario *scenario, const calstep_state *state);

void write_state(struct text *text, const struct scenario *scenario, const calstep_state *state);

struct state_reader *state_reader_new(void);
void state_reader_free(struct state_reader *reader);

/* Forgets the last state. Only the scenario's subprocesses matter. */
void state_reader_begin(struct state_reader *reader, const struct scenario *scenario);

/* Takes one line. Returns the state once it is whole, and NULL before that or if the cursor has a
 * problem. After a state or a problem, the reader must begin again. */
const calstep_state *state_reader_take(struct state_reader *reader, struct cursor *cursor);

#endif
