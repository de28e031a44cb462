#include "core/machine/boards/nintendo/mmc5.h"

#include "core/machine/boards/parts/banks.h"
#include "core/machine/boards/parts/cycle_counter.h"

static const Field fields[] = {
    FIELD("prg_mode", Mmc5, prg_mode, 3),
    FIELD_ARRAY("prg", Mmc5, prg, ANY),
    FIELD_ARRAY("protect", Mmc5, protect, 3),
    FIELD("chr_mode", Mmc5, chr_mode, 3),
    FIELD("chr_high", Mmc5, chr_high, 3),
    FIELD_ARRAY("chr", Mmc5, chr, 0x3FF),
    FIELD("background_last", Mmc5, background_last, 1),
    FIELD("exram_mode", Mmc5, exram_mode, 3),
    FIELD("nametables", Mmc5, nametables, ANY),
    FIELD("fill_tile", Mmc5, fill_tile, ANY),
    FIELD("fill_palette", Mmc5, fill_palette, 3),
    FIELD("split_control", Mmc5, split_control, ANY),
    FIELD("split_scroll", Mmc5, split_scroll, ANY),
    FIELD("split_bank", Mmc5, split_bank, ANY),
    FIELD_ARRAY("factors", Mmc5, factors, ANY),
    FIELD("tall_sprites", Mmc5, tall_sprites, 1),
    FIELD("rendering", Mmc5, rendering, 1),
    FIELD("last_read", Mmc5, last_read, ANY),
    FIELD("last_address", Mmc5, last_address, 0x3FFF),
    FIELD("repeats", Mmc5, repeats, 2),
    FIELD("reads", Mmc5, reads, MMC5_READS_PER_LINE - 1),
    FIELD("line", Mmc5, line, ANY),
    FIELD("split_line", Mmc5, split_line, ANY),
    FIELD("tile_extension", Mmc5, tile_extension, ANY),
    FIELD("in_frame", Mmc5, in_frame, 1),
    FIELD("irq_line", Mmc5, irq_line, ANY),
    FIELD("irq_enabled", Mmc5, irq_enabled, 1),
    FIELD("irq_pending", Mmc5, irq_pending, 1),
    FIELD("timer", Mmc5, timer, ANY),
    FIELD("timer_running", Mmc5, timer_running, 1),
    FIELD("timer_pending", Mmc5, timer_pending, 1),
    {0},
};

enum { SELECT_ROM = 0x80, SECOND_RAM_CHIP = 4, EXRAM_AT = 0x5C00 };

/* Bit 2 chooses between two RAM chips. Boards with 8 or 32 KiB lack the second; 16 KiB are two chips of 8. */
static void map_ram(Console *c, const Mmc5 *m, uint16_t address, unsigned bank) {
    size_t size = board_chip(c, CHIP_PRG_RAM).size;
    bool second = bank & SECOND_RAM_CHIP, pair = size == KIB(16);
    bool absent = second && !pair && size <= KIB(32);
    Access access = m->protect[0] == 2 && m->protect[1] == 1 ? READ_WRITE : READ_ONLY;
    map_cpu(c, address, KIB(8), absent ? CHIP_NONE : CHIP_PRG_RAM, pair ? second : bank & 0x0F, access);
}

static void map_program(Console *c) {
    /* For each mode and 8 KiB slot: its register, and the low bank bits that the CPU's address supplies. */
    static const uint8_t REGISTER[4][4] = {{4, 4, 4, 4}, {2, 2, 4, 4}, {2, 2, 3, 4}, {1, 2, 3, 4}};
    static const uint8_t FROM_CPU[4][4] = {{3, 3, 3, 3}, {1, 1, 1, 1}, {1, 1, 0, 0}, {0, 0, 0, 0}};
    const Mmc5 *m = BOARD_STATE(Mmc5, c);
    map_ram(c, m, 0x6000, m->prg[0]);
    for (unsigned slot = 0; slot < 4; slot++) {
        unsigned index = REGISTER[m->prg_mode][slot];
        unsigned bank = with_bits(m->prg[index], FROM_CPU[m->prg_mode][slot], 0, slot);
        if (index == 4 || (bank & SELECT_ROM))
            map_prg(c, 0x8000 + slot * 0x2000, KIB(8), bank & ~SELECT_ROM);
        else
            map_ram(c, m, 0x8000 + slot * 0x2000, bank);
    }
}

static void map(Console *c) {
    map_program(c);
    mmc5_map_video(c);
}

/* Only the mode and the last bank are known at power-on. ROM in the other slots is what careless programs expect. */
static void power(Console *c) {
    *BOARD_STATE(Mmc5, c) = (Mmc5){.prg_mode = 3, .prg = {0, 0xFC, 0xFD, 0xFE, 0xFF}, .factors = {0xFF, 0xFF}};
}

/* The chip notices that M2 has stopped. */
static void reset(Console *c) {
    Mmc5 *m = BOARD_STATE(Mmc5, c);
    m->irq_enabled = m->timer_running = m->timer_pending = false;
    m->timer = 0;
    mmc5_drive_irq(c, m);
}

/* While the PPU owns ExRAM, the CPU's byte gets in only during rendering. */
static void write_exram(Console *c, const Mmc5 *m, uint16_t address, uint8_t value) {
    if (m->exram_mode == EXRAM_ROM) return;
    board_ram(c, CHIP_EXTRA)[address - EXRAM_AT] = m->exram_mode == EXRAM_RAM || mmc5_in_frame(c) ? value : 0;
}

static void write_register(Console *c, Mmc5 *m, uint16_t address, uint8_t value) {
    switch (address) {
    case 0x5100: m->prg_mode = value & 3, map_program(c); break;
    case 0x5101: m->chr_mode = value & 3, mmc5_map_video(c); break;
    case 0x5102:
    case 0x5103: m->protect[address & 1] = value & 3, map_program(c); break;
    case 0x5104: m->exram_mode = value & 3, mmc5_map_video(c); break;
    case 0x5105: m->nametables = value, mmc5_map_video(c); break;
    case 0x5106: m->fill_tile = value; break;
    case 0x5107: m->fill_palette = value & 3; break;
    case 0x5130: m->chr_high = value & 3; break;
    case 0x5200: m->split_control = value; break;
    case 0x5201: m->split_scroll = value; break;
    case 0x5202: m->split_bank = value; break;
    case 0x5203: m->irq_line = value; break;
    case 0x5204: m->irq_enabled = value & 0x80, mmc5_drive_irq(c, m); break;
    case 0x5205: m->factors[0] = value; break;
    case 0x5206: m->factors[1] = value; break;
    case 0x5209: m->timer = with_bits(m->timer, 0xFF, 0, value), m->timer_running = m->timer; break;
    case 0x520A: m->timer = with_bits(m->timer, 0xFF, 8, value), m->timer_running &= m->timer != 0; break;
    default: break;
    }
}

/* Games switch PRG banks, multiply and play sound all through the picture, and the PPU need not catch up for that. */
static bool concerns_ppu(const Mmc5 *m, uint16_t address) {
    if (address >= EXRAM_AT) return address < 0x6000 && m->exram_mode < EXRAM_RAM;
    return address == 0x5101 || (address >= 0x5104 && address <= 0x5107) || (address >= 0x5120 && address <= 0x5204);
}

static void write(Console *c, uint16_t address, uint8_t value) {
    Mmc5 *m = BOARD_STATE(Mmc5, c);
    if (concerns_ppu(m, address)) board_sync_ppu(c);
    if (address >= EXRAM_AT && address < 0x6000) {
        write_exram(c, m, address, value);
    } else if (address >= 0x5113 && address <= 0x5117) {
        m->prg[address - 0x5113] = value;
        map_program(c);
    } else if (address >= 0x5120 && address <= 0x512B) {
        m->chr[address - 0x5120] = m->chr_high << 8 | value;
        m->background_last = address >= 0x5128;
        mmc5_map_video(c);
    } else {
        write_register(c, m, address, value);
    }
}

static uint8_t peek(const Console *c, uint16_t address, uint8_t bus) {
    const Mmc5 *m = BOARD_STATE(const Mmc5, c);
    if (address >= EXRAM_AT && address < 0x6000)
        return m->exram_mode >= EXRAM_RAM ? board_chip(c, CHIP_EXTRA).data[address - EXRAM_AT] : bus;
    switch (address) {
    case 0x5010:
    case 0x5015: return 0; /* the sound channels, always silent */
    case 0x5204: return m->irq_pending << 7 | mmc5_in_frame(c) << 6;
    case 0x5205: return m->factors[0] * m->factors[1];
    case 0x5206: return m->factors[0] * m->factors[1] >> 8;
    case 0x5209: return m->timer_pending << 7;
    default: return bus;
    }
}

static uint8_t read(Console *c, uint16_t address, uint8_t bus) {
    Mmc5 *m = BOARD_STATE(Mmc5, c);
    if (address == 0x5204) board_sync_ppu(c);
    uint8_t value = peek(c, address, bus);
    if (address == 0x5204) m->irq_pending = false, mmc5_drive_irq(c, m);
    if (address == 0x5209) m->timer_pending = false, mmc5_drive_irq(c, m);
    return value;
}

static void run(Console *c, uint32_t cycles) {
    Mmc5 *m = BOARD_STATE(Mmc5, c);
    if (!m->timer_running || !count_to_zero(&m->timer, cycles)) return;
    m->timer_running = false;
    m->timer_pending = true;
    mmc5_drive_irq(c, m);
}

static uint64_t cycles_to_irq(const Console *c) {
    const Mmc5 *m = BOARD_STATE(const Mmc5, c);
    return m->timer_running && m->timer ? m->timer : NEVER;
}

const Board board_mmc5 = {
    .fields = fields,
    .extra_ram = KIB(1),
    .power = power,
    .reset = reset,
    .map = map,
    .write = write,
    .peek = peek,
    .read = read,
    .snoop = mmc5_snoop,
    .run = run,
    .ppu_read = mmc5_ppu_read,
    .lines = &MMC5_LINES,
    .cycles_to_irq = cycles_to_irq,
};
