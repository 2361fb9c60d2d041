/* The radio's public calls in a firmware without one, so that any application still links. */
#include "catnap.h"
#include "sdkconfig.h"

#if !CONFIG_CATNAP_RADIO

bool catnap_radio_ready(void)
{
    return false;
}

unsigned catnap_radio_peer_count(void)
{
    return 0;
}

esp_err_t catnap_radio_send(unsigned peer, const void *data, size_t size)
{
    (void)peer;
    (void)data;
    (void)size;
    return ESP_ERR_NOT_SUPPORTED;
}

esp_err_t catnap_radio_listen(bool listen)
{
    return listen ? ESP_ERR_NOT_SUPPORTED : ESP_OK;
}

#endif
