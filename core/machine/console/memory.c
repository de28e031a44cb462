#include "core/machine/console/memory.h"

#include <string.h>

#include "core/machine/console/invalidate.h"

static const char *const NAMES[] = {"ram", "prg_ram", "vram", "oam", "palette", "chr", "cpu"};

static Span chr(const Console *c) {
    Span ram = board_chip(c, CHIP_CHR_RAM);
    return ram.size ? ram : board_chip(c, CHIP_CHR_ROM);
}

/* The console's own 2 KiB, and 2 KiB more where the cartridge shows them. */
static size_t vram_size(const Console *c) {
    for (size_t page = 0; page < COUNT_OF(c->slot.ppu_read); page++)
        if (c->slot.ppu_read[page] == c->vram + KIB(3)) return KIB(4);
    return KIB(2);
}

/* The bus has a size but no bytes of its own. */
static Span space_bytes(const Console *c, MemorySpace space) {
    switch (space) {
    case SPACE_RAM: return (Span){c->ram, sizeof c->ram};
    case SPACE_PRG_RAM: return board_chip(c, CHIP_PRG_RAM);
    case SPACE_VRAM: return (Span){c->vram, vram_size(c)};
    case SPACE_OAM: return (Span){c->ppu.oam, sizeof c->ppu.oam};
    case SPACE_PALETTE: return (Span){c->ppu.palette, sizeof c->ppu.palette};
    case SPACE_CHR: return chr(c);
    default: return (Span){NULL, KIB(64)};
    }
}

size_t memory_size(const Console *console, MemorySpace space) {
    return space_bytes(console, space).size;
}

uint8_t memory_peek(const Console *c, uint16_t address) {
    const uint8_t *page = slot_page(&c->slot, address);
    uint8_t bus = address >> 8; /* what an absolute read would find there */
    if (page) return page[address % CPU_PAGE];
    if (address < 0x4000) return ppu_peek_register(c, address & 7);
    if (address == 0x4015) return apu_peek_status(&c->apu);
    if (address == 0x4016 || address == 0x4017) return ports_peek(c, address & 1, bus);
    return slot_decodes(&c->slot, address) && c->slot.board->peek ? c->slot.board->peek(c, address, bus) : bus;
}

static bool check_range(const Console *c, MemorySpace space, size_t offset, size_t length, Error *error) {
    size_t size = memory_size(c, space);
    if (offset <= size && length <= size - offset) return true;
    return FAIL(error, ERROR_INVALID, "out_of_range", "offset %zu and length %zu reach past the %zu bytes of %s.",
                offset, length, size, NAMES[space]);
}

bool memory_read(const Console *c, MemorySpace space, size_t offset, size_t length, uint8_t *out, Error *error) {
    if (!check_range(c, space, offset, length, error)) return false;
    const uint8_t *bytes = space_bytes(c, space).data;
    if (space == SPACE_CPU) {
        for (size_t i = 0; i < length; i++) out[i] = memory_peek(c, offset + i);
    } else if (space == SPACE_PALETTE) {
        for (size_t i = 0; i < length; i++) out[i] = bytes[palette_cell(offset + i)];
    } else if (bytes) {
        memcpy(out, bytes + offset, length);
    }
    return true;
}

static bool check_writable(const Console *c, MemorySpace space, size_t offset, size_t length, Error *error) {
    if (space == SPACE_CHR && !board_chip(c, CHIP_CHR_RAM).size)
        return FAIL(error, ERROR_CONFLICT, "read_only", "This cartridge's chr is ROM.");
    for (size_t at = offset; space == SPACE_CPU && at < offset + length; at++)
        if (!c->slot.cpu_write[at / CPU_PAGE])
            return FAIL(error, ERROR_CONFLICT, "read_only",
                        "Address $%04zX is ROM, a register or nothing. Only RAM can be written.", at);
    return true;
}

/* Bits that the hardware does not store are dropped, as they are when a program writes. */
static void poke(Console *c, MemorySpace space, size_t at, uint8_t value) {
    switch (space) {
    case SPACE_RAM: c->ram[at] = value; break;
    case SPACE_PRG_RAM: board_ram(c, CHIP_PRG_RAM)[at] = value; break;
    case SPACE_VRAM: c->vram[at] = value; break;
    case SPACE_OAM: c->ppu.oam[at] = at % 4 == SPRITE_ATTRIBUTES ? value & SPRITE_BITS : value; break;
    case SPACE_PALETTE: c->ppu.palette[palette_cell(at)] = value & PIXEL_INDEX; break;
    case SPACE_CHR: board_ram(c, CHIP_CHR_RAM)[at] = value; break;
    default: c->slot.cpu_write[at / CPU_PAGE][at % CPU_PAGE] = value;
    }
}

bool memory_write(Console *c, MemorySpace space, size_t offset, Span data, Error *error) {
    if (!check_range(c, space, offset, data.size, error) || !check_writable(c, space, offset, data.size, error))
        return false;
    for (size_t i = 0; i < data.size; i++) poke(c, space, offset + i, data.data[i]);
    invalidate_all(c);
    return true;
}
