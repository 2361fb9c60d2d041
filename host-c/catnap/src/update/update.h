/* What catnap_start() and the tasks' steps ask of the updater. Nothing below them knows it. */
#pragma once

#include "runtime/supervisor.h"

/* The pushed policies, with the built-in one behind them. */
extern const catnap_policy_source_t catnap_update_source;

/* Once, with NVS open and before either task runs. `boot` is CATNAP_CAUSE_FAULT after a panic or a
 * watchdog reset. */
esp_err_t catnap_update_init(catnap_cause_t boot);

/* After CATNAP_NOTIFY_UPDATE, a change of the radio, or a denied flash window worth another try. */
void catnap_update_step(void);

/* In the worker, after CATNAP_WORK_UPDATE. */
void catnap_update_work(void);

/* A catnap_sleep_gate_t. */
bool catnap_update_allows_sleep(uint32_t sleep_ms);
