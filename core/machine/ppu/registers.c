/* The PPU's eight registers, as the CPU meets them. */
#include <string.h>

#include "core/machine/ppu/fast/writes.h"

enum { VS_FIRST_2C05 = 8, VS_LAST_2C05 = 11, STATUS_FLAGS = 0xE0 };

static void schedule(Ppu *ppu, uint64_t effect, unsigned dots) {
    ppu->pending |= effect << (dots - 1);
}

static bool is_2c05(const Console *c) {
    const RomHeader *header = c->slot.header;
    return header->system == SYSTEM_VS && header->vs_ppu >= VS_FIRST_2C05 && header->vs_ppu <= VS_LAST_2C05;
}

unsigned ppu_written_register(const Console *c, unsigned reg) {
    return reg ^ (reg <= PPU_MASK && is_2c05(c));
}

/* Three of the arcade's 2C05s sign the low bits of $2002, as a copy protection. */
uint8_t ppu_signed_status(const Console *c, uint8_t value) {
    if (!is_2c05(c)) return value;
    switch (c->slot.header->vs_ppu - VS_FIRST_2C05) {
    case 1: return (value & 0xC0) | 0x3D;
    case 2: return (value & 0xE0) | 0x1C;
    case 3: return (value & 0xE0) | 0x1B;
    default: return value;
    }
}

/* With tall sprites, each one's tile chooses the pattern table. */
static void invalidate_oam(Console *c) {
    invalidate(c, CHANGED_SPRITES);
    if (c->ppu.ctrl & CTRL_TALL) invalidate(c, CHANGED_A12);
}

/* For QUIRK_STATUS_NEVER_RACES. Returns the sprite flags that have fallen and still show. */
static uint8_t sync_coarsely(Console *c) {
    const Ppu *ppu = &c->ppu;
    if (ppu->line < VISIBLE_LINES && ppu->dot < SPRITE_FETCH_DOT) ppu_sync_background(c, PHASE_END);
    bool late = ppu->line == c->timing.prerender_line && ppu->dot && ppu->dot <= c->timing.vblank_dot;
    if (!late) ppu_forecast_status(c, 1);
    return late ? ppu->fallen_flags : 0;
}

static uint8_t read_status(Console *c) {
    Ppu *ppu = &c->ppu;
    uint8_t fallen = 0;
    if (!ppu_status_is_steady(c)) {
        ppu_sync_background(c, PHASE_READ);
        if (has_quirk(c, QUIRK_STATUS_NEVER_RACES)) {
            fallen = sync_coarsely(c);
        } else {
            /* A read one dot before vblank starts keeps the flag from being set in this frame (ppu_vbl_nmi 06). */
            if (ppu->line == c->timing.vblank_line && ppu->dot == c->timing.vblank_dot) ppu->vblank_read = true;
            ppu_forecast_status(c, 0);
        }
        invalidate(c, CHANGED_DEVICE);
    }
    uint8_t value = drive_latch(ppu, ppu->dead_frames ? 0 : ppu->status | fallen, STATUS_FLAGS);
    if (ppu->status & STATUS_VBLANK) {
        if (ppu->ctrl & CTRL_NMI) invalidate(c, CHANGED_PPU_TIMING);
        ppu->status &= ~STATUS_VBLANK;
        invalidate(c, CHANGED_DEVICE);
    }
    ppu->second_write = false;
    wait_note_status(&c->wait);
    return ppu_signed_status(c, value);
}

static uint8_t oam_value(const Console *c) {
    return is_fetching(c) ? c->ppu.evaluation.buffer : c->ppu.oam[c->ppu.oam_address];
}

static bool addresses_palette(const Console *c) {
    return is_palette(c->ppu.v) && !is_fetching(c);
}

static uint8_t palette_value(const Ppu *ppu) {
    return ppu->palette[palette_cell(ppu->v)] & (ppu->mask & MASK_GREY ? 0x30 : PIXEL_INDEX);
}

static void access_data(Console *c, uint64_t effect) {
    schedule(&c->ppu, effect, DATA_DELAY);
    schedule(&c->ppu, EFFECT_STEP, STEP_DELAY);
    invalidate(c, CHANGED_PICTURE | CHANGED_A12);
}

/* The answer comes from the buffer, which is filled afterwards. The palette is inside the chip, and answers at once. */
static uint8_t read_data(Console *c) {
    Ppu *ppu = &c->ppu;
    ppu_sync(c, PHASE_READ);
    /* A read on the cycle after another is lost in it (double_2007_read). */
    if (!(ppu->pending & EFFECT_READ * 0xFF)) access_data(c, EFFECT_READ);
    return addresses_palette(c) ? drive_latch(ppu, palette_value(ppu), PIXEL_INDEX)
                                : drive_latch(ppu, ppu->read_buffer, 0xFF);
}

uint8_t ppu_read_register(Console *c, unsigned reg) {
    if (reg == PPU_STATUS) return read_status(c);
    invalidate(c, CHANGED_DEVICE);
    if (reg == PPU_DATA) return read_data(c);
    ppu_sync(c, PHASE_READ);
    return reg == PPU_OAMDATA ? drive_latch(&c->ppu, oam_value(c), 0xFF) : c->ppu.io;
}

uint8_t ppu_peek_register(const Console *c, unsigned reg) {
    const Ppu *ppu = &c->ppu;
    switch (reg) {
    case PPU_STATUS: return ppu_signed_status(c, ppu->status | (ppu->io & ~STATUS_FLAGS));
    case PPU_OAMDATA: return oam_value(c);
    case PPU_DATA: return addresses_palette(c) ? palette_value(ppu) | (ppu->io & ~PIXEL_INDEX) : ppu->read_buffer;
    default: return ppu->io;
    }
}

static void write_ctrl(Console *c, uint8_t value) {
    Ppu *ppu = &c->ppu;
    uint8_t changed = ppu->ctrl ^ value;
    ppu->ctrl = value;
    ppu->t = scroll_merge(ppu->t, value << 10, TABLE_X | TABLE_Y);
    if (changed & CTRL_NMI) invalidate(c, CHANGED_PPU_TIMING);
    if (changed & CTRL_TALL) invalidate_oam(c);
    if (changed & (CTRL_TALL | CTRL_TILE_TABLE | CTRL_SPRITE_TABLE)) invalidate(c, CHANGED_A12);
}

static void write_mask(Console *c, uint8_t value, unsigned late) {
    Ppu *ppu = &c->ppu;
    if ((ppu->mask ^ value) & MASK_TINT) ppu_tint(c, late);
    bool switched = !(ppu->mask & MASK_RENDER) != !(value & MASK_RENDER);
    ppu->mask = value;
    if (!switched) return;
    schedule(ppu, EFFECT_RENDER, RENDER_DELAY);
    invalidate(c, CHANGED_RENDERING | CHANGED_A12);
    /* The frame may now be a dot longer or shorter. */
    if (ppu->odd_frame) invalidate(c, CHANGED_PPU_TIMING);
}

static bool oam_is_busy(const Console *c) {
    return is_fetching(c) || (c->ppu.line >= c->timing.oam_refresh_line && c->ppu.line < c->timing.prerender_line);
}

static void write_oam(Console *c, uint8_t value) {
    Ppu *ppu = &c->ppu;
    if (oam_is_busy(c)) {
        ppu->oam_address = (ppu->oam_address + 4) & ~3U;
    } else {
        ppu->oam[ppu->oam_address] = ppu->oam_address % 4 == SPRITE_ATTRIBUTES ? value & SPRITE_BITS : value;
        ppu->oam_address++;
    }
    invalidate_oam(c);
}

ALWAYS_INLINE void write_register(Console *c, unsigned reg, uint8_t value) {
    Ppu *ppu = &c->ppu;
    unsigned late = ppu_prepare_write(c, reg, value);
    drive_latch(ppu, value, 0xFF);
    invalidate(c, CHANGED_PICTURE);
    if (ppu->warming_up && reg != PPU_OAMADDR && reg != PPU_OAMDATA && reg != PPU_DATA) return;
    switch (reg) {
    case PPU_CTRL: write_ctrl(c, value); break;
    case PPU_MASK: write_mask(c, value, late); break;
    case PPU_OAMADDR:
        ppu->oam_address = value;
        invalidate_oam(c);
        break;
    case PPU_OAMDATA: write_oam(c, value); break;
    case PPU_SCROLL: write_scroll(ppu, value); break;
    case PPU_ADDR:
        if (!write_address(ppu, value)) break;
        schedule(ppu, EFFECT_ADDRESS, ADDRESS_DELAY);
        invalidate(c, CHANGED_A12);
        break;
    case PPU_DATA:
        ppu->next_write = value;
        access_data(c, EFFECT_WRITE);
        break;
    default: break;
    }
}

/* The registers that games write in mid-picture each get a copy of their own. */
void ppu_write_register(Console *c, unsigned reg, uint8_t value) {
    reg = ppu_written_register(c, reg);
    if (c->redraw.wanted) redraw_write(c, reg, value);
    switch (reg) {
    case PPU_CTRL: write_register(c, PPU_CTRL, value); break;
    case PPU_MASK: write_register(c, PPU_MASK, value); break;
    case PPU_SCROLL: write_register(c, PPU_SCROLL, value); break;
    case PPU_ADDR: write_register(c, PPU_ADDR, value); break;
    default: write_register(c, reg, value);
    }
}

#define FOUR_TIMES(...) __VA_ARGS__, __VA_ARGS__, __VA_ARGS__, __VA_ARGS__
static const uint8_t OAM_BITS[SPRITES * 4] = {FOUR_TIMES(FOUR_TIMES(FOUR_TIMES(0xFF, 0xFF, SPRITE_BITS, 0xFF)))};

bool ppu_copy_oam(Console *c, const uint8_t *source, unsigned count) {
    Ppu *ppu = &c->ppu;
    ppu_sync(c, PHASE_READ);
    if (ppu->pending || oam_is_busy(c) || ppu->oam_address + count > sizeof ppu->oam) return false;
    bool refreshes = c->timing.oam_refresh_line < c->timing.prerender_line;
    uint64_t busy = ppu->rendering || refreshes ? ppu_time_of(c, c->timing.oam_refresh_line, 0) : NEVER;
    if (timing_dots(&c->timing, c->cpu.cycle + 2 * count, PHASE_END) >= busy) return false;
    memcpy(ppu->oam + ppu->oam_address, source, count);
    for (unsigned at = 0; at < sizeof ppu->oam; at++) ppu->oam[at] &= OAM_BITS[at];
    ppu->oam_address += count;
    drive_latch(ppu, source[count - 1], 0xFF);
    invalidate(c, CHANGED_PICTURE);
    invalidate_oam(c);
    return true;
}
