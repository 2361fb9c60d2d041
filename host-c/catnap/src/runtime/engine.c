#include "engine.h"

#include <stdio.h>
#include <string.h>

#include "sdkconfig.h"

/* wasm3 has no public way to limit memory or to see imports and the start function. */
#include "wasm3_options.h"

#include "m3_env.h"

#include "base/errors.h"

static IM3Runtime running;

static const void *call_import(IM3Runtime runtime, IM3ImportContext context, uint64_t *slots,
                               void *memory)
{
    (void)runtime;
    (void)memory;
    const catnap_import_t *import = context->userdata;
    return import->call((catnap_slot_t *)slots);
}

static const catnap_import_t *find_import(const catnap_import_t *imports,
                                          const M3ImportInfo *wanted)
{
    for (size_t i = 0; imports[i].name != NULL; i++) {
        if (strcmp(imports[i].name, wanted->fieldUtf8) == 0) {
            return strcmp(wanted->moduleUtf8, "catnap") == 0 ? &imports[i] : NULL;
        }
    }
    return NULL;
}

/* Left alone, wasm3 would find a missing import only when the policy first called it. */
static const char *link_imports(IM3Module module, const catnap_import_t *imports)
{
    for (uint32_t i = 0; i < module->numFuncImports; i++) {
        const M3ImportInfo *wanted = &module->functions[i].import;
        const catnap_import_t *import = find_import(imports, wanted);
        if (import == NULL) {
            return "unknown import";
        }
        if (import->call == NULL) {
            return "needs CONFIG_CATNAP_RADIO, which is off";
        }
        const char *failure = m3_LinkRawFunctionEx(module, wanted->moduleUtf8, import->name,
                                                   import->signature, call_import, import);
        if (failure != NULL) {
            return failure;
        }
    }
    return NULL;
}

static const char *find_export(IM3Runtime runtime, const char *name, IM3Function *function)
{
    if (m3_FindFunction(function, runtime, name) != m3Err_none || m3_GetArgCount(*function) != 1 ||
        m3_GetArgType(*function, 0) != c_m3Type_i32 || m3_GetRetCount(*function) != 0) {
        return "must export start(i32) and onEvent(i32)";
    }
    return NULL;
}

/* On success the runtime owns the module. */
static const char *adopt(IM3Runtime runtime, IM3Module module)
{
    if (module->startFunction >= 0) {
        return "has a start function";
    }
    if (module->memoryImported || module->memoryInfo.initPages > 1) {
        return "too much memory";
    }
    /* wasm3 sizes a growth from whole pages, and would write past a limited memory. */
    module->memoryInfo.initPages = 1;
    module->memoryInfo.maxPages = 1;
    return m3_LoadModule(runtime, module);
}

static const char *build(catnap_engine_t *engine, const catnap_image_t *image,
                         const catnap_import_t *imports)
{
    engine->environment = m3_NewEnvironment();
    if (engine->environment == NULL) {
        return m3Err_mallocFailed;
    }
    engine->runtime = m3_NewRuntime(engine->environment, image->header->value_stack_bytes, NULL);
    if (engine->runtime == NULL) {
        return m3Err_mallocFailed;
    }
    engine->runtime->memoryLimit = image->header->memory_bytes;

    IM3Module module = NULL;
    const char *failure =
        m3_ParseModule(engine->environment, &module, image->module, image->header->module_size);
    if (failure != NULL) {
        return failure;
    }
    failure = adopt(engine->runtime, module);
    if (failure != NULL) {
        m3_FreeModule(module);
        return failure;
    }
    failure = link_imports(module, imports);
    if (failure == NULL) {
        failure = m3_CompileModule(module);
    }
    if (failure == NULL) {
        failure = find_export(engine->runtime, "start", &engine->start);
    }
    if (failure == NULL) {
        failure = find_export(engine->runtime, "onEvent", &engine->on_event);
    }
    return failure;
}

/* Loading stopped at the budget, so the whole need is not known. A status holds 63 characters. */
static const char *over_budget(void)
{
    static char
        reason[sizeof("needs more heap than CONFIG_CATNAP_HEAP_BUDGET=262144: 4294967295+")];
    const unsigned budget = CONFIG_CATNAP_HEAP_BUDGET;
    const unsigned at_least = (unsigned)wasm3_heap_peak();
    ESP_LOGW(CATNAP_TAG, "a policy needs at least %u bytes of heap; the budget is %u", at_least,
             budget);
    (void)snprintf(reason, sizeof(reason), "needs more heap than CONFIG_CATNAP_HEAP_BUDGET=%u: %u+",
                   budget, at_least);
    return reason;
}

const char *catnap_engine_load(catnap_engine_t *engine, const catnap_image_t *image,
                               const catnap_import_t *imports)
{
    *engine = (catnap_engine_t){0};
    wasm3_heap_allow(CONFIG_CATNAP_HEAP_BUDGET);
    const char *failure = build(engine, image, imports);
    wasm3_heap_allow(0);
    if (wasm3_heap_peak() > CONFIG_CATNAP_HEAP_BUDGET) {
        failure = over_budget();
    } else if (failure == m3Err_mallocFailed || failure == m3Err_mallocFailedCodePage) {
        failure = "the chip has too little free heap";
    }
    if (failure != NULL) {
        catnap_engine_unload(engine);
    }
    return failure;
}

void catnap_engine_unload(catnap_engine_t *engine)
{
    if (running == engine->runtime) {
        running = NULL;
    }
    m3_FreeRuntime(engine->runtime);
    m3_FreeEnvironment(engine->environment);
    *engine = (catnap_engine_t){0};
}

const char *catnap_engine_call(struct M3Function *function, uint32_t argument)
{
    const void *arguments[] = {&argument};
    running = function->module->runtime;
    return m3_Call(function, 1, arguments);
}

uint8_t *catnap_engine_memory(uint32_t address, uint32_t size)
{
    uint32_t length = 0;
    uint8_t *memory = m3_GetMemory(running, &length, 0);
    return address <= length && size <= length - address ? memory + address : NULL;
}

bool catnap_engine_global(uint32_t index, int64_t *value, bool *wide)
{
    if (running == NULL || index >= running->modules->numGlobals) {
        return false;
    }
    const M3Global *global = &running->modules->globals[index];
    *wide = global->type == c_m3Type_i64;
    *value = *wide ? global->i64Value : global->i32Value;
    return true;
}
