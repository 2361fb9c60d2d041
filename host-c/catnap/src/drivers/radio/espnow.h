/* Bringing ESP-NOW up and down. For the worker alone. */
#pragma once

#include "base/abi.h"
#include "catnap.h"

/* The one way up: it sets the channel, the callbacks and the peers, since a stop forgets them. */
esp_err_t catnap_espnow_start(uint32_t channel);
esp_err_t catnap_espnow_set_mode(catnap_radio_mode_t mode);

/* Also undoes a start that failed halfway. */
void catnap_espnow_stop(void);

/* From any task. An application with its own Wi-Fi needs the board's RF switch on except in deep
 * sleep. Otherwise this does nothing: the switch follows the radio. */
void catnap_espnow_share_antenna(bool awake);
