/* The mappers' registers. Each function names the chunks of one board and the fields of famid's that take them. */
#include <string.h>

#include "core/formats/state/fceu/parts.h"

/* Sets one value of a board's field. Those emulators keep whole bytes, so bits that the chip lacks are dropped. */
static void put_at(Console *c, const char *key, size_t index, uint64_t value) {
    for (const Field *field = c->slot.board->fields; field && field->key; field++) {
        if (strcmp(field->key, key) != 0 || index >= field->count) continue;
        bool is_mask = !(field->max & (field->max + 1));
        value = is_mask ? value & field->max : earlier(value, field->max);
        uint8_t *member = c->board_state + field->offset + index * field->width;
        size_t low_bytes = __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? 0 : sizeof value - field->width;
        memcpy(member, (const uint8_t *)&value + low_bytes, field->width);
    }
}

static void put(Console *c, const char *key, uint64_t value) {
    put_at(c, key, 0, value);
}

static void put_bytes(Console *c, const char *key, size_t first, const uint8_t *bytes, size_t count) {
    for (size_t i = 0; i < count; i++) put_at(c, key, first + i, bytes[i]);
}

/* A chunk of `count` one-byte registers, and one that is a single number of `size` bytes. */
static void carry(Console *c, Chunks *chunks, const char *name, size_t count, const char *key) {
    put_bytes(c, key, 0, chunk_bytes(chunks, name, count), count);
}

static void carry_number(Console *c, Chunks *chunks, const char *name, unsigned size, const char *key) {
    put(c, key, chunk_number(chunks, name, size));
}

static uint8_t byte(Chunks *chunks, const char *name) {
    return chunk_number(chunks, name, 1);
}

/* Expansion sound is carried over by writing its registers again, as the game did. */
static void replay_write(Console *c, uint16_t address, uint8_t value) {
    c->slot.board->write(c, address, value);
}

static void nrom(Console *c, Chunks *chunks) {
    (void)c;
    (void)chunks;
}

static void latch(Console *c, Chunks *chunks) {
    carry(c, chunks, "LATC", 1, "value");
    chunks_drop(chunks, "BUSC"); /* whether the board has bus conflicts, which famid takes from the header */
}

static void cnrom_protected(Console *c, Chunks *chunks) {
    carry(c, chunks, "DREG", 1, "latch");
    put(c, "failed_reads", UINT8_MAX); /* the game has passed its check */
}

static void mmc1(Console *c, Chunks *chunks) {
    const uint8_t *registers = chunk_bytes(chunks, "DREG", 4);
    put(c, "control", registers[0]);
    put_bytes(c, "chr", 0, registers + 1, 2);
    put(c, "prg", registers[3]);
    carry(c, chunks, "BFFR", 1, "shift");
    carry(c, chunks, "BFRS", 1, "shifted");
    chunks_drop(chunks, "LRST"); /* the time of a write, which matters only within an instruction */
}

static void mmc2(Console *c, Chunks *chunks) {
    carry(c, chunks, "PREG", 1, "prg");
    carry(c, chunks, "CREG", 4, "chr");
    put(c, "mirroring", !byte(chunks, "MIRR"));
    put_at(c, "latches", 0, byte(chunks, "LAT0"));
    put_at(c, "latches", 1, byte(chunks, "LAT1"));
}

static void mmc3(Console *c, Chunks *chunks) {
    enum { OUTER_BANK = 0x04 };
    carry(c, chunks, "REGS", 8, "banks");
    carry(c, chunks, "CMD", 1, "select");
    carry(c, chunks, "A000", 1, "mirroring");
    /* Zero is also what they have before any write, and the RAM is then on. */
    uint8_t protect = byte(chunks, "A001");
    if (protect) put(c, "protect", protect);
    carry(c, chunks, "IRQR", 1, "irq.reload");
    carry(c, chunks, "IRQC", 1, "irq.count");
    carry(c, chunks, "IRQL", 1, "irq.latch");
    carry(c, chunks, "IRQA", 1, "irq.enabled");
    if ((chunk_number_or(chunks, "KTEX", 1, 0) & OUTER_BANK) && c->slot.header->prg_rom > KIB(512))
        chunk_refuse(chunks, "KTEX", "it selects an outer bank of the KT-008 board, which the MMC3 does not have.");
    chunks_drop(chunks, "PPUC"); /* the CHR page that the PPU read last */
}

/* Old headers give the Namco 108's games mapper 4, so their states may have the MMC3's chunks. */
static void namco108(Console *c, Chunks *chunks) {
    carry(c, chunks, "CMD", 1, "select");
    if (chunk_present(chunks, "REGS")) {
        carry(c, chunks, "REGS", 8, "banks");
        chunks_drop(chunks, "KTEX A000 A001 IRQR IRQC IRQL IRQA");
        return;
    }
    const uint8_t *banks = chunk_bytes(chunks, "DREG", 8);
    for (size_t i = 0; i < 8; i++) put_at(c, "banks", i, i < 2 ? banks[i] * 2 : banks[i]);
}

static void mmc5_sound(Console *c, Chunks *chunks) {
    const uint8_t *controls = chunk_bytes(chunks, "SDEV", 2);
    unsigned running = byte(chunks, "SDRU");
    replay_write(c, 0x5015, running); /* so that only a channel that was sounding gets a length */
    for (unsigned i = 0; i < 2; i++) {
        unsigned period = chunk_number(chunks, i ? "SDW1" : "SDW0", 2);
        replay_write(c, 0x5000 + 4 * i, controls[i]);
        replay_write(c, 0x5002 + 4 * i, period);
        replay_write(c, 0x5003 + 4 * i, period >> 8 & 7);
    }
    replay_write(c, 0x5015, byte(chunks, "SDEN"));
    replay_write(c, 0x5010, byte(chunks, "SDRC"));
    uint8_t level = byte(chunks, "SDRW");
    if (level) replay_write(c, 0x5011, level);
    chunks_drop(chunks, "DCT0 DCT1 BC00 BC01 BC02 VCT0 VCT1"); /* the phases of the waveforms */
}

static void mmc5(Console *c, Chunks *chunks) {
    mmc5_sound(c, chunks);
    carry(c, chunks, "PSIZ", 1, "prg_mode");
    carry(c, chunks, "WRMP", 1, "prg");
    put_bytes(c, "prg", 1, chunk_bytes(chunks, "PRGB", 4), 4);
    carry(c, chunks, "WRME", 2, "protect");
    carry(c, chunks, "VSIZ", 1, "chr_mode");
    carry(c, chunks, "5130", 1, "chr_high");
    const uint8_t *sprites = chunk_bytes(chunks, "CHRA", 16), *background = chunk_bytes(chunks, "CHRB", 8);
    for (size_t i = 0; i < 8; i++) put_at(c, "chr", i, read_le(sprites + 2 * i, 2));
    for (size_t i = 0; i < 4; i++) put_at(c, "chr", 8 + i, read_le(background + 2 * i, 2));
    carry(c, chunks, "ABMD", 1, "background_last");
    carry(c, chunks, "CHRM", 1, "exram_mode");
    carry(c, chunks, "NTAM", 1, "nametables");
    carry(c, chunks, "NTFL", 1, "fill_tile");
    carry(c, chunks, "ATFL", 1, "fill_palette");
    carry(c, chunks, "SPLM", 1, "split_control");
    put(c, "split_scroll", (uint8_t)(byte(chunks, "SPLS") * 8));
    carry(c, chunks, "SPLP", 1, "split_bank");
    carry(c, chunks, "MUL2", 2, "factors");
    carry(c, chunks, "IRQS", 1, "irq_line");
    put(c, "irq_enabled", byte(chunks, "IRQE") >> 7);
    put(c, "irq_pending", byte(chunks, "IRQR") >> 7);
    put(c, "tall_sprites", (c->ppu.ctrl & CTRL_TALL) != 0);
    put(c, "rendering", c->ppu.rendering);
    fceu_import_chip(c, chunks, "ERAM", CHIP_EXTRA);
    chunks_drop(chunks, "LCTR WRPR MEMI"); /* the line count, which restarts, and what follows from the banks */
}

static void ss88006(Console *c, Chunks *chunks) {
    carry(c, chunks, "PREG", 4, "prg");
    carry(c, chunks, "CREG", 8, "chr");
    carry(c, chunks, "MIRR", 1, "mirroring");
    carry(c, chunks, "IRQA", 1, "irq_control");
    carry_number(c, chunks, "IRQC", 4, "count");
    carry_number(c, chunks, "IRQL", 4, "latch");
    put(c, "protect", UINT8_MAX); /* they keep the RAM on */
}

/* Neither emulator saves the IRQ counter, and FCEUmm also leaves out what is given a default here. */
static void namco163(Console *c, Chunks *chunks) {
    enum { BANK_BITS = 0x3F, CHR_ROM_ONLY = 0xC0, RAM_WRITABLE = 0x40 };
    const uint8_t *prg = chunk_bytes(chunks, "PRG", 3);
    put_at(c, "prg", 0, (prg[0] & BANK_BITS) | (chunk_number_or(chunks, "GORK", 1, 0) & ~BANK_BITS));
    put_at(c, "prg", 1, (prg[1] & BANK_BITS) | (chunk_number_or(chunks, "GORF", 1, CHR_ROM_ONLY) & ~BANK_BITS));
    put_at(c, "prg", 2, prg[2]);
    carry(c, chunks, "CHR", 8, "pages");
    put_bytes(c, "pages", 8, chunk_bytes(chunks, "NTA", 4), 4);
    put(c, "port", chunk_number_or(chunks, "DOPO", 1, 0));
    put(c, "protect", RAM_WRITABLE);
    fceu_import_chip(c, chunks, "IRAM", CHIP_EXTRA);
}

static void vrc1(Console *c, Chunks *chunks) {
    carry(c, chunks, "PREG", 3, "prg");
    carry(c, chunks, "CREG", 2, "chr");
    carry(c, chunks, "MODE", 1, "control");
}

static void vrc4(Console *c, Chunks *chunks) {
    enum { RAM_ENABLE = 1, IRQ_ENABLE = 2, IRQ_CYCLE_MODE = 4 };
    carry(c, chunks, "PREG", 2, "prg");
    const uint8_t *low = chunk_bytes(chunks, "CREG", 8), *high = chunk_bytes(chunks, "CRGH", 16);
    for (size_t i = 0; i < 8; i++) put_at(c, "chr", i, low[i] | read_le(high + 2 * i, 2));
    carry(c, chunks, "MIRR", 1, "mirroring");
    put(c, "control", byte(chunks, "CMDR") | RAM_ENABLE);
    carry_number(c, chunks, "IRQC", 2, "irq.count");
    carry(c, chunks, "IRQL", 1, "irq.latch");
    put(c, "irq.prescaler", chunk_number_or(chunks, "ACNT", 2, 0));
    unsigned control = byte(chunks, "CMDI") & 1;
    if (byte(chunks, "IRQA")) control |= IRQ_ENABLE;
    if (chunk_number_or(chunks, "IRQM", 1, 0)) control |= IRQ_CYCLE_MODE;
    put(c, "irq.control", control);
    if (byte(chunks, "BIGB") && c->slot.header->prg_rom > KIB(256))
        chunk_refuse(chunks, "BIGB", "it selects an outer bank of a multicart, which the VRC4 does not have.");
}

static void g101(Console *c, Chunks *chunks) {
    carry(c, chunks, "PREG", 4, "prg");
    carry(c, chunks, "CREG", 8, "chr");
    carry(c, chunks, "MIRR", 1, "control");
}

static void tc0190(Console *c, Chunks *chunks) {
    const uint8_t *banks = chunk_bytes(chunks, "PREG", 8);
    put_bytes(c, "prg", 0, banks, 2);
    put_bytes(c, "chr", 0, banks + 2, 6);
    put(c, "horizontal", !byte(chunks, "MIRR"));
    chunks_drop(chunks, "IRQA IRQC IRQL"); /* only mapper 48 has them */
}

static void ntdec2722(Console *c, Chunks *chunks) {
    enum { LAST_COUNT_BEFORE_IRQ = 0xFFF };
    carry(c, chunks, "REG", 1, "prg");
    carry_number(c, chunks, "IRQA", 4, "counting");
    put(c, "count", earlier(chunk_number(chunks, "IRQC", 4), LAST_COUNT_BEFORE_IRQ));
}

static void h3001(Console *c, Chunks *chunks) {
    enum { HORIZONTAL = 2 };
    const uint8_t *prg = chunk_bytes(chunks, "PREG", 3);
    size_t banks = c->slot.header->prg_rom / KIB(8);
    if (banks && (prg[2] + 2U) % banks)
        chunk_refuse(chunks, "PREG", "it switches the bank at $C000, which is fixed on the H3001.");
    put_bytes(c, "prg", 0, prg, 2);
    carry(c, chunks, "CREG", 8, "chr");
    put(c, "mirroring", byte(chunks, "MIRR") ? 0 : HORIZONTAL);
    put(c, "counting", byte(chunks, "IRQA") != 0);
    carry_number(c, chunks, "IRQC", 2, "count");
    carry_number(c, chunks, "IRQL", 2, "latch");
}

static void sunsoft3(Console *c, Chunks *chunks) {
    carry(c, chunks, "PREG", 1, "prg");
    carry(c, chunks, "CREG", 4, "chr");
    carry(c, chunks, "MIRR", 1, "mirroring");
    carry(c, chunks, "STOG", 1, "low_byte_next");
    put(c, "counting", byte(chunks, "IRQA") != 0);
    carry_number(c, chunks, "IRQC", 2, "count");
    chunks_drop(chunks, "IRQL"); /* never used */
}

static void fme7(Console *c, Chunks *chunks) {
    enum { SOUND_REGISTERS = 14 };
    const uint8_t *sound = chunk_bytes(chunks, "SREG", SOUND_REGISTERS);
    for (unsigned i = 0; i < SOUND_REGISTERS; i++) {
        replay_write(c, 0xC000, i);
        replay_write(c, 0xE000, sound[i]);
    }
    replay_write(c, 0xC000, byte(chunks, "SCMD"));
    const uint8_t *prg = chunk_bytes(chunks, "PREG", 4);
    put_bytes(c, "prg", 0, prg, 3);
    put(c, "low_bank", prg[3]);
    carry(c, chunks, "CMDR", 1, "command");
    carry(c, chunks, "CREG", 8, "chr");
    carry(c, chunks, "MIRR", 1, "mirroring");
    carry(c, chunks, "IRQA", 1, "irq_control");
    carry_number(c, chunks, "IRQC", 4, "count");
}

static const struct {
    unsigned mapper;
    void (*import)(Console *c, Chunks *chunks);
} MAPPERS[] = {
    {0, nrom},
    {1, mmc1},
    {2, latch},
    {3, latch},
    {4, mmc3},
    {5, mmc5},
    {7, latch},
    {9, mmc2},
    {10, mmc2},
    {11, latch},
    {18, ss88006},
    {19, namco163},
    {21, vrc4},
    {22, vrc4},
    {23, vrc4},
    {25, vrc4},
    {32, g101},
    {33, tc0190},
    {40, ntdec2722},
    {65, h3001},
    {66, latch},
    {67, sunsoft3},
    {69, fme7},
    {75, vrc1},
    {87, latch},
    {118, mmc3},
    {140, latch},
    {155, mmc1},
    {180, latch},
    {184, latch},
    {185, cnrom_protected},
    {206, namco108},
};

bool fceu_import_mapper(Console *c, Chunks *chunks) {
    enum { MMC3_MAPPER = 4, SUBMAPPER_MMC6 = 1 };
    if (c->slot.header->mapper == MMC3_MAPPER && c->slot.header->submapper == SUBMAPPER_MMC6) return false;
    for (size_t i = 0; i < COUNT_OF(MAPPERS); i++) {
        if (MAPPERS[i].mapper != c->slot.header->mapper) continue;
        console_rebuild(c);
        MAPPERS[i].import(c, chunks);
        return true;
    }
    return false;
}
