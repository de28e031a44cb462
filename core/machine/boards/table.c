/* One row a mapper. docs/boards.md shows the same list. */
#include "core/machine/boards/table.h"

extern const Board board_21_in_1, board_35_in_1, board_76_in_1, board_810449, board_aa6023, board_action52,
    board_action53, board_asder, board_axrom, board_bandai_74161, board_bandai_74161_single, board_bf9093, board_bf9096,
    board_bnrom, board_bxrom_with_ram, board_cnrom, board_cnrom_protected, board_color_dreams, board_cony, board_cprom,
    board_daou, board_datach, board_death_race, board_et4310, board_event, board_event2, board_fcg, board_fk23c,
    board_fme7, board_fs305, board_g0151, board_g101, board_ga23c, board_gk, board_gk192, board_golden_game,
    board_gtrom, board_gtrom_extra_nametables, board_gxrom, board_gxrom_with_ram, board_h3001, board_hengge,
    board_holy_diver, board_hpxx, board_huang, board_j87, board_jc016, board_jf11, board_jf13, board_jf16, board_jf17,
    board_jy, board_jy830623, board_k1029, board_karaoke, board_kasheng, board_magic_card, board_magic_floor,
    board_maxi15, board_mc_acc, board_mmc1, board_mmc2, board_mmc3, board_mmc3a, board_mmc4, board_mmc5, board_mmc6,
    board_mrcm, board_n715021, board_namco108, board_namco163, board_namco175, board_namco3453, board_nanjing,
    board_napoleon_senki, board_nes_qj, board_nina001, board_nina03, board_nrom, board_nsf, board_ntd8, board_ntdec2722,
    board_oeka_kids, board_pal_zz, board_parallel_mmc1, board_rambo1, board_realtec8031, board_realtec8213,
    board_reset_txrom, board_sa008, board_sa015, board_sa72008, board_sachen8259, board_sl5020b, board_ss88006,
    board_subor, board_sugar_softec, board_sunsoft1, board_sunsoft2, board_sunsoft2_single, board_sunsoft3,
    board_sunsoft4, board_super_hik, board_supergame, board_t3h53, board_t4a54a, board_t9552, board_tam_s1,
    board_tc0190, board_tc0690, board_th2291, board_tqrom, board_txc, board_txc_mmc3, board_txsrom, board_un1rom,
    board_unrom512, board_uxrom, board_uxrom_inverted, board_vrc1, board_vrc2, board_vrc3, board_vrc4, board_vrc5,
    board_vrc6, board_vrc7, board_vs_protected, board_vs_system, board_waixing_mixed, board_x1_005, board_x1_017;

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
    {2, "Bandai Datach", &board_datach, .wiring = WIRING_SWITCHED},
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

static const BoardVariant VARIANTS_40[] = {{1, "NTDEC 2752", &board_ntdec2722, .wiring = WIRING_SWITCHED}, {0}};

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

static const BoardVariant VARIANTS_91[] = {{1, "EJ-006-1", &board_jy830623, .wiring = WIRING_SWITCHED}, {0}};

static const BoardVariant VARIANTS_111[] = {
    {0, "Parallel MMC1", &board_parallel_mmc1, WIRING_SWITCHED, .applies = banked_chr_rom},
    {0, "GTROM", &board_gtrom_extra_nametables, WIRING_FOUR, .applies = small_chr_ram},
    {0},
};

static const BoardVariant VARIANTS_206[] = {
    {0, "Namco 108 with a protection chip", &board_vs_protected, WIRING_FOUR, .applies = catalogue_has_protection_chip},
    {0},
};

static const BoardVariant VARIANTS_210[] = {
    {1, "Namco 175", &board_namco175, .wiring = WIRING_SOLDERED},
    {2, "Namco 340", &board_namco175, .wiring = WIRING_SWITCHED},
    {0},
};

#define NO_SPEECH "Expansion sound (the speech chip) is left out."
#define JY_GAPS "The IRQ cannot count CPU writes."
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
    {35, "J.Y. Company", &board_jy, WIRING_SWITCHED, .notes = JY_GAPS},
    {36, "TXC 01-22000-400", &board_txc, .wiring = WIRING_SOLDERED},
    {37, "PAL-ZZ", &board_pal_zz, WIRING_SWITCHED_OR_FOUR, .ram.no_prg = true},
    {40, "NTDEC 2722", &board_ntdec2722, WIRING_SOLDERED, .ram.no_prg = true, .variants = VARIANTS_40},
    {45, "GA23C", &board_ga23c, .wiring = WIRING_SWITCHED_OR_FOUR},
    {47, "NES-QJ", &board_nes_qj, WIRING_SWITCHED_OR_FOUR, .ram.no_prg = true},
    {48, "Taito TC0690", &board_tc0690, .wiring = WIRING_SWITCHED},
    {52, "Realtec 8213", &board_realtec8213, .wiring = WIRING_SWITCHED_OR_FOUR},
    {57, "GK", &board_gk, .wiring = WIRING_SWITCHED},
    {58, "GK-192", &board_gk192, .wiring = WIRING_SWITCHED},
    {59, "T3H53", &board_t3h53, .wiring = WIRING_SWITCHED},
    {63, "NTDEC TH2291-3", &board_th2291, .wiring = WIRING_SWITCHED},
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
    {74, "Waixing 43-393", &board_waixing_mixed, WIRING_SWITCHED_OR_FOUR, .ram.chr_beside_rom = KIB(2)},
    {75, "VRC1", &board_vrc1, .wiring = WIRING_SWITCHED_OR_FOUR},
    {76, "Namco 3446", &board_namco108, .wiring = WIRING_SOLDERED},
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
    {89, "Sunsoft-2, one screen", &board_sunsoft2_single, .wiring = WIRING_SINGLE},
    {90, "J.Y. Company, no ROM nametables", &board_jy, WIRING_SWITCHED, .notes = JY_GAPS},
    {91, "JY830623C", &board_jy830623, WIRING_SOLDERED, .ram.no_prg = true, .variants = VARIANTS_91},
    {92, "Jaleco JF-19", &board_jf17, WIRING_SOLDERED, .notes = NO_SPEECH},
    {93, "Sunsoft-2", &board_sunsoft2, .wiring = WIRING_SOLDERED},
    {94, "UN1ROM", &board_un1rom, .wiring = WIRING_SOLDERED},
    {95, "Namco 3425", &board_namco108, .wiring = WIRING_SWITCHED},
    {96, "Oeka Kids", &board_oeka_kids, WIRING_SOLDERED, .notes = "The tablet is left out.", .ram.chr = KIB(32)},
    {97, "Irem TAM-S1", &board_tam_s1, .wiring = WIRING_SWITCHED},
    {99, "Vs. System", &board_vs_system, WIRING_FOUR, .ram.prg = KIB(2)},
    {105, "NES-EVENT", &board_event, .wiring = WIRING_SWITCHED},
    {111, "GTROM", &board_gtrom, WIRING_FOUR, .ram = {.chr = KIB(32), .no_prg = true}, .variants = VARIANTS_111},
    {112, "Asder", &board_asder, .wiring = WIRING_SWITCHED},
    {113, "HES NTD-8", &board_ntd8, WIRING_SWITCHED, .confirmed = true},
    {114, "SuperGame", &board_supergame, WIRING_SWITCHED_OR_FOUR, .ram.no_prg = true},
    {115, "Kasheng SFC-02B", &board_kasheng, WIRING_SWITCHED_OR_FOUR, .ram.no_prg = true},
    {116, "SOMARI-P", &board_huang, .wiring = WIRING_SWITCHED},
    {118, "TxSROM", &board_txsrom, WIRING_SWITCHED, .confirmed = true},
    {119, "TQROM", &board_tqrom, WIRING_SWITCHED_OR_FOUR, .ram.chr_beside_rom = KIB(8)},
    {132, "TXC 01-22003-400", &board_txc, .wiring = WIRING_SOLDERED},
    {133, "Sachen SA-72008", &board_sa72008, .wiring = WIRING_SOLDERED},
    {134, "T4A54A", &board_t4a54a, .wiring = WIRING_SWITCHED_OR_FOUR},
    {136, "Sachen 3011", &board_txc, .wiring = WIRING_SOLDERED},
    {138, "Sachen 8259B", &board_sachen8259, WIRING_SWITCHED, .ram.no_prg = true},
    {139, "Sachen 8259C", &board_sachen8259, WIRING_SWITCHED, .ram.no_prg = true},
    {140, "Jaleco JF-11", &board_jf11, WIRING_SOLDERED, .ram.no_prg = true},
    {141, "Sachen 8259A", &board_sachen8259, WIRING_SWITCHED, .ram.no_prg = true},
    {144, "Death Race", &board_death_race, .wiring = WIRING_SOLDERED},
    {147, "Sachen 3018", &board_txc, .wiring = WIRING_SOLDERED},
    {148, "Sachen SA-008-A", &board_sa008, .wiring = WIRING_SOLDERED},
    {150, "Sachen SA-015", &board_sa015, WIRING_SWITCHED, .ram.no_prg = true},
    {152, "Bandai 74161, one screen", &board_bandai_74161_single, .wiring = WIRING_SINGLE},
    {153, "Bandai LZ93D50 with RAM", &board_fcg, .wiring = WIRING_SWITCHED},
    {154, "Namco 3453", &board_namco3453, .wiring = WIRING_SINGLE},
    {155, "MMC1A", &board_mmc1, WIRING_SWITCHED, .variants = VARIANTS_1},
    {156, "Daou DIS23C01", &board_daou, .wiring = WIRING_SWITCHED},
    {157, "Bandai Datach", &board_datach, WIRING_SWITCHED, .notes = "The barcode reader never sees a card.",
     .ram.prg = 128},
    {159, "Bandai LZ93D50 with X24C01", &board_fcg, WIRING_SWITCHED, .ram.prg = 128},
    {162, "Waixing FS304", &board_nanjing, .wiring = WIRING_SOLDERED},
    {163, "Nanjing FC-001", &board_nanjing, .wiring = WIRING_SOLDERED},
    {167, "Subor", &board_subor, WIRING_SWITCHED, .notes = "The keyboard is left out."},
    {172, "Super Mega P-4070", &board_txc, .wiring = WIRING_SWITCHED},
    {173, "Idea-Tek", &board_txc, .wiring = WIRING_SOLDERED},
    {176, "8025 (FK23C)", &board_fk23c, .wiring = WIRING_SWITCHED_OR_FOUR},
    {177, "Hengge Dianzi", &board_hengge, .wiring = WIRING_SWITCHED},
    {178, "Waixing FS305", &board_fs305, WIRING_SWITCHED,
     .notes = "The infrared sensor of submapper 1 never sees anything."},
    {180, "UNROM, inverted", &board_uxrom_inverted, WIRING_SOLDERED, .confirmed = true},
    {184, "Sunsoft-1", &board_sunsoft1, WIRING_SOLDERED, .ram.no_prg = true},
    {185, "CNROM, protected", &board_cnrom_protected, .wiring = WIRING_SOLDERED},
    {188, "Bandai Karaoke Studio", &board_karaoke, WIRING_SWITCHED,
     .notes = "The microphone and its buttons are left out.", .ram.no_prg = true},
    {189, "TXC MMC3", &board_txc_mmc3, WIRING_SWITCHED_OR_FOUR, .ram.no_prg = true},
    {192, "Waixing FS308", &board_waixing_mixed, WIRING_SWITCHED_OR_FOUR, .ram.chr_beside_rom = KIB(4)},
    {196, "MRCM", &board_mrcm, WIRING_SWITCHED_OR_FOUR, .ram.no_prg = true},
    {201, "21-in-1", &board_21_in_1, .wiring = WIRING_SOLDERED},
    {203, "35-in-1", &board_35_in_1, .wiring = WIRING_SOLDERED},
    {205, "JC-016-2", &board_jc016, WIRING_SWITCHED_OR_FOUR, .ram.no_prg = true},
    {206, "Namco 108", &board_namco108, WIRING_SOLDERED, .variants = VARIANTS_206},
    {207, "Taito X1-005, switched nametables", &board_x1_005, WIRING_SWITCHED, .ram.prg = 128},
    {209, "J.Y. Company", &board_jy, WIRING_SWITCHED, .notes = JY_GAPS},
    {210, "Namco 175/340", &board_namco175, WIRING_SWITCHED, .ram.prg = KIB(2), .variants = VARIANTS_210},
    {211, "J.Y. Company", &board_jy, WIRING_SWITCHED, .notes = JY_GAPS},
    {212, "Super HiK 300-in-1", &board_super_hik, WIRING_SWITCHED, .ram.no_prg = true},
    {215, "Sugar Softec 8237", &board_sugar_softec, .wiring = WIRING_SWITCHED_OR_FOUR},
    {218, "Magic Floor", &board_magic_floor, WIRING_SINGLE_IF_ALT, .ram.no_chr = true},
    {224, "Jncota KT-008", &board_aa6023, .wiring = WIRING_SWITCHED_OR_FOUR},
    {225, "ET-4310", &board_et4310, .wiring = WIRING_SWITCHED},
    {226, "76-in-1", &board_76_in_1, .wiring = WIRING_SWITCHED},
    {227, "810449-C-A1", &board_810449, .wiring = WIRING_SWITCHED},
    {228, "Action 52", &board_action52, .wiring = WIRING_SWITCHED},
    {232, "Camerica BF9096", &board_bf9096, .wiring = WIRING_SOLDERED},
    {234, "Maxi 15", &board_maxi15, .wiring = WIRING_SWITCHED},
    {235, "Golden Game", &board_golden_game, .wiring = WIRING_SWITCHED},
    {236, "Realtec 8031", &board_realtec8031, .wiring = WIRING_SWITCHED},
    {240, "GxROM with RAM", &board_gxrom_with_ram, .wiring = WIRING_SOLDERED},
    {241, "BxROM with RAM", &board_bxrom_with_ram, WIRING_SOLDERED, .notes = NO_SPEECH},
    {242, "43272", &board_810449, .wiring = WIRING_SWITCHED},
    {243, "Sachen SA-020A", &board_sa015, WIRING_SWITCHED, .ram.no_prg = true},
    {246, "G0151-1", &board_g0151, WIRING_SOLDERED, .ram.prg = KIB(2)},
    {249, "Waixing T9552", &board_t9552, .wiring = WIRING_SWITCHED_OR_FOUR},
    {260, "HPxx", &board_hpxx, .wiring = WIRING_SWITCHED_OR_FOUR},
    {268, "AA6023 (COOLBOY)", &board_aa6023, WIRING_SWITCHED_OR_FOUR,
     .notes = "The mega-UNROM mode and flash writes are left out.", .ram.chr = KIB(256)},
    {281, "J.Y. Company, 256 KiB games", &board_jy, WIRING_SWITCHED, .notes = JY_GAPS},
    {282, "J.Y. Company, JY-101", &board_jy, WIRING_SWITCHED, .notes = JY_GAPS},
    {295, "J.Y. Company, 128 KiB games", &board_jy, WIRING_SWITCHED, .notes = JY_GAPS},
    {313, "Reset TxROM", &board_reset_txrom, .wiring = WIRING_SWITCHED_OR_FOUR},
    {358, "J.Y. Company, YY860606C", &board_jy, WIRING_SWITCHED, .notes = JY_GAPS},
    {547, "Konami Q-Ta (VRC5)", &board_vrc5, WIRING_SWITCHED, .ram = {.prg = KIB(16), .chr_beside_rom = KIB(8)}},
    {552, "Taito X1-017, true bank order", &board_x1_017, .wiring = WIRING_SWITCHED},
    {555, "NES-EVENT2", &board_event2, WIRING_SWITCHED_OR_FOUR, .ram = {.prg = KIB(16), .chr_beside_rom = KIB(8)}},
};

const size_t board_table_size = COUNT_OF(board_table);
