/* Mapper 82, Taito's X1-017: 5 KiB of RAM in three parts that each have a key, and an IRQ that no game uses.
 *
 * Mapper 552 is the same board with the PRG banks in their true order, which reverses the bits of their numbers. */
#include "core/machine/boards/parts/banks.h"
#include "core/machine/boards/parts/cycle_counter.h"

typedef struct {
    uint16_t count;
    uint8_t chr[6], prg[3], control, irq_latch, irq_control;
    bool unlocked[3], expired;
} X1017;

static const Field fields[] = {
    FIELD("count", X1017, count, ANY),
    FIELD_ARRAY("chr", X1017, chr, ANY),
    FIELD_ARRAY("prg", X1017, prg, 63),
    FIELD("control", X1017, control, 3),
    FIELD("irq_latch", X1017, irq_latch, ANY),
    FIELD("irq_control", X1017, irq_control, 7),
    FIELD_ARRAY("unlocked", X1017, unlocked, 1),
    FIELD("expired", X1017, expired, 1),
    {0},
};

enum { VERTICAL = 1, SWAP_CHR = 2, COUNT_ENABLE = 1, IRQ_ENABLE = 2, COUNT_INHIBIT = 4 };

static void map(Console *c) {
    const X1017 *x = BOARD_STATE(X1017, c);
    for (int i = 0; i < 4; i++)
        map_cpu(c, 0x6000 + i * 0x800, KIB(2), i < 2 && x->unlocked[i] ? CHIP_PRG_RAM : CHIP_NONE, i, READ_WRITE);
    map_prg_pages(c, x->prg[0], x->prg[1], x->prg[2]);
    map_chr_mixed(c, x->chr, x->control & SWAP_CHR ? 0x1000 : 0x0000);
    map_nametables(c, horizontal_if(!(x->control & VERTICAL)));
}

static bool is_last_kib(const Console *c, uint16_t address) {
    return (address & 0xFC00) == 0x7000 && BOARD_STATE(const X1017, c)->unlocked[2];
}

static void drive_irq(Console *c, const X1017 *x) {
    board_set_irq(c, x->expired && (x->irq_control & IRQ_ENABLE));
}

static void write(Console *c, uint16_t address, uint8_t value) {
    static const uint8_t KEYS[] = {0xCA, 0x69, 0x84};
    if (is_last_kib(c, address)) prg_ram_store(c, address - 0x6000, value);
    if ((address & 0xFFF0) != 0x7EF0) return;
    X1017 *x = BOARD_STATE(X1017, c);
    unsigned index = address & 15;
    if (index < 0x6) {
        x->chr[index] = value;
    } else if (index == 0x6) {
        x->control = value & 3;
    } else if (index < 0xA) {
        x->unlocked[index - 0x7] = value == KEYS[index - 0x7];
    } else if (index < 0xD) {
        x->prg[index - 0xA] = board_header(c)->mapper == 552 ? reversed_bits(value, 6) : value >> 2 & 15;
    } else if (index == 0xD) {
        x->irq_latch = value;
    } else if (index == 0xE) {
        x->irq_control = value & 7;
        if (!(value & COUNT_ENABLE)) x->count = x->irq_latch ? (x->irq_latch + 2) * 16 : 17;
    } else {
        x->expired = false;
        x->count = x->irq_latch ? (x->irq_latch + 1) * 16 : 1;
    }
    drive_irq(c, x);
    if (index < 0xD) map(c);
}

/* Resistors in the chip pull the data bus down, so there is no open bus. */
static uint8_t peek(const Console *c, uint16_t address, uint8_t bus) {
    (void)bus;
    return is_last_kib(c, address) ? prg_ram_load(c, address - 0x6000, 0) : 0;
}

static bool counting(const X1017 *x) {
    return (x->irq_control & (COUNT_ENABLE | COUNT_INHIBIT)) == COUNT_ENABLE;
}

static void run(Console *c, uint32_t cycles) {
    X1017 *x = BOARD_STATE(X1017, c);
    if (!counting(x) || !count_to_zero(&x->count, cycles)) return;
    x->expired = true;
    drive_irq(c, x);
}

static uint64_t cycles_to_irq(const Console *c) {
    const X1017 *x = BOARD_STATE(const X1017, c);
    return counting(x) && x->count ? x->count : NEVER;
}

const Board board_x1_017 = {
    .fields = fields,
    .map = map,
    .write = write,
    .peek = peek,
    .run = run,
    .cycles_to_irq = cycles_to_irq,
};
