/* TXC's 05-00002-010 and the wider JV001: a latch, an inverter and a counter at $4100-$4103, which games read back as
 * a copy protection. A write to ROM copies the result to the bank lines. Six mappers wire the two in their own ways. */
#include "core/machine/boards/parts/banks.h"

typedef struct {
    uint8_t input, counter, output;
    bool invert, increment;
    uint8_t beside; /* a latch beside the chip: mapper 36's CHR bank, or mapper 172's mirroring */
} Txc;

static const Field fields[] = {
    FIELD("input", Txc, input, 63),
    FIELD("counter", Txc, counter, 15),
    FIELD("output", Txc, output, 63),
    FIELD("invert", Txc, invert, 1),
    FIELD("increment", Txc, increment, 1),
    FIELD("beside", Txc, beside, 15),
    {0},
};

/* The chip has `width` bits on the CPU's bus from bit `shift` on. Those in `counted` pass through the counter, and the
 * rest go straight through. */
typedef struct {
    uint8_t width, shift, counted;
    bool reversed;
} Pins;

static Pins pins(const Console *c) {
    switch (board_header(c)->mapper) {
    case 36: return (Pins){2, 4, 0x03, false};
    case 136: return (Pins){6, 0, 0x0F, false};
    case 147: return (Pins){6, 2, 0x0F, false};
    case 172: return (Pins){6, 0, 0x0F, true};
    default: return (Pins){4, 0, 0x07, false};
    }
}

static void map_both(Console *c, int prg, int chr) {
    map_prg(c, 0x8000, KIB(32), prg);
    map_chr(c, 0x0000, KIB(8), chr);
}

static void map(Console *c) {
    const Txc *t = BOARD_STATE(Txc, c);
    const RomHeader *header = board_header(c);
    unsigned out = t->output;
    switch (header->mapper) {
    case 36: map_both(c, out & 3, t->beside); break;
    case 132: map_both(c, out >> 2 & 1, out & 3); break;
    case 136: map_both(c, out >> 4 & 1, out & 7); break;
    case 147: map_both(c, (out >> 4 & 2) | (out & 1), out >> 1 & 15); break;
    case 172:
        map_both(c, 0, out & 3);
        map_nametables(c, horizontal_if(!t->beside));
        break;
    default:
        map_both(c, 0, (out & 2) << 1 | !t->invert << 1 | (out & 1));
        /* On an EPROM of 8 KiB, the pin for A14 switches the chip off. */
        if (t->invert && header->chr_rom == KIB(8)) map_ppu(c, 0x0000, KIB(8), CHIP_NONE, 0, READ_ONLY);
    }
}

static unsigned inverted(const Txc *t, unsigned value) {
    return t->invert ? ~value : value;
}

static void write_register(Txc *t, Pins wired, unsigned index, uint8_t value) {
    unsigned bits = value >> wired.shift & ((1 << wired.width) - 1);
    if (wired.reversed) bits = reversed_bits(bits, wired.width);
    switch (index) {
    case 0: t->counter = (t->increment ? t->counter + 1U : inverted(t, t->input)) & wired.counted; break;
    case 1: t->invert = bits & 1; break;
    case 2: t->input = bits; break;
    default: t->increment = bits & 1;
    }
}

static void write(Console *c, uint16_t address, uint8_t value) {
    Txc *t = BOARD_STATE(Txc, c);
    unsigned mapper = board_header(c)->mapper;
    if ((address & 0xE100) == 0x4100) write_register(t, pins(c), address & 3, value);
    if ((address & 0xE200) == 0x4200 && mapper == 36) t->beside = value & 15;
    if (address >= 0x8000) t->output = spliced(t->input, t->counter, pins(c).counted);
    if (address >= 0x8000 && mapper == 172) t->beside = t->invert;
    map(c);
}

static uint8_t peek(const Console *c, uint16_t address, uint8_t bus) {
    if ((address & 0xE100) != 0x4100) return bus;
    const Txc *t = BOARD_STATE(const Txc, c);
    Pins wired = pins(c);
    unsigned bits = spliced(inverted(t, t->input), t->counter, wired.counted);
    return with_bits(bus, (1 << wired.width) - 1, wired.shift,
                     wired.reversed ? reversed_bits(bits, wired.width) : bits);
}

const Board board_txc = {.fields = fields, .map = map, .write = write, .peek = peek};
