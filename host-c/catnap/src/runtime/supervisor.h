/* Starts and stops policies, and decides what follows a fault. It never waits on a policy. */
#pragma once

#include "base/abi.h"
#include "catnap.h"

/* Works out why the chip booted. The first policy starts in the task's first step. */
catnap_cause_t catnap_supervisor_init(void);

/* Stops the policy, outputs safe. catnap_update_image()'s starts before this step ends. */
void catnap_supervisor_swap(void);

/* Whether an image that has been verified would load, without disturbing the running policy. It
 * takes some milliseconds, so do it in a flash window. Returns NULL, or the reason. */
const char *catnap_supervisor_try(const uint8_t *bytes, size_t size);

/* Runs the policy on an event that is due now, or that was due at `due_us`. */
void catnap_supervisor_deliver(uint32_t event);
void catnap_supervisor_deliver_due(uint32_t event, int64_t due_us);

/* Stops the policy for a named reason. Not from inside an import: return the reason instead. */
void catnap_supervisor_fault(const char *reason);

/* Someone pressed an input, so motors may run again after a fault. */
void catnap_supervisor_pressed(void);

void catnap_supervisor_deadline(void);

/* Starts a policy if one is waiting to. */
void catnap_supervisor_settle(void);

/* From any task or interrupt. */
uint32_t catnap_supervisor_faults(void);
