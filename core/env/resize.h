/* A plan for resizing a picture by area averaging, like OpenCV's INTER_AREA. For each output pixel it lists the source
 * pixels (called taps) and their weights.
 *
 * Rows are blended first, without rounding, and then columns, with 15-bit weights. Only integer arithmetic is used, so
 * every processor gives the same bytes.
 */
#pragma once

#include "core/base/error.h"
#include "core/machine/picture/picture.h"

enum {
    RESIZE_MAX = 1024,
    COLUMN_GROUP = 16, /* the most output columns that a kernel makes at once */
    TAP_GROUP = 4,     /* the source columns that it reads at once for each output column */
};

typedef struct {
    unsigned x, y, width, height;
} Crop;

/* Output row y blends `taps` source rows from first[y], whose weights add up to the crop's height. */
typedef struct {
    unsigned taps; /* always even; padding taps have zero weight, and may lie outside the picture */
    uint16_t first[RESIZE_MAX];
    uint8_t *weights; /* [y][tap] */
} RowPlan;

/* Output column x is (the weighted sum of `tap_groups` * TAP_GROUP columns from first[x] + bias) >> shift. */
typedef struct {
    unsigned groups, tap_groups;
    unsigned reach;  /* the most source columns that one group of output columns spans */
    unsigned stride; /* the most that `first` rises from one output column to the next */
    uint16_t first[RESIZE_MAX];
    int16_t *weights;
    int32_t bias;
    unsigned shift;
} ColumnPlan;

/* The TAP_GROUP weights of that group for output column x. Those of the next columns in its COLUMN_GROUP follow. */
static inline int16_t *column_weights(const ColumnPlan *plan, unsigned x, unsigned tap_group) {
    return plan->weights +
           ((x / COLUMN_GROUP * plan->tap_groups + tap_group) * COLUMN_GROUP + x % COLUMN_GROUP) * TAP_GROUP;
}

typedef struct {
    RowPlan rows;
    ColumnPlan columns;
} Resize;

/* The crop must lie within the picture, and the width and height must be from 1 to RESIZE_MAX. */
Resize *resize_new(Crop crop, unsigned width, unsigned height, Error *error);
void resize_free(Resize *resize);
