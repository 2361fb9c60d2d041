/* What this device says to a request. */
#pragma once

#include "update/wire.h"

/* Fills in the whole of `reply`. A request that it cannot read gets a bare header. */
void catnap_answer(const catnap_message_t *request, bool by_radio, catnap_message_t *reply);
