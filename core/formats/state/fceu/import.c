#include "core/formats/state/fceu/import.h"

#include <string.h>

#include "core/formats/state/fceu/parts.h"
#include "core/formats/state/record.h"
#include "core/machine/console/fields.h"
#include "core/machine/console/invalidate.h"
#include "core/machine/console/memory.h"

enum { TICKS_PER_PAL_DOT = 15, TICKS_PER_DOT = 16, LONGEST_INSTRUCTION = 540 /* cycles, with both DMAs */ };

/* Leaves room before the present for the APU's sequence to have begun. */
#define EARLIEST_CYCLE ((uint64_t)1 << 16)
#define CYCLE_MASK (((uint64_t)1 << 48) - 1)

/* FCEUX's New PPU counts lines in the chunk PST0, which otherwise stays as power-on left it. */
static bool uses_new_ppu(Chunks *chunks) {
    chunks->section = SECTION_NEW_PPU;
    return chunk_number_or(chunks, "PST0", 4, 0) == VISIBLE_LINES;
}

/* No chunk names the region, but the time left over at the frame's end is whole dots and cycles, which often tells.
 * Otherwise it is the console's for FCEUX, and NTSC for stable-retro, which plays even European games so. */
static Region find_region(Chunks *chunks, Region ours) {
    enum { PAL_TICK_STEP = 3 };
    chunks->section = SECTION_CPU_TIMING;
    int32_t left = (int32_t)chunk_number(chunks, "ICou", 4);
    if (left % TICKS_PER_DOT) return REGION_PAL;
    return !chunks->fceux || (ours == REGION_PAL && left % PAL_TICK_STEP) ? REGION_NTSC : ours;
}

/* The state was saved after the instruction that overran the frame's end. That fixes where the PPU stands, and in PAL
 * also the phase between the two clocks. */
static void import_clocks(Console *c, Chunks *chunks, unsigned first_line) {
    int32_t left = (int32_t)chunk_number(chunks, "ICou", 4);
    if (left > 0 || left < -LONGEST_INSTRUCTION * TICKS_PER_CYCLE) {
        chunk_refuse(chunks, "ICou", "the state was saved in the middle of a frame.");
        left = 0;
    }
    const Timing *timing = &c->timing;
    unsigned per_dot = c->region == REGION_PAL ? TICKS_PER_PAL_DOT : TICKS_PER_DOT, overrun = -left;
    unsigned phase = overrun % per_dot * timing->ppu_divider / per_dot;
    uint64_t cycle = later(chunk_number(chunks, "TSBS", 8) & CYCLE_MASK, EARLIEST_CYCLE);
    while (c->region == REGION_PAL &&
           ((cycle - 1) * timing->cpu_divider + timing->phase[PHASE_END]) % timing->ppu_divider != phase)
        cycle++;
    c->cpu.cycle = c->board_cycle = cycle;
    c->ppu.dots = timing_dots(timing, cycle - 1, PHASE_END);
    unsigned position = first_line * DOTS_PER_LINE + 1 + overrun / per_dot;
    c->ppu.line = position / DOTS_PER_LINE;
    c->ppu.dot = position % DOTS_PER_LINE;
}

static void import_cpu(Console *c, Chunks *chunks) {
    Cpu *cpu = &c->cpu;
    chunks->section = SECTION_CPU;
    cpu->pc = chunk_number(chunks, "PC", 2);
    cpu->a = chunk_number(chunks, "A", 1);
    cpu->x = chunk_number(chunks, "X", 1);
    cpu->y = chunk_number(chunks, "Y", 1);
    cpu->s = chunk_number(chunks, "S", 1);
    cpu->p = chunk_number(chunks, "P", 1) & ~(FLAG_B | FLAG_U);
    cpu->bus = cpu->internal_bus = chunk_number_or(chunks, "DB", 1, 0);
    memcpy(c->ram, chunk_bytes(chunks, "RAM", RAM_SIZE), RAM_SIZE);
}

/* The New PPU keeps the five parts of each scroll register apart. The names are those of fine Y, the two nametable
 * bits, coarse Y and coarse X. */
static uint16_t scroll_from_parts(Chunks *chunks, const char *const names[5]) {
    static const uint8_t WIDTHS[5] = {3, 1, 1, 5, 5};
    unsigned value = 0;
    for (size_t i = 0; i < COUNT_OF(WIDTHS); i++)
        value = value << WIDTHS[i] | (chunk_number(chunks, names[i], 4) & ((1U << WIDTHS[i]) - 1));
    return value;
}

static void import_ppu(Console *c, Chunks *chunks, bool new_ppu) {
    enum { SCROLL_BITS = 0x7FFF, ADDRESS_BITS = 0x3FFF, MOST_DEAD_FRAMES = 2 };
    Ppu *ppu = &c->ppu;
    chunks->section = SECTION_PPU;
    memcpy(c->vram, chunk_bytes(chunks, "NTAR", KIB(2)), KIB(2));
    const uint8_t *palette = chunk_bytes(chunks, "PRAM", sizeof ppu->palette);
    for (size_t i = 0; i < sizeof ppu->palette; i++) ppu->palette[i] = palette[i] & PIXEL_INDEX;
    memcpy(ppu->oam, chunk_bytes(chunks, "SPRA", sizeof ppu->oam), sizeof ppu->oam);
    for (size_t at = SPRITE_ATTRIBUTES; at < sizeof ppu->oam; at += 4) ppu->oam[at] &= SPRITE_BITS;

    const uint8_t *registers = chunk_bytes(chunks, "PPUR", 4);
    ppu->ctrl = registers[PPU_CTRL];
    ppu->mask = registers[PPU_MASK];
    ppu->status = registers[PPU_STATUS] & (STATUS_OVERFLOW | STATUS_HIT | STATUS_VBLANK);
    ppu->rendering = ppu->mask & MASK_RENDER;
    /* Rendering leaves the OAM address at zero. Those emulators clear it a line later, and have a second copy. */
    ppu->oam_address = ppu->rendering ? 0 : registers[PPU_OAMADDR];
    unsigned first_row_offset = chunk_number_or(chunks, "PSPL", 1, 0);
    if (c->imitator.timetable) {
        ppu->oam_address = 0;
        c->imitation.oam_address = registers[PPU_OAMADDR];
        c->imitation.first_row_offset = first_row_offset;
        c->imitation.flags = ppu->status & ~STATUS_HIT;
    }
    ppu->odd_frame = chunk_number(chunks, "KOOK", 1);
    ppu->dead_frames = earlier(chunk_number(chunks, "DEAD", 1), MOST_DEAD_FRAMES);
    ppu->fine_x = chunk_number(chunks, "XOFF", 1) & 7;
    ppu->second_write = chunk_number(chunks, "VTGL", 1);
    ppu->v = chunk_number(chunks, "RADD", 2) & SCROLL_BITS;
    ppu->t = chunk_number(chunks, "TADD", 2) & SCROLL_BITS;
    ppu->read_buffer = chunk_number(chunks, "VBUF", 1);
    ppu->io = chunk_number(chunks, "PGEN", 1);
    if (new_ppu) {
        chunks->section = SECTION_NEW_PPU;
        ppu->v = scroll_from_parts(chunks, (const char *[]){"PFVx", "PVxx", "PHxx", "PVTx", "PHTx"});
        ppu->t = scroll_from_parts(chunks, (const char *[]){"P_FV", "P_Vx", "P_Hx", "P_VT", "P_HT"});
        ppu->fine_x = chunk_number(chunks, "PFHx", 4) & 7;
        ppu->odd_frame = chunk_number(chunks, "IDLS", 1);
    }
    chunks_drop_section(chunks, SECTION_NEW_PPU); /* the rest is work in progress within one line */
    ppu->address = ppu->v & ADDRESS_BITS;
}

static void import_input(Console *c, Chunks *chunks) {
    enum { MOST_TAKEN = 31 };
    chunks->section = SECTION_INPUT;
    const uint8_t *taken = chunk_bytes(chunks, "JYRB", 2);
    for (unsigned port = 0; port < 2; port++) c->ports.taken[port] = earlier(taken[port], MOST_TAKEN);
    c->ports.strobe = chunk_number(chunks, "LSTS", 1) & 1;
    c->frame = chunk_number_or(chunks, "FRAM", 4, 0);
    c->lag_frames = chunk_number_or(chunks, "LAGC", 4, 0);
    c->lagged = chunk_number_or(chunks, "LAGF", 1, 0);
    chunks_drop(chunks, "JOYS ZBG0 ZBG1"); /* the last frame's input, which the next frame's replaces */
    chunks_drop_section(chunks, SECTION_MOVIE_POSITION);
}

static void import_interrupts(Console *c, unsigned interrupts) {
    Cpu *cpu = &c->cpu;
    Ppu *ppu = &c->ppu;
    /* An OAM DMA can overrun the start of vblank, which the emulator had yet to notice. */
    bool in_vblank =
        ppu->line * DOTS_PER_LINE + ppu->dot > c->timing.vblank_line * DOTS_PER_LINE + c->timing.vblank_dot;
    if (in_vblank && !ppu->dead_frames) ppu->status |= STATUS_VBLANK;
    c->board_irq = interrupts & WANTS_BOARD_IRQ;
    cpu->irq_line = c->board_irq || apu_irq(&c->apu);
    cpu->nmi_line = ppu_nmi(ppu);
    cpu->nmi_latched = (interrupts & WANTS_NMI) || (in_vblank && cpu->nmi_line);
    if (c->imitator.timetable) {
        cpu->nmi_latched = interrupts & WANTS_NMI;
        imitation_notice_overrun(c);
    }
    if (!(interrupts & WANTS_RESET)) return;
    cpu->pc = memory_peek(c, VECTOR_RESET) | memory_peek(c, VECTOR_RESET + 1) << 8;
    cpu->p = FLAG_I;
    cpu->jammed = false;
}

static void import_picture(Console *c, Span picture) {
    uint8_t *pixels = (uint8_t *)c->picture.pixels;
    if (picture.size < sizeof c->picture.pixels) return;
    for (size_t i = 0; i < sizeof c->picture.pixels; i++) pixels[i] = picture.data[i] & PIXEL_INDEX;
}

static bool import_machine(Console *c, Chunks *chunks, bool new_ppu, Error *error) {
    import_cpu(c, chunks);
    chunks->section = SECTION_CPU_TIMING;
    import_clocks(c, chunks, VISIBLE_LINES + new_ppu);
    c->cpu.jammed = chunk_number(chunks, "JAMM", 1);
    unsigned interrupts = chunk_number(chunks, "IQLB", 4);
    unsigned unheard = earlier(chunk_number(chunks, "ICoa", 4), LONGEST_INSTRUCTION);
    bool was_masked = chunk_number_or(chunks, "MooP", 1, c->cpu.p) & FLAG_I; /* before the last instruction */
    import_ppu(c, chunks, new_ppu);
    import_input(c, chunks);
    fceu_import_cartridge(c, chunks);
    fceu_import_apu(c, chunks, interrupts, unheard);
    import_interrupts(c, interrupts);
    if (c->imitator.timetable) {
        c->imitation.unheard = unheard;
        c->cpu.interrupt_polled = c->cpu.irq_line && !was_masked;
    }
    import_picture(c, chunks->picture);
    if (!chunks_finish(chunks, error)) return false;
    const char *name = state_contradiction(c);
    return !name || DAMAGED(error, "%s contradicts the rest of it.", name);
}

static bool import_chunks(Console *console, Chunks *chunks, Error *error) {
    bool new_ppu = uses_new_ppu(chunks);
    const char *profile = new_ppu ? "fceux_new_ppu" : chunks->fceux ? "fceux" : "fceumm";
    ConsoleOptions options = console_options(console);
    options.audio = false;
    options.region = find_region(chunks, options.region);
    if (strcmp(profile_name(&options.profile), profile) != 0) options.profile = *profile_find(profile);
    Console *fresh = console_new(console_cartridge(console), &options, error);
    bool ok = fresh && import_machine(fresh, chunks, new_ppu, error);
    if (ok) console_copy(console, fresh);
    console_free(fresh);
    return ok;
}

bool fceu_import(Console *console, Span file, Error *error) {
    Chunks chunks = {0};
    bool ok = chunks_read(&chunks, file, error) && import_chunks(console, &chunks, error);
    chunks_free(&chunks);
    return ok;
}
