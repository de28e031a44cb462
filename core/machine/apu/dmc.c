/* The delta modulation channel: its output unit, and the reader that asks for DMA when the buffer is empty. */
#include "core/machine/console/invalidate.h"

enum { IRQ_ENABLE = 0x80, LOOP = 0x40 };

static unsigned period(const Console *c) {
    return c->timing.dmc_periods[c->apu.dmc.control & 15];
}

/* Starting and stopping both take effect with the second APU cycle after this one. */
static uint64_t two_apu_cycles_on(uint64_t cycle) {
    return cycle + (is_get_cycle(cycle) ? 4 : 3);
}

static inline unsigned next_level(unsigned level, unsigned shift) {
    unsigned next = level + (shift & 1) * 4 - 2;
    return next <= 127 ? next : level;
}

/* clock_output for all but the last bit of a byte, when no one is listening. */
static void play_bits(Dmc *dmc, unsigned period, uint64_t cycle) {
    unsigned level = dmc->level, shift = dmc->shift, bits = dmc->bits;
    uint64_t clock_at = dmc->clock_at;
    for (; bits && clock_at <= cycle; bits--, shift >>= 1, clock_at += period) level = next_level(level, shift);
    dmc->level = level;
    dmc->shift = shift;
    dmc->bits = bits;
    dmc->clock_at = clock_at;
}

static void clock_output(Console *c) {
    Dmc *dmc = &c->apu.dmc;
    if (dmc->playing) {
        if (c->sound) sound_run(c->sound, &c->apu, dmc->clock_at);
        dmc->level = next_level(dmc->level, dmc->shift);
        dmc->shift >>= 1;
    }
    if (dmc->bits-- == 0) {
        dmc->bits = 7;
        dmc->playing = dmc->buffer_full;
        if (dmc->buffer_full) {
            dmc->shift = dmc->buffer;
            dmc->buffer_full = false;
            dmc->halt_from = later(dmc->halt_from, dmc->clock_at + 1);
        }
    }
    dmc->clock_at += period(c);
}

void dmc_run(Console *c, uint64_t cycle) {
    Dmc *dmc = &c->apu.dmc;
    if (dmc->playing && !c->sound && !c->reference) play_bits(dmc, period(c), cycle);
    while (dmc->clock_at <= cycle) {
        if (dmc->playing || dmc->buffer_full) {
            clock_output(c);
            continue;
        }
        /* With nothing to play, only the bit counter turns. */
        uint32_t clocks = (uint32_t)(cycle - dmc->clock_at) / period(c) + 1;
        dmc->bits = (dmc->bits - clocks) & 7;
        dmc->clock_at += (uint64_t)clocks * period(c);
    }
}

uint64_t dmc_next_halt(Console *c) {
    const Dmc *dmc = &c->apu.dmc;
    if (c->cpu.cycle >= dmc->stop_at) return NEVER;
    apu_run(c);
    uint64_t halt = later(dmc->halt_from, c->cpu.cycle);
    if (dmc->buffer_full) halt = later(halt, dmc->clock_at + dmc->bits * period(c) + 1);
    return halt < dmc->stop_at ? halt : NEVER;
}

bool dmc_fetch_is_routine(const Console *c) {
    const Dmc *dmc = &c->apu.dmc;
    return dmc->buffer_full && dmc->stop_at == NEVER && (dmc->remaining > 1 || dmc->control & LOOP) &&
           c->slot.cpu_read[(dmc->address | 0x8000) / CPU_PAGE] && !c->cpu.oam_dma_wanted;
}

bool dmc_aborts(const Console *c) {
    return c->cpu.cycle + 1 == c->apu.dmc.stop_at;
}

static void restart_sample(Dmc *dmc) {
    dmc->address = 0x4000 | dmc->sample_address << 6;
    dmc->remaining = dmc->sample_length * 16 + 1;
}

void dmc_fill(Console *c, uint8_t value) {
    Dmc *dmc = &c->apu.dmc;
    apu_run(c);
    dmc->buffer = value;
    dmc->buffer_full = true;
    if (!dmc->remaining) return;
    dmc->address = (dmc->address + 1) & 0x7FFF;
    if (--dmc->remaining) return;
    if (dmc->control & LOOP) {
        restart_sample(dmc);
        return;
    }
    dmc->stop_at = two_apu_cycles_on(c->cpu.cycle);
    if (dmc->control & IRQ_ENABLE) dmc->irq = true;
    invalidate(c, CHANGED_APU_TIMING);
}

void dmc_enable(Console *c, bool enabled) {
    Dmc *dmc = &c->apu.dmc;
    dmc->irq = false;
    if (!enabled) {
        dmc->remaining = 0;
        dmc->stop_at = earlier(dmc->stop_at, two_apu_cycles_on(c->cpu.cycle));
    } else if (!dmc->remaining) {
        restart_sample(dmc);
        dmc->halt_from = has_quirk(c, QUIRK_DMC_STARTS_AT_ONCE) ? c->cpu.cycle + 1 : two_apu_cycles_on(c->cpu.cycle);
        dmc->stop_at = NEVER;
    }
}

void dmc_write(Console *c, unsigned reg, uint8_t value) {
    Dmc *dmc = &c->apu.dmc;
    if (reg == 0) {
        dmc->control = value;
        if (!(value & IRQ_ENABLE)) dmc->irq = false;
    } else if (reg == 1) {
        dmc->level = value & 0x7F;
    } else if (reg == 2) {
        dmc->sample_address = value;
    } else {
        dmc->sample_length = value;
    }
}
