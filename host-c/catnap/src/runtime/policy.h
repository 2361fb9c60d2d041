/* The running policy: its engine, what its image declared, and its share of the host's time. */
#pragma once

#include "runtime/engine.h"

/* These three return NULL, or the reason why not. The image is not needed after loading. */
const char *catnap_policy_load(const uint8_t *bytes, size_t size, const catnap_import_t *imports);
const char *catnap_policy_start(catnap_cause_t cause);
const char *catnap_policy_handle(uint32_t event, int64_t due_us);

/* Loads and unloads an image beside the running one. Returns NULL, or why it would not load. */
const char *catnap_policy_try(const uint8_t *bytes, size_t size, const catnap_import_t *imports);

void catnap_policy_unload(void);
bool catnap_policy_loaded(void);

/* The image's header; all zero while no policy is loaded. */
const catnap_image_header_t *catnap_policy_header(void);

/* The board's role behind one of the policy's, or NULL if that is not one of this kind. */
const catnap_role_t *catnap_policy_role(uint32_t index, catnap_role_kind_t kind);

/* The policy's number for a role of the board. Returns false if it has no use for it. */
bool catnap_policy_role_index(const catnap_role_t *role, uint32_t *index);

/* When the event being handled was due. */
int64_t catnap_policy_due_us(void);

/* Charges work that the policy caused against its allowance for a second. Once that is spent it
 * returns false, and the policy's call fails with catnap_fault_flood. */
#define CATNAP_COST_EVENT   1
#define CATNAP_COST_LOG     5
#define CATNAP_COST_REFUSAL 10
#define CATNAP_COST_FLASH   100
bool catnap_policy_charge(uint32_t cost);

/* From any task or interrupt. */
uint32_t catnap_policy_calls(void);
