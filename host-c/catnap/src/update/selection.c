#include "selection.h"

#include <string.h>

#include "base/boot.h"
#include "base/embedded.h"
#include "base/errors.h"
#include "runtime/supervisor.h"
#include "update/flash.h"

/* One crash may be the application's doing, so a confirmed policy is dropped for the second. */
#define CRASHES_FOR_CONFIRMED 2

static const char write_failed[] = "flash could not be written";

static bool has_slots;
static catnap_entry_t current;
static uint8_t running_hash[8];
static char last_fault[CATNAP_REASON_SIZE];

static const uint8_t *built_in_hash(void)
{
    const catnap_embedded_t *embedded = catnap_embedded();
    return embedded->policy + embedded->policy_size - CATNAP_IMAGE_HASH_SIZE;
}

static void step_back(catnap_entry_t *entry)
{
    entry->active = entry->previous;
    entry->previous = CATNAP_BUILT_IN;
    entry->trial = CATNAP_CONFIRMED;
}

/* If flash fails, the choice still holds until the next boot. */
static void save(void)
{
    if (!catnap_journal_append(&current)) {
        ESP_LOGE(CATNAP_TAG, "%s", write_failed);
    }
}

static void note_fault(const char *reason)
{
    strncpy(last_fault, reason, sizeof last_fault - 1);
}

void catnap_selection_init(catnap_cause_t boot)
{
    has_slots = catnap_flash_open();
    if (has_slots) {
        catnap_journal_open(&current);
    }
    const uint32_t built_in = catnap_tag(built_in_hash());
    const bool has_pushed = current.active != CATNAP_BUILT_IN;
    const bool is_upgrade = current.format != CATNAP_JOURNAL_FORMAT;
    const bool is_other = current.tags[CATNAP_BUILT_IN] != built_in;
    /* Whoever flashes another built-in policy means it to run. But a newer catnap compiles the same
     * policy to other bytes, so at an upgrade the difference means nothing. */
    if (is_other && !is_upgrade) {
        current = (catnap_entry_t){.changes = current.changes};
    }
    current.tags[CATNAP_BUILT_IN] = built_in;
    if (has_pushed && (is_other || is_upgrade)) {
        save();
    }
    if (boot == CATNAP_CAUSE_FAULT &&
        (current.trial != CATNAP_CONFIRMED ||
         catnap_record_load().faults_in_a_row >= CRASHES_FOR_CONFIRMED)) {
        (void)catnap_selection_fall_back("the chip crashed or its watchdog fired");
    }
}

bool catnap_selection_has_slots(void)
{
    return has_slots;
}

uint32_t catnap_selection_changes(void)
{
    return current.changes;
}

uint32_t catnap_selection_running_tag(void)
{
    return catnap_tag(running_hash);
}

const uint8_t *catnap_selection_image(size_t *size)
{
    for (unsigned tries = 0; tries < 2 && current.active != CATNAP_BUILT_IN; tries++) {
        if (catnap_slot_read(current.active, current.tags[current.active])) {
            memcpy(running_hash, catnap_slot_buffer.command.argument, sizeof running_hash);
            *size = (size_t)catnap_slot_buffer.command.value;
            return catnap_slot_buffer.image;
        }
        /* Not saved: Mbed TLS may have been short of memory, and the next boot can try again. */
        note_fault("a slot did not pass its checks");
        ESP_LOGW(CATNAP_TAG, "%s", last_fault);
        step_back(&current);
    }
    memcpy(running_hash, built_in_hash(), sizeof running_hash);
    *size = catnap_embedded()->policy_size;
    return catnap_embedded()->policy;
}

bool catnap_selection_fall_back(const char *reason)
{
    note_fault(reason);
    if (current.active == CATNAP_BUILT_IN) {
        return false;
    }
    ESP_LOGW(CATNAP_TAG, "back to the policy before: %s", last_fault);
    step_back(&current);
    save();
    return true;
}

/* The one write that makes a push or a rollback happen. */
static const char *commit(catnap_entry_t *next)
{
    next->changes++;
    if (!catnap_journal_append(next)) {
        return write_failed;
    }
    current = *next;
    last_fault[0] = '\0';
    return NULL;
}

const char *catnap_selection_install(catnap_trial_t trial)
{
    catnap_entry_t next = current;
    next.previous = current.trial == CATNAP_CONFIRMED ? current.active : current.previous;
    /* The built-in policy takes no slot, so then the one in use can be spared as well. */
    const unsigned spared = next.previous != CATNAP_BUILT_IN ? next.previous : current.active;
    next.active = spared == 1 ? 2 : 1;
    next.tags[next.active] = catnap_tag(catnap_slot_buffer.command.argument);
    next.trial = (uint8_t)trial;
    catnap_supervisor_swap();
    if (next.active == current.active) {
        /* The policy on trial gives up its slot, so a power cut must find the confirmed one. */
        step_back(&current);
        save();
    }
    return catnap_slot_write(next.active) ? commit(&next) : write_failed;
}

const char *catnap_selection_roll_back(bool to_built_in)
{
    if (current.active == CATNAP_BUILT_IN) {
        return "the built-in policy is in use, and there is none before it";
    }
    catnap_entry_t next = current;
    if (to_built_in) {
        next.previous = CATNAP_BUILT_IN;
    }
    step_back(&next);
    catnap_supervisor_swap();
    return commit(&next);
}

catnap_trial_t catnap_selection_trial(void)
{
    return (catnap_trial_t)current.trial;
}

void catnap_selection_confirm(void)
{
    current.trial = CATNAP_CONFIRMED;
    save();
}

void catnap_selection_describe(catnap_wire_status_t *status)
{
    memcpy(status->hash, running_hash, sizeof status->hash);
    memcpy(status->last_fault, last_fault, sizeof status->last_fault);
    status->slot = current.active;
    status->flags |= current.trial != CATNAP_CONFIRMED ? CATNAP_STATUS_TRIAL : 0;
    if (current.previous != CATNAP_BUILT_IN) {
        catnap_slot_name(current.previous, current.tags[current.previous], status->previous);
    }
}
