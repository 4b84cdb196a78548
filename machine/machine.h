/* The optimized machine. */
#ifndef MACHINE_MACHINE_H
#define MACHINE_MACHINE_H

#include "spec/calstep.h"

extern const calstep_implementation machine_implementation;

#endif
