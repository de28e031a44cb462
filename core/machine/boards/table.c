/* One row a mapper. docs/boards.md shows the same list. */
#include "core/machine/boards/table.h"

extern const Board board_action53, board_axrom, board_bandai_74161, board_bandai_74161_single, board_bf9093,
    board_bf9096, board_bnrom, board_cnrom, board_cnrom_protected, board_color_dreams, board_cony, board_cprom,
    board_fcg, board_fme7, board_g101, board_gtrom, board_gtrom_extra_nametables, board_gxrom, board_h3001,
    board_holy_diver, board_j87, board_jf11, board_jf13, board_jf16, board_jf17, board_k1029, board_magic_card,
    board_magic_floor, board_maxi15, board_mc_acc, board_mmc1, board_mmc2, board_mmc3, board_mmc3a, board_mmc4,
    board_mmc5, board_mmc6, board_n715021, board_namco108, board_namco163, board_namco175, board_napoleon_senki,
    board_nina001, board_nina03, board_nrom, board_nsf, board_ntd8, board_parallel_mmc1, board_rambo1, board_sl5020b,
    board_ss88006, board_sunsoft1, board_sunsoft3, board_sunsoft4, board_tc0190, board_tc0690, board_tqrom,
    board_txsrom, board_unrom512, board_uxrom, board_uxrom_inverted, board_vrc1, board_vrc2, board_vrc3, board_vrc4,
    board_vrc6, board_vrc7, board_vs_system, board_x1_005, board_x1_017;

static bool alternative_bit(const RomHeader *header) {
    return header->alternative_nametables;
}

static bool banked_chr_rom(const RomHeader *header) {
    return header->chr_rom > KIB(8);
}

static bool small_chr_ram(const RomHeader *header) {
    return header->chr_ram + header->chr_nvram < KIB(32);
}

static const BoardVariant VARIANTS_1[] = {
    {6, "2ME", .refusal = "Mapper 1 with submapper 6 is a card for the Famicom Network System, which is not emulated."},
    {7, "KS-7058", &board_mmc1, .wiring = WIRING_SOLDERED},
    {0},
};

static const BoardVariant VARIANTS_4[] = {
    {1, "MMC6", &board_mmc6, .wiring = WIRING_SWITCHED_OR_FOUR},
    {2, "MMC3", &board_mmc3, .wiring = WIRING_SOLDERED},
    {3, "MC-ACC", &board_mc_acc, .wiring = WIRING_SWITCHED_OR_FOUR},
    {4, "MMC3A", &board_mmc3a, .wiring = WIRING_SWITCHED_OR_FOUR},
    {0},
};

static const BoardVariant VARIANTS_12[] = {{1, "FFE Magic Card 4M", &board_magic_card, .wiring = WIRING_SWITCHED}, {0}};

static const BoardVariant VARIANTS_16[] = {
    {2, "Datach", .refusal = "Mapper 16 with submapper 2 is Bandai's Datach barcode reader, which is not emulated."},
    {4, "Bandai FCG", &board_fcg, .wiring = WIRING_SWITCHED},
    {5, "Bandai LZ93D50", &board_fcg, .wiring = WIRING_SWITCHED},
    {0},
};

static const BoardVariant VARIANTS_VRC4[] = {
    {3, "VRC2", &board_vrc2, .wiring = WIRING_SWITCHED},
    {4, "VRC2", &board_vrc2, .wiring = WIRING_SWITCHED},
    {0},
};

static const BoardVariant VARIANTS_32[] = {{1, "Irem G-101", &board_g101, .wiring = WIRING_SINGLE}, {0}};

static const BoardVariant VARIANTS_34[] = {
    {0, "NINA-001", &board_nina001, WIRING_SOLDERED, .applies = banked_chr_rom},
    {1, "NINA-001", &board_nina001, .wiring = WIRING_SOLDERED},
    {0},
};

static const BoardVariant VARIANTS_70[] = {
    {0, "Bandai 74161, one screen", &board_bandai_74161_single, WIRING_SINGLE, .applies = alternative_bit},
    {0},
};

static const BoardVariant VARIANTS_71[] = {{1, "Camerica BF9097", &board_bf9093, .wiring = WIRING_SINGLE}, {0}};

static const BoardVariant VARIANTS_78[] = {
    {0, "Irem Holy Diver", &board_holy_diver, WIRING_SWITCHED, .applies = alternative_bit},
    {3, "Irem Holy Diver", &board_holy_diver, .wiring = WIRING_SWITCHED},
    {0},
};

static const BoardVariant VARIANTS_111[] = {
    {0, "Parallel MMC1", &board_parallel_mmc1, WIRING_SWITCHED, .applies = banked_chr_rom},
    {0, "GTROM", &board_gtrom_extra_nametables, WIRING_FOUR, .applies = small_chr_ram},
    {0},
};

static const BoardVariant VARIANTS_210[] = {
    {1, "Namco 175", &board_namco175, .wiring = WIRING_SOLDERED},
    {2, "Namco 340", &board_namco175, .wiring = WIRING_SWITCHED},
    {0},
};

#define NO_SPEECH "Expansion sound (the speech chip) is left out."
#define PLAY_MODE "The copier's menu and disk drive are left out."

const CatalogueEntry board_table[] = {
    {0, "NROM", &board_nrom, WIRING_SOLDERED, .confirmed = true},
    {1, "MMC1", &board_mmc1, WIRING_SWITCHED, .confirmed = true, .variants = VARIANTS_1},
    {2, "UxROM", &board_uxrom, WIRING_SOLDERED, .confirmed = true},
    {3, "CNROM", &board_cnrom, WIRING_SOLDERED, .confirmed = true},
    {4, "MMC3", &board_mmc3, WIRING_SWITCHED_OR_FOUR, .confirmed = true, .variants = VARIANTS_4},
    {5, "MMC5", &board_mmc5, WIRING_SWITCHED, .confirmed = true, .ram.prg = KIB(64)},
    {6, "FFE Magic Card", &board_magic_card, WIRING_SWITCHED, .notes = PLAY_MODE, .ram.chr = KIB(32)},
    {7, "AxROM", &board_axrom, WIRING_SINGLE, .confirmed = true},
    {8, "FFE Magic Card, GNROM mode", &board_magic_card, WIRING_SWITCHED, .notes = PLAY_MODE, .ram.chr = KIB(32)},
    {9, "MMC2", &board_mmc2, WIRING_SWITCHED, .confirmed = true},
    {10, "MMC4", &board_mmc4, WIRING_SWITCHED, .confirmed = true},
    {11, "Color Dreams", &board_color_dreams, WIRING_SOLDERED, .confirmed = true},
    {12, "SL-5020B", &board_sl5020b, WIRING_SWITCHED_OR_FOUR, .confirmed = true, .variants = VARIANTS_12},
    {13, "CPROM", &board_cprom, WIRING_SOLDERED, .ram.chr = KIB(16)},
    {15, "K-1029", &board_k1029, .wiring = WIRING_SWITCHED},
    {16, "Bandai FCG", &board_fcg, WIRING_SWITCHED, .ram.prg = 256, .variants = VARIANTS_16},
    {17, "FFE Super Magic Card", &board_magic_card, WIRING_SWITCHED, .notes = PLAY_MODE,
     .ram = {.prg = KIB(32), .chr = KIB(256)}},
    {18, "Jaleco SS 88006", &board_ss88006, WIRING_SWITCHED, .notes = NO_SPEECH},
    {19, "Namco 163", &board_namco163, WIRING_SWITCHED, .confirmed = false},
    {21, "VRC4", &board_vrc4, WIRING_SWITCHED, .confirmed = true, .variants = VARIANTS_VRC4},
    {22, "VRC2", &board_vrc2, WIRING_SWITCHED, .confirmed = true},
    {23, "VRC4", &board_vrc4, WIRING_SWITCHED, .confirmed = true, .variants = VARIANTS_VRC4},
    {24, "VRC6", &board_vrc6, WIRING_SWITCHED, .confirmed = true},
    {25, "VRC4", &board_vrc4, WIRING_SWITCHED, .confirmed = true, .variants = VARIANTS_VRC4},
    {26, "VRC6", &board_vrc6, WIRING_SWITCHED, .confirmed = true},
    {28, "Action 53", &board_action53, WIRING_SWITCHED, .confirmed = true, .ram.chr = KIB(32)},
    {30, "UNROM 512", &board_unrom512, WIRING_UNROM_512, .confirmed = true, .ram = {.chr = KIB(32), .no_prg = true}},
    {31, "NSF", &board_nsf, WIRING_SOLDERED, .confirmed = true},
    {32, "Irem G-101", &board_g101, WIRING_SWITCHED, .variants = VARIANTS_32},
    {33, "Taito TC0190", &board_tc0190, .wiring = WIRING_SWITCHED},
    {34, "BNROM", &board_bnrom, WIRING_SOLDERED, .confirmed = true, .variants = VARIANTS_34},
    {48, "Taito TC0690", &board_tc0690, .wiring = WIRING_SWITCHED},
    {64, "RAMBO-1", &board_rambo1, .wiring = WIRING_SWITCHED},
    {65, "Irem H3001", &board_h3001, .wiring = WIRING_SWITCHED},
    {66, "GxROM", &board_gxrom, WIRING_SOLDERED, .confirmed = true},
    {67, "Sunsoft-3", &board_sunsoft3, .wiring = WIRING_SWITCHED},
    {68, "Sunsoft-4", &board_sunsoft4, .wiring = WIRING_SWITCHED},
    {69, "FME-7", &board_fme7, WIRING_SWITCHED, .confirmed = true},
    {70, "Bandai 74161", &board_bandai_74161, WIRING_SOLDERED, .variants = VARIANTS_70},
    {71, "Camerica BF9093", &board_bf9093, WIRING_SOLDERED, .variants = VARIANTS_71},
    {72, "Jaleco JF-17", &board_jf17, WIRING_SOLDERED, .notes = NO_SPEECH},
    {73, "VRC3", &board_vrc3, .wiring = WIRING_SOLDERED},
    {75, "VRC1", &board_vrc1, .wiring = WIRING_SWITCHED_OR_FOUR},
    {77, "Irem Napoleon Senki", &board_napoleon_senki, WIRING_FOUR, .ram.chr_beside_rom = KIB(8)},
    {78, "Jaleco JF-16", &board_jf16, WIRING_SINGLE, .confirmed = true, .variants = VARIANTS_78},
    {79, "NINA-03/06", &board_nina03, .wiring = WIRING_SOLDERED},
    {80, "Taito X1-005", &board_x1_005, WIRING_SWITCHED, .ram.prg = 128},
    {81, "NTDEC N715021", &board_n715021, .wiring = WIRING_SOLDERED},
    {82, "Taito X1-017", &board_x1_017, .wiring = WIRING_SWITCHED},
    {83, "Cony", &board_cony, WIRING_SWITCHED, .ram.prg = KIB(32)},
    {85, "VRC7", &board_vrc7, WIRING_SWITCHED, .confirmed = false},
    {86, "Jaleco JF-13", &board_jf13, WIRING_SOLDERED, .notes = NO_SPEECH, .ram.no_prg = true},
    {87, "J87", &board_j87, WIRING_SOLDERED, .ram.no_prg = true},
    {88, "Namco 3433", &board_namco108, .wiring = WIRING_SOLDERED},
    {99, "Vs. System", &board_vs_system, WIRING_FOUR, .ram.prg = KIB(2)},
    {111, "GTROM", &board_gtrom, WIRING_FOUR, .ram = {.chr = KIB(32), .no_prg = true}, .variants = VARIANTS_111},
    {113, "HES NTD-8", &board_ntd8, WIRING_SWITCHED, .confirmed = true},
    {118, "TxSROM", &board_txsrom, WIRING_SWITCHED, .confirmed = true},
    {119, "TQROM", &board_tqrom, WIRING_SWITCHED_OR_FOUR, .ram.chr_beside_rom = KIB(8)},
    {140, "Jaleco JF-11", &board_jf11, WIRING_SOLDERED, .ram.no_prg = true},
    {152, "Bandai 74161, one screen", &board_bandai_74161_single, .wiring = WIRING_SINGLE},
    {153, "Bandai LZ93D50 with RAM", &board_fcg, .wiring = WIRING_SWITCHED},
    {155, "MMC1A", &board_mmc1, WIRING_SWITCHED, .variants = VARIANTS_1},
    {159, "Bandai LZ93D50 with X24C01", &board_fcg, WIRING_SWITCHED, .ram.prg = 128},
    {180, "UNROM, inverted", &board_uxrom_inverted, WIRING_SOLDERED, .confirmed = true},
    {184, "Sunsoft-1", &board_sunsoft1, WIRING_SOLDERED, .ram.no_prg = true},
    {185, "CNROM, protected", &board_cnrom_protected, .wiring = WIRING_SOLDERED},
    {206, "Namco 108", &board_namco108, WIRING_SOLDERED,
     .notes = "The protection chips of three Vs. System games are left out."},
    {210, "Namco 175/340", &board_namco175, WIRING_SWITCHED, .ram.prg = KIB(2), .variants = VARIANTS_210},
    {218, "Magic Floor", &board_magic_floor, WIRING_SINGLE_IF_ALT, .ram.no_chr = true},
    {232, "Camerica BF9096", &board_bf9096, .wiring = WIRING_SOLDERED},
    {234, "Maxi 15", &board_maxi15, .wiring = WIRING_SWITCHED},
};

const size_t board_table_size = COUNT_OF(board_table);
