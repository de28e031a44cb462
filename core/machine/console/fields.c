#include "core/machine/console/fields.h"

#include "core/machine/console/machine.h"

/* Two centuries of cycles, and far from where any sum of times could wrap. */
#define TIME_MAX (UINT64_MAX >> 10)
#define ONE(key, member, max) FIELD(key, Console, member, max)
#define ALL(key, member, max) FIELD_ARRAY(key, Console, member, max)

// clang-format off
#define CHANNEL(n) \
    ONE("apu.channels[" #n "].control", apu.channels[n].control, ANY), \
    ONE("apu.channels[" #n "].period", apu.channels[n].period, 0x7FF), \
    ONE("apu.channels[" #n "].enabled", apu.channels[n].enabled, 1), \
    ONE("apu.channels[" #n "].length", apu.channels[n].length, ANY), \
    ONE("apu.channels[" #n "].restart", apu.channels[n].restart, 1), \
    ONE("apu.channels[" #n "].divider", apu.channels[n].divider, 15), \
    ONE("apu.channels[" #n "].decay", apu.channels[n].decay, 15), \
    ONE("apu.channels[" #n "].linear", apu.channels[n].linear, 127), \
    ONE("apu.channels[" #n "].sweep", apu.channels[n].sweep, ANY), \
    ONE("apu.channels[" #n "].sweep_divider", apu.channels[n].sweep_divider, 7), \
    ONE("apu.channels[" #n "].sweep_reload", apu.channels[n].sweep_reload, 1)

#define DEVICE(name, socket) \
    ALL(name ".shift", ports.devices[socket].shift, ANY), \
    ONE(name ".since", ports.devices[socket].since, ANY), \
    ONE(name ".until", ports.devices[socket].until, ANY)

const Field CONSOLE_FIELDS[] = {
    ONE("frame", frame, TIME_MAX),
    ONE("lag_frames", lag_frames, TIME_MAX),
    ONE("lagged", lagged, 1),
    ONE("region", region, REGION_DENDY),
    ONE("dip_switches", dip_switches, ANY),
    ALL("devices", devices.in, DEVICE_KINDS - 1),
    ONE("four_score", four_score, 1),
    ALL("ram", ram, ANY),
    ALL("vram", vram, ANY),
    ONE("board_cycle", board_cycle, TIME_MAX),
    ONE("board_irq", board_irq, 1),
    ONE("board_irq_at", board_irq_at, ANY),

    ALL("profile.name", profile.name, 'z'),
    ONE("profile.ram_init", profile.ram_init, RAM_INITS - 1),
    ONE("profile.ram_seed", profile.ram_seed, ANY),
    ALL("profile.ram_pattern", profile.ram_pattern, ANY),
    ONE("profile.ram_pattern_size", profile.ram_pattern_size, 256),
    ONE("profile.start_line", profile.start_line, LAST_START_LINE),
    ONE("profile.start_dot", profile.start_dot, LAST_START_DOT),
    ONE("profile.ppu_warm_up", profile.ppu_warm_up, 1),
    ONE("profile.prg_ram_fill", profile.prg_ram_fill, ANY),
    ONE("blank_frames", blank_frames, 2),
    ONE("ppu.dead_frames", ppu.dead_frames, 2),
    ONE("ppu.fallen_flags", ppu.fallen_flags, 0x60),
    ONE("pads.earlier_input", ports.earlier_input, ANY),
    ONE("pads.input_from", ports.input_from, ANY),
    ALL("pads.taken", ports.taken, 31),
    ALL("pads.lingering", ports.lingering, ANY),

    ONE("cpu.cycle", cpu.cycle, TIME_MAX),
    ONE("cpu.pc", cpu.pc, ANY),
    ONE("cpu.a", cpu.a, ANY),
    ONE("cpu.x", cpu.x, ANY),
    ONE("cpu.y", cpu.y, ANY),
    ONE("cpu.s", cpu.s, ANY),
    ONE("cpu.p", cpu.p, ANY),
    ONE("cpu.bus", cpu.bus, ANY),
    ONE("cpu.internal_bus", cpu.internal_bus, ANY),
    ONE("cpu.nmi_line", cpu.nmi_line, 1),
    ONE("cpu.irq_line", cpu.irq_line, 1),
    ONE("cpu.nmi_latched", cpu.nmi_latched, 1),
    ONE("cpu.interrupt_polled", cpu.interrupt_polled, 1),
    ONE("cpu.jammed", cpu.jammed, 1),
    ONE("cpu.oam_dma_wanted", cpu.oam_dma_wanted, 1),
    ONE("cpu.oam_dma_page", cpu.oam_dma_page, ANY),

    ONE("ppu.dots", ppu.dots, ANY),
    ONE("ppu.line", ppu.line, 311),
    ONE("ppu.dot", ppu.dot, 340),
    ONE("ppu.ctrl", ppu.ctrl, ANY),
    ONE("ppu.mask", ppu.mask, ANY),
    ONE("ppu.status", ppu.status, 0xE0),
    ONE("ppu.oam_address", ppu.oam_address, ANY),
    ONE("ppu.v", ppu.v, 0x7FFF),
    ONE("ppu.t", ppu.t, 0x7FFF),
    ONE("ppu.fine_x", ppu.fine_x, 7),
    ONE("ppu.second_write", ppu.second_write, 1),
    ONE("ppu.read_buffer", ppu.read_buffer, ANY),
    ONE("ppu.io", ppu.io, ANY),
    ONE("ppu.io_ages", ppu.io_ages, ANY),
    ONE("ppu.pending", ppu.pending, ANY),
    ONE("ppu.next_v", ppu.next_v, 0x7FFF),
    ONE("ppu.next_write", ppu.next_write, ANY),
    ONE("ppu.rendering", ppu.rendering, 1),
    ONE("ppu.odd_frame", ppu.odd_frame, 1),
    ONE("ppu.short_line", ppu.short_line, 1),
    ONE("ppu.vblank_read", ppu.vblank_read, 1),
    ONE("ppu.warming_up", ppu.warming_up, 1),
    ONE("ppu.corrupt_row", ppu.corrupt_row, 31),
    ONE("ppu.address", ppu.address, 0x3FFF),
    ONE("ppu.data", ppu.data, ANY),
    ONE("ppu.a12_fell", ppu.a12_fell, ANY),
    ONE("ppu.tile", ppu.tile, 0x1FF0),
    ONE("ppu.tile_palette", ppu.tile_palette, 3),
    ONE("ppu.tile_low", ppu.tile_low, ANY),
    ONE("ppu.tile_high", ppu.tile_high, ANY),
    ONE("ppu.shifters", ppu.shifters, ANY),
    ALL("ppu.palette", ppu.palette, PIXEL_INDEX),
    ALL("ppu.oam", ppu.oam, ANY),
    ALL("ppu.evaluation.secondary", ppu.evaluation.secondary, ANY),
    ONE("ppu.evaluation.address", ppu.evaluation.address, 31),
    ONE("ppu.evaluation.buffer", ppu.evaluation.buffer, ANY),
    ONE("ppu.evaluation.copying", ppu.evaluation.copying, 3),
    ONE("ppu.evaluation.full", ppu.evaluation.full, 1),
    ONE("ppu.evaluation.done", ppu.evaluation.done, 1),
    ONE("ppu.evaluation.found_zero", ppu.evaluation.found_zero, 1),
    ALL("ppu.units.low", ppu.units.low, ANY),
    ALL("ppu.units.high", ppu.units.high, ANY),
    ALL("ppu.units.attributes", ppu.units.attributes, ANY),
    ALL("ppu.units.x", ppu.units.x, ANY),
    ONE("ppu.units.counting", ppu.units.counting, ANY),
    ONE("ppu.units.has_zero", ppu.units.has_zero, 1),

    CHANNEL(0),
    CHANNEL(1),
    CHANNEL(2),
    CHANNEL(3),
    ONE("apu.last_write.cycle", apu.last_write.cycle, TIME_MAX),
    ONE("apu.last_write.channel", apu.last_write.channel, NOISE),
    ONE("apu.last_write.control", apu.last_write.control, ANY),
    ONE("apu.last_write.length", apu.last_write.length, ANY),
    ONE("apu.dmc.control", apu.dmc.control, ANY),
    ONE("apu.dmc.level", apu.dmc.level, 127),
    ONE("apu.dmc.sample_address", apu.dmc.sample_address, ANY),
    ONE("apu.dmc.sample_length", apu.dmc.sample_length, ANY),
    ONE("apu.dmc.address", apu.dmc.address, 0x7FFF),
    ONE("apu.dmc.remaining", apu.dmc.remaining, 4081),
    ONE("apu.dmc.buffer", apu.dmc.buffer, ANY),
    ONE("apu.dmc.shift", apu.dmc.shift, ANY),
    ONE("apu.dmc.bits", apu.dmc.bits, 7),
    ONE("apu.dmc.buffer_full", apu.dmc.buffer_full, 1),
    ONE("apu.dmc.playing", apu.dmc.playing, 1),
    ONE("apu.dmc.irq", apu.dmc.irq, 1),
    ONE("apu.dmc.clock_at", apu.dmc.clock_at, TIME_MAX),
    ONE("apu.dmc.halt_from", apu.dmc.halt_from, TIME_MAX),
    ONE("apu.dmc.stop_at", apu.dmc.stop_at, ANY),
    ONE("apu.frame.start", apu.frame.start, TIME_MAX),
    ONE("apu.frame.restart_at", apu.frame.restart_at, ANY),
    ONE("apu.frame.clear_at", apu.frame.clear_at, ANY),
    ONE("apu.frame.clocked_at", apu.frame.clocked_at, TIME_MAX),
    ONE("apu.frame.step", apu.frame.step, FRAME_STEPS - 1),
    ONE("apu.frame.pace", apu.frame.pace, PACE_LAST_STEP_FIRST),
    ONE("apu.frame.written", apu.frame.written, ANY),
    ONE("apu.frame.five_step", apu.frame.five_step, 1),
    ONE("apu.frame.inhibit", apu.frame.inhibit, 1),
    ONE("apu.frame.flag", apu.frame.flag, 1),

    ONE("imitation.flags", imitation.flags, ANY),
    ONE("imitation.oam_address", imitation.oam_address, ANY),
    ONE("imitation.first_row_offset", imitation.first_row_offset, ANY),
    ONE("imitation.nmi_delayed", imitation.nmi_delayed, 1),
    ONE("imitation.stolen", imitation.stolen, 1),
    ONE("imitation.unheard", imitation.unheard, 1023),
    ONE("imitation.phase", imitation.phase, 2),
    ONE("imitation.flag_lost", imitation.flag_lost, 1),
    ONE("imitation.nmi_lost", imitation.nmi_lost, 1),
    ONE("imitation.written_at", imitation.written_at, TIME_MAX),

    ONE("pads.input", ports.input, ANY),
    ALL("pads.shift", ports.shift, ANY),
    ONE("pads.strobe", ports.strobe, 1),
    ONE("pads.strobe_cycle", ports.strobe_cycle, TIME_MAX),
    ONE("pads.strobes", ports.strobes, ANY),
    ALL("pads.read_end", ports.read_end, TIME_MAX),
    ALL("pads.last_bit", ports.last_lines, 0x1F),
    ONE("pads.was_read", ports.was_read, 1),
    ONE("pads.was_strobed", ports.was_strobed, 1),
    ONE("pads.outputs", ports.outputs, 7),
    DEVICE("port1", SOCKET_PORT1),
    DEVICE("port2", SOCKET_PORT2),
    DEVICE("expansion", SOCKET_EXPANSION),
    {0},
};
// clang-format on

/* An event that is still to come is no further off than the longest of the APU's periods. */
static bool is_coming(const Console *c, uint64_t cycle) {
    return cycle >= c->cpu.cycle && cycle - c->cpu.cycle <= c->timing.frame_steps[1][FRAME_STEPS - 1];
}

const char *state_contradiction(const Console *c) {
    const FrameCounter *frame = &c->apu.frame;
    const Ppu *ppu = &c->ppu;
    uint64_t cycle = c->cpu.cycle;
    if (c->region == REGION_MULTI) return "region";
    if (c->profile.name[PROFILE_NAME_SIZE - 1] || !profile_find(profile_name(&c->profile))) return "profile.name";
    if (!devices_check(&c->devices, c->four_score, NULL)) return "devices";
    if (!cycle || c->board_cycle != cycle) return "board_cycle";
    if (ppu->dots != timing_dots(&c->timing, cycle - 1, PHASE_END)) return "ppu.dots";
    if (ppu->line > c->timing.prerender_line) return "ppu.line";
    if (ppu->a12_fell > ppu->dots) return "ppu.a12_fell";
    for (unsigned at = SPRITE_ATTRIBUTES; at < sizeof ppu->oam; at += 4)
        if (ppu->oam[at] & ~SPRITE_BITS) return "ppu.oam";
    if (ppu->tile % 16) return "ppu.tile";
    if (ppu->status & 0x1F) return "ppu.status";
    if (ppu->short_line && ppu->line && (ppu->line != c->timing.prerender_line || ppu->dot != 339))
        return "ppu.short_line";
    if (c->cpu.p & (FLAG_B | FLAG_U)) return "cpu.p";
    if (!is_coming(c, frame_counter_step_cycle(c, frame->step))) return "apu.frame.start";
    if (frame->restart_at != NEVER && !is_coming(c, frame->restart_at)) return "apu.frame.restart_at";
    if (frame->clear_at != NEVER && !is_coming(c, frame->clear_at)) return "apu.frame.clear_at";
    if (!is_coming(c, c->apu.dmc.clock_at)) return "apu.dmc.clock_at";
    return NULL;
}
