/* Bringing ESP-NOW up and down. For the worker alone. */
#pragma once

#include "base/abi.h"
#include "catnap.h"

/* The one way up: it sets the channel, the callbacks and the peers, since a stop forgets them. */
esp_err_t catnap_espnow_start(uint32_t channel);
esp_err_t catnap_espnow_set_mode(catnap_radio_mode_t mode);

/* Also undoes a start that failed halfway. */
void catnap_espnow_stop(void);
