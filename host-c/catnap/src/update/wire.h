/* The messages that USB and ESP-NOW both carry. Little-endian; docs/formats.md has the tables. */
#pragma once

#include "base/image.h"

#define CATNAP_WIRE_VERSION        1
#define CATNAP_WIRE_MAX_BYTES      248
#define CATNAP_WIRE_REPLY          0x80u
#define CATNAP_COMMAND_MAGIC       0x4d434e43u /* "CNCM" */
#define CATNAP_COMMAND_FORMAT      1
#define CATNAP_CHUNK_BYTES         224
#define CATNAP_ADDRESS_SIZE        6
#define CATNAP_SIGNATURE_SIZE      64
#define CATNAP_REASON_SIZE         64
#define CATNAP_STATUS_TRIAL        0x01u
#define CATNAP_STATUS_GATEWAY      0x02u
#define CATNAP_STATUS_AWAITS_RADIO 0x04u

typedef enum {
    CATNAP_WIRE_STATUS = 1,
    CATNAP_WIRE_SETTING = 2,
    CATNAP_WIRE_COMMAND = 3,
    CATNAP_WIRE_DATA = 4,
} catnap_wire_kind_t;

typedef enum {
    CATNAP_ACTION_PUSH = 1,     /* value: the image's size. argument: its hash */
    CATNAP_ACTION_ROLLBACK = 2, /* value: 1 for the built-in policy, 0 for the one before */
    CATNAP_ACTION_SET = 3,      /* value: the setting's. argument: its name */
    CATNAP_ACTION_PAIR = 4,     /* value: 1 forgets the other peers. argument: address and key */
} catnap_action_t;

/* What a policy that is pushed by radio must do to be confirmed. */
typedef enum {
    CATNAP_NEED_RADIO = 0,       /* start the radio */
    CATNAP_NEED_RADIO_LATER = 1, /* the same, but it may sleep once before it does */
    CATNAP_NEED_NO_RADIO = 2,
} catnap_radio_need_t;

typedef enum {
    CATNAP_PHASE_STALE = 0,
    CATNAP_PHASE_BUSY = 1,
    CATNAP_PHASE_RECEIVING = 2,
    CATNAP_PHASE_DONE = 3,
    CATNAP_PHASE_REFUSED = 4,
} catnap_phase_t;

typedef struct {
    uint8_t version;
    uint8_t kind;
    uint16_t id;                         /* the asker's own; a reply repeats it */
    uint8_t device[CATNAP_ADDRESS_SIZE]; /* zeros for the board on the cable */
    uint8_t channel;                     /* for a gateway */
    uint8_t reserved;
} catnap_wire_header_t;

/* Signed into a command, so that it serves one device, once. */
typedef struct {
    uint8_t device[CATNAP_ADDRESS_SIZE];
    uint16_t reserved;
    uint32_t changes; /* from flash: it holds even where the random words are weak */
    uint32_t nonce;
    uint32_t ticket; /* random too, and names the transfer */
} catnap_challenge_t;

typedef struct {
    uint32_t magic;
    uint8_t format;
    uint8_t action;
    uint8_t radio_need;
    uint8_t reserved;
    catnap_challenge_t challenge;
    int32_t value;
    uint8_t argument[CATNAP_IMAGE_HASH_SIZE];
    uint8_t signature[CATNAP_SIGNATURE_SIZE]; /* r and s, over everything above */
} catnap_command_t;

typedef struct {
    uint32_t ticket;
    uint32_t offset;
    uint8_t bytes[CATNAP_CHUNK_BYTES];
} catnap_wire_data_t;

typedef struct {
    catnap_challenge_t challenge;
    uint8_t key[4];
    uint32_t uptime_s;
    uint32_t faults;
    uint32_t version;
    uint8_t hash[8];
    uint8_t slot;
    uint8_t flags;
    uint8_t setting_count;
    uint8_t peer_count;
    char board[32];
    char policy[CATNAP_POLICY_NAME];
    char previous[CATNAP_POLICY_NAME];
    char state[CATNAP_NAME_SIZE];
    char last_fault[CATNAP_REASON_SIZE];
} catnap_wire_status_t;

typedef struct {
    catnap_image_setting_t declared;
    int32_t value;
} catnap_wire_setting_t;

typedef struct {
    uint32_t phase;
    uint32_t received;
    char reason[2 * CATNAP_REASON_SIZE];
} catnap_wire_progress_t;

typedef struct {
    size_t size; /* of the header and the part of the body in use */
    catnap_wire_header_t header;
    union {
        uint8_t index;
        catnap_command_t command;
        catnap_wire_data_t data;
        catnap_wire_status_t status;
        catnap_wire_setting_t setting;
        catnap_wire_progress_t progress;
        uint8_t bytes[CATNAP_WIRE_MAX_BYTES - sizeof(catnap_wire_header_t)];
    } body;
} catnap_message_t;

_Static_assert(sizeof(catnap_wire_header_t) == 12 && sizeof(catnap_command_t) == 128 &&
                   sizeof(catnap_wire_status_t) == 224 && sizeof(catnap_wire_setting_t) == 36,
               "the wire's structures have no padding");
