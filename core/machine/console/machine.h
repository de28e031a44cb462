/* The inside of a console, for the core's own units and their tests.
 *
 * The first part is the machine's state: plain data, copied by a fork and listed field by field for the state file.
 * The rest is derived from it, or belongs to the host, and is rebuilt by console_rebuild.
 */
#pragma once

#include "core/machine/apu/apu.h"
#include "core/machine/cart/slot.h"
#include "core/machine/console/console.h"
#include "core/machine/console/timing.h"
#include "core/machine/cpu/cpu.h"
#include "core/machine/cpu/fast/wait.h"
#include "core/machine/cpu/trace.h"
#include "core/machine/imitation/imitation.h"
#include "core/machine/ports/ports.h"
#include "core/machine/ppu/fast/forecast.h"
#include "core/machine/ppu/ppu.h"
#include "core/machine/ppu/redraw.h"
#include "core/machine/sound/sound.h"

#define ALWAYS_INLINE static inline __attribute__((always_inline))

/* The CPU runs freely up to these cycles. Each is a lower bound: one that comes too early only costs time. */
typedef struct {
    uint64_t next;            /* the earliest of the three below */
    uint64_t ppu, apu, board; /* at the end of this cycle the unit may change an interrupt line or end the frame */
    uint64_t dma;             /* a DMA may halt the CPU on this cycle */
} Deadlines;

struct Console {
    _Alignas(64) uint8_t board_state[BOARD_STATE_SIZE];
    uint8_t ram[RAM_SIZE];
    Cpu cpu;
    Ppu ppu;
    Apu apu;
    Ports ports;
    Imitation imitation;
    uint64_t board_cycle; /* the board's `run` has been told of the cycles before this one */
    bool board_irq;
    uint64_t board_irq_at; /* when an IRQ that the board has delayed rises, or NEVER */
    uint8_t blank_frames;  /* still to run, under QUIRK_BLANK_FIRST_FRAME */
    uint8_t vram[KIB(4)];

    /* State that outlasts a power cycle. */
    uint64_t frame, lag_frames;
    bool lagged;
    uint8_t region, dip_switches;
    Devices devices;
    bool four_score;
    Profile profile;

    /* Not state from here on. */
    Deadlines due;
    Timing timing;
    Slot slot;
    bool reference, drawing, frame_done;
    bool in_ppu;        /* the PPU is running, so a board's hook must not ask it to catch up */
    uint64_t hook_time; /* the dot on which the PPU is calling one */
    unsigned tinted;    /* pixels of this frame whose greyscale and emphasis have been noted */
    bool has_grey;      /* some of them have greyscale */
    VectorPath vector;
    const struct Painter *painter;
    Forecast forecast;
    Wait wait;
    Imitator imitator;
    uint32_t doubts;   /* see imitation/doubt.h */
    Op live[LIVE_OPS]; /* see cpu/fast/live.h */
    Sockets wiring;
    StrobeFeed feed;
    Trace *trace;
    Sound *sound;
    Redraw redraw;
    Picture picture;
};

#define MACHINE_STATE_SIZE offsetof(Console, due)

_Static_assert(offsetof(Console, board_state) == 0, "BOARD_STATE finds a board's registers at the console's address");

/* Derives `timing` from the region, the profile and the cartridge. */
void console_choose_timing(Console *c);

/* Derives the page tables and deadlines again, after the state has been set from outside. */
void console_rebuild(Console *c);

/* A console whose state is all zeros, to be filled in. It cannot run. */
Console *console_new_blank(const Cartridge *cartridge, Error *error);

static inline bool has_quirk(const Console *c, Quirk quirk) {
    return profile_has(&c->profile, quirk);
}

/* The first cycle on which anything but the CPU may act. */
static inline uint64_t next_event(const Console *c) {
    return earlier(c->due.next, c->due.dma);
}

/* Makes up for what ppu_run_background has put off. Call it before anything that the sprites depend on changes. */
static inline void ppu_finish_sprites(Console *c) {
    if (c->forecast.sprites_put_off) ppu_run_put_off_sprites(c);
}

/* Brings the PPU up to a moment of the cycle in progress: as far as its flags, the scroll and A12 go, or in full. */
static inline void ppu_sync_background(Console *c, Phase phase) {
    ppu_run_background(c, timing_dots(&c->timing, c->cpu.cycle, phase));
}

static inline void ppu_sync(Console *c, Phase phase) {
    ppu_sync_background(c, phase);
    ppu_finish_sprites(c);
}
