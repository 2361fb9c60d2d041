#include "published.h"

published_t published;

void published_open(void)
{
    published.scan_ms = catnap_value_open("scan_ms");
    published.brightness = catnap_value_open("brightness");
    published.led1 = catnap_value_open("led1");
    published.stick_ms = catnap_value_open("stick_ms");
    published.stuck_ms = catnap_value_open("stuck_ms");
    published.poll_ms = catnap_value_open("poll_ms");
}
