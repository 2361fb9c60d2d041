/* What ends deep sleep, and the ESP-IDF calls that arm exactly that and nothing else. */
#pragma once

#include "catnap.h"

typedef struct {
    uint64_t low;  /* GPIOs that wake when low */
    uint64_t high; /* and when high */
    uint32_t after_ms;
    bool application;    /* the application's pins are to be added */
    bool forbidden_role; /* an input was named that the board file does not let wake the chip */
} catnap_wake_t;

void catnap_wake_add(catnap_wake_t *wake, const catnap_role_t *input);

/* There is a source, and this chip can use every one that is named. */
bool catnap_wake_is_valid(const catnap_wake_t *wake);

/* A pin is at its waking level, so the chip would boot again at once. */
bool catnap_wake_is_active(const catnap_wake_t *wake);

esp_err_t catnap_wake_arm(const catnap_wake_t *wake);

/* Undoes the arming, and the holds that a rejected sleep leaves on the pins. */
esp_err_t catnap_wake_disarm(const catnap_wake_t *wake);

/* Set it just before the final check for new input, and clear it if the chip stays awake. */
void catnap_wake_set_too_late(bool too_late);

/* From any task or interrupt. If it is too late to cancel a deep sleep, this makes the chip wake
 * again at once. Otherwise it does nothing. */
void catnap_wake_at_once(void);
