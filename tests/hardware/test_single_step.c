/* Tom Harte's SingleStepTests: for each opcode, the registers, the memory and every bus cycle.
 *
 * They assume 64 KiB of plain RAM, so this builds its own copy of the reference CPU on a bus that takes notes. */
#include <cjson/cJSON.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#include "core/machine/cpu/bus.h"
#include "tests/support/support.h"

enum { MOST_CYCLES = 8, LXA_OPCODE = 0xAB };

static uint8_t memory[0x10000];
static struct {
    uint16_t address;
    uint8_t value;
    bool write;
} cycles[MOST_CYCLES];

static uint8_t note(Console *c, uint16_t address, bool write) {
    assert_true(c->cpu.cycle < MOST_CYCLES);
    cycles[c->cpu.cycle].address = address;
    cycles[c->cpu.cycle].write = write;
    return cycles[c->cpu.cycle++].value = memory[address];
}

#define bus_read(c, address) note(c, address, false)
#define bus_write(c, address, value) noted_write(c, address, value)
#define cpu_step noted_step
#define cpu_reset noted_reset

static void noted_write(Console *c, uint16_t address, uint8_t value) {
    memory[address] = value;
    note(c, address, true);
}

#include "core/machine/cpu/cpu.c" // NOLINT(bugprone-suspicious-include)

static int number(const cJSON *object, const char *name) {
    return cJSON_GetObjectItem(object, name)->valueint;
}

static int item(const cJSON *array, int index) {
    return cJSON_GetArrayItem(array, index)->valueint;
}

static Cpu registers(const cJSON *state) {
    return (Cpu){.pc = number(state, "pc"),
                 .a = number(state, "a"),
                 .x = number(state, "x"),
                 .y = number(state, "y"),
                 .s = number(state, "s"),
                 .p = number(state, "p") & ~(FLAG_B | FLAG_U)};
}

static bool passes(Console *c, const cJSON *test, unsigned opcode) {
    const cJSON *initial = cJSON_GetObjectItem(test, "initial"), *final = cJSON_GetObjectItem(test, "final"), *row;
    c->cpu = registers(initial);
    cJSON_ArrayForEach(row, cJSON_GetObjectItem(initial, "ram")) memory[item(row, 0)] = item(row, 1);
    /* LXA ORs A with a constant that differs between chips: $EE here, and $FF on the NES (blargg's instr_test). They
     * agree where A has the other two bits already, and only those cases have their result compared. */
    bool comparable = opcode != LXA_OPCODE || (c->cpu.a & 0x11) == 0x11;
    noted_step(c);

    const Cpu *got = &c->cpu, want = registers(final);
    bool same = got->pc == want.pc && got->y == want.y && got->s == want.s;
    if (comparable) same &= got->a == want.a && got->x == want.x && got->p == want.p;
    cJSON_ArrayForEach(row, cJSON_GetObjectItem(final, "ram")) same &= memory[item(row, 0)] == item(row, 1);
    unsigned n = 0;
    cJSON_ArrayForEach(row, cJSON_GetObjectItem(test, "cycles")) {
        bool write = strcmp(cJSON_GetArrayItem(row, 2)->valuestring, "write") == 0;
        same &= n < got->cycle && cycles[n].address == item(row, 0) && cycles[n].value == item(row, 1) &&
                cycles[n].write == write;
        n++;
    }
    return same && n == got->cycle;
}

static cJSON *read_tests(const char *path) {
    gzFile file = gzopen(path, "rb");
    assert_non_null(file);
    Bytes text = {0};
    uint8_t block[65536];
    for (int n; (n = gzread(file, block, sizeof block)) > 0;) bytes_append(&text, block, n);
    gzclose(file);
    cJSON *tests = cJSON_Parse((const char *)text.data);
    bytes_free(&text);
    return tests;
}

static void every_opcode_but_the_jams_matches_cycle_by_cycle(void **state) {
    (void)state;
    need_corpus("mynes");
    static const Board NO_BOARD;
    static Console console = {.slot.board = &NO_BOARD};
    FileList files = corpus_files("mynes", ".json.gz");
    unsigned total = 0, failed = 0;
    assert_int_equal(files.count, 256);
    for (unsigned opcode = 0; opcode < files.count; opcode++) {
        if (OPCODES[opcode].operation == JAM) continue;
        cJSON *tests = read_tests(files.paths[opcode]), *test;
        assert_true(cJSON_GetArraySize(tests) > 0);
        unsigned before = failed;
        cJSON_ArrayForEach(test, tests) total++, failed += !passes(&console, test, opcode);
        if (failed > before) print_error("opcode $%02X fails %u cases\n", opcode, failed - before);
        cJSON_Delete(tests);
    }
    file_list_free(&files);
    print_message("%u of %u\n", total - failed, total);
    assert_int_equal(failed, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(every_opcode_but_the_jams_matches_cycle_by_cycle)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
