#include "axes.h"

#include "catnap.h"
#include "esp_attr.h"

#define MIDDLE_MV AXES_TRAVEL_MV

/* A stick that is found further out than this is being pushed, not badly centred. */
#define MAX_OFFSET_MV 250

static const catnap_role_t *roles[2];

/* These outlive deep sleep: the hand that wakes the keyboard may be on the stick. */
static RTC_DATA_ATTR bool calibrated;
static RTC_DATA_ATTR position_t centre;

bool axes_open(void)
{
    roles[0] = catnap_board_find(CATNAP_ROLE_ANALOG, "stick_x", 0);
    roles[1] = catnap_board_find(CATNAP_ROLE_ANALOG, "stick_y", 0);
    return roles[0] != NULL && roles[1] != NULL;
}

static void calibrate(position_t reading)
{
    const position_t middle = {MIDDLE_MV, MIDDLE_MV};
    centre = distance_mv(reading, middle) < MAX_OFFSET_MV ? reading : middle;
    calibrated = true;
}

/* A light touch during calibration looks just like an offset, so everything from the measured
 * centre to the electrical middle is rest. */
static int deflection_mv(int mv, int centre_mv)
{
    const int low_mv = centre_mv < MIDDLE_MV ? centre_mv : MIDDLE_MV;
    const int high_mv = centre_mv < MIDDLE_MV ? MIDDLE_MV : centre_mv;
    if (mv < low_mv) {
        return mv - low_mv;
    }
    return mv > high_mv ? mv - high_mv : 0;
}

void axes_read(position_t *deflection)
{
    uint32_t mv[2];
    if (catnap_analog_read(roles, 2, mv) != ESP_OK) {
        return;
    }
    const position_t reading = {(int)mv[0], (int)mv[1]};
    if (!calibrated) {
        calibrate(reading);
    }
    deflection->x_mv = deflection_mv(reading.x_mv, centre.x_mv);
    deflection->y_mv = deflection_mv(reading.y_mv, centre.y_mv);
}
