/* A keeper is a process that outlives its maker just long enough to kill the maker's children. It
 * is needed because a process that is killed outright can tidy nothing itself. */
#ifndef FUZZ_SUPPORT_KEEPER_H
#define FUZZ_SUPPORT_KEEPER_H

#include <signal.h>
#include <stdbool.h>
#include <sys/types.h>

enum {
    MAX_CHILDREN = 512
};

struct keeper {
    /* MAX_CHILDREN process groups, or 0s, in memory that it shares; NULL if there is no keeper. */
    volatile sig_atomic_t *groups;
    pid_t process;
    int lifeline; /* it acts when the last copy of this is closed */
};

/* The caller has blocked all signals, and in the keeper they stay so. On failure, see errno. */
bool keeper_start(struct keeper *keeper);

/* For a forked child, whose copy of the lifeline would hide its parent's end. */
void keeper_leave(struct keeper *keeper);

/* Ends the keeper, which then kills nothing. Safe in a signal handler. */
void keeper_dismiss(struct keeper *keeper);

#endif
