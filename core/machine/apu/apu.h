/* The APU as far as it is state: registers, counters, interrupts and the DMC's reader. The waveforms are made from
 * this in core/machine/sound, and only when sound is wanted.
 *
 * It runs from event to event. An event due on a cycle takes place before that cycle's bus access.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>

typedef struct Console Console;

enum { PULSE_1, PULSE_2, TRIANGLE, NOISE, TONE_CHANNELS };
enum { APU_STATUS_OPEN = 0x20 }; /* the bit of $4015 that nothing drives */

/* A pulse, triangle or noise channel. Each uses the units that it has. */
typedef struct {
    uint8_t control; /* its first register: duty, halt, constant volume and volume; or the linear counter's */
    uint16_t period; /* 11 bits; for noise, the whole of $400E */
    bool enabled;
    uint8_t length;
    bool restart; /* the envelope's start flag, or the linear counter's reload flag */
    uint8_t divider, decay;
    uint8_t linear;
    uint8_t sweep, sweep_divider;
    bool sweep_reload;
} Channel;

typedef struct {
    uint8_t control, level, sample_address, sample_length; /* $4010-$4013 */
    uint16_t address, remaining;
    uint8_t buffer, shift, bits;
    bool buffer_full, playing, irq;
    uint64_t clock_at;           /* the output unit's next clock */
    uint64_t halt_from, stop_at; /* a DMA may begin from the first of these cycles up to, not at, the second */
} Dmc;

/* The hardware's frame counter is always on time. */
typedef enum { PACE_ON_TIME, PACE_HALF_EARLY, PACE_LAST_STEP_FIRST } Pace;

typedef struct {
    uint64_t start;      /* when the sequence last began */
    uint64_t restart_at; /* when a write to $4017 takes effect */
    uint64_t clear_at;   /* when a read of $4015 clears the flag */
    uint64_t clocked_at; /* the last half-frame clock */
    uint8_t step, written;
    uint8_t pace; /* a Pace: whether the sequence began half a cycle before `start`, or has only its last step */
    bool five_step, inhibit, flag;
} FrameCounter;

/* A channel as it was before the latest write to one. A length clock on the very next cycle still sees this. */
typedef struct {
    uint64_t cycle;
    uint8_t channel, control, length;
} ChannelWrite;

typedef struct {
    Channel channels[TONE_CHANNELS];
    ChannelWrite last_write;
    Dmc dmc;
    FrameCounter frame;
} Apu;

void apu_reset(Console *c, bool power);

/* Runs the events up to and including the cycle in progress. */
void apu_run(Console *c);
void apu_run_to(Console *c, uint64_t cycle);

/* Sets the APU's deadline and the DMA's. */
void apu_schedule(Console *c);

void apu_write(Console *c, uint16_t address, uint8_t value);
uint8_t apu_read_status(Console *c);
uint8_t apu_peek_status(const Apu *apu);

static inline bool apu_irq(const Apu *apu) {
    return (apu->frame.flag && !apu->frame.inhibit) || apu->dmc.irq;
}

/* channel.c */
void channel_write(Console *c, unsigned index, unsigned reg, uint8_t value);
void channels_clock(Apu *apu, uint64_t cycle, bool half_frame);

/* Two parts of those, which the MMC5's pulse channels share. */
void channel_set_register(Channel *channel, unsigned index, unsigned reg, uint8_t value);
void channel_clock_envelope(Channel *channel);

/* What the envelope gives a pulse or noise channel, 0-15. */
uint8_t channel_volume(const Channel *channel);

/* Whether the sweep unit silences a pulse channel. */
bool channel_muted(const Channel *channel);

/* frame_counter.c */
uint64_t frame_counter_step_cycle(const Console *c, unsigned step);
void frame_counter_clock_channels(Console *c, uint64_t cycle, bool half_frame);
uint64_t frame_counter_next_event(const Console *c);
uint64_t frame_counter_deadline(const Console *c);
void frame_counter_event(Console *c, uint64_t cycle);
void frame_counter_write(Console *c, uint8_t value);

/* dmc.c */
void dmc_run(Console *c, uint64_t cycle);
void dmc_write(Console *c, unsigned reg, uint8_t value);
void dmc_enable(Console *c, bool enabled);

/* The first cycle, from the one in progress, on which the DMC's DMA tries to halt the CPU; or NEVER. */
uint64_t dmc_next_halt(Console *c);

/* Whether the next fetch is one of a sample's regular ones, from memory, and not its last. */
bool dmc_fetch_is_routine(const Console *c);

/* Whether a DMA that halts on this cycle ends with it. */
bool dmc_aborts(const Console *c);

/* The DMA has read the next sample byte. */
void dmc_fill(Console *c, uint8_t value);
