#include "core/env/observer.h"

#include <stdlib.h>
#include <string.h>

/* With no picture held, shaded lines take turns in a ring of this many, which stays in the nearest cache. */
enum { RING_LINES = 16, SHADES = 64 };

struct Observer {
    uint8_t shades[3][PICTURE_COLOURS];
    unsigned channels, width, height;
    Crop crop;
    Resize *resize; /* NULL if the size is the crop's */
    const Kernels *kernels;
};

Observer *observer_new(const ColourTable *colours, unsigned channels, Crop crop, unsigned width, unsigned height,
                       const Kernels *kernels, Error *error) {
    Observer *observer = malloc(sizeof *observer);
    if (!observer) return error_no_memory(error), NULL;
    *observer = (Observer){.channels = channels, .width = width, .height = height, .crop = crop, .kernels = kernels};
    for (unsigned channel = 0; channel < channels; channel++)
        for (unsigned i = 0; i < PICTURE_COLOURS; i++)
            observer->shades[channel][i] = channels == 1 ? colours->gray[i] : colours->rgb[i][channel];
    if (width == crop.width && height == crop.height) return observer;
    observer->resize = resize_new(crop, width, height, error);
    if (observer->resize) return observer;
    free(observer);
    return NULL;
}

void observer_free(Observer *observer) {
    if (observer) resize_free(observer->resize);
    free(observer);
}

static void shade_mixed(const Observer *observer, Canvas *canvas, const Picture *picture, unsigned y, unsigned place) {
    uint16_t raw[PICTURE_WIDTH];
    picture_line(picture, y, raw);
    for (unsigned channel = 0; channel < observer->channels; channel++) {
        uint8_t *line = canvas->lines[channel][place];
        for (unsigned x = 0; x < PICTURE_WIDTH; x++) {
            uint8_t shade = observer->shades[channel][raw[x]];
            if (!canvas->holding || shade > line[x]) line[x] = shade;
        }
    }
}

static inline void shade_line(const Observer *observer, Canvas *canvas, const Picture *picture, unsigned y,
                              unsigned place) {
    if (picture->emphasis[y] == EMPHASIS_MIXED) {
        shade_mixed(observer, canvas, picture, y, place);
        return;
    }
    for (unsigned channel = 0; channel < observer->channels; channel++)
        observer->kernels->shade(observer->shades[channel] + SHADES * picture->emphasis[y], picture->pixels[y],
                                 canvas->holding, canvas->lines[channel][place]);
}

void observer_hold(const Observer *observer, Canvas *canvas, const Picture *picture) {
    canvas->holding = false;
    for (unsigned y = observer->crop.y; y < observer->crop.y + observer->crop.height; y++)
        shade_line(observer, canvas, picture, y, y);
    canvas->holding = true;
}

static void put_row(const Observer *observer, const uint8_t *const channels[3], unsigned y, uint8_t *out) {
    out += (size_t)y * observer->width * observer->channels;
    if (observer->channels == 1)
        memcpy(out, channels[0], observer->width);
    else
        observer->kernels->interleave(channels, observer->width, out);
}

static bool has_one_emphasis(const Picture *picture) {
    return picture->emphasis[0] != EMPHASIS_MIXED &&
           !memcmp(picture->emphasis, picture->emphasis + 1, PICTURE_HEIGHT - 1);
}

static void look_cropped(const Observer *observer, Canvas *canvas, const Picture *picture, uint8_t *out) {
    if (observer->kernels->pixels_to_rgb && observer->channels == 3 && observer->width >= RGB_PASS_WIDTH &&
        !canvas->holding && has_one_emphasis(picture)) {
        const unsigned first = SHADES * picture->emphasis[0];
        const uint8_t *shades[3] = {observer->shades[0] + first, observer->shades[1] + first,
                                    observer->shades[2] + first};
        const uint8_t *corner = (const uint8_t *)picture->pixels + observer->crop.y * PICTURE_WIDTH + observer->crop.x;
        observer->kernels->pixels_to_rgb(shades, corner, observer->width, observer->height, out);
        return;
    }
    for (unsigned row = 0; row < observer->height; row++) {
        unsigned y = observer->crop.y + row, x = observer->crop.x, place = canvas->holding ? y : 0;
        shade_line(observer, canvas, picture, y, place);
        const uint8_t *channels[3] = {canvas->lines[0][place] + x, canvas->lines[1][place] + x,
                                      canvas->lines[2][place] + x};
        put_row(observer, channels, row, out);
    }
}

static void put_band(const Observer *observer, Canvas *canvas, unsigned top, unsigned count, uint8_t *out) {
    Band *bands = canvas->bands;
    for (unsigned channel = 0; channel < observer->channels; channel++)
        observer->kernels->blend_columns(&observer->resize->columns, &bands[channel], count);
    for (unsigned i = 0; i < count; i++)
        put_row(observer, (const uint8_t *[]){bands[0].rows[i], bands[1].rows[i], bands[2].rows[i]}, top + i, out);
}

static void look_resized(const Observer *observer, Canvas *canvas, const Picture *picture, uint8_t *out) {
    const Kernels *kernels = observer->kernels;
    const RowPlan *rows = &observer->resize->rows;
    const unsigned bottom = observer->crop.y + observer->crop.height, taps = rows->taps;
    const bool direct = kernels->blend_pixels && !canvas->holding && has_one_emphasis(picture);
    const unsigned wrap = direct || canvas->holding || taps > RING_LINES ? UINT8_MAX : RING_LINES - 1;
    const uint8_t *lines[PICTURE_HEIGHT];

    for (unsigned row = 0, next = observer->crop.y, banded = 0; row < observer->height; row++) {
        const unsigned first = rows->first[row];
        const uint8_t *weights = rows->weights + row * taps;
        for (; !direct && next < first + taps && next < bottom; next++)
            shade_line(observer, canvas, picture, next, next & wrap);
        for (unsigned channel = 0; channel < observer->channels; channel++) {
            const uint8_t(*source)[PICTURE_WIDTH] = direct ? picture->pixels : canvas->lines[channel];
            int16_t *sums = canvas->bands[channel].sums[banded];
            for (unsigned i = 0; i < taps; i++) lines[i] = source[(first + i < bottom ? first + i : first) & wrap];
            if (direct)
                kernels->blend_pixels(observer->shades[channel] + SHADES * picture->emphasis[0], lines, weights, taps,
                                      sums);
            else
                kernels->blend_rows(lines, weights, taps, sums);
        }
        if (++banded < BAND_ROWS && row + 1 < observer->height) continue;
        put_band(observer, canvas, row + 1 - banded, banded, out);
        banded = 0;
    }
}

void observer_look(const Observer *observer, Canvas *canvas, const Picture *picture, uint8_t *out) {
    (observer->resize ? look_resized : look_cropped)(observer, canvas, picture, out);
    canvas->holding = false;
}
