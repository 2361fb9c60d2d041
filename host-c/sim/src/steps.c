/* Tells the model of a call into a policy that does not return. steps.h makes wasm3 count here. */
#include "model.h"
#include "runtime/engine.h"

/* Each step costs fuel, so a policy that has any is stopped long before this many. */
#define MAX_STEPS 250000u

const char *watched_call(struct M3Function *function, uint32_t argument) WRAP(catnap_engine_call);
const char *real_call(struct M3Function *function, uint32_t argument) REAL(catnap_engine_call);

static uint32_t steps;

const char *watched_call(struct M3Function *function, uint32_t argument)
{
    steps = 0;
    return real_call(function, argument);
}

void sim_policy_step(void)
{
    if (++steps > MAX_STEPS) {
        sim_policy_stuck();
    }
}
