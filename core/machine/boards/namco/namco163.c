/* Mapper 19, the Namco 129 and 163. Any page of the PPU's can be CHR ROM or one of the console's nametables.
 *
 * CHIP_EXTRA is the chip's 128 bytes of sound RAM, in which some games keep their saves. */
#include "core/machine/sound/chips/namco163.h"
#include "core/machine/boards/parts/banks.h"
#include "core/machine/sound/sound.h"

typedef struct {
    uint16_t count;
    bool counting;
    uint8_t pages[12], prg[3], protect;
    Namco163Sound sound;
} Namco163;

enum { COUNT_END = 0x7FFF, FIRST_RAM_BANK = 0xE0, SOUND_OFF = 0x40 };

static const Field fields[] = {
    FIELD("count", Namco163, count, COUNT_END),
    FIELD("counting", Namco163, counting, 1),
    FIELD_ARRAY("pages", Namco163, pages, ANY),
    FIELD_ARRAY("prg", Namco163, prg, ANY),
    FIELD("protect", Namco163, protect, ANY),
    NAMCO163_SOUND_FIELDS(Namco163, sound),
    {0},
};

/* The top bits of $E800 make each pattern table ROM only. CHR RAM beside the ROM takes the nametables' place. */
static void map_page(Console *c, const Namco163 *n, unsigned page) {
    const RomHeader *header = board_header(c);
    bool rom_only = page < 8 && (n->prg[1] & (page < 4 ? 0x40 : 0x80));
    uint8_t bank = n->pages[page];
    if (bank < FIRST_RAM_BANK || rom_only)
        map_chr(c, page * 0x400, KIB(1), bank);
    else if (header->chr_rom && header->chr_ram)
        map_ppu(c, page * 0x400, KIB(1), CHIP_CHR_RAM, bank - FIRST_RAM_BANK, READ_WRITE);
    else
        map_ppu(c, page * 0x400, KIB(1), CHIP_VRAM, bank & 1, READ_WRITE);
}

static void map_ram(Console *c, const Namco163 *n) {
    for (int i = 0; i < 4; i++) {
        bool writable = n->protect >> 4 == 4 && !(n->protect >> i & 1);
        map_cpu(c, 0x6000 + i * 0x800, KIB(2), CHIP_PRG_RAM, i, writable ? READ_WRITE : READ_ONLY);
    }
}

static void map(Console *c) {
    const Namco163 *n = BOARD_STATE(Namco163, c);
    map_ram(c, n);
    map_prg_pages(c, n->prg[0] & 63, n->prg[1] & 63, n->prg[2] & 63);
    for (unsigned page = 0; page < 12; page++) map_page(c, n, page);
}

/* The header's mirroring serves the Namco 175 games that old headers give this number. */
static void power(Console *c) {
    for (unsigned i = 0; i < 4; i++)
        BOARD_STATE(Namco163, c)->pages[8 + i] = FIRST_RAM_BANK | mirrored_page(soldered_mirroring(c), i);
}

static void write(Console *c, uint16_t address, uint8_t value) {
    Namco163 *n = BOARD_STATE(Namco163, c);
    unsigned index = address >> 11 & 15;
    if (address >= 0xF800) {
        n->protect = n->sound.port = value;
        map_ram(c, n);
    } else if (address >= 0xE000) {
        if (index == 12 && (value ^ n->prg[0]) & SOUND_OFF) board_sync_sound(c);
        n->prg[index - 12] = value;
        map(c);
    } else if (address >= 0x8000) {
        n->pages[index] = value;
        map_page(c, n, index);
    } else if ((address & 0xF000) == 0x5000) {
        if (address >= 0x5800) n->counting = value & 0x80;
        n->count = with_bits(n->count, 0xFF, address >= 0x5800 ? 8 : 0, value) & COUNT_END;
        board_set_irq(c, false);
    } else if ((address & 0xF800) == 0x4800) {
        namco163_sound_write(c, &n->sound, board_ram(c, CHIP_EXTRA), value);
    }
}

static uint8_t peek(const Console *c, uint16_t address, uint8_t bus) {
    const Namco163 *n = BOARD_STATE(const Namco163, c);
    switch (address & 0xF800) {
    case 0x4800: return namco163_sound_peek(&n->sound, board_chip(c, CHIP_EXTRA).data);
    case 0x5000: return n->count;
    case 0x5800: return n->counting << 7 | n->count >> 8;
    default: return bus;
    }
}

static uint8_t read(Console *c, uint16_t address, uint8_t bus) {
    if ((address & 0xF800) != 0x4800) return peek(c, address, bus);
    return namco163_sound_read(c, &BOARD_STATE(Namco163, c)->sound, board_ram(c, CHIP_EXTRA));
}

static uint64_t cycles_to_irq(const Console *c) {
    const Namco163 *n = BOARD_STATE(const Namco163, c);
    return n->counting && n->count < COUNT_END ? (uint64_t)COUNT_END - n->count : NEVER;
}

static void run(Console *c, uint32_t cycles) {
    Namco163 *n = BOARD_STATE(Namco163, c);
    uint64_t left = cycles_to_irq(c);
    if (left == NEVER) return;
    n->count += cycles < left ? cycles : left;
    if (cycles >= left) board_set_irq(c, true);
}

/* The submapper names the board's mixing resistor: none for 1 and 2, and 4.5 or 6.75 dB more than usual for 4 and 5. */
static void run_sound(Console *c, Sound *sound, uint32_t cycles) {
    Namco163 *n = BOARD_STATE(Namco163, c);
    unsigned submapper = board_header(c)->submapper;
    if (submapper == 1 || submapper == 2) sound = NULL;
    if (sound && submapper == 4) sound_set_gain(sound, SOUND_UNITY_GAIN * 168 / 100);
    if (sound && submapper == 5) sound_set_gain(sound, SOUND_UNITY_GAIN * 218 / 100);
    if (n->prg[0] & SOUND_OFF) {
        namco163_sound_rest(sound);
    } else {
        namco163_sound_run(&n->sound, board_ram(c, CHIP_EXTRA), sound, cycles);
    }
}

const Board board_namco163 = {
    .fields = fields,
    .extra_ram = NAMCO163_RAM_SIZE,
    .saves = SAVES_NVRAM_AND_EXTRA,
    .power = power,
    .map = map,
    .write = write,
    .peek = peek,
    .read = read,
    .run = run,
    .cycles_to_irq = cycles_to_irq,
    .sound = run_sound,
};
