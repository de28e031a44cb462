#include "tests/support/report.h"

#include <string.h>

#include "core/machine/console/memory.h"

enum { RESULT = 0x6000, SIGNATURE = 0x6001, TEXT = 0x6004, RUNNING = 0x80, WANTS_RESET = 0x81 };
enum { RESET_DELAY_FRAMES = 8, SILENT_FRAMES = 120, MAX_FRAMES = 6000 };

static bool is_signed(const Console *console) {
    uint8_t signature[3];
    return memory_read(console, SPACE_CPU, SIGNATURE, 3, signature, NULL) && memcmp(signature, "\xDE\xB0\x61", 3) == 0;
}

Report run_to_report(Console *console, Input held, bool draw) {
    Report report = {REPORT_SILENT, ""};
    unsigned result = RUNNING, waited = 0;
    for (unsigned frame = 0; frame < (report.outcome ? MAX_FRAMES : SILENT_FRAMES) && result >= RUNNING; frame++) {
        waited = result == WANTS_RESET ? waited + 1 : 0;
        console_run_frame(console, waited == RESET_DELAY_FRAMES ? held | INPUT_RESET : held, draw);
        if (!is_signed(console)) continue;
        result = memory_peek(console, RESULT);
        report.outcome = result >= RUNNING ? REPORT_UNFINISHED : result ? REPORT_FAILED : REPORT_PASSED;
    }
    memory_read(console, SPACE_CPU, TEXT, sizeof report.text - 1, (uint8_t *)report.text, NULL);
    return report;
}
