/* Mapper 52, Realtec's 8213: LTCC SBPP at $6000. L locks it, T and S halve the CHR and the PRG window, and B is A19 of
 * both ROMs. Submappers 13 and 14 can switch to 8 KiB of CHR RAM. */
#include "core/machine/boards/nintendo/mmc3_wiring.h"

enum { SMALL_PRG = 0x08, AB892_CHR_RAM = 0x20, SMALL_CHR = 0x40, LOCK = 0x80 };
enum { SUBMAPPER_CHR_RAM = 13, SUBMAPPER_AB892 = 14 };

/* Files of this board had submapper 13 at first, and their size gives them away. */
static bool is_ab892(const RomHeader *header) {
    return header->submapper == SUBMAPPER_AB892 ||
           (header->submapper == SUBMAPPER_CHR_RAM && header->prg_rom > KIB(512));
}

static void prg(Console *c) {
    unsigned outer = mmc3_outer(c)[0];
    mmc3_map_prg_within(c, (outer & 7) << 4, outer & SMALL_PRG ? 0x0F : 0x1F);
}

static void chr(Console *c, unsigned page) {
    const RomHeader *header = board_header(c);
    unsigned outer = mmc3_outer(c)[0], base = (outer & 4) << 7 | (outer & 0x30) << 3;
    bool ram = header->submapper == SUBMAPPER_CHR_RAM && (outer & 3) == 3;
    if (is_ab892(header)) {
        base = (outer & 6) << 7 | (outer & 0x10) << 3;
        ram = outer & AB892_CHR_RAM;
    }
    if (ram && board_chip(c, CHIP_CHR_RAM).size)
        map_ppu(c, page * 0x400, KIB(1), CHIP_CHR_RAM, page, READ_WRITE);
    else
        mmc3_map_chr_within(c, page, base, outer & SMALL_CHR ? 0x7F : 0xFF);
}

static void rest(Console *c) {
    if (mmc3_outer(c)[0] & LOCK)
        mmc3_map_rest(c);
    else
        mmc3_map_rest_under_registers(c);
}

static bool store(Console *c, uint16_t address, uint8_t value) {
    return mmc3_writes_ram(c, address) && !(mmc3_outer(c)[0] & LOCK) && mmc3_outer_set(c, 0, value);
}

MMC3_WIRING(realtec, .prg = prg, .chr = chr, .rest = rest, .store = store);
const Board board_realtec8213 = {MMC3_MULTICART(realtec)};
