/* One console with a cartridge in it: all that the rest of famid needs of the emulator.
 *
 * A console is always between two frames. One thread at a time may use it. The same cartridge, options and inputs
 * give the same bytes on any machine.
 */
#pragma once

#include "core/machine/cart/cartridge.h"
#include "core/machine/console/profile.h"
#include "core/machine/picture/picture.h"
#include "core/machine/ports/devices.h"

typedef struct Console Console;

enum { RAM_SIZE = 2048, SAMPLE_RATE = 48000 };

/* Which vector code draws. One that this processor lacks is refused. */
typedef enum { VECTOR_BEST, VECTOR_PORTABLE, VECTOR_AVX2, VECTOR_NEON } VectorPath;

/* Start from console_defaults. The first group is part of the machine and travels in its state; the second changes
 * no result. */
typedef struct {
    Region region; /* never REGION_MULTI */
    Profile profile;
    Devices devices;
    bool four_score;
    uint8_t dip_switches; /* Vs. System; switch 1 is bit 0 */

    bool audio;
    bool reference; /* turns every shortcut off */
    VectorPath vector;
} ConsoleOptions;

/* The region that the header names (NTSC for multi-region), the default profile, and everything else off. */
ConsoleOptions console_defaults(const Cartridge *cartridge);

Console *console_new(const Cartridge *cartridge, const ConsoleOptions *options, Error *error);
void console_free(Console *console);

/* A new console with the same options, state and picture. Free it with console_free. */
Console *console_fork(const Console *console, Error *error);

/* Like console_fork, but smaller by sizeof(Picture), because it has no picture. Never run it or copy a picture from it.
 */
Console *console_fork_state(const Console *console, Error *error);

/* Gives `to` the state and picture of `from`, which must hold the same Cartridge. */
void console_copy(Console *to, const Console *from);

/* The same without the picture, which is most of the cost. */
void console_copy_state(Console *to, const Console *from);

/* Cheaper still, for a state that is seldom wanted back: `to` cannot run, but only be copied from or loaded into. */
void console_stash(Console *to, const Console *from);

/* Runs to the first instruction boundary after line 240 begins. Reset and Power act first. Without `draw` the state
 * comes out the same, and the picture is unspecified until a frame is drawn. */
void console_run_frame(Console *console, Input input, bool draw);

/* The two buttons. Neither changes the frame count or the picture. Power keeps battery-backed memory. */
void console_reset(Console *console);
void console_power(Console *console);

typedef struct {
    uint64_t frame, lag_frames;
    uint64_t cycle;   /* CPU cycles since the power came on */
    uint64_t strobes; /* rising edges of the pads' strobe */
    bool lagged;      /* the last frame took no input, by the profile's rule */
    bool jammed;      /* a jam opcode has stopped the CPU, until the next reset */
} ConsoleStatus;

/* Counts frames and lag frames from zero again. No game can notice. */
void console_restart_counts(Console *console);

/* Refuses inputs for a device that is not plugged in, or a disk side that the game does not have. */
bool console_check_inputs(const Console *console, const Input *inputs, size_t count, Error *error);

ConsoleStatus console_status(const Console *console);
ConsoleOptions console_options(const Console *console);
const Cartridge *console_cartridge(const Console *console);
const Picture *console_picture(const Console *console);
const uint8_t *console_ram(const Console *console);

/* The bytes of memory that it holds, apart from the shared cartridge. */
size_t console_footprint(const Console *console);

/* The last frame's sound, mono at SAMPLE_RATE, until the next frame runs. Empty without the `audio` option. */
const int16_t *console_audio(const Console *console, size_t *count);

typedef struct {
    const Input *rows; /* borrowed; NULL ends the feed */
    size_t count;
    bool counts_vblanks; /* each vblank uses up a row too, as in SubNESHawk */
} StrobeFeed;

/* Feeds the pads as a replay device does, in place of each frame's input: rising strobe n (from 0) latches rows[n], and
 * nothing is pressed after the last. The count of strobes then outlasts a power cycle. */
void console_feed_strobes(Console *console, StrobeFeed feed);
