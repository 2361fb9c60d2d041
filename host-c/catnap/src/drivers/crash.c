/*
 * The linker sends two of ESP-IDF's own calls here (see CMakeLists.txt). esp_panic_handler() is not
 * one of them: it can be wrapped only once, and Bluetooth and crash reporters do that.
 */
#include "crash.h"

#include <stdbool.h>

#include "esp_attr.h"

#include "drivers/outputs.h"

/* The panic handler calls this before it prints anything, with the flash cache on and the RTC
 * watchdog set. */
void catnap_on_panic(void) __asm__("__wrap_esp_panic_handler_disable_timg_wdts");
void catnap_resume_panic(void) __asm__("__real_esp_panic_handler_disable_timg_wdts");

/* Every reset of the CPU ends in this. After a panic the other core is stalled by now, so the
 * second cut also undoes anything that it drove in between. */
void catnap_on_restart(void) __asm__("__wrap_esp_restart_noos");
void catnap_resume_restart(void) __asm__("__real_esp_restart_noos");

static volatile bool may_cut;

void catnap_crash_init(void)
{
    may_cut = true;
}

/* The cut runs from flash. If it crashes in turn, the next panic skips it and reaches the reset. */
static void IRAM_ATTR cut_outputs(void)
{
    if (may_cut) {
        may_cut = false;
        catnap_outputs_halt();
        may_cut = true;
    }
}

void IRAM_ATTR catnap_on_panic(void)
{
    cut_outputs();
    catnap_resume_panic();
}

void IRAM_ATTR catnap_on_restart(void)
{
    cut_outputs();
    catnap_resume_restart();
}
