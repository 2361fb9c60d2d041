/* Lets a spec watch the shim and the policy. The linker's --wrap sends the shim's calls here. */
#include <stdio.h>

#include "esp_log.h"
#include "wasm3.h"

#include "base/trace.h"
#include "device.h"
#include "runtime/engine.h"

#define LINE_BYTES 256

void observed_trace(catnap_trace_t kind, uint32_t value, const char *detail) WRAP(catnap_trace);
const char *observed_call(struct M3Function *function, uint32_t argument) WRAP(catnap_engine_call);
const char *real_call(struct M3Function *function, uint32_t argument) REAL(catnap_engine_call);
M3Result observed_link(IM3Module module, const char *from, const char *name, const char *signature,
                       M3RawCall call, const void *import) WRAP(m3_LinkRawFunctionEx);
M3Result real_link(IM3Module module, const char *from, const char *name, const char *signature,
                   M3RawCall call, const void *import) REAL(m3_LinkRawFunctionEx);

/* The engine links every import to this one function. */
static M3RawCall call_import;

void esp_log_write(esp_log_level_t level, const char *tag, const char *format, ...)
{
    (void)level;
    (void)tag;
    char text[LINE_BYTES];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(text, sizeof(text), format, arguments);
    va_end(arguments);
    device_log(text);
}

void observed_trace(catnap_trace_t kind, uint32_t value, const char *detail)
{
    device_trace(kind, value, detail);
}

const char *observed_call(struct M3Function *function, uint32_t argument)
{
    const char *failure = real_call(function, device_enter(argument));
    device_leave(failure);
    return failure;
}

static const void *observed_import(IM3Runtime runtime, IM3ImportContext context, uint64_t *slots,
                                   void *memory)
{
    const catnap_import_t *import = context->userdata;
    device_before_import();
    const void *failure = call_import(runtime, context, slots, memory);
    device_after_import(import->name, slots);
    return failure;
}

M3Result observed_link(IM3Module module, const char *from, const char *name, const char *signature,
                       M3RawCall call, const void *import)
{
    call_import = call;
    return real_link(module, from, name, signature, observed_import, import);
}

/* The simulator's copy of wasm3 counts its steps here. A policy under a spec always has fuel. */
void sim_policy_step(void)
{
}
