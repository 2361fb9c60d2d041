/*
 * Commands that change the device. One is offered, checked, and only then becomes the job. So an
 * offer that fails writes no flash and leaves a transfer under way alone.
 */
#pragma once

#include "update/wire.h"

/* Both may be repeated at will, and fill in how the command is getting on. */
void catnap_command_offer(const catnap_command_t *command, bool by_radio,
                          catnap_wire_progress_t *progress);
void catnap_command_data(const catnap_wire_data_t *data, size_t chunk_size, bool by_radio,
                         catnap_wire_progress_t *progress);

/* In the worker: checks the signature of the command on offer. */
void catnap_command_verify(void);

/* Moves the job on. Returns when a silent transfer is to be given up, or CATNAP_NEVER. */
int64_t catnap_command_step(int64_t now_us);

/* Whether a command is under way, and whether a job that came by radio is. */
bool catnap_command_holds_sleep(void);
bool catnap_command_needs_radio(void);
