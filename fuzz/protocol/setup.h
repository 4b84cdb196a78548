/* Reading the requests that make a set-up. Each function takes what follows its keyword. They keep
 * the scenario within its arrays; calstep_setup_problem judges the rest at `start`. */
#ifndef FUZZ_PROTOCOL_SETUP_H
#define FUZZ_PROTOCOL_SETUP_H

#include "fuzz/protocol/tokens.h"
#include "fuzz/scenario/scenario.h"

void request_limits(struct scenario *scenario, struct cursor *cursor);
void request_subprocess(struct scenario *scenario, struct cursor *cursor);
void request_clist(struct scenario *scenario, struct cursor *cursor);
void request_operation(struct scenario *scenario, struct cursor *cursor);
void request_grant(struct scenario *scenario, struct cursor *cursor);
void request_preset(struct scenario *scenario, struct cursor *cursor);
void request_start(struct scenario *scenario, struct cursor *cursor);

#endif
