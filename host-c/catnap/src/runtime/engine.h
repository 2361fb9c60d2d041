/* Runs a module. Only engine.c knows that this is wasm3. A failure is a reason; success is NULL. */
#pragma once

#include "base/image.h"

/* A call's slots hold its result, if it has one, and then its arguments. */
typedef union {
    uint32_t u32;
    int64_t i64;
} catnap_slot_t;

/* A table of these ends with a name of NULL. */
typedef struct {
    const char *name;
    const char *signature;
    /* Returns NULL, or the reason to stop the policy. It is NULL if Kconfig leaves the import out.
     */
    const char *(*call)(catnap_slot_t *slots);
} catnap_import_t;

typedef struct {
    struct M3Environment *environment;
    struct M3Runtime *runtime;
    struct M3Function *start;
    struct M3Function *on_event;
} catnap_engine_t;

/* Links and compiles all of a *validated* module, and runs none of it. After this the engine
 * allocates nothing and needs the image no more. On failure nothing is left to unload. */
const char *catnap_engine_load(catnap_engine_t *engine, const catnap_image_t *image,
                               const catnap_import_t *imports);
void catnap_engine_unload(catnap_engine_t *engine);

const char *catnap_engine_call(struct M3Function *function, uint32_t argument);

/* For an import: `size` bytes of its caller's memory, or NULL if any is out of bounds. */
uint8_t *catnap_engine_memory(uint32_t address, uint32_t size);

/* For `catnap check`: a global of the module last called, and whether it is an i64. Returns false
 * past the last one. */
bool catnap_engine_global(uint32_t index, int64_t *value, bool *wide);
