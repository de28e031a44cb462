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

static void clock_output(Console *c) {
    Dmc *dmc = &c->apu.dmc;
    if (dmc->playing) {
        if (c->sound) sound_run(c->sound, &c->apu, dmc->clock_at);
        unsigned level = dmc->level + (dmc->shift & 1 ? 2 : -2);
        if (level <= 127) dmc->level = level;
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
