#include "command.h"

#include <stdatomic.h>
#include <string.h>

#include "esp_timer.h"

#include "base/deadlines.h"
#include "base/embedded.h"
#include "base/errors.h"
#include "base/events.h"
#include "base/options.h"
#include "drivers/flash_window.h"
#include "drivers/radio/peers.h"
#include "drivers/radio/radio.h"
#include "drivers/settings.h"
#include "runtime/supervisor.h"
#include "update/challenge.h"
#include "update/listening.h"
#include "update/selection.h"
#include "update/trial.h"
#include "update/verify.h"

#define SILENCE_US CATNAP_MS(30000)

/* Trying a policy out, or a write to NVS that has to erase a page. */
#define WINDOW_MS 80

typedef struct {
    catnap_command_t command;
    catnap_wire_progress_t progress;
    bool by_radio;
} request_t;

/* While `signature` is CHECKING, the worker reads `offer.command` and nobody writes it. */
enum {
    NO_CHECK,
    CHECKING,
    SIGNED,
    NOT_SIGNED
};
static _Atomic uint32_t signature;

static request_t offer;
static request_t job;
static int64_t give_up_us;

static bool job_is_running(void)
{
    return job.progress.phase == CATNAP_PHASE_BUSY || job.progress.phase == CATNAP_PHASE_RECEIVING;
}

static void end_request(request_t *request, const char *refusal)
{
    request->progress.phase = refusal == NULL ? CATNAP_PHASE_DONE : CATNAP_PHASE_REFUSED;
    if (refusal != NULL) {
        ESP_LOGW(CATNAP_TAG, "update refused: %s", refusal);
        strncpy(request->progress.reason, refusal, sizeof request->progress.reason - 1);
    }
}

static void finish(const char *refusal)
{
    end_request(&job, refusal);
    catnap_listening_finished(job.by_radio, esp_timer_get_time());
}

/* Starts a transfer, and starts it over if a fault has had a slot read into the buffer since. */
static void claim_buffer(void)
{
    if (job.command.action == CATNAP_ACTION_PUSH && job_is_running() &&
        memcmp(&catnap_slot_buffer.command, &job.command, sizeof job.command) != 0) {
        catnap_slot_buffer.command = job.command;
        job.progress.phase = CATNAP_PHASE_RECEIVING;
        job.progress.received = 0;
        give_up_us = esp_timer_get_time() + SILENCE_US;
    }
}

static void begin_set(void)
{
    uint32_t event = CATNAP_NO_EVENT;
    const esp_err_t err =
        catnap_settings_set((const char *)job.command.argument, job.command.value, &event);
    if (err == ESP_OK) {
        catnap_supervisor_deliver(event);
    } else {
        finish(err == ESP_ERR_NOT_FOUND ? "no such setting" : "out of range");
    }
}

/* The offer takes the place of any transfer, since its sender has the right to. */
static void accept(void)
{
    job = offer;
    offer.progress.phase = CATNAP_PHASE_STALE;
    catnap_challenge_spend();
    if (job.command.action == CATNAP_ACTION_SET) {
        begin_set();
    }
}

/* The checks that need no signature. Returns NULL, or the reason to refuse. */
static const char *check_fields(const catnap_command_t *command, bool by_radio)
{
    if (command->magic != CATNAP_COMMAND_MAGIC || command->format != CATNAP_COMMAND_FORMAT ||
        command->action < CATNAP_ACTION_PUSH || command->action > CATNAP_ACTION_PAIR) {
        return "unknown command";
    }
    if (command->action == CATNAP_ACTION_PAIR && (by_radio || !CATNAP_HAS_RADIO)) {
        return CATNAP_HAS_RADIO ? "pairing is for USB only" : "CONFIG_CATNAP_RADIO is off";
    }
    if (command->action != CATNAP_ACTION_PUSH) {
        return NULL;
    }
    if ((uint32_t)command->value > CATNAP_MAX_IMAGE_BYTES) {
        return "image is over 32 KiB";
    }
    if ((uint32_t)command->value > sizeof catnap_slot_buffer.image) {
        return "image is over CONFIG_CATNAP_PUSH_BYTES";
    }
    return catnap_selection_has_slots() ? NULL : "the partition table has no policy slots";
}

static void take_offer(const catnap_command_t *command, bool by_radio)
{
    offer = (request_t){*command, {.phase = CATNAP_PHASE_BUSY}, by_radio};
    const char *refusal = check_fields(command, by_radio);
    if (refusal != NULL) {
        end_request(&offer, refusal);
    } else if (by_radio || command->action == CATNAP_ACTION_PUSH) {
        atomic_store(&signature, CHECKING);
        catnap_notify_worker(CATNAP_WORK_UPDATE);
    } else {
        /* Whoever has the cable could flash the chip. A push needs a signature all the same,
         * because that is what says that the module was validated. */
        accept();
    }
}

static bool is_for(const request_t *request, const catnap_command_t *command, bool by_radio)
{
    return request->progress.phase != CATNAP_PHASE_STALE && request->by_radio == by_radio &&
           memcmp(&request->command, command, sizeof *command) == 0;
}

/* A setting that waits to be saved is saved all the same, so it need not hold up the next. */
static bool job_must_finish(void)
{
    return job.progress.phase == CATNAP_PHASE_BUSY && job.command.action != CATNAP_ACTION_SET;
}

void catnap_command_offer(const catnap_command_t *command, bool by_radio,
                          catnap_wire_progress_t *progress)
{
    const bool occupied = atomic_load(&signature) != NO_CHECK || job_must_finish();
    const bool fresh = catnap_challenge_is_current(&command->challenge);
    if (fresh && !occupied && !is_for(&offer, command, by_radio)) {
        take_offer(command, by_radio);
    }
    if (is_for(&job, command, by_radio)) {
        *progress = job.progress;
    } else if (is_for(&offer, command, by_radio)) {
        *progress = offer.progress;
    } else {
        progress->phase = fresh ? CATNAP_PHASE_BUSY : CATNAP_PHASE_STALE;
    }
}

void catnap_command_data(const catnap_wire_data_t *data, size_t chunk_size, bool by_radio,
                         catnap_wire_progress_t *progress)
{
    if (data->ticket != job.command.challenge.ticket || by_radio != job.by_radio) {
        return;
    }
    claim_buffer();
    const size_t left = (size_t)job.command.value - job.progress.received;
    /* Anything but the next chunk is repeated or late, and the reply says what is next. */
    if (job.progress.phase == CATNAP_PHASE_RECEIVING && data->offset == job.progress.received &&
        chunk_size <= left) {
        memcpy(catnap_slot_buffer.image + data->offset, data->bytes, chunk_size);
        job.progress.received += (uint32_t)chunk_size;
        if (chunk_size == left) {
            job.progress.phase = CATNAP_PHASE_BUSY;
        } else if (chunk_size == CATNAP_CHUNK_BYTES) {
            give_up_us = esp_timer_get_time() + SILENCE_US;
        }
    }
    *progress = job.progress;
}

void catnap_command_verify(void)
{
    if (atomic_load(&signature) == CHECKING) {
        const bool is_signed = catnap_verify_command(&offer.command, catnap_embedded()->owner_key);
        atomic_store(&signature, is_signed ? SIGNED : NOT_SIGNED);
        catnap_notify(CATNAP_NOTIFY_UPDATE);
    }
}

static void take_signature_result(void)
{
    const uint32_t found = atomic_load(&signature);
    if (found == NO_CHECK || found == CHECKING || job_must_finish()) {
        return;
    }
    atomic_store(&signature, NO_CHECK);
    if (found == NOT_SIGNED) {
        end_request(&offer, "the signature is not the owner's");
    } else if (catnap_challenge_is_current(&offer.command.challenge)) {
        accept();
    } else {
        offer.progress.phase = CATNAP_PHASE_STALE;
    }
}

/* The running policy and flash are left alone until the new one is known to load. */
static const char *install(void)
{
    const size_t size = job.progress.received;
    if (!catnap_verify_image(&job.command, catnap_slot_buffer.image, size)) {
        return "the image does not match its signed hash";
    }
    const char *refusal = catnap_supervisor_try(catnap_slot_buffer.image, size);
    return refusal != NULL ? refusal
                           : catnap_selection_install(catnap_trial_for(&job.command, job.by_radio));
}

static void run_job(void)
{
    const catnap_command_t *command = &job.command;
    if (command->action == CATNAP_ACTION_SET) {
        const esp_err_t saved = catnap_settings_saved();
        if (saved != ESP_ERR_NOT_FINISHED) {
            finish(saved == ESP_OK ? NULL
                                   : "NVS could not be written: it lasts until the policy stops");
        }
    } else if (command->action == CATNAP_ACTION_ROLLBACK) {
        finish(catnap_selection_roll_back(command->value != 0));
    } else if (!catnap_flash_window(WINDOW_MS)) {
        return;
    } else if (command->action == CATNAP_ACTION_PUSH) {
        finish(install());
    } else if (CATNAP_HAS_RADIO) {
        finish(catnap_peers_add((const catnap_peer_t *)command->argument, command->value != 0));
        catnap_radio_restart();
    }
}

int64_t catnap_command_step(int64_t now_us)
{
    take_signature_result();
    claim_buffer();
    if (job.progress.phase == CATNAP_PHASE_BUSY) {
        run_job();
        if (job.progress.phase != CATNAP_PHASE_BUSY) {
            catnap_notify(CATNAP_NOTIFY_UPDATE); /* a checked offer may have waited for this */
        }
    } else if (job.progress.phase == CATNAP_PHASE_RECEIVING && now_us >= give_up_us) {
        finish("the sender went silent");
    }
    return job.progress.phase == CATNAP_PHASE_RECEIVING ? give_up_us : CATNAP_NEVER;
}

bool catnap_command_holds_sleep(void)
{
    /* Anyone can have a signature checked by radio, so that is left to listening.c to limit. */
    return job_is_running() || (atomic_load(&signature) != NO_CHECK && !offer.by_radio);
}

bool catnap_command_needs_radio(void)
{
    return job.by_radio && job_is_running();
}
