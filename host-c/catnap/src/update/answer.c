#include "answer.h"

#include <string.h>

#include "esp_timer.h"

#include "base/board.h"
#include "base/embedded.h"
#include "drivers/settings.h"
#include "runtime/policy.h"
#include "runtime/supervisor.h"
#include "update/challenge.h"
#include "update/command.h"
#include "update/selection.h"
#include "update/trial.h"

#define DATA_HEAD_BYTES offsetof(catnap_wire_data_t, bytes)

static size_t describe_device(catnap_wire_status_t *status)
{
    const catnap_image_header_t *policy = catnap_policy_header();
    status->challenge = *catnap_challenge();
    memcpy(status->key, catnap_embedded()->owner_key + 1, sizeof status->key);
    status->uptime_s = (uint32_t)(esp_timer_get_time() / 1000000);
    status->faults = catnap_supervisor_faults();
    status->version = policy->version;
    status->flags = catnap_board_is_gateway() ? CATNAP_STATUS_GATEWAY : 0;
    status->flags |= catnap_trial_awaits_radio() ? CATNAP_STATUS_AWAITS_RADIO : 0;
    status->setting_count = policy->setting_count;
    status->peer_count = (uint8_t)catnap_radio_peer_count();
    strncpy(status->board, catnap_board_name(), sizeof status->board - 1);
    memcpy(status->policy, policy->name, sizeof status->policy);
    strncpy(status->state, catnap_state_name(), sizeof status->state - 1);
    catnap_selection_describe(status);
    return sizeof *status;
}

static size_t describe_setting(unsigned index, catnap_wire_setting_t *setting)
{
    if (catnap_setting(index) == NULL) {
        return 0;
    }
    setting->declared = *catnap_setting(index);
    setting->value = catnap_setting_value(index);
    return sizeof *setting;
}

static size_t fill_body(const catnap_message_t *request, bool by_radio, catnap_message_t *reply)
{
    const size_t size = request->size - sizeof request->header;
    const unsigned kind = request->header.kind;
    catnap_wire_progress_t *progress = &reply->body.progress;
    if (kind == CATNAP_WIRE_STATUS) {
        return describe_device(&reply->body.status);
    }
    if (kind == CATNAP_WIRE_SETTING && size == sizeof request->body.index) {
        return describe_setting(request->body.index, &reply->body.setting);
    }
    if (kind == CATNAP_WIRE_COMMAND && size == sizeof request->body.command) {
        catnap_command_offer(&request->body.command, by_radio, progress);
    } else if (kind == CATNAP_WIRE_DATA && size >= DATA_HEAD_BYTES &&
               size <= sizeof request->body.data) {
        catnap_command_data(&request->body.data, size - DATA_HEAD_BYTES, by_radio, progress);
    } else {
        return 0;
    }
    return offsetof(catnap_wire_progress_t, reason) + strlen(progress->reason);
}

void catnap_answer(const catnap_message_t *request, bool by_radio, catnap_message_t *reply)
{
    memset(reply, 0, sizeof *reply);
    reply->header = request->header;
    reply->header.version = CATNAP_WIRE_VERSION;
    reply->header.kind |= CATNAP_WIRE_REPLY;
    reply->size = sizeof reply->header;
    if (request->header.version == CATNAP_WIRE_VERSION) {
        reply->size += fill_body(request, by_radio, reply);
    }
}
