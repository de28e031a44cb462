/* Mapper 1, the MMC1 on the SxROM boards, and mapper 155, the MMC1A.
 *
 * Boards with little CHR use the spare CHR lines for PRG ROM and RAM, and their sizes tell them apart. In 4 KiB mode
 * those lines follow PPU A12, so games give both CHR registers the same spare bits. While the bits differ, the memory
 * that hangs on them is left unmapped, and each access to it asks where the PPU is. */
#include "core/machine/boards/nintendo/mmc1.h"

typedef struct {
    Mmc1 mmc1;
    bool second_chr_last; /* kept only under QUIRK_MMC1_LAST_CHR_WRITE */
} Sxrom;

static const Field fields[] = {MMC1_FIELDS(Sxrom), FIELD("second_chr_last", Sxrom, second_chr_last, 1), {0}};

enum { SUBMAPPER_MMC1A = 3, SUBMAPPER_SEROM = 5, SUBMAPPER_SOLDERED = 7 };
enum { TOP_LINE = 0x10, SOROM_LINE = 0x08, SXROM_LINES = 0x0C, SPARE_LINES = 0x1C, NO_BANK = -1 };

static bool is_mmc1a(const RomHeader *header) {
    return header->mapper == 155 || header->submapper == SUBMAPPER_MMC1A;
}

/* The CHR line that goes to PRG ROM, on SUROM and SXROM. */
static unsigned rom_line(const RomHeader *header) {
    return header->prg_rom > KIB(256) ? TOP_LINE : 0;
}

/* The CHR lines that go to PRG RAM. */
static unsigned ram_lines(const RomHeader *header) {
    size_t ram = header->prg_ram + header->prg_nvram;
    bool small_chr = header->chr_rom + header->chr_ram + header->chr_nvram <= KIB(8);
    if (ram > KIB(16)) return SXROM_LINES;
    if (ram > KIB(8)) return small_chr ? SOROM_LINE : TOP_LINE;  /* SOROM, SZROM */
    return ram && small_chr && !rom_line(header) ? TOP_LINE : 0; /* SNROM */
}

/* Whether any of these lines changes with PPU A12. */
static inline bool moving(const Console *c, unsigned lines) {
    const Mmc1 *m = BOARD_STATE(const Mmc1, c);
    return m->control & MMC1_CHR_4K && (m->chr[0] ^ m->chr[1]) & lines &&
           !board_has_quirk(c, QUIRK_MMC1_LAST_CHR_WRITE);
}

/* The CHR lines, for those that are not moving. */
static unsigned steady_lines(const Console *c) {
    const Sxrom *b = BOARD_STATE(const Sxrom, c);
    return b->mmc1.chr[b->mmc1.control & MMC1_CHR_4K && b->second_chr_last];
}

static inline unsigned rom_bank(const Mmc1 *m, const RomHeader *header, unsigned chr, unsigned half) {
    unsigned bank = mmc1_prg_bank(m, m->prg, half);
    /* On the MMC1A, the bit that later disabled the RAM lets bit 3 past the fixed bank. */
    if ((m->prg & MMC1_RAM_DISABLE) && is_mmc1a(header)) bank = spliced(bank, m->prg, 8);
    return (chr & rom_line(header)) | (header->submapper == SUBMAPPER_SEROM ? half : bank);
}

static int ram_bank(const Mmc1 *m, const RomHeader *header, unsigned chr) {
    size_t ram = header->prg_ram + header->prg_nvram;
    unsigned lines = chr & ram_lines(header);
    if ((m->prg & MMC1_RAM_DISABLE) && !is_mmc1a(header)) return NO_BANK;
    if (ram > KIB(16)) return lines >> 2;
    if (ram > KIB(8)) return (lines != 0) ^ (header->prg_ram && header->prg_nvram); /* the battery is on chip 2 */
    return lines ? NO_BANK : 0;
}

static inline void map_rom_half(Console *c, const Mmc1 *m, const RomHeader *header, unsigned half) {
    Chip chip = moving(c, rom_line(header)) ? CHIP_NONE : CHIP_PRG_ROM;
    map_cpu(c, 0x8000 + half * 0x4000, KIB(16), chip, rom_bank(m, header, steady_lines(c), half), READ_ONLY);
}

static void map_ram(Console *c, const Mmc1 *m, const RomHeader *header) {
    int bank = moving(c, ram_lines(header)) ? NO_BANK : ram_bank(m, header, steady_lines(c));
    map_cpu(c, 0x6000, KIB(8), bank == NO_BANK ? CHIP_NONE : CHIP_PRG_RAM, bank, READ_WRITE);
}

static bool follows_a12(const Console *c, const RomHeader *header) {
    return moving(c, rom_line(header) | ram_lines(header));
}

static void map_cpu_side(Console *c, const Mmc1 *m, const RomHeader *header) {
    map_rom_half(c, m, header, 0);
    map_rom_half(c, m, header, 1);
    map_ram(c, m, header);
    board_watch_address(c, follows_a12(c, header));
}

static void map_patterns(Console *c, const Mmc1 *m) {
    map_chr(c, 0x0000, KIB(4), mmc1_chr_bank(m, 0));
    map_chr(c, 0x1000, KIB(4), mmc1_chr_bank(m, 1));
}

static void map(Console *c) {
    const Mmc1 *m = BOARD_STATE(Mmc1, c);
    const RomHeader *header = board_header(c);
    map_cpu_side(c, m, header);
    map_patterns(c, m);
    if (header->submapper != SUBMAPPER_SOLDERED) map_nametables(c, mmc1_mirroring(m));
}

static void power(Console *c) {
    BOARD_STATE(Mmc1, c)->control = MMC1_FIRST_CONTROL;
}

static unsigned chr_lines_now(const Console *c) {
    return mmc1_chr_bank(BOARD_STATE(const Mmc1, c), board_ppu_address(c) >> 12 & 1);
}

static uint8_t peek(const Console *c, uint16_t address, uint8_t bus) {
    const Mmc1 *m = BOARD_STATE(const Mmc1, c);
    const RomHeader *header = board_header(c);
    if (address >= 0x8000)
        return *board_prg_at(c, rom_bank(m, header, chr_lines_now(c), address >> 14 & 1) * KIB(16) + address % KIB(16));
    int bank = address < 0x6000 ? NO_BANK : ram_bank(m, header, chr_lines_now(c));
    return bank == NO_BANK ? bus : prg_ram_load(c, bank * KIB(8) + address % KIB(8), bus);
}

static uint8_t read(Console *c, uint16_t address, uint8_t bus) {
    if (!follows_a12(c, board_header(c))) return bus;
    board_sync_ppu(c);
    return peek(c, address, bus);
}

static void write_ram(Console *c, const Mmc1 *m, uint16_t address, uint8_t value) {
    if (address < 0x6000 || !follows_a12(c, board_header(c))) return;
    board_sync_ppu(c);
    int bank = ram_bank(m, board_header(c), chr_lines_now(c));
    if (bank != NO_BANK) prg_ram_store(c, bank * KIB(8) + address % KIB(8), value);
}

static void apply_chr(Console *c, Mmc1Change change) {
    Sxrom *b = BOARD_STATE(Sxrom, c);
    const Mmc1 *m = &b->mmc1;
    const RomHeader *header = board_header(c);
    unsigned lines = change.bits;
    bool second = change.which == MMC1_CHR_1;
    if (second != b->second_chr_last && board_has_quirk(c, QUIRK_MMC1_LAST_CHR_WRITE)) {
        b->second_chr_last = second;
        lines |= m->chr[0] ^ m->chr[1];
    }
    if (change.bits) map_patterns(c, m);
    if (lines & SPARE_LINES && lines & (rom_line(header) | ram_lines(header))) map_cpu_side(c, m, header);
}

/* The usual bank switch moves only one half of the ROM. */
static void apply_prg(Console *c, Mmc1Change change) {
    const Mmc1 *m = BOARD_STATE(Mmc1, c);
    const RomHeader *header = board_header(c);
    if (m->control & MMC1_PRG_16K && !(change.bits & MMC1_RAM_DISABLE) && !is_mmc1a(header))
        map_rom_half(c, m, header, !(m->control & MMC1_FIX_LAST));
    else
        map_cpu_side(c, m, header);
}

static void write(Console *c, uint16_t address, uint8_t value) {
    Mmc1 *m = BOARD_STATE(Mmc1, c);
    if (address < 0x8000) {
        write_ram(c, m, address, value);
        return;
    }
    Mmc1Change change = mmc1_store(c, m, address, value);
    if (change.which == MMC1_CHR_0 || change.which == MMC1_CHR_1)
        apply_chr(c, change);
    else if (change.bits && change.which == MMC1_PRG)
        apply_prg(c, change);
    else if (change.bits)
        map(c);
}

const Board board_mmc1 = {.fields = fields, .power = power, .map = map, .write = write, .peek = peek, .read = read};
