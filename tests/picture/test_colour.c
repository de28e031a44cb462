#include "core/machine/picture/colour.h"
#include "tests/support/support.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { RED = 0x40, GREEN = 0x80, BLUE = 0x100 };

static ColourTable table_for(System system, uint8_t vs_ppu, Region region) {
    ColourTable table;
    colour_table_init(&table, &(RomHeader){.system = system, .vs_ppu = vs_ppu}, region);
    return table;
}

static void assert_colour(const uint8_t rgb[3], long red, long green, long blue) {
    assert_int_equal(rgb[0], red);
    assert_int_equal(rgb[1], green);
    assert_int_equal(rgb[2], blue);
}

/* The angle of a colour from +U, in degrees. */
static double hue_of(const uint8_t rgb[3]) {
    double y = 0.299 * rgb[0] + 0.587 * rgb[1] + 0.114 * rgb[2];
    return atan2((rgb[0] - y) * 0.877283, (rgb[2] - y) * 0.492111) * 180 / M_PI;
}

static void grays_follow_the_measured_voltages(void **state) {
    (void)state;
    static const int MILLIVOLTS[][2] = {{0x00, 616}, {0x10, 840},  {0x20, 1100}, {0x30, 1100},
                                        {0x1D, 312}, {0x2D, 552},  {0x3D, 880},  {0x0F, 312},
                                        {0x3E, 312}, {0x1C0, 500}, {0x1E0, 896}, {0x1FF, 312}};
    ColourTable table = table_for(SYSTEM_NES, 0, REGION_NTSC);
    for (size_t i = 0; i < COUNT_OF(MILLIVOLTS); i++) {
        long level = lround((MILLIVOLTS[i][1] - 312) * 255.0 / (1100 - 312));
        assert_colour(table.rgb[MILLIVOLTS[i][0]], level, level, level);
        assert_int_equal(table.gray[MILLIVOLTS[i][0]], level);
    }
    assert_colour(table.rgb[0x0D], 0, 0, 0);
}

/* Of the pale row, hues 7 to B reach no gun's limit, so their angles survive the trip to RGB. */
static void hues_are_thirty_degrees_apart_from_the_burst(void **state) {
    (void)state;
    ColourTable table = table_for(SYSTEM_NES, 0, REGION_NTSC);
    for (int hue = 7; hue <= 11; hue++)
        assert_true(fabs(remainder(hue_of(table.rgb[0x30 + hue]) - (180 + 30 * (hue - 8) - 3 * 5), 360)) < 2);
}

static void pal_hues_lie_fifteen_degrees_back(void **state) {
    (void)state;
    ColourTable ntsc = table_for(SYSTEM_NES, 0, REGION_NTSC), pal = table_for(SYSTEM_NES, 0, REGION_PAL);
    ColourTable dendy = table_for(SYSTEM_NES, 0, REGION_DENDY);
    assert_true(fabs(hue_of(pal.rgb[0x16]) - (120 - 15)) < 2);
    assert_true(fabs(hue_of(ntsc.rgb[0x16]) - (120 - 5)) < 2);
    assert_memory_equal(&pal, &dendy, sizeof pal);
}

static void composite_emphasis_dims_the_other_guns(void **state) {
    (void)state;
    ColourTable table = table_for(SYSTEM_NES, 0, REGION_NTSC);
    for (unsigned gun = 0; gun < 3; gun++) {
        const uint8_t *rgb = table.rgb[0x10 | RED << gun];
        assert_true(rgb[gun] > rgb[(gun + 1) % 3] && rgb[gun] > rgb[(gun + 2) % 3]);
        assert_true(table.gray[0x10 | RED << gun] < table.gray[0x10]);
        assert_colour(table.rgb[0x0F | RED << gun], 0, 0, 0);
    }
}

static void the_header_chooses_the_rgb_ppu(void **state) {
    (void)state;
    static const uint8_t FIRST[][4] = {{0, 3, 3, 3}, {2, 7, 5, 5}, {3, 0, 0, 0},
                                       {4, 5, 0, 7}, {5, 4, 3, 0}, {8, 3, 3, 3}};
    for (size_t i = 0; i < COUNT_OF(FIRST); i++) {
        ColourTable table = table_for(SYSTEM_VS, FIRST[i][0], REGION_NTSC);
        assert_colour(table.rgb[0], FIRST[i][1] * 255 / 7, FIRST[i][2] * 255 / 7, FIRST[i][3] * 255 / 7);
    }
    ColourTable playchoice = table_for(SYSTEM_PLAYCHOICE_10, 0, REGION_NTSC);
    assert_colour(playchoice.rgb[0x16], 255, 0, 0);
    assert_colour(playchoice.rgb[0x2D], 0, 0, 0);
    assert_colour(playchoice.rgb[0x0F | GREEN], 0, 255, 0);
    assert_colour(playchoice.rgb[0x00 | RED | BLUE], 255, 109, 255);
}

static int compare_colours(const void *a, const void *b) {
    return memcmp(a, b, 3);
}

static void the_four_2c04s_shuffle_one_set_of_colours(void **state) {
    (void)state;
    ColourTable tables[4];
    for (unsigned i = 0; i < 4; i++) {
        tables[i] = table_for(SYSTEM_VS, 2 + i, REGION_NTSC);
        qsort(tables[i].rgb, 64, 3, compare_colours);
        assert_memory_equal(tables[i].rgb, tables[0].rgb, 64 * 3);
    }
}

static void gray_weighs_the_guns_as_bt601(void **state) {
    (void)state;
    assert_int_equal(colour_gray(255, 0, 0), 76);
    assert_int_equal(colour_gray(0, 255, 0), 150);
    assert_int_equal(colour_gray(0, 0, 255), 29);
    assert_int_equal(colour_gray(255, 255, 255), 255);
}

static void a_picture_converts_with_each_pixels_own_emphasis(void **state) {
    (void)state;
    static Picture picture;
    static uint8_t rgb[PICTURE_RGB_SIZE], gray[PICTURE_GRAY_SIZE];
    ColourTable table = table_for(SYSTEM_NES, 0, REGION_NTSC);
    for (unsigned y = 0; y < PICTURE_HEIGHT; y++) {
        picture.emphasis[y] = y % 9 == 8 ? EMPHASIS_MIXED : y % 9;
        memset(picture.mixed[y], 0x52, sizeof picture.mixed[y]);
        for (unsigned x = 0; x < PICTURE_WIDTH; x++) picture.pixels[y][x] = x + y;
    }
    colour_picture_rgb(&table, &picture, rgb);
    colour_picture_gray(&table, &picture, gray);
    for (unsigned i = 0; i < PICTURE_GRAY_SIZE; i++) {
        unsigned x = i % PICTURE_WIDTH, y = i / PICTURE_WIDTH, emphasis = y % 9 < 8 ? y % 9 : x & 1 ? 5 : 2;
        unsigned pixel = (x + y) % 64 | emphasis << 6;
        assert_memory_equal(rgb + 3 * i, table.rgb[pixel], 3);
        assert_int_equal(gray[i], table.gray[pixel]);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(grays_follow_the_measured_voltages),
        cmocka_unit_test(hues_are_thirty_degrees_apart_from_the_burst),
        cmocka_unit_test(pal_hues_lie_fifteen_degrees_back),
        cmocka_unit_test(composite_emphasis_dims_the_other_guns),
        cmocka_unit_test(the_header_chooses_the_rgb_ppu),
        cmocka_unit_test(the_four_2c04s_shuffle_one_set_of_colours),
        cmocka_unit_test(gray_weighs_the_guns_as_bt601),
        cmocka_unit_test(a_picture_converts_with_each_pixels_own_emphasis),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
