#include "command.h"

#include <stdatomic.h>
#include <string.h>

#include "esp_timer.h"

#include "base/deadlines.h"
#include "base/embedded.h"
#include "base/errors.h"
#include "base/events.h"
#include "drivers/flash_window.h"
#include "drivers/radio/peers.h"
#include "drivers/radio/radio.h"
#include "drivers/settings.h"
#include "runtime/supervisor.h"
#include "update/challenge.h"
#include "update/choice.h"
#include "update/presence.h"
#include "update/trial.h"
#include "update/update.h"
#include "update/verify.h"

#define SILENCE_US CATNAP_MS(30000)

/* Trying a policy out, or a write to NVS that has to erase a page. */
#define WINDOW_MS 80

typedef struct {
    catnap_command_t command;
    catnap_wire_progress_t progress;
    bool by_radio;
} errand_t;

/* While the verdict is CHECKING, the worker reads `offer.command` and nobody writes it. */
enum {
    NO_VERDICT,
    CHECKING,
    GENUINE,
    FORGED
};
static _Atomic uint32_t verdict;

static errand_t offer;
static errand_t job;
static int64_t give_up_us;

static bool job_is_running(void)
{
    return job.progress.phase == CATNAP_PHASE_BUSY || job.progress.phase == CATNAP_PHASE_RECEIVING;
}

static void conclude(errand_t *errand, const char *refusal)
{
    errand->progress.phase = refusal == NULL ? CATNAP_PHASE_DONE : CATNAP_PHASE_REFUSED;
    if (refusal != NULL) {
        ESP_LOGW(CATNAP_TAG, "update refused: %s", refusal);
        strncpy(errand->progress.reason, refusal, sizeof errand->progress.reason - 1);
    }
}

static void finish(const char *refusal)
{
    conclude(&job, refusal);
    catnap_presence_finished(job.by_radio, esp_timer_get_time());
}

/* Starts a transfer, and starts it over if a fault has had a slot read into the parcel since. */
static void claim_parcel(void)
{
    if (job.command.action == CATNAP_ACTION_PUSH && job_is_running() &&
        memcmp(&catnap_parcel.command, &job.command, sizeof job.command) != 0) {
        catnap_parcel.command = job.command;
        job.progress.phase = CATNAP_PHASE_RECEIVING;
        job.progress.received = 0;
        give_up_us = esp_timer_get_time() + SILENCE_US;
    }
}

static void begin_set(void)
{
    const esp_err_t err =
        catnap_settings_set((const char *)job.command.argument, job.command.value);
    if (err != ESP_OK) {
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

/* What can be told without the signature. */
static const char *screen(const catnap_command_t *command, bool by_radio)
{
    if (command->magic != CATNAP_COMMAND_MAGIC || command->format != CATNAP_COMMAND_FORMAT ||
        command->action < CATNAP_ACTION_PUSH || command->action > CATNAP_ACTION_PAIR) {
        return "unknown command";
    }
    if (command->action == CATNAP_ACTION_PAIR && by_radio) {
        return "pairing is for USB only";
    }
    if (command->action != CATNAP_ACTION_PUSH) {
        return NULL;
    }
    if ((uint32_t)command->value > CATNAP_MAX_IMAGE_BYTES) {
        return "image is over 32 KiB";
    }
    if ((uint32_t)command->value > sizeof catnap_parcel.image) {
        return "image is over CONFIG_CATNAP_PUSH_BYTES";
    }
    return catnap_choice_has_slots() ? NULL : "the partition table has no policy slots";
}

static void consider(const catnap_command_t *command, bool by_radio)
{
    offer = (errand_t){*command, {.phase = CATNAP_PHASE_BUSY}, by_radio};
    const char *refusal = screen(command, by_radio);
    if (refusal != NULL) {
        conclude(&offer, refusal);
    } else if (by_radio || command->action == CATNAP_ACTION_PUSH) {
        atomic_store(&verdict, CHECKING);
        catnap_host_work(CATNAP_WORK_UPDATE);
    } else {
        /* Whoever has the cable could flash the chip. A push needs a signature all the same,
         * because that is what says that the module was validated. */
        accept();
    }
}

static bool is_about(const errand_t *errand, const catnap_command_t *command, bool by_radio)
{
    return errand->progress.phase != CATNAP_PHASE_STALE && errand->by_radio == by_radio &&
           memcmp(&errand->command, command, sizeof *command) == 0;
}

/* A setting that waits to be saved is saved all the same, so it need not hold up the next. */
static bool job_must_finish(void)
{
    return job.progress.phase == CATNAP_PHASE_BUSY && job.command.action != CATNAP_ACTION_SET;
}

void catnap_command_offer(const catnap_command_t *command, bool by_radio,
                          catnap_wire_progress_t *progress)
{
    const bool occupied = atomic_load(&verdict) != NO_VERDICT || job_must_finish();
    const bool fresh = catnap_challenge_is_current(&command->challenge);
    if (fresh && !occupied && !is_about(&offer, command, by_radio)) {
        consider(command, by_radio);
    }
    if (is_about(&job, command, by_radio)) {
        *progress = job.progress;
    } else if (is_about(&offer, command, by_radio)) {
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
    claim_parcel();
    const size_t left = (size_t)job.command.value - job.progress.received;
    /* Anything but the next chunk is a repeat or a straggler, and the reply says what is next. */
    if (job.progress.phase == CATNAP_PHASE_RECEIVING && data->offset == job.progress.received &&
        chunk_size <= left) {
        memcpy(catnap_parcel.image + data->offset, data->bytes, chunk_size);
        job.progress.received += (uint32_t)chunk_size;
        if (chunk_size == left) {
            job.progress.phase = CATNAP_PHASE_BUSY;
        } else if (chunk_size == CATNAP_CHUNK_BYTES) {
            give_up_us = esp_timer_get_time() + SILENCE_US;
        }
    }
    *progress = job.progress;
}

void catnap_update_work(void)
{
    if (atomic_load(&verdict) == CHECKING) {
        const bool genuine = catnap_verify_command(&offer.command, catnap_embedded()->owner_key);
        atomic_store(&verdict, genuine ? GENUINE : FORGED);
        catnap_host_wake(CATNAP_WAKE_UPDATE);
    }
}

static void take_verdict(void)
{
    const uint32_t found = atomic_load(&verdict);
    if (found == NO_VERDICT || found == CHECKING || job_must_finish()) {
        return;
    }
    atomic_store(&verdict, NO_VERDICT);
    if (found == FORGED) {
        conclude(&offer, "the signature is not the owner's");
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
    if (!catnap_verify_image(&job.command, catnap_parcel.image, size)) {
        return "the image does not match its signed hash";
    }
    const char *refusal = catnap_supervisor_try(catnap_parcel.image, size);
    return refusal != NULL ? refusal
                           : catnap_choice_install(catnap_trial_for(&job.command, job.by_radio));
}

static void carry_out(void)
{
    const catnap_command_t *command = &job.command;
    if (command->action == CATNAP_ACTION_SET) {
        const esp_err_t saved = catnap_settings_saved();
        if (saved != ESP_ERR_NOT_FINISHED) {
            finish(saved == ESP_OK ? NULL
                                   : "NVS could not be written: it lasts until the policy stops");
        }
    } else if (command->action == CATNAP_ACTION_ROLLBACK) {
        finish(catnap_choice_roll_back(command->value != 0));
    } else if (!catnap_flash_window(WINDOW_MS)) {
        return;
    } else if (command->action == CATNAP_ACTION_PUSH) {
        finish(install());
    } else {
        finish(catnap_peers_add((const catnap_peer_t *)command->argument, command->value != 0));
        catnap_radio_restart();
    }
}

int64_t catnap_command_step(int64_t now_us)
{
    take_verdict();
    claim_parcel();
    if (job.progress.phase == CATNAP_PHASE_BUSY) {
        carry_out();
        if (job.progress.phase != CATNAP_PHASE_BUSY) {
            catnap_host_wake(CATNAP_WAKE_UPDATE); /* a verdict may have waited for this */
        }
    } else if (job.progress.phase == CATNAP_PHASE_RECEIVING && now_us >= give_up_us) {
        finish("the sender went silent");
    }
    return job.progress.phase == CATNAP_PHASE_RECEIVING ? give_up_us : CATNAP_NEVER;
}

bool catnap_command_holds_sleep(void)
{
    /* Anyone can have a signature checked by radio, so that is left to presence.c to ration. */
    return job_is_running() || (atomic_load(&verdict) != NO_VERDICT && !offer.by_radio);
}

bool catnap_command_needs_radio(void)
{
    return job.by_radio && job_is_running();
}
