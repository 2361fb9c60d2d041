/*
 * Included ahead of wasm3's operations in the simulator, where code takes no time and so no
 * watchdog would end a loop. wasm3 uses nextOpImpl() by itself in two places: where a function
 * begins, and where a turn of a loop does. Those now count a step.
 */
#pragma once

#include "m3_exec_defs.h"

void sim_policy_step(void);

#undef nextOpDirect
#undef nextOpImpl

#define SIM_NEXT_OP()  ((IM3Operation)(*_pc))(_pc + 1, d_m3OpArgs)
#define nextOpDirect() M3_MUSTTAIL return SIM_NEXT_OP()
#define nextOpImpl()   (sim_policy_step(), SIM_NEXT_OP())
