/* Multicarts with 8 KiB of CHR RAM, each with one latch. The comments give the bits of the address: P for the 16 KiB
 * PRG bank, S for the size of the game and M for the mirroring. */
#include "core/machine/boards/parts/address_latch.h"

/* Menus count the games by looking for open bus where no ROM is fitted. */
static void map_if_fitted(Console *c, unsigned bank, bool wide) {
    if (bank * KIB(16) < board_header(c)->prg_rom)
        map_prg_nrom(c, bank, wide);
    else
        unmap_cpu(c, 0x8000, KIB(32));
}

/* Mapper 63, NTDEC's TH2291-3: WPP PPPP PPSM, where W protects CHR RAM. Submapper 1 has one P less. */
static void map_th2291(Console *c) {
    unsigned a = latched_address(c), protect = board_header(c)->submapper == 1 ? 0x200 : 0x400;
    map_if_fitted(c, a % protect >> 2, a & 2);
    map_chr_protected(c, a & protect);
    map_nametables(c, horizontal_if(a & 1));
}
ADDRESS_LATCH_BOARD(board_th2291, map_th2291, NULL);

/* Mapper 235, Golden Game: ..Mp SORR ...P PPPP, where p is the lowest bank bit, O gives one screen and R chooses a ROM
 * of 1 MiB. A cartridge with two has them in sockets 0 and 2. */
static void map_golden_game(Console *c) {
    unsigned a = latched_address(c), rom = a >> 8 & 3;
    if (board_header(c)->prg_rom == KIB(2048)) rom = reversed_bits(rom, 2);
    map_if_fitted(c, rom << 6 | (a & 0x1F) << 1 | (a >> 12 & 1), !(a & 0x800));
    map_nametables(c, a & 0x400 ? MIRROR_SINGLE_LOW : horizontal_if(a & 0x2000));
}
ADDRESS_LATCH_BOARD(board_golden_game, map_golden_game, NULL);

/* Mappers 227 and 242: xLx NPPP PPMS. Unless N asks for NROM, $C000 has the first or (L) the last bank of a block of
 * 128 KiB. On mapper 227 the upper x reads the solder pads and the lower is one more P. On mapper 242 the lower reads
 * the pads, and the upper chooses between two ROMs where there are two. */
enum { WIDE = 0x001, NROM = 0x080, LOWER_X = 0x100, LAST_BANK = 0x200, UPPER_X = 0x400 };
enum { SUBMAPPER_PADS = 1, SUBMAPPER_MENU_FIXED = 2 };

static bool is_242(const Console *c) {
    return board_header(c)->mapper == 242;
}

/* The boards of the role-playing games, which have a battery, have only the NROM modes. */
static bool is_nrom(const Console *c) {
    return latched_address(c) & NROM || board_header(c)->battery;
}

static unsigned bank_810449(const Console *c, unsigned half) {
    const RomHeader *header = board_header(c);
    unsigned a = latched_address(c), bank = (a >> 2 & 0x1F) | (!is_242(c) && a & LOWER_X ? 0x20 : 0);
    if (a & WIDE) bank = spliced(bank, half, 1);
    if (half && !is_nrom(c)) {
        bool menu = !is_242(c) && header->submapper == SUBMAPPER_MENU_FIXED;
        bank = a & LAST_BANK ? bank | 7 : menu ? 0 : bank & ~7U;
    }
    return is_242(c) && header->prg_rom > KIB(512) && !(a & UPPER_X) ? 0x20 | (bank & 7) : bank;
}

static bool reads_pads(const Console *c) {
    const RomHeader *header = board_header(c);
    if (is_242(c)) return latched_address(c) & LOWER_X && !header->battery;
    return latched_address(c) & UPPER_X && header->submapper == SUBMAPPER_PADS;
}

static void map_810449(Console *c) {
    const RomHeader *header = board_header(c);
    bool multicart = is_242(c) ? !header->battery && !board_chip(c, CHIP_PRG_RAM).size : header->submapper;
    for (unsigned half = 0; half < 2; half++) map_prg(c, 0x8000 + half * 0x4000, KIB(16), bank_810449(c, half));
    if (reads_pads(c)) unmap_cpu(c, 0x8000, KIB(32));
    map_chr_protected(c, multicart && latched_address(c) & NROM);
    map_nametables(c, horizontal_if(latched_address(c) & 2));
}

static uint8_t peek_810449(const Console *c, uint16_t address, uint8_t bus) {
    if (address < 0x8000) return bus;
    return prg_byte_at_pads(c, bank_810449(c, address >> 14 & 1), address, is_242(c) ? 0x1F : 0x0F);
}
ADDRESS_LATCH_BOARD(board_810449, map_810449, peek_810449);
