/* The CPU's accesses to devices, where the other emulators answer in their own way.
 *
 * FCEUX makes an access as its instruction begins, and QuickNES as it ends. */
#include <string.h>

#include "core/machine/boards/nintendo/mmc3.h"
#include "core/machine/cpu/bus.h"
#include "core/machine/imitation/internal.h"
#include "core/machine/ppu/fast/paths.h"

enum { STATUS_FLAGS = STATUS_VBLANK | STATUS_HIT | STATUS_OVERFLOW, TILE_WIDTH = 8 };

/* The dots that had run when this instruction began. The fast interpreter reaches a device only on the fourth cycle of
 * an instruction, or the fifth of an indexed store. */
static uint64_t instruction_time(const Console *c) {
    enum { USUAL_LEAD = 3, INDEXED_LEAD = 4 };
    const Imitator *imitator = &c->imitator;
    uint64_t now = c->cpu.cycle;
    bool noted = imitator->stepping || now == imitator->began + INDEXED_LEAD;
    return dots_before(c, noted ? imitator->began : now - USUAL_LEAD);
}

static uint64_t access_time(const Console *c) {
    return imitates(c, QUICKNES) ? dots_before(c, c->cpu.cycle + 1) : instruction_time(c);
}

static void catch_up(Console *c) {
    raster_run(c, access_time(c));
    c->imitator.touched = c->cpu.cycle;
}

/* The dots that the real PPU must have run for its sprite 0 flag to be FCEUX's, which looks at whole tiles. The old PPU
 * looks as the instruction ends, and also at a part of the tile in which the sprite begins. QuickNES is a dot late, and
 * two after a short line. */
static uint64_t hit_time(const Console *c) {
    const Imitator *imitator = &c->imitator;
    int into_picture = -raster_dots_to(c, c->timing.prerender_line + 1, 0);
    if (imitator->settled) return imitator->time;
    if (imitates(c, QUICKNES))
        return imitator->time - (into_picture > 0 ? 1U + imitator->short_line : imitator->timetable->clear_dot);
    uint64_t time = imitator->time;
    if (imitates(c, FCEUX_OLD_PPU)) time = dots_before(c, c->cpu.cycle + 1 + c->imitation.stolen * DMC_STALL);
    int last = into_picture + (int)(time - imitator->time) - 1;
    unsigned pixels = last % DOTS_PER_LINE;
    if (last < 0 || last >= VISIBLE_LINES * DOTS_PER_LINE) return imitator->time;
    if (imitates(c, FCEUX_NEW_PPU) && c->slot.board->lines) return time + LINE_IRQ_LEAD;
    if (pixels >= PICTURE_WIDTH) return time;
    if (imitates(c, FCEUX_OLD_PPU))
        return pixels / TILE_WIDTH == c->ppu.oam[SPRITE_X] / TILE_WIDTH ? time : time - pixels % TILE_WIDTH;
    /* The PPU cannot go back, so never ask for less than something else may have made it run. */
    const Board *board = c->slot.board;
    if (board->a12_rise || board->ppu_read) return time;
    return earlier(time, later(time - pixels % TILE_WIDTH, dots_before(c, imitator->touched + 1)));
}

/* QuickNES loses the vblank flag or the NMI to a read on one cycle, by the phase of the frame that is ending. */
static void race_with_vblank(Console *c) {
    enum { CYCLE = 3, RACING_PHASE = 1 };
    Imitation *imitation = &c->imitation;
    int64_t passed = (int64_t)(access_time(c) - c->imitator.time) - raster_dots_to(c, c->timing.vblank_line, 0) - 1;
    if (passed < 0 || passed >= 2 * CYCLE) return;
    if (imitation->phase == RACING_PHASE && passed < CYCLE) imitation->flag_lost = imitation->nmi_lost = true;
    if (imitation->phase != RACING_PHASE && passed >= CYCLE) imitation->nmi_lost = true;
}

/* Once QuickNES finds that neither sprite flag can still change, it answers from its last result for the rest of the
 * frame. So it then sees vblank only between instructions, with no race. It does not settle while its latch has
 * decayed. */
static bool status_settles(const Console *c) {
    enum { DECAY_CYCLES = 11366 };
    bool hit_decided = c->ppu.status & STATUS_HIT || c->imitator.position >= raster_hit_decided(c);
    return c->ppu.mask & MASK_RENDER && hit_decided && c->imitator.position >= raster_overflow_decided(c) &&
           c->cpu.cycle <= c->imitation.written_at + DECAY_CYCLES;
}

static void update_as_quicknes(Console *c) {
    enum { RACE_CYCLES = 2 };
    Imitator *imitator = &c->imitator;
    if (imitator->settled) {
        raster_run(c, instruction_time(c));
    } else {
        raster_run(c, dots_before(c, c->cpu.cycle - RACE_CYCLES));
        race_with_vblank(c);
        raster_run(c, access_time(c));
    }
    ppu_run_background(c, hit_time(c));
    imitator->settled = imitator->settled || status_settles(c);
}

static void update_status(Console *c) {
    const Ppu *ppu = &c->ppu;
    if (imitates(c, QUICKNES)) {
        update_as_quicknes(c);
    } else {
        raster_run(c, access_time(c));
        ppu_run_background(c, hit_time(c));
    }
    ppu_forecast_status(c, 1);
    if (!c->reference) c->forecast.steady_until = earlier(c->forecast.steady_until, raster_next_change(c));
    invalidate(c, CHANGED_DEVICE);

    bool shows_left_tiles =
        (ppu->mask & (MASK_RENDER | MASK_LEFT_TILES | MASK_LEFT_SPRITES)) == (MASK_RENDER | MASK_LEFT_TILES);
    if (imitates(c, FCEUX_OLD_PPU) && shows_left_tiles && ppu->oam[SPRITE_X] < TILE_WIDTH &&
        ppu->line < VISIBLE_LINES && sprite_in_range(ppu, ppu->line, ppu->oam[SPRITE_Y]))
        doubt(c, DOUBT_CLIPPED_HIT);
}

static uint8_t read_status(Console *c) {
    Ppu *ppu = &c->ppu;
    Imitation *imitation = &c->imitation;
    /* Looking ahead can raise the IRQ of a board that watches the PPU, so near its deadline every read must look. */
    if (!ppu_status_is_steady(c) || imitation->stolen || c->cpu.cycle + DMC_STALL >= c->due.board) update_status(c);
    uint8_t real = imitates(c, QUICKNES) ? STATUS_HIT | STATUS_OVERFLOW : STATUS_HIT;
    uint8_t value = drive_latch(ppu, c->imitator.dead ? 0 : imitation->flags | (ppu->status & real), STATUS_FLAGS);
    if (imitation->flags & STATUS_VBLANK) {
        imitation->flags &= ~STATUS_VBLANK;
        invalidate(c, CHANGED_DEVICE);
    }
    ppu->second_write = false;
    wait_note_status(&c->wait);
    return ppu_signed_status(c, value);
}

static uint8_t read_ppu(Console *c, unsigned reg) {
    Ppu *ppu = &c->ppu;
    if (reg == PPU_STATUS) return read_status(c);
    catch_up(c);
    ppu_sync(c, PHASE_READ);
    invalidate(c, CHANGED_DEVICE);
    if (reg == PPU_OAMDATA && !imitates(c, FCEUX_OLD_PPU)) {
        if (imitates(c, FCEUX_NEW_PPU) && is_fetching(c)) doubt(c, DOUBT_OAM_READ);
        return ppu->oam[c->imitation.oam_address];
    }
    if (reg != PPU_DATA) return ppu->io;
    bool palette = is_palette(ppu->v);
    if (is_fetching(c)) doubt(c, DOUBT_VRAM_READ);
    uint8_t latch = ppu->io, value = ppu_read_register(c, reg);
    if (imitates(c, QUICKNES)) return value;
    if (palette || imitates(c, FCEUX_NEW_PPU)) ppu->io = latch;
    return palette ? value & PIXEL_INDEX : value;
}

uint8_t imitation_read(Console *c, uint16_t address) {
    const Imitator *imitator = &c->imitator;
    if (imitator->timetable && address < 0x4000) return c->cpu.bus = read_ppu(c, address & 7);
    if (imitator->timetable && address == 0x4015) return apu_imitate_read(c);
    if (address < 0x4020) return bus_read_hardware(c, address);
    c->imitator.touched = c->cpu.cycle;
    return imitator->habits ? habits_read(c, address) : bus_read_hardware(c, address);
}

static void store_in_oam(Console *c, uint8_t address, uint8_t value) {
    c->ppu.oam[address] = address % 4 == SPRITE_ATTRIBUTES ? value & SPRITE_BITS : value;
}

/* OAM takes writes at any time. FCEUX's old PPU puts the first bytes in the first row, wherever $2003 points. */
static void write_oam(Console *c, uint8_t value) {
    Imitation *imitation = &c->imitation;
    uint8_t address = imitation->oam_address++, offset = imitation->first_row_offset++;
    if (imitates(c, FCEUX_OLD_PPU) && offset < OAM_ROW) {
        store_in_oam(c, offset, value);
    } else if (!imitates(c, FCEUX_OLD_PPU) || address >= OAM_ROW) {
        store_in_oam(c, address, value);
    }
}

static void before_oam_changes(Console *c, uint8_t last_byte) {
    if (c->redraw.wanted) redraw_oam_change(c);
    ppu_sync(c, PHASE_WRITE);
    drive_latch(&c->ppu, last_byte, 0xFF);
    invalidate(c, CHANGED_PICTURE | CHANGED_SPRITES | CHANGED_A12);
    c->imitator.crowded = 0;
}

/* The bytes are copied at once, and the CPU pays for them when the instruction ends. */
static void copy_to_oam(Console *c, uint8_t page) {
    static const uint8_t NOTHING[sizeof c->ppu.oam];
    uint8_t *oam = c->ppu.oam;
    const uint8_t *memory = c->slot.cpu_read[(page << 8) / CPU_PAGE];
    const uint8_t *source = memory ? memory + (page << 8) % CPU_PAGE : NOTHING;
    if (!memory) doubt(c, DOUBT_DMA_FROM_DEVICE);
    before_oam_changes(c, source[sizeof NOTHING - 1]);
    if (c->imitation.oam_address || c->imitation.first_row_offset) {
        for (size_t at = 0; at < sizeof NOTHING; at++) write_oam(c, source[at]);
    } else {
        memcpy(oam, source, sizeof NOTHING);
        for (size_t at = SPRITE_ATTRIBUTES; at < sizeof NOTHING; at += 4) oam[at] &= SPRITE_BITS;
    }
    c->cpu.oam_dma_wanted = true;
    c->due.next = 0;
}

static void before_ctrl_changes(Console *c, uint8_t value) {
    uint8_t changed = c->ppu.ctrl ^ value;
    bool enables = changed & value & CTRL_NMI && c->imitation.flags & STATUS_VBLANK;
    if (enables && !c->imitator.frame_over) c->imitation.nmi_delayed = true;
    /* To QuickNES, a write that overruns the frame's end came before it. */
    if (enables && c->imitator.frame_over &&
        raster_dots_to(c, c->timing.vblank_line, c->imitator.timetable->nmi_dot) < 0)
        c->cpu.nmi_latched = true;
    if (changed & CTRL_TALL) c->imitator.crowded = 0;
    if (changed && c->imitator.counts_lines) invalidate(c, CHANGED_PPU_TIMING);
}

static void before_mask_changes(Console *c, uint8_t value) {
    Ppu *ppu = &c->ppu;
    if (!((ppu->mask ^ value) & MASK_RENDER)) return;
    if (c->imitator.counts_lines) invalidate(c, CHANGED_PPU_TIMING);
    if (ppu->mask & MASK_RENDER && value & MASK_RENDER) return;
    ppu_sync(c, PHASE_WRITE);
    /* The real PPU gets the write later, by which time it may have decided on the frame's length. */
    bool undecided = raster_dots_to(c, c->timing.prerender_line, SHORT_LINE_DOT) >= 0;
    bool decided = ppu->line < VISIBLE_LINES || (ppu->line == c->timing.prerender_line && ppu->dot > SHORT_LINE_DOT);
    if (undecided && decided && ppu->odd_frame && c->timing.skips_dot && !has_quirk(c, QUIRK_ALWAYS_SKIPS_DOT))
        doubt(c, DOUBT_SHORT_LINE);
    if (ppu->mask & MASK_RENDER || !(ppu->corrupt_row || ppu->oam_address)) return;
    ppu->corrupt_row = ppu->oam_address = 0; /* neither emulator corrupts OAM */
    invalidate(c, CHANGED_SPRITES);
}

static void write_ppu(Console *c, uint16_t address, uint8_t value) {
    unsigned reg = ppu_written_register(c, address & 7);
    catch_up(c);
    if (reg < PPU_SCROLL && imitates(c, QUICKNES)) c->imitation.written_at = c->cpu.cycle;
    if (reg == PPU_CTRL) before_ctrl_changes(c, value);
    if (reg == PPU_MASK) before_mask_changes(c, value);
    if (reg == PPU_OAMADDR) {
        c->imitation.oam_address = value;
        c->imitation.first_row_offset = value % OAM_ROW;
        drive_latch(&c->ppu, value, 0xFF);
        c->forecast.steady_until = 0;
    } else if (reg == PPU_OAMDATA) {
        before_oam_changes(c, value);
        write_oam(c, value);
    } else {
        bus_write_hardware(c, address, value);
    }
}

static void write_cartridge(Console *c, uint16_t address, uint8_t value) {
    Imitator *imitator = &c->imitator;
    uint64_t (*clocks_to_irq)(const Console *) = c->slot.cartridge->board->rises_to_irq;
    bool may_count = imitator->counts_lines && (address >= 0xC000 || c->slot.cartridge->board->write != mmc3_write);
    if (may_count) catch_up(c);
    imitator->touched = c->cpu.cycle;
    uint64_t before = may_count ? clocks_to_irq(c) : 0;
    if (imitator->habits) {
        habits_write(c, address, value);
    } else {
        bus_write_hardware(c, address, value);
    }
    if (may_count && clocks_to_irq(c) != before) invalidate(c, CHANGED_PPU_TIMING);
}

/* With the strobe high a real controller gives its first button again and again. These emulators do not. */
static void write_strobe(Console *c, uint8_t value) {
    const Ports *ports = &c->ports;
    uint64_t read_end = later(ports->read_end[0], ports->read_end[1]);
    bool own_dummy_read = read_end == c->cpu.cycle;
    if (ports->strobe && read_end > ports->strobe_cycle + 1 && !own_dummy_read && ports->input)
        doubt(c, DOUBT_READ_UNDER_STROBE);
    c->imitator.touched = c->cpu.cycle;
    bus_write_hardware(c, 0x4016, value);
}

void imitation_write(Console *c, uint16_t address, uint8_t value) {
    invalidate(c, CHANGED_DEVICE);
    if (address >= 0x4020) {
        write_cartridge(c, address, value);
    } else if (!c->imitator.timetable || address > 0x4017) {
        bus_write_hardware(c, address, value);
    } else if (address < 0x4000) {
        write_ppu(c, address, value);
    } else if (address == 0x4014) {
        catch_up(c);
        copy_to_oam(c, value);
    } else if (address == 0x4016) {
        write_strobe(c, value);
    } else {
        apu_imitate_write(c, address, value);
    }
}
