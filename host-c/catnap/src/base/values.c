#include "values.h"

#include <string.h>

#include "base/cells.h"
#include "base/errors.h"
#include "base/events.h"

/* Written only before catnap_start(). */
static const char *opened_names[CATNAP_MAX_VALUES];
static unsigned opened_count;

static _Atomic uint32_t words[CATNAP_MAX_VALUES];

static catnap_image_name_t declared[CATNAP_MAX_VALUES];
static uint8_t word_of[CATNAP_MAX_VALUES];
static unsigned declared_count;

/* Returns `opened_count` if the application has not opened the name. */
static unsigned find_opened(const char *name)
{
    unsigned word = 0;
    while (word < opened_count && strcmp(opened_names[word], name) != 0) {
        word++;
    }
    return word;
}

static _Atomic uint32_t *open_word(const char *name)
{
#define FIXED(name, cell) {name, cell},
    static const struct {
        const char *name;
        uint32_t cell;
    } fixed[] = {CATNAP_FIXED_VALUES(FIXED)};
    for (size_t i = 0; i < sizeof fixed / sizeof fixed[0]; i++) {
        if (strcmp(fixed[i].name, name) == 0) {
            return &catnap_cells[fixed[i].cell];
        }
    }
    const unsigned word = find_opened(name);
    if (word == CATNAP_MAX_VALUES) {
        return NULL;
    }
    opened_names[word] = name;
    opened_count += word == opened_count;
    return &words[word];
}

const catnap_value_t *catnap_value_open(const char *name)
{
    const char *error = "it must be opened before catnap_start()";
    const void *word = NULL;
    if (name == NULL || strlen(name) > CATNAP_MAX_NAME_LENGTH) {
        error = "a name has at most 15 characters";
    } else if (catnap_main_task.config == NULL) {
        word = (const void *)open_word(name);
        error = "too many are open";
    }
    if (word == NULL) {
        ESP_LOGE(CATNAP_TAG, "value %s: %s", name != NULL ? name : "", error);
    }
    return word;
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
        word_of[i] = (uint8_t)find_opened(names[i].name);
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
    const unsigned word = word_of[cell - CATNAP_CELL_NAMED];
    if (word < opened_count) {
        atomic_store(&words[word], value);
    }
    catnap_cell_store(cell, value);
}

void catnap_values_idle(void)
{
#define STORE(cell, value) catnap_cell_store(cell, value);
    CATNAP_IDLE_VALUES(STORE)
}
