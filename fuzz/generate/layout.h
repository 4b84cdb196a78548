/* Laying a call out in memory, as store steps. */
#ifndef FUZZ_GENERATE_LAYOUT_H
#define FUZZ_GENERATE_LAYOUT_H

#include "fuzz/generate/choose.h"

/* How many fields that may be bent lay_out_call makes. */
enum {
    LAYOUT_FIELDS = 4,
    AUTHORIZATION_FIELDS = 5
};

/* Stores the IP list and a CEJ, with a link and an authorization if `flagged`, and executes it. */
void lay_out_call(struct generator *generator, const calstep_word *ip_list, uint32_t length,
                  bool flagged);

/* If the running subprocess can see the CEJ of the caller on top of the stack, stores a new one
 * there, with a new authorization, and returns true. */
bool rewrite_caller(struct generator *generator);

/* Stores some data, now and then out of range. */
void store_data(struct generator *generator);

#endif
