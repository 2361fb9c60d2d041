/* Starts and stops policies, and decides what follows a fault. It never waits on a policy. */
#pragma once

#include "base/abi.h"
#include "catnap.h"

/* Where policies come from, in a firmware that can hold more than its built-in one. */
typedef struct {
    /* The image to run now, aligned to 4. It is needed only until `loaded` is called. */
    const uint8_t *(*image)(size_t *size);
    /* `failure` is NULL, or the reason why the image did not load. */
    void (*loaded)(const char *failure, catnap_cause_t cause);
    /* The policy was stopped, or failed to load. Returns true if the next image is another one. */
    bool (*fall_back)(const char *reason);
} catnap_policy_source_t;

typedef enum {
    CATNAP_START_NONE,
    CATNAP_START_FIRST, /* since the chip booted */
    CATNAP_START_NEXT,  /* after a swap or a fault */
} catnap_start_t;

/* Works out why the chip booted. With a source of NULL, only the built-in policy runs. */
catnap_cause_t catnap_supervisor_init(const catnap_policy_source_t *source);

/* Stops the policy, outputs safe. The source's next one starts before this step ends. */
void catnap_supervisor_swap(void);

/* Whether an image that has been verified would load, without disturbing the running policy. It
 * takes some milliseconds, so do it in a flash window. Returns NULL, or the reason. */
const char *catnap_supervisor_try(const uint8_t *bytes, size_t size);

/* Runs the policy on an event that is due now, or that was due at `due_us`. The first ignores
 * CATNAP_NO_EVENT. */
void catnap_supervisor_deliver(uint32_t event);
void catnap_supervisor_deliver_due(uint32_t event, int64_t due_us);

/* Stops the policy for a named reason. Not from inside an import: return the reason instead. */
void catnap_supervisor_fault(const char *reason);

/* Someone pressed an input, so motors may run again after a fault. */
void catnap_supervisor_pressed(void);

/* After CATNAP_DEADLINE_SUPERVISOR. */
void catnap_supervisor_deadline(void);

/* Whether a policy is waiting to start, and the call that starts it. */
catnap_start_t catnap_supervisor_pending_start(void);
void catnap_supervisor_start(void);

/* From any task or interrupt. */
uint32_t catnap_supervisor_faults(void);
