/* What a policy can call. tools/abi/imports.ts is the table's source. */
#pragma once

#include "runtime/engine.h"

extern const catnap_import_t catnap_imports[];

/* Sets the words that outlive deep sleep to 0. */
void catnap_imports_forget(void);
