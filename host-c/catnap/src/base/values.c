#include "values.h"

#include <string.h>

#include "base/cells.h"
#include "base/errors.h"
#include "base/events.h"

#define NAME_OF(name, cell) name,
#define CELL_OF(name, cell) cell,

static const uint8_t fixed_cells[] = {CATNAP_FIXED_VALUES(CELL_OF)};
#define FIXED_COUNT (sizeof fixed_cells)
#define MAX_OPEN    (FIXED_COUNT + CATNAP_MAX_VALUES)

/* The fixed values, then those that the application has opened. Written only before the start. */
static const char *open_names[MAX_OPEN] = {CATNAP_FIXED_VALUES(NAME_OF)};

/* A word for each place. Values that nobody has opened share the first free one, or the extra. */
static _Atomic uint32_t words[MAX_OPEN + 1];

static catnap_image_name_t declared[CATNAP_MAX_VALUES];
static uint8_t word_of[CATNAP_MAX_VALUES];
static unsigned declared_count;

/* The name's place, or the first free one, or MAX_OPEN. */
static unsigned find(const char *name)
{
    unsigned place = 0;
    while (place < MAX_OPEN && open_names[place] != NULL && strcmp(open_names[place], name) != 0) {
        place++;
    }
    return place;
}

static const catnap_value_t *refuse(const char *name, const char *reason)
{
    ESP_LOGE(CATNAP_TAG, "value %s: %s", name, reason);
    return NULL;
}

const catnap_value_t *catnap_value_open(const char *name)
{
    if (name == NULL || strlen(name) > CATNAP_MAX_NAME_LENGTH) {
        return refuse(name != NULL ? name : "", "bad name");
    }
    const unsigned place = find(name);
    if (place == MAX_OPEN || catnap_main_task.config != NULL) {
        return refuse(name, place == MAX_OPEN ? "too many" : "catnap has started");
    }
    open_names[place] = name;
    return (const void *)(place < FIXED_COUNT ? &catnap_cells[fixed_cells[place]] : &words[place]);
}

uint32_t catnap_value_load(const catnap_value_t *value)
{
    const _Atomic uint32_t *word = (const void *)value;
    return word == NULL ? 0 : atomic_load_explicit(word, memory_order_relaxed);
}

void catnap_values_adopt(const catnap_image_name_t *names, unsigned count)
{
    for (unsigned i = 0; i < declared_count; i++) {
        catnap_values_store(CATNAP_CELL_NAMED + i, 0);
    }
    declared_count = count;
    for (unsigned i = 0; i < count; i++) {
        declared[i] = names[i];
        word_of[i] = (uint8_t)find(names[i].name);
    }
}

const char *catnap_value_name(unsigned index)
{
    return index < declared_count ? declared[index].name : "";
}

uint32_t catnap_values_cell_count(void)
{
    return CATNAP_CELL_NAMED + declared_count;
}

void catnap_values_store(uint32_t cell, uint32_t value)
{
    atomic_store(&words[word_of[cell - CATNAP_CELL_NAMED]], value);
    catnap_cell_store(cell, value);
}

void catnap_values_idle(void)
{
#define STORE(cell, value) catnap_cell_store(cell, value);
    CATNAP_IDLE_VALUES(STORE)
}
