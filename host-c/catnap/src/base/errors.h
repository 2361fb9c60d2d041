/* Every ESP-IDF result is looked at. A failure is logged with the place of the call. */
#pragma once

#include <stdbool.h>

#include "esp_err.h"
#include "esp_log.h"

#define CATNAP_TAG "catnap"

/* Logs `err` unless it is ESP_OK, and returns it. Not for interrupts. */
esp_err_t catnap_logged(esp_err_t err, const char *file, int line);

/* Every call in a file passes the same `file`, so the compiler moves that argument in here. It
 * saves flash at each of about a hundred calls. */
__attribute__((noinline, unused)) static esp_err_t catnap_logged_here(esp_err_t err,
                                                                      const char *file, int line)
{
    return catnap_logged(err, file, line);
}

/* Whether the call succeeded. */
#define CATNAP_OK(call) (catnap_logged_here((call), __FILE_NAME__, __LINE__) == ESP_OK)

/* For a step of a clean-up, which must go on whether or not it failed. */
#define CATNAP_REPORT(call) ((void)catnap_logged_here((call), __FILE_NAME__, __LINE__))

/* Returns a failure to the caller. */
#define CATNAP_TRY(call)                                                                           \
    do {                                                                                           \
        const esp_err_t tried = catnap_logged_here((call), __FILE_NAME__, __LINE__);               \
        if (tried != ESP_OK) {                                                                     \
            return tried;                                                                          \
        }                                                                                          \
    } while (0)
