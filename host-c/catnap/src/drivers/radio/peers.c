#include "peers.h"

#include <stdatomic.h>
#include <string.h>

#include "drivers/store.h"

static catnap_peer_t peers[CATNAP_MAX_PEERS];
static _Atomic uint32_t count;

void catnap_peers_init(void)
{
    atomic_store(&count,
                 (uint32_t)(catnap_store_read_peers(peers, sizeof peers) / sizeof peers[0]));
}

unsigned catnap_radio_peer_count(void)
{
    return atomic_load_explicit(&count, memory_order_relaxed);
}

const catnap_peer_t *catnap_peer(unsigned index)
{
    return index < atomic_load(&count) ? &peers[index] : NULL;
}

const char *catnap_peers_add(const catnap_peer_t *peer, bool alone)
{
    static const uint8_t no_address[sizeof peer->mac];
    catnap_peer_t next[CATNAP_MAX_PEERS];
    unsigned size = alone ? 0 : catnap_radio_peer_count();
    unsigned place = 0;
    memcpy(next, peers, sizeof next);
    while (place < size && memcmp(next[place].mac, peer->mac, sizeof peer->mac) != 0) {
        place++;
    }
    /* ESP-NOW refuses a key for a group address, and the radio would never start again. */
    if (place == CATNAP_MAX_PEERS || (peer->mac[0] & 1u) != 0) {
        return place == CATNAP_MAX_PEERS ? "it has six peers already" : "bad address";
    }
    if (memcmp(peer->mac, no_address, sizeof no_address) != 0) {
        next[place] = *peer;
        size += place == size;
    }
    if (catnap_store_write_peers(next, size * sizeof next[0]) != ESP_OK) {
        return "NVS could not be written";
    }
    atomic_store(&count, 0);
    memcpy(peers, next, sizeof peers);
    atomic_store(&count, size);
    return NULL;
}
