/* Short programs on which a fast path could go wrong. */
#include <string.h>

#include "core/formats/rom/rom.h"
#include "tests/support/lockstep.h"

/* The program starts at $8000, and its last byte is its NMI handler. */
static void run_program(const uint8_t *program, size_t size, unsigned frames) {
    static uint8_t rom[ROM_HEADER_SIZE + ROM_PRG_UNIT] = {'N', 'E', 'S', 0x1A, 1};
    memcpy(rom + ROM_HEADER_SIZE, program, size);
    write_le(rom + sizeof rom - 6, 0x80008000 + size - 1, 4);
    Lockstep lockstep = lockstep_open((Span){rom, sizeof rom}, (ConsoleOptions){0}, "a short program");
    while (frames--) lockstep_frame(&lockstep, 0);
    lockstep_close(&lockstep);
}

/* An NMI that comes too late for one instruction's poll is taken in the next pass, which no later pass repeats. */
static void a_pass_that_takes_a_waiting_nmi_proves_nothing(void **state) {
    (void)state;
    static const uint8_t PROGRAM[] = {
        0xA9, 0x4C, 0x85, 0x00,       /* puts JMP $0000 at $0000 */
        0xA9, 0x80, 0x8D, 0x00, 0x20, /* enables NMI */
        0x4C, 0x00, 0x00,             /* JMP $0000 */
        0x40,                         /* $800C, the NMI handler: RTI */
    };
    run_program(PROGRAM, sizeof PROGRAM, 30);
}

/* JSR fetches its target's high byte after its pushes, so this one goes to $0110 and not to $8010. */
static void a_call_in_the_stack_can_overwrite_its_own_target(void **state) {
    (void)state;
    static const uint8_t PROGRAM[] = {
        0xA2, 0x02, 0x9A,             /* S = 2 */
        0xA9, 0x20, 0x8D, 0x00, 0x01, /* puts JSR at $0100 */
        0xA9, 0x10, 0x8D, 0x01, 0x01, /* and $10 after it */
        0xD0, 0x04,                   /* on to $8013 */
        0xEA, 0xE6, 0x00, 0x02,       /* $8010: INC $00, and jam */
        0xA9, 0x80, 0x8D, 0x02, 0x01, /* the target is $8010 */
        0x4C, 0x00, 0x01,             /* JMP $0100 */
        0x40,
    };
    run_program(PROGRAM, sizeof PROGRAM, 2);
}

static void an_instruction_at_the_end_of_ram_goes_on_in_its_mirror(void **state) {
    (void)state;
    static const uint8_t PROGRAM[] = {
        0xE6, 0x10,                   /* INC $10 */
        0xA9, 0x4C, 0x8D, 0xFE, 0x07, /* puts JMP at $07FE */
        0xA9, 0x80, 0x85, 0x00,       /* whose target, $8000, ends at $0800 */
        0x4C, 0xFE, 0x07,             /* JMP $07FE */
        0x40,
    };
    run_program(PROGRAM, sizeof PROGRAM, 2);
}

static void a_delay_loop_takes_its_time_anywhere_near_the_end_of_a_bank(void **state) {
    (void)state;
    enum { BANK_END = 0x1000, NOP = 0xEA };
    static const uint8_t DELAY[] = {0xA2, 0x64, 0xCA, 0xD0, 0xFD, 0xC8, 0x4C, 0x00, 0x80}; /* then INY and JMP $8000 */
    static uint8_t program[BANK_END + sizeof DELAY];
    for (unsigned at = BANK_END - 16; at < BANK_END; at++) {
        memset(program, NOP, sizeof program);
        memcpy(program + at, DELAY, sizeof DELAY);
        run_program(program, sizeof program, 2);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_pass_that_takes_a_waiting_nmi_proves_nothing),
        cmocka_unit_test(a_call_in_the_stack_can_overwrite_its_own_target),
        cmocka_unit_test(an_instruction_at_the_end_of_ram_goes_on_in_its_mirror),
        cmocka_unit_test(a_delay_loop_takes_its_time_anywhere_near_the_end_of_a_bank),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
