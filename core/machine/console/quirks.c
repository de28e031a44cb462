#include "core/machine/console/quirks.h"

#include <string.h>

const QuirkInfo QUIRKS[QUIRK_COUNT] = {
    [QUIRK_FCEUX_TIMING] = {"fceux_timing",
                            "The CPU sees the PPU, the APU and the cartridge only between instructions, by the "
                            "timetable of FCEUX with its old PPU. That sets when NMI, IRQs, DMA and the flags of $2002 "
                            "come. The MMC3 counts scanlines, and OAM always takes writes."},
    [QUIRK_FCEUX_NEW_PPU_TIMING] =
        {"fceux_new_ppu_timing",
         "The same by the timetable of FCEUX's New PPU, whose frames end at vblank. fceux_timing overrides it."},
    [QUIRK_QUICKNES_TIMING] =
        {"quicknes_timing",
         "The same by the timetable of QuickNES, whose frames end at vblank. The two FCEUX timings override it."},
    [QUIRK_FCEUX_CARTRIDGES] = {"fceux_cartridges", "A cartridge has RAM where FCEUX gives it some, and its registers "
                                                    "are FCEUX's after power-on, Power and Reset."},
    [QUIRK_NO_BUS_CONFLICTS] =
        {"no_bus_conflicts",
         "The ROM does not answer a write to a mapper's latch, unless an NES 2.0 header asks for bus conflicts."},
    [QUIRK_PADS_WITHOUT_OPEN_BUS] =
        {"pads_without_open_bus",
         "A read of a controller port has zeros in the bits that nothing drives. The hardware leaves $40 there."},
    [QUIRK_FCEUX_VIDEO_MEMORY] = {"fceux_video_memory",
                                  "At power-on the palette holds zeros, and CHR RAM is filled as RAM is."},
    [QUIRK_QUICKNES_VIDEO_MEMORY] = {"quicknes_video_memory", "At power-on the nametables, OAM and CHR RAM hold $FF."},
    [QUIRK_BRANCH_POLLS_INTERRUPTS] =
        {"branch_polls_interrupts",
         "A taken branch notices an IRQ or NMI on its last cycle, as other instructions do. On the hardware, a branch "
         "that stays in its page lets one more instruction run first."},
    [QUIRK_BRANCH_POLLS_NMI] = {"branch_polls_nmi",
                                "A taken branch notices an NMI on its last cycle, and puts off only an IRQ. On the "
                                "hardware, a branch that stays in its page puts off both."},
    [QUIRK_RESET_KEEPS_STACK] = {"reset_keeps_stack",
                                 "Reset leaves the stack pointer alone. The hardware lowers it by three."},
    [QUIRK_DMA_BETWEEN_INSTRUCTIONS] =
        {"dma_between_instructions",
         "DMA runs between instructions at a fixed cost: 512 cycles for sprites and 4 for a DMC sample byte. On the "
         "hardware it halts the CPU inside an instruction, and may repeat a read."},
    [QUIRK_OAM_DMA_513_CYCLES] =
        {"oam_dma_513_cycles",
         "Under fceux_timing or dma_between_instructions, the sprite DMA takes 513 cycles and not 512."},
    [QUIRK_BRANCH_DELAYS_DMC] =
        {"branch_delays_dmc",
         "A DMC sample fetch that falls due during the extra cycles of a taken branch waits for one more instruction."},
    [QUIRK_DMC_STARTS_AT_ONCE] =
        {"dmc_starts_at_once",
         "A DMC sample can be fetched on the cycle after the write to $4015. The hardware waits three or four cycles."},
    [QUIRK_DMC_CLOCKS_AT_RESET] =
        {"dmc_clocks_at_reset",
         "The DMC's timer first runs out as the program starts. On the hardware that takes a whole period."},
    [QUIRK_COARSE_PPU_ALIGNMENT] =
        {"coarse_ppu_alignment",
         "The CPU sees the PPU as whole cycles leave it, so a read cannot fall between the vblank flag and its NMI."},
    [QUIRK_STATUS_NEVER_RACES] =
        {"status_never_races",
         "A read of $2002 cannot keep the vblank flag from being set. It sees a sprite 0 hit as of the end of its "
         "instruction, and the sprite flags are cleared as late in the line as vblank is set."},
    [QUIRK_VBLANK_8_DOTS_LATE] = {"vblank_8_dots_late", "Vblank begins 8 dots later than on the hardware."},
    [QUIRK_VBLANK_16_DOTS_LATE] =
        {"vblank_16_dots_late", "Vblank begins 16 dots later than on the hardware. This adds to vblank_8_dots_late."},
    [QUIRK_ALWAYS_SKIPS_DOT] = {"always_skips_dot",
                                "Every other frame is one dot short, in any region and with rendering off too. The "
                                "hardware does that only in NTSC with rendering on."},
    [QUIRK_DRAWS_BY_TILES] =
        {"draws_by_tiles",
         "A write in the middle of the picture shows from the edge of a tile, or for the whole line where it concerns "
         "sprites or tints. With rendering off only the backdrop shows. Nothing changes but the picture."},
    [QUIRK_DEAD_FRAMES] = {"dead_frames", "The first two frames after power-on and Reset have no vblank."},
    [QUIRK_RESET_KEEPS_FRAME_PHASE] = {"reset_keeps_frame_phase",
                                       "After Reset the PPU keeps its count of odd and even frames, and the dots by "
                                       "which the last instruction overran its frame. The hardware starts afresh."},
    [QUIRK_MMC1_LAST_CHR_WRITE] =
        {"mmc1_last_chr_write",
         "On an MMC1 board whose CHR registers also select PRG ROM or RAM, the register written last decides in 4 KiB "
         "mode. On the hardware, the pattern table that the PPU is addressing decides."},
    [QUIRK_TC0690_LATE_IRQ] =
        {"tc0690_late_irq",
         "Mapper 48 raises its IRQ 22 cycles after an MMC3 would, and not 4. The hardware has not been measured."},
    [QUIRK_UNLATCHED_PADS] = {"unlatched_pads", "A controller read that spans two frames takes its later bits from the "
                                                "later frame's input. A real controller keeps what it latched."},
    [QUIRK_INPUT_AT_VBLANK] =
        {"input_at_vblank",
         "Each frame's input is applied when vblank begins, and not at the end of the picture just before it."},
    [QUIRK_FRAME_ENDS_AT_VBLANK] = {"frame_ends_at_vblank",
                                    "A frame ends when vblank begins, and not with the picture. That moves input, "
                                    "Reset, the count of lag frames and the moment at which RAM is seen."},
    [QUIRK_LINGERING_COINS] = {"lingering_coins",
                               "On the Vs. System, a coin or the Service button stays on for five more frames."},
    [QUIRK_INSTANT_PADDLE] = {"instant_paddle",
                              "An Arkanoid paddle has its position ready as soon as it is strobed. A real one takes up "
                              "to 7 ms, so most games see the position of the frame before."},
    [QUIRK_LAG_BY_STROBE] = {"lag_by_strobe", "A lag frame is one in which the game does not strobe the controllers, "
                                              "and not one in which it does not read them."},
    [QUIRK_BLANK_FIRST_FRAME] = {"blank_first_frame",
                                 "After power-on one frame runs with nothing pressed, and counts as part of the next."},
    [QUIRK_LATE_RESET] = {"late_reset", "In a movie, Reset and Power act one row after the row that holds them."},
};

Quirk quirk_find(const char *name) {
    Quirk quirk = 0;
    while (quirk < QUIRK_COUNT && strcmp(QUIRKS[quirk].name, name) != 0) quirk++;
    return quirk;
}
