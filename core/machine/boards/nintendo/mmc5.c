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
    MMC5_SOUND_FIELDS(Mmc5, sound),
    {0},
};

enum { SELECT_ROM = 0x80, SECOND_RAM_CHIP = 4, EXRAM_AT = 0x5C00, SAMPLES_AT = 0x8000, SAMPLES_END = 0xC000 };

/* 8 KiB of the CPU's memory. */
typedef struct {
    Chip chip;
    unsigned bank;
} Window;

/* Bit 2 chooses between two RAM chips. Boards with 8 or 32 KiB lack the second; 16 KiB are two chips of 8. */
static Window ram_window(const Console *c, unsigned bank) {
    size_t size = board_chip(c, CHIP_PRG_RAM).size;
    bool second = bank & SECOND_RAM_CHIP, pair = size == KIB(16);
    bool absent = !size || (second && !pair && size <= KIB(32));
    return (Window){absent ? CHIP_NONE : CHIP_PRG_RAM, pair ? second : bank & 0x0F};
}

static Window window_at(const Console *c, const Mmc5 *m, unsigned address) {
    /* For each mode and 8 KiB slot: its register, and the low bank bits that the CPU's address supplies. */
    static const uint8_t REGISTER[4][4] = {{4, 4, 4, 4}, {2, 2, 4, 4}, {2, 2, 3, 4}, {1, 2, 3, 4}};
    static const uint8_t FROM_CPU[4][4] = {{3, 3, 3, 3}, {1, 1, 1, 1}, {1, 1, 0, 0}, {0, 0, 0, 0}};
    if (address < 0x8000) return ram_window(c, m->prg[0]);
    unsigned slot = address >> 13 & 3, index = REGISTER[m->prg_mode][slot];
    unsigned bank = with_bits(m->prg[index], FROM_CPU[m->prg_mode][slot], 0, slot);
    return index == 4 || (bank & SELECT_ROM) ? (Window){CHIP_PRG_ROM, bank & ~SELECT_ROM} : ram_window(c, bank);
}

static Access ram_access(const Mmc5 *m) {
    return m->protect[0] == 2 && m->protect[1] == 1 ? READ_WRITE : READ_ONLY;
}

/* While the DAC takes its samples from the CPU's reads, that memory is left unmapped, so that the hooks see them. */
static bool is_sampled(const Mmc5 *m, unsigned address) {
    return m->sound.read_mode && address >= SAMPLES_AT && address < SAMPLES_END;
}

static const uint8_t *sampled_byte(const Console *c, Window window, uint16_t address) {
    return board_chip_at(c, window.chip, window.bank * KIB(8) + address % KIB(8));
}

static void map_program(Console *c) {
    const Mmc5 *m = BOARD_STATE(Mmc5, c);
    for (unsigned address = 0x6000; address <= 0xE000; address += KIB(8)) {
        Window window = is_sampled(m, address) ? (Window){CHIP_NONE, 0} : window_at(c, m, address);
        map_cpu(c, address, KIB(8), window.chip, window.bank, ram_access(m));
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
    unsigned offset = address - EXRAM_AT;
    if (m->exram_mode != EXRAM_RAM && !mmc5_exram_is_unseen(c, offset)) {
        board_sync_background(c);
        if (!mmc5_in_frame(c)) value = 0;
    }
    board_ram(c, CHIP_EXTRA)[offset] = value;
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
static bool concerns_ppu(uint16_t address) {
    return address == 0x5101 || (address >= 0x5104 && address <= 0x5107) || (address >= 0x5120 && address <= 0x5204);
}

static void write_sampled(Console *c, const Mmc5 *m, uint16_t address, uint8_t value) {
    Window window = window_at(c, m, address);
    if (window.chip != CHIP_PRG_RAM || ram_access(m) != READ_WRITE) return;
    uint8_t *ram = board_ram(c, CHIP_PRG_RAM);
    ram[sampled_byte(c, window, address) - ram] = value;
}

static bool concerns_sprites(uint16_t address) {
    return address == 0x5101 || (address >= 0x5120 && address <= 0x5127);
}

static void write(Console *c, uint16_t address, uint8_t value) {
    Mmc5 *m = BOARD_STATE(Mmc5, c);
    if (concerns_sprites(address))
        board_sync_ppu(c);
    else if (concerns_ppu(address))
        board_sync_background(c);
    if (address >= EXRAM_AT && address < 0x6000) {
        write_exram(c, m, address, value);
    } else if (address >= 0x5113 && address <= 0x5117) {
        m->prg[address - 0x5113] = value;
        map_program(c);
    } else if (address >= 0x5120 && address <= 0x512B) {
        m->chr[address - 0x5120] = m->chr_high << 8 | value;
        m->background_last = address >= 0x5128 && m->tall_sprites;
        mmc5_map_video(c);
    } else if (mmc5_sound_has(address)) {
        mmc5_sound_write(c, &m->sound, address, value);
        if (address == 0x5010) map_program(c);
        if (address == 0x5010 || address == 0x5011) mmc5_drive_irq(c, m);
    } else if (is_sampled(m, address)) {
        write_sampled(c, m, address, value);
    } else {
        write_register(c, m, address, value);
    }
}

static uint8_t peek(const Console *c, uint16_t address, uint8_t bus) {
    const Mmc5 *m = BOARD_STATE(const Mmc5, c);
    if (address >= EXRAM_AT && address < 0x6000)
        return m->exram_mode >= EXRAM_RAM ? board_chip(c, CHIP_EXTRA).data[address - EXRAM_AT] : bus;
    if (mmc5_sound_has(address)) return mmc5_sound_peek(&m->sound, address, bus);
    if (is_sampled(m, address)) {
        Window window = window_at(c, m, address);
        return window.chip == CHIP_NONE ? bus : *sampled_byte(c, window, address);
    }
    switch (address) {
    case 0x5204: return m->irq_pending << 7 | mmc5_in_frame(c) << 6;
    case 0x5205: return m->factors[0] * m->factors[1];
    case 0x5206: return m->factors[0] * m->factors[1] >> 8;
    case 0x5209: return m->timer_pending << 7;
    default: return bus;
    }
}

static uint8_t read(Console *c, uint16_t address, uint8_t bus) {
    Mmc5 *m = BOARD_STATE(Mmc5, c);
    if (address == 0x5204) board_sync_background(c);
    uint8_t value = mmc5_sound_has(address) ? mmc5_sound_read(c, &m->sound, address, bus) : peek(c, address, bus);
    if (is_sampled(m, address)) mmc5_sound_feed(c, &m->sound, value);
    if (is_sampled(m, address) || address == 0x5010) mmc5_drive_irq(c, m);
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

static void run_sound(Console *c, Sound *sound, uint32_t cycles) {
    mmc5_sound_run(&BOARD_STATE(Mmc5, c)->sound, sound, cycles);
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
    .snoops_vector = true,
    .run = run,
    .ppu_read = mmc5_ppu_read,
    .lines = &MMC5_LINES,
    .cycles_to_irq = cycles_to_irq,
    .sound = run_sound,
};
