/* The APU's registers, and its place in the console's schedule. */
#include "core/machine/console/invalidate.h"

static void run_frame_counter(Console *c, uint64_t cycle) {
    for (uint64_t next; (next = frame_counter_next_event(c)) <= cycle;) frame_counter_event(c, next);
}

void apu_run_to(Console *c, uint64_t cycle) {
    run_frame_counter(c, cycle);
    if (c->apu.dmc.clock_at <= cycle) dmc_run(c, cycle);
}

void apu_run(Console *c) {
    apu_run_to(c, c->cpu.cycle);
}

void apu_schedule(Console *c) {
    c->due.apu = frame_counter_deadline(c);
    if (!c->cpu.oam_dma_wanted) c->due.dma = dmc_next_halt(c);
}

void apu_write(Console *c, uint16_t address, uint8_t value) {
    if (address < 0x4010 && !c->sound) {
        run_frame_counter(c, c->cpu.cycle);
    } else {
        apu_run(c);
        if (c->sound) sound_run(c->sound, &c->apu, c->cpu.cycle);
    }
    if (address < 0x4010) {
        channel_write(c, address >> 2 & 3, address & 3, value);
        return;
    }
    if (address < 0x4014) {
        bool retimes = address == 0x4010 && value != c->apu.dmc.control;
        dmc_write(c, address & 3, value);
        if (!retimes) return;
    } else if (address == 0x4015) {
        for (unsigned i = 0; i < TONE_CHANNELS; i++) {
            c->apu.channels[i].enabled = value >> i & 1;
            if (!c->apu.channels[i].enabled) c->apu.channels[i].length = 0;
        }
        dmc_enable(c, value & 0x10);
    } else if (address == 0x4017) {
        frame_counter_write(c, value);
    }
    invalidate(c, CHANGED_APU_TIMING);
}

uint8_t apu_peek_status(const Apu *apu) {
    uint8_t status = (apu->dmc.remaining ? 0x10 : 0) | apu->frame.flag << 6 | apu->dmc.irq << 7;
    for (unsigned i = 0; i < TONE_CHANNELS; i++) status |= (apu->channels[i].length > 0) << i;
    return status;
}

uint8_t apu_read_status(Console *c) {
    apu_run(c);
    if (c->apu.frame.flag) {
        /* The flag falls as the next APU cycle begins. */
        c->apu.frame.clear_at = c->cpu.cycle + (is_get_cycle(c->cpu.cycle) ? 2 : 1);
        invalidate(c, CHANGED_APU_TIMING);
    }
    return apu_peek_status(&c->apu);
}

void apu_reset(Console *c, bool power) {
    Apu *apu = &c->apu;
    uint64_t now = c->cpu.cycle;
    for (unsigned i = 0; i < TONE_CHANNELS; i++) apu->channels[i].enabled = false, apu->channels[i].length = 0;
    apu->dmc = (Dmc){
        .control = apu->dmc.control,
        .level = apu->dmc.level & 1,
        .sample_address = apu->dmc.sample_address,
        .sample_length = apu->dmc.sample_length,
        .bits = 7,
        .clock_at = now + (has_quirk(c, QUIRK_DMC_CLOCKS_AT_RESET) ? RESET_CYCLES : c->timing.dmc_periods[0] - 1),
    };
    /* As if $4017 had been written just before: with zero, or after Reset with its last mode. */
    uint8_t mode = power ? 0 : apu->frame.written & 0x80;
    apu->frame = (FrameCounter){.start = now, .restart_at = now + 2, .clear_at = NEVER, .written = mode};
}
