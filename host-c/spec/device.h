/* What the firmware under a spec calls in tools/spec/device.ts. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

#include "sim/src/model.h"

#define DEVICE(name) __attribute__((import_module("device"), import_name(#name)))

/* The shim's log and its typed events. */
DEVICE(log) void device_log(const char *text);
DEVICE(trace) void device_trace(uint32_t kind, uint32_t value, const char *detail);

/* The shim is about to call the policy. Returns the argument to call it with. */
DEVICE(enter) uint32_t device_enter(uint32_t argument);

/* That call has ended. `failure` is the reason, or NULL if the policy returned. */
DEVICE(leave) void device_leave(const char *failure);

/* Each call of the policy to an import is told before it is made, and after. */
DEVICE(before_import) void device_before_import(void);
DEVICE(after_import) void device_after_import(const char *name, const uint64_t *slots);

DEVICE(is_sleep_postponed) bool device_is_sleep_postponed(void);

/* The settings in flash. A read returns `initial` if none is stored. */
DEVICE(read_setting) int32_t device_read_setting(const char *name, int32_t initial);
DEVICE(write_setting) void device_write_setting(const char *name, int32_t value);
DEVICE(erase_settings) void device_erase_settings(void);
