/* The chunks of the cartridge's memory. mappers.c has those of its registers. */
#include <string.h>

#include "core/formats/state/fceu/parts.h"

/* Those emulators give most boards 8 KiB of PRG RAM whether they have it or not, and FCEUmm does not even clear it. So
 * more of that than the board has is no fault, unless the board's amount is only a guess from an old header. */
void fceu_import_chip(Console *c, Chunks *chunks, const char *name, Chip chip) {
    Span theirs = chunk_optional(chunks, name);
    const ChipMemory *ours = &c->slot.chips[chip];
    bool size_known = !ours->span || c->slot.header->format == FORMAT_NES2;
    if (theirs.size > ours->span && !(chip == CHIP_PRG_RAM && size_known)) {
        chunk_refuse(chunks, name, "it holds %zu bytes of the cartridge's RAM, and this ROM's header provides %zu.",
                     theirs.size, ours->size);
    } else if (theirs.size && ours->span) {
        memcpy(ours->data, theirs.data, earlier(theirs.size, ours->span));
    }
}

/* On an MMC1 board with two RAM chips, famid has the battery-backed one first and they have it second. */
static void swap_ram_chips(Console *c) {
    const RomHeader *header = c->slot.header;
    if (header->mapper != 1 || header->prg_ram != KIB(8) || header->prg_nvram != KIB(8)) return;
    uint8_t *ram = c->slot.chips[CHIP_PRG_RAM].data, first[KIB(8)];
    memcpy(first, ram, sizeof first);
    memcpy(ram, ram + sizeof first, sizeof first);
    memcpy(ram + sizeof first, first, sizeof first);
}

void fceu_import_cartridge(Console *c, Chunks *chunks) {
    const RomHeader *header = c->slot.header;
    chunks->section = SECTION_CARTRIDGE;
    if (!fceu_import_mapper(c, chunks)) {
        error_format(&chunks->fault, ERROR_REFUSED, "foreign_state",
                     "famid cannot import another emulator's state for a game with mapper %u, submapper %u.",
                     header->mapper, header->submapper);
    }
    fceu_import_chip(c, chunks, "WRAM", CHIP_PRG_RAM);
    swap_ram_chips(c);
    if (!header->chr_rom && !chunk_present(chunks, "CHRR"))
        chunk_refuse(chunks, "CHRR", "it is missing, and this ROM has CHR RAM. The state may be of another game.");
    fceu_import_chip(c, chunks, "CHRR", CHIP_CHR_RAM);
    if (chunk_present(chunks, "EXNR")) memcpy(c->vram + KIB(2), chunk_bytes(chunks, "EXNR", KIB(2)), KIB(2));
    console_rebuild(c);
}
