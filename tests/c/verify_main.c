/* Runs update/verify.c on a real Mbed TLS. Each case on standard input is a key (65), a command,
 * the image's size (4) and the image. Each line of output is the verdict on the command and the
 * image. */
#include <stdio.h>
#include <stdlib.h>

#include "update/verify.h"

int main(void)
{
    uint8_t key[65];
    catnap_command_t command;
    uint32_t size = 0;
    while (fread(key, sizeof key, 1, stdin) == 1 &&
           fread(&command, sizeof command, 1, stdin) == 1 &&
           fread(&size, sizeof size, 1, stdin) == 1) {
        uint8_t *image = malloc(size);
        if (image == NULL || fread(image, 1, size, stdin) != size) {
            return 1;
        }
        printf("%d %d\n", catnap_verify_command(&command, key),
               catnap_verify_image(&command, image, size));
        free(image);
    }
    return 0;
}
