/* What a policy can call. tools/abi/imports.ts is the table's source. */
#pragma once

#include <stdint.h>

/* A call's slots hold its result, if it has one, and then its arguments. */
typedef union {
    uint32_t u32;
    int64_t i64;
} catnap_slot_t;

typedef struct {
    const char *name;
    const char *signature;
    /* Returns NULL, or the reason to stop the policy. */
    const char *(*call)(catnap_slot_t *slots);
} catnap_import_t;

/* NULL when there is no such import. */
const catnap_import_t *catnap_import_find(const char *module, const char *name);

/* Sets the words that outlive deep sleep to 0. */
void catnap_imports_forget(void);
