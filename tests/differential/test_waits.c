/* Waits whose proof could go wrong. */
#include <string.h>

#include "tests/support/lockstep.h"

/* An NMI that comes too late for one instruction's poll is taken in the next pass, which no later pass repeats. */
static void a_pass_that_takes_a_waiting_nmi_proves_nothing(void **state) {
    (void)state;
    static const uint8_t PROGRAM[] = {
        0xA9, 0x4C, 0x85, 0x00,       /* puts JMP $0000 at $0000 */
        0xA9, 0x80, 0x8D, 0x00, 0x20, /* enables NMI */
        0x4C, 0x00, 0x00,             /* JMP $0000 */
        0x40,                         /* $800C, the NMI handler: RTI */
    };
    static uint8_t rom[ROM_HEADER_SIZE + ROM_PRG_UNIT] = {'N', 'E', 'S', 0x1A, 1};
    memcpy(rom + ROM_HEADER_SIZE, PROGRAM, sizeof PROGRAM);
    write_le(rom + sizeof rom - 6, 0x8000800C, 4);
    Lockstep lockstep = lockstep_open((Span){rom, sizeof rom}, (ConsoleOptions){0}, "a wait in RAM");
    for (unsigned frame = 0; frame < 30; frame++) lockstep_frame(&lockstep, 0);
    lockstep_close(&lockstep);
}

int main(void) {
    const struct CMUnitTest tests[] = {cmocka_unit_test(a_pass_that_takes_a_waiting_nmi_proves_nothing)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
