#include <png.h>

#include "api/picture/png.h"
#include "tests/support/support.h"

static void check_round_trip(unsigned colour_count, bool has_palette) {
    static Picture picture;
    static uint8_t expected[PICTURE_RGB_SIZE], decoded[PICTURE_RGB_SIZE];
    for (unsigned y = 0; y < PICTURE_HEIGHT; y++) {
        for (unsigned x = 0; x < PICTURE_WIDTH; x++) {
            unsigned colour = (y * 7 + x) % colour_count;
            picture_put(&picture, x, y, colour & PIXEL_INDEX, colour >> 6);
        }
    }
    ColourTable colours;
    colour_table_init(&colours, &(RomHeader){0}, REGION_NTSC);
    colour_picture_rgb(&colours, &picture, expected);

    Bytes file = {0};
    png_image image = {.version = PNG_IMAGE_VERSION};
    assert_true(png_from_picture(&picture, &colours, 1, &file, NULL));
    assert_true(png_image_begin_read_from_memory(&image, file.data, file.size));
    assert_int_equal(!!(image.format & PNG_FORMAT_FLAG_COLORMAP), has_palette);
    image.format = PNG_FORMAT_RGB;
    assert_true(png_image_finish_read(&image, NULL, decoded, 0, NULL));
    assert_memory_equal(decoded, expected, sizeof decoded);
    bytes_free(&file);
}

static void up_to_256_colours_go_into_a_palette(void **state) {
    (void)state;
    check_round_trip(1, true);
    check_round_trip(256, true);
}

static void more_colours_are_kept_as_rgb(void **state) {
    (void)state;
    check_round_trip(257, false);
    check_round_trip(512, false);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(up_to_256_colours_go_into_a_palette),
        cmocka_unit_test(more_colours_are_kept_as_rgb),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
