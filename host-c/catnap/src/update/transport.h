/* Messages in and out, by USB and by radio. Any of them may be lost: the asker repeats. */
#pragma once

#include "update/wire.h"

esp_err_t catnap_transport_init(void);

/* Takes the message that waits, if one does. It has at least a header. */
bool catnap_transport_take(bool by_radio, catnap_message_t *message);

void catnap_transport_send(bool by_radio, const catnap_message_t *message);
