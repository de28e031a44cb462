/* What the other emulators put in video memory and in the cartridge at power-on. */
#include <string.h>

#include "core/machine/imitation/internal.h"

void fill_as_fceux(const Console *c, Chip chip, size_t skip, bool patterned) {
    const ChipMemory *memory = &c->slot.chips[chip];
    RamInit kind = c->profile.ram_init;
    if (kind != RAM_ZEROS && kind != RAM_ONES && kind != RAM_FCEUX_SEEDED) kind = patterned ? RAM_FCEUX : RAM_ZEROS;
    profile_fill(&c->profile, kind, skip, memory->data, memory->span);
}

void imitation_power(Console *c, const uint8_t *registers) {
    const ChipMemory *patterns = &c->slot.chips[CHIP_CHR_RAM];
    if (has_quirk(c, QUIRK_FCEUX_VIDEO_MEMORY)) fill_as_fceux(c, CHIP_CHR_RAM, RAM_SIZE, !c->slot.header->chr_rom);
    if (has_quirk(c, QUIRK_QUICKNES_VIDEO_MEMORY)) {
        memset(patterns->data, 0xFF, patterns->span);
        memset(c->vram, 0xFF, sizeof c->vram);
        for (size_t at = 0; at < sizeof c->ppu.oam; at++)
            c->ppu.oam[at] = at % 4 == SPRITE_ATTRIBUTES ? SPRITE_BITS : 0xFF;
    }
    if (c->imitator.habits) habits_power(c, registers);
}
