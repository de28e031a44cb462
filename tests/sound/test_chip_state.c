/* What a program can read from the sound chips, and that neither sound nor a fast path nor a reload changes it. */
#include "core/formats/state/state.h"
#include "core/machine/console/memory.h"
#include "core/machine/sound/chips/fds.h"
#include "core/machine/sound/sound.h"
#include "tests/sound/chips.h"
#include "tests/support/board_rig.h"
#include "tests/support/lockstep.h"
#include "tests/support/random_program.h"

TEST(the_mmc5_tells_whether_its_length_counters_have_run_out) {
    insert(MMC5, .prg = 64, .chr = 8);
    poke(0x5003, 3 << 3); /* a length of 2, which a disabled channel does not take */
    assert_int_equal(peek(0x5015), 0);
    poke(0x5015, 3);
    poke(0x5003, 3 << 3);
    poke(0x5004, 0x20);
    poke(0x5007, 3 << 3);
    idle(7457);
    assert_int_equal(peek(0x5015), 3);
    idle(7457);
    assert_int_equal(peek(0x5015), 2);
    poke(0x5015, 1);
    assert_int_equal(peek(0x5015), 0);
}

TEST(a_zero_sample_raises_the_mmc5s_irq) {
    insert(MMC5, .prg = 64, .chr = 8, .ram = 8);
    poke(0x5011, 0);
    assert_false(irq());
    poke(0x5010, 0x80);
    assert_true(irq());
    assert_int_equal(peek(0x5010), 0x80);
    assert_false(irq());

    /* In read mode the samples are what the CPU reads at $8000-$BFFF, here from RAM and from ROM. */
    poke(0x5102, 2);
    poke(0x5103, 1);
    poke(0x5114, 0x00);
    poke(0x5115, 0x83);
    poke(0x5010, 0x81);
    poke(0x5011, 0);
    poke(0x8001, 7);
    assert_int_equal(peek(0x8001), 7);
    assert_int_equal(peek(0xA800), 6);
    assert_int_equal(peek(0x6000), 0);
    assert_false(irq());
    assert_int_equal(peek(0x8000), 0);
    assert_true(irq());
    assert_int_equal(peek(0x6001), 7);
}

static uint8_t namco_byte(uint8_t address) {
    poke(0xF800, address);
    return peek(0x4800);
}

/* With two channels each adds its rate every 30 cycles, and wraps at its length. */
TEST(the_163_keeps_its_phases_in_its_ram) {
    static const uint8_t REGISTERS[][2] = {{0x7F, 0x10}, {0x7C, 0xF1}, {0x72, 0x80}, {0x6A, 0x80}};
    insert(NAMCO163, .prg = 64, .chr = 8);
    poke(0xE000, 0x40);
    for (size_t i = 0; i < COUNT_OF(REGISTERS); i++) {
        poke(0xF800, REGISTERS[i][0]);
        poke(0x4800, REGISTERS[i][1]);
    }
    idle(1000);
    poke(0xE000, 0);
    idle(30 * 100 - 1);
    poke(0xE000, 0x40);
    idle(1000);
    assert_int_equal(namco_byte(0x7D), 100 % 16);
    assert_int_equal(namco_byte(0x75), 100 / 2);
    assert_int_equal(namco_byte(0x6D), 0);
}

TEST(the_fds_gives_back_its_gains_and_its_wave) {
    Bytes code = {0};
    append_writes(&code, WRITES({0x4089, 0x80}, {0x4040, 0xD5}, {0x4041, 9}, {0x4089, 0}, {0x4041, 1}, {0x4080, 0xBF},
                                {0x408A, 255}, {0x4083, 0}, {0x4084, 0x4E}, {0x4085, 0x7E}));
    Bytes file = chip_rom(FDS, 0, bytes_span(&code));
    Machine machine = machine_open(bytes_span(&file), (ConsoleOptions){0});
    for (unsigned frame = 0; frame < 60; frame++) {
        console_run_frame(machine.console, 0, false);
        uint64_t steps = (console_status(machine.console).cycle - 500) / (8 * 15 * 256);
        assert_int_equal(memory_peek(machine.console, 0x4092), 0x40 | (steps < 32 ? steps : 32));
    }
    assert_int_equal(memory_peek(machine.console, 0x4090), 0x7F);
    assert_int_equal(memory_peek(machine.console, 0x4041), 0x55);
    assert_int_equal(memory_peek(machine.console, 0x4097), 0x7E);
    machine_close(&machine);
    bytes_free(&file);
    bytes_free(&code);
}

/* With sound the modulator goes tick by tick, and without by arithmetic. The tables either add up to nothing, have a
 * reset, or drift. */
TEST(the_fds_modulator_reaches_the_same_state_without_sound) {
    Sound *sound = sound_new();
    for (uint64_t seed = 1; seed <= effort(600, 20000); seed++) {
        uint64_t random = seed;
        FdsSound silent = {0};
        silent.depth.gain = random_below(&random, 64);
        silent.volume.gain = 32;
        silent.counter = random_below(&random, 128);
        silent.wave_rate = random_below(&random, 0x1000);
        silent.mod_rate = random_below(&random, 0x1000) | (seed % 7 ? 0 : 0x4000);
        silent.mod_phase = random_below(&random, FDS_MOD_PHASE_MASK + 1);
        for (unsigned i = 0; i < 32; i++) {
            silent.mod_table[i] = random_below(&random, seed % 3 == 1 ? 8 : 4);
            if (seed % 3 == 0 && i >= 16) silent.mod_table[i] = -silent.mod_table[i - 16] & 7;
        }
        FdsSound heard = silent;
        uint32_t cycles = random_below(&random, 33000);
        sound_start(sound, REGION_NTSC, 0);
        sound_begin_chips(sound, 0);
        fds_sound_run(&heard, sound, cycles);
        fds_sound_run(&silent, NULL, cycles);
        assert_int_equal(silent.wave_phase, heard.wave_phase);
        assert_int_equal(silent.mod_phase, heard.mod_phase);
        assert_int_equal(silent.counter, heard.counter);
    }
    sound_free(sound);
}

typedef struct {
    unsigned mapper;
    uint16_t select, select_count; /* a port that chooses the register, or 0 */
    uint16_t first, count, read, read_count;
} Ports;

static const Ports PORTS[] = {
    {VRC6, .first = 0x9000, 3},
    {VRC6, .first = 0xB000, 3},
    {VRC7, 0x9010, 0x38, .first = 0x9030, 1},
    {MMC5, .first = 0x5000, 0x16, 0x5010, 6},
    {NAMCO163, 0xF800, 256, 0x4800, 1, 0x4800, 1},
    {SUNSOFT5B, 0xC000, 16, .first = 0xE000, 1},
    {FDS, .first = 0x407C, 15, 0x408F, 9},
};

/* Writes to the ports for ever, with waits, and stirs what it reads into RAM. */
static Bytes random_music(const Ports *ports, size_t port_count, uint64_t seed, uint16_t origin) {
    Bytes code = {0};
    for (unsigned i = 0; i < 300; i++) {
        const Ports *port = ports + random_below(&seed, port_count);
        if (port->select) append_writes(&code, &(Write){port->select, random_below(&seed, port->select_count)}, 1);
        uint16_t address = port->first + random_below(&seed, port->count);
        append_writes(&code, &(Write){address, random_below(&seed, random_below(&seed, 3) ? 256 : 4)}, 1);
        address = port->read ? port->read + random_below(&seed, port->read_count) : 0;
        uint8_t wait = random_below(&seed, 256);
        /* lda address, adc 0, sta 0, ldx #wait, dex, bne */
        bytes_append(&code, (uint8_t[]){0xAD, address, address >> 8, 0x65, 0, 0x85, 0, 0xA2, wait, 0xCA, 0xD0, 0xFD},
                     12);
    }
    bytes_append(&code, (uint8_t[]){0x4C, origin, origin >> 8}, 3);
    return code;
}

static void assert_same_sound(const Console *a, const Console *b) {
    size_t a_count, b_count;
    const int16_t *a_samples = console_audio(a, &a_count), *b_samples = console_audio(b, &b_count);
    assert_int_equal(a_count, b_count);
    assert_memory_equal(a_samples, b_samples, a_count * sizeof *a_samples);
}

static void run_alike(Bytes file) {
    Lockstep lockstep = lockstep_open(bytes_span(&file), (ConsoleOptions){0}, "random music");
    Machine fast = machine_open(bytes_span(&file), (ConsoleOptions){.audio = true});
    Machine plain = machine_open(bytes_span(&file), (ConsoleOptions){.audio = true, .reference = true});
    size_t heard = 0, count;
    for (unsigned frame = 0; frame < 16; frame++) {
        Input input = frame == 11 ? INPUT_RESET : frame == 14 ? INPUT_POWER : 0;
        lockstep_frame(&lockstep, input);
        console_run_frame(fast.console, input, false);
        console_run_frame(plain.console, input, false);
        assert_same_sound(fast.console, plain.console);
        Console *fork = console_fork(fast.console, NULL);
        console_free(fast.console);
        fast.console = fork;
        for (const int16_t *audio = console_audio(fork, &count); count; count--) heard += audio[count - 1] != 0;
    }
    assert_true(heard > 100);
    machine_close(&plain);
    machine_close(&fast);
    lockstep_close(&lockstep);
    bytes_free(&file);
}

TEST(random_music_runs_alike_on_every_path_with_sound_on_or_off) {
    enum { ALL_CHIPS = 0x3F };
    for (uint64_t seed = 1; seed <= effort(4, 40); seed++) {
        for (const Ports *port = PORTS; port < PORTS + COUNT_OF(PORTS); port++) {
            Bytes code = random_music(port, 1, seed, port->mapper == FDS ? 0x8000 : 0xE000);
            run_alike(chip_rom(port->mapper, 0, bytes_span(&code)));
            bytes_free(&code);
        }
        Bytes code = random_music(PORTS, COUNT_OF(PORTS), seed, 0x8000);
        run_alike(tune_nsf(ALL_CHIPS, bytes_span(&code), NO_CODE));
        bytes_free(&code);
    }
}

static void assert_note_outlasts_a_load(unsigned mapper, const Write *writes, size_t count) {
    Bytes code = {0}, saved = {0};
    append_writes(&code, writes, count);
    Bytes file = chip_rom(mapper, 0, bytes_span(&code));
    Machine machine = machine_open(bytes_span(&file), (ConsoleOptions){.audio = true});
    listen(machine.console, 12);
    double before = rms(0.05, 0.1);
    assert_true(before > 500 && state_save(machine.console, false, &saved, NULL));
    console_power(machine.console);
    assert_true(state_load(machine.console, bytes_span(&saved), NULL));
    listen(machine.console, 12);
    assert_near(rms(0.05, 0.1) / before, 1, 0.02);
    machine_close(&machine);
    bytes_free(&file);
    bytes_free(&saved);
    bytes_free(&code);
}

TEST(a_held_note_goes_on_after_a_load) {
    assert_note_outlasts_a_load(VRC6, WRITES({0x9000, 0x7F}, {0x9001, 100}, {0x9002, 0x80}));
    assert_note_outlasts_a_load(MMC5, WRITES({0x5015, 1}, {0x5000, 0xBF}, {0x5002, 100}, {0x5003, 0}));
    assert_note_outlasts_a_load(SUNSOFT5B,
                                WRITES({0xE000, 50}, {0xC000, 7}, {0xE000, 0x3E}, {0xC000, 8}, {0xE000, 12}));
    assert_note_outlasts_a_load(
        VRC7, WRITES({0x9010, 1}, {0x9030, 0x21}, {0x9010, 5}, {0x9030, 0xF0}, {0x9010, 0x20}, {0x9030, 0x1B}));
    assert_note_outlasts_a_load(NAMCO163, WRITES({0x4800, 0xFF}, {0xF800, 0xFA}, {0x4800, 0x10}, {0x4800, 0},
                                                 {0x4800, 0xFC}, {0xF800, 0x7F}, {0x4800, 0x0F}));
    assert_note_outlasts_a_load(FDS, WRITES({0x4089, 0x80}, {0x4040, 63}, {0x4041, 63}, {0x4042, 63}, {0x4089, 0},
                                            {0x4080, 0xA0}, {0x4083, 0x08}));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(the_mmc5_tells_whether_its_length_counters_have_run_out),
        cmocka_unit_test(a_zero_sample_raises_the_mmc5s_irq),
        cmocka_unit_test(the_163_keeps_its_phases_in_its_ram),
        cmocka_unit_test(the_fds_gives_back_its_gains_and_its_wave),
        cmocka_unit_test(the_fds_modulator_reaches_the_same_state_without_sound),
        cmocka_unit_test(random_music_runs_alike_on_every_path_with_sound_on_or_off),
        cmocka_unit_test(a_held_note_goes_on_after_a_load),
    };
    return cmocka_run_group_tests(tests, NULL, rig_remove);
}
