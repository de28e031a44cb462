/* The Zapper light gun, and the Vs. System's version of it.
 *
 * The sensor sees a small square of the picture. Each time the beam has crossed that square, the light of the row that
 * it drew keeps the sensor on for some scanlines: the brighter, the longer. So the console draws every frame in which a
 * Zapper points at the screen, whether or not the picture is wanted. The DeviceState's `until` is the PPU dot on which
 * the sensor turns off.
 */
#include "core/machine/picture/colour.h"
#include "core/machine/ports/device.h"
#include "core/machine/ppu/internal.h"

/* The square reaches this many pixels to each side of the aim. */
enum { RADIUS = 2 };

/* A pixel leaves the PPU this many dots after its column's number. */
enum { PIXEL_DELAY = 3 };

/* The scanlines for which the sensor stays on in front of a screen of one brightness. The wiki measures 19 for dark
 * grey ($00), 24 for light grey ($10) and 26 for white, and gives 10 as the shortest. Less light is not seen. */
static const struct { unsigned brightness, lines; } RESPONSE[] = {{85, 10}, {98, 19}, {171, 24}, {255, 26}};

/* The square's other rows make up the rest of the measured time. */
static unsigned dots_lit_by_row(unsigned brightness) {
    if (brightness < RESPONSE[0].brightness) return 0;
    size_t upper = 1;
    while (brightness > RESPONSE[upper].brightness) upper++;
    unsigned above = brightness - RESPONSE[upper - 1].brightness;
    unsigned range = RESPONSE[upper].brightness - RESPONSE[upper - 1].brightness;
    unsigned rise = (RESPONSE[upper].lines - RESPONSE[upper - 1].lines) * DOTS_PER_LINE;
    return (RESPONSE[upper - 1].lines - 2 * RADIUS) * DOTS_PER_LINE + rise * above / range;
}

static bool aim(Console *c, const Plug *plug) {
    ZapperInput zapper = zapper_unpack(input_get(c->ports.input, ACCESSORY_ZAPPER, plug->nth));
    Sockets *wiring = &c->wiring;
    LightSensor *sensor = &wiring->sensors[plug->nth];
    *sensor = (LightSensor){.look_at = NEVER};
    if (!zapper.on_screen) return false;
    *sensor = (LightSensor){
        .left = later(zapper.x, RADIUS) - RADIUS,
        .right = earlier(zapper.x + RADIUS, PICTURE_WIDTH - 1),
        .row = later(zapper.y, RADIUS) - RADIUS,
        .last_row = earlier(zapper.y + RADIUS, PICTURE_HEIGHT - 1),
    };
    if (!wiring->has_brightness || wiring->brightness_region != c->region) {
        ColourTable colours;
        colour_table_init(&colours, c->slot.header, c->region);
        for (unsigned i = 0; i < PICTURE_COLOURS; i++) wiring->brightness[i] = colours.gray[i];
        wiring->has_brightness = true;
        wiring->brightness_region = c->region;
    }
    return true;
}

static unsigned row_brightness(const Console *c, const LightSensor *sensor) {
    unsigned sum = 0;
    for (unsigned x = sensor->left; x <= sensor->right; x++)
        sum += c->wiring.brightness[ppu_tinted_pixel(c, x, sensor->row)];
    return sum / (sensor->right - sensor->left + 1);
}

/* Takes in the rows of the square that the beam has crossed. The PPU catches up only when there may be a new one. */
static void watch_beam(Console *c, const Plug *plug) {
    LightSensor *sensor = &c->wiring.sensors[plug->nth];
    if (c->cpu.cycle < sensor->look_at) return;
    const Ppu *ppu = &c->ppu;
    DeviceState *state = &c->ports.devices[plug->socket];
    if (!c->frame_done) ppu_sync(c, PHASE_READ);
    ppu_tint(c, 0);
    unsigned dot = sensor->right + PIXEL_DELAY;
    for (; sensor->row <= sensor->last_row; sensor->row++) {
        if (c->tinted <= (unsigned)sensor->row * PICTURE_WIDTH + sensor->right) {
            /* One dot early, in case the frame turns out to be a short one. */
            uint64_t next = ppu_time_of(c, sensor->row, dot) - 1;
            sensor->look_at = c->reference ? 0 : timing_cycle(&c->timing, next, PHASE_READ);
            return;
        }
        uint64_t ago = (ppu->line - sensor->row) * DOTS_PER_LINE + ppu->dot - dot;
        unsigned lit = dots_lit_by_row(row_brightness(c, sensor));
        if (lit && ppu->dots + lit > ago) state->until = later(state->until, ppu->dots + lit - ago);
    }
    sensor->look_at = NEVER;
}

static bool sees_light(const Console *c, const Plug *plug) {
    return timing_dots(&c->timing, c->cpu.cycle, PHASE_READ) < c->ports.devices[plug->socket].until;
}

static uint64_t steady_until(const Console *c, const Plug *plug) {
    uint64_t look_at = c->wiring.sensors[plug->nth].look_at;
    if (!sees_light(c, plug)) return look_at;
    return earlier(look_at, timing_cycle(&c->timing, c->ports.devices[plug->socket].until - 1, PHASE_READ));
}

static bool is_pulled(const Plug *plug, Input input) {
    return zapper_unpack(input_get(input, ACCESSORY_ZAPPER, plug->nth)).trigger;
}

static uint8_t lines(const Console *c, const Plug *plug, unsigned port) {
    (void)port;
    return (sees_light(c, plug) ? 0 : LINE_D3) | (is_pulled(plug, current_input(c)) ? LINE_D4 : 0);
}

/* The arcade's gun is read as a controller is. */
static uint32_t vs_report(const Console *c, const Plug *plug, Input input) {
    return 0xFFFFFF00 | BUTTON_UP | (sees_light(c, plug) ? BUTTON_LEFT : 0) |
           (is_pulled(plug, input) ? BUTTON_RIGHT : 0);
}

const Device device_zapper = {.lines = lines, .catch_up = watch_beam, .steady_until = steady_until, .begin_frame = aim};
const Device device_vs_zapper = {.report = vs_report, .catch_up = watch_beam, .begin_frame = aim};
