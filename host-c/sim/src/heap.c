/* Tells the model of every allocation but wasm3's while it loads a policy, and of the stack that
 * the policy may need. The linker's --wrap sends the firmware's calls here. */
#include <stdbool.h>

#include "base/stack.h"
#include "model.h"
#include "runtime/engine.h"

void *watched_malloc(size_t size) WRAP(malloc);
void *real_malloc(size_t size) REAL(malloc);
void *watched_calloc(size_t count, size_t size) WRAP(calloc);
void *real_calloc(size_t count, size_t size) REAL(calloc);
void *watched_realloc(void *block, size_t size) WRAP(realloc);
void *real_realloc(void *block, size_t size) REAL(realloc);
const char *watched_load(catnap_engine_t *engine, const catnap_image_t *image,
                         const catnap_import_t *imports) WRAP(catnap_engine_load);
const char *real_load(catnap_engine_t *engine, const catnap_image_t *image,
                      const catnap_import_t *imports) REAL(catnap_engine_load);

static bool loading;

static void report(size_t size)
{
    if (!loading) {
        sim_allocated(size);
    }
}

void *watched_malloc(size_t size)
{
    report(size);
    return real_malloc(size);
}

void *watched_calloc(size_t count, size_t size)
{
    report(count * size);
    return real_calloc(count, size);
}

void *watched_realloc(void *block, size_t size)
{
    report(size);
    return real_realloc(block, size);
}

const char *watched_load(catnap_engine_t *engine, const catnap_image_t *image,
                         const catnap_import_t *imports)
{
    sim_stack_needed((double)CATNAP_STACK_NEEDED(image->header->native_depth));
    loading = true;
    const char *failure = real_load(engine, image, imports);
    loading = false;
    return failure;
}
