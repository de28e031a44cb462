/* The codes are from the NESdev wiki's page "Licensee codes". */
#include "core/formats/rom/licensees.h"

// clang-format off
static const char *const NAMES[256] = {
    [0x01] = "Nintendo", [0x08] = "Capcom", [0x09] = "Hot-B", [0x0A] = "Jaleco",
    [0x0B] = "Coconuts Japan Entertainment", [0x13] = "Electronic Arts (Japan)", [0x18] = "Hudson Soft",
    [0x21] = "Tokai Engineering", [0x28] = "Kemco (Japan)", [0x29] = "SETA (Japan)", [0x2B] = "Tamtex",
    [0x35] = "Hector Playing Interface (Hect)", [0x3D] = "Loriciel", [0x3E] = "Gremlin", [0x40] = "Seika Corporation",
    [0x41] = "Ubisoft", [0x46] = "System 3", [0x49] = "Irem", [0x4A] = "Gakken", [0x50] = "Absolute",
    [0x51] = "Acclaim (NA)", [0x52] = "Activision", [0x53] = "American Sammy", [0x54] = "GameTek",
    [0x55] = "Hi Tech Expressions", [0x56] = "LJN", [0x57] = "Matchbox Toys", [0x58] = "Mattel",
    [0x59] = "Milton Bradley", [0x5A] = "Mindscape / Software Toolworks", [0x5B] = "SETA (NA)", [0x5C] = "Taxan",
    [0x5D] = "Tradewest", [0x5E] = "INTV Corporation", [0x60] = "Titus", [0x61] = "Virgin Games", [0x67] = "Ocean",
    [0x69] = "Electronic Arts (NA)", [0x6B] = "Beam Software", [0x6E] = "Elite Systems", [0x6F] = "Electro Brain",
    [0x70] = "Infogrames", [0x72] = "JVC", [0x73] = "Parker Brothers", [0x75] = "The Sales Curve / SCi",
    [0x78] = "THQ", [0x79] = "Accolade", [0x7A] = "Triffix", [0x7C] = "Microprose Software", [0x7F] = "Kemco (NA)",
    [0x80] = "Misawa Entertainment", [0x83] = "G. Amusements Co.", [0x85] = "G.O 1",
    [0x86] = "Tokuma Shoten Intermedia", [0x89] = "Nihon Maicom Kaihatsu (NMK)", [0x8B] = "BulletProof Software (BPS)",
    [0x8C] = "VIC Tokai", [0x8D] = "Sanritsu", [0x8E] = "Character Soft", [0x8F] = "I'Max", [0x94] = "Toaplan",
    [0x95] = "Varie", [0x96] = "Yonezawa Party Room 21 / S'Pal", [0x99] = "Pack-In-Video", [0x9A] = "Nihon Bussan",
    [0x9B] = "Tecmo", [0x9C] = "Imagineer", [0x9E] = "Face", [0xA2] = "Scorpion Soft", [0xA3] = "Broderbund",
    [0xA4] = "Konami", [0xA5] = "K. Amusement Leasing Co. (KAC)", [0xA6] = "Kawada Co., Ltd.", [0xA7] = "Takara",
    [0xA8] = "Royal Industries", [0xA9] = "Tecnos", [0xAA] = "Victor Musical Industries",
    [0xAB] = "Hi-Score Media Work", [0xAC] = "Toei Animation", [0xAD] = "Toho (Japan)", [0xAE] = "TSS",
    [0xAF] = "Namco", [0xB0] = "Acclaim (Japan)", [0xB1] = "ASCII Corporation / Nexoft", [0xB2] = "Bandai",
    [0xB3] = "Soft Pro Inc.", [0xB4] = "Enix", [0xB5] = "dB-SOFT", [0xB6] = "HAL Laboratory", [0xB7] = "SNK",
    [0xB9] = "Pony Canyon", [0xBA] = "Culture Brain", [0xBB] = "Sunsoft", [0xBC] = "Toshiba EMI",
    [0xBD] = "CBS/Sony Group", [0xBF] = "Sammy Corporation", [0xC0] = "Taito", [0xC1] = "Sunsoft / Ask Co., Ltd.",
    [0xC2] = "Kemco", [0xC3] = "Square / Disk Original Group (DOG)", [0xC4] = "Tokuma Shoten", [0xC5] = "Data East",
    [0xC6] = "Tonkin House / Tokyo Shoseki", [0xC7] = "East Cube / Toho (NA)", [0xC8] = "Koei", [0xC9] = "UPL",
    [0xCA] = "Konami / Ultra / Palcom", [0xCB] = "NTVIC / VAP", [0xCC] = "Use Co., Ltd.", [0xCD] = "Meldac",
    [0xCE] = "Pony Canyon / FCI", [0xCF] = "Angel", [0xD0] = "Disco", [0xD1] = "Sofel",
    [0xD2] = "Bothtec, Inc. / Quest", [0xD3] = "Sigma Enterprises", [0xD4] = "Ask Corp.", [0xD5] = "Kyugo Trading Co.",
    [0xD6] = "Naxat Soft / Kaga Tech", [0xD8] = "Status", [0xD9] = "Banpresto", [0xDA] = "Tomy",
    [0xDB] = "Hiro Co., Ltd.", [0xDD] = "Nippon Computer Systems (NCS) / Masaya Games", [0xDE] = "Human Creative",
    [0xDF] = "Altron", [0xE0] = "K.K. DCE", [0xE1] = "Towa Chiki", [0xE2] = "Yutaka", [0xE3] = "Kaken Corporation",
    [0xE5] = "Epoch", [0xE7] = "Athena", [0xE8] = "Asmik", [0xE9] = "Natsume", [0xEA] = "King Records",
    [0xEB] = "Atlus", [0xEC] = "Sony Music Entertainment", [0xED] = "Pixel Corporation",
    [0xEE] = "Information Global Service (IGS)", [0xEF] = "Fujimic", [0xF0] = "A-Wave",
};
// clang-format on

const char *licensee_name(uint8_t code) {
    return NAMES[code];
}
