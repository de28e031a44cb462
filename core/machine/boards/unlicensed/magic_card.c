/* Mappers 6, 8, 17 and 12 with submapper 1: Front Fareast's Magic Card RAM cartridges, which loaded games from disk.
 *
 * They are all one device, the Super Magic Card in its play mode. The mapper and submapper give its registers as the
 * loader left them. CHIP_EXTRA is the scratch RAM at $5000. */
#include "core/machine/boards/parts/banks.h"
#include "core/machine/boards/parts/cycle_counter.h"
#include "core/machine/boards/parts/tile_latch.h"

typedef struct {
    uint8_t latch, latch_mode, prg_mode, mirroring, control, prg[4], chr[12];
    bool prg_protected, tile_latches[2];
    bool entering_trainer; /* the reset vector has yet to be read, and will lead to the trainer */
    uint16_t count;
    bool counting, counter_irq, a12;
    uint16_t disk_clock; /* the disk adapter's byte timer, in thirds of a cycle */
    bool disk_running, disk_irq;
} MagicCard;

enum { DISK_PERIOD = 448, LOADER_AT = 0x4700 };

static const Field fields[] = {
    FIELD("latch", MagicCard, latch, ANY),
    FIELD("latch_mode", MagicCard, latch_mode, 7),
    FIELD("prg_mode", MagicCard, prg_mode, 3),
    FIELD("mirroring", MagicCard, mirroring, 3),
    FIELD("control", MagicCard, control, ANY),
    FIELD_ARRAY("prg", MagicCard, prg, 63),
    FIELD_ARRAY("chr", MagicCard, chr, ANY),
    FIELD("prg_protected", MagicCard, prg_protected, 1),
    FIELD_ARRAY("tile_latches", MagicCard, tile_latches, 1),
    FIELD("entering_trainer", MagicCard, entering_trainer, 1),
    FIELD("count", MagicCard, count, ANY),
    FIELD("counting", MagicCard, counting, 1),
    FIELD("counter_irq", MagicCard, counter_irq, 1),
    FIELD("a12", MagicCard, a12, 1),
    FIELD("disk_clock", MagicCard, disk_clock, DISK_PERIOD - 1),
    FIELD("disk_running", MagicCard, disk_running, 1),
    FIELD("disk_irq", MagicCard, disk_irq, 1),
    {0},
};

enum { UNROM, UN1ROM, UOROM, REVERSE_UOROM, GNROM, CNROM_256, CNROM_128, NROM };
enum { PRG_4M = 0, PRG_BY_LATCH = 1 };
enum { CHR_1K = 0x01, VRAM_NAMETABLES = 0x02, NO_TILE_LATCH = 0x04, COUNT_A12 = 0x08, PLAY_MODE = 0x40 };

/* In units of 8 KiB. */
static unsigned prg_bank(const MagicCard *m, unsigned slot) {
    if (!(m->prg_mode & PRG_BY_LATCH)) return m->prg[slot];
    bool high = slot >= 2;
    switch (m->latch_mode) {
    case UNROM: return (high ? 7 : m->latch & 7) * 2 + (slot & 1);
    case UN1ROM: return (high ? 7 : m->latch >> 2 & 15) * 2 + (slot & 1);
    case UOROM: return (high ? 15 : m->latch & 15) * 2 + (slot & 1);
    case REVERSE_UOROM: return (high ? m->latch & 15 : 15) * 2 + (slot & 1);
    case GNROM: return (m->latch >> 4 & 3) * 4 + slot;
    default: return 12 + slot;
    }
}

static bool tile_latch_on(const MagicCard *m) {
    return (m->control & CHR_1K) && !(m->control & NO_TILE_LATCH);
}

/* In KiB. */
static unsigned chr_bank(const MagicCard *m, unsigned page) {
    static const uint8_t LATCH_BITS[] = {0, 3, 0, 3, 3, 3, 1, 0};
    if (tile_latch_on(m)) return with_bits(m->chr[(page & 5) | m->tile_latches[page / 4] << 1], 3, 0, page);
    if (m->control & CHR_1K) return m->chr[page];
    if (!(m->prg_mode & PRG_BY_LATCH)) return (m->latch & 3) * 8 + page;
    return (m->latch >> (m->latch_mode == REVERSE_UOROM ? 4 : 0) & LATCH_BITS[m->latch_mode]) * 8 + page;
}

/* The Magic Card 4M had little CHR RAM. Its games keep their CHR in the upper half of PRG memory, and copy from it. */
static bool chr_in_prg(const Console *c) {
    return board_header(c)->mapper == 12 && board_header(c)->chr_rom;
}

static void map_video(Console *c, const MagicCard *m) {
    Chip chr = chr_in_prg(c) ? CHIP_CHR_RAM : CHIP_CHR;
    Access access = m->latch_mode >= GNROM ? READ_ONLY : READ_WRITE;
    for (unsigned page = 0; page < 8; page++) map_ppu(c, page * 0x400, KIB(1), chr, chr_bank(m, page), access);
    if (m->control & VRAM_NAMETABLES)
        map_nametables(c, mirroring_code(m->mirroring ^ 2));
    else
        for (unsigned page = 8; page < 12; page++) map_ppu(c, page * 0x400, KIB(1), chr, m->chr[page], READ_WRITE);
}

static void map(Console *c) {
    const MagicCard *m = BOARD_STATE(MagicCard, c);
    map_cpu(c, 0x5000, KIB(4), CHIP_EXTRA, 0, READ_WRITE);
    map_cpu(c, 0x6000, KIB(8), CHIP_PRG_RAM, m->control >> 4 & 3, READ_WRITE);
    for (unsigned slot = 0; slot < 4; slot++) {
        unsigned bank = prg_bank(m, slot);
        bool chr = chr_in_prg(c) && bank >= 32;
        map_cpu(c, 0x8000 + slot * 0x2000, KIB(8), chr ? CHIP_CHR_ROM : CHIP_PRG_ROM, chr ? bank - 32 : bank,
                READ_ONLY);
    }
    if (m->entering_trainer) map_cpu(c, 0xF000, KIB(4), CHIP_NONE, 0, READ_ONLY);
    map_video(c, m);
    board_watch_fetches(c, tile_latch_on(m) || (m->control & COUNT_A12));
}

/* Mapper 17 jumps to the trainer, which submappers 1-3 keep in scratch RAM. The others call it from a loader. */
static uint16_t trainer_entry(const RomHeader *header) {
    if (header->mapper != 17) return LOADER_AT;
    return header->submapper >= 1 && header->submapper <= 3 ? 0x5C00 + header->submapper * 0x100 : 0x7000;
}

static void power(Console *c) {
    const RomHeader *header = board_header(c);
    MagicCard *m = BOARD_STATE(MagicCard, c);
    *m = (MagicCard){
        .latch_mode = UN1ROM,
        .prg_mode = header->mapper == 6 || header->mapper == 8 ? 3 : PRG_4M,
        .mirroring = header->vertical ? 2 : 3,
        .control = PLAY_MODE | VRAM_NAMETABLES | (header->mapper == 17 ? CHR_1K | NO_TILE_LATCH : 0),
        .chr = {0, 1, 2, 3, 4, 5, 6, 7},
        .prg_protected = true,
        .entering_trainer = header->trainer,
    };
    if (header->mapper == 6 && header->format == FORMAT_NES2) m->latch_mode = header->submapper & 7;
    if (header->mapper == 8) m->latch_mode = GNROM;
    for (unsigned slot = 0; slot < 4; slot++) m->prg[slot] = (header->prg_rom / KIB(8) - 4 + slot) & 63;
    board_flash_discard(c);

    /* A trainer at $5F00 runs over into PRG RAM. */
    if (trainer_entry(header) >> 12 != 0x5) return;
    Span trainer = board_trainer(c);
    for (size_t i = 0, at = trainer_entry(header); i < trainer.size; i++, at++) {
        if (at < 0x6000)
            board_ram(c, CHIP_EXTRA)[at - 0x5000] = trainer.data[i];
        else
            prg_ram_store(c, at - 0x6000, trainer.data[i]);
    }
}

static void drive_irq(Console *c, const MagicCard *m) {
    board_set_irq(c, m->counter_irq || m->disk_irq);
}

static void write_latch(MagicCard *m, unsigned slot, uint8_t value) {
    m->latch = value;
    if (m->prg_mode != PRG_4M) m->prg[slot] = value >> 2;
}

static void write_prg_memory(Console *c, const MagicCard *m, uint16_t address, uint8_t value) {
    size_t offset = prg_bank(m, address >> 13 & 3) * KIB(8) + (address & 0x1FFF);
    if (offset < board_header(c)->prg_rom) board_flash_sector(c, offset)[offset % KIB(4)] = value;
}

/* Tells whether the address was one of the IRQ registers. */
static bool write_irq(Console *c, MagicCard *m, uint16_t address, uint8_t value) {
    switch (address) {
    case 0x4024: m->disk_irq = false; break;
    case 0x4025: m->disk_running = value & 0x80, m->disk_irq &= m->disk_running; break;
    case 0x4501: m->counting = m->counter_irq = false; break;
    case 0x4502: m->count = with_bits(m->count, 0xFF, 0, value), m->counter_irq = false; break;
    case 0x4503: m->count = with_bits(m->count, 0xFF, 8, value), m->counter_irq = false, m->counting = true; break;
    default: return false;
    }
    drive_irq(c, m);
    return true;
}

static void write(Console *c, uint16_t address, uint8_t value) {
    MagicCard *m = BOARD_STATE(MagicCard, c);
    if (write_irq(c, m, address, value)) return;
    if (address >= 0x8000 && m->prg_protected) {
        write_latch(m, address >> 13 & 3, value);
    } else if (address >= 0x8000) {
        write_prg_memory(c, m, address, value);
    } else if ((address & 0xFFFC) == 0x42FC) {
        m->latch_mode = value >> 5;
        m->mirroring = (address & 1) << 1 | (value >> 4 & 1);
        m->prg_protected = address & 2;
    } else if ((address & 0xFFFC) == 0x43FC) {
        m->prg_mode = address & 3;
        m->latch = with_bits(m->latch, 3, 0, value);
    } else if (address == 0x4500) {
        m->control = value;
    } else if ((address & 0xFFFC) == 0x4504) {
        if (m->prg_mode == PRG_4M)
            m->prg[address & 3] = value & 63;
        else
            write_latch(m, address & 3, value);
    } else if (address >= 0x4510 && address <= 0x451B) {
        m->chr[address - 0x4510] = value;
    }
    map(c);
}

static uint8_t peek(const Console *c, uint16_t address, uint8_t bus) {
    static const uint8_t LOADER[] = {0x20, 0x03, 0x70, 0x6C, 0xFC, 0xFF}; /* JSR $7003, JMP ($FFFC) */
    const MagicCard *m = BOARD_STATE(const MagicCard, c);
    if (address == 0x4500)
        return 0x40 | m->latch_mode << 3 | (m->mirroring & 1) << 2 | m->prg_protected << 1 | m->mirroring >> 1;
    if (address == 0x4501) return m->latch << 2 | m->prg_mode;
    if ((address & 0xFFFE) == 0xFFFC) return trainer_entry(board_header(c)) >> (address & 1) * 8;
    if (address >= 0xF000) return *board_prg_at(c, prg_bank(m, 3) * KIB(8) + (address & 0x1FFF));
    return address >= LOADER_AT && address < LOADER_AT + sizeof LOADER ? LOADER[address - LOADER_AT] : bus;
}

static uint8_t read(Console *c, uint16_t address, uint8_t bus) {
    uint8_t value = peek(c, address, bus);
    if (address == 0xFFFD) BOARD_STATE(MagicCard, c)->entering_trainer = false, map(c);
    return value;
}

/* The counter stops when it overflows. */
static void count(Console *c, MagicCard *m, uint32_t clocks) {
    if (!m->counting || !count_up(&m->count, 0xFFFF, 0, clocks)) return;
    m->count = 0;
    m->counting = false;
    m->counter_irq = true;
    drive_irq(c, m);
}

static void run(Console *c, uint32_t cycles) {
    MagicCard *m = BOARD_STATE(MagicCard, c);
    if (!(m->control & COUNT_A12)) count(c, m, cycles);
    if (!m->disk_running) return;
    uint64_t thirds = m->disk_clock + 3ULL * cycles;
    m->disk_clock = thirds % DISK_PERIOD;
    if (thirds >= DISK_PERIOD) m->disk_irq = true, drive_irq(c, m);
}

static uint8_t ppu_read(Console *c, uint16_t address, uint8_t mapped) {
    MagicCard *m = BOARD_STATE(MagicCard, c);
    if (tile_latch_on(m) && tile_latch_watch(m->tile_latches, address)) map_video(c, m);
    if (!(m->control & COUNT_A12)) return mapped;
    if ((address & 0x1000) && !m->a12) count(c, m, 1);
    m->a12 = address & 0x1000;
    return mapped;
}

/* A12 cannot rise more often than once in a cycle, so the one bound serves both sources. */
static uint64_t cycles_to_irq(const Console *c) {
    const MagicCard *m = BOARD_STATE(const MagicCard, c);
    uint64_t counter = m->counting ? 0x10000U - m->count : NEVER;
    uint64_t disk = m->disk_running && !board_irq(c) ? (DISK_PERIOD - m->disk_clock + 2U) / 3 : NEVER;
    return counter < disk ? counter : disk;
}

const Board board_magic_card = {
    .fields = fields,
    .extra_ram = KIB(4),
    .flash = true,
    .power = power,
    .map = map,
    .write = write,
    .peek = peek,
    .read = read,
    .run = run,
    .ppu_read = ppu_read,
    .cycles_to_irq = cycles_to_irq,
};
