#include "challenge.h"

#include <string.h>

#include "esp_mac.h"
#include "esp_random.h"

#include "base/errors.h"
#include "update/selection.h"

/* Its ticket is 0 while none is drawn. */
static catnap_challenge_t challenge;

const catnap_challenge_t *catnap_challenge(void)
{
    /* esp_random() is truly random only while the radio runs, so a radio start draws it anew. */
    static bool drawn_with_radio;
    if (challenge.ticket == 0 || (!drawn_with_radio && catnap_radio_ready())) {
        drawn_with_radio = catnap_radio_ready();
        CATNAP_REPORT(esp_read_mac(challenge.device, ESP_MAC_WIFI_STA));
        challenge.nonce = esp_random();
        challenge.ticket = esp_random() | 1u;
    }
    challenge.changes = catnap_selection_changes();
    return &challenge;
}

bool catnap_challenge_is_current(const catnap_challenge_t *carried)
{
    return memcmp(carried, catnap_challenge(), sizeof challenge) == 0;
}

void catnap_challenge_spend(void)
{
    challenge.ticket = 0;
}
