/* The state and the terms of an execution, as plain arrays at their limits. The formal rules speak
 * of values of these types. An implementation is free to keep its state in any other way. */
#ifndef SPEC_FORMAL_STATE_H
#define SPEC_FORMAL_STATE_H

#include "../calstep.h"

#define TYPE_PATTERNS (1 << CALSTEP_HEAD_TYPE_BITS)

/* A subprocess has cells and slots, and the PATH rules treat the two alike. */
enum part {
    CELLS,
    SLOTS,
    PART_COUNT
};

struct tree {
    uint32_t count;
    uint32_t parent[CALSTEP_MAX_SUBPROCESSES];
    uint32_t entry[CALSTEP_MAX_SUBPROCESSES];
    /* Where each subprocess's own cells and slots lie among those of all subprocesses. */
    uint32_t first[PART_COUNT][CALSTEP_MAX_SUBPROCESSES];
    uint32_t length[PART_COUNT][CALSTEP_MAX_SUBPROCESSES];
    uint32_t total[PART_COUNT];
};

/* A full path, with the sizes of its full address space and its full C-list. */
struct path {
    uint32_t top;
    uint32_t end;
    uint32_t size[PART_COUNT];
};

struct range {
    uint32_t first;
    uint32_t count;
};

struct cells {
    calstep_word at[CALSTEP_MAX_CELLS];
};

struct slots {
    calstep_capability at[CALSTEP_MAX_SLOTS];
};

struct stack {
    uint32_t limit;
    uint32_t depth;
    calstep_stack_entry at[CALSTEP_MAX_STACK];
};

struct objects {
    uint32_t limit;
    uint32_t count; /* the entries from here on have never been taken */
    calstep_word next_name;
    calstep_object at[CALSTEP_MAX_OBJECTS];
};

/* The slots of the C-list, or the parameters of the operation, in each entry of the table. */
struct clists {
    calstep_capability at[CALSTEP_MAX_OBJECTS][CALSTEP_MAX_CLIST];
};

struct operations {
    calstep_parameter at[CALSTEP_MAX_OBJECTS][CALSTEP_MAX_PARAMETERS];
};

/* The types that can be issued, in ascending order. */
struct types {
    uint32_t at[CALSTEP_MAX_TYPES];
};

struct state {
    struct tree tree;
    struct path path; /* from the running subprocess to the end of path */
    uint32_t types_left;
    struct stack stack;
    struct objects objects;
    struct types types;
    struct cells cells;
    struct slots slots;
    struct operations operations;
    struct clists clists;
};

/* The parameters of one operation, whether it is built in or calls a subprocess. */
struct parameters {
    uint32_t count;
    calstep_parameter at[CALSTEP_MAX_PARAMETERS];
};

/* What a parameter passes. Its kind says which field counts. */
struct argument {
    calstep_word datum;
    calstep_capability capability;
    struct range block;
};

struct arguments {
    struct argument at[CALSTEP_MAX_PARAMETERS];
};

/* What the ENTRY rules make of a CEJ. */
struct request {
    uint32_t cej; /* its address */
    uint32_t resume;
    uint32_t action;
    uint32_t callee;
    struct parameters parameters;
    struct arguments arguments;
};

#endif
