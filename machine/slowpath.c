/* Every execution that the fast path declines, from the first ENTRY rule on. */
#include "machine/execute.h"
#include "machine/specifier.h"

static calstep_outcome invoke(struct machine *machine, const struct plan *plan,
                              calstep_word address, calstep_word cej) {
    if (plan->incomplete) {
        return refuse(CALSTEP_INCOMPLETE_OPERATION); /* ENTRY-8 */
    }
    struct cargo cells;
    struct cargo slots;
    uint32_t error =
        machine_read_parameters(machine, plan, FIELD(cej, CEJ_IP_LIST), &cells, &slots);
    if (error) {
        return refuse(error);
    }
    switch (plan->action) {
    case CALSTEP_ACTION_CALL:
        return machine_call(machine, plan, address, &cells, &slots);
    case CALSTEP_ACTION_RETURN:
    case CALSTEP_ACTION_F_RETURN:
    case CALSTEP_ACTION_RETURN_WITH_PARAMETERS:
        return machine_return(machine, plan->action, cells.singles);
    default:
        error = machine_builtin(machine, plan->action, cells.singles,
                                (const calstep_capability *)slots.singles);
        return error ? refuse(error) : resume(machine, resume_address(address, cej));
    }
}

calstep_outcome machine_slow_path(struct machine *machine, calstep_word address) {
    const struct space *cells = &machine->path->cells;
    if (address >= cells->size) {
        return refuse(CALSTEP_BAD_ADDRESS); /* ENTRY-1 */
    }
    calstep_word cej = *word_at(cells, address);
    if (!is_cej(cej)) {
        return refuse(CALSTEP_NOT_CEJ); /* ENTRY-2 */
    }
    if (resume_address(address, cej) >= cells->size) {
        return refuse(CALSTEP_BAD_RESUME); /* ENTRY-3 */
    }
    calstep_word ip_list = FIELD(cej, CEJ_IP_LIST);
    if (ip_list >= cells->size) {
        return refuse(CALSTEP_BAD_ADDRESS); /* ENTRY-4 */
    }
    const calstep_capability *operation;
    uint32_t error = resolve(machine, *word_at(cells, ip_list), &operation);
    if (error) {
        return refuse(error); /* ENTRY-5 */
    }
    if (missing_bits(CALSTEP_TYPE_OPERATION, operation->head)) {
        return refuse(CALSTEP_WRONG_TYPE); /* ENTRY-6 */
    }
    if (is_gone(machine, operation)) {
        return refuse(CALSTEP_GONE); /* ENTRY-7 */
    }
    return invoke(machine, &machine->plans[entry_of(operation)], address, cej);
}
