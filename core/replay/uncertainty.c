#include "core/replay/uncertainty.h"

#include <inttypes.h>
#include <string.h>

#include "core/machine/imitation/doubt.h"

typedef struct {
    const char *name, *text;
} Feature;

static const Feature DOUBTS[DOUBT_COUNT] = {
    [DOUBT_BOARD] = {"mapper", "the game runs on a mapper whose start has not been compared"},
    [DOUBT_BOARD_IRQ] = {"mapper_irq", "the game takes an IRQ from a mapper whose timing is not imitated"},
    [DOUBT_MISSING_RAM] = {"cartridge_ram", "the game uses RAM at $6000 that its header does not give it"},
    [DOUBT_FRAME_IRQ] = {"frame_irq", "the game takes the APU's frame IRQ"},
    [DOUBT_UNSTABLE_OPCODE] = {"unstable_opcode", "the game runs an unofficial opcode whose result varies"},
    [DOUBT_OAM_READ] = {"oam_read", "the game reads $2004 while the PPU is rendering"},
    [DOUBT_VRAM_READ] = {"vram_access", "the game reads $2007 while the PPU is rendering"},
    [DOUBT_CLIPPED_HIT] = {"clipped_sprite_0", "the game looks for a sprite 0 hit where sprites are clipped"},
    [DOUBT_SHORT_LINE] = {"short_scanline", "the game switches rendering just as an odd frame loses its dot"},
    [DOUBT_DMA_FROM_DEVICE] = {"oam_dma_source", "the game starts an OAM DMA from something that is not memory"},
    [DOUBT_READ_UNDER_STROBE] = {"controller_strobe", "the game reads a controller while the strobe is high"},
};

static const Feature RESET = {"reset", "the movie presses Reset or Power"};
static const Feature REGION = {"region", "the console is not NTSC"};
static const Feature DISK = {"disk", "the game runs from a disk"};
static const Feature ZAPPER = {"zapper",
                               "the movie fires the Zapper, whose light sensor each emulator models in its own way"};

/* What the console cannot notice by itself. A profile that is not listed imitates no recorder. */
static const struct {
    const char *profile, *recorder;
    bool knows_reset, knows_pal, knows_dendy;
} RECORDERS[] = {
    {"fceux", "FCEUX", .knows_reset = true, .knows_pal = true},
    {"fceux_new_ppu", "FCEUX", .knows_reset = true, .knows_pal = true},
    {"neshawk", "NesHawk", .knows_reset = false},
    {"quicknes", "QuickNES", .knows_reset = false},
    {"mesen", "Mesen", .knows_reset = true, .knows_pal = true, .knows_dendy = true},
};

static bool fires_zapper(Input input) {
    for (unsigned nth = 0; nth < MAX_ACCESSORIES; nth++)
        if (input_get(input, ACCESSORY_ZAPPER, nth) & ZAPPER_TRIGGER) return true;
    return false;
}

static const Feature *find_feature(const Console *console, Region region, Input input, size_t recorder) {
    uint32_t doubts = console_doubts(console);
    if (cartridge_header(console_cartridge(console))->disk_sides) return &DISK;
    if (doubts) return &DOUBTS[__builtin_ctz(doubts)];
    if (region == REGION_PAL && !RECORDERS[recorder].knows_pal) return &REGION;
    if (region == REGION_DENDY && !RECORDERS[recorder].knows_dendy) return &REGION;
    if (input & CONSOLE_BUTTONS && !RECORDERS[recorder].knows_reset) return &RESET;
    return fires_zapper(input) ? &ZAPPER : NULL;
}

bool uncertainty_check(const Console *console, Input input, MovieWarnings *warnings) {
    uint64_t frame = console_status(console).frame;
    if (frame > 1 && !console_doubts(console) && !(input & (CONSOLE_BUTTONS | INPUT_ACCESSORIES))) return false;
    ConsoleOptions options = console_options(console);
    size_t recorder = 0;
    while (recorder < COUNT_OF(RECORDERS) && strcmp(RECORDERS[recorder].profile, profile_name(&options.profile)) != 0)
        recorder++;
    const Feature *feature =
        recorder < COUNT_OF(RECORDERS) ? find_feature(console, options.region, input, recorder) : NULL;
    if (!feature) return false;
    movie_warn(warnings, "sync_uncertain",
               "In frame %" PRIu64 ", %s. famid is not known to equal %s in that, so a desync from there on may be "
               "famid's and not the movie's.",
               frame, feature->text, RECORDERS[recorder].recorder);
    movie_place_warning(warnings, "sync_uncertain", frame, feature->name);
    return true;
}
