/* Commands for drive.c that call the public API. */
#include <inttypes.h>
#include <string.h>

#include "catnap.h"
#include "drive.h"

bool app_command(const char *word, long long number)
{
    if (strcmp(word, "activity") == 0) {
        catnap_record_activity();
    } else if (strcmp(word, "emergency") == 0) {
        catnap_emergency_stop();
    } else if (strcmp(word, "cell") == 0) {
        catnap_user_store((unsigned)number, 1);
    } else if (strcmp(word, "status") == 0) {
        catnap_stats_t stats;
        catnap_get_stats(&stats);
        say("status %s %s faults=%" PRIu32, catnap_policy_name(), catnap_state_name(),
            stats.faults);
    } else {
        return false;
    }
    return true;
}
