#include "core/preview/title_screen.h"

enum {
    LOOK_EVERY = 20,    /* frames */
    FIRST_CHOICE = 600, /* logos and credits have mostly passed by then, and attract modes have not begun */
    FIRST_PRESS = 900,
    PRESS_EVERY = 120,
    PRESS_LENGTH = 6,
    LAST_FRAME = 2400,
    GOOD_SCORE = 4000,
    FAIR_SCORE = 300,
};

/* Several indexes are black, and a pattern in those is nothing to look at. */
static uint8_t visible(uint8_t pixel) {
    pixel &= PIXEL_INDEX;
    return (pixel & 0x0E) == 0x0E || pixel == 0x0D || pixel == 0x1D ? 0x0F : pixel == 0x20 ? 0x30 : pixel;
}

/* Counts the different 8x8 blocks, so that wallpaper scores no more than one tile of it, and gives each colour a
 * weight, so that a picture beats a page of text and the end of a fade beats its start. */
unsigned picture_detail(const Picture *picture) {
    enum { BUCKETS = 8192 };
    bool seen[BUCKETS] = {0};
    uint64_t colours = 0;
    unsigned blocks = 0;
    /* A television hides the top and bottom rows, and games leave rubbish there. */
    for (unsigned top = 8; top < PICTURE_HEIGHT - 8; top += 8) {
        for (unsigned left = 0; left < PICTURE_WIDTH; left += 8) {
            uint32_t hash = 0;
            for (unsigned i = 0; i < 64; i++) {
                uint8_t colour = visible(picture->pixels[top + i / 8][left + i % 8]);
                colours |= (uint64_t)1 << colour;
                hash = hash * 31 + colour;
            }
            hash = hash * 0x9E3779B1 >> 19;
            blocks += !seen[hash];
            seen[hash] = true;
        }
    }
    unsigned count = __builtin_popcountll(colours);
    return count < 2 ? 0 : blocks * 4 * (count < 8 ? count : 8);
}

/* A game that is still all but blank may be waiting for a coin or a button. */
static Input nudge(unsigned frame) {
    static const Input BUTTONS[] = {BUTTON_START | INPUT_COIN1, BUTTON_A};
    if (frame < FIRST_PRESS || frame % PRESS_EVERY >= PRESS_LENGTH) return 0;
    return BUTTONS[frame / PRESS_EVERY % COUNT_OF(BUTTONS)];
}

Console *title_screen_new(const Cartridge *cartridge, TitlePacer *go_on, void *context, Error *error) {
    ConsoleOptions options = console_defaults(cartridge);
    Console *console = console_new(cartridge, &options, error);
    Console *best = console ? console_fork(console, error) : NULL;
    if (!best) {
        console_free(console);
        return NULL;
    }

    unsigned best_score = 0, previous = 0;
    for (unsigned frame = 1; frame <= LAST_FRAME; frame++) {
        if (!go_on(context, error)) {
            console_free(best);
            best = NULL;
            break;
        }
        bool look = frame % LOOK_EVERY == 0;
        console_run_frame(console, best_score < FAIR_SCORE ? nudge(frame) : 0, look);
        if (!look) continue;

        /* A title stays up, where a fade or a screen that is being drawn does not: judge by two looks in a row. */
        unsigned detail = picture_detail(console_picture(console));
        unsigned score = (detail < previous ? detail : previous) + (detail > 0);
        previous = detail;
        if (score > best_score || best_score == 0) {
            console_copy(best, console);
            best_score = score;
        }
        if (frame >= FIRST_CHOICE && best_score >= GOOD_SCORE) break;
    }
    console_free(console);
    return best;
}
