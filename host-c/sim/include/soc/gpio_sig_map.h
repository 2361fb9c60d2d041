/* Signals of the GPIO matrix. They all come from chipDefines() in tools/chips. */
#pragma once

#include "sdkconfig.h"
