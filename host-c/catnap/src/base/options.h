/*
 * The parts that Kconfig can leave out. Their files are then not compiled, so every call to them
 * stands behind `if (CATNAP_HAS_...)`, which the compiler removes.
 */
#pragma once

#include <stdbool.h>

#include "sdkconfig.h"

#if CONFIG_CATNAP_RADIO
#define CATNAP_HAS_RADIO true
#else
#define CATNAP_HAS_RADIO false
#endif

#if CONFIG_CATNAP_UPDATES
#define CATNAP_HAS_UPDATES true
#else
#define CATNAP_HAS_UPDATES false
#endif

/* When the application runs Wi-Fi, its start, channel and power saving are the application's. */
#if CONFIG_CATNAP_SHARED_WIFI
#define CATNAP_OWNS_WIFI false
#else
#define CATNAP_OWNS_WIFI true
#endif
