/* Turns the console's pictures into an agent's observations. It converts to RGB or grey, max-pools two frames, crops
 * and resizes, in that order, as Gymnasium's Atari wrapper does.
 *
 * An Observer is immutable, so threads can share one. Each thread needs its own Canvas as working space.
 */
#pragma once

#include "core/env/kernels.h"
#include "core/machine/picture/colour.h"

typedef struct Observer Observer;

/* Working space that holds the picture's colour channels. Initialise it to zero. The extra line is padding for kernels
 * that read past the last one. */
typedef struct {
    _Alignas(64) uint8_t lines[3][PICTURE_HEIGHT + 1][PICTURE_WIDTH];
    Band bands[3];
    bool holding;
} Canvas;

/* `channels` is 1 for grey or 3 for RGB. The crop and size are as for resize_new. */
Observer *observer_new(const ColourTable *colours, unsigned channels, Crop crop, unsigned width, unsigned height,
                       const Kernels *kernels, Error *error);
void observer_free(Observer *observer);

/* Stores a picture in the canvas, so that the next observer_look max-pools it with its own picture. */
void observer_hold(const Observer *observer, Canvas *canvas, const Picture *picture);

/* Writes the observation, which is height * width * channels bytes. */
void observer_look(const Observer *observer, Canvas *canvas, const Picture *picture, uint8_t *out);
