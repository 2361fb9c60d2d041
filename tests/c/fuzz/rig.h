/* A booted device for the fuzzers: the real shim, with a stand-in for wasm3. Our parsers are the
 * subject; wasm3 is known to trust its input, and is only ever given what the owner signed. */
#pragma once

#include "update/wire.h"

#define REQUIRE(condition) ((condition) ? (void)0 : rig_fail(#condition, __FILE__, __LINE__))
__attribute__((noreturn)) void rig_fail(const char *condition, const char *file, int line);

/* Takes the board's table and the built-in image from $FUZZ_BOARD and $FUZZ_POLICY. */
void rig_boot(void);

/* Delivers a message, soundly framed, and lets the device work. */
void rig_send(bool by_radio, const void *message, size_t size);

/* Asks over USB, and requires an answer. */
catnap_wire_status_t rig_status(void);

/* Waits out any transfer, and requires that a policy runs. */
void rig_rest(void);

/* How many modules have reached the engine. */
extern unsigned rig_loads;

void fuzz_image(const uint8_t *data, size_t size);
void fuzz_serial(const uint8_t *data, size_t size);
void fuzz_radio(const uint8_t *data, size_t size);
