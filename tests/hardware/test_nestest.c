/* Kevin Horton's nestest, instruction by instruction against Nintendulator's log. */
#include <stdio.h>
#include <string.h>

#include "core/machine/console/machine.h"
#include "tests/support/machine.h"

enum { AUTOMATIC_START = 0xC000, LOG_LINES = 8991, LOG_FIRST_CYCLE = 7 };

static void registers_and_cycles_follow_the_log(void **state) {
    (void)state;
    need_corpus("nes-test-roms");
    Bytes rom = read_file("%s/nes-test-roms/other/nestest.nes", corpus_root());
    Bytes log = read_file("%s/nes-test-roms/other/nestest.log", corpus_root());
    Machine machine = machine_open(bytes_span(&rom), (ConsoleOptions){0});
    Cpu *cpu = &machine.console->cpu;
    cpu->pc = AUTOMATIC_START;
    uint64_t lead = cpu->cycle - LOG_FIRST_CYCLE;
    unsigned lines = 0;
    for (char *line = strtok((char *)log.data, "\r\n"); line; line = strtok(NULL, "\r\n"), lines++) {
        char pc[8], registers[32], cycle[32];
        snprintf(pc, sizeof pc, "%04X", cpu->pc);
        snprintf(registers, sizeof registers, "A:%02X X:%02X Y:%02X P:%02X SP:%02X", cpu->a, cpu->x, cpu->y,
                 cpu->p | FLAG_U, cpu->s);
        snprintf(cycle, sizeof cycle, "CYC:%u", (unsigned)(cpu->cycle - lead));
        if (strncmp(line, pc, 4) != 0 || !strstr(line, registers) || strcmp(strstr(line, "CYC:"), cycle) != 0)
            fail_msg("%s %s %s is not\n%s", pc, registers, cycle, line);
        cpu_step(machine.console);
    }
    assert_int_equal(lines, LOG_LINES);
    machine_close(&machine);
    bytes_free(&log);
    bytes_free(&rom);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(registers_and_cycles_follow_the_log)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
