/* The console's sound: the channels' waveforms, mixed as the 2A03 mixes them, as 16-bit samples at SAMPLE_RATE.
 *
 * It only reads the APU, so a console runs the same with it and without it. What it holds, the waveforms' phases and
 * the filters' charge, is nothing that a program can see, and is not in the state file. All of its arithmetic is in
 * integers, so every machine gives the same samples.
 *
 * Call sound_run before anything that it reads of the APU changes, and sound_end_frame after each frame. The
 * cartridge's sound chips are in chips/, and a board joins them to this with its `sound` hook (see board.h).
 */
#pragma once

#include "core/machine/apu/apu.h"
#include "core/machine/cart/rom_header.h"
#include "core/machine/sound/voice.h"

/* NULL if there is no memory. It is as after sound_start, for an NTSC console that has just been switched on. */
Sound *sound_new(void);
void sound_free(Sound *sound);
size_t sound_footprint(void);

/* `to` goes on exactly as `from` would, and has its last frame's samples. */
void sound_copy(Sound *to, const Sound *from);

/* Begins anew from silence at that cycle: at power-on, and whenever the console's state is set from outside. */
void sound_start(Sound *sound, Region region, uint64_t cycle);

/* Makes the sound up to that cycle, with the APU as it is now. */
void sound_run(Sound *sound, const Apu *apu, uint64_t cycle);

/* The cartridge's chips are about to run from that cycle on, at their usual levels. */
void sound_begin_chips(Sound *sound, uint64_t cycle);

/* For a board's `sound` hook: the chip that it runs next is mixed in at another level, up to SOUND_MAX_GAIN. */
enum { SOUND_UNITY_GAIN = 4096, SOUND_MAX_GAIN = 16 * SOUND_UNITY_GAIN };
void sound_set_gain(Sound *sound, uint32_t gain);

/* A write to a pulse channel's fourth register takes its sequencer back to the first step. */
void sound_restart_pulse(Sound *sound, unsigned index);

/* The Reset button does the same to the triangle. */
void sound_reset(Sound *sound);

/* Runs to that cycle, and turns all that has sounded since the last call into samples. */
void sound_end_frame(Sound *sound, const Apu *apu, uint64_t cycle);
const int16_t *sound_samples(const Sound *sound, size_t *count);
