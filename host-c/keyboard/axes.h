/* The stick's two potentiometers, and where their centre is. */
#pragma once

#include <stdbool.h>
#include <stdlib.h>

/* From the middle to either end: the stick divides a 3.3 V supply. */
#define AXES_TRAVEL_MV 1650

typedef struct {
    int x_mv;
    int y_mv;
} position_t;

/* Returns whether the board has a stick. */
bool axes_open(void);

/* Measures from the centre. While the converter is in use, `deflection` stays as it was. */
void axes_read(position_t *deflection);

/* Along the axis on which they differ more. */
static inline int distance_mv(position_t a, position_t b)
{
    const int x_mv = abs(a.x_mv - b.x_mv);
    const int y_mv = abs(a.y_mv - b.y_mv);
    return x_mv > y_mv ? x_mv : y_mv;
}
