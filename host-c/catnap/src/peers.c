#include "peers.h"

#include <stdatomic.h>
#include <string.h>

#include "nvs.h"

#include "check.h"

/* One blob, so that a power cut leaves the old list or the new. Its key is the format's version. */
#define NAMESPACE "catnap.peers"
#define KEY       "v1"

static nvs_handle_t store;
static catnap_peer_t peers[CATNAP_MAX_PEERS];
static _Atomic uint32_t count;

esp_err_t catnap_peers_init(void)
{
    size_t size = sizeof peers;
    CATNAP_TRY(nvs_open(NAMESPACE, NVS_READWRITE, &store));
    const esp_err_t err = nvs_get_blob(store, KEY, peers, &size);
    if (err != ESP_ERR_NVS_NOT_FOUND && CATNAP_OK(err)) {
        atomic_store(&count, (uint32_t)(size / sizeof peers[0]));
    }
    return ESP_OK;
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
    static const uint8_t nobody[sizeof peer->mac];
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
    if (memcmp(peer->mac, nobody, sizeof nobody) != 0) {
        next[place] = *peer;
        size += place == size;
    }
    if (!CATNAP_OK(nvs_set_blob(store, KEY, next, size * sizeof next[0])) ||
        !CATNAP_OK(nvs_commit(store))) {
        return "NVS could not be written";
    }
    atomic_store(&count, 0);
    memcpy(peers, next, sizeof peers);
    atomic_store(&count, size);
    return NULL;
}
