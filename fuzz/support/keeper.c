#include "fuzz/support/keeper.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum {
    GROUPS_SIZE = MAX_CHILDREN * sizeof(sig_atomic_t),
    MOST_FILES = 1024 /* more than calstep ever has open */
};

static void signal_groups(const struct keeper *keeper, int number) {
    for (size_t i = 0; i < MAX_CHILDREN; i++) {
        if (keeper->groups[i] > 1) {
            kill(-keeper->groups[i], number);
        }
    }
}

/* It holds no other file, or whoever reads from its maker's pipes would wait for it. */
static _Noreturn void keep(const struct keeper *keeper, int lifeline) {
    dup2(lifeline, STDIN_FILENO);
    for (int file = STDOUT_FILENO; file < MOST_FILES; file++) {
        close(file);
    }
    close(keeper->lifeline);
    char byte;
    while (read(STDIN_FILENO, &byte, 1) > 0) {
    }
    signal_groups(keeper, SIGTERM);
    nanosleep(&(struct timespec){.tv_nsec = 100000000}, NULL);
    signal_groups(keeper, SIGKILL);
    _exit(0);
}

static bool fork_keeper(struct keeper *keeper) {
    int ends[2];
    if (pipe(ends) != 0) {
        return false;
    }
    keeper->lifeline = fcntl(ends[1], F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
    close(ends[1]);
    keeper->process = keeper->lifeline >= 0 ? fork() : -1;
    if (keeper->process == 0) {
        keep(keeper, ends[0]);
    }
    close(ends[0]);
    return keeper->process > 0;
}

bool keeper_start(struct keeper *keeper) {
    void *groups =
        mmap(NULL, GROUPS_SIZE, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    if (groups == MAP_FAILED) {
        return false;
    }
    *keeper = (struct keeper){.groups = groups, .lifeline = -1};
    if (!fork_keeper(keeper)) {
        int error = errno;
        keeper_leave(keeper);
        errno = error;
        return false;
    }
    setpgid(keeper->process, keeper->process); /* so that a signal to our whole group spares it */
    return true;
}

void keeper_leave(struct keeper *keeper) {
    void *groups = (void *)keeper->groups;
    keeper->groups = NULL;
    munmap(groups, GROUPS_SIZE);
    if (keeper->lifeline >= 0) {
        close(keeper->lifeline);
    }
}

void keeper_dismiss(struct keeper *keeper) {
    kill(keeper->process, SIGKILL);
    waitpid(keeper->process, NULL, 0);
    keeper_leave(keeper);
}
