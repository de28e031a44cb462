/* The frame counter: quarter- and half-frame clocks for the channels, and the frame interrupt. */
#include "core/machine/console/machine.h"

enum { FIVE_STEP = 0x80, INHIBIT = 0x40, FIRST_IRQ_STEP = 3 };

static bool is_rounded(const Console *c, unsigned step) {
    return c->timing.rounded_steps[c->apu.frame.five_step] >> step & 1;
}

static inline uint64_t step_cycle(const Console *c, unsigned step) {
    const FrameCounter *frame = &c->apu.frame;
    const uint16_t *steps = c->timing.frame_steps[frame->five_step];
    if (__builtin_expect(frame->pace == PACE_ON_TIME, 1)) return frame->start + steps[step];
    return frame->start + (frame->pace == PACE_LAST_STEP_FIRST ? steps[0] : steps[step] - is_rounded(c, step));
}

uint64_t frame_counter_step_cycle(const Console *c, unsigned step) {
    return step_cycle(c, step);
}

uint64_t frame_counter_next_event(const Console *c) {
    const FrameCounter *frame = &c->apu.frame;
    return earlier(step_cycle(c, frame->step), earlier(frame->restart_at, frame->clear_at));
}

uint64_t frame_counter_deadline(const Console *c) {
    const FrameCounter *frame = &c->apu.frame;
    if (frame->inhibit) return NEVER;
    uint64_t pending = earlier(frame->restart_at, frame->clear_at);
    if (frame->five_step || frame->flag) return pending;
    return earlier(pending, step_cycle(c, later(frame->step, FIRST_IRQ_STEP)));
}

void frame_counter_clock_channels(Console *c, uint64_t cycle, bool half_frame) {
    if (c->sound) {
        dmc_run(c, cycle);
        sound_run(c->sound, &c->apu, cycle);
    }
    channels_clock(&c->apu, cycle, half_frame);
    if (half_frame) c->apu.frame.clocked_at = cycle;
}

static void take_step(Console *c, uint64_t cycle) {
    FrameCounter *frame = &c->apu.frame;
    unsigned step = frame->step++;
    if (step != 3 && step != 5) frame_counter_clock_channels(c, cycle, step == 1 || step == 4);
    /* The flag shows for two cycles even when the interrupt is inhibited. */
    if (!frame->five_step && step >= FIRST_IRQ_STEP) frame->flag = step < 5 || !frame->inhibit;
    if (frame->step == FRAME_STEPS) {
        bool rounded = is_rounded(c, frame->pace == PACE_LAST_STEP_FIRST ? 0 : step);
        frame->pace = rounded != (frame->pace == PACE_HALF_EARLY) ? PACE_HALF_EARLY : PACE_ON_TIME;
        frame->step = 0;
        frame->start = cycle;
    }
}

void frame_counter_event(Console *c, uint64_t cycle) {
    FrameCounter *frame = &c->apu.frame;
    if (frame->clear_at == cycle) {
        frame->flag = false;
        frame->clear_at = NEVER;
    }
    if (step_cycle(c, frame->step) == cycle) take_step(c, cycle);
    if (frame->restart_at != cycle) return;
    bool just_clocked = frame->step && cycle - step_cycle(c, frame->step - 1) <= 1 && frame->step != 4;
    just_clocked |= cycle - frame->clocked_at <= 1;
    frame->five_step = frame->written & FIVE_STEP;
    frame->start = cycle;
    frame->step = 0;
    frame->restart_at = NEVER;
    /* Five-step mode begins with a clock, which merges with one that the old sequence has just given. */
    if (frame->five_step && !just_clocked) frame_counter_clock_channels(c, cycle, true);
}

void frame_counter_write(Console *c, uint8_t value) {
    FrameCounter *frame = &c->apu.frame;
    frame->written = value;
    frame->restart_at = c->cpu.cycle + (is_get_cycle(c->cpu.cycle) ? 4 : 3);
    frame->inhibit = value & INHIBIT;
    if (frame->inhibit) frame->flag = false;
}
