/* What a command must carry, so that a recording of it serves no other device and no other time. */
#pragma once

#include "update/wire.h"

const catnap_challenge_t *catnap_challenge(void);
bool catnap_challenge_is_current(const catnap_challenge_t *carried);

/* A command has been taken. The next needs a new challenge. */
void catnap_challenge_spend(void);
