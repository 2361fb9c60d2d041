/* Counts how deep wasm3's operations nest during a call into the policy. They are all in
 * m3_compile.c, which is built with a hook at each function's entry and exit. */
#include "drive.h"
#include "runtime/engine.h"

static unsigned depth;
static unsigned deepest;
static bool in_policy;

void __cyg_profile_func_enter(void *function, void *caller)
{
    depth++;
    deepest = in_policy && depth > deepest ? depth : deepest;
}

void __cyg_profile_func_exit(void *function, void *caller)
{
    depth--;
}

const char *__real_catnap_engine_call(struct M3Function *function, uint32_t argument);

const char *__wrap_catnap_engine_call(struct M3Function *function, uint32_t argument)
{
    in_policy = true;
    const char *failure = __real_catnap_engine_call(function, argument);
    in_policy = false;
    return failure;
}

__attribute__((destructor)) static void report(void)
{
    say("depth %u", deepest);
}
