/* Calls into the chip model that ESP-IDF has no name for. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#define EXPORT(name) __attribute__((export_name(#name)))
#define IMPORT(name) __attribute__((import_module("env"), import_name(#name)))

void sim_log(int level, const char *tag, const char *text);
void sim_published(const char *policy, const char *state, uint32_t scan_ms, uint32_t calls);
void sim_stack_needed(double bytes);
void sim_allocated(size_t size);
