/* The chip cannot see a USB host while it sleeps, so it stays up whenever one may be coming. */
#pragma once

#include "base/abi.h"
#include "catnap.h"

esp_err_t catnap_usb_init(catnap_cause_t boot);

/* The board's USB sense pin changed. */
void catnap_usb_power_changed(bool present);

/* After CATNAP_NOTIFY_PRESS. */
void catnap_usb_pressed(void);

/* As the policy was last told, so that every change of this answer is an event. */
bool catnap_usb_host(void);

/* Whether deep sleep must wait, for a host that may still be enumerating. */
bool catnap_usb_postpones_sleep(void);

/* After CATNAP_NOTIFY_USB or CATNAP_DEADLINE_USB. Returns a Usb event, or CATNAP_NO_EVENT. */
uint32_t catnap_usb_step(void);

/* Called at the end of a step. */
void catnap_usb_apply(void);
