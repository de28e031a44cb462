/* blargg's protocol, by which a test ROM reports through $6000: a result byte, a signature, and text. */
#pragma once

#include "core/machine/console/console.h"

typedef enum { REPORT_SILENT, REPORT_UNFINISHED, REPORT_FAILED, REPORT_PASSED } Outcome;

typedef struct {
    Outcome outcome;
    char text[800];
} Report;

/* Runs until the ROM has a result, pressing Reset when it asks. One with no signature after two seconds is silent. */
Report run_to_report(Console *console, Input held, bool draw);
