#include "tests/support/board_rig.h"

#include <string.h>

#include "core/formats/rom/load.h"
#include "core/machine/console/memory.h"
#include "core/machine/cpu/bus.h"

Console *rig;
bool rig_reference;
static Cartridge *cartridge;

enum { LABEL_AT = 0x800, VRAM_LABEL_AT = 0x200, IRQ_PATIENCE = 70000 };

static unsigned ram_shift(size_t bytes) {
    return bytes ? __builtin_ctzl(bytes) - 6 : 0;
}

static void append_header(Bytes *file, const Spec *s) {
    uint8_t header[ROM_HEADER_SIZE] = {'N', 'E', 'S', 0x1A, s->prg / 16, s->chr / 8};
    header[6] = s->mapper << 4 | s->alternative << 3 | (s->trainer != NULL) << 2 | s->battery << 1 | s->vertical;
    header[7] = (s->mapper & 0xF0) | s->vs;
    if (s->old_header) {
        header[10] = s->conflicts_bit << 5;
    } else {
        header[7] |= 0x08;
        header[8] = s->submapper << 4 | s->mapper >> 8;
        header[13] = s->vs_hardware << 4;
        header[9] = s->prg / 16 >> 8 | (s->chr / 8 >> 8) << 4;
        if (s->prg % 16) { /* the exponent form */
            unsigned zeros = __builtin_ctz(s->prg);
            header[4] = (zeros + 10) << 2 | s->prg >> zeros >> 1;
            header[9] |= 0x0F;
        }
        header[10] = ram_shift(KIB(s->ram) + s->ram_bytes) << (s->battery ? 4 : 0);
        header[11] = ram_shift(KIB(s->chr_ram || s->chr || s->no_chr ? s->chr_ram : 8));
    }
    bytes_append(file, header, sizeof header);
}

Bytes labelled_rom(const Spec *spec) {
    Bytes file = {0};
    append_header(&file, spec);
    if (spec->trainer) bytes_append(&file, spec->trainer, ROM_TRAINER_SIZE);
    for (unsigned page = 0; page < spec->prg / 4; page++) {
        uint8_t *data = bytes_extend(&file, KIB(4));
        assert_non_null(data);
        memset(data, 0xFF, KIB(4));
        write_le(data + LABEL_AT, page, 2);
        data[CONFLICT % KIB(4)] = 0x55;
    }
    for (unsigned page = 0; page < spec->chr; page++) {
        uint8_t *data = bytes_extend(&file, KIB(1));
        assert_non_null(data);
        for (unsigned at = 0; at < KIB(1); at += 2) write_le(data + at, page, 2);
    }
    return file;
}

int rig_remove(void **state) {
    (void)state;
    if (rig) console_free(rig);
    cartridge_free(cartridge);
    rig = NULL;
    cartridge = NULL;
    return 0;
}

static void silence_frame_irq(void) {
    poke(0x4017, 0x40);
}

void rig_insert(const Spec *spec) {
    rig_remove(NULL);
    Error error;
    Bytes file = labelled_rom(spec);
    cartridge = cartridge_load(bytes_span(&file), &error);
    bytes_free(&file);
    if (!cartridge) fail_msg("%s", error.detail);
    ConsoleOptions options = console_defaults(cartridge);
    options.reference = rig_reference;
    options.profile.quirks |= spec->quirks;
    options.dip_switches = spec->dip_switches;
    rig = console_new(cartridge, &options, &error);
    assert_non_null(rig);
    silence_frame_irq();
}

void press_reset(void) {
    console_reset(rig);
    silence_frame_irq();
}

void cycle_power(void) {
    console_power(rig);
    silence_frame_irq();
}

void poke(uint16_t address, uint8_t value) {
    bus_write(rig, address, value);
}

uint8_t peek(uint16_t address) {
    return bus_read(rig, address);
}

void idle(unsigned cycles) {
    while (cycles--) bus_end_cycle(rig);
}

void poke_mmc1(uint16_t address, uint8_t value) {
    for (int bit = 0; bit < 5; bit++) {
        poke(address, value >> bit & 1);
        idle(1);
    }
}

void poke_mmc3(uint8_t select, uint8_t bank) {
    poke(0x8000, select);
    poke(0x8001, bank);
}

void ppu_seek(uint16_t address) {
    poke(0x2006, address >> 8);
    poke(0x2006, address);
    idle(4);
}

void ppu_poke(uint16_t address, uint8_t value) {
    ppu_seek(address);
    poke(0x2007, value);
    idle(4);
}

/* The second read, which only empties the buffer, goes to the nametables so that it trips nothing. */
uint8_t ppu_peek(uint16_t address) {
    ppu_seek(address);
    peek(0x2007);
    idle(4);
    ppu_seek(0x2000);
    uint8_t value = peek(0x2007);
    idle(4);
    return value;
}

/* Open bus repeats whatever was on the bus before. */
static bool is_open_bus(uint16_t address) {
    poke(0x07FF, 0x12);
    if (peek(address) != 0x12) return false;
    poke(0x07FF, 0xED);
    return peek(address) == 0xED;
}

int prg_label(uint16_t address) {
    if (is_open_bus(address + LABEL_AT)) return OPEN_BUS;
    int low = peek(address + LABEL_AT);
    return low | peek(address + LABEL_AT + 1) << 8;
}

int chr_label(uint16_t address) {
    int low = ppu_peek(address + 0x10);
    return low | ppu_peek(address + 0x11) << 8;
}

int mapped_chr_label(uint16_t address) {
    return read_le(rig->slot.ppu_read[address / PPU_PAGE], 2);
}

void assert_banks(bool chr, int pages, const int *banks, const char *file, int line) {
    for (int page = 0; page < 8; page++) {
        int bank = banks[page / pages], expected = bank == OPEN_BUS ? OPEN_BUS : bank * pages + page % pages;
        int found = chr ? chr_label(page * 0x400) : prg_label(0x8000 + page * 0x1000);
        if (found == expected) continue;
        print_error("%s page %d shows %d, not %d\n", chr ? "CHR" : "PRG", page, found, expected);
        _fail(file, line);
    }
}

unsigned nametables(void) {
    for (unsigned page = 0; page < 4; page++) rig->vram[page * 0x400 + VRAM_LABEL_AT] = 0xA0 + page;
    unsigned pages = 0;
    for (unsigned table = 0; table < 4; table++) {
        uint8_t label = ppu_peek(0x2000 + table * 0x400 + VRAM_LABEL_AT);
        pages = pages << 4 | (label >> 2 == 0xA0 >> 2 ? label & 3 : 0xF);
    }
    return pages;
}

RamAccess ram_access(uint16_t address) {
    if (is_open_bus(address)) return NO_RAM;
    uint8_t before = peek(address);
    poke(address, ~before);
    bool changed = peek(address) != before;
    poke(address, before);
    return changed ? RAM_WRITABLE : RAM_READ_ONLY;
}

bool ppu_writable(uint16_t address) {
    uint8_t before = ppu_peek(address);
    ppu_poke(address, ~before);
    return ppu_peek(address) != before;
}

bool irq(void) {
    return rig->cpu.irq_line;
}

unsigned cycles_until_irq(void) {
    assert_false(irq());
    for (unsigned cycles = 1; cycles <= IRQ_PATIENCE; cycles++) {
        idle(1);
        if (irq()) return cycles;
    }
    return 0;
}

void start_rendering(uint8_t control) {
    poke(0x2001, 0x00);
    peek(0x2002);
    while (!(peek(0x2002) & 0x80)) idle(50);
    ppu_seek(0x0000);
    poke(0x2000, control);
    poke(0x2001, 0x18);
}

unsigned ppu_position(void) {
    ppu_run_background(rig, timing_dots(&rig->timing, rig->cpu.cycle - 1, PHASE_END));
    ppu_finish_sprites(rig);
    return AT(rig->ppu.line, rig->ppu.dot);
}
