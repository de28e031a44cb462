/* Quirks: the ways in which other emulators depart from the hardware. A movie stays in sync only with its recorder's.
 *
 * With none of them on, famid follows the hardware. Each has a name and an explanation in quirks.c, and is tested with
 * has_quirk in the one place where it acts. Files store quirks by name, so the order here is free.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>

typedef enum {
    QUIRK_FCEUX_TIMING,
    QUIRK_FCEUX_NEW_PPU_TIMING,
    QUIRK_QUICKNES_TIMING,
    QUIRK_FCEUX_CARTRIDGES,
    QUIRK_NO_BUS_CONFLICTS,
    QUIRK_PADS_WITHOUT_OPEN_BUS,
    QUIRK_FCEUX_VIDEO_MEMORY,
    QUIRK_QUICKNES_VIDEO_MEMORY,

    QUIRK_BRANCH_POLLS_INTERRUPTS,
    QUIRK_BRANCH_POLLS_NMI,
    QUIRK_RESET_KEEPS_STACK,

    QUIRK_DMA_BETWEEN_INSTRUCTIONS,
    QUIRK_OAM_DMA_513_CYCLES,
    QUIRK_BRANCH_DELAYS_DMC,
    QUIRK_DMC_STARTS_AT_ONCE,
    QUIRK_DMC_CLOCKS_AT_RESET,

    QUIRK_COARSE_PPU_ALIGNMENT,
    QUIRK_STATUS_NEVER_RACES,
    QUIRK_VBLANK_8_DOTS_LATE,
    QUIRK_VBLANK_16_DOTS_LATE,
    QUIRK_ALWAYS_SKIPS_DOT,
    QUIRK_DEAD_FRAMES,
    QUIRK_DRAWS_BY_TILES,
    QUIRK_RESET_KEEPS_FRAME_PHASE,

    QUIRK_MMC1_LAST_CHR_WRITE,
    QUIRK_TC0690_LATE_IRQ,

    QUIRK_UNLATCHED_PADS,
    QUIRK_INPUT_AT_VBLANK,
    QUIRK_FRAME_ENDS_AT_VBLANK,
    QUIRK_LINGERING_COINS,
    QUIRK_INSTANT_PADDLE,
    QUIRK_LAG_BY_STROBE,
    QUIRK_BLANK_FIRST_FRAME,
    QUIRK_LATE_RESET,
    QUIRK_COUNT,
} Quirk;

typedef uint64_t QuirkSet;
#define QUIRK_BIT(quirk) ((QuirkSet)1 << (quirk))
_Static_assert(QUIRK_COUNT <= 64, "a QuirkSet has a bit for each quirk");

typedef struct {
    const char *name, *description;
} QuirkInfo;

extern const QuirkInfo QUIRKS[QUIRK_COUNT];

/* QUIRK_COUNT if none has that name. */
Quirk quirk_find(const char *name);

static inline QuirkSet quirks_with(QuirkSet set, Quirk quirk, bool on) {
    return on ? set | QUIRK_BIT(quirk) : set & ~QUIRK_BIT(quirk);
}
