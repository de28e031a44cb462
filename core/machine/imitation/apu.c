/* The other emulators' frame counters, and their DMC's fetches. */
#include <string.h>

#include "core/machine/imitation/internal.h"

enum { FIVE_STEP = 0x80, INHIBIT = 0x40, DMC_RATE = 0x0F, FIRST_IRQ_STEP = 3 };

/* QuickNES's steps show this many cycles late, or one more. */
enum { QUICKNES_DELAY = 2 };

/* FCEUX's steps are evenly spaced. In NTSC that is by 7457.5 cycles, which these round up. */
static const uint16_t FCEUX_NTSC_STEPS[2][FRAME_STEPS] = {{7458, 14915, 22373, 29830, 29830, 29830},
                                                          {7458, 14915, 22373, 29830, 37288, 37288}};
static const uint8_t FCEUX_NTSC_ROUNDED[2] = {0x05, 0x35};
static const uint16_t FCEUX_PAL_STEPS[2][FRAME_STEPS] = {{8313, 16626, 24939, 33252, 33252, 33252},
                                                         {8313, 16626, 24939, 33252, 41565, 41565}};
static const uint16_t QUICKNES_STEPS[2][FRAME_STEPS] = {{7458, 14914, 22372, 29830, 29830, 29830},
                                                        {7458, 14914, 22372, 29830, 37282, 37282}};

void apu_imitate_timing(Console *c) {
    Timing *timing = &c->timing;
    if (c->region == REGION_PAL) {
        memcpy(timing->frame_steps, FCEUX_PAL_STEPS, sizeof timing->frame_steps);
    } else if (imitates(c, QUICKNES)) {
        memcpy(timing->frame_steps, QUICKNES_STEPS, sizeof timing->frame_steps);
    } else {
        memcpy(timing->frame_steps, FCEUX_NTSC_STEPS, sizeof timing->frame_steps);
        memcpy(timing->rounded_steps, FCEUX_NTSC_ROUNDED, sizeof timing->rounded_steps);
    }
}

void apu_imitate_start(Console *c, unsigned unheard) {
    Apu *apu = &c->apu;
    bool quicknes = imitates(c, QUICKNES);
    uint64_t first = c->cpu.cycle - earlier(unheard, c->cpu.cycle - 1);
    for (unsigned i = 0; i < TONE_CHANNELS; i++) {
        apu->channels[i].enabled = false;
        apu->channels[i].length = 0;
    }
    apu->dmc =
        (Dmc){.control = quicknes ? 0 : apu->dmc.control & DMC_RATE, .bits = quicknes ? 0 : 7, .clock_at = first};
    apu->frame = (FrameCounter){.start = first + QUICKNES_DELAY + 1, .restart_at = NEVER, .clear_at = NEVER};
    if (!quicknes) {
        /* FCEUX begins with the last step of a sequence, so its first IRQ comes after a quarter of a frame. */
        apu->frame.start = first - 1;
        apu->frame.step = FIRST_IRQ_STEP;
        apu->frame.pace = PACE_LAST_STEP_FIRST;
    }
    apu_run_to(c, c->cpu.cycle - 1);
}

static void restart_frame_counter(Console *c, uint8_t value) {
    FrameCounter *frame = &c->apu.frame;
    uint64_t now = c->cpu.cycle;
    apu_run(c);
    if (value & FIVE_STEP) frame_counter_clock_channels(c, now, true);
    bool quicknes = imitates(c, QUICKNES);
    frame->start = quicknes ? now + QUICKNES_DELAY + ((frame->start ^ now) & 1) : now;
    frame->step = 0;
    frame->pace = PACE_ON_TIME;
    frame->written = value;
    frame->five_step = value & FIVE_STEP;
    frame->inhibit = value & INHIBIT;
    if (frame->inhibit || !quicknes) frame->flag = false;
    invalidate(c, CHANGED_APU_TIMING);
}

void apu_imitate_write(Console *c, uint16_t address, uint8_t value) {
    if (address == 0x4017) {
        restart_frame_counter(c, value);
        return;
    }
    apu_write(c, address, value);
    c->apu.last_write.cycle = 0; /* no write races with a length counter's clock */
}

uint8_t apu_imitate_read(Console *c) {
    apu_run(c);
    uint8_t status = apu_peek_status(&c->apu);
    invalidate(c, CHANGED_DEVICE);
    if (c->apu.frame.flag) invalidate(c, CHANGED_APU_TIMING);
    c->apu.frame.flag = false;
    return status;
}

/* The cycle on which the DMC wants its next byte, or NEVER. */
static uint64_t next_fetch(const Console *c) {
    const Dmc *dmc = &c->apu.dmc;
    if (!dmc->remaining) return NEVER;
    return dmc->buffer_full ? dmc->clock_at + dmc->bits * c->timing.dmc_periods[dmc->control & DMC_RATE] : 0;
}

static void fetch(Console *c) {
    unsigned address = c->apu.dmc.address | 0x8000;
    const uint8_t *page = c->slot.cpu_read[address / CPU_PAGE];
    dmc_fill(c, page ? page[address % CPU_PAGE] : 0);
    if (!c->apu.dmc.remaining) c->apu.dmc.stop_at = 0; /* the time of a fetch is not kept exactly */
}

/* QuickNES fetches each byte when it is wanted, even during an OAM DMA. */
static unsigned fetch_on_time(Console *c) {
    uint64_t now = c->cpu.cycle;
    unsigned fetches = 0;
    for (uint64_t wanted; (wanted = next_fetch(c)) <= now; fetches++) {
        c->cpu.cycle = wanted ? wanted : earlier(now, c->apu.dmc.clock_at - 1);
        fetch(c);
    }
    c->cpu.cycle = now;
    return fetches;
}

bool apu_imitate_fetch(Console *c) {
    if (next_fetch(c)) return false;
    c->cpu.cycle--; /* so that the APU is not run into a cycle that has not begun */
    fetch(c);
    c->cpu.cycle++;
    return true;
}

unsigned apu_imitate_run(Console *c, bool *irq) {
    unsigned fetches = imitates(c, QUICKNES) ? fetch_on_time(c) : 0;
    apu_run(c);
    *irq = apu_irq(&c->apu);
    if (!imitates(c, QUICKNES)) fetches = apu_imitate_fetch(c);
    if (!c->reference) c->due.apu = earlier(frame_counter_deadline(c), next_fetch(c));
    return fetches;
}
