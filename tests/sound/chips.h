/* Plays a list of writes on each sound chip's own board. The disk system's is played as an NSF, which needs no BIOS. */
#pragma once

#include "tests/sound/measure.h"
#include "tests/support/tunes.h"

/* Mapper numbers. */
enum { MMC5 = 5, NAMCO163 = 19, FDS = 20, VRC6 = 24, VRC6_SWAPPED = 26, SUNSOFT5B = 69, VRC7 = 85 };

#define CPU_HZ 1789772.7
#define TEST(name) static void name(void **state __attribute__((unused)))

static inline Bytes chip_rom(unsigned mapper, unsigned submapper, Span code) {
    enum { FDS_BIT = 4 };
    return mapper == FDS ? tune_nsf(FDS_BIT, code, NO_CODE) : tune_cartridge(mapper, submapper, code);
}

static inline void play_on(unsigned mapper, unsigned submapper, Region region, unsigned frames, const Write *writes,
                           size_t count) {
    Bytes code = {0};
    append_writes(&code, writes, count);
    Bytes file = chip_rom(mapper, submapper, bytes_span(&code));
    Machine machine = machine_open(bytes_span(&file), (ConsoleOptions){.region = region, .audio = true});
    listen(machine.console, frames);
    machine_close(&machine);
    bytes_free(&file);
    bytes_free(&code);
}

#define PLAY_FOR(frames, mapper, ...) play_on(mapper, 0, REGION_NTSC, frames, WRITES(__VA_ARGS__))
#define PLAY(mapper, ...) PLAY_FOR(30, mapper, __VA_ARGS__)

/* A harmonic's share of the fundamental, as the chip makes it, before the console's filters. */
static inline double harmonic(double hz, unsigned number) {
    return amplitude(number * hz) / filter_gain(number * hz) / (amplitude(hz) / filter_gain(hz));
}
