#include "hooks.h"

/* Written only before catnap_start(), so every task may read them. */
static const catnap_hooks_t *added[CATNAP_MAX_HOOKS];
static unsigned count;

static bool changed;

esp_err_t catnap_add_hooks(const catnap_hooks_t *hooks)
{
    if (hooks == NULL) {
        return ESP_ERR_INVALID_ARG;
    }
    if (count == CATNAP_MAX_HOOKS) {
        return ESP_ERR_NO_MEM;
    }
    added[count++] = hooks;
    return ESP_OK;
}

void catnap_hooks_note_change(void)
{
    changed = true;
}

void catnap_hooks_apply(void)
{
    if (!changed) {
        return;
    }
    changed = false;
    for (unsigned i = 0; i < count; i++) {
        if (added[i]->changed != NULL) {
            added[i]->changed();
        }
    }
}

bool catnap_hooks_before_sleep(catnap_sleep_plan_t *plan)
{
    bool willing = true;
    for (unsigned i = 0; i < count; i++) {
        if (added[i]->before_sleep != NULL && !added[i]->before_sleep(plan)) {
            willing = false;
        }
    }
    return willing;
}

void catnap_hooks_sleep_refused(void)
{
    for (unsigned i = 0; i < count; i++) {
        if (added[i]->sleep_refused != NULL) {
            added[i]->sleep_refused();
        }
    }
}

void catnap_hooks_received(unsigned peer, const uint8_t *data, size_t size)
{
    for (unsigned i = 0; i < count; i++) {
        if (added[i]->received != NULL) {
            added[i]->received(peer, data, size);
        }
    }
}

void catnap_hooks_sent(bool delivered)
{
    for (unsigned i = 0; i < count; i++) {
        if (added[i]->sent != NULL) {
            added[i]->sent(delivered);
        }
    }
}
