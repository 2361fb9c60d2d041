#include "faults.h"

const char catnap_fault_out_of_fuel[] = "out of fuel";
const char catnap_fault_flood[] = "floods the host";
const char catnap_fault_bridge[] = "both sides of a bridge on";
const char catnap_fault_overrun[] = "an output stayed on past the board's limit";

catnap_fault_t catnap_fault_kind(const char *reason)
{
    static const char *const reasons[] = {
        [CATNAP_FAULT_OUT_OF_FUEL] = catnap_fault_out_of_fuel,
        [CATNAP_FAULT_FLOOD] = catnap_fault_flood,
        [CATNAP_FAULT_BRIDGE] = catnap_fault_bridge,
        [CATNAP_FAULT_OVERRUN] = catnap_fault_overrun,
    };
    for (unsigned kind = 0; kind < sizeof reasons / sizeof reasons[0]; kind++) {
        if (reasons[kind] == reason) {
            return (catnap_fault_t)kind;
        }
    }
    return CATNAP_FAULT_OTHER;
}
