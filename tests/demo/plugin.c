/* Makes a plug-in of the machine that it is linked with. */
#include "machine/machine.h"

const calstep_implementation *calstep_plugin(void) {
    return &machine_implementation;
}
