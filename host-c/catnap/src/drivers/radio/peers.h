/* The devices that this one is paired with. */
#pragma once

#include "catnap.h"

typedef struct {
    uint8_t mac[6];
    uint8_t key[16];
} catnap_peer_t;

/* Once, with NVS open. Having no peers is no error. */
void catnap_peers_init(void);

/* From any task; catnap_radio_peer_count() gives the count. NULL past the last peer. */
const catnap_peer_t *catnap_peer(unsigned index);

/* Stores a peer, or a known one's new key; with `alone` the others are forgotten. An address of
 * zeros adds none. Motors must be off, and the radio needs a restart. Returns NULL, or the reason.
 */
const char *catnap_peers_add(const catnap_peer_t *peer, bool alone);
