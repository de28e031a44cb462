#include <stdlib.h>
#include <string.h>

#include "core/machine/console/invalidate.h"
#include "core/machine/ppu/fast/painter.h"

ConsoleOptions console_defaults(const Cartridge *cartridge) {
    Region region = cartridge->header.region;
    return (ConsoleOptions){.region = region == REGION_MULTI ? REGION_NTSC : region, .profile = PROFILES[0].profile};
}

void console_choose_timing(Console *c) {
    c->timing = *timing_of(c->region);
    /* The arcade's RGB PPUs have no colour carrier to keep in step with. */
    if (c->slot.header->system == SYSTEM_VS) c->timing.skips_dot = false;
    if (has_quirk(c, QUIRK_VBLANK_8_DOTS_LATE)) c->timing.vblank_dot += 8;
    if (has_quirk(c, QUIRK_VBLANK_16_DOTS_LATE)) c->timing.vblank_dot += 16;
    if (has_quirk(c, QUIRK_COARSE_PPU_ALIGNMENT)) timing_coarsen(&c->timing);
    imitation_choose(c);
}

void console_rebuild(Console *c) {
    console_choose_timing(c);
    slot_remap(c, NULL);
    ports_connect(c);
    imitation_resume(c);
    invalidate_all(c);
}

static Console *allocate(const Cartridge *cartridge, const ConsoleOptions *options, size_t size, Error *error) {
    const Painter *painter = painter_find(options->vector);
    if (!painter) {
        error_format(error, ERROR_INVALID, "no_such_vector_path", "This processor cannot run that vector code.");
        return NULL;
    }
    Console *c = aligned_alloc(_Alignof(Console), size);
    if (!c) return error_no_memory(error), NULL;
    memset(c, 0, offsetof(Console, picture));
    c->reference = options->reference;
    c->vector = options->vector;
    c->painter = painter;
    if (options->audio) c->sound = sound_new();
    if (slot_open(c, cartridge) && (c->sound || !options->audio)) return c;
    console_free(c);
    return error_no_memory(error), NULL;
}

Console *console_new_blank(const Cartridge *cartridge, Error *error) {
    Console *c = allocate(cartridge, &(ConsoleOptions){0}, sizeof(Console), error);
    if (c) picture_clear(&c->picture);
    return c;
}

Console *console_new(const Cartridge *cartridge, const ConsoleOptions *options, Error *error) {
    if (!devices_check(&options->devices, options->four_score, error)) return NULL;
    Console *c = allocate(cartridge, options, sizeof(Console), error);
    if (!c) return NULL;
    c->region = options->region;
    c->profile = options->profile;
    c->devices = options->devices;
    c->four_score = options->four_score;
    c->dip_switches = options->dip_switches;
    picture_clear(&c->picture);
    const ChipMemory *ram = &c->slot.chips[CHIP_PRG_RAM];
    if (ram->span) memset(ram->data, c->profile.prg_ram_fill, ram->span); /* the battery-backed part too */
    console_power(c);
    return c;
}

void console_free(Console *console) {
    if (!console) return;
    slot_close(&console->slot);
    sound_free(console->sound);
    free(console);
}

void console_stash(Console *to, const Console *from) {
    memcpy(to, from, MACHINE_STATE_SIZE);
    slot_copy(&to->slot, &from->slot);
}

void console_copy_state(Console *to, const Console *from) {
    console_stash(to, from);
    console_rebuild(to);
    if (to->sound && from->sound) {
        sound_copy(to->sound, from->sound);
    } else if (to->sound) {
        sound_start(to->sound, to->region, to->cpu.cycle);
    }
}

void console_copy(Console *to, const Console *from) {
    console_copy_state(to, from);
    picture_copy(&to->picture, &from->picture);
}

Console *console_fork(const Console *console, Error *error) {
    ConsoleOptions options = console_options(console);
    Console *c = allocate(console->slot.cartridge, &options, sizeof(Console), error);
    if (c) console_copy(c, console);
    return c;
}

Console *console_fork_state(const Console *console, Error *error) {
    ConsoleOptions options = console_options(console);
    Console *c = allocate(console->slot.cartridge, &options, offsetof(Console, picture), error);
    if (c) console_copy_state(c, console);
    return c;
}

void console_restart_counts(Console *console) {
    console->frame = console->lag_frames = 0;
}

/* Brings every unit to the end of the last cycle, so that the state does not depend on who has been running late. */
static void settle(Console *c) {
    uint64_t last = c->cpu.cycle - 1;
    ppu_run_background(c, timing_dots(&c->timing, last, PHASE_END));
    apu_run_to(c, last);
    slot_count_cycles(c, c->cpu.cycle);
    if (c->slot.board->sound) board_sync_sound(c);
}

static void start_hardware(Console *c, bool power) {
    c->board_cycle = c->cpu.cycle;
    if (!power && has_quirk(c, QUIRK_RESET_KEEPS_STACK)) c->cpu.s += 3; /* which the reset sequence takes off again */
    ppu_reset(c, power);
    apu_reset(c, power);
    invalidate_all(c);
    /* A PPU that starts just before line 240 ends a picture within these cycles, which is not a frame. */
    bool odd_frame = c->ppu.odd_frame;
    cpu_reset(c);
    settle(c);
    c->ppu.odd_frame = odd_frame;
}

static void start(Console *c, bool power) {
    enum { DEAD_FRAMES = 2 };
    c->drawing = false;
    if (c->imitator.timetable) {
        imitation_start(c, power);
        settle(c);
        invalidate_all(c);
    } else {
        start_hardware(c, power);
    }
    c->ppu.dead_frames = has_quirk(c, QUIRK_DEAD_FRAMES) ? DEAD_FRAMES : 0;
    imitation_resume(c);
}

void console_power(Console *c) {
    uint64_t strobes = c->feed.rows ? c->ports.strobes : 0;
    bool is_new = !c->cpu.cycle;
    uint8_t registers[BOARD_STATE_SIZE];
    memcpy(registers, c->board_state, sizeof registers);
    memset(c, 0, offsetof(Console, frame));
    c->ports.strobes = strobes;
    c->board_irq_at = NEVER;
    c->blank_frames = has_quirk(c, QUIRK_BLANK_FIRST_FRAME);
    profile_fill_ram(&c->profile, c->ram);
    console_choose_timing(c);
    slot_power(c);
    imitation_power(c, is_new ? NULL : registers);
    ports_connect(c);
    if (c->sound) sound_start(c->sound, c->region, 0);
    start(c, true);
}

void console_reset(Console *c) {
    /* The button is let go when the CPU's, APU's and PPU's clocks stand as they do at power-on. */
    enum { CLOCKS_REPEAT = 10 };
    if (!c->imitator.timetable) c->cpu.cycle += (CLOCKS_REPEAT - c->cpu.cycle % CLOCKS_REPEAT) % CLOCKS_REPEAT;
    if (c->sound) {
        sound_run(c->sound, &c->apu, c->cpu.cycle);
        sound_reset(c->sound);
    }
    slot_remap(c, c->imitator.habits ? habits_reset : c->slot.board->reset);
    start(c, false);
}

/* For QUIRK_FRAME_ENDS_AT_VBLANK, when the picture has ended: runs every instruction that begins before vblank. */
static void run_to_vblank(Console *c) {
    const Ppu *ppu = &c->ppu;
    if (ppu->line >= c->timing.vblank_line) return;
    uint64_t vblank = ppu->dots + (c->timing.vblank_line - ppu->line) * DOTS_PER_LINE - ppu->dot;
    for (uint64_t last = timing_cycle(&c->timing, vblank, PHASE_END); c->cpu.cycle <= last;) cpu_step(c);
}

static void run_to_frame_end(Console *c, Input input, bool draw) {
    draw |= ports_begin_frame(c, input);
    c->drawing = draw;
    c->frame_done = false;
    c->tinted = 0;
    if (draw) ppu_draw_start(c);
    redraw_begin_frame(c);
    while (c->trace && !c->frame_done) cpu_step(c);
    while (!c->frame_done) {
        if (!c->reference && cpu_run_fast(c)) {
            wait_skip(c);
        } else {
            cpu_step(c);
        }
    }
    if (has_quirk(c, QUIRK_FRAME_ENDS_AT_VBLANK) && !c->imitator.timetable) run_to_vblank(c);
    settle(c);
    ppu_tint(c, 0);
    if (c->redraw.wanted) redraw_end_frame(c);
    ports_end_frame(c);
    if (c->has_grey) ppu_apply_grey(c);
    if (c->sound) sound_end_frame(c->sound, &c->apu, c->cpu.cycle - 1);
}

static void change_disk(Console *c, Input input) {
    if (!c->slot.board->change_disk) return;
    c->slot.board->change_disk(c, input_disk_side(input));
    invalidate(c, CHANGED_BOARD_IRQ | CHANGED_DEVICE);
}

void console_run_frame(Console *c, Input input, bool draw) {
    if (input & INPUT_DISK) change_disk(c, input);
    if (input & INPUT_POWER) {
        console_power(c);
    } else if (input & INPUT_RESET) {
        console_reset(c);
    }
    for (; c->blank_frames; c->blank_frames--) run_to_frame_end(c, 0, false);
    c->ports.was_read = c->ports.was_strobed = false;
    run_to_frame_end(c, input & ~(INPUT_POWER | INPUT_RESET | INPUT_DISK), draw);
    c->lagged = !(has_quirk(c, QUIRK_LAG_BY_STROBE) ? c->ports.was_strobed : c->ports.was_read);
    c->lag_frames += c->lagged;
    c->frame++;
}

bool console_check_inputs(const Console *c, const Input *inputs, size_t count, Error *error) {
    return devices_check_inputs(&c->devices, inputs, count, error) &&
           cartridge_check_inputs(c->slot.cartridge, inputs, count, error);
}

ConsoleStatus console_status(const Console *c) {
    return (ConsoleStatus){c->frame, c->lag_frames, c->cpu.cycle, c->ports.strobes, c->lagged, c->cpu.jammed};
}

ConsoleOptions console_options(const Console *c) {
    return (ConsoleOptions){c->region,       c->profile,       c->devices,   c->four_score,
                            c->dip_switches, c->sound != NULL, c->reference, c->vector};
}

const Cartridge *console_cartridge(const Console *c) {
    return c->slot.cartridge;
}

const Picture *console_picture(const Console *c) {
    return &c->picture;
}

const uint8_t *console_ram(const Console *c) {
    return c->ram;
}

size_t console_footprint(const Console *c) {
    size_t size = sizeof *c + c->slot.ram_size + (c->sound ? sound_footprint() : 0);
    for (size_t i = 0; i < c->slot.sectors; i++) size += c->slot.flashed[i] ? FLASH_SECTOR : 0;
    return size;
}

const int16_t *console_audio(const Console *c, size_t *count) {
    *count = 0;
    return c->sound ? sound_samples(c->sound, count) : NULL;
}

void console_feed_strobes(Console *c, StrobeFeed feed) {
    c->feed = feed;
}
