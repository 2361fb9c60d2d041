/*
 * The board's outputs, and the limits that no policy can lift: exclusive outputs are never on
 * together, none stays on past its longest on-time, and motors are off when the shim says so.
 */
#pragma once

#include "catnap.h"

esp_err_t catnap_outputs_init(void);

/* Returns NULL, or the limit that the policy has broken. */
const char *catnap_output_set(const catnap_role_t *role, uint32_t percent);

void catnap_outputs_off(void);

/* On the way to a reset, from any context. Turns off every output, supply and switch with plain
 * register writes, and bars the motors in case the other core is still running. */
void catnap_outputs_halt(void);

/* While motors are locked, turning one on does nothing. */
void catnap_outputs_lock_motors(bool locked);

/* Keeps motors off for a flash write. With no reason left, they are as the policy last set them. */
#define CATNAP_PAUSE_FLASH 0x1u
#define CATNAP_PAUSE_RADIO 0x2u
void catnap_outputs_pause_motors(uint32_t reason, bool paused);

/* When motors last all went off (INT64_MAX while one is on), and how long the gap before was. */
int64_t catnap_outputs_gap_start_us(void);
int64_t catnap_outputs_last_gap_us(void);

/* Returns true once after an output was cut for staying on too long. */
bool catnap_outputs_take_overrun(void);

/* Returns true once for each emergency stop, and tidies up after it. */
bool catnap_outputs_take_emergency(void);
void catnap_outputs_end_emergency(void);

/* Before a policy starts: gives back the pads that were cut, unless an emergency stop holds. */
void catnap_outputs_reconnect(void);
