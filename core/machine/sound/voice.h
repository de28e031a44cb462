/* The parts that waveforms are made from. None of them is in the state file. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

typedef struct Console Console;
typedef struct Sound Sound;

/* A level that feeds the mix. */
typedef struct {
    int32_t level;
    bool settled; /* it has had its first level, which makes no click */
} Output;

typedef struct {
    uint64_t clock_at; /* the timer's next clock */
    uint32_t position; /* the sequencer's step, or the noise channel's shift register */
} Oscillator;

/* Two pulse channels, which share a DAC. */
typedef struct {
    Oscillator oscillators[2];
    Output output;
} PulsePair;
