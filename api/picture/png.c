#include "api/picture/png.h"

#include <png.h>
#include <stdlib.h>
#include <string.h>

enum { COMPRESSION_LEVEL = 1, PALETTE_MAX = 256 };

static size_t row_size(const Image *image, unsigned scale) {
    return (size_t)image->width * image->channels * scale;
}

/* Row y of the scaled image. The rows must be asked for in order. */
static const uint8_t *scaled_row(const Image *image, unsigned scale, unsigned y, uint8_t *buffer) {
    const uint8_t *row = image->pixels + y / scale * row_size(image, 1);
    if (scale == 1) return row;
    uint8_t *to = buffer;
    for (unsigned x = 0; x < image->width && y % scale == 0; x++, row += image->channels)
        for (unsigned copy = 0; copy < scale; copy++)
            for (unsigned channel = 0; channel < image->channels; channel++) *to++ = row[channel];
    return buffer;
}

void image_append(const Image *image, unsigned scale, Bytes *out) {
    size_t size = row_size(image, scale);
    uint8_t *to = bytes_extend(out, size * image->height * scale);
    for (unsigned y = 0; to && y < image->height * scale; y++, to += size) {
        const uint8_t *row = y % scale ? to - size : scaled_row(image, scale, y, to);
        if (row != to) memcpy(to, row, size);
    }
}

static void put(png_structp png, png_bytep data, size_t size) {
    bytes_append(png_get_io_ptr(png), data, size);
}

static void flush(png_structp png) {
    (void)png;
}

static void write_image(png_structp png, png_infop info, const Image *image, unsigned scale, uint8_t *buffer) {
    int type = image->palette         ? PNG_COLOR_TYPE_PALETTE
               : image->channels == 1 ? PNG_COLOR_TYPE_GRAY
                                      : PNG_COLOR_TYPE_RGB;
    png_set_IHDR(png, info, image->width * scale, image->height * scale, 8, type, PNG_INTERLACE_NONE,
                 PNG_COMPRESSION_TYPE_DEFAULT, PNG_FILTER_TYPE_DEFAULT);
    if (image->palette) png_set_PLTE(png, info, (png_const_colorp)image->palette, image->palette_size);
    png_set_check_for_invalid_index(png, 0);
    png_set_filter(png, PNG_FILTER_TYPE_BASE, PNG_FILTER_NONE);
    png_set_compression_level(png, COMPRESSION_LEVEL);
    png_write_info(png, info);
    for (unsigned y = 0; y < image->height * scale; y++) png_write_row(png, scaled_row(image, scale, y, buffer));
    png_write_end(png, NULL);
}

/* libpng reports a failure, which here can only be a lack of memory, by a long jump. */
static bool try_writing(png_structp png, png_infop info, const Image *image, unsigned scale, uint8_t *buffer) {
    if (setjmp(png_jmpbuf(png))) return false;
    write_image(png, info, image, scale, buffer);
    return true;
}

bool png_from_image(const Image *image, unsigned scale, Bytes *out, Error *error) {
    png_structp png = png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL, NULL, NULL);
    png_infop info = png_create_info_struct(png);
    uint8_t *buffer = malloc(row_size(image, scale));
    png_set_write_fn(png, out, put, flush);
    bool written = info && buffer && try_writing(png, info, image, scale, buffer) && !out->failed;
    png_destroy_write_struct(&png, &info);
    free(buffer);
    return written || error_no_memory(error);
}

/* The number of colours, or 0 if changes of emphasis have made too many for a palette. */
static unsigned index_picture(const Picture *picture, const ColourTable *colours, uint8_t *pixels,
                              uint8_t palette[PALETTE_MAX][3]) {
    uint16_t places[PICTURE_COLOURS] = {0}, line[PICTURE_WIDTH]; /* a colour's index plus one */
    unsigned count = 0;
    for (unsigned y = 0; y < PICTURE_HEIGHT; y++) {
        picture_line(picture, y, line);
        for (unsigned x = 0; x < PICTURE_WIDTH; x++) {
            if (!places[line[x]]) {
                if (count == PALETTE_MAX) return 0;
                memcpy(palette[count], colours->rgb[line[x]], 3);
                places[line[x]] = ++count;
            }
            *pixels++ = places[line[x]] - 1;
        }
    }
    return count;
}

bool png_from_picture(const Picture *picture, const ColourTable *colours, unsigned scale, Bytes *out, Error *error) {
    uint8_t pixels[PICTURE_RGB_SIZE], palette[PALETTE_MAX][3];
    unsigned count = index_picture(picture, colours, pixels, palette);
    if (!count) colour_picture_rgb(colours, picture, pixels);
    Image image = {pixels, PICTURE_WIDTH, PICTURE_HEIGHT, count ? 1 : 3, count ? palette : NULL, count};
    return png_from_image(&image, scale, out, error);
}
