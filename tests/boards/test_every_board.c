/* What must hold for every board in the catalogue, under seeded random traffic on its registers with rendering on. */
#include <stdio.h>
#include <string.h>

#include "core/formats/state/state.h"
#include "core/machine/boards/catalogue.h"
#include "core/machine/console/machine.h"
#include "tests/support/board_rig.h"
#include "tests/support/lockstep.h"
#include "tests/support/random_program.h"

enum { MAPPERS = 4096, SUBMAPPERS = 8, STEPS = 300, SET_UP_FRAMES = 14 };

static uint64_t seed;

static unsigned below(unsigned limit) {
    return random_below(&seed, limit);
}

static uint16_t any_register(void) {
    static const uint16_t below_rom[][2] = {
        {0x4024, 2},   {0x4100, 1},    {0x42FC, 4},  {0x43FC, 4},      {0x4500, 8},  {0x4502, 2},  {0x4510, 12},
        {0x4800, 1},   {0x5000, 8},    {0x5100, 8},  {0x5113, 5},      {0x5120, 17}, {0x5200, 11}, {0x5203, 2},
        {0x5800, 1},   {0x5C00, 1024}, {0x6000, 16}, {0x6000, 0x2000}, {0x7EF0, 16}, {0x7EFD, 3},  {0x7FFD, 3},
        {0xFF80, 128}, {0x4016, 1},    {0x4100, 4},  {0x5010, 8},      {0x5300, 1},  {0x5E00, 2},  {0x7000, 8},
    };
    static const uint16_t lines[] = {0x04, 0x06,  0x08,  0x0A,  0x0C,  0x10,  0x40,
                                     0x80, 0x100, 0x200, 0x300, 0x310, 0x800, 0x900};
    if (below(3) == 0) {
        const uint16_t *range = below_rom[below(COUNT_OF(below_rom))];
        return range[0] + below(range[1]);
    }
    unsigned address = 0x8000 + below(8) * 0x1000;
    address += below(2) ? lines[below(COUNT_OF(lines))] : 0;
    return address + below(4);
}

/* Counters fire soon only when given very small or very large values. */
static uint8_t any_value(void) {
    unsigned kind = below(4);
    return kind == 0 ? below(8) : kind == 1 ? 0xFF - below(8) : kind == 2 ? 0x80 | below(16) : below(256);
}

typedef struct {
    uint64_t digest; /* of every byte read, and of the IRQ line on every cycle */
    Bytes state;     /* at the end, with a picture */
} BankTrace;

static void note(BankTrace *trace, unsigned value) {
    trace->digest = (trace->digest ^ value) * 1099511628211ULL;
}

static void step(BankTrace *trace) {
    unsigned kind = below(32);
    uint8_t value = any_value();
    if (kind == 0) poke(0x2000, value & 0x3F);
    if (kind == 1) poke(0x2001, below(4) ? 0x1E : value);
    if (kind == 2) poke(0x2006, value);
    if (kind == 3) note(trace, peek(0x2007));
    if (kind == 4) poke(0x2007, value);
    if (kind >= 5 && kind < 9) note(trace, peek(any_register()));
    if (kind >= 9) poke(any_register(), value);
    for (unsigned cycles = below(8) ? below(4) : below(400); cycles; cycles--) idle(1), note(trace, irq());
}

/* The CPU waits in RAM, deaf to the IRQ, while the frame ends. */
static void finish_frame(void) {
    memcpy(rig->ram + 0x700, (uint8_t[]){0x4C, 0x00, 0x07}, 3);
    rig->cpu.pc = 0x700;
    rig->cpu.p |= FLAG_I;
    rig->cpu.interrupt_polled = false;
    console_run_frame(rig, 0, false);
}

static Bytes saved_state(void) {
    Bytes file = {0};
    Error error;
    assert_true(state_save(rig, true, &file, &error));
    return file;
}

/* Moves the state into a new console, through a file. */
static void reload(const Spec *spec) {
    uint8_t registers[BOARD_STATE_SIZE];
    memcpy(registers, rig->board_state, sizeof registers);
    Bytes file = saved_state();
    rig_insert(spec);
    Error error;
    if (!state_load(rig, bytes_span(&file), &error))
        fail_msg("Mapper %u.%u: %s", spec->mapper, spec->submapper, error.detail);
    bytes_free(&file);
    if (memcmp(registers, rig->board_state, sizeof registers) != 0)
        fail_msg("Mapper %u.%u has a register that its fields leave out", spec->mapper, spec->submapper);
}

/* Gives every register a value that a state file could hold. */
static void scramble_registers(void) {
    for (const Field *field = rig->slot.board->fields; field->key; field++) {
        for (unsigned i = 0; i < field->count; i++) {
            uint64_t near = below(4) ? below(300) : seed, value = near % (field->max == ANY ? ANY : field->max + 1);
            write_le(rig->board_state + field->offset + i * field->width, below(2) ? field->max - value : value,
                     field->width);
        }
    }
}

/* Random writes seldom arm a counter, so this looks for registers whose IRQ is near, and waits for it. */
static void provoke_irq(BankTrace *trace) {
    const Board *board = rig->slot.board;
    if (!board->cycles_to_irq && !board->rises_to_irq) return;
    board_set_irq(rig, false);
    for (unsigned tries = 0; tries < 1000; tries++) {
        scramble_registers();
        if (board->cycles_to_irq && board->cycles_to_irq(rig) < 2000) break;
        if (board->rises_to_irq && board->rises_to_irq(rig) < 20) break;
    }
    console_rebuild(rig);
    poke(0x2000, 0x08), poke(0x2001, 0x1E);
    for (unsigned cycles = 0; cycles < 5000; cycles++) idle(1), note(trace, irq());
}

static BankTrace play(const Spec *spec, bool reference, bool reloading) {
    BankTrace trace = {0};
    rig_reference = reference;
    rig_insert(spec);
    poke(0x2000, 0x08), poke(0x2001, 0x1E);
    for (unsigned round = 0; round < effort(3, 3); round++) {
        for (unsigned i = 0; i < STEPS; i++) step(&trace);
        finish_frame();
        if (reloading) reload(spec);
        provoke_irq(&trace);
    }
    finish_frame();
    console_run_frame(rig, 0, true);
    trace.state = saved_state();
    return trace;
}

/* Plays the same traffic in two ways, of which the second has the fast paths on. */
static void compare(const Spec *spec, bool against_reference) {
    for (unsigned i = 0; i < effort(1, 10); i++) {
        char name[64];
        snprintf(name, sizeof name, "mapper %u.%u, seed %u", spec->mapper, spec->submapper, i);
        uint64_t start = seed = (i * 256 + spec->mapper) * SUBMAPPERS + spec->submapper;
        BankTrace first = play(spec, against_reference, false);
        seed = start;
        BankTrace second = play(spec, false, !against_reference);

        Error error;
        Console *expected = console_fork(rig, &error);
        assert_true(expected && state_load(expected, bytes_span(&first.state), &error));
        assert_same_state(expected, rig, name);
        assert_same_picture(expected, rig, name);
        if (first.digest != second.digest) fail_msg("%s: a read or the IRQ line differs", name);
        console_free(expected);
        bytes_free(&first.state), bytes_free(&second.state);
    }
}

/* Calls `check` for each mapper with each submapper that it could mean something to. */
static void for_every_board(void (*check)(const Spec *spec)) {
    static const unsigned last_submapper[MAPPERS] = {
        [1] = 7,   [4] = 4,   [6] = 7,  [12] = 1, [16] = 5,  [17] = 1,  [21] = 3,  [23] = 3,  [25] = 3,
        [32] = 1,  [34] = 2,  [68] = 1, [71] = 1, [78] = 3,  [83] = 2,  [85] = 2,  [185] = 4, [206] = 1,
        [210] = 2, [232] = 1, [40] = 1, [91] = 1, [114] = 1, [116] = 3, [176] = 2, [227] = 1, [268] = 1};
    for (size_t i = 0; i < catalogue_count(); i++) {
        unsigned mapper = catalogue_entry(i)->mapper;
        for (unsigned submapper = 0; submapper <= last_submapper[mapper]; submapper++) {
            Spec spec = {mapper, submapper, .prg = 64, .chr = submapper % 2 ? 0 : 32, .ram = 8, .battery = true};
            if (mapper == 111) spec.chr = 0;
            RomHeader header = {.mapper = mapper, .submapper = submapper};
            if (board_find(&header)) check(&spec);
        }
    }
    check(&(Spec){1, .prg = 512, .ram = 32});
    check(&(Spec){206, .prg = 64, .chr = 32, .vs = true, .vs_hardware = 2});
}

static void check_fast_paths(const Spec *spec) {
    compare(spec, true);
}

BOARD_TEST(the_fast_paths_change_nothing) {
    for_every_board(check_fast_paths);
}

static void check_reloading(const Spec *spec) {
    compare(spec, false);
}

BOARD_TEST(a_save_and_a_load_change_nothing) {
    for_every_board(check_reloading);
}

static void check_programs(const Spec *spec) {
    for (unsigned i = 0; i < effort(1, 10); i++) {
        char name[64];
        snprintf(name, sizeof name, "mapper %u.%u, seed %u", spec->mapper, spec->submapper, i);
        Bytes rom =
            random_program(i * SUBMAPPERS + spec->submapper,
                           (RandomBoard){.mapper = spec->mapper, .submapper = spec->submapper, .chr_ram = !spec->chr});
        Lockstep lockstep =
            lockstep_open(bytes_span(&rom), (ConsoleOptions){.region = i % 4 == 3 ? REGION_PAL : REGION_NTSC}, name);
        lockstep_skip(&lockstep, (Input[SET_UP_FRAMES]){0}, SET_UP_FRAMES);
        for (unsigned frame = 0; frame < effort(4, 8); frame++) lockstep_frame(&lockstep, 0);
        lockstep_close(&lockstep);
        bytes_free(&rom);
    }
}

BOARD_TEST(random_programs_run_alike_on_every_path) {
    for_every_board(check_programs);
}

/* The sanitizers judge the accesses. The reload shows that the board has kept its registers in range. */
static void check_odd_cartridges(const Spec *usual) {
    static const Spec sizes[] = {
        {.prg = 4, .no_chr = true}, {.prg = 48, .chr = 24, .ram_bytes = 128}, {.prg = 160, .chr_ram = 1, .ram = 2}};
    BankTrace trace = {0};
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        Spec spec = sizes[i];
        spec.mapper = usual->mapper, spec.submapper = usual->submapper;
        spec.vertical = below(2), spec.alternative = below(2), spec.battery = below(2);
        rig_insert(&spec);
        poke(0x2001, 0x1E);
        for (unsigned j = 0; j < STEPS; j++) {
            if (j % 30 == 0) scramble_registers(), console_rebuild(rig);
            step(&trace);
        }
        finish_frame();
        reload(&spec);
    }
}

BOARD_TEST(any_registers_that_a_state_may_hold_are_safe_with_any_sizes) {
    rig_reference = false;
    seed = 1;
    for_every_board(check_odd_cartridges);
}

BOARD_TEST(the_catalogue_is_in_order_and_every_irq_is_predicted) {
    for (size_t i = 0; i < catalogue_count(); i++) {
        const CatalogueEntry *entry = catalogue_entry(i);
        if (i) assert_true(catalogue_entry(i - 1)->mapper < entry->mapper);
        assert_int_equal(!entry->board->run, !entry->board->cycles_to_irq);
        assert_int_equal(!entry->board->a12_rise, !entry->board->rises_to_irq);
    }
}

BOARD_TEST(the_manual_lists_the_catalogue) {
    Bytes manual = read_file(SOURCE_DIR "/docs/boards.md");
    for (size_t i = 0; i < catalogue_count(); i++) {
        const CatalogueEntry *entry = catalogue_entry(i);
        Bytes row = {0};
        bytes_printf(&row, "\n| %u | %s | ", entry->mapper, entry->name);
        const char *found = strstr((char *)manual.data, (char *)row.data);
        if (!found || (found[row.size] != '-') != entry->confirmed) fail_msg("Mapper %u's row is wrong", entry->mapper);
        bytes_free(&row);
    }
    bytes_free(&manual);
}

int main(int argc, char **argv) {
    if (argc > 1) cmocka_set_test_filter(argv[1]);
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_fast_paths_change_nothing),
        cmocka_unit_test(a_save_and_a_load_change_nothing),
        cmocka_unit_test(random_programs_run_alike_on_every_path),
        cmocka_unit_test(any_registers_that_a_state_may_hold_are_safe_with_any_sizes),
        cmocka_unit_test(the_catalogue_is_in_order_and_every_irq_is_predicted),
        cmocka_unit_test(the_manual_lists_the_catalogue),
    };
    return cmocka_run_group_tests(tests, NULL, rig_remove);
}
