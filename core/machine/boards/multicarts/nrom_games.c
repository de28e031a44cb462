/* Multicarts of NROM games with CHR ROM, each with one latch. The comments give the bits of the address: P for the
 * 16 KiB PRG bank, C for the 8 KiB CHR bank, S for the size of the game and M for the mirroring. */
#include "core/machine/boards/parts/address_latch.h"

static void map_game(Console *c, int prg, bool wide, int chr, bool horizontal) {
    map_prg_nrom(c, prg, wide);
    map_chr(c, 0x0000, KIB(8), chr);
    map_nametables(c, horizontal_if(horizontal));
}

/* Mapper 58: MSCC CPPP. */
static void map_gk192(Console *c) {
    unsigned a = latched_address(c);
    map_game(c, a & 7, !(a & 0x40), a >> 3 & 7, a & 0x80);
}
ADDRESS_LATCH_BOARD(board_gk192, map_gk192, NULL);

/* Mapper 59, T3H53: LD SPPP MCCC. L locks the latch, and D puts the solder pads in place of the ROM. */
enum { T3H53_READ_PADS = 0x100, T3H53_LOCK = 0x200 };

static void map_t3h53(Console *c) {
    unsigned a = latched_address(c);
    map_game(c, a >> 4 & 7, !(a & 0x80), a & 7, a & 8);
    if (a & T3H53_READ_PADS) unmap_cpu(c, 0x8000, KIB(32));
}

static void write_t3h53(Console *c, uint16_t address, uint8_t value) {
    if (!(latched_address(c) & T3H53_LOCK) && address_latch_store(c, address, value)) map_t3h53(c);
}

static uint8_t peek_t3h53(const Console *c, uint16_t address, uint8_t bus) {
    return address >= 0x8000 ? spliced(bus, board_dip_switches(c), 3) : bus;
}

const Board board_t3h53 = {.fields = address_latch_fields,
                           .reset = address_latch_clear,
                           .map = map_t3h53,
                           .write = write_t3h53,
                           .peek = peek_t3h53};

/* Mapper 201: the low byte is the number of both 32 KiB of PRG ROM and 8 KiB of CHR. */
static void map_21_in_1(Console *c) {
    map_prg(c, 0x8000, KIB(32), latched_address(c) & 0xFF);
    map_chr(c, 0x0000, KIB(8), latched_address(c) & 0xFF);
}
ADDRESS_LATCH_BOARD(board_21_in_1, map_21_in_1, NULL);

/* Mapper 203 takes PPPP PPCC from the data. */
static void map_35_in_1(Console *c) {
    unsigned data = BOARD_STATE(AddressLatch, c)->data;
    map_prg_nrom(c, data >> 2, false);
    map_chr(c, 0x0000, KIB(8), data & 3);
}
ADDRESS_LATCH_BOARD(board_35_in_1, map_35_in_1, NULL);

/* Mapper 212: .S.. .... .... MBBB, where B is both banks. */
static void map_super_hik(Console *c) {
    unsigned a = latched_address(c);
    map_game(c, a & 7, a & 0x4000, a & 7, a & 8);
}

static uint8_t peek_super_hik(const Console *c, uint16_t address, uint8_t bus) {
    (void)c;
    return (address & 0xE010) == 0x6000 ? bus | 0x80 : bus;
}
ADDRESS_LATCH_BOARD(board_super_hik, map_super_hik, peek_super_hik);

/* Mapper 225, ET-4310: .HMS PPPP PPCC CCCC, where H is the top bit of both banks. Four nibbles of RAM at $5800 let the
 * menu remember its place over a Reset. */
typedef struct {
    AddressLatch latch;
    uint8_t nibbles[4];
} Et4310;

static const Field et4310_fields[] = {ADDRESS_LATCH_FIELDS, FIELD_ARRAY("nibbles", Et4310, nibbles, 15), {0}};

static void map_et4310(Console *c) {
    unsigned a = latched_address(c), high = a >> 8 & 0x40;
    map_game(c, high | (a >> 6 & 0x3F), !(a & 0x1000), high | (a & 0x3F), a & 0x2000);
}

static void write_et4310(Console *c, uint16_t address, uint8_t value) {
    if ((address & 0xF800) == 0x5800) BOARD_STATE(Et4310, c)->nibbles[address & 3] = value & 15;
    if (address_latch_store(c, address, value)) map_et4310(c);
}

static uint8_t peek_et4310(const Console *c, uint16_t address, uint8_t bus) {
    return (address & 0xF800) == 0x5800 ? spliced(bus, BOARD_STATE(const Et4310, c)->nibbles[address & 3], 15) : bus;
}

const Board board_et4310 = {.fields = et4310_fields,
                            .reset = address_latch_clear,
                            .map = map_et4310,
                            .write = write_et4310,
                            .peek = peek_et4310};

/* Mapper 228, Action 52: ..MR RPPP PPS. CCCC, and two low CHR bits from the data. R chooses a ROM of 512 KiB. Action 52
 * has three, and its third socket is empty. */
static void map_action52(Console *c) {
    enum { EMPTY_SOCKET = 2 };
    unsigned a = latched_address(c), socket = a >> 11 & 3;
    bool three_roms = board_header(c)->prg_rom == 3 * KIB(512);
    unsigned rom = three_roms && socket > EMPTY_SOCKET ? socket - 1 : socket;
    map_game(c, rom << 5 | (a >> 6 & 0x1F), !(a & 0x20), (a & 15) << 2 | (BOARD_STATE(AddressLatch, c)->data & 3),
             a & 0x2000);
    if (three_roms && socket == EMPTY_SOCKET) unmap_cpu(c, 0x8000, KIB(32));
}
ADDRESS_LATCH_BOARD(board_action52, map_action52, NULL);
