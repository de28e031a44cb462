#include "core/preview/title_screen.h"

/* In frames. Logos and legal notices stay up for less than RICH_STAY, and few plain pages for PLAIN_STAY. */
enum {
    LOOK_EVERY = 20,
    RICH_STAY = 420,
    PLAIN_STAY = 840,
    FIRST_PRESS = 900,
    PRESS_EVERY = 120,
    PRESS_LENGTH = 6,
    LAST_FRAME = 2400,
};

/* In picture_detail's units. */
enum { RICH_DETAIL = 1500, PLAIN_DETAIL = 100 };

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

static bool has_settled(unsigned detail, unsigned frames) {
    return detail >= RICH_DETAIL ? frames >= RICH_STAY : detail >= PLAIN_DETAIL && frames >= PLAIN_STAY;
}

Console *title_screen_new(const Cartridge *cartridge, TitlePacer *go_on, void *context, Error *error) {
    ConsoleOptions options = console_defaults(cartridge);
    Console *console = console_new(cartridge, &options, error);
    Console *best = console ? console_fork(console, error) : NULL;
    if (!best) {
        console_free(console);
        return NULL;
    }

    unsigned best_score = 0, previous = 0, scene_start = 0;
    for (unsigned frame = 1; frame <= LAST_FRAME; frame++) {
        if (!go_on(context, error)) {
            console_free(best);
            best = NULL;
            break;
        }
        bool look = frame % LOOK_EVERY == 0;
        console_run_frame(console, best_score < PLAIN_DETAIL ? nudge(frame) : 0, look);
        if (!look) continue;

        /* Two looks in a row keep out a fade, or a screen that is being drawn. */
        unsigned detail = picture_detail(console_picture(console));
        unsigned lower = detail < previous ? detail : previous, higher = detail + previous - lower;
        if (3 * lower < 2 * higher) scene_start = frame;
        bool settled = has_settled(detail, frame - scene_start) && detail >= previous;
        unsigned score = lower + (detail > 0);
        previous = detail;
        if (settled || score > best_score || best_score == 0) {
            console_copy(best, console);
            best_score = score;
        }
        if (settled) break;
    }
    console_free(console);
    return best;
}
