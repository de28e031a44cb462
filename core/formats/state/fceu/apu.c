/* The APU's chunks. The states hold no phase of any waveform, and famid's machine state has none either. */
#include "core/formats/state/fceu/parts.h"
#include "core/machine/console/memory.h"

enum { REGISTERS_PER_CHANNEL = 4, PERIOD_BITS = 0x7FF, SWEEP_ENABLE = 0x80, SEVEN_BITS = 0x7F };

/* Their dividers count down to one, and ours to zero. */
static uint8_t divider(unsigned theirs, unsigned mask) {
    return theirs ? (theirs - 1) & mask : 0;
}

static void import_channels(Apu *apu, Chunks *chunks) {
    static const struct {
        const char *length, *period, *divider, *decay;
    } NAMES[TONE_CHANNELS] = {
        [PULSE_1] = {"LEN0", "CRF1", "E0D1", "E0DV"},
        [PULSE_2] = {"LEN1", "CRF2", "E1D1", "E1DV"},
        [TRIANGLE] = {.length = "LEN2"},
        [NOISE] = {"LEN3", NULL, "E2D1", "E2DV"},
    };
    const uint8_t *registers = chunk_bytes(chunks, "PSG", (size_t)TONE_CHANNELS * REGISTERS_PER_CHANNEL);
    const uint8_t *sweeping = chunk_bytes(chunks, "SWEE", 2), *sweep_counts = chunk_bytes(chunks, "SWCT", 2);
    unsigned enabled = chunk_number(chunks, "ENCH", 1);
    for (unsigned i = 0; i < TONE_CHANNELS; i++, registers += REGISTERS_PER_CHANNEL) {
        Channel *channel = &apu->channels[i];
        *channel = (Channel){
            .control = registers[0],
            .sweep = registers[1],
            .period = i == NOISE ? registers[2] : read_le(registers + 2, 2) & PERIOD_BITS,
            .enabled = enabled >> i & 1,
            .length = chunk_number(chunks, NAMES[i].length, 4),
        };
        if (NAMES[i].decay) {
            channel->divider = divider(chunk_number(chunks, NAMES[i].divider, 1), 15);
            channel->decay = chunk_number(chunks, NAMES[i].decay, 1) & 15;
        }
        if (NAMES[i].period) {
            channel->period = chunk_number(chunks, NAMES[i].period, 4) & PERIOD_BITS;
            channel->sweep_divider = divider(sweep_counts[i], 7);
            if (!sweeping[i]) channel->sweep &= ~SWEEP_ENABLE;
        }
    }
    apu->channels[TRIANGLE].restart = chunk_number(chunks, "TRIM", 1);
    apu->channels[TRIANGLE].linear = chunk_number(chunks, "TRIC", 1) & SEVEN_BITS;
    /* Copies of bits of the registers, and the noise's shift register. */
    chunks_drop(chunks, "E0SP E1SP E2SP E0MO E1MO E2MO NREG");
}

/* The cycle on which a countdown with so many cycles left runs out. One that is overdue does so at once. */
static uint64_t runs_out(const Console *c, int64_t left, unsigned longest) {
    return c->cpu.cycle + (left < 1 ? 0 : earlier(left, longest) - 1);
}

/* Their sequence has four steps and begins with number 1. Number 0 comes last, twice as late in five-step mode. */
static void import_frame_counter(Console *c, Chunks *chunks, unsigned interrupts, unsigned unheard) {
    enum { MODE_INHIBIT = 1, MODE_FIVE_STEP = 2, MODE_SHIFT = 6, LAST_OF_FOUR = 3 };
    unsigned mode = chunk_number(chunks, "IQFM", 1), next = chunk_number(chunks, "FCNT", 1) & 3;
    bool five_step = mode & MODE_FIVE_STEP;
    unsigned step = next ? next - 1 : (unsigned)LAST_OF_FOUR + five_step;
    int64_t ticks = (int32_t)chunk_number(chunks, "FHCN", 4);
    bool rounded = c->timing.rounded_steps[five_step] >> step & 1;
    bool early = c->timing.rounded_steps[five_step] && rounded != (ticks % TICKS_PER_CYCLE != 0);
    unsigned offset = c->timing.frame_steps[five_step][step] - (early && rounded);
    c->apu.frame = (FrameCounter){
        .start = runs_out(c, (ticks + TICKS_PER_CYCLE - 1) / TICKS_PER_CYCLE - unheard, offset) - offset,
        .restart_at = NEVER,
        .clear_at = NEVER,
        .step = step,
        .pace = early ? PACE_HALF_EARLY : PACE_ON_TIME,
        .written = mode << MODE_SHIFT,
        .five_step = five_step,
        .inhibit = mode & MODE_INHIBIT,
        .flag = interrupts & WANTS_FRAME_IRQ,
    };
    chunks_drop(chunks, "SIRQ"); /* the same two flags as IQLB has */
}

static void import_dmc(Console *c, Chunks *chunks, unsigned interrupts, unsigned unheard) {
    enum { ADDRESS_BITS = 0x7FFF, LONGEST_SAMPLE = 4081, SAMPLES_AT = 0x8000 };
    Dmc *dmc = &c->apu.dmc;
    int64_t left = (int32_t)chunk_number(chunks, "5ACC", 4);
    *dmc = (Dmc){
        .level = chunk_number(chunks, "RWDA", 1) & SEVEN_BITS,
        .control = chunk_number(chunks, "5FMT", 1),
        .sample_address = chunk_number(chunks, "5ADL", 1),
        .sample_length = chunk_number(chunks, "5SZL", 1),
        .address = chunk_number(chunks, "5ADD", 4) & ADDRESS_BITS,
        .remaining = earlier(chunk_number(chunks, "5SIZ", 4), LONGEST_SAMPLE),
        .shift = chunk_number(chunks, "5SHF", 1),
        .bits = ~chunk_number(chunks, "5BIT", 1) & 7,
        .buffer_full = chunk_number(chunks, chunks->fceux ? "5HVD" : "5VDM", 1),
        .playing = chunk_number(chunks, chunks->fceux ? "5HVS" : "5VSP", 1),
        .irq = interrupts & WANTS_DMC_IRQ,
        .clock_at = runs_out(c, left - unheard, c->timing.dmc_periods[0]),
        .halt_from = c->cpu.cycle,
    };
    dmc->stop_at = dmc->remaining ? NEVER : 0;
    /* The states leave out the byte that waits in the buffer, so it is read again. */
    if (dmc->buffer_full) dmc->buffer = memory_peek(c, SAMPLES_AT | (uint16_t)(dmc->address - 1));
}

void fceu_import_apu(Console *c, Chunks *chunks, unsigned interrupts, unsigned unheard) {
    chunks->section = SECTION_APU;
    import_channels(&c->apu, chunks);
    import_frame_counter(c, chunks, interrupts, unheard);
    import_dmc(c, chunks, interrupts, unheard);
}
