/* Turns pictures into what an agent sees: in colour or grey, the brighter of two frames, cropped and resized.
 *
 * That is also the order of the steps, as in Gymnasium's Atari wrapper. An observer never changes, so threads share
 * one; each brings its own Canvas.
 */
#pragma once

#include "core/env/kernels.h"
#include "core/machine/picture/colour.h"

typedef struct Observer Observer;

/* The picture's channels after shading. It starts zeroed. The spare line is for kernels that read past the last. */
typedef struct {
    _Alignas(64) uint8_t lines[3][PICTURE_HEIGHT + 1][PICTURE_WIDTH];
    Band bands[3];
    bool holding;
} Canvas;

/* `channels` is 1 for grey or 3 for RGB. The rest is as for resize_new. */
Observer *observer_new(const ColourTable *colours, unsigned channels, Crop crop, unsigned width, unsigned height,
                       const Kernels *kernels, Error *error);
void observer_free(Observer *observer);

/* Keeps a picture on the canvas, for the next observer_look to pool with its own. */
void observer_hold(const Observer *observer, Canvas *canvas, const Picture *picture);

/* Writes height * width * channels bytes. */
void observer_look(const Observer *observer, Canvas *canvas, const Picture *picture, uint8_t *out);
