/* The MMC5 follows the PPU by counting its reads, and answers some of them itself.
 *
 * A line is 170 reads: four for each of tiles 2-33, of eight sprites and of the next line's tiles 0 and 1, and then two
 * of the nametable byte that the next line starts with. Three reads of one address thus mark a new line. */
#include <string.h>

#include "core/machine/boards/nintendo/mmc5.h"

enum { IDLE_CYCLES = 3, LINES_IN_FRAME = 240 };
enum { SOURCE_EXRAM = 2, SOURCE_FILL = 3, ATTRIBUTES_AT = 0x3C0, EXTENDED_BANK = 0x3F };
enum { SPLIT_ON = 0x80, SPLIT_RIGHT = 0x40, SPLIT_COLUMN = 0x1F };

/* The bank, in KiB, for one page of the pattern tables. */
static unsigned chr_page(const Mmc5 *m, unsigned page, bool background) {
    unsigned within = 7 >> m->chr_mode, index = page | within;
    return m->chr[background ? 8 + (index & 3) : index] * (within + 1) + (page & within);
}

static unsigned nametable_source(const Mmc5 *m, uint16_t address) {
    return m->nametables >> (address >> 9 & 6) & 3;
}

/* These are the banks that $2007 reaches. Rendering with 8x16 sprites picks its own, read by read. */
void mmc5_map_video(Console *c) {
    const Mmc5 *m = BOARD_STATE(Mmc5, c);
    for (unsigned page = 0; page < 8; page++)
        map_chr(c, page * 0x400, KIB(1), chr_page(m, page, m->tall_sprites && m->background_last));
    for (uint16_t address = 0x2000; address < 0x3000; address += 0x400) {
        unsigned source = nametable_source(m, address);
        bool exram = source == SOURCE_EXRAM && m->exram_mode < EXRAM_RAM;
        map_ppu(c, address, KIB(1), source < 2 ? CHIP_VRAM : exram ? CHIP_EXTRA : CHIP_NONE, source & 1, READ_WRITE);
    }
}

static bool ppu_idle(const Mmc5 *m, uint64_t now) {
    return now - m->last_read > IDLE_CYCLES;
}

bool mmc5_in_frame(const Console *c) {
    const Mmc5 *m = BOARD_STATE(const Mmc5, c);
    return m->in_frame && !ppu_idle(m, board_cycle(c));
}

static void leave_frame(Mmc5 *m) {
    m->in_frame = false;
    m->last_address = m->repeats = 0;
}

static void reset_counter(Console *c, Mmc5 *m) {
    leave_frame(m);
    m->line = 0;
    m->irq_pending = false;
    mmc5_drive_irq(c, m);
}

static void start_line(Console *c, Mmc5 *m) {
    bool was_pending = m->irq_pending;
    if (!m->in_frame || m->line >= LINES_IN_FRAME - 1) {
        m->in_frame = !m->in_frame; /* a 241st line ends the frame */
        m->line = 0;
        m->irq_pending = false;
    } else if (++m->line == m->irq_line) {
        m->irq_pending = true;
    }
    if (m->irq_enabled && m->irq_pending != was_pending) mmc5_drive_irq(c, m);
}

static void begin_split_line(Mmc5 *m) {
    m->split_line = m->in_frame ? m->line + 1 : 0;
}

/* Gives this read's place in the line. */
static unsigned follow(Console *c, Mmc5 *m, uint16_t address) {
    if (m->repeats == 2) m->repeats = 0, start_line(c, m);
    m->repeats = address == m->last_address && (address & 0x3000) == 0x2000 ? m->repeats + 1 : 0;
    m->last_address = address & 0x3FFF;

    unsigned place = m->repeats == 2 ? 0 : m->reads;
    m->reads = place < MMC5_READS_PER_LINE - 1 ? place + 1 : 0;
    if (place == FIRST_PREFETCH_READ) begin_split_line(m);
    return place;
}

static uint8_t exram(const Console *c, unsigned offset) {
    return board_chip(c, CHIP_EXTRA).data[offset & 0x3FF];
}

static uint8_t chr_byte(const Console *c, size_t offset, uint8_t mapped) {
    return board_chip_byte(c, CHIP_CHR, offset, mapped);
}

/* Whether no memory is behind that nametable: it is the fill, or ExRAM that the CPU has taken, which reads as zeros. */
static bool invents_nametable(const Mmc5 *m, uint16_t address) {
    unsigned source = nametable_source(m, address);
    return source == SOURCE_FILL || (source == SOURCE_EXRAM && m->exram_mode >= EXRAM_RAM);
}

static uint8_t nametable_byte(const Mmc5 *m, uint16_t address, uint8_t mapped) {
    if (!invents_nametable(m, address)) return mapped;
    if (nametable_source(m, address) == SOURCE_EXRAM) return 0;
    return (address & 0x3FF) < ATTRIBUTES_AT ? m->fill_tile : m->fill_palette * 0x55;
}

static bool has_split(const Mmc5 *m) {
    return m->split_control & SPLIT_ON && m->exram_mode < EXRAM_RAM;
}

static bool in_split(const Mmc5 *m, unsigned column) {
    return has_split(m) && (column >= (m->split_control & SPLIT_COLUMN)) == ((m->split_control & SPLIT_RIGHT) != 0);
}

/* Nintendo's boards leave the row within a tile to the PPU, so only whole tiles of the scroll take effect. */
static uint8_t split_byte(const Console *c, const Mmc5 *m, uint16_t address, unsigned step, unsigned x, uint8_t usual) {
    if (step >= 2) return chr_byte(c, m->split_bank * KIB(4) + (address & 0xFFF), usual);
    unsigned y = m->split_scroll + m->split_line;
    y = (m->split_scroll < LINES_IN_FRAME ? y % LINES_IN_FRAME : y & 0xFF) / 8;
    if (step == 0) return exram(c, y * 32 + x);
    return (exram(c, ATTRIBUTES_AT + y / 4 * 8 + x / 4) >> ((y & 2) * 2 + (x & 2)) & 3) * 0x55;
}

/* Where in CHR the tile with that byte of ExRAM has its pattern table. */
static size_t extended_bank(const Mmc5 *m, uint8_t extension) {
    return (m->chr_high << 6 | (extension & EXTENDED_BANK)) * KIB(4);
}

static uint8_t extended_byte(const Console *c, Mmc5 *m, uint16_t address, unsigned step, uint8_t usual) {
    if (step == 0) m->tile_extension = exram(c, address);
    if (step < 2) return step ? (m->tile_extension >> 6) * 0x55 : usual;
    return chr_byte(c, extended_bank(m, m->tile_extension) + (address & 0xFFF), usual);
}

uint8_t mmc5_ppu_read(Console *c, uint16_t address, uint8_t mapped) {
    Mmc5 *m = BOARD_STATE(Mmc5, c);
    uint64_t now = board_cycle(c);
    bool alone = ppu_idle(m, now); /* through $2007, or the first read of a frame */
    m->last_read = now;
    if (alone) leave_frame(m), m->reads = 0;
    unsigned place = follow(c, m, address), step = place % 4;

    bool pattern = address < 0x2000;
    uint8_t usual = pattern ? mapped : nametable_byte(m, address, mapped);
    bool substitutes =
        (m->split_control & SPLIT_ON) || m->exram_mode == EXRAM_ATTRIBUTES || (pattern && m->tall_sprites);
    if (!substitutes || alone || !m->rendering || place >= FIRST_DUMMY_READ || pattern != (step >= 2)) return usual;

    bool background = place < FIRST_SPRITE_READ || place >= FIRST_PREFETCH_READ;
    if (background) {
        unsigned column = place < FIRST_SPRITE_READ ? place / 4 + 2 : (place - FIRST_PREFETCH_READ) / 4;
        if (in_split(m, column)) return split_byte(c, m, address, step, column % 32, usual);
        if (m->exram_mode == EXRAM_ATTRIBUTES) return extended_byte(c, m, address, step, usual);
    }
    if (!pattern || !m->tall_sprites || background == m->background_last) return usual;
    return chr_byte(c, chr_page(m, address >> 10, background) * KIB(1) + (address & 0x3FF), usual);
}

/* The chip decodes $2000 and $2001 in full, and so misses writes to their mirrors. */
void mmc5_snoop(Console *c, uint16_t address, uint8_t value) {
    Mmc5 *m = BOARD_STATE(Mmc5, c);
    if (address == 0x2000 && m->tall_sprites != ((value & 0x20) != 0)) {
        board_sync_ppu(c);
        m->tall_sprites = !m->tall_sprites;
        m->background_last &= m->tall_sprites;
        mmc5_map_video(c);
    } else if (address == 0x2001) {
        bool rendering = value & 0x18;
        if (rendering && m->rendering) return;
        board_sync_ppu(c);
        if (!rendering) leave_frame(m);
        if (rendering && !m->rendering) reset_counter(c, m);
        m->rendering = rendering;
    } else if (address >= 0xFFFA) {
        board_sync_background(c);
        reset_counter(c, m);
    }
}

/* The rest is what mmc5_ppu_read comes to over whole lines, while its count agrees with the PPU. */

static bool in_step(const Console *c, unsigned reads) {
    const Mmc5 *m = BOARD_STATE(const Mmc5, c);
    bool mixed = has_split(m) && m->exram_mode == EXRAM_ATTRIBUTES;
    return m->reads == reads && !m->repeats && m->rendering && !mixed && !ppu_idle(m, board_cycle(c)) &&
           board_chip(c, CHIP_CHR).size;
}

bool mmc5_exram_is_unseen(Console *c, unsigned offset) {
    const Mmc5 *m = BOARD_STATE(const Mmc5, c);
    /* The chip is in the frame if it was at its last read, and its count of lines cannot run out before the PPU's. */
    return m->in_frame && m->rendering && m->line <= board_ppu_line(c) && !ppu_idle(m, board_ppu_cycle(c)) &&
           !has_split(m) && offset < ATTRIBUTES_AT && board_passes_over_row(c, offset / 32);
}

static bool rows_repeat(const Console *c) {
    return !has_split(BOARD_STATE(const Mmc5, c));
}

static void split_tiles(const Console *c, const Mmc5 *m, const TileRun *run) {
    for (unsigned i = 0, column = run->column; i < run->count; i++, column++) {
        if (!in_split(m, column)) continue;
        size_t name = split_byte(c, m, 0, 0, column % 32, 0);
        run->palettes[i] = split_byte(c, m, 0, 1, column % 32, 0) & 0x0C;
        run->planes[i] = board_chip_at(c, CHIP_CHR, m->split_bank * KIB(4) + name * 16);
    }
}

static void line_tiles(const Console *c, const TileRun *run) {
    const Mmc5 *m = BOARD_STATE(const Mmc5, c);
    const uint8_t *names = run->names;
    uint8_t own_names[32];
    unsigned count = run->count;
    if (invents_nametable(m, run->address)) {
        names = memset(own_names, nametable_byte(m, run->address, 0), count);
        memset(run->palettes, nametable_byte(m, run->address | ATTRIBUTES_AT, 0) & 0x0C, count);
    }
    const uint8_t **planes = run->planes, *pages[4];
    if (m->exram_mode == EXRAM_ATTRIBUTES) {
        const uint8_t *extensions = board_chip(c, CHIP_EXTRA).data + run->address % KIB(1);
        uint8_t *palettes = run->palettes;
        for (size_t i = 0; i < count; i++) palettes[i] = extensions[i] >> 6 << 2;
        /* A size that is a power of two, as on every real board, wraps by a mask. */
        Span chr = board_chip(c, CHIP_CHR);
        size_t high = extended_bank(m, 0), mask = chr.size & (chr.size - 1) || chr.size < KIB(4) ? 0 : chr.size - 1;
        for (size_t i = 0; i < count; i++) {
            size_t offset = high + (extensions[i] & EXTENDED_BANK) * KIB(4) + (size_t)names[i] * 16;
            planes[i] = mask ? chr.data + (offset & mask) : board_chip_at(c, CHIP_CHR, offset);
        }
        return;
    }
    for (unsigned i = 0; i < 4; i++)
        pages[i] = board_chip_at(c, CHIP_CHR, chr_page(m, run->table / KIB(1) + i, m->tall_sprites) * KIB(1));
    for (size_t i = 0; i < count; i++) planes[i] = pages[names[i] / 64] + (size_t)(names[i] % 64) * 16;
    if (has_split(m)) split_tiles(c, m, run);
}

static const uint8_t *line_sprite(const Console *c, uint16_t address) {
    const Mmc5 *m = BOARD_STATE(const Mmc5, c);
    return board_chip_at(c, CHIP_CHR, chr_page(m, address >> 10, false) * KIB(1) + (address & 0x3FF));
}

static void pass(Console *c, unsigned lines, unsigned reads) {
    Mmc5 *m = BOARD_STATE(Mmc5, c);
    if (m->reads == FIRST_PREFETCH_READ) begin_split_line(m);
    while (lines--) start_line(c, m);
    m->last_read = board_cycle(c);
    m->last_address = m->repeats = 0;
    m->reads = reads;
}

static uint64_t lines_to_irq(const Console *c) {
    const Mmc5 *m = BOARD_STATE(const Mmc5, c);
    if (!m->irq_enabled) return NEVER;
    if (m->irq_pending) return 1; /* a new frame withdraws it */
    if (!m->irq_line) return NEVER;
    return m->in_frame && m->line < m->irq_line ? m->irq_line - m->line : m->irq_line + 1;
}

const BoardLines MMC5_LINES = {in_step, rows_repeat, line_tiles, line_sprite, pass, lines_to_irq};
