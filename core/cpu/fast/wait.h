/* Skipping the loops in which a program waits.
 *
 * One pass is run by the reference CPU, watched. If it ends where it began, with the same registers and memory, and
 * touched no device but a steady $2002, then every further pass is the same until something outside the CPU happens.
 * All such things have a deadline, so the clock can move on by whole passes up to the nearest.
 */
#pragma once

#include <stdbool.h>
#include <stdint.h>

typedef struct Console Console;

enum { WAIT_WRITES = 8, WAIT_WORTHWHILE = 48 /* cycles */ };

typedef struct {
    uint64_t retry_at; /* a loop that proved to be no wait is left alone until this cycle */
    bool watching;
    bool disturbed;    /* the pass has done something that the next might not repeat */
    bool reads_status; /* it reads $2002 */
    unsigned writes;
    struct {
        const uint8_t *cell;
        uint8_t before;
    } written[WAIT_WRITES];
} Wait;

/* Before a watched pass writes to memory. */
void wait_note_write(Wait *wait, const uint8_t *cell);

/* With the CPU at the head of a loop: runs a pass or two, and skips as many more as it can. */
void wait_skip(Console *c);
