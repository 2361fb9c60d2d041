#include "policy_log.h"

#include <inttypes.h>
#include <stddef.h>

#include "esp_log.h"

#define MAX_LINE 96u

void catnap_policy_log(const uint8_t *text, uint32_t length, int32_t value)
{
    /* Printable ASCII only: the log shares a port with the update protocol and a terminal. */
    char line[MAX_LINE + 1];
    size_t size = 0;
    for (; size < length && size < MAX_LINE; size++) {
        const uint8_t low = text[2 * size];
        const uint8_t high = text[2 * size + 1];
        line[size] = (char)(high == 0 && low >= ' ' && low <= '~' ? low : '?');
    }
    line[size] = '\0';

    for (size_t i = 0; i < size; i++) {
        if (line[i] == '{' && line[i + 1] == '}') {
            line[i] = '\0';
            ESP_LOGI("policy", "%s%" PRId32 "%s", line, value, &line[i + 2]);
            return;
        }
    }
    ESP_LOGI("policy", "%s", line);
}
