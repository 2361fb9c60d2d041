#include "rig.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "drivers/radio/frames.h"
#include "drivers/radio/radio.h"
#include "fake.h"
#include "runtime/engine.h"
#include "update/framing.h"

#define PAST_ANY_TRANSFER_US 31000000

unsigned rig_loads;

static catnap_wire_status_t status;
static bool has_status;

void rig_fail(const char *condition, const char *file, int line)
{
    (void)fprintf(stderr, "%s:%d: required %s\n", file, line, condition);
    abort();
}

/* Reads the whole module, so that a length which lies is caught. */
const char *catnap_engine_load(catnap_engine_t *engine, const catnap_image_t *image,
                               const catnap_import_t *imports)
{
    static uint8_t copy[CATNAP_MAX_IMAGE_BYTES];
    memcpy(copy, image->module, image->header->module_size);
    *engine = (catnap_engine_t){.runtime = (struct M3Runtime *)copy};
    rig_loads++;
    return NULL;
}

void catnap_engine_unload(catnap_engine_t *engine)
{
    *engine = (catnap_engine_t){0};
}

const char *catnap_engine_call(struct M3Function *function, uint32_t argument)
{
    catnap_radio_request(CATNAP_RADIO_LISTENING, 1);
    return NULL;
}

uint8_t *catnap_engine_memory(uint32_t address, uint32_t size)
{
    return NULL;
}

static void on_serial(const uint8_t *data, size_t size)
{
    catnap_framing_reader_t reader = {0};
    size_t length = 0;
    for (size_t i = 0; i < size; i++) {
        length = catnap_framing_read(&reader, data[i]);
    }
    REQUIRE(length >= sizeof(catnap_wire_header_t));
    has_status = length == sizeof(catnap_wire_header_t) + sizeof status;
    if (has_status) {
        memcpy(&status, reader.bytes + sizeof(catnap_wire_header_t), sizeof status);
    }
}

static size_t read_named(const char *variable, void *to, size_t room)
{
    REQUIRE(getenv(variable) != NULL);
    FILE *file = fopen(getenv(variable), "rb");
    REQUIRE(file != NULL);
    const size_t size = fread(to, 1, room, file);
    REQUIRE(fclose(file) == 0);
    return size;
}

void rig_boot(void)
{
    static _Alignas(4) uint8_t board[4096];
    static _Alignas(4) uint8_t policy[CATNAP_MAX_IMAGE_BYTES];
    static const uint8_t key[65] = {4};
    fake_embed(board, read_named("FUZZ_BOARD", board, sizeof board), policy,
               read_named("FUZZ_POLICY", policy, sizeof policy), key);
    fake.on_serial = on_serial;
    REQUIRE(catnap_start() == ESP_OK);
    rig_rest();
}

void rig_send(bool by_radio, const void *message, size_t size)
{
    if (by_radio) {
        static const uint8_t stranger[6] = {2, 0, 0, 0, 0, 9};
        uint8_t frame[1 + UINT8_MAX] = {CATNAP_PORT_UPDATE};
        memcpy(frame + 1, message, size);
        fake_frame_input(stranger, true, frame, 1 + size);
    } else if (size <= CATNAP_WIRE_MAX_BYTES) {
        uint8_t frame[CATNAP_FRAME_MAX_BYTES];
        (void)fake_serial_input(frame, catnap_framing_write(frame, message, size));
    }
    REQUIRE(fake_run(1000));
}

catnap_wire_status_t rig_status(void)
{
    const catnap_wire_header_t request = {CATNAP_WIRE_VERSION, CATNAP_WIRE_STATUS};
    has_status = false;
    rig_send(false, &request, sizeof request);
    REQUIRE(has_status);
    return status;
}

void rig_rest(void)
{
    REQUIRE(fake_run(PAST_ANY_TRANSFER_US));
    REQUIRE(rig_status().policy[0] != '\0' && catnap_radio_ready());
}

static void (*target)(const uint8_t *data, size_t size);

int LLVMFuzzerInitialize(int *argc, char ***argv)
{
    const char *name = getenv("FUZZ_TARGET");
    REQUIRE(name != NULL);
    target = strcmp(name, "image") == 0    ? fuzz_image
             : strcmp(name, "serial") == 0 ? fuzz_serial
                                           : fuzz_radio;
    rig_boot();
    return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    target(data, size);
    return 0;
}
