#include "lines.h"

#include "driver/gpio.h"
#include "link/input.h"

#define MAX_LINES (INPUT_MATRICES * INPUT_COLUMNS + 2)

static line_t lines[MAX_LINES];
static unsigned line_count;
static const loop_t *scan_loop;

static gpio_num_t pin_of(const line_t *line)
{
    return (gpio_num_t)line->role->gpio;
}

static bool is_active_low(const line_t *line)
{
    return (line->role->flags & CATNAP_ROLE_ACTIVE_LOW) != 0;
}

/* A level interrupt fires for as long as its level lasts, so it turns itself off. */
static void on_interrupt(void *context)
{
    line_t *line = context;
    ESP_ERROR_CHECK(gpio_intr_disable(pin_of(line)));
    atomic_store(&line->watched, false);
    loop_wake(scan_loop, LINES_CHANGED);
}

static void expect(line_t *line, bool active)
{
    const bool is_high = active != is_active_low(line);
    line->active = active;
    ESP_ERROR_CHECK(
        gpio_wakeup_enable(pin_of(line), is_high ? GPIO_INTR_LOW_LEVEL : GPIO_INTR_HIGH_LEVEL));
}

line_t *line_open(const char *name, unsigned index, const loop_t *loop)
{
    const catnap_role_t *role = catnap_board_find(CATNAP_ROLE_SENSE, name, index);
    if (role == NULL || line_count == MAX_LINES) {
        return NULL;
    }
    scan_loop = loop;
    lines[line_count].role = role;
    return &lines[line_count++];
}

static void configure(line_t *line)
{
    const gpio_config_t config = {
        .pin_bit_mask = UINT64_C(1) << line->role->gpio,
        .mode = GPIO_MODE_INPUT,
        .pull_up_en = is_active_low(line) ? GPIO_PULLUP_ENABLE : GPIO_PULLUP_DISABLE,
        .pull_down_en = is_active_low(line) ? GPIO_PULLDOWN_DISABLE : GPIO_PULLDOWN_ENABLE,
        .intr_type = GPIO_INTR_DISABLE,
    };
    ESP_ERROR_CHECK(gpio_config(&config));
    /* A sleep that ESP-IDF rejects leaves its wake pins held. */
    ESP_ERROR_CHECK(gpio_hold_dis(pin_of(line)));
    ESP_ERROR_CHECK(gpio_isr_handler_add(pin_of(line), on_interrupt, line));
    ESP_ERROR_CHECK(gpio_intr_disable(pin_of(line)));
    atomic_store(&line->watched, false);
    /* This also keeps the pull on in light sleep. */
    expect(line, false);
}

void lines_configure(void)
{
    for (unsigned i = 0; i < line_count; i++) {
        configure(&lines[i]);
    }
}

bool lines_check_next(void)
{
    static unsigned turn;
    turn = turn + 1 < line_count ? turn + 1 : 0;
    line_t *line = &lines[turn];
    const bool changed = atomic_load(&line->watched) && line_read(line) != line->active;
    if (changed) {
        line_unwatch(line);
    }
    return changed;
}

bool line_read(const line_t *line)
{
    return (gpio_get_level(pin_of(line)) == 0) == is_active_low(line);
}

void line_watch(line_t *line, bool active)
{
    if (active != line->active) {
        line_unwatch(line);
        expect(line, active);
    }
    if (!atomic_load(&line->watched)) {
        atomic_store(&line->watched, true);
        ESP_ERROR_CHECK(gpio_intr_enable(pin_of(line)));
    }
}

void line_unwatch(line_t *line)
{
    if (atomic_load(&line->watched)) {
        ESP_ERROR_CHECK(gpio_intr_disable(pin_of(line)));
        atomic_store(&line->watched, false);
    }
}

bool line_can_wake(const line_t *line)
{
    return (line->role->flags & CATNAP_ROLE_WAKES) != 0;
}

void line_park(line_t *line, catnap_sleep_plan_t *plan)
{
    if (line->active) {
        line_unwatch(line);
    } else if (line_can_wake(line)) {
        uint64_t *mask = is_active_low(line) ? &plan->wake_low : &plan->wake_high;
        *mask |= UINT64_C(1) << line->role->gpio;
    }
}
