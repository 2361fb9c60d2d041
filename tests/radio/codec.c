/* Reads frames in hexadecimal, one a line, and prints each as frame.c would write it again. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "catnap.h"
#include "link/frame.h"

/* Returns 0 for a frame that is neither a report nor a status. */
static size_t rewrite(uint8_t *out, const uint8_t *frame, size_t size)
{
    report_t report;
    status_t status;
    if (frame_read_report(&report, frame, size)) {
        return frame_write_report(out, &report);
    }
    return frame_read_status(&status, frame, size) ? frame_write_status(out, &status) : 0;
}

int main(void)
{
    char line[1024];
    while (fgets(line, sizeof line, stdin) != NULL) {
        /* Exactly its size, so that AddressSanitizer sees a read past the end. */
        const size_t size = strlen(line) / 2;
        uint8_t *frame = malloc(size + (size == 0));
        if (frame == NULL) {
            return 1;
        }
        for (size_t i = 0; i < size; i++) {
            const char pair[] = {line[2 * i], line[2 * i + 1], '\0'};
            frame[i] = (uint8_t)strtoul(pair, NULL, 16);
        }
        uint8_t out[CATNAP_RADIO_MAX_BYTES];
        const size_t written = rewrite(out, frame, size);
        for (size_t i = 0; i < written; i++) {
            printf("%02x", out[i]);
        }
        printf("\n");
        free(frame);
    }
    return 0;
}
