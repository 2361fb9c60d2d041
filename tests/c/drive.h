/* What a program adds to drive.c. */
#pragma once

#include <stdbool.h>

void app_main(void);

/* Carries out a command that drive.c does not know. Returns false if it does not either. */
bool app_command(const char *word, long long number);

/* Writes one line of output. */
__attribute__((format(printf, 1, 2))) void say(const char *format, ...);
