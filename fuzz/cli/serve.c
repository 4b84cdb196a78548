#include "fuzz/cli/command.h"

enum status command_serve(const struct arguments *arguments) {
    (void)arguments;
    return complain("serve is not written yet");
}
