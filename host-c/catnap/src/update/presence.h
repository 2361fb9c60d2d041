/* When the chip stays up, and its receiver on, for the sake of someone who may be asking. */
#pragma once

#include "catnap.h"

/* A request has been answered, and the next may follow. */
void catnap_presence_asked(bool by_radio, int64_t now_us);

/* A command is over. Its sender has yet to hear so, whatever the policy wants. */
void catnap_presence_finished(bool by_radio, int64_t now_us);

/* A request has been passed on by radio, so replies are to be passed back. */
void catnap_presence_relayed(uint8_t channel, int64_t now_us);
bool catnap_presence_is_relaying(int64_t now_us);

/* Holds the radio or lets it go. Returns when to call again, or CATNAP_NEVER. */
int64_t catnap_presence_step(bool transfer_by_radio, int64_t now_us);

bool catnap_presence_holds_sleep(int64_t now_us);
