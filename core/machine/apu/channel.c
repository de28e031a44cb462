/* The units that the pulse, triangle and noise channels are made of: envelope, sweep, length and linear counter. */
#include "core/machine/console/machine.h"

enum { CONSTANT_VOLUME = 0x10, LOOP = 0x20, LINEAR_CONTROL = 0x80, SWEEP_NEGATE = 0x08, SWEEP_ENABLE = 0x80 };

static const uint8_t LENGTHS[32] = {10, 254, 20, 2,  40, 4,  80, 6,  160, 8,  60, 10, 14, 12, 26, 14,
                                    12, 16,  24, 18, 48, 20, 96, 22, 192, 24, 72, 26, 16, 28, 32, 30};

uint8_t channel_volume(const Channel *channel) {
    return channel->control & CONSTANT_VOLUME ? channel->control & 15 : channel->decay;
}

bool channel_muted(const Channel *channel) {
    unsigned raised = channel->period + (channel->period >> (channel->sweep & 7));
    return channel->period < 8 || (!(channel->sweep & SWEEP_NEGATE) && raised > 0x7FF);
}

void channel_clock_envelope(Channel *channel) {
    if (!channel->restart && channel->divider) {
        channel->divider--;
        return;
    }
    if (channel->restart || (!channel->decay && channel->control & LOOP)) {
        channel->decay = 15;
    } else if (channel->decay) {
        channel->decay--;
    }
    channel->divider = channel->control & 15;
    channel->restart = false;
}

static void clock_linear_counter(Channel *channel) {
    if (channel->restart) {
        channel->linear = channel->control & 0x7F;
    } else if (channel->linear) {
        channel->linear--;
    }
    if (!(channel->control & LINEAR_CONTROL)) channel->restart = false;
}

/* Pulse 1 negates in ones' complement, so it goes down by one more than pulse 2. */
static void clock_sweep(Channel *channel, bool ones_complement) {
    unsigned shift = channel->sweep & 7, change = channel->period >> shift;
    if (!channel->sweep_divider && channel->sweep & SWEEP_ENABLE && shift && !channel_muted(channel))
        channel->period += channel->sweep & SWEEP_NEGATE ? -change - ones_complement : change;
    bool reload = !channel->sweep_divider || channel->sweep_reload;
    channel->sweep_divider = reload ? channel->sweep >> 4 & 7 : channel->sweep_divider - 1;
    channel->sweep_reload = false;
}

void channels_clock(Apu *apu, uint64_t cycle, bool half_frame) {
    Channel *channels = apu->channels;
    channel_clock_envelope(&channels[PULSE_1]);
    channel_clock_envelope(&channels[PULSE_2]);
    clock_linear_counter(&channels[TRIANGLE]);
    channel_clock_envelope(&channels[NOISE]);
    if (!half_frame) return;
    clock_sweep(&channels[PULSE_1], true);
    clock_sweep(&channels[PULSE_2], false);
    /* In a race with a write, the old halt flag counts, and counting down wins over a reload (blargg's len_halt_timing
     * and len_reload_timing). */
    const ChannelWrite *write = &apu->last_write;
    for (unsigned i = 0; i < TONE_CHANNELS; i++) {
        bool raced = write->cycle + 1 == cycle && write->channel == i;
        uint8_t length = raced ? write->length : channels[i].length,
                control = raced ? write->control : channels[i].control;
        if (length && !(control & (i == TRIANGLE ? LINEAR_CONTROL : LOOP))) channels[i].length = length - 1;
    }
}

void channel_set_register(Channel *channel, unsigned index, unsigned reg, uint8_t value) {
    if (reg == 0) {
        channel->control = value;
    } else if (reg == 1) {
        channel->sweep = value;
        channel->sweep_reload = true;
    } else if (reg == 2) {
        channel->period = (channel->period & 0x700) | value;
    } else {
        if (index != NOISE) channel->period = (value & 7) << 8 | (channel->period & 0xFF);
        channel->restart = true;
        if (channel->enabled) channel->length = LENGTHS[value >> 3];
    }
}

void channel_write(Console *c, unsigned index, unsigned reg, uint8_t value) {
    Channel *channel = &c->apu.channels[index];
    c->apu.last_write = (ChannelWrite){c->cpu.cycle, index, channel->control, channel->length};
    channel_set_register(channel, index, reg, value);
    if (c->sound && reg == 3 && index <= PULSE_2) sound_restart_pulse(c->sound, index);
}
