/* Mappers 21, 22, 23 and 25: the VRC2, and the VRC4, which adds an IRQ, a PRG mode and single screens.
 *
 * The boards differ in which two address lines choose among each group of four registers. Without a submapper, both
 * of a mapper's wirings answer, and the chip is a VRC4 that forgives what VRC2 games do. */
#include "core/machine/boards/konami/vrc_irq.h"
#include "core/machine/boards/parts/banks.h"

typedef struct {
    VrcIrq irq;
    uint16_t chr[8];
    uint8_t prg[2], mirroring, control;
    bool microwire; /* the VRC2's EEPROM port, which the boards make into one bit of memory */
} Vrc4;

static const Field fields[] = {
    VRC_IRQ_FIELDS(Vrc4),
    FIELD_ARRAY("chr", Vrc4, chr, 0x1FF),
    FIELD_ARRAY("prg", Vrc4, prg, 31),
    FIELD("mirroring", Vrc4, mirroring, 3),
    FIELD("control", Vrc4, control, 3),
    FIELD("microwire", Vrc4, microwire, 1),
    {0},
};

enum { RAM_ENABLE = 1, SWAP_PRG = 2 };
enum { A0 = 0x01, A1 = 0x02, A2 = 0x04, A3 = 0x08, A6 = 0x40, A7 = 0x80 };

static bool wiring_known(const RomHeader *header) {
    return header->submapper >= 1 && header->submapper <= 4;
}

static bool is_vrc2(const RomHeader *header) {
    return header->mapper == 22 || header->submapper == 3 || header->submapper == 4;
}

static unsigned register_index(const RomHeader *header, uint16_t address) {
    /* The lines on the chip's two inputs, for mappers 21, 23 and 25, and for odd and even submappers. */
    static const uint8_t LINES[3][2][2] = {{{A1, A2}, {A6, A7}}, {{A0, A1}, {A2, A3}}, {{A1, A0}, {A3, A2}}};
    if (header->mapper == 22) return (address & A1 ? 1 : 0) | (address & A0 ? 2 : 0);
    const uint8_t(*wirings)[2] = LINES[header->mapper == 21 ? 0 : header->mapper == 23 ? 1 : 2];
    unsigned index = 0;
    for (unsigned i = 0; i < 2; i++) {
        if (wiring_known(header) && (header->submapper & 1) == i) continue;
        index |= (address & wirings[i][0] ? 1 : 0) | (address & wirings[i][1] ? 2 : 0);
    }
    return index;
}

/* The VRC4 decodes only $6000-$6FFF, which is enough for a 2 KiB RAM. */
static void map_ram(Console *c, const Vrc4 *v, const RomHeader *header) {
    bool enabled = (v->control & RAM_ENABLE) || is_vrc2(header) || !wiring_known(header);
    map_prg_ram(c, enabled, READ_WRITE);
    if (header->prg_ram + header->prg_nvram <= KIB(2)) map_cpu(c, 0x7000, KIB(4), CHIP_NONE, 0, READ_ONLY);
}

/* Mapper 22's board leaves the lowest CHR line out. */
static void map_page(Console *c, const Vrc4 *v, unsigned page) {
    map_chr(c, page * 0x400, KIB(1), v->chr[page] >> (board_header(c)->mapper == 22));
}

static void map(Console *c) {
    const Vrc4 *v = BOARD_STATE(Vrc4, c);
    map_ram(c, v, board_header(c));
    map_prg_swappable(c, v->prg, v->control & SWAP_PRG);
    for (unsigned page = 0; page < 8; page++) map_page(c, v, page);
    map_nametables(c, mirroring_code(v->mirroring));
}

static void write_control(Console *c, Vrc4 *v, unsigned index, uint8_t value) {
    const RomHeader *header = board_header(c);
    bool vrc2_game = !wiring_known(header) && value == 0xFF; /* Wai Wai World means horizontal mirroring by it */
    if (is_vrc2(header) || (index == 0 && vrc2_game))
        v->mirroring = value & 1;
    else if (index == 0)
        v->mirroring = value & 3;
    else if (index == 2)
        v->control = value & 3;
    map(c);
}

static void write_irq(Console *c, Vrc4 *v, unsigned index, uint8_t value) {
    if (index < 2)
        v->irq.latch = with_bits(v->irq.latch, 15, index * 4, value);
    else if (index == 2)
        vrc_irq_control(c, value);
    else
        vrc_irq_acknowledge(c);
}

static void write(Console *c, uint16_t address, uint8_t value) {
    Vrc4 *v = BOARD_STATE(Vrc4, c);
    const RomHeader *header = board_header(c);
    unsigned group = address >> 12, index = register_index(header, address);
    if (group == 0x6) {
        v->microwire = value & 1;
    } else if (group == 0x8 || group == 0xA) {
        v->prg[group == 0xA] = value & 31;
        map_prg_swappable(c, v->prg, v->control & SWAP_PRG);
    } else if (group == 0x9) {
        write_control(c, v, index, value);
    } else if (group >= 0xB && group <= 0xE) {
        unsigned page = (group - 0xB) * 2 + index / 2, high = index & 1;
        v->chr[page] = with_bits(v->chr[page], high && !is_vrc2(header) ? 31 : 15, high * 4, value);
        map_page(c, v, page);
    } else if (group == 0xF && !is_vrc2(header)) {
        write_irq(c, v, index, value);
    }
}

static uint8_t peek(const Console *c, uint16_t address, uint8_t bus) {
    const RomHeader *header = board_header(c);
    if (address >> 12 != 0x6 || (wiring_known(header) && !is_vrc2(header))) return bus;
    return (bus & ~1) | BOARD_STATE(const Vrc4, c)->microwire;
}

const Board board_vrc2 = {.fields = fields, .map = map, .write = write, .peek = peek};

const Board board_vrc4 = {
    .fields = fields,
    .map = map,
    .write = write,
    .peek = peek,
    .run = vrc_irq_run,
    .cycles_to_irq = vrc_cycles_to_irq,
};
