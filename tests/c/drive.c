/*
 * Runs a firmware on the fake ESP-IDF, by commands on standard input: a word, then numbers or bytes
 * in hex. It uses only read() and write(), so that it also runs bare under QEMU.
 */
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "esp_timer.h"

#include "base/image.h"
#include "drive.h"
#include "fake.h"

typedef struct {
    _Alignas(4) uint8_t bytes[CATNAP_MAX_IMAGE_BYTES];
    size_t size;
} blob_t;

static blob_t board, policy, key, data;
static char line[2 * sizeof(data.bytes) + 32];
static bool halted;

void say(const char *format, ...)
{
    static char text[4096];
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(text, sizeof(text) - 1, format, arguments);
    va_end(arguments);
    const size_t size = strlen(text) + 1;
    text[size - 1] = '\n';
    if (write(STDOUT_FILENO, text, size) != (ssize_t)size) {
        _exit(2);
    }
}

static bool read_line(void)
{
    static char buffer[16384];
    static ssize_t at, end;
    for (size_t length = 0; length < sizeof(line); length++) {
        if (at == end) {
            at = 0;
            end = read(STDIN_FILENO, buffer, sizeof(buffer));
        }
        if (end <= 0) {
            return false;
        }
        line[length] = buffer[at++];
        if (line[length] == '\n') {
            line[length] = '\0';
            return true;
        }
    }
    return false;
}

static void parse_hex(blob_t *blob, const char *hex)
{
    for (blob->size = 0; hex[0] != '\0' && hex[1] != '\0'; hex += 2) {
        const char pair[] = {hex[0], hex[1], '\0'};
        blob->bytes[blob->size++] = (uint8_t)strtoul(pair, NULL, 16);
    }
}

static void say_log(const char *tag, const char *text)
{
    say("log %s: %s", tag, text);
}

static void say_serial(const uint8_t *bytes, size_t size)
{
    static char hex[2048];
    size_t length = 0;
    for (size_t i = 0; i < size && length + 2 < sizeof(hex); i++) {
        hex[length++] = "0123456789abcdef"[bytes[i] >> 4];
        hex[length++] = "0123456789abcdef"[bytes[i] & 15];
    }
    say("serial %.*s", (int)length, hex);
}

static void run(int64_t duration_us)
{
    if (!fake_run(duration_us) && !halted) {
        halted = true;
        say("halted %lld %lld", (long long)esp_timer_get_time(), (long long)fake.sleep_us);
    }
}

static bool obey(const char *word, char *rest)
{
#define IS(name) (strcmp(word, name) == 0)
    char *after = NULL;
    const long long first = strtoll(rest, &after, 10);
    const long second = strtol(after, &after, 10);
    if (IS("wait")) {
        run(first);
    } else if (IS("board") || IS("policy") || IS("owner")) {
        parse_hex(IS("board") ? &board : IS("policy") ? &policy : &key, rest);
        fake_embed(board.bytes, board.size, policy.bytes, policy.size, key.bytes);
    } else if (IS("log")) {
        fake.on_log = first != 0 ? say_log : NULL;
    } else if (IS("boot")) {
        fake.reset_reason = (esp_reset_reason_t)first;
        fake.woken_by_timer = second != 0;
        fake.on_serial = say_serial;
        app_main();
        run(0);
    } else if (IS("pin")) {
        fake_pin((unsigned)first, (int)second);
    } else if (IS("key")) {
        fake_key((unsigned)first, (unsigned)second, strtol(after, NULL, 10) != 0);
    } else if (IS("usb")) {
        fake.usb_host = first != 0;
    } else if (IS("adc")) {
        fake.adc_mv = (int)first;
    } else if (IS("lose")) {
        fake.frames_lost = first != 0;
    } else if (IS("serial")) {
        parse_hex(&data, rest);
        for (size_t at = 0; at < data.size && !halted; run(0)) {
            at += fake_serial_input(data.bytes + at, data.size - at);
        }
    } else if (IS("frame")) {
        parse_hex(&data, rest); /* the sender's address, then the frame */
        fake_frame_input(data.bytes, false, data.bytes + 6, data.size - 6);
    } else if (IS("sync")) {
        say("sync");
    } else {
        return app_command(word, first);
    }
    return true;
}

int main(void)
{
    while (read_line()) {
        char *rest = line + strcspn(line, " ");
        if (*rest != '\0') {
            *rest++ = '\0';
        }
        if (!obey(line, rest)) {
            say("unknown command %s", line);
            return 2;
        }
    }
    return 0;
}
