#include "api/picture/screenshot.h"

#include "api/picture/png.h"
#include "core/formats/picture/raw.h"

const char *const SCREENSHOT_FORMATS[] = {"png", "rgb", "gray", "raw", NULL};

static const unsigned PIXEL_SIZES[] = {
    [SCREENSHOT_PNG] = 1, [SCREENSHOT_RGB] = 3, [SCREENSHOT_GRAY] = 1, [SCREENSHOT_RAW] = 2};

bool screenshot_write(const Console *console, Screenshot shot, Bytes *out, Error *error) {
    const Picture *picture = console_picture(console);
    ColourTable colours;
    if (shot.format != SCREENSHOT_RAW)
        colour_table_init(&colours, cartridge_header(console_cartridge(console)), console_options(console).region);
    uint8_t pixels[PICTURE_RGB_SIZE];
    switch (shot.format) {
    case SCREENSHOT_PNG: return png_from_picture(picture, &colours, shot.scale, out, error);
    case SCREENSHOT_RGB: colour_picture_rgb(&colours, picture, pixels); break;
    case SCREENSHOT_GRAY: colour_picture_gray(&colours, picture, pixels); break;
    default: picture_raw(picture, pixels);
    }
    image_append(&(Image){pixels, PICTURE_WIDTH, PICTURE_HEIGHT, .channels = PIXEL_SIZES[shot.format]}, shot.scale,
                 out);
    return !out->failed || error_no_memory(error);
}

bool screenshot_reply(Call *call, const Console *console, Screenshot shot, Error *error) {
    size_t size = shot.scale * shot.scale * PICTURE_GRAY_SIZE * PIXEL_SIZES[shot.format];
    return call_reserve(call, size, error) &&
           screenshot_write(console, shot,
                            call_reply_bytes(call, shot.format == SCREENSHOT_PNG ? TYPE_PNG : TYPE_BYTES), error);
}
