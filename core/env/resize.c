#include "core/env/resize.h"

#include <assert.h>
#include <stdlib.h>

/* One direction of a resize. */
typedef struct {
    unsigned source, target;
    bool by_area; /* OpenCV averages areas only if neither direction grows, and else interpolates in both */
} Axis;

/* The source pixels of one output pixel. Their shares add up to the axis's `source`. */
typedef struct {
    unsigned first, count;
    unsigned shares[PICTURE_WIDTH];
} Taps;

static void area_taps(Axis axis, unsigned index, Taps *taps) {
    unsigned start = index * axis.source, end = start + axis.source;
    taps->first = start / axis.target;
    taps->count = 0;
    for (unsigned edge = (taps->first + 1) * axis.target; start < end; start = edge, edge += axis.target)
        taps->shares[taps->count++] = (edge < end ? edge : end) - start;
}

static void linear_taps(Axis axis, unsigned index, Taps *taps) {
    /* In doubles, since OpenCV's rounding decides which pixel a boundary belongs to. */
    taps->first = (unsigned)(index * (1 / ((double)axis.target / axis.source)));
    int overlap = (int)((index + 1) * axis.source) - (int)((taps->first + 1) * axis.target);
    unsigned next = overlap > 0 && taps->first + 1 < axis.source ? overlap % axis.source : 0;
    taps->count = next ? 2 : 1;
    taps->shares[0] = axis.source - next;
    taps->shares[1] = next;
}

static void find_taps(Axis axis, unsigned index, Taps *taps) {
    (axis.by_area ? area_taps : linear_taps)(axis, index, taps);
}

/* How many groups of taps the widest output pixel needs. */
static unsigned count_groups(Axis axis, unsigned group) {
    unsigned most = 1;
    Taps taps;
    for (unsigned i = 0; i < axis.target; i++) {
        find_taps(axis, i, &taps);
        if (taps.count > most) most = taps.count;
    }
    return (most + group - 1) / group;
}

static bool plan_rows(RowPlan *plan, Axis axis, unsigned top) {
    plan->taps = 2 * count_groups(axis, 2);
    plan->weights = calloc(axis.target, plan->taps);
    if (!plan->weights) return false;
    Taps taps;
    for (unsigned y = 0; y < axis.target; y++) {
        find_taps(axis, y, &taps);
        plan->first[y] = top + taps.first;
        for (unsigned i = 0; i < taps.count; i++) plan->weights[y * plan->taps + i] = taps.shares[i];
    }
    return true;
}

static bool plan_columns(ColumnPlan *plan, Axis axis, unsigned left, unsigned row_total) {
    plan->groups = (axis.target + COLUMN_GROUP - 1) / COLUMN_GROUP;
    plan->tap_groups = count_groups(axis, TAP_GROUP);
    plan->weights = calloc((size_t)plan->groups * plan->tap_groups, sizeof(int16_t[COLUMN_GROUP][TAP_GROUP]));
    if (!plan->weights) return false;

    /* The weights also divide by the rows' total, so that a shift finishes the average. */
    while ((2U << plan->shift) / row_total < INT16_MAX) plan->shift++;
    unsigned total = ((1U << plan->shift) + row_total / 2) / row_total;
    plan->bias = (128 << plan->shift) + (1 << plan->shift) / 2;

    Taps taps;
    for (unsigned x = 0; x < axis.target; x++) {
        find_taps(axis, x, &taps);
        plan->first[x] = left + taps.first;
        unsigned reach = plan->first[x] + taps.count - plan->first[x - x % COLUMN_GROUP];
        if (reach > plan->reach) plan->reach = reach;
        unsigned stride = x ? plan->first[x] - plan->first[x - 1] : 0;
        if (stride > plan->stride) plan->stride = stride;
        /* Rounding the running sum, not each share, keeps the total exact. */
        for (unsigned i = 0, shares = 0, given = 0; i < taps.count; i++) {
            shares += taps.shares[i];
            unsigned due = (shares * total + axis.source / 2) / axis.source;
            column_weights(plan, x, i / TAP_GROUP)[i % TAP_GROUP] = due - given;
            given = due;
        }
    }
    for (unsigned x = axis.target; x % COLUMN_GROUP; x++) plan->first[x] = plan->first[x - 1];
    return true;
}

Resize *resize_new(Crop crop, unsigned width, unsigned height, Error *error) {
    assert(crop.width && crop.height && width && height);
    bool by_area = width <= crop.width && height <= crop.height;
    Resize *resize = calloc(1, sizeof *resize);
    if (resize && plan_rows(&resize->rows, (Axis){crop.height, height, by_area}, crop.y) &&
        plan_columns(&resize->columns, (Axis){crop.width, width, by_area}, crop.x, crop.height))
        return resize;
    resize_free(resize);
    error_no_memory(error);
    return NULL;
}

void resize_free(Resize *resize) {
    if (!resize) return;
    free(resize->rows.weights);
    free(resize->columns.weights);
    free(resize);
}
