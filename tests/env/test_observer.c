#include "core/env/observer.h"
#include "tests/support/support.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { GUARD = 0xA5 };

typedef struct {
    unsigned channels;
    Crop crop;
    unsigned width, height;
} Shape;

static const Crop WHOLE = {0, 0, PICTURE_WIDTH, PICTURE_HEIGHT};

static Picture pictures[2];
static ColourTable colours;
static Canvas canvas;

static unsigned below(unsigned limit) {
    static uint64_t state = 1;
    state = state * 6364136223846793005U + 1442695040888963407U;
    return (state >> 33) % limit;
}

/* Noise, with rubbish in the bits that the renderer keeps for itself and every kind of emphasis. */
static int paint(void **state) {
    (void)state;
    colour_table_init(&colours, &(RomHeader){0}, REGION_NTSC);
    for (Picture *picture = pictures; picture < pictures + 2; picture++) {
        for (unsigned y = 0; y < PICTURE_HEIGHT; y++) {
            picture->emphasis[y] = below(10) ? below(8) : EMPHASIS_MIXED;
            for (unsigned x = 0; x < PICTURE_WIDTH; x++) picture->pixels[y][x] = below(256);
            for (unsigned x = 0; x < PICTURE_WIDTH / 2; x++) picture->mixed[y][x] = below(256) & 0x77;
        }
    }
    return 0;
}

static size_t size_of(Shape shape) {
    return (size_t)shape.width * shape.height * shape.channels;
}

static uint8_t *look(Shape shape, const Kernels *kernels, bool pooled) {
    Observer *observer = observer_new(&colours, shape.channels, shape.crop, shape.width, shape.height, kernels, NULL);
    uint8_t *out = malloc(size_of(shape) + 1);
    out[size_of(shape)] = GUARD;
    if (pooled) observer_hold(observer, &canvas, &pictures[1]);
    observer_look(observer, &canvas, &pictures[0], out);
    observer_free(observer);
    assert_int_equal(out[size_of(shape)], GUARD);
    return out;
}

static Shape any_shape(bool shrinks) {
    Shape shape = {.channels = below(2) ? 1 : 3, .crop = {below(PICTURE_WIDTH), below(PICTURE_HEIGHT)}};
    if (below(2)) shape.crop.x = shape.crop.y = 0;
    shape.crop.width = below(2) ? PICTURE_WIDTH - shape.crop.x : 1 + below(PICTURE_WIDTH - shape.crop.x);
    shape.crop.height = below(2) ? PICTURE_HEIGHT - shape.crop.y : 1 + below(PICTURE_HEIGHT - shape.crop.y);
    shape.width = 1 + below(shrinks ? shape.crop.width : 300);
    shape.height = 1 + below(shrinks ? shape.crop.height : 300);
    return shape;
}

/* The whole picture by the screenshots' own code. */
static const uint8_t *plain(unsigned channels, bool pooled) {
    static uint8_t frames[2][PICTURE_RGB_SIZE];
    for (unsigned i = 0; i < 2; i++)
        (channels == 1 ? colour_picture_gray : colour_picture_rgb)(&colours, &pictures[i], frames[i]);
    for (size_t i = 0; pooled && i < PICTURE_RGB_SIZE; i++)
        if (frames[1][i] > frames[0][i]) frames[0][i] = frames[1][i];
    return frames[0];
}

static void a_crop_at_its_own_size_is_the_screenshots_pixels(void **state) {
    for (unsigned trial = 0; trial < 96; trial++) {
        if (trial >= 24) memset(pictures[0].emphasis, below(8), PICTURE_HEIGHT); /* as most pictures have it */
        Shape shape = any_shape(true);
        if (trial % 24 < 8) shape.crop = WHOLE;
        shape.width = shape.crop.width;
        shape.height = shape.crop.height;
        uint8_t *seen = look(shape, kernels_best(), trial % 2);
        const uint8_t *whole = plain(shape.channels, trial % 2);
        size_t row = (size_t)shape.width * shape.channels;
        for (unsigned y = 0; y < shape.height; y++)
            assert_memory_equal(seen + y * row,
                                whole + ((shape.crop.y + y) * PICTURE_WIDTH + shape.crop.x) * shape.channels, row);
        free(seen);
    }
    paint(state);
}

static double overlap(unsigned pixel, double from, double to) {
    return fmin(pixel + 1, to) - fmax(pixel, from);
}

static double mean_of_area(const uint8_t *whole, Shape shape, unsigned x, unsigned y, unsigned channel) {
    double wide = (double)shape.crop.width / shape.width, high = (double)shape.crop.height / shape.height;
    double left = shape.crop.x + x * wide, top = shape.crop.y + y * high, sum = 0;
    for (unsigned v = (unsigned)top; v < top + high && v < PICTURE_HEIGHT; v++)
        for (unsigned u = (unsigned)left; u < left + wide && u < PICTURE_WIDTH; u++)
            sum += overlap(u, left, left + wide) * overlap(v, top, top + high) *
                   whole[(v * PICTURE_WIDTH + u) * shape.channels + channel];
    return sum / (wide * high);
}

static void a_shrunk_pixel_is_the_mean_of_the_area_that_it_covers(void **state) {
    (void)state;
    const Shape usual[] = {{1, WHOLE, 84, 84}, {3, WHOLE, 128, 120}, {1, WHOLE, 1, 1}, {1, WHOLE, 255, 239}};
    for (unsigned trial = 0; trial < 40; trial++) {
        Shape shape = trial < COUNT_OF(usual) ? usual[trial] : any_shape(true);
        uint8_t *seen = look(shape, kernels_best(), trial % 2), *next = seen;
        const uint8_t *whole = plain(shape.channels, trial % 2);
        for (unsigned y = 0; y < shape.height; y++)
            for (unsigned x = 0; x < shape.width; x++)
                for (unsigned channel = 0; channel < shape.channels; channel++)
                    assert_true(fabs(*next++ - mean_of_area(whole, shape, x, y, channel)) < 0.6);
        free(seen);
    }
}

static void every_set_of_kernels_gives_the_portable_ones_bytes(void **state) {
    const Kernels *sets[KERNEL_SETS];
    unsigned count = kernels_available(sets);
    if (count == 1) {
        print_message("Skipped: this processor runs only the portable kernels\n");
        skip();
    }
    for (unsigned trial = 0; trial < 140; trial++) {
        if (trial >= 70) memset(pictures[0].emphasis, below(8), PICTURE_HEIGHT); /* as most pictures have it */
        Shape shape = trial ? any_shape(below(2)) : (Shape){3, WHOLE, RESIZE_MAX, RESIZE_MAX};
        uint8_t *expected = look(shape, sets[0], trial % 2);
        for (unsigned i = 1; i < count; i++) {
            uint8_t *seen = look(shape, sets[i], trial % 2);
            assert_true(!memcmp(seen, expected, size_of(shape)));
            free(seen);
        }
        free(expected);
    }
    paint(state);
}

static void white_and_black_stay_so_at_every_size(void **state) {
    const Kernels *sets[KERNEL_SETS];
    unsigned count = kernels_available(sets);
    for (unsigned trial = 0; trial < 2 * PICTURE_HEIGHT; trial++) {
        bool white = trial % 2;
        memset(pictures[0].pixels, white ? 0x30 : 0x0F, sizeof pictures[0].pixels);
        memset(pictures[0].emphasis, 0, sizeof pictures[0].emphasis);
        Shape shape = {1, {0, 0, 1 + below(PICTURE_WIDTH), 1 + trial / 2}, 1 + below(20), 1 + below(20)};
        uint8_t *seen = look(shape, sets[trial / 2 % count], false);
        for (size_t i = 0; i < size_of(shape); i++) assert_int_equal(seen[i], white ? 255 : 0);
        free(seen);
    }
    paint(state);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_crop_at_its_own_size_is_the_screenshots_pixels),
        cmocka_unit_test(a_shrunk_pixel_is_the_mean_of_the_area_that_it_covers),
        cmocka_unit_test(every_set_of_kernels_gives_the_portable_ones_bytes),
        cmocka_unit_test(white_and_black_stay_so_at_every_size),
    };
    return cmocka_run_group_tests(tests, paint, NULL);
}
