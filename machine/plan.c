/* Compiles an operation's parameters into its plan. */
#include "machine/plan.h"

#include "machine/words.h"

/* Reserves the parameter's cells and slots (CALL-4 to CALL-9). */
static struct step compile_step(struct plan *plan, const calstep_parameter *parameter) {
    struct step step = {.kind = parameter->kind};
    switch (parameter->kind) {
    case CALSTEP_KIND_DATUM:
    case CALSTEP_KIND_FIXED_DATUM:
        step.datum = parameter->datum;
        plan->cell_end++;
        break;
    case CALSTEP_KIND_CAPABILITY:
        step.required = HEAD(parameter->type, parameter->options);
        plan->slot_end++;
        break;
    case CALSTEP_KIND_FIXED_CAPABILITY:
        step.capability = parameter->capability;
        plan->slot_end++;
        break;
    case CALSTEP_KIND_BLOCK_DATA:
        step.maximum = parameter->maximum;
        step.landing = plan->cell_end + 1;
        plan->cell_end = step.landing + parameter->maximum;
        break;
    case CALSTEP_KIND_BLOCK_CAPABILITY:
        step.maximum = parameter->maximum;
        step.landing = plan->slot_end;
        plan->slot_end += parameter->maximum;
        plan->cell_end++;
        break;
    default:
        plan->incomplete = true;
    }
    return step;
}

struct plan machine_plan_call(const calstep_object *call, struct step *steps) {
    struct plan plan = {.steps = steps,
                        .count = call->length,
                        .action = CALSTEP_ACTION_CALL,
                        .callee = call->callee,
                        .cell_end = CALSTEP_FIRST_LANDING_CELL,
                        .is_plain_call = true};
    for (uint32_t i = 0; i < call->length; i++) {
        steps[i] = compile_step(&plan, &call->parameters[i]);
        if (steps[i].kind != CALSTEP_KIND_DATUM && steps[i].kind != CALSTEP_KIND_CAPABILITY) {
            plan.is_plain_call = false;
        }
    }
    return plan;
}

// clang-format off
#define D {.kind = CALSTEP_KIND_DATUM}
#define C(type, options) \
    {.kind = CALSTEP_KIND_CAPABILITY, .required = HEAD(CALSTEP_TYPE_##type, options)}
#define CHANGEABLE C(OPERATION, CALSTEP_OPTION_CHANGE_TYPE)

/* return and f-return have no parameters. */
static const struct {
    uint32_t count;
    struct step steps[4];
} signatures[CALSTEP_ACTION_COUNT] = {
    [CALSTEP_ACTION_RETURN_WITH_PARAMETERS] = {2, {D, D}},
    [CALSTEP_ACTION_CREATE_AUTHORIZATION] = {1, {D}},
    [CALSTEP_ACTION_CREATE_CAPABILITY] = {3, {D, C(AUTHORIZATION, 0), D}},
    [CALSTEP_ACTION_SET_BLOCK_DATA] = {3, {CHANGEABLE, D, D}},
    [CALSTEP_ACTION_SET_BLOCK_CAPABILITY] = {3, {CHANGEABLE, D, D}},
    [CALSTEP_ACTION_SET_DATUM] = {2, {CHANGEABLE, D}},
    [CALSTEP_ACTION_SET_CAPABILITY] = {4, {CHANGEABLE, D, D, D}},
    [CALSTEP_ACTION_SET_FIXED_DATUM] = {3, {CHANGEABLE, D, D}},
    [CALSTEP_ACTION_SET_FIXED_CAPABILITY] = {3, {CHANGEABLE, D, C(ANY, 0)}},
    [CALSTEP_ACTION_CREATE_OPERATION] = {3, {D, C(CLASS_CODE, 0), D}},
    [CALSTEP_ACTION_CREATE_CLIST] = {2, {D, D}},
    [CALSTEP_ACTION_DESTROY_CLIST] = {1, {C(CLIST, CALSTEP_OPTION_DESTROY)}},
    [CALSTEP_ACTION_DESTROY_OPERATION] = {1, {C(OPERATION, CALSTEP_OPTION_DESTROY)}},
    [CALSTEP_ACTION_COPY_CAPABILITY] = {3, {C(ANY, 0), D, D}},
    [CALSTEP_ACTION_STORE_CAPABILITY] = {3, {C(CLIST, CALSTEP_OPTION_WRITE), D, C(ANY, 0)}},
    [CALSTEP_ACTION_READ_CAPABILITY] = {2, {C(ANY, 0), D}},
};
// clang-format on

struct plan machine_plan_builtin(uint32_t action) {
    return (struct plan){
        .steps = signatures[action].steps, .count = signatures[action].count, .action = action};
}
