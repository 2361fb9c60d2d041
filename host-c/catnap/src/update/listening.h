/* Keeps the chip awake, and its receiver on, while another request may be coming. */
#pragma once

#include "catnap.h"

/* A request has been answered, and the next may follow. */
void catnap_listening_asked(bool by_radio, int64_t now_us);

/* A command is over. Its sender has yet to hear so, whatever the policy wants. */
void catnap_listening_finished(bool by_radio, int64_t now_us);

/* A request has been passed on by radio, so replies are to be passed back. */
void catnap_listening_relayed(uint8_t channel, int64_t now_us);
bool catnap_listening_is_relaying(int64_t now_us);

/* Holds the radio or lets it go. Returns when to call again, or CATNAP_NEVER. */
int64_t catnap_listening_step(bool transfer_by_radio, int64_t now_us);

bool catnap_listening_holds_sleep(int64_t now_us);
